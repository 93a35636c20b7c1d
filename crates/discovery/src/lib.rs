//! A model from an event log, and how the two compare.

mod comparison;
mod history;
mod model_text;
mod observed;
mod routes;
mod stations;

pub use comparison::{ComparedFigure, LogComparison};
pub use observed::Observed;
use queuelab_data::{EventLog, Unit};
use queuelab_model::Model;
use serde::{Deserialize, Serialize};

use history::History;
use routes::Routes;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Discovery {
    /// As TOML. It does not depend on the order of the log's rows.
    pub model: String,
    pub observed: Observed,
}

impl Discovery {
    /// The error is a sentence.
    pub fn new(log: EventLog, unit: Unit) -> Result<Self, String> {
        let mut history = History::new(log, unit);
        let routes = Routes::of(&mut history);
        let arrivals = routes.arrivals(&history);
        if arrivals.len() < 3 || arrivals.first() == arrivals.last() {
            return Err("A model needs at least three jobs that arrive at different times, and this log has fewer. Are the columns the right ones?".into());
        }
        history.note_rare_names();
        let window = arrivals[0]..arrivals[arrivals.len() - 1];
        let stations = stations::observe(&mut history, &routes, &window);
        let model = model_text::write(&history, &routes, &stations, &arrivals);
        Model::read(&model)
            .map_err(|problems| format!("The log gives no model: {}.", problems[0].message))?;
        Ok(Self { model, observed: Observed::new(history, &routes, &stations, &arrivals) })
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn scv(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
    if squares > 0.0 { squares / (values.len() - 1) as f64 / (mean * mean) } else { 0.0 }
}

fn sort(values: &mut [f64]) {
    tiny_sort::stable::sort_by(values, f64::total_cmp);
}
