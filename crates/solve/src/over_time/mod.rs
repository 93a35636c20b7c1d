//! Methods that follow a model from its start to its horizon.

mod clock;
pub(crate) mod closed_lookup;
mod flow_recorder;
pub(crate) mod fluid;
pub(crate) mod fluid_formula;
pub(crate) mod forward;
mod history;
mod nearest;
pub(crate) mod open_throughput;
mod operations;
mod pull;
pub(crate) mod stationary;
mod steady;

use queuelab_model::{Horizon, Model, Station};

fn horizon(model: &Model) -> Result<Horizon, String> {
    model.horizon.ok_or("needs a horizon".into())
}

/// The only station, if jobs come to it at random and visit it once.
fn poisson_station(model: &Model) -> Result<&Station, String> {
    match &model.stations[..] {
        [only] if model.gap().is_none_or(|gap| gap.is_exponential()) => Ok(only),
        _ => Err("needs one station with Poisson arrivals".into()),
    }
}

fn exponential(station: &Station) -> Result<&Station, String> {
    station.service.is_exponential().then_some(station).ok_or("needs exponential times".into())
}

/// The highest load on any station, at a hundred times up to the horizon.
pub(crate) fn peak_load(model: &Model) -> f64 {
    let operations = operations::Operations::of(model);
    let end = model.horizon.map_or(0.0, |horizon| horizon.end);
    let mut rates = vec![0.0; operations.class_count()];
    let mut peak = 0.0;
    // The golden ratio keeps the times out of step with any cycle.
    for time in (0..100).map(|index| end * (f64::from(index) * 0.618_033_988_749_895).fract()) {
        operations.rates(time, &mut rates);
        let mut work = vec![0.0; model.stations.len()];
        for operation in &operations.all {
            work[operation.station] += rates[operation.class] * operation.visits * operation.mean
        }
        let duties = model.stations.iter().map(|station| station.on_duty(time));
        peak = work
            .iter()
            .zip(duties)
            .map(|(work, (servers, speed))| work / (servers * speed))
            .fold(peak, f64::max);
    }
    peak
}
