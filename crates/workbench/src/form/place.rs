//! Where in a model, a station or a class a value stands.

use queuelab_model::keys::{Key, ValueType, batch, costs, pull, step};
use toml_edit::{InlineTable, Item, TableLike, Value};

use crate::document::{inner, set};

/// The tables around a value, from the outside in.
#[derive(Clone, Default)]
pub(super) struct Place(pub Vec<Segment>);

#[derive(Clone)]
pub(super) struct Segment {
    pub key: &'static Key,
    /// That of the key, or of a station or a class in a table by name.
    pub name: String,
    /// In a list of tables.
    pub index: Option<usize>,
}

/// What a new table under this key needs. Where each key can stand alone, that is nothing.
pub(super) fn example(key: &Key) -> InlineTable {
    let inner_keys = key.inner_keys();
    let can_stand_alone = inner_keys.contains(&costs::WIP) || inner_keys.contains(&pull::CAP);
    let needs_example = match key.value_type {
        ValueType::Table(keys) => {
            !can_stand_alone && keys.iter().any(|key| !key.example.is_empty())
        }
        ValueType::Time(keys) => {
            keys.iter().any(|key| !key.example.is_empty() && key.limits().is_some())
        }
        _ => matches!(key.value_type, ValueType::NumberOrTable(..)),
    };
    let example =
        key.example.parse::<Value>().ok().and_then(|value| value.as_inline_table().cloned());
    let mut table = example.filter(|_| needs_example).unwrap_or_default();
    table.retain(|name, _| inner_keys.iter().all(|key| key.name != name || key.default.is_none()));
    table
}

impl Place {
    pub(super) fn under(&self, key: &'static Key) -> Self {
        self.with(Segment { key, name: key.name.into(), index: None })
    }

    /// In the table by name that it ends with.
    pub(super) fn named(&self, name: &str) -> Self {
        self.with(Segment { key: self.0[self.0.len() - 1].key, name: name.into(), index: None })
    }

    pub(super) fn item(&self, list: &'static Key, index: usize) -> Self {
        self.with(Segment { key: list, name: list.name.into(), index: Some(index) })
    }

    fn with(&self, segment: Segment) -> Self {
        Self(self.0.iter().cloned().chain([segment]).collect())
    }

    pub(super) fn words(&self) -> Vec<String> {
        let words = |segment: &Segment| {
            [Some(segment.name.clone()), segment.index.map(|index| index.to_string())]
        };
        self.0.iter().flat_map(words).flatten().collect()
    }

    pub(super) fn item_in<'a>(&self, owner: &'a dyn TableLike) -> Option<&'a Item> {
        let (first, rest) = self.0.split_first()?;
        let indexed = |item: &'a Item, segment: &Segment| {
            segment.index.map_or(Some(item), |index| item.get(index))
        };
        rest.iter().try_fold(indexed(owner.get(&first.name)?, first)?, |table, segment| {
            indexed(table.get(&segment.name)?, segment)
        })
    }

    pub(super) fn find<'a>(&self, owner: &'a dyn TableLike) -> Option<&'a dyn TableLike> {
        if self.0.is_empty() { Some(owner) } else { self.item_in(owner)?.as_table_like() }
    }

    /// Makes the tables that are missing.
    pub(super) fn open<'a>(&self, owner: &'a mut dyn TableLike) -> Option<&'a mut dyn TableLike> {
        self.0.iter().try_fold(owner, |table, segment| segment.open(table))
    }

    /// Takes out its last table, and then each table around that which is left empty.
    pub(super) fn remove(&self, owner: &mut dyn TableLike) {
        let Some((last, around)) = self.0.split_last().filter(|_| self.item_in(owner).is_some())
        else {
            return;
        };
        let around = Self(around.into());
        let Some(table) = around.open(owner) else { return };
        let items_left = match (last.index, table.get_mut(&last.name)) {
            (Some(index), Some(Item::ArrayOfTables(tables))) => {
                tables.remove(index);
                tables.len()
            }
            (Some(index), Some(Item::Value(Value::Array(items)))) => {
                items.remove(index);
                items.fmt();
                items.len()
            }
            _ => 0,
        };
        if items_left == 0 {
            table.remove(&last.name);
        }
        if table.is_empty() {
            around.remove(owner);
        }
    }
}

impl Segment {
    fn open<'a>(&self, table: &'a mut dyn TableLike) -> Option<&'a mut dyn TableLike> {
        if let Some(index) = self.index {
            let item = table.get_mut(&self.name)?.get_mut(index)?;
            if let Some(station) = item.as_str() {
                *item = Item::Value(InlineTable::from_iter([(step::STATION.name, station)]).into());
            }
            return item.as_table_like_mut();
        }
        match table.get(&self.name) {
            Some(item) if item.is_table_like() => {}
            // `batch = 6` stands for both of its keys.
            Some(item) if matches!(self.key.value_type, ValueType::NumberOrTable(..)) => {
                let jobs = item.as_value()?.clone().decorated("", "");
                let mut both: InlineTable =
                    batch::ALL.iter().map(|key| (key.name, jobs.clone())).collect();
                both.fmt();
                set(table, &self.name, both);
            }
            _ if self.key.is_by_name => {}
            _ => set(table, &self.name, example(self.key)),
        }
        inner(table, &self.name)
    }
}
