//! A student's own project: editing a model's text, storing it, and taking it away.

mod assumptions;
mod ciw;
mod class;
mod document;
mod edit;
mod form;
mod picture;
mod project;
mod rename;
mod ways;
mod write;

pub use assumptions::assumptions;
pub use ciw::{ciw_script, ciw_warning};
pub use document::{Owner, owners};
pub use edit::{Edit, TimePlace, time_places};
pub use form::{Entry, ParameterLabel, form, parameter_labels};
pub use picture::picture;
pub use project::{EXAMPLES, Project, ReportText, Scenario};
pub use write::model_text;
