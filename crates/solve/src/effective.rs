//! Effective process time: a job's work, together with its extra work and the repairs that fall into it.

use queuelab_model::{Breakdowns, Extra, Family, Measure, Model, Station, Time};

use crate::solution::Outcome;

/// The mean time for which a job holds a machine, blocking aside.
pub(crate) fn mean(station: &Station) -> f64 {
    mean_of(station, &station.service)
}

/// The same for a visit with its own time.
pub(crate) fn mean_of(station: &Station, service: &Time) -> f64 {
    let extra = station.extra.as_ref().map_or(0.0, |extra| extra.share * extra.time.mean);
    (service.mean + extra) / station.breakdowns.map_or(1.0, Breakdowns::availability)
}

/// Only two moments of an effective time are known. No method takes more than those from this family.
const TWO_MOMENTS: Family = Family::Lognormal;

pub fn with_effective_times(model: &Model) -> Model {
    let mut model = model.clone();
    for (index, station) in model.stations.iter_mut().enumerate() {
        let extra = station.extra.take();
        let breakdowns = station.breakdowns.take();
        let steps = model.classes.iter_mut().flat_map(|class| &mut class.route);
        let own_times = steps.filter(|step| step.station == index).map(|step| &mut step.service);
        for time in own_times.chain([&mut station.service]) {
            if let Some(extra) = &extra {
                add_extra_work(time, extra);
            }
            if let Some(breakdowns) = breakdowns {
                add_repairs(time, breakdowns);
            }
        }
    }
    model
}

fn add_extra_work(time: &mut Time, Extra { share, time: extra, .. }: &Extra) {
    let variance = time.scv * time.mean * time.mean
        + share * extra.mean * extra.mean * (extra.scv + 1.0 - share);
    time.mean += share * extra.mean;
    time.scv = variance / (time.mean * time.mean);
    time.family = TWO_MOMENTS;
}

/// With availability `A`: `te = t / A` and `ce = cs + 2 A (1 - A) mttr / t`.
fn add_repairs(time: &mut Time, breakdowns: Breakdowns) {
    let up = breakdowns.availability();
    time.scv += 2.0 * up * (1.0 - up) * breakdowns.mttr / time.mean;
    time.mean /= up;
    time.family = TWO_MOMENTS;
}

/// Lets a method that needs only two moments of each time cover breakdowns.
pub(crate) fn solve(model: &Model, method: impl FnOnce(&Model) -> Outcome) -> Outcome {
    if !(model.has_breakdowns() || model.has_extra_work()) {
        return method(model);
    }
    if model.times().any(Time::is_replayed) {
        return Err("needs independent times, and these are replayed in order".into());
    }
    let mut solution = method(&with_effective_times(model))?;
    for (measures, station) in solution.stations.iter_mut().zip(&model.stations) {
        if let Some((busy, breakdowns)) = measures.get(Measure::Utilization).zip(station.breakdowns)
        {
            measures.insert(Measure::Utilization, busy.value * breakdowns.availability());
            measures.insert(Measure::Down, busy.value * (1.0 - breakdowns.availability()));
        }
    }
    for (measures, station) in solution.class_stations.iter_mut().zip(model.stations.iter().cycle())
    {
        if let Some((busy, breakdowns)) = measures.get(Measure::Utilization).zip(station.breakdowns)
        {
            measures.insert(Measure::Utilization, busy.value * breakdowns.availability());
        }
    }
    Ok(solution)
}
