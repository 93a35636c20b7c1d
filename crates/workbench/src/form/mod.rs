//! The entries by which a model, a station or a class is changed without typing TOML. They follow from the keys' descriptions.

mod field;
mod fill;
mod layout;
mod parameters;
mod place;
mod sections;
mod source;
mod time;

use queuelab_model::keys::Key;

pub(crate) use fill::fill;
pub use parameters::{ParameterLabel, parameter_labels};
pub(crate) use source::KEY as SOURCE;
pub(crate) use time::keep_stream_keys;

use crate::document::{Document, Owner};

/// One field of a form.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    /// The names of the tables around it, and its own, with points between.
    pub key: String,
    pub label: String,
    /// One sentence.
    pub help: &'static str,
    pub value: String,
    /// What holds while it is empty.
    pub default: String,
    /// If there are any, one of them is chosen.
    pub options: Vec<String>,
    /// It is pressed, and takes no value.
    pub is_button: bool,
    /// The title of the fold that it stands in. Empty for the few that every model needs.
    pub section: &'static str,
    /// Whether the text has a value for it.
    pub is_set: bool,
    /// The keys of the model file that it sets.
    pub keys: Vec<&'static Key>,
}

pub fn form(text: &str, owner: Owner) -> Vec<Entry> {
    let Ok(mut document) = Document::open(text) else { return Vec::new() };
    let outline = layout::Outline::of(&mut document);
    let Some(table) = document.table(owner) else { return Vec::new() };
    layout::fields(table, owner, &outline).iter().map(|field| field.entry(table)).collect()
}
