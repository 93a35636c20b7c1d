//! The workbench's work in the background.

use queuelab_data::{Choices, Unit};
use queuelab_model::Model;
use queuelab_study::{
    Change, Comparison, ComparisonResult, DesignQuestion, DesignResult, DesignSearch, Goal, Least,
    LeastSearch, Options, Span, Survey, Target, Trial,
};
use queuelab_web_lab::EVENTS_A_STEP;
use queuelab_web_ui::background::{self, Job, Listener, Submit, Ticket};
use serde::{Deserialize, Serialize};

use crate::reading::Reading;

pub(crate) type Work = background::Work<Update>;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Task {
    Experiment(Experiment, Box<Model>, Target, Box<Options>),
    Design(DesignQuestion, Box<Model>, Box<Options>),
    /// A data file, for a model with this unit.
    Read {
        name: String,
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
        choices: Box<Choices>,
        unit: Unit,
    },
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Update {
    Trials(Vec<Trial>),
    ComparisonResult(ComparisonResult),
    Least(Least),
    /// From 0 to 1.
    Progress(f64),
    Designs(Box<DesignResult>),
    Reading(Box<Reading>),
    Failed(String),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Experiment {
    Sweep(Vec<Span>),
    Compare(Vec<Vec<Change>>),
    Least(Goal),
    /// One that could not be written down, with the reason.
    Refused(String),
}

impl background::Task for Task {
    type Update = Update;

    const ROOM: &str = "workbench";

    fn start(self) -> Result<Box<dyn Job<Update>>, String> {
        let (experiment, model, target, options) = match self {
            Self::Read { name, bytes, choices, unit } => {
                return Ok(Box::new(Reading::of(&name, bytes, *choices, unit)));
            }
            Self::Design(question, model, options) => {
                return Ok(Box::new(DesignSearch::new(&model, &question, &options)?));
            }
            Self::Experiment(experiment, model, target, options) => {
                (experiment, model, target, options)
            }
        };
        Ok(match experiment {
            Experiment::Sweep(spans) => {
                Box::new(Survey::new(&model, &spans, target, Some(*options))?)
            }
            Experiment::Compare(scenarios) => {
                Box::new(Comparison::new(&model, &scenarios, target, &options)?)
            }
            Experiment::Least(goal) => Box::new(LeastSearch::new(&model, &goal, &options)?),
            Experiment::Refused(reason) => return Err(reason),
        })
    }

    fn failure(message: String) -> Update {
        Update::Failed(message)
    }
}

impl Submit<Update> for Task {
    fn submit(self, ticket: Ticket, listener: Listener<Update>) {
        ticket.send(0, &self, listener);
    }
}

impl Job<Update> for Survey {
    fn step(&mut self) -> bool {
        self.advance(EVENTS_A_STEP)
    }

    fn update(&self, _: bool) -> Option<Update> {
        Some(Update::Trials(self.trials().into()))
    }
}

impl Job<Update> for Comparison {
    fn step(&mut self) -> bool {
        self.advance(EVENTS_A_STEP)
    }

    /// Looking at a test again and again as it runs would find differences that are not there.
    fn update(&self, is_done: bool) -> Option<Update> {
        is_done.then(|| Update::ComparisonResult(self.result()))
    }
}

impl Job<Update> for LeastSearch {
    fn step(&mut self) -> bool {
        self.advance(EVENTS_A_STEP)
    }

    fn update(&self, is_done: bool) -> Option<Update> {
        is_done.then(|| Update::Least(self.found().clone()))
    }
}

impl Job<Update> for DesignSearch {
    fn step(&mut self) -> bool {
        self.advance(EVENTS_A_STEP)
    }

    fn update(&self, is_done: bool) -> Option<Update> {
        Some(if is_done {
            Update::Designs(Box::new(self.result()))
        } else {
            Update::Progress(self.progress())
        })
    }
}

impl Job<Update> for Reading {
    fn step(&mut self) -> bool {
        true
    }

    fn update(&self, _: bool) -> Option<Update> {
        Some(Update::Reading(Box::new(self.clone())))
    }
}
