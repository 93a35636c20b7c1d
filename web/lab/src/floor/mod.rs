//! The animated floor: the stations, the ways between them, and their jobs.

pub(crate) mod component;
pub(crate) mod picker;
pub(crate) mod sketched;
