//! Scenarios of one model, all on the same jobs.

use queuelab_model::{Estimate, Model};
use queuelab_sim::{PairedTest, interval};
use serde::{Deserialize, Serialize};

use crate::{
    Change, Options, Simulation, Target, Traffic, changed,
    side_by_side::{advance_all, most_jobs},
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparisonResult {
    /// The model as it is, and then each scenario: its measure, and its first warning.
    pub outcomes: Vec<(Option<Estimate>, Option<String>)>,
    /// Of each two that have a long run: their places in `outcomes`, and the first less the second.
    pub differences: Vec<(usize, usize, PairedTest)>,
}

pub struct Comparison {
    /// The model as it is, and then each scenario.
    simulations: Vec<Simulation>,
}

impl Comparison {
    pub fn new(
        model: &Model,
        scenarios: &[Vec<Change>],
        target: Target,
        options: &Options,
    ) -> Result<Self, String> {
        let mut models = vec![model.clone()];
        for changes in scenarios {
            models.push(changed(model, changes)?);
        }
        let mut options = Options {
            measure: Some(target),
            replications: options.replications.or(Some(20.0)),
            ..*options
        };
        let mut lengths = Vec::new();
        for model in &models {
            lengths.push(options.plan(model, &Traffic::of(model))?.length);
        }
        options.jobs = options.jobs.or(most_jobs(&lengths));
        let mut simulations = Vec::new();
        for model in &models {
            let is_overloaded = Traffic::of(model).overload().is_some();
            let jobs = if is_overloaded { None } else { options.jobs };
            simulations.push(Simulation::new(model, &Options { jobs, ..options })?);
        }
        Ok(Self { simulations })
    }

    /// Does about `steps` events' worth of work on each, and says whether all are done.
    pub fn advance(&mut self, steps: u64) -> bool {
        advance_all(&mut self.simulations, steps)
    }

    /// So far.
    pub fn result(&self) -> ComparisonResult {
        let mut result = ComparisonResult::default();
        // Of the simulations that have a long run.
        let mut stable = Vec::new();
        for (index, simulation) in self.simulations.iter().enumerate() {
            let answer = simulation.answer();
            let estimate = interval(simulation.values()).filter(|_| answer.has_long_run());
            let warning = answer.warnings.first().map(|warning| warning.message.clone());
            result.outcomes.push((estimate, warning));
            if answer.has_long_run() {
                stable.push(index);
            }
        }
        for &second in &stable {
            for &first in stable.iter().filter(|&&first| first > second) {
                let values = |index: usize| self.simulations[index].values();
                if let Some(test) = PairedTest::of(values(first), values(second)) {
                    result.differences.push((first, second, test));
                }
            }
        }
        result
    }
}
