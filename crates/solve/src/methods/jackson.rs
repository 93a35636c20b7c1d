use queuelab_model::{Distributions, Measure, Model, Station};

use super::{Outcome, Solution};
use crate::{
    network::{Network, Occupancy},
    queue::with_geometric_tail,
};

/// Jackson (1957, 1963): each station has the law that it would have alone under Poisson arrivals,
/// and at any one moment the stations are independent. By Kelly (1975) that holds for fixed routes too.
pub(super) fn solve(model: &Model) -> Outcome {
    let network = Network::of(model)?;
    if model
        .classes
        .iter()
        .flat_map(|class| &class.route)
        .any(|step| step.service != model.stations[step.station].service)
    {
        return Err("needs all classes to take the same time at a station".into());
    }
    if network.is_overloaded {
        return Ok(Solution::default());
    }
    let (occupancies, distributions): (Vec<_>, Vec<_>) = model
        .stations
        .iter()
        .zip(&network.rates)
        .map(|(station, &rate)| alone(station, rate))
        .unzip();
    let mut solution = network.solution(&occupancies);
    for (measures, jobs) in solution.stations.iter_mut().zip(&occupancies) {
        measures.insert(Measure::Seen, jobs.working + jobs.waiting);
    }
    solution.distributions = distributions;
    Ok(solution)
}

/// `p(n) = p(n - 1) * offered / speed(n)`, where `c` machines have the speed `min(n, c)`.
fn alone(station: &Station, rate: f64) -> (Occupancy, Distributions) {
    let offered = rate * station.service.mean;
    let Some(servers) = station.servers.count().map(|count| count as usize) else {
        let shares = crate::poisson_shares(offered.min(1e5)).into_iter().map(Into::into);
        return (
            Occupancy { working: offered, waiting: 0.0 },
            Distributions::new(shares, []).as_seen(),
        );
    };
    let top = servers.max(station.speeds.len());
    let speed = |jobs: usize| jobs.min(servers) as f64 * station.speed(jobs);
    // In logarithms, so that no number of machines overflows.
    let mut logs = vec![0.0];
    for jobs in 1..=top {
        logs.push(logs[jobs - 1] + libm::log(offered / speed(jobs)));
    }
    let highest = logs.iter().copied().fold(0.0, f64::max);
    let weights: Vec<f64> = logs.iter().map(|log| libm::exp(log - highest)).collect();
    let load = offered / speed(top);
    let tail_weight = weights[top] * load / (1.0 - load);
    let total = weights.iter().sum::<f64>() + tail_weight;
    let mean = |of: &dyn Fn(usize) -> usize| {
        weights.iter().enumerate().map(|(jobs, weight)| of(jobs) as f64 * weight).sum::<f64>()
    };
    let working = (mean(&|jobs| jobs.min(servers)) + tail_weight * servers as f64) / total;
    let waiting = (mean(&|jobs| jobs.saturating_sub(servers))
        + tail_weight * ((top - servers) as f64 + 1.0 / (1.0 - load)))
        / total;
    let shares = with_geometric_tail(weights.iter().map(|weight| weight / total).collect(), load)
        .map(Into::into);
    (Occupancy { working, waiting }, Distributions::new(shares, []).as_seen())
}
