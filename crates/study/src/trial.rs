//! One measure of one variant of a model, by every way that there is.

use queuelab_model::{Estimate, Kind, Model, limits};
use serde::{Deserialize, Serialize};

use crate::{Options, Simulation, Target};

/// For each kind of model, the most accurate comes first.
pub const USUAL_APPROXIMATIONS: [&str; 14] = [
    "klb",
    "allen-cunneen",
    "transfer-line",
    "refined-decomposition",
    "stopped-arrival",
    "network-decomposition",
    "vut",
    "exponential-setups",
    "extended-mva",
    "pmva",
    "effective-lead-time",
    "cell-decomposition",
    "psffa",
    "onbtm",
];

/// Of more trials than this, none waits for a large Markov chain.
const MOST_SLOW_TRIALS: usize = 50;

/// A parameter's path, and its value.
pub type Change = (String, f64);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// Of the parameters that were varied.
    pub values: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exact: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub approximation: Option<f64>,
    /// Of the approximation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub simulation: Option<Estimate>,
    /// The code of the first warning of the model or its simulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub warning: Option<String>,
}

/// The error is a sentence without its full stop.
pub fn changed(model: &Model, changes: &[Change]) -> Result<Model, String> {
    let mut model = model.clone();
    for (path, value) in changes {
        let parameter = model.parameter(path)?;
        model
            .set(parameter, *value)
            .map_err(|error| format!("`{path}`, set to {}, {error}", limits::quoted(*value)))?;
    }
    Ok(model)
}

impl Trial {
    /// By the formulas alone. `trials` is how many others there are to solve.
    pub(crate) fn solved(model: &Model, target: Target, values: Vec<f64>, trials: usize) -> Self {
        let solve =
            if trials <= MOST_SLOW_TRIALS { crate::exact } else { crate::report::exact_of_many };
        let exact = solve(model).ok();
        let approximation = USUAL_APPROXIMATIONS
            .iter()
            .filter_map(|name| crate::method(name).ok()?.solve(model).ok())
            .find(|answer| target.of(answer).is_some());
        let is_unstable = crate::Traffic::of(model).overload().is_some()
            || exact.iter().any(|answer| answer.warning("unstable").is_some());
        Self {
            values,
            exact: exact.and_then(|answer| Some(target.of(&answer)?.value)),
            approximation: approximation.as_ref().and_then(|answer| Some(target.of(answer)?.value)),
            method: approximation.map(|answer| answer.method),
            simulation: None,
            warning: is_unstable.then(|| "unstable".into()),
        }
    }

    /// `None` where there is no long run to simulate.
    pub(crate) fn start(
        &self,
        model: &Model,
        target: Target,
        options: &Options,
    ) -> Result<Option<Simulation>, String> {
        self.warning
            .is_none()
            .then(|| Simulation::new(model, &Options { measure: Some(target), ..*options }))
            .transpose()
    }

    pub(crate) fn finish(&mut self, simulation: &Simulation, target: Target) {
        let answer = simulation.answer();
        self.simulation = target.of(&answer).filter(|_| answer.has_long_run());
        self.warning = answer.warnings.first().map(|warning| warning.code.clone());
    }

    /// The most trustworthy value that it has.
    pub fn best(&self) -> Option<(Kind, Estimate)> {
        let approximation = self
            .approximation
            .filter(|_| self.warning.is_none())
            .map(|value| (Kind::Approximation, value.into()));
        self.exact
            .map(|value| (Kind::Exact, value.into()))
            .or(self.simulation.map(|estimate| (Kind::Simulation, estimate)))
            .or(approximation)
    }
}
