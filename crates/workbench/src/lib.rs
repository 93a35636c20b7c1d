//! A student's own project: editing a model's text, storing it, and taking it away.

mod assumptions;
mod ciw;
mod class;
mod document;
mod edit;
mod form;
mod project;
mod rename;
mod write;

pub use assumptions::assumptions;
pub use ciw::{ciw_script, ciw_warning};
pub use document::{Owner, owners};
pub use edit::Edit;
pub use form::{Entry, form};
pub use project::{EXAMPLES, Project, Scenario};
pub use write::model_text;
