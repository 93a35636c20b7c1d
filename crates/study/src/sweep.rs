use queuelab_model::{Estimate, Model};
use serde::{Deserialize, Serialize};

use crate::{Decline, Options, Simulation, Target, Traffic};

/// One measure of a model that changes along an axis. Where there is no long run, there is no value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sweep {
    /// Each model, at its place on the axis.
    pub points: Vec<(f64, Model)>,
    pub target: Target,
}

impl Sweep {
    pub fn exact(&self, model: &Model) -> Option<f64> {
        Some(self.target.of(&crate::exact(model).ok()?)?.value)
    }

    /// The answer may lack the measure, as that of an overloaded queue does.
    pub fn exact_quickly(&self, model: &Model) -> Result<Option<f64>, Decline> {
        Ok(self.target.of(&crate::exact_quickly(model)?).map(|estimate| estimate.value))
    }

    /// By the first of these methods that applies.
    pub fn approximate(&self, model: &Model, methods: &[String]) -> Option<f64> {
        let answer = methods.iter().find_map(|name| crate::method(name).ok()?.solve(model).ok())?;
        Some(self.target.of(&answer)?.value)
    }

    /// Every point gets the same seed, and so the same jobs.
    pub fn simulation(&self, model: &Model, options: &Options) -> Option<Simulation> {
        let options = Options { distributions: self.target.measure.is_detail(), ..*options };
        Traffic::of(model).overload().is_none().then(|| Simulation::new(model, &options).ok())?
    }

    /// A run with a warning gives no point: a curve has no room for the warning.
    pub fn simulated(&self, simulation: &Simulation) -> Option<Estimate> {
        let answer = simulation.answer();
        self.target
            .of(&answer)
            .filter(|_| answer.warnings.iter().all(|warning| warning.code == "unused_setting"))
    }
}
