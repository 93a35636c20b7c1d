//! What a factory is and what an answer is.
//!
//! A [`Model`] comes only from [`Model::read`] and changes only through [`Model::set`], so every
//! model that a solver or the simulator sees is valid.

mod answer;
mod assembly;
mod class;
mod conflicts;
mod crew;
pub mod digits;
mod features;
pub mod fields;
mod horizon;
pub mod limits;
mod model;
mod parameter;
mod problem;
mod profile;
mod read;
mod spreadsheet;
mod stand_in;
mod stores;
mod text;
mod time;
mod warnings;

pub use answer::{
    Answer, Deviation, Distributions, Estimate, Flow, Kind, Measure, Measures, Population,
    Quantile, Run, Series, Warning,
};
pub use assembly::{Input, routes_until_assembled};
pub use class::{Class, Step};
pub use crew::{Choice, Crew, Policy, Situation, Task, Waiting};
pub use features::{Feature, Features};
pub use horizon::{Horizon, Pull};
pub use model::{Arrival, Breakdowns, Extra, Model, Route, Servers, Station, WhenFull};
pub use parameter::Parameter;
pub use problem::{Problem, nearest};
pub use profile::{Profile, Shift, Sine, Timetable};
pub use spreadsheet::{cell_text, csv_cell, csv_file};
pub use stand_in::StandIn;
pub use stores::{Cell, Costs, Forecast, Stores, Supply};
pub use text::{decode, decode_any_size};
pub use time::{Family, Law, Time};
