//! The states that a crew can reach, and the events that lead from one to another.

use std::collections::BTreeMap;

use queuelab_model::{Crew, Model, Situation, Task, limits::TASKS};

use crate::{chain::Budget, sparse};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct State {
    /// The jobs that wait, by task.
    pub waiting: [u8; TASKS],
    /// By worker.
    pub tasks: [Task; 2],
}

impl State {
    /// Just after the free worker of this situation has chosen `task`.
    pub(super) fn after_choice(situation: Situation, task: Task) -> Self {
        let Situation { worker, other, mut waiting } = situation;
        // The first task takes a new job, which has not waited.
        if let Some(task @ 1..) = task {
            waiting[task as usize] -= 1;
        }
        let tasks = if worker == 0 { [task, other] } else { [other, task] };
        Self { waiting, tasks }
    }

    /// Every state that the free workers can choose from here.
    fn options(self, crew: &Crew) -> Vec<Self> {
        let mut states = vec![self];
        for worker in [1, 0].into_iter().filter(|&worker| self.tasks[worker].is_none()) {
            let choices = |Self { waiting, tasks }| {
                let situation =
                    Situation { worker: worker as u8, other: tasks[1 - worker], waiting };
                crew.options(situation).map(move |task| Self::after_choice(situation, task))
            };
            states = states.into_iter().flat_map(choices).collect();
        }
        states
    }
}

pub(super) fn task_rate(model: &Model, crew: &Crew, worker: usize, task: u8) -> f64 {
    crew.speeds[worker] / model.stations[task as usize].service.mean
}

/// A worker finishes a task.
pub(super) struct Event {
    pub rate: f64,
    pub before_choices: State,
    finishes_job: bool,
    /// The numbers of the states that the workers can then choose. A fixed policy leaves one.
    next: Vec<usize>,
}

/// State 0 is the start: the first worker has begun the only job.
pub(super) struct StateSpace {
    pub states: Vec<State>,
    pub numbers: BTreeMap<State, usize>,
    /// By state.
    pub events: Vec<Vec<Event>>,
    /// No state is left at a higher rate.
    fastest_rate: f64,
    /// No event has a lower rate.
    slowest_rate: f64,
}

/// The result of value iteration.
pub(super) struct Values {
    /// By state: how many more jobs are finished from there than from state 0.
    pub relative: Vec<f64>,
    pub best_throughput: f64,
}

impl StateSpace {
    /// With every choice that the rules allow: a Markov decision process.
    pub(super) fn of_all_policies(
        model: &Model,
        crew: &Crew,
        budget: &mut Budget,
    ) -> Result<Self, String> {
        Self::explore(model, crew, |state| state.options(crew), budget)
    }

    /// Under the crew's split and choices: a Markov chain.
    pub(super) fn of_own_policy(
        model: &Model,
        crew: &Crew,
        budget: &mut Budget,
    ) -> Result<Self, String> {
        let chosen = |mut state: State| {
            crew.assign(&mut state.tasks, &mut state.waiting, |situation| crew.choice(situation));
            vec![state]
        };
        Self::explore(model, crew, chosen, budget)
    }

    fn explore(
        model: &Model,
        crew: &Crew,
        options: impl Fn(State) -> Vec<State>,
        budget: &mut Budget,
    ) -> Result<Self, String> {
        let mut space = Self {
            states: Vec::new(),
            numbers: BTreeMap::new(),
            events: Vec::new(),
            fastest_rate: 0.0,
            slowest_rate: f64::INFINITY,
        };
        space.number(State { waiting: [0; TASKS], tasks: [Some(0), None] });
        while let Some(&state) = space.states.get(space.events.len()) {
            budget.spend(1000.0)?;
            let mut events = Vec::new();
            for worker in 0..2 {
                let Some(task) = state.tasks[worker] else { continue };
                let finishes_job = task + 1 == crew.task_count();
                let mut before_choices = state;
                before_choices.tasks[worker] = None;
                if !finishes_job {
                    before_choices.waiting[task as usize + 1] += 1;
                }
                let next =
                    options(before_choices).into_iter().map(|next| space.number(next)).collect();
                let rate = task_rate(model, crew, worker, task);
                space.slowest_rate = space.slowest_rate.min(rate);
                events.push(Event { rate, before_choices, finishes_job, next });
            }
            let total_rate: f64 = events.iter().map(|event| event.rate).sum();
            space.fastest_rate = space.fastest_rate.max(total_rate);
            space.events.push(events);
        }
        Ok(space)
    }

    /// A state that is new gets the next number.
    fn number(&mut self, state: State) -> usize {
        *self.numbers.entry(state).or_insert_with(|| {
            self.states.push(state);
            self.states.len() - 1
        })
    }

    /// A little above the fastest rate, so that no iteration goes round in a cycle.
    fn uniformization_rate(&self) -> f64 {
        1.1 * self.fastest_rate
    }

    /// Relative value iteration. The best throughput lies between the least and the greatest gain.
    pub(super) fn values(&self, budget: &mut Budget) -> Result<Values, String> {
        let steps: usize = self.events.iter().flatten().map(|event| 4 + event.next.len()).sum();
        let mut values = vec![0.0; self.states.len()];
        let mut gains = vec![0.0; self.states.len()];
        loop {
            budget.spend(steps as f64)?;
            for ((gain, events), value) in gains.iter_mut().zip(&self.events).zip(&values) {
                let gain_by = |event: &Event| {
                    let options = event.next.iter().map(|&next| values[next]);
                    let best = options.fold(f64::MIN, |a, b| if a > b { a } else { b });
                    event.rate * (f64::from(event.finishes_job) + best - value)
                };
                *gain = events.iter().map(gain_by).sum();
            }
            let least = gains.iter().copied().fold(f64::MAX, f64::min);
            let most = gains.iter().copied().fold(0.0, f64::max);
            if most - least < 1e-10 * most {
                return Ok(Values { relative: values, best_throughput: least });
            }
            for (value, gain) in values.iter_mut().zip(&gains) {
                *value += (gain - gains[0]) / self.uniformization_rate();
            }
        }
    }

    /// A chain's long-run shares of time, from an empty start, by iteration. That is right even
    /// for a policy that leaves some states for good, or that can end in several closed sets.
    pub(super) fn shares_by_iteration(&self, budget: &mut Budget) -> Result<Vec<f64>, String> {
        let tolerance = 1e-12 * self.slowest_rate / self.fastest_rate;
        let mut shares = vec![0.0; self.states.len()];
        let mut changes = vec![0.0; self.states.len()];
        shares[0] = 1.0;
        loop {
            budget.spend(10.0 * shares.len() as f64)?;
            for (state, events) in self.events.iter().enumerate() {
                for event in events {
                    let flow = shares[state] * event.rate / self.uniformization_rate();
                    changes[state] -= flow;
                    changes[event.next[0]] += flow;
                }
            }
            if changes.iter().map(|change| change.abs()).sum::<f64>() < tolerance {
                return Ok(shares);
            }
            for (share, change) in shares.iter_mut().zip(&mut changes) {
                *share += std::mem::take(change);
            }
        }
    }

    /// The same from the balance equations, which needs every state to lead back to the start.
    /// Under a split each does. Long queues and very unequal rates do not slow this down.
    pub(super) fn shares_by_balance(&self, budget: &mut Budget) -> Result<Vec<f64>, String> {
        let mut moves = Vec::new();
        for (state, events) in self.events.iter().enumerate() {
            moves.extend(events.iter().map(|event| (state, event.next[0], event.rate)));
        }
        sparse::stationary(self.states.len(), moves, budget)
    }
}
