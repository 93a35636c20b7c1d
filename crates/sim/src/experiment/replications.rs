//! Runs replications, and hands over what each has measured. Any thread or worker can run any of them.

use queuelab_model::Model;

use crate::{
    Length, Outcome, Plan, Record,
    continuous::Flow,
    crew::CrewRun,
    engine::{Engine, Probes, SingleStation},
    monitor::Monitor,
    noisy_fluid::NoisyFluid,
    outcome::{Ending, Replication},
    random::{Samplers, Stream},
    recursion::Recursion,
};

/// All of a plan's replications, or every so many of them.
pub struct Replications {
    model: Model,
    plan: Plan,
    samplers: Samplers,
    /// The index of the one under way, and how much larger that of the next is.
    index: u32,
    stride: u32,
    current: Option<Box<dyn Replication>>,
    pub(super) records: Vec<Record>,
}

impl Replications {
    /// The replications `first`, `first + stride` and so on.
    pub fn new(model: &Model, plan: Plan, first: u32, stride: u32) -> Self {
        Self {
            model: model.clone(),
            plan,
            samplers: Samplers::of(model),
            index: first,
            stride,
            current: None,
            records: Vec::new(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.index >= self.plan.replications
    }

    /// Spends some of `steps`, and returns the outcome if that has ended a replication.
    pub fn advance(&mut self, steps: &mut u64) -> Option<Outcome> {
        if self.current.is_none() && !self.is_done() {
            self.current = Some(self.begin());
        }
        let current = self.current.as_mut()?;
        let outcome = current.run(steps, &self.model, &self.plan);
        self.records.append(&mut current.take_records());
        let outcome = Outcome { replication: self.index, ..outcome? };
        if !outcome.goes_on {
            self.current = None;
        }
        self.index += self.stride;
        // Setting up and summing up are work too, however short the run.
        *steps = steps.saturating_sub(100 * self.model.stations.len() as u64);
        Some(outcome)
    }

    /// Of the replication under way.
    pub(super) fn share_done(&self) -> f64 {
        let Some(current) = self.current.as_ref().filter(|_| !self.plan.is_batched) else {
            return 0.0;
        };
        let (finished, clock) = current.progress();
        self.plan.length.share_done(finished, clock)
    }

    fn begin(&self) -> Box<dyn Replication> {
        let Self { model, plan, samplers, .. } = self;
        let stream = Stream::of_replication(plan.seed, self.index);
        if let Some(crew) = &model.crew {
            return Box::new(CrewRun::new(model, crew, samplers, stream, plan.length));
        }
        if model.is_continuous {
            return Box::new(Flow::new(model, stream, plan.length));
        }
        let times = plan.series_times().unwrap_or_default();
        if let (Some(family), Length::Time { horizon, warmup }) = (plan.fluid, plan.length) {
            return Box::new(NoisyFluid::new(model, family, stream, warmup..horizon, times));
        }
        let is_traced = plan.trace && self.index == 0;
        let needs_events = plan.general_engine
            || plan.distributions
            || plan.is_batched
            || is_traced
            || !times.is_empty();
        if !needs_events && Recursion::applies(model, samplers) {
            return Box::new(Recursion::new(model, samplers, stream, plan.length));
        }
        if !needs_events && let Some(run) = SingleStation::new(model, samplers, stream, plan.length)
        {
            return Box::new(run);
        }
        let mut monitor = Monitor::new(model, plan.length);
        monitor.records = is_traced.then(Vec::new);
        if plan.distributions {
            monitor.keep_histograms(model);
        }
        let mut engine = Engine::new(model, samplers, stream, plan.length, monitor);
        engine.probes = Probes::at(times);
        let batches_to_come = if plan.is_batched { plan.replications - 1 } else { 0 };
        Box::new(EventRun { engine, batches_to_come })
    }
}

/// The event engine, with the batches into which its run is cut.
struct EventRun {
    engine: Engine,
    batches_to_come: u32,
}

impl Replication for EventRun {
    fn run(&mut self, steps: &mut u64, model: &Model, plan: &Plan) -> Option<Outcome> {
        let engine = &mut self.engine;
        let ending = engine.advance(steps)?;
        if ending == Ending::Complete && self.batches_to_come > 0 {
            self.batches_to_come -= 1;
            return Some(engine.next_batch(plan.length).batch_outcome(model));
        }
        engine.close();
        let probes = std::mem::take(&mut engine.probes.taken);
        Some(Outcome { ending, probes, ..engine.monitor.outcome(engine.present(), model, plan) })
    }

    fn progress(&self) -> (u64, f64) {
        (self.engine.monitor.total.finished, self.engine.clock)
    }

    fn take_records(&mut self) -> Vec<Record> {
        self.engine.monitor.take_records()
    }
}
