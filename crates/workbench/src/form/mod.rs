//! The entries by which a model, a station or a class is changed without typing TOML.

mod entries;
mod fill;
mod source;
mod time;

pub use entries::{Entry, form};
pub(crate) use fill::fill;
pub(crate) use time::keep_stream_keys;
