//! The numbers in a model that a slider or a sweep can move.

mod get;
mod list;
mod part;
mod set;
mod setting;

pub use list::{USUAL_SERVICE, USUAL_SETUP};
pub use part::Parameter;
