//! What can be asked of the worker, and how each task takes one small step.

use queuelab_course::{Gradebook, Lesson};
use queuelab_data::Choices;
use queuelab_model::Model;
use queuelab_study::{
    Allocation, Allocator, AnalysisKind, AnalysisResult, ComparisonResult, Decision, Least,
    Options, Outcome, OutputAnalysis, Report, Simulation, Target, Trial,
};
use serde::{Deserialize, Serialize};

use super::{
    Chore, Experiment, Reading,
    curve::{CurveJob, CurvePlan, CurvePoints},
    dealing::Hand,
    trade_off::{Lines, TradeOffJob},
};

/// About a millisecond of simulation.
pub(super) const EVENTS_A_STEP: u64 = 20_000;
/// For the general chain. It cannot be cancelled, so the lab's simulation waits for it.
const STEPS_FOR_A_LAB: f64 = 5e7;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Task {
    /// For `window.queuelab`: the task's report as JSON text, which crosses to the page much faster than its parts.
    AsJson(Box<Task>),
    Solve {
        model: Model,
        distributions: bool,
        method: Option<String>,
    },
    Exact(Model),
    /// A watched simulation also reports on the way.
    Simulate {
        model: Model,
        options: Options,
        is_watched: bool,
    },
    /// One of so many parts of a simulation.
    Replicate(Model, Options, [u32; 2]),
    Curve(CurvePlan),
    Analyse(AnalysisKind, Model, Options),
    Allocate(Model),
    PolicyMap(Model),
    /// By layout; and the approximations to fall back on.
    TradeOff(Vec<Vec<Model>>, Vec<String>),
    /// To this horizon.
    WayUp(Model, f64),
    /// With the assignment as its code.
    ForTeacher(String, Chore),
    /// A lesson's source.
    Check(String),
    Experiment(Experiment, Model, Target, Options),
    /// A data file.
    Fit(#[serde(with = "serde_bytes")] Vec<u8>, Choices),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Update {
    Report(Report),
    Outcomes(Vec<Outcome>),
    Curve(CurvePoints),
    Points(Vec<(f64, f64)>),
    AnalysisResult(AnalysisResult),
    Allocation(Allocation),
    PolicyMap(Vec<Decision>),
    TradeOff(Lines),
    /// From 0 to 1.
    Progress(f64),
    Gradebook(Gradebook),
    Text(String),
    /// Each with its line.
    Problems(Vec<(usize, String)>),
    Failed(String),
    Trials(Vec<Trial>),
    ComparisonResult(ComparisonResult),
    Least(Least),
    Reading(Box<Reading>),
}

/// A task under way.
pub(super) trait Job {
    /// Says whether that was the last step.
    fn step(&mut self) -> bool;
    /// `None` while there is nothing worth showing.
    fn update(&self, is_done: bool) -> Option<Update>;
}

impl Task {
    pub(super) fn start(self) -> Box<dyn Job> {
        match self {
            Task::Solve { model, distributions, method } => {
                let report = queuelab_study::solve_by(&model, method.as_deref());
                started(report.map(|report| {
                    Update::Report(if distributions {
                        report
                    } else {
                        report.without_distributions()
                    })
                }))
            }
            Task::AsJson(task) => Box::new(AsJson(task.start())),
            Task::Exact(model) => started(
                queuelab_study::exact_within(&model, STEPS_FOR_A_LAB)
                    .map(|answer| Update::Report(Report::of(vec![answer])))
                    .map_err(|reason| reason.to_string()),
            ),
            Task::Simulate { model, options, is_watched } => started(
                Simulation::new(&model, &options)
                    .map(|simulation| SimulationJob { simulation, is_watched }),
            ),
            Task::Replicate(model, options, part) => started(Hand::new(&model, &options, part)),
            Task::Curve(plan) => Box::new(CurveJob::new(plan)),
            Task::Analyse(kind, model, options) => {
                started(OutputAnalysis::new(kind, &model, &options))
            }
            Task::Allocate(model) => started(Allocator::new(&model, None)),
            Task::PolicyMap(model) => {
                started(queuelab_study::policy_map(&model).map(Update::PolicyMap))
            }
            Task::TradeOff(sweeps, approximations) => {
                Box::new(TradeOffJob::new(sweeps, approximations))
            }
            Task::ForTeacher(code, chore) => chore.start(&code),
            Task::Experiment(experiment, model, target, options) => {
                experiment.start(&model, target, options)
            }
            Task::Fit(bytes, choices) => {
                Box::new(Update::Reading(Box::new(Reading::of(&bytes, &choices))))
            }
            Task::Check(source) => {
                let problems = Lesson::check(&source).err().unwrap_or_default();
                Box::new(Update::Problems(
                    problems.iter().map(|p| (p.line, p.to_string())).collect(),
                ))
            }
            Task::WayUp(model, horizon) => {
                Box::new(Update::Points(queuelab_study::transient_wip(&model, horizon)))
            }
        }
    }
}

pub(super) fn started(job: Result<impl Job + 'static, String>) -> Box<dyn Job> {
    match job {
        Ok(job) => Box::new(job),
        Err(message) => Box::new(Update::Failed(message)),
    }
}

/// A result that is ready.
impl Job for Update {
    fn step(&mut self) -> bool {
        true
    }

    fn update(&self, _: bool) -> Option<Update> {
        Some(self.clone())
    }
}

struct AsJson(Box<dyn Job>);

impl Job for AsJson {
    fn step(&mut self) -> bool {
        self.0.step()
    }

    fn update(&self, is_done: bool) -> Option<Update> {
        self.0.update(is_done).map(Update::into_json)
    }
}

impl Update {
    /// Of a report; any other stays as it is.
    pub(crate) fn into_json(self) -> Self {
        match self {
            Update::Report(report) => serde_json::to_string(&report)
                .map_or_else(|error| Update::Failed(error.to_string()), Update::Text),
            other => other,
        }
    }
}

pub(super) struct SimulationJob {
    pub simulation: Simulation,
    pub is_watched: bool,
}

impl Job for SimulationJob {
    fn step(&mut self) -> bool {
        self.simulation.advance(EVENTS_A_STEP)
    }

    fn update(&self, is_done: bool) -> Option<Update> {
        let answer = (is_done || self.is_watched).then(|| self.simulation.answer())?;
        // The interval of fewer replications is too wide to mean anything.
        (is_done || answer.run?.replications >= 4).then(|| Update::Report(Report::of(vec![answer])))
    }
}

impl Job for OutputAnalysis {
    fn step(&mut self) -> bool {
        self.advance(EVENTS_A_STEP)
    }

    fn update(&self, _: bool) -> Option<Update> {
        Some(Update::AnalysisResult(self.result()))
    }
}

impl Job for Allocator {
    fn step(&mut self) -> bool {
        Allocator::step(self)
    }

    fn update(&self, _: bool) -> Option<Update> {
        Some(Update::Allocation(self.allocation()))
    }
}
