//! Mean value analysis without the recursion: one pallet fewer of a kind is taken to scale that
//! kind's flows by `(K - 1) / K`. The cost does not depend on the population.

use queuelab_model::Model;

use super::{Outcome, sweeps};
use crate::{
    anderson,
    closed::{Closed, Kind, VisitTimes},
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
        return Err("does not cover load-dependent stations".into());
    }
    let kinds = &closed.kinds;
    let stations = model.stations.len();
    if model.has_priorities() && !model.has_own_pallets() {
        return Err("covers priorities only among classes with their own pallets".into());
    }
    let visit_times = |waits: &[f64]| -> Vec<Vec<VisitTimes>> {
        let own = |(kind, waits): (&Kind, &[f64])| {
            kind.demands
                .iter()
                .zip(waits)
                .map(|(demand, &wait)| VisitTimes { wait, service: demand.mean })
                .collect()
        };
        kinds.iter().zip(waits.chunks(stations)).map(own).collect()
    };
    let is_ranked = model.has_priorities() && kinds.len() > 1;
    // With priorities, each kind has its own sums over all kinds.
    let sums = if is_ranked { kinds.len() } else { 1 };
    let steps: usize =
        closed.speeds.iter().map(|speeds| kinds.len() * (speeds.len() + 4 * sums)).sum();
    let mut waits = vec![0.0; kinds.len() * stations];
    let most_sweeps = (MOST_STEPS / steps).clamp(1, 20_000);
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
            let flow = |(index, kind): (usize, &Kind)| {
                let demand = kind.demands[station];
                let level = kind
                    .classes
                    .first()
                    .and_then(|class| model.stations[station].priorities.get(class.0));
                Flow {
                    rate: kind.pallets as f64 / cycles[index] * demand.visits,
                    mean: demand.mean,
                    wait: waits[index * stations + station],
                    pallets: kind.pallets as f64,
                    level: level.copied().filter(|_| is_ranked).unwrap_or(0),
                }
            };
            let flows: Vec<Flow> = kinds.iter().enumerate().map(flow).collect();
            let new_waits = waits_at(&flows, closed.servers(station), closed.population());
            for (index, (flow, wait)) in flows.iter().zip(new_waits).enumerate() {
                change = change.max((wait - flow.wait).abs() * flow.rate / flow.pallets);
                // Half a step, or a loaded station swings between too much and too little.
                waits[index * stations + station] = (wait + flow.wait) / 2.0;
            }
        }
        change <= TOLERANCE
    };
    // The quick way is not sure to converge, least of all where priorities nearly starve a class.
    let mut has_converged =
        !is_ranked && anderson::iterate(&mut waits, most_sweeps.min(150), sweep);
    if !has_converged {
        waits.fill(0.0);
        has_converged = sweeps::iterate(&mut waits, most_sweeps, sweep);
    }
    if !has_converged {
        return Err(format!("did not converge in {most_sweeps} sweeps"));
    }
    Ok(closed.solution(&visit_times(&waits)))
}

/// Of one kind of pallet at one station.
struct Flow {
    rate: f64,
    mean: f64,
    wait: f64,
    pallets: f64,
    /// Its priority. The lowest is served first.
    level: u32,
}

/// Sums over the flows at one station.
#[derive(Clone, Copy, Default)]
struct Totals {
    rate: f64,
    /// The mean number of jobs in service.
    load: f64,
    /// The work that remains of those jobs.
    remaining_work: f64,
    waiting_work: f64,
}

impl Totals {
    fn of<'a>(flows: impl IntoIterator<Item = &'a Flow>) -> Self {
        let mut totals = Self::default();
        for flow in flows {
            totals.rate += flow.rate;
            totals.load += flow.rate * flow.mean;
            totals.remaining_work += flow.rate * (flow.mean * flow.mean);
            totals.waiting_work += flow.rate * (flow.wait * flow.mean);
        }
        totals
    }

    /// As a job of this flow finds them: without its own pallet.
    fn seen_by(self, flow: &Flow) -> Self {
        let own = Self::of([flow]);
        let less = |total: f64, own: f64| (total - own / flow.pallets).max(0.0);
        Self {
            rate: less(self.rate, own.rate),
            load: less(self.load, own.load),
            remaining_work: less(self.remaining_work, own.remaining_work),
            waiting_work: less(self.waiting_work, own.waiting_work),
        }
    }
}

/// A job waits for a free server, for the work of those ahead, and for those that overtake it.
fn waits_at(flows: &[Flow], servers: usize, population: usize) -> impl Iterator<Item = f64> {
    let all = Totals::of(flows);
    let is_ranked = flows.iter().any(|flow| flow.level != flows[0].level);
    let count = servers as f64;
    flows.iter().map(move |own| {
        let seen = all.seen_by(own);
        if own.rate == 0.0 || seen.load == 0.0 {
            return 0.0;
        }
        let until_free = match servers {
            1 => seen.remaining_work,
            _ => all_busy(seen.load, servers, population - 1) * seen.load / (count * seen.rate),
        };
        if !is_ranked {
            return until_free + seen.waiting_work / count;
        }
        let ahead = Totals::of(flows.iter().filter(|flow| flow.level <= own.level)).seen_by(own);
        let overtaking = Totals::of(flows.iter().filter(|flow| flow.level < own.level));
        until_free + (ahead.waiting_work + own.wait * overtaking.load) / count
    })
}

/// The chance that no server is free, in an M/M/c queue with room for `places` and this offered work.
fn all_busy(load: f64, servers: usize, places: usize) -> f64 {
    // Both as multiples of the chance that all are just busy.
    let below = (1..=servers).fold(0.0, |sum, busy| (sum + 1.0) * busy as f64 / load);
    let slope = libm::log(load / servers as f64);
    let states = (places + 1 - servers) as f64;
    let above =
        if slope == 0.0 { states } else { libm::expm1(states * slope) / libm::expm1(slope) };
    if above.is_finite() { 1.0 / (1.0 + below / above) } else { 1.0 }
}
