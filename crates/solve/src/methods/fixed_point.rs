//! Mean value analysis without the recursion: one pallet fewer of a kind is taken to scale that
//! kind's flows by `(K - 1) / K`. The cost does not depend on the population.

use queuelab_model::Model;

use super::{Outcome, sweeps};
use crate::{
    anderson,
    closed::{Closed, VisitTimes},
};

/// Of a wait's change in one sweep, as a share of its job's flow time.
const TOLERANCE: f64 = 1e-12;
const MOST_STEPS: usize = 100_000_000;

/// Schweitzer (1979).
pub(super) fn mvheur(model: &Model) -> Outcome {
    Closed::of(model)?.require_single_machines()?;
    pmva(model)
}

/// With groups and priorities, after Shalev-Oren, Seidmann and Schweitzer. The equations are a reconstruction.
pub(super) fn pmva(model: &Model) -> Outcome {
    let closed = Closed::of(model)?;
    if model.stations.iter().any(|station| !station.speeds.is_empty()) {
        Err("does not cover load-dependent stations")?;
    }
    let (kinds, stations) = (&closed.kinds, model.stations.len());
    if model.has_priorities() && !model.has_own_pallets() {
        Err("covers priorities only among classes with their own pallets")?;
    }
    let visit_times = |waits: &[f64]| -> Vec<Vec<VisitTimes>> {
        let own = |(kind, waits): (&crate::closed::Kind, &[f64])| {
            kind.demands
                .iter()
                .zip(waits)
                .map(|(demand, &wait)| VisitTimes { wait, service: demand.mean })
                .collect()
        };
        kinds.iter().zip(waits.chunks(stations)).map(own).collect()
    };
    let pairs = if model.has_priorities() { kinds.len() } else { 1 };
    let steps: usize =
        closed.speeds.iter().map(|speeds| kinds.len() * (speeds.len() + 4 * pairs)).sum();
    let (mut waits, most_sweeps) =
        (vec![0.0; kinds.len() * stations], (MOST_STEPS / steps).clamp(1, 20_000));
    let sweep = |waits: &mut [f64]| {
        let cycles: Vec<f64> = kinds
            .iter()
            .zip(visit_times(waits))
            .map(|(kind, visit_times)| kind.cycle(&visit_times))
            .collect();
        let mut change = 0.0_f64;
        for station in
            (0..stations).filter(|&station| closed.servers(station) < closed.population())
        {
            let flow = |(index, kind): (usize, &crate::closed::Kind)| {
                let (demand, level) = (
                    kind.demands[station],
                    kind.classes
                        .first()
                        .and_then(|class| model.stations[station].priorities.get(class.0)),
                );
                Flow {
                    rate: kind.pallets as f64 / cycles[index] * demand.visits,
                    mean: demand.mean,
                    wait: waits[index * stations + station],
                    pallets: kind.pallets as f64,
                    level: level.copied().filter(|_| pairs > 1).unwrap_or(0),
                }
            };
            let flows: Vec<Flow> = kinds.iter().enumerate().map(flow).collect();
            for (index, (flow, wait)) in flows
                .iter()
                .zip(waits_at(&flows, closed.servers(station), closed.population()))
                .enumerate()
            {
                change = change.max((wait - flow.wait).abs() * flow.rate / flow.pallets);
                // Half a step, or a loaded station swings between too much and too little.
                waits[index * stations + station] = (wait + flow.wait) / 2.0;
            }
        }
        change <= TOLERANCE
    };
    // The quick way is not sure to converge, least of all where priorities nearly starve a class.
    let is_settled = (pairs == 1 && anderson::iterate(&mut waits, most_sweeps.min(150), sweep))
        || {
            waits.fill(0.0);
            sweeps::iterate(&mut waits, most_sweeps, sweep)
        };
    if !is_settled {
        Err(format!("did not converge in {most_sweeps} sweeps"))?;
    }
    Ok(closed.solution(&visit_times(&waits)))
}

/// Of one kind of pallet at one station.
struct Flow {
    rate: f64,
    mean: f64,
    wait: f64,
    pallets: f64,
    level: u32,
}

/// A job waits for a free server, for the work of those ahead, and for those that overtake it.
fn waits_at(flows: &[Flow], servers: usize, population: usize) -> impl Iterator<Item = f64> {
    let terms = |flow: &Flow| {
        [1.0, flow.mean, flow.mean * flow.mean, flow.wait * flow.mean]
            .map(|factor| flow.rate * factor)
    };
    let sum = move |is_counted: &dyn Fn(&Flow) -> bool| {
        flows
            .iter()
            .filter(|flow| is_counted(flow))
            .map(terms)
            .fold([0.0; 4], |sums, terms| [0, 1, 2, 3].map(|index| sums[index] + terms[index]))
    };
    let (all, is_ranked, count) =
        (sum(&|_| true), flows.iter().any(|flow| flow.level != flows[0].level), servers as f64);
    flows.iter().map(move |own| {
        let others = |sums: [f64; 4]| {
            [0, 1, 2, 3].map(|index| (sums[index] - terms(own)[index] / own.pallets).max(0.0))
        };
        let [rate, load, squares, _] = others(all);
        let (ahead, overtaking) = match is_ranked {
            true => (
                others(sum(&|flow| flow.level <= own.level))[3],
                sum(&|flow| flow.level < own.level)[1],
            ),
            false => (others(all)[3], 0.0),
        };
        let first = match servers {
            _ if own.rate == 0.0 || load == 0.0 => return 0.0,
            1 => squares,
            _ => all_busy(load, servers, population - 1) * load / (count * rate),
        };
        first + (ahead + own.wait * overtaking) / count
    })
}

/// The chance that no server is free, in an M/M/c queue with room for `places` and this offered work.
fn all_busy(load: f64, servers: usize, places: usize) -> f64 {
    // Both as multiples of the chance that all are just busy.
    let below = (1..=servers).fold(0.0, |sum, busy| (sum + 1.0) * busy as f64 / load);
    let (slope, states) = (libm::log(load / servers as f64), (places + 1 - servers) as f64);
    let above =
        if slope == 0.0 { states } else { libm::expm1(states * slope) / libm::expm1(slope) };
    if above.is_finite() { 1.0 / (1.0 + below / above) } else { 1.0 }
}
