//! The long run of a crew whose policy is written out.

use std::collections::BTreeMap;

use queuelab_model::{Crew, Measure, Measures, Model, Policy, Situation, limits::TASKS};

use super::state_space::{State, StateSpace, task_rate};
use crate::{chain::Budget, solution::Solution, sparse};

/// Each state, and the share of time that is spent in it.
pub(super) struct LongRun<'a> {
    model: &'a Model,
    crew: &'a Crew,
    states: Vec<State>,
    shares: Vec<f64>,
}

pub(super) fn crew_of(model: &Model) -> Result<&Crew, String> {
    model.crew.as_ref().ok_or("needs a crew".into())
}

impl<'a> LongRun<'a> {
    pub(super) fn of(model: &'a Model, budget: &mut Budget) -> Result<Self, String> {
        let crew = crew_of(model)?;
        if crew.policy == Policy::Brigade {
            return Self::of_brigade(model, crew, budget);
        }
        let space = StateSpace::of_own_policy(model, crew, budget)?;
        let is_split = model.choices().is_none_or(|choices| choices.is_empty());
        let shares = match space.shares_by_iteration(budget) {
            Err(_) if is_split => space.shares_by_balance(&mut Budget::default())?,
            shares => shares?,
        };
        Ok(Self { model, crew, states: space.states, shares })
    }

    /// Only for a split without choices.
    pub(super) fn of_split(model: &'a Model) -> Result<Self, String> {
        let crew = crew_of(model)?;
        let budget = &mut Budget::default();
        let space = StateSpace::of_own_policy(model, crew, budget)?;
        let shares = space.shares_by_balance(budget)?;
        Ok(Self { model, crew, states: space.states, shares })
    }

    /// Bartholdi and Eisenstein. The state is the task that each worker's job is at. The first
    /// worker waits while both jobs are at the same task.
    fn of_brigade(model: &'a Model, crew: &'a Crew, budget: &mut Budget) -> Result<Self, String> {
        let number = |first: u8, second: u8| usize::from(second * (second + 1) / 2 + first);
        let mut states = Vec::new();
        let mut moves = Vec::new();
        for second in 0..crew.task_count() {
            for first in 0..=second {
                let from = number(first, second);
                let is_last_task = second + 1 == crew.task_count();
                let to = if is_last_task { number(0, first) } else { number(first, second + 1) };
                moves.push((from, to, task_rate(model, crew, 1, second)));

                let mut state = State { waiting: [0; TASKS], tasks: [None, Some(second)] };
                if first < second {
                    state.tasks[0] = Some(first);
                    moves.push((from, number(first + 1, second), task_rate(model, crew, 0, first)));
                } else {
                    state.waiting[first as usize] = 1;
                }
                states.push(state);
            }
        }
        let shares = sparse::stationary(states.len(), moves, budget)?;
        Ok(Self { model, crew, states, shares })
    }

    fn mean<T: Into<f64>>(&self, value: impl Fn(&State) -> T) -> f64 {
        self.states.iter().zip(&self.shares).map(|(state, share)| share * value(state).into()).sum()
    }

    pub(super) fn throughput(&self) -> f64 {
        let last = self.crew.task_count() - 1;
        self.mean(|state| state.tasks[1] == Some(last)) * task_rate(self.model, self.crew, 1, last)
    }

    pub(super) fn solution(&self) -> Solution {
        let throughput = self.throughput();
        let mut total_wip = 0.0;
        let mut stations = Vec::new();
        for task in 0..self.crew.task_count() {
            let busy = self.mean(|state| state.tasks.contains(&Some(task)));
            let wip = busy + self.mean(|state| state.waiting[task as usize]);
            total_wip += wip;
            stations.push(Measures::from_iter([
                (Measure::Throughput, throughput),
                (Measure::Wip, wip),
                (Measure::Utilization, busy),
            ]));
        }
        let system = Measures::from_iter([
            (Measure::Throughput, throughput),
            (Measure::Wip, total_wip),
            (Measure::FirstWorker, self.mean(|state| state.tasks[0].is_some())),
            (Measure::SecondWorker, self.mean(|state| state.tasks[1].is_some())),
        ]);
        Solution { system, stations, ..Solution::default() }
    }
}

/// Under a policy that is written out: how often each situation is met, per unit time.
pub fn encounters(model: &Model) -> Result<BTreeMap<Situation, f64>, String> {
    let crew = crew_of(model)?;
    let budget = &mut Budget::default();
    let space = StateSpace::of_own_policy(model, crew, budget)?;
    let mut rates = BTreeMap::new();
    for (events, share) in space.events.iter().zip(space.shares_by_iteration(budget)?) {
        for event in events {
            let mut state = event.before_choices;
            crew.assign(&mut state.tasks, &mut state.waiting, |situation| {
                *rates.entry(situation).or_default() += share * event.rate;
                crew.choice(situation)
            });
        }
    }
    Ok(rates)
}
