//! The least count of something, such as buffer places, at which a measure meets its goal.

use queuelab_model::{Estimate, Model, limits};
use serde::{Deserialize, Serialize};

use crate::{Options, Simulation, Target, Trial, changed};

const MOST_COUNT: f64 = 1024.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Goal {
    /// Of the parameter.
    pub path: String,
    /// The path of the measure.
    pub measure: String,
    pub is_at_least: bool,
    pub level: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Least {
    /// `None` if no count that was tried meets the goal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub least: Option<f64>,
    /// Whether the simulated interval there, or at one less, holds the goal's level.
    pub is_close: bool,
    /// In order of their counts.
    pub trials: Vec<Trial>,
}

/// It doubles the count until the goal is met, and then halves the gap. It assumes that a higher count is never worse.
pub struct LeastSearch {
    model: Model,
    goal: Goal,
    target: Target,
    options: Options,
    /// The highest count known to fail, or else one below the lowest that the model takes.
    highest_failing: f64,
    found: Least,
    running: Option<(Trial, Simulation)>,
}

impl LeastSearch {
    pub fn new(model: &Model, goal: &Goal, options: &Options) -> Result<Self, String> {
        let parameter = model.parameter(&goal.path)?;
        let target = Target::find(model, &goal.measure)?;
        if !parameter.is_count() {
            return Err(format!(
                "`{}` is not a count, as a buffer, servers and pallets are",
                goal.path
            ));
        }
        limits::finite(goal.level).map_err(|error| format!("the goal {error}"))?;
        Simulation::new(model, options)?;
        let lowest = (0..=MOST_COUNT as u32)
            .map(f64::from)
            .find(|&count| model.clone().set(parameter, count).is_ok());
        let lowest = lowest
            .ok_or_else(|| changed(model, &[(goal.path.clone(), 1.0)]).err().unwrap_or_default())?;
        Ok(Self {
            model: model.clone(),
            goal: goal.clone(),
            target,
            options: *options,
            highest_failing: lowest - 1.0,
            found: Least::default(),
            running: None,
        })
    }

    /// Does about `steps` events' worth of work, and says whether the search is over.
    pub fn advance(&mut self, steps: u64) -> bool {
        if let Some((mut trial, mut simulation)) = self.running.take() {
            if simulation.advance(steps) {
                trial.finish(&simulation, self.target);
                self.record(trial);
            } else {
                self.running = Some((trial, simulation));
            }
            return false;
        }
        let count = match self.found.least {
            Some(least) => ((self.highest_failing + least) / 2.0).ceil(),
            None if self.found.trials.is_empty() => self.highest_failing + 1.0,
            None => (2.0 * self.highest_failing).max(1.0),
        };
        if count > MOST_COUNT || Some(count) == self.found.least {
            return true;
        }
        let Ok(model) = changed(&self.model, &[(self.goal.path.clone(), count)]) else {
            return true;
        };
        let trial = Trial::solved(&model, self.target, vec![count], 1);
        // An exact answer needs no simulation.
        if trial.exact.is_none()
            && let Ok(Some(simulation)) = trial.start(&model, self.target, &self.options)
        {
            self.running = Some((trial, simulation));
        } else {
            self.record(trial);
        }
        false
    }

    fn record(&mut self, trial: Trial) {
        let count = trial.values[0];
        let Goal { is_at_least, level, .. } = &self.goal;
        let meets = |estimate: Estimate| {
            if *is_at_least {
                estimate.value >= level * (1.0 - 1e-12)
            } else {
                estimate.value <= level * (1.0 + 1e-12)
            }
        };
        if trial.best().is_some_and(|(_, estimate)| meets(estimate)) {
            self.found.least = Some(count);
        } else {
            self.highest_failing = count;
        }
        let trials = &mut self.found.trials;
        trials.insert(trials.partition_point(|other| other.values[0] < count), trial);
        let mut at_boundary = trials.iter().filter(|trial| {
            trial.values[0] == self.highest_failing || Some(trial.values[0]) == self.found.least
        });
        self.found.is_close = at_boundary.any(|trial| {
            trial.best().is_some_and(|(_, own)| {
                own.half_width.is_some_and(|half_width| (own.value - level).abs() <= half_width)
            })
        });
    }

    /// So far.
    pub fn found(&self) -> &Least {
        &self.found
    }
}
