//! What a factory is and what an answer is.
//!
//! A [`Model`] comes only from [`Model::read`] and changes only through [`Model::set`], so every
//! model that a solver or the simulator sees is valid.

mod aggregate;
mod answer;
mod assembly;
mod class;
mod conflicts;
mod costs;
mod crew;
pub mod digits;
mod distributions;
mod features;
pub mod fields;
mod horizon;
pub mod keys;
pub mod limits;
mod measure;
mod model;
mod parameter;
mod paths;
mod problem;
mod profile;
mod read;
mod series;
mod spreadsheet;
mod stand_in;
mod stores;
mod text;
mod time;
mod warnings;
mod work_center;

pub use answer::{Answer, Deviation, Flow, Kind, Population, Run, Warning};
pub use assembly::{Input, routes_until_assembled};
pub use class::{Class, Step};
pub use costs::Costs;
pub use crew::{Choice, Crew, Policy, Situation, Task, Waiting};
pub use distributions::{Distributions, Quantile};
pub use features::{Feature, Features};
pub use horizon::{Horizon, Pull};
pub use measure::{Estimate, Measure, Measures};
pub use model::{Arrival, Breakdowns, Extra, Model, Route, Servers, Station, WhenFull};
pub use parameter::{Parameter, USUAL_SERVICE, USUAL_SETUP};
pub use problem::{Problem, nearest};
pub use profile::{Profile, Shift, Sine, Timetable};
pub use series::Series;
pub use spreadsheet::{cell_text, csv_cell, csv_file};
pub use stand_in::StandIn;
pub use stores::{Cell, Forecast, Material, Stores, Supply};
pub use text::{decode, decode_any_size};
pub use time::{Family, Law, Time};
pub use work_center::{Batch, Operator, OperatorNeeds, Rule, Setup, SetupRule};
