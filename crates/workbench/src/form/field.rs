//! One field of a form: where its value stands in the text, and how it is shown.

use queuelab_model::{
    digits,
    keys::{Key, ValueType, words},
};
use toml_edit::{InlineTable, Item, TableLike};

use super::{
    Entry,
    place::Place,
    time::{moments, shape},
};
use crate::document::{number, read_number, read_numbers};

pub(super) const NO: &str = "no";
pub(super) const YES: &str = "yes";
/// A longer list is not shown in a field.
const MOST_LISTED: usize = 200;

#[derive(Clone)]
pub(super) struct Field {
    /// Of the table that holds it.
    pub place: Place,
    /// In that table.
    pub name: String,
    pub key: &'static Key,
    pub label: String,
    pub help: &'static str,
    pub section: &'static str,
    pub control: Control,
    pub options: Vec<String>,
    /// What holds while its table is not there. A new table starts as a copy of it.
    pub usual: Option<InlineTable>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Control {
    /// As the key's type says. Of its options, the first stands for no value.
    Plain,
    /// The mean, the rate, the scv or the standard deviation of the time at its place.
    Moment,
    Shape,
    /// Buttons. The first adds an item to the key's list, and the second removes the one at its place.
    Add,
    Remove,
    /// These stand for several keys, and know their own value.
    Whole(Subject, String),
}

#[derive(Clone, PartialEq)]
pub(super) enum Subject {
    Source,
    Pattern,
    /// Of the jobs that enter at the station of the field's name.
    EntryShare,
    Route,
    RouteForm,
    /// Of a class's jobs that go on from this station to the one of the field's name.
    Way(String),
    NewWay,
    TimeToFailure,
    Availability,
}

pub(super) fn six_digits(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| number(digits::rounded(value, 6)).to_string())
}

impl Field {
    pub(super) fn new(place: &Place, key: &'static Key, control: Control) -> Self {
        Self {
            place: place.clone(),
            name: key.name.into(),
            key,
            label: key.label.into(),
            help: key.help,
            section: "",
            control,
            options: Vec::new(),
            usual: None,
        }
    }

    pub(super) fn labelled(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub(super) fn called(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(super) fn with_options(self, options: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { options: options.into_iter().map(Into::into).collect(), ..self }
    }

    pub(super) fn words(&self) -> Vec<String> {
        let mut words = self.place.words();
        words.push(self.name.clone());
        words
    }

    /// Empty if the text has none.
    pub(super) fn stated_value(&self, owner: &dyn TableLike) -> String {
        match (&self.control, self.place.find(owner)) {
            (Control::Whole(_, value), _) => value.clone(),
            (_, Some(table)) => self.value_in(table),
            // `batch = 6` stands for both of its keys.
            (Control::Plain, None)
                if matches!(
                    self.place.0.last().map(|last| last.key.value_type),
                    Some(ValueType::NumberOrTable(..))
                ) =>
            {
                self.place.item_in(owner).map(text_of).unwrap_or_default()
            }
            _ => String::new(),
        }
    }

    fn value_in(&self, table: &dyn TableLike) -> String {
        match self.control {
            Control::Moment => six_digits(moments(table).map(|time| time.part(self.key))),
            Control::Shape => shape(table).into(),
            Control::Plain => table.get(&self.name).map(text_of).unwrap_or_default(),
            _ => String::new(),
        }
    }

    pub(super) fn entry(&self, owner: &dyn TableLike) -> Entry {
        let stated = self.stated_value(owner);
        let usual =
            self.usual.as_ref().map(|usual| self.value_in(usual)).filter(|usual| !usual.is_empty());
        let is_long_list = self
            .place
            .find(owner)
            .and_then(|table| table.get(&self.name)?.as_array())
            .is_some_and(|list| list.len() > MOST_LISTED);
        let default = usual.unwrap_or_else(|| match self.key.default {
            _ if is_long_list => "see the text".into(),
            Some(default) if self.key.if_absent.is_empty() => default.to_string(),
            None if self.control == Control::Moment => words::NONE.into(),
            _ => self.key.if_absent.into(),
        });
        let is_derived = self.control == Control::Moment
            && self.place.find(owner).is_none_or(|time| !time.contains_key(&self.name));
        Entry {
            key: self.words().join("."),
            label: self.label.clone(),
            help: self.help,
            is_set: !stated.is_empty() && !is_derived && self.options.first() != Some(&stated),
            value: if stated.is_empty() {
                self.options.first().cloned().unwrap_or_default()
            } else {
                stated
            },
            default,
            options: self.options.clone(),
            is_button: matches!(self.control, Control::Add | Control::Remove),
            section: self.section,
            keys: self.place.0.iter().map(|segment| segment.key).chain([self.key]).collect(),
        }
    }
}

/// Items of a list have semicolons between them, since a comma may be a decimal mark. A pair is written `60: 1.2`.
fn text_of(item: &Item) -> String {
    let listed = |numbers: Vec<f64>, between| {
        numbers.into_iter().map(|own| number(own).to_string()).collect::<Vec<_>>().join(between)
    };
    match item.as_array() {
        Some(list) if list.len() > MOST_LISTED => String::new(),
        Some(list) => {
            let text = |value: &toml_edit::Value| {
                let item = Item::Value(value.clone());
                read_numbers(&item).map_or_else(|| text_of(&item), |pair| listed(pair, ": "))
            };
            list.iter().map(text).collect::<Vec<_>>().join("; ")
        }
        None => {
            let word = item.as_bool().map(|is_set| if is_set { YES } else { NO }).or(item.as_str());
            word.map(String::from)
                .or(read_number(item).map(|value| number(value).to_string()))
                .unwrap_or_default()
        }
    }
}
