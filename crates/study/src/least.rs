//! The least count of something, such as buffer places, at which a measure meets its goal.

use queuelab_model::{Estimate, Model, limits};
use serde::{Deserialize, Serialize};

use crate::{Options, Simulation, Target, Trial, changed};

const MOST: f64 = 1024.0;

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

/// It doubles the count until the goal is met, and then halves the gap. So it takes more to be no worse.
pub struct LeastSearch {
    model: Model,
    goal: Goal,
    target: Target,
    options: Options,
    /// The highest count known to fail, or else one below the lowest that the model takes.
    fails: f64,
    found: Least,
    running: Option<(Trial, Simulation)>,
}

impl LeastSearch {
    pub fn new(model: &Model, goal: &Goal, options: &Options) -> Result<Self, String> {
        let (parameter, target) =
            (model.parameter(&goal.path)?, Target::find(model, &goal.measure)?);
        if !parameter.is_count() {
            Err(format!("`{}` is not a count, as a buffer, servers and pallets are", goal.path))?;
        }
        limits::finite(goal.level).map_err(|error| format!("the goal {error}"))?;
        Simulation::new(model, options)?;
        let lowest = (0..=MOST as u32)
            .map(f64::from)
            .find(|&count| model.clone().set(parameter, count).is_ok());
        let lowest = lowest
            .ok_or_else(|| changed(model, &[(goal.path.clone(), 1.0)]).err().unwrap_or_default())?;
        Ok(Self {
            model: model.clone(),
            goal: goal.clone(),
            target,
            options: *options,
            fails: lowest - 1.0,
            found: Least::default(),
            running: None,
        })
    }

    /// Does about `steps` events' worth of work, and says whether the search is over.
    pub fn advance(&mut self, steps: u64) -> bool {
        if let Some((mut trial, mut simulation)) = self.running.take() {
            if simulation.advance(steps) {
                trial.finish(&simulation, self.target);
                self.judge(trial);
            } else {
                self.running = Some((trial, simulation));
            }
            return false;
        }
        let count = match self.found.least {
            Some(least) => ((self.fails + least) / 2.0).ceil(),
            None if self.found.trials.is_empty() => self.fails + 1.0,
            None => (2.0 * self.fails).max(1.0),
        };
        let is_open = count <= MOST && Some(count) != self.found.least;
        let Some(model) =
            changed(&self.model, &[(self.goal.path.clone(), count)]).ok().filter(|_| is_open)
        else {
            return true;
        };
        let trial = Trial::solved(&model, self.target, vec![count]);
        match trial
            .exact
            .is_none()
            .then(|| trial.start(&model, self.target, &self.options).ok())
            .flatten()
            .flatten()
        {
            Some(simulation) => self.running = Some((trial, simulation)),
            None => self.judge(trial),
        }
        false
    }

    fn judge(&mut self, trial: Trial) {
        let (count, Goal { is_at_least, level, .. }) = (trial.values[0], &self.goal);
        let meets = |estimate: Estimate| {
            if *is_at_least {
                estimate.value >= level * (1.0 - 1e-12)
            } else {
                estimate.value <= level * (1.0 + 1e-12)
            }
        };
        match trial.best().is_some_and(|(_, estimate)| meets(estimate)) {
            true => self.found.least = Some(count),
            false => self.fails = count,
        }
        let trials = &mut self.found.trials;
        trials.insert(trials.partition_point(|other| other.values[0] < count), trial);
        let mut edge = trials.iter().filter(|trial| {
            trial.values[0] == self.fails || Some(trial.values[0]) == self.found.least
        });
        self.found.is_close = edge.any(|trial| {
            trial.best().is_some_and(|(_, own)| {
                own.half_width.is_some_and(|reach| (own.value - level).abs() <= reach)
            })
        });
    }

    /// So far.
    pub fn found(&self) -> &Least {
        &self.found
    }
}
