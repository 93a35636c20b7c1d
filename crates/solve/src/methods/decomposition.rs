//! A line as overlapping pairs of machines (Zimmern, Sevastyanov). Seen from one buffer, a machine's
//! time is its own work plus the delays that its other buffers cause it, by starving or blocking.

use queuelab_model::{Measure::Throughput, Measures, Model};

use super::{
    Outcome, Solution,
    stopped_arrival::{self, Moments},
    sweeps::{self, Pairs, Spread},
};
use crate::{
    line::{Buffer, Line},
    queue::insert_shares,
};

/// Each machine keeps its own scv.
pub(super) fn simple(model: &Model) -> Outcome {
    solve(model, Variant::Simple)
}

/// A delay also adds variance. It is taken to be what remains of a gamma time with the two moments
/// of the machine that causes it. This formula is QueueLab's own.
pub(super) fn refined(model: &Model) -> Outcome {
    solve(model, Variant::Refined)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variant {
    Simple,
    Refined,
}

/// A buffer starves the machine behind it, and blocks the one before it.
#[derive(Clone, Copy)]
enum Delay {
    Starving,
    Blocking,
}

/// Where the mean of a delay per part stands among the unknowns. Its variance follows it.
fn position(buffer: usize, delay: Delay) -> usize {
    4 * buffer + 2 * delay as usize
}

pub(super) struct Decomposition {
    variant: Variant,
    buffers: Vec<Buffer>,
    /// By machine: its own time, the buffers that feed it, and the buffer that it fills.
    times: Vec<Moments>,
    inputs: Vec<Vec<usize>>,
    outputs: Vec<Option<usize>>,
}

impl Decomposition {
    pub(super) fn of(model: &Model, variant: Variant) -> Result<Self, String> {
        let line = Line::of(model)?;
        Ok(Self {
            variant,
            times: line.machines.iter().map(|machine| Moments::of(&machine.service)).collect(),
            inputs: line.inputs(),
            outputs: line.outputs(),
            buffers: line.buffers,
        })
    }

    /// A machine's time, with the delays from all its buffers but this one.
    fn time_seen_from(&self, buffer: usize, machine: usize, delays: &[f64]) -> Moments {
        let own = self.times[machine];
        let mut mean = own.mean;
        let mut variance = own.scv * own.mean * own.mean;
        let mut add = |other: usize, delay: Delay| {
            if other != buffer {
                mean += delays[position(other, delay)];
                variance += delays[position(other, delay) + 1];
            }
        };
        for &input in &self.inputs[machine] {
            add(input, Delay::Starving);
        }
        if let Some(output) = self.outputs[machine] {
            add(output, Delay::Blocking);
        }
        match self.variant {
            Variant::Simple => Moments { mean, scv: own.scv },
            Variant::Refined => Moments { mean, scv: variance / (mean * mean) },
        }
    }

    /// Solves the pair around one buffer, renews one of its two delays, and returns its throughput.
    fn solve_pair(&self, index: usize, delay: Delay, delays: &mut [f64]) -> f64 {
        let buffer = self.buffers[index];
        let upstream = self.time_seen_from(index, buffer.from, delays);
        let downstream = self.time_seen_from(index, buffer.to, delays);
        let throughput = stopped_arrival::throughput(upstream, downstream, buffer.places + 2);
        let (cause, delayed) = match delay {
            Delay::Starving => (upstream, downstream),
            Delay::Blocking => (downstream, upstream),
        };
        let mean = (1.0 / throughput - delayed.mean).max(0.0);
        delays[position(index, delay)] = mean;
        if self.variant == Variant::Refined {
            let second_moment = 2.0 / 3.0 * mean * cause.mean * (1.0 + 2.0 * cause.scv);
            delays[position(index, delay) + 1] = (second_moment - mean * mean).max(0.0);
        }
        throughput
    }
}

impl Pairs for Decomposition {
    fn buffers(&mut self) -> &mut [Buffer] {
        &mut self.buffers
    }

    fn no_delays(&self) -> Vec<f64> {
        vec![0.0; 4 * self.buffers.len()]
    }

    fn sweep(&self, delays: &mut [f64]) -> Spread {
        let mut spread = Spread::EMPTY;
        for buffer in 0..self.buffers.len() {
            spread.include(self.solve_pair(buffer, Delay::Starving, delays));
        }
        for buffer in (0..self.buffers.len()).rev() {
            spread.include(self.solve_pair(buffer, Delay::Blocking, delays));
        }
        spread
    }
}

fn solve(model: &Model, variant: Variant) -> Outcome {
    let line = Decomposition::of(model, variant)?;
    let mut delays = line.no_delays();
    let throughput =
        sweeps::converge(&mut delays, line.buffers.len(), |delays| line.sweep(delays))?;
    let system = Measures::from_iter([(Throughput, throughput)]);
    let mut stations = Vec::new();
    for (machine, time) in line.times.iter().enumerate() {
        let starving = |&buffer: &usize| delays[position(buffer, Delay::Starving)];
        let blocking = |buffer: usize| delays[position(buffer, Delay::Blocking)];
        let starved: f64 = line.inputs[machine].iter().map(starving).sum();
        let blocked = line.outputs[machine].map_or(0.0, blocking);
        let mut measures = system.clone();
        insert_shares(
            &mut measures,
            throughput * time.mean,
            throughput * blocked,
            throughput * starved,
        );
        stations.push(measures);
    }
    Ok(Solution { system, stations, ..Solution::default() })
}
