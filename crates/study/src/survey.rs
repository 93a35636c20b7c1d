//! One measure over the range of one parameter, or over a grid of two.

use queuelab_model::{Model, limits};
use serde::{Deserialize, Serialize};

use crate::{Options, Simulation, Target, Trial, changed};

const MOST_POINTS: f64 = 2500.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub path: String,
    pub from: f64,
    pub to: f64,
    pub step: f64,
}

impl Span {
    /// About ten values, around the present one, that the model takes.
    pub fn around(model: &Model, path: &str) -> Result<Self, String> {
        let parameter = model.parameter(path)?;
        let now = Some(model.get(parameter)).filter(|now| now.is_finite()).unwrap_or(5.0);
        let step = match parameter.is_count() {
            true => (now / 5.0).ceil().max(1.0),
            false => {
                format!("{:.0e}", if now > 0.0 { now / 10.0 } else { 0.1 }).parse().unwrap_or(0.1)
            }
        };
        let value = |steps: i32| rounded(((now / step).round() + f64::from(steps)) * step);
        let mut taken =
            (-5..=5).map(value).filter(|&value| model.clone().set(parameter, value).is_ok());
        let from = taken.next().unwrap_or(now);
        Ok(Self { path: path.into(), from, to: taken.next_back().unwrap_or(from), step })
    }

    fn values(&self) -> Result<Vec<f64>, String> {
        let of = |name: &'static str| move |error| format!("the {name} of `{}` {error}", self.path);
        let from = limits::finite(self.from).map_err(of("start"))?;
        let step = limits::positive(self.step).map_err(of("step"))?;
        let steps = ((limits::between(self.to, from, 1e15).map_err(of("end"))? - from) / step
            + 1e-9)
            .floor();
        let value = |index| rounded(from + f64::from(index) * step);
        Ok((0..=steps.min(MOST_POINTS) as u32).map(value).collect())
    }
}

/// So that three steps of 0.1 make 0.3.
fn rounded(value: f64) -> f64 {
    queuelab_model::digits::rounded(value, 13)
}

/// It solves every point first, and then simulates each on the same jobs.
pub struct Survey {
    model: Model,
    paths: Vec<String>,
    target: Target,
    /// `None` leaves the simulations out.
    options: Option<Options>,
    /// The last parameter moves fastest.
    points: Vec<Vec<f64>>,
    trials: Vec<Trial>,
    simulated: usize,
    running: Option<Simulation>,
}

impl Survey {
    /// Every point is checked here, so that none fails later.
    pub fn new(
        model: &Model,
        spans: &[Span],
        target: Target,
        options: Option<Options>,
    ) -> Result<Self, String> {
        match spans {
            [first, second]
                if model.parameter(&first.path)?.overlaps(model.parameter(&second.path)?) =>
            {
                Err("the two parameters must differ")?
            }
            [_] | [_, _] => {}
            _ => Err("a sweep varies one parameter, or two")?,
        }
        let mut points = vec![Vec::new()];
        for span in spans {
            let values = span.values()?;
            if (points.len() * values.len()) as f64 > MOST_POINTS {
                return Err(format!("the sweep has more than the limit of {MOST_POINTS} points"));
            }
            points = points
                .iter()
                .flat_map(|point| values.iter().map(move |&value| [&point[..], &[value]].concat()))
                .collect();
        }
        let paths = spans.iter().map(|span| span.path.clone()).collect();
        let survey = Self {
            model: model.clone(),
            paths,
            target,
            options,
            points,
            trials: Vec::new(),
            simulated: 0,
            running: None,
        };
        options.map(|options| Simulation::new(model, &options)).transpose()?;
        (0..survey.points.len()).try_for_each(|index| survey.variant(index).map(drop))?;
        Ok(survey)
    }

    /// The model at one of its points.
    pub fn variant(&self, index: usize) -> Result<Model, String> {
        changed(
            &self.model,
            &self.paths.iter().cloned().zip(self.points[index].iter().copied()).collect::<Vec<_>>(),
        )
    }

    /// Solves one point, or does about `steps` events' worth of work. Says whether all is done.
    pub fn advance(&mut self, steps: u64) -> bool {
        let solved = self.trials.len();
        let count = self.points.len();
        if solved < count {
            let trial = self.variant(solved).map(|model| {
                Trial::solved(&model, self.target, self.points[solved].clone(), count)
            });
            self.trials.push(trial.unwrap_or_default());
            return false;
        }
        let Some(options) = self.options.filter(|_| self.simulated < count) else { return true };
        let trial = &self.trials[self.simulated];
        let started = || {
            self.variant(self.simulated)
                .and_then(|model| trial.start(&model, self.target, &options))
                .ok()
                .flatten()
        };
        let fresh = if self.running.is_none() { started() } else { None };
        self.running = self.running.take().or(fresh);
        if self.running.as_mut().is_none_or(|simulation| simulation.advance(steps)) {
            self.running
                .take()
                .iter()
                .for_each(|simulation| self.trials[self.simulated].finish(simulation, self.target));
            self.simulated += 1;
        }
        false
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        (if self.options.is_some() { self.simulated } else { self.trials.len() }) as f64
            / self.points.len() as f64
    }

    /// So far.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }
}
