//! Machines of one speed that only breakdowns stop, with their parts taken as a liquid.

use queuelab_model::{
    Measure::{Down, Throughput},
    Measures, Model,
};

use super::{Outcome, Solution, sweeps};
use crate::{line::Line, queue::insert_shares};

/// Exact for two machines (Zimmern, 1956).
pub(super) fn two_machines(model: &Model) -> Outcome {
    if !model.is_continuous || model.stations.len() != 2 {
        return Err("needs two machines and `flow = \"continuous\"`".into());
    }
    solve(model)
}

/// A machine, or the whole line on one side of a buffer.
#[derive(Clone, Copy)]
struct Downtime {
    /// Time stopped, and stops, for each unit of time at work.
    lost: f64,
    rate: f64,
}

impl Downtime {
    /// Of no matter for one that never stops.
    fn repair_rate(self) -> f64 {
        if self.lost > 0.0 { self.rate / self.lost } else { 1.0 }
    }

    /// With the stops that a buffer passes on, which `passed` holds in this order.
    fn and(self, passed: &[f64]) -> Self {
        Self { lost: self.lost + passed[0], rate: self.rate + passed[1] }
    }
}

/// The share of time at work: `E = (1 + G) / (1 + I1 + I2 + (1 + I2) G)`, with `I` a machine's lost
/// time. The buffer holds `capacity` units of time's production.
fn efficiency(a: Downtime, b: Downtime, capacity: f64) -> f64 {
    // It is the same either way round, and in this order the exponential cannot overflow.
    let (worse, better) = if a.lost >= b.lost { (a, b) } else { (b, a) };
    if better.lost == 0.0 {
        return 1.0 / (1.0 + worse.lost);
    }
    let (r1, r2) = (worse.repair_rate(), better.repair_rate());
    let reach = capacity * r1 * r2 * (1.0 / (worse.rate + better.rate) + 1.0 / (r1 + r2));
    let exponent = (better.lost - worse.lost) * reach;
    let gain =
        better.lost * reach * if exponent == 0.0 { 1.0 } else { libm::expm1(exponent) / exponent };
    (1.0 + gain) / (1.0 + worse.lost + better.lost + (1.0 + better.lost) * gain)
}

/// Dallery, David and Xie's decomposition (1989).
pub(super) fn solve(model: &Model) -> Outcome {
    let line = Line::of_any_flow(model)?;
    let cycle = line.machines[0].service.mean;
    if !model.is_line()
        || !model.has_breakdowns()
        || model.times().any(|time| !time.is_constant() || (time.mean / cycle - 1.0).abs() > 1e-9)
    {
        return Err(
            "needs a line with breakdowns, and the same constant time (scv 0) on every machine"
                .into(),
        );
    }
    let own = line.machines.iter().map(|machine| {
        machine.breakdowns.map_or(Downtime { lost: 0.0, rate: 0.0 }, |times| Downtime {
            lost: times.mttr / times.mttf,
            rate: 1.0 / times.mttf,
        })
    });
    let own: Vec<Downtime> = own.collect();
    // For each machine: the time and the stops that it loses by starving, and by blocking.
    let (mut passed, count) = (vec![0.0; 4 * own.len()], line.buffers.len());
    let at_work = sweeps::settle(&mut passed, count, |passed| {
        let turns = (0..count)
            .map(|buffer| (buffer, true))
            .chain((0..count).rev().map(|buffer| (buffer, false)));
        sweeps::range(turns.map(|(buffer, is_forward)| {
            let (up, down) = (
                own[buffer].and(&passed[4 * buffer..]),
                own[buffer + 1].and(&passed[4 * buffer + 6..]),
            );
            let at_work = efficiency(up, down, f64::from(line.buffers[buffer].places) * cycle);
            let (cause, victim, place) =
                if is_forward { (up, down, 4 * buffer + 4) } else { (down, up, 4 * buffer + 2) };
            let lost = (1.0 / at_work - 1.0 - victim.lost).max(0.0);
            (passed[place], passed[place + 1]) = (lost, lost * cause.repair_rate());
            at_work
        }))
    })?;
    let system = Measures::from_iter([(Throughput, at_work / cycle)]);
    let station = |(own, passed): (&Downtime, &[f64])| {
        let mut measures = system.clone();
        insert_shares(&mut measures, at_work, at_work * passed[2], at_work * passed[0]);
        measures.insert(Down, at_work * own.lost);
        measures
    };
    Ok(Solution {
        stations: own.iter().zip(passed.chunks(4)).map(station).collect(),
        system,
        ..Solution::default()
    })
}
