use queuelab_model::{Answer, Arrival, Law, Measure, Model, Time, Warning, digits::grouped};
use queuelab_sim::{Experiment, Length, Outcome, PilotRun, Plan, Record, Replications};
use queuelab_solve::{Traffic, with_best_known_policy};

use crate::{Options, Target, plan};

/// Of a run in batches that has yet to reach its precision.
const MOST_DOUBLINGS: u32 = 8;

/// A simulation that runs in slices, so that its caller can show progress or drop it.
pub struct Simulation {
    experiment: Experiment,
    plan: Plan,
    /// The run that is still finding the warm-up.
    pilot: Option<PilotRun>,
    /// Of a run in batches: the precision that these measures must reach, and the doublings so far.
    goal: Option<(f64, Vec<Target>, u32)>,
    overload: Option<Warning>,
    policy_warning: Option<Warning>,
    model: Model,
    settling_jobs: f64,
}

impl Simulation {
    pub fn new(model: &Model, options: &Options) -> Result<Self, String> {
        let (model, policy_warning) = &with_best_known_policy(model)?;
        let traffic = Traffic::of(model);
        let plan = options.plan(model, &traffic)?;
        Ok(Self {
            experiment: Experiment::new(model, plan),
            plan,
            pilot: options.finds_warmup.then(|| pilot_run(model, options, &plan, 20)),
            goal: options
                .precision
                .filter(|_| plan.is_batched)
                .map(|precision| (precision, watched(model, options), 0)),
            overload: traffic.overload(),
            policy_warning: policy_warning.clone(),
            model: model.clone(),
            settling_jobs: plan::settling_jobs(model, &traffic),
        })
    }

    /// Does about `steps` events' worth of work, and says whether the run is done.
    pub fn advance(&mut self, steps: u64) -> bool {
        if let Some(pilot) = &mut self.pilot {
            if !pilot.advance(steps) {
                return false;
            }
            if let Length::Jobs { warmup, .. } = &mut self.plan.length {
                *warmup = pilot.warmup();
            }
            self.experiment = Experiment::new(&self.model, self.plan);
            self.pilot = None;
        }
        if !self.experiment.advance(steps) {
            return false;
        }
        let falls_short = self.goal.is_some() && self.falls_short(&self.experiment.answer());
        let Some((.., doublings @ ..MOST_DOUBLINGS)) = self.goal.as_mut().filter(|_| falls_short)
        else {
            return true;
        };
        // The same seed repeats the run so far, so this is the same as going on and merging pairs of batches.
        *doublings += 1;
        match &mut self.plan.length {
            Length::Jobs { jobs, .. } => *jobs *= 2,
            Length::Time { horizon, warmup } => *horizon += *horizon - *warmup,
        }
        self.experiment = Experiment::new(&self.model, self.plan);
        false
    }

    /// How many replications can be dealt out to others. None can where one has to follow from another.
    pub fn independent_replications(&self) -> u32 {
        let is_one_piece = self.pilot.is_some() || self.plan.is_batched || self.plan.trace;
        if is_one_piece { 0 } else { self.plan.replications }
    }

    /// One of `parts` equal parts of the work, whose outcomes go to [`Self::add`].
    pub fn deal(&self, part: u32, parts: u32) -> Replications {
        Replications::new(&self.model, self.plan, part, parts)
    }

    /// The replication whose outcome has to be added next, unless the run is done.
    pub fn awaited(&self) -> Option<u32> {
        self.experiment.awaited()
    }

    pub fn add(&mut self, outcome: Outcome) {
        self.experiment.add(outcome);
    }

    /// Of the goal. A run that was cut short would be so again.
    fn falls_short(&self, answer: &Answer) -> bool {
        let Some((precision, targets, _)) = &self.goal else { return false };
        let is_precise = |target: &Target| {
            target.of(answer).is_some_and(|estimate| {
                estimate.half_width.unwrap_or(0.0) <= precision * estimate.value
            })
        };
        let is_whole = answer.run.and_then(|run| run.batches) == Some(self.plan.replications);
        is_whole
            && self.overload.is_none()
            && (!targets.iter().all(is_precise) || answer.warning("correlated_batches").is_some())
    }

    pub fn finish(mut self) -> Answer {
        while !self.advance(u64::MAX) {}
        self.answer()
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        self.experiment.progress()
    }

    /// The first replication's records since the last call, if a trace was asked for.
    pub fn take_records(&mut self) -> Vec<Record> {
        self.experiment.take_records()
    }

    /// Of the options' measure, in each replication or batch that has ended.
    pub fn values(&self) -> &[f64] {
        self.experiment.values()
    }

    /// From the replications that have ended.
    pub fn answer(&self) -> Answer {
        let mut answer = self.experiment.answer();
        answer.warnings.extend(self.model.warnings());
        answer.warnings.extend(self.policy_warning.clone());
        let jobs = answer.run.and_then(|run| run.finished.checked_div(run.replications.into()));
        if let Some(overload) = &self.overload {
            answer.warnings.retain(|warning| warning.code != "growing");
            answer.warnings.insert(0, overload.clone());
            return answer;
        }
        if matches!(self.goal, Some((.., MOST_DOUBLINGS))) && self.falls_short(&answer) {
            let message = format!(
                "The run was doubled {MOST_DOUBLINGS} times, and ended short of the precision that was asked for."
            );
            answer.warnings.push(Warning::new("imprecise", message));
        }
        // Fewer jobs than this leave the mean about 2% low, or more.
        let needed =
            50.0 * self.settling_jobs.max(plan::observed_settling_jobs(&self.model, &answer));
        let has_no_long_run = answer.series.is_some()
            || self.plan.fluid.is_some()
            || !answer.has_long_run()
            || matches!(self.model.arrival, Arrival::Listed(_));
        if jobs.is_some_and(|jobs| (jobs as f64) < needed) && !has_no_long_run {
            let is_warm =
                answer.run.is_some_and(|run| run.jobs.is_some() && run.warmup >= needed / 10.0);
            let message = format!(
                "The run is too short to show the long run. To {}, this model needs replications of {} jobs or more.",
                if is_warm { "meet its rare long queues" } else { "forget that it started empty" },
                grouped(plan::round(1.5 * needed).min(plan::MOST_JOBS)),
            );
            answer.warnings.push(Warning::new("short_run", message));
        }
        let mut services = self.model.times().skip(self.model.gap().iter().len());
        if let Some(time) = services.find(|time| has_heavy_tail(time)) {
            let message = format!(
                "A {} time of scv {} has rare huge values, which most runs never meet. The waits \
                 then come out too low, and their intervals too narrow.",
                time.describe(),
                time.scv
            );
            answer.warnings.push(Warning::new("heavy_tail", message));
        }
        answer
    }
}

/// The options' measure; or else each class's throughput in a closed system, as in PSIM.
fn watched(model: &Model, options: &Options) -> Vec<Target> {
    let usual = Target::usual(model);
    match options.measure {
        None if model.population().is_some() && !model.classes.is_empty() => {
            (0..model.classes.len())
                .filter(|&class| model.classes[class].share > 0.0)
                .map(|class| Target { class: Some(class), ..usual })
                .collect()
        }
        measure => vec![measure.unwrap_or(usual)],
    }
}

/// Follows the waits if those are the options' measure, and else the flow times.
pub(crate) fn pilot_run(
    model: &Model,
    options: &Options,
    plan: &Plan,
    replications: u32,
) -> PilotRun {
    let station = options
        .measure
        .filter(|target| target.measure == Measure::Wait)
        .and_then(|target| target.station);
    let jobs = if let Length::Jobs { jobs, warmup } = plan.length { jobs + warmup } else { 1000 };
    PilotRun::new(model, plan.seed, station, jobs, replications)
}

/// Past this scv, default intervals of the wait cover clearly less often than they claim. Those of
/// the other families hold up to the limit of the scv.
fn has_heavy_tail(time: &Time) -> bool {
    matches!(time.law(), Law::Lognormal { .. }) && time.scv > 3.0
}
