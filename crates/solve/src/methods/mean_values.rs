//! Mean value analysis (Reiser and Lavenberg, 1980): a job that arrives finds the network as it
//! would be with one pallet fewer of its kind.

use queuelab_model::Model;

use super::Outcome;
use crate::{
    chain::Budget,
    closed::{Closed, Demand, VisitTimes},
    lattice::Lattice,
    scaled_float::ScaledFloat,
};

pub(super) fn exact(model: &Model) -> Outcome {
    let closed = Closed::of(model)?;
    closed.require_product_form()?;
    recursion(&closed, |demand| demand.mean * demand.mean)
}

/// Each job that is found counts at its own mean time (Hildebrant, 1980).
pub(super) fn by_own_times(model: &Model) -> Outcome {
    let closed = Closed::of(model)?;
    closed.require_single_machines()?;
    recursion(&closed, |demand| demand.mean * demand.mean)
}

/// The job in service counts at what remains of its time (Buzacott).
pub(super) fn extended(model: &Model) -> Outcome {
    let closed = Closed::of(model)?;
    closed.require_single_machines()?;
    recursion(&closed, |demand| demand.square / 2.0)
}

/// With a machine for every pallet no job waits, so the classes may take different times there.
fn is_delay(closed: &Closed, index: usize) -> bool {
    closed.model.stations[index].speeds.is_empty() && closed.servers(index) >= closed.population()
}

/// What one network is like at one population.
#[derive(Clone)]
struct State {
    /// By station: the mean work that is there.
    backlogs: Vec<f64>,
    /// By group: the chances of 0, 1, … jobs, as far as its speed still changes.
    chances: Vec<Vec<ScaledFloat>>,
}

/// A group is a station whose speed depends on its jobs. The chance that it is empty, taken as 1
/// less all others, loses every digit. It also follows from the throughput of the network without
/// that group, so each subset of the groups is solved too.
///
/// `residual` is a time's mean times what remains of it when it is found in progress.
fn recursion(closed: &Closed, residual: fn(Demand) -> f64) -> Outcome {
    let lattice = Lattice::of(closed)?;
    let kinds = &closed.kinds;
    let stations = closed.speeds.len();
    let is_delay: Vec<bool> = (0..stations).map(|index| is_delay(closed, index)).collect();
    let groups: Vec<usize> =
        (0..stations).filter(|&index| !is_delay[index] && closed.speeds[index] != [1.0]).collect();
    let empty = |&index: &usize| {
        [
            vec![ScaledFloat::ONE],
            vec![ScaledFloat::ZERO; closed.speeds[index].len().saturating_sub(2)],
        ]
        .concat()
    };
    let start =
        State { backlogs: vec![0.0; stations], chances: groups.iter().map(empty).collect() };
    let window = lattice.strides.iter().max().unwrap_or(&0) + 1;
    let networks = libm::exp2(groups.len() as f64);
    let numbers = (stations + 4 * start.chances.iter().map(Vec::len).sum::<usize>()) as f64;
    Budget::default().spend(
        networks
            * ((lattice.size * kinds.len()) as f64 * numbers
                + Budget::STORED * window as f64 * (numbers + 12.0)),
    )?;

    let networks = networks as usize;
    let mut bits = vec![0; stations];
    groups.iter().enumerate().for_each(|(group, &index)| bits[index] = 1 << group);
    let mut states = vec![start.clone(); window * networks];
    let mut stays = vec![vec![VisitTimes::default(); stations]; kinds.len()];
    let mut throughputs = vec![0.0; networks * kinds.len()];
    let mut state = start;
    lattice.each(|number, pallets| {
        for network in 0..networks {
            let is_in = |index: usize| network & bits[index] == bits[index];
            let fewer = |kind: usize| {
                &states[(number - lattice.strides[kind]) % window * networks + network]
            };
            let present = || (0..kinds.len()).filter(|&kind| pallets[kind] > 0);
            state.backlogs.fill(0.0);
            for kind in present() {
                let before = fewer(kind);
                let demands = &kinds[kind].demands;
                for (index, stay) in stays[kind].iter_mut().enumerate() {
                    let mean = demands[index].mean;
                    let backlog = before.backlogs[index];
                    *stay = match bits[index] {
                        _ if !is_in(index) || demands[index].visits == 0.0 => VisitTimes::default(),
                        0 => VisitTimes {
                            wait: if is_delay[index] { 0.0 } else { backlog },
                            service: mean,
                        },
                        bit => group_stay(
                            closed,
                            index,
                            mean,
                            backlog / mean,
                            &before.chances[bit.trailing_zeros() as usize],
                        ),
                    };
                }
                // Infinite if this kind has no station left, and then no other number here is used.
                let throughput = pallets[kind] as f64 / kinds[kind].cycle(&stays[kind]);
                throughputs[network * kinds.len() + kind] = throughput;
                for (index, (backlog, stay)) in
                    state.backlogs.iter_mut().zip(&stays[kind]).enumerate()
                {
                    let demand = demands[index];
                    let at_work = if bits[index] == 0 {
                        residual(demand)
                    } else {
                        stay.service * demand.mean
                    };
                    *backlog += throughput * demand.visits * (stay.wait * demand.mean + at_work);
                }
            }
            let of = |network: usize, kind: usize| throughputs[network * kinds.len() + kind];
            for (group, &index) in groups.iter().enumerate().filter(|&(_, &index)| is_in(index)) {
                let without = network ^ bits[index];
                let any = present().next().unwrap_or(0);
                let can_be_empty = present().all(|kind| of(without, kind).is_finite());
                let chances = &mut state.chances[group];
                chances.fill(ScaledFloat::ZERO);
                if can_be_empty {
                    chances[0] =
                        fewer(any).chances[group][0] * (of(network, any) / of(without, any));
                }
                for kind in present().filter(|&kind| of(network, kind).is_finite()) {
                    let before = &fewer(kind).chances[group];
                    let load = of(network, kind) * kinds[kind].demands[index].work();
                    (1..chances.len()).for_each(|jobs| {
                        chances[jobs] += before[jobs - 1] * (load / closed.speed(index, jobs))
                    });
                }
            }
            std::mem::swap(&mut states[number % window * networks + network], &mut state);
        }
    });
    Ok(closed.solution(&stays))
}

/// The time of a visit is `t * sum of j / speed(j) * P(j - 1)`. Past `chances` the speed is the last.
fn group_stay(
    closed: &Closed,
    index: usize,
    mean: f64,
    found: f64,
    chances: &[ScaledFloat],
) -> VisitTimes {
    let top = closed.speed(index, usize::MAX);
    let servers = closed.servers(index);
    let mut whole = (1.0 + found) / top;
    let mut service = servers as f64 / top;
    for (chance, jobs) in chances.iter().zip(1..) {
        let chance = chance.over(ScaledFloat::ONE);
        let speed = closed.speed(index, jobs);
        whole += chance * jobs as f64 * (1.0 / speed - 1.0 / top);
        service += chance * (jobs.min(servers) as f64 / speed - servers as f64 / top);
    }
    VisitTimes {
        wait: mean * crate::queue::beyond_rounding(whole - service),
        service: mean * service,
    }
}
