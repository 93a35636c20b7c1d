//! Scenarios of one model, all on the same jobs.

use queuelab_model::{Estimate, Model};
use queuelab_sim::{Length, PairedTest, interval};
use serde::{Deserialize, Serialize};

use crate::{Change, Options, Simulation, Target, Traffic, changed};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparisonResult {
    /// The model as it is, and then each scenario: its measure, and its first warning.
    pub outcomes: Vec<(Option<Estimate>, Option<String>)>,
    /// Of each two that have a long run: their places in `outcomes`, and the first less the second.
    pub differences: Vec<(usize, usize, PairedTest)>,
}

pub struct Comparison(Vec<Simulation>);

impl Comparison {
    pub fn new(
        model: &Model,
        scenarios: &[Vec<Change>],
        target: Target,
        options: &Options,
    ) -> Result<Self, String> {
        let models = [Vec::new()]
            .iter()
            .chain(scenarios)
            .map(|changes| changed(model, changes))
            .collect::<Result<Vec<_>, _>>()?;
        let mut options = Options {
            measure: Some(target),
            replications: options.replications.or(Some(20.0)),
            ..*options
        };
        // Only runs of one length meet the same jobs.
        let lengths = models
            .iter()
            .map(|model| Ok(options.plan(model, &Traffic::of(model))?.length))
            .collect::<Result<Vec<_>, String>>()?;
        let jobs = lengths.iter().filter_map(|length| {
            if let Length::Jobs { jobs, .. } = length { Some(*jobs) } else { None }
        });
        options.jobs = options.jobs.or(jobs.max().map(|jobs| jobs as f64));
        let run = |model: &Model| {
            Simulation::new(
                model,
                &if Traffic::of(model).overload().is_some() {
                    Options { jobs: None, ..options }
                } else {
                    options
                },
            )
        };
        models.iter().map(run).collect::<Result<_, _>>().map(Self)
    }

    /// Does about `steps` events' worth of work on each, and says whether all are done.
    pub fn advance(&mut self, steps: u64) -> bool {
        self.0
            .iter_mut()
            .map(|simulation| simulation.advance(steps))
            .filter(|is_done| !is_done)
            .count()
            == 0
    }

    /// So far.
    pub fn result(&self) -> ComparisonResult {
        let answers: Vec<_> = self.0.iter().map(Simulation::answer).collect();
        let settles = |index: &usize| answers[*index].has_long_run();
        let outcome = |index: usize| {
            (
                interval(self.0[index].values()).filter(|_| settles(&index)),
                answers[index].warnings.first().map(|warning| warning.message.clone()),
            )
        };
        let pairs = (0..self.0.len()).filter(settles).flat_map(|second| {
            (second + 1..self.0.len()).filter(settles).map(move |first| (first, second))
        });
        ComparisonResult {
            outcomes: (0..self.0.len()).map(outcome).collect(),
            differences: pairs
                .filter_map(|(first, second)| {
                    Some((
                        first,
                        second,
                        PairedTest::of(self.0[first].values(), self.0[second].values())?,
                    ))
                })
                .collect(),
        }
    }
}
