//! The workbench's long jobs.

use queuelab_data::{Choices, Doubt, Fit, Sheet};
use queuelab_model::Model;
use queuelab_study::{Change, Comparison, Goal, LeastSearch, Options, Span, Survey, Target};
use serde::{Deserialize, Serialize};

use super::task::{EVENTS_A_STEP, Job, Update, started};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Experiment {
    Sweep(Vec<Span>),
    Compare(Vec<Vec<Change>>),
    Least(Goal),
    /// One that could not be written down, with the reason.
    Refused(String),
}

impl Experiment {
    pub(super) fn start(self, model: &Model, target: Target, options: Options) -> Box<dyn Job> {
        match self {
            Self::Sweep(spans) => started(Survey::new(model, &spans, target, Some(options))),
            Self::Compare(scenarios) => {
                started(Comparison::new(model, &scenarios, target, &options))
            }
            Self::Least(goal) => started(LeastSearch::new(model, &goal, &options)),
            Self::Refused(reason) => Box::new(Update::Failed(reason)),
        }
    }
}

impl Job for Survey {
    fn step(&mut self) -> bool {
        self.advance(EVENTS_A_STEP)
    }

    fn update(&self, _: bool) -> Option<Update> {
        Some(Update::Trials(self.trials().into()))
    }
}

impl Job for Comparison {
    fn step(&mut self) -> bool {
        self.advance(EVENTS_A_STEP)
    }

    /// Looking at a test again and again as it runs would find differences that are not there.
    fn update(&self, is_done: bool) -> Option<Update> {
        is_done.then(|| Update::ComparisonResult(self.result()))
    }
}

impl Job for LeastSearch {
    fn step(&mut self) -> bool {
        self.advance(EVENTS_A_STEP)
    }

    fn update(&self, is_done: bool) -> Option<Update> {
        is_done.then(|| Update::Least(self.found().clone()))
    }
}

/// What a data file gave.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub sheets: Vec<String>,
    pub columns: Vec<String>,
    /// The fit; and the values as a time that replays them, with their count.
    pub outcome: Result<(Fit, (String, usize)), Doubt>,
}

impl Reading {
    pub(super) fn of(bytes: &[u8], choices: &Choices) -> Self {
        let fit = |sheet: &Sheet| {
            let fit = Fit::new(sheet.sample(choices)?)?;
            let replay = fit.replay();
            Ok((fit, replay))
        };
        match Sheet::read(bytes, choices) {
            Ok(sheet) => {
                Self { outcome: fit(&sheet), columns: sheet.column_names(), sheets: sheet.names }
            }
            Err(doubt) => Self { sheets: Vec::new(), columns: Vec::new(), outcome: Err(doubt) },
        }
    }
}
