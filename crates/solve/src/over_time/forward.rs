//! The forward equations of M(t)/M/c/K, with the ages of its jobs.
//!
//! With `p(n)` the chance of `n` jobs and `d(n) = min(n, c) mu`:
//! `p'(n) = lambda p(n-1) + d(n+1) p(n+1) - (lambda + d(n)) p(n)`.
//!
//! A job's flow time depends only on those before it. So with `a(n)` the mean age of the `n`-th in line,
//! taken as 0 where there is none, `a'(n) = P(N >= n) + d(n) (a(n+1) - a(n))`. Ages leave at `mu`
//! from each of the first `c` places, which gives the flow time.

use queuelab_model::{Arrival, Measure, Measures, Model, Profile, WhenFull};

use super::{
    clock::{RungeKutta, Step, extremes, smooth_steps, step_count},
    history::History,
    operations::whole_demand,
};
use crate::{
    chain::Budget,
    solution::{Outcome, Solution},
};

/// The state begins with these integrals over time. Then come `p(0), a(0), p(1), a(1), …`.
const WIP: usize = 0;
const QUEUE: usize = 1;
const ALL_BUSY: usize = 2;
const INPUT: usize = 3;
const OFFERED: usize = 4;
const OUTPUT: usize = 5;
const FLOW_TIMES: usize = 6;
const INTEGRALS: usize = 7;
/// One step can reach four numbers further, so twice as many are kept beyond the last that matters.
const MARGIN: usize = 8;

pub(crate) fn solve(model: &Model, budget: &mut Budget) -> Outcome {
    let horizon = super::horizon(model)?;
    let station = super::exponential(super::poisson_station(model)?)?;
    let demand = whole_demand(model);
    let start = model.starting_wip() as usize;
    let time = station.service.mean;
    let capacity = station.capacity().map_or(usize::MAX, |places| places as usize);
    let is_stopped = matches!(model.arrival, Arrival::Stream { when_full: WhenFull::Stopped, .. });
    if capacity < usize::MAX && is_stopped {
        return Err("needs arrivals that are lost, not stopped".into());
    }
    if capacity < usize::MAX && model.has_shifts() {
        return Err("needs an unlimited buffer where there are shifts".into());
    }
    let (most_servers, [slowest, fastest]) = extremes(station);
    let at_work = start as f64 + demand.highest() * time / slowest;
    let most_busy = if model.has_shifts() {
        most_servers
    } else {
        most_servers.min(at_work + 10.0 * at_work.sqrt() + 30.0)
    };
    // Half the mean time to the next event keeps every chance positive, and six digits right.
    let longest = 0.5 / (demand.highest() + most_busy * fastest / time);
    budget.spend(step_count(model, horizon, longest) * 200.0)?;

    let paths = [
        "wip",
        "throughput",
        "output",
        "flow_time",
        "input",
        "queue",
        "all_busy",
        &format!("{}.wip", station.name),
    ];
    let mut history = History::new(horizon, paths.map(String::from).into(), budget)?;
    let mut state = vec![0.0; INTEGRALS + 2 * (start + 1)];
    state[INTEGRALS + 2 * start] = 1.0;
    state[INPUT] = start as f64;
    state[OFFERED] = start as f64;
    let mut runge_kutta = RungeKutta::default();
    let mut slopes = Vec::new();
    for step in
        [Step { from: 0.0, to: 0.0 }].into_iter().chain(smooth_steps(model, horizon, longest))
    {
        let last = state[INTEGRALS..].chunks(2).rposition(|cell| cell[0] > 1e-13).unwrap_or(0);
        state.resize(INTEGRALS + 2 * (1 + capacity.min(last + MARGIN)), 0.0);
        budget.spend(5.0 * state.len() as f64)?;
        let (servers, speed) = station.on_duty(step.at(0.5));
        let queue = Queue { demand: &demand, servers, service_rate: speed / time };
        runge_kutta
            .advance(&mut state, step, |time, state, slopes| queue.slopes(time, state, slopes));
        slopes.resize(state.len(), 0.0);
        queue.slopes(step.to, &state, &mut slopes);
        let flow_time = if slopes[OUTPUT] * time > 1e-6 {
            slopes[FLOW_TIMES] / slopes[OUTPUT]
        } else {
            f64::NAN
        };
        history.record(
            step.to,
            &[
                slopes[WIP],
                slopes[OUTPUT],
                state[OUTPUT],
                flow_time,
                state[INPUT],
                slopes[QUEUE],
                slopes[ALL_BUSY],
                slopes[WIP],
            ],
        );
    }

    let common = [
        (Measure::Throughput, state[OUTPUT] / horizon.end),
        (Measure::Wip, state[WIP] / horizon.end),
        (Measure::FlowTime, state[FLOW_TIMES] / state[OUTPUT]),
    ];
    let with = |measure, value| common.into_iter().chain([(measure, value)]).collect::<Measures>();
    let lost = if capacity < usize::MAX { 1.0 - state[INPUT] / state[OFFERED] } else { 0.0 };
    Ok(Solution {
        system: with(Measure::Lost, lost),
        stations: vec![with(Measure::Queue, state[QUEUE] / horizon.end)],
        series: Some(history.series()),
        ..Solution::default()
    })
}

struct Queue<'a> {
    demand: &'a Profile,
    servers: f64,
    service_rate: f64,
}

impl Queue<'_> {
    /// The last number in the state takes no arrivals.
    fn slopes(&self, time: f64, state: &[f64], slopes: &mut [f64]) {
        let rate = self.demand.rate(time);
        let cells = &state[INTEGRALS..];
        let (sums, changes) = slopes.split_at_mut(INTEGRALS);
        // What is carried down from the numbers above.
        let mut at_least = 0.0;
        let mut from_above = 0.0;
        let mut age_above = 0.0;
        let mut leaving_up = 0.0;
        // Sums over all numbers.
        let mut wip = 0.0;
        let mut busy = 0.0;
        let mut all_busy = 0.0;
        let mut ages = 0.0;
        for count in (0..cells.len() / 2).rev() {
            let jobs = count as f64;
            let chance = cells[2 * count];
            let age = cells[2 * count + 1];
            let from_below = if count > 0 { rate * cells[2 * count - 2] } else { 0.0 };
            let is_served = jobs <= self.servers;
            let serving = if is_served { jobs } else { self.servers };
            let down = serving * self.service_rate;
            at_least += chance;
            changes[2 * count] = from_below + from_above - leaving_up - down * chance;
            changes[2 * count + 1] =
                if count > 0 { at_least + down * (age_above - age) } else { 0.0 };
            from_above = down * chance;
            age_above = age;
            leaving_up = from_below;
            wip += jobs * chance;
            busy += serving * chance;
            all_busy = if jobs == self.servers { at_least } else { all_busy };
            ages += if is_served { age } else { 0.0 };
        }
        sums[WIP] = wip;
        sums[QUEUE] = wip - busy;
        sums[ALL_BUSY] = all_busy;
        sums[INPUT] = rate * (1.0 - cells[cells.len() - 2]);
        sums[OFFERED] = rate;
        sums[OUTPUT] = self.service_rate * busy;
        sums[FLOW_TIMES] = self.service_rate * ages;
    }
}
