//! One description of each key of a model file. The reader, the parameters, the writer and the form all use it.

mod key;
mod tables;
pub mod words;

pub use key::{Key, Limits, ValueType};
pub use tables::*;

/// Each key that a file can have. A key that several tables hold, such as `mean`, comes more than once.
pub fn all() -> Vec<&'static Key> {
    let mut keys = model::ALL.to_vec();
    keys.extend(time::ALL);
    let mut index = 0;
    while let Some(key) = keys.get(index) {
        keys.extend(key.inner_keys());
        index += 1;
    }
    keys
}

pub(crate) fn names(keys: &[&Key]) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}
