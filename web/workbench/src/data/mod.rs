//! Measured times and event logs: reading them, and putting them into the model.

pub(crate) mod file;
pub(crate) mod fit;
pub(crate) mod log;
mod sentence;
mod uses;
