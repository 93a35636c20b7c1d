//! Splitting a Poisson stream at random gives independent Poisson streams. So stations that share
//! the arrivals, and pass on no job, can each be solved alone.

use queuelab_model::{
    Arrival, Feature, Features,
    Measure::{self, FlowTime, Lost, Throughput, Wip},
    Measures, Model, Route, Station,
};

use crate::{
    chain::Budget,
    method::Method,
    solution::{Outcome, Solution},
};

pub(super) const SUPPORTED: Features = Features::of(&[
    Feature::SplitEntry,
    Feature::Routing,
    Feature::LimitedBuffers,
    Feature::Breakdowns,
    Feature::Speeds,
    Feature::GroupSpeeds,
    Feature::ExtraWork,
    Feature::ParallelServers,
    Feature::AmpleServers,
    Feature::MergedStreams,
    Feature::GeneralTimes,
]);

/// Each station is solved by the first of the `methods` that applies.
pub(super) fn solve(model: &Model, methods: &[Method]) -> Outcome {
    let finishes_jobs = |station: &Station| matches!(station.next[..], [Route { to: None, .. }]);
    let is_split = model.entry.len() > 1 && model.entry.len() == model.stations.len();
    let is_poisson = model.gap().is_some_and(|gap| gap.is_exponential());
    if !(is_split && is_poisson && model.stations.iter().all(finishes_jobs)) {
        let reason =
            "needs Poisson arrivals that are split over stations, each of which finishes its jobs";
        return Err(reason.into());
    }
    let mut solution = Solution::default();
    let mut throughput = 0.0;
    let mut wip = 0.0;
    let mut lost = 0.0;
    for (station, route) in model.stations.iter().zip(&model.entry) {
        let alone = station_alone(model, station, route.share);
        let mut part = methods
            .iter()
            .find_map(|method| method.solution(&alone, &mut Budget::default()).ok())
            .ok_or(format!("has no exact method for “{}”", station.name))?;
        let value = |measure: Measure| part.system.get(measure).map_or(f64::NAN, |own| own.value);
        throughput += value(Throughput);
        wip += value(Wip);
        lost += route.share * value(Lost);
        solution.stations.push(part.stations.pop().unwrap_or_default());
        solution.distributions.push(part.distributions.pop().unwrap_or_default());
    }
    solution.system = Measures::from_iter([
        (Throughput, throughput),
        (Wip, wip),
        (FlowTime, wip / throughput),
        (Lost, lost),
    ]);
    Ok(solution)
}

fn station_alone(model: &Model, station: &Station, share: f64) -> Model {
    let mut alone = model.clone();
    alone.stations = vec![station.clone()];
    alone.entry = vec![Route::sure(Some(0))];
    if let Arrival::Stream { gap, .. } = &mut alone.arrival {
        gap.mean /= share;
    }
    alone
}
