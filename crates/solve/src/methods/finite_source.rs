//! Machine interference: operators set up like machines, which never lack raw parts.

use queuelab_model::{
    Feature, Features,
    Measure::{FlowTime, ServiceLevel, Setup, Throughput, Unattended, Utilization, Waited, Wip},
    Measures, Model, SetupRule, Time,
};

use crate::{
    queue::{beyond_rounding, insert_shares, station_measures},
    scaled_float::ScaledFloat,
    solution::{Outcome, Solution},
};

pub(super) const SUPPORTED: Features = Features::of(&[
    Feature::Saturated,
    Feature::Operators,
    Feature::Setups,
    Feature::ParallelServers,
    Feature::GeneralTimes,
]);

/// With exponential setups, only the mean of the run time matters (Bunday and Scraton, 1980).
pub(super) fn exact(model: &Model) -> Outcome {
    let solution = as_if_exponential(model)?;
    if !setup_time(model).is_some_and(Time::is_exponential) {
        return Err("needs exponential setups (scv 1)".into());
    }
    Ok(solution)
}

pub(super) fn setup_time(model: &Model) -> Option<&Time> {
    model.stations.first()?.setup.as_ref()?.time_of(0)
}

pub(super) fn as_if_exponential(model: &Model) -> Outcome {
    let ([station], [pool]) = (&model.stations[..], &model.operators[..]) else {
        return Err("needs one station and one pool of operators".into());
    };
    if !model.features().contains(Feature::Saturated) {
        return Err("needs an endless supply of jobs".into());
    }
    let is_set_up_by_pool = station.operators.setup.is_some()
        && station.operators.run.is_none()
        && station.setup_rule() == Some(SetupRule::Every(1));
    let (Some(machines), Some(setup), true) =
        (station.servers.count(), setup_time(model), is_set_up_by_pool)
    else {
        return Err("needs an operator who sets up each job, and does not stay for its run".into());
    };
    let run = station.service.mean;
    let busy_operators = busy_operators(machines, pool.count, setup.mean / run);
    let throughput = busy_operators / setup.mean;

    let machines = f64::from(machines);
    let utilization = throughput * run / machines;
    let in_setup = busy_operators / machines;
    let mut measures = station_measures(throughput, machines, 0.0);
    insert_shares(&mut measures, utilization, 0.0, 0.0);
    measures.insert(Setup, in_setup);
    measures.insert(Unattended, beyond_rounding(1.0 - utilization - in_setup));
    measures.insert(Waited, 0.0);
    measures.insert(ServiceLevel, station.wait_target.map_or(f64::NAN, |_| 1.0));
    let system = [(Throughput, throughput), (Wip, machines), (FlowTime, machines / throughput)];
    let operators = [(Utilization, busy_operators / f64::from(pool.count))];
    Ok(Solution {
        system: Measures::from_iter(system),
        stations: vec![measures],
        operators: vec![Measures::from_iter(operators)],
        ..Solution::default()
    })
}

/// On average. `ratio` is the mean setup time over the mean run time.
fn busy_operators(machines: u32, operators: u32, ratio: f64) -> f64 {
    let mut weight = ScaledFloat::ONE;
    let mut total = weight;
    let mut weighted_busy = ScaledFloat::ZERO;
    for stopped in 1..=machines {
        let busy = f64::from(stopped.min(operators));
        weight = weight * (f64::from(machines - stopped + 1) * ratio / busy);
        total += weight;
        weighted_busy += weight * busy;
    }
    weighted_busy.over(total)
}
