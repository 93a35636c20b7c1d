//! The Markov chain of a whole line (Hillier and Boling), with phase-type times, breakdowns and assembly.

mod states;

use queuelab_model::{
    Measure::{Blocked, Down, FlowTime, Queue, Starved, Throughput, Utilization, Wait, Wip},
    Measures, Model,
};

use super::{Outcome, Solution};
use crate::{chain::Budget, line::Line, sparse};
use states::{Activity, StateSpace};

/// One machine's shares of time.
#[derive(Clone, Copy, Default)]
struct TimeShares {
    working: f64,
    blocked: f64,
    starved: f64,
    down: f64,
}

/// Whether solving it, or declining to, takes no more than some milliseconds.
pub(super) fn is_quick(model: &Model) -> bool {
    Line::of(model)
        .and_then(|line| StateSpace::of(&line).map(|space| space.rough_size() <= 1200.0))
        .unwrap_or(true)
}

pub(super) fn solve(model: &Model) -> Outcome {
    let line = Line::of(model)?;
    let space = StateSpace::of(&line)?;
    let budget = &mut Budget::default();
    let (states, moves) = space.explore()?;
    let shares = sparse::stationary(states.len(), moves, budget)?;

    let mut activities = vec![TimeShares::default(); line.machines.len()];
    // By buffer: the mean number of parts in it or on the machine behind it.
    let mut levels = vec![0.0; line.buffers.len()];
    for (&code, share) in states.iter().zip(shares) {
        let state = space.decode(code);
        for (mean, level) in levels.iter_mut().zip(state.levels) {
            *mean += share * level as f64;
        }
        for (sums, activity) in activities.iter_mut().zip(state.activities) {
            match activity {
                Activity::Working(_) => sums.working += share,
                Activity::Blocked => sums.blocked += share,
                Activity::Starved => sums.starved += share,
                Activity::Down(_) => sums.down += share,
            }
        }
    }

    let throughput = activities[line.last].working / line.machines[line.last].service.mean;
    let main_route: Vec<usize> =
        std::iter::successors(Some(0), |&index| line.machines[index].next[0].to).collect();
    let mut wip = 0.0;
    let mut flow_time = 0.0;
    let mut stations = Vec::new();
    for (index, (inputs, shares)) in line.inputs().into_iter().zip(activities).enumerate() {
        let TimeShares { working, blocked, starved, down } = shares;
        let held = working + blocked + down;
        let queue: f64 = inputs.iter().map(|&buffer| levels[buffer] - held).sum();
        // The times of an assembly station are those of the part that becomes the assembly.
        let listed_first = line.machines[index].inputs.first().map(|input| input.from);
        let main_input = inputs.iter().max_by_key(|&&buffer| {
            let from = line.buffers[buffer].from;
            (main_route.contains(&from), listed_first == Some(from))
        });
        let present = main_input.map_or(held, |&buffer| levels[buffer]);
        wip += queue + held;
        flow_time += if main_route.contains(&index) { present / throughput } else { 0.0 };
        stations.push(Measures::from_iter([
            (Throughput, throughput),
            (Wip, queue + held),
            (FlowTime, present / throughput),
            (Wait, crate::queue::beyond_rounding(present - held) / throughput),
            (Queue, crate::queue::beyond_rounding(queue)),
            (Utilization, working),
            (Blocked, blocked),
            (Starved, starved),
            (Down, down),
        ]));
    }
    let system = Measures::from_iter([(Throughput, throughput), (Wip, wip), (FlowTime, flow_time)]);
    Ok(Solution { system, stations, ..Solution::default() })
}
