//! Machines of one speed that only breakdowns stop, with their parts taken as a fluid.

use queuelab_model::{
    Measure::{Down, Throughput},
    Measures, Model, Station,
};

use super::{
    Outcome, Solution,
    sweeps::{self, Pairs, Spread},
};
use crate::{
    line::{Buffer, Line},
    queue::insert_shares,
};

/// Exact for two machines (Zimmern, 1956).
pub(super) fn two_machines(model: &Model) -> Outcome {
    if !model.is_continuous || model.stations.len() != 2 {
        return Err("needs two machines and `flow = \"continuous\"`".into());
    }
    solve(model)
}

/// Of a machine, or of the whole line on one side of a buffer. Both numbers are per unit of time at work.
#[derive(Clone, Copy)]
struct Downtime {
    lost_time: f64,
    failure_rate: f64,
}

impl Downtime {
    fn of(machine: &Station) -> Self {
        match machine.breakdowns {
            Some(times) => {
                Self { lost_time: times.mttr / times.mttf, failure_rate: 1.0 / times.mttf }
            }
            None => Self { lost_time: 0.0, failure_rate: 0.0 },
        }
    }

    /// Any value will do for a machine that never stops.
    fn repair_rate(self) -> f64 {
        if self.lost_time > 0.0 { self.failure_rate / self.lost_time } else { 1.0 }
    }

    /// With the delay that stands at this position among the unknowns.
    fn plus(self, delays: &[f64], position: usize) -> Self {
        Self {
            lost_time: self.lost_time + delays[position],
            failure_rate: self.failure_rate + delays[position + 1],
        }
    }
}

/// Where a machine's time lost by starving stands among the unknowns. The rate of those stops follows it.
fn starving(machine: usize) -> usize {
    4 * machine
}

/// The same for blocking.
fn blocking(machine: usize) -> usize {
    4 * machine + 2
}

/// The share of time at work: `E = (1 + G) / (1 + I1 + I2 + (1 + I2) G)`, with `I` a machine's lost
/// time. The buffer holds `capacity` units of time's production.
fn efficiency(a: Downtime, b: Downtime, capacity: f64) -> f64 {
    // It is the same either way round, and in this order the exponential cannot overflow.
    let (worse, better) = if a.lost_time >= b.lost_time { (a, b) } else { (b, a) };
    if better.lost_time == 0.0 {
        return 1.0 / (1.0 + worse.lost_time);
    }
    let r1 = worse.repair_rate();
    let r2 = better.repair_rate();
    let failure_rate = worse.failure_rate + better.failure_rate;
    let scaled_capacity = capacity * r1 * r2 * (1.0 / failure_rate + 1.0 / (r1 + r2));
    let exponent = (better.lost_time - worse.lost_time) * scaled_capacity;
    let damping = if exponent == 0.0 { 1.0 } else { libm::expm1(exponent) / exponent };
    let gain = better.lost_time * scaled_capacity * damping;
    (1.0 + gain) / (1.0 + worse.lost_time + better.lost_time + (1.0 + better.lost_time) * gain)
}

/// Dallery, David and Xie's decomposition (1989). The flow of a pair is its efficiency.
pub(super) struct TransferLine {
    cycle_time: f64,
    machines: Vec<Downtime>,
    buffers: Vec<Buffer>,
}

impl TransferLine {
    pub(super) fn of(model: &Model) -> Result<Self, String> {
        let line = Line::of_any_flow(model)?;
        let cycle_time = line.machines[0].service.mean;
        let has_one_cycle_time = model
            .times()
            .all(|time| time.is_constant() && (time.mean / cycle_time - 1.0).abs() <= 1e-9);
        if !model.is_line() || !model.has_breakdowns() || !has_one_cycle_time {
            return Err(
                "needs a line with breakdowns, and the same constant time (scv 0) on every machine"
                    .into(),
            );
        }
        let machines = line.machines.iter().map(Downtime::of).collect();
        Ok(Self { cycle_time, machines, buffers: line.buffers })
    }

    /// Solves the pair around one buffer, and returns its efficiency. Going forward it renews the
    /// starving of the second machine, and going back the blocking of the first.
    fn solve_pair(&self, buffer: usize, is_forward: bool, delays: &mut [f64]) -> f64 {
        let upstream = self.machines[buffer].plus(delays, starving(buffer));
        let downstream = self.machines[buffer + 1].plus(delays, blocking(buffer + 1));
        let capacity = f64::from(self.buffers[buffer].places) * self.cycle_time;
        let efficiency = efficiency(upstream, downstream, capacity);
        let (cause, delayed) =
            if is_forward { (upstream, downstream) } else { (downstream, upstream) };
        let position = if is_forward { starving(buffer + 1) } else { blocking(buffer) };
        let lost_time = (1.0 / efficiency - 1.0 - delayed.lost_time).max(0.0);
        delays[position] = lost_time;
        delays[position + 1] = lost_time * cause.repair_rate();
        efficiency
    }
}

impl Pairs for TransferLine {
    fn buffers(&mut self) -> &mut [Buffer] {
        &mut self.buffers
    }

    fn no_delays(&self) -> Vec<f64> {
        vec![0.0; 4 * self.machines.len()]
    }

    fn sweep(&self, delays: &mut [f64]) -> Spread {
        let mut spread = Spread::EMPTY;
        for buffer in 0..self.buffers.len() {
            spread.include(self.solve_pair(buffer, true, delays));
        }
        for buffer in (0..self.buffers.len()).rev() {
            spread.include(self.solve_pair(buffer, false, delays));
        }
        spread
    }

    fn throughput(&self, efficiency: f64) -> f64 {
        efficiency / self.cycle_time
    }
}

pub(super) fn solve(model: &Model) -> Outcome {
    let line = TransferLine::of(model)?;
    let mut delays = line.no_delays();
    let efficiency =
        sweeps::converge(&mut delays, line.buffers.len(), |delays| line.sweep(delays))?;
    let system = Measures::from_iter([(Throughput, line.throughput(efficiency))]);
    let mut stations = Vec::new();
    for (machine, downtime) in line.machines.iter().enumerate() {
        let blocked = efficiency * delays[blocking(machine)];
        let starved = efficiency * delays[starving(machine)];
        let mut measures = system.clone();
        insert_shares(&mut measures, efficiency, blocked, starved);
        measures.insert(Down, efficiency * downtime.lost_time);
        stations.push(measures);
    }
    Ok(Solution { system, stations, ..Solution::default() })
}
