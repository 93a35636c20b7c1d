//! A new name for a station or a class.

use queuelab_model::keys::{self, Key, ValueType};
use toml_edit::{Item, TableLike, Value};

use crate::document::{Document, tables};

/// Wherever the model speaks of it.
pub(crate) fn rename(document: &mut Document, old: &str, new: &str) {
    rename_in(document.root(), keys::model::ALL, old, new);
}

/// Only in these keys of the table.
pub(crate) fn rename_in(table: &mut dyn TableLike, keys: &[&Key], old: &str, new: &str) {
    for &key in keys {
        let Some(item) = table.get_mut(key.name) else { continue };
        if key.is_by_name {
            rename_key(item, old, new);
        }
        if key == keys::class::NEXT {
            for (_, row) in item.as_table_like_mut().into_iter().flat_map(|rows| rows.iter_mut()) {
                rename_key(row, old, new);
            }
        }
        match (key.value_type, &mut *item) {
            (ValueType::Name, Item::Value(value)) => rename_value(value, old, new),
            (ValueType::Tables(_), Item::Value(list)) if list.is_array() => {
                rename_value(list, old, new)
            }
            _ => {}
        }
        for inner in tables(item) {
            rename_in(inner, key.inner_keys(), old, new);
        }
    }
}

fn rename_key(item: &mut Item, old: &str, new: &str) {
    if let Some(table) = item.as_table_like_mut()
        && let Some(value) = table.remove(old)
    {
        table.insert(new, value);
    }
}

fn rename_value(value: &mut Value, old: &str, new: &str) {
    if let Some(items) = value.as_array_mut() {
        for item in items.iter_mut() {
            rename_value(item, old, new);
        }
    } else if value.as_str() == Some(old) {
        let decor = value.decor().clone();
        *value = new.into();
        *value.decor_mut() = decor;
    }
}
