//! The fast path for a help desk or a call centre: one station with priorities, pre-emption and impatience.
//!
//! It gives the engine's path job for job. Giving up needs no event here: a job is found to have gone when its turn comes.

use std::collections::VecDeque;

use queuelab_model::{Feature, Features, Model, Route, Step};

use super::{calendar::Calendar, job::Job, routing::Routing};
use crate::{
    Fate, Interruption, InterruptionCause, Length, Outcome, Plan, Visit,
    clock::earlier,
    monitor::{MachineCounts, Monitor},
    outcome::{Ending, MOST_EVENTS_A_JOB, MOST_JOBS_PRESENT, Replication},
    random::{Samplers, Source, Stream},
};

const SUPPORTED: Features = Features::of(&[
    Feature::GroupArrivals,
    Feature::Preemption,
    Feature::Patience,
    Feature::Classes,
    Feature::Priorities,
    Feature::ParallelServers,
    Feature::GeneralTimes,
    Feature::Costs,
    Feature::WaitTargets,
]);
const OPEN: f64 = f64::INFINITY;

pub(crate) struct SingleStation {
    clock: f64,
    monitor: Monitor,
    milestones: (u64, u64),
    events_since_exit: u64,
    gaps: Source,
    arrivals: u64,
    next_arrival: f64,
    group: u32,
    entry: Stream,
    routing: Routing,
    patience: Option<Source>,
    preempts: bool,
    /// The best priority comes first.
    levels: Vec<Level>,
    level_by_class: Vec<usize>,
    /// By server. Those in `free` hold a job that has left.
    in_service: Vec<Service>,
    free: Vec<usize>,
    ends: Calendar,
    services_begun: u64,
}

#[derive(Clone, Default)]
struct Level {
    /// Each with the time at which it gives up, which may have passed.
    waiting: VecDeque<(Job, f64)>,
    /// The latest comes last.
    interrupted: Vec<Service>,
}

#[derive(Clone, Copy, Default)]
struct Service {
    job: Job,
    started: f64,
    /// When it last began, resumed or was interrupted. The job's work is that of then.
    since: f64,
    seniority: u64,
}

impl SingleStation {
    /// `None` for a model that it does not cover. Times with atoms could make events tie.
    pub(crate) fn new(
        model: &Model,
        samplers: &Samplers,
        stream: Stream,
        length: Length,
    ) -> Option<Self> {
        let [station] = &model.stations[..] else { return None };
        let is_one_visit = |route: &[Step]| matches!(route, [step] if matches!(step.next[..], [Route { to: None, .. }]));
        let applies = model.features().are_among(SUPPORTED)
            && station.is_work_center()
            && samplers.discrete_sources == 0
            && model.routings().iter().all(|class| is_one_visit(&class.route));
        let servers = station.servers.count().filter(|_| applies)? as usize;
        let mut gaps = samplers.gaps(stream)?;
        let priority = |class: usize| station.priorities.get(class).copied().unwrap_or(0);
        let classes = 0..model.classes.len().max(1);
        let better_classes =
            |own| classes.clone().filter(|&other| priority(other) < priority(own)).count();
        let patience_stream = stream.named("patience").named(&station.name);
        let mut ends = Calendar::new();
        ends.reserve(servers);
        Some(Self {
            clock: 0.0,
            monitor: Monitor::new(model, length),
            milestones: length.milestones(),
            events_since_exit: 0,
            next_arrival: gaps.draw(1, 0),
            gaps,
            arrivals: 0,
            group: model.group,
            entry: stream.named("entry"),
            routing: Routing::new(model, samplers, stream),
            patience: station.patience.as_ref().map(|time| Source::of(time, patience_stream)),
            preempts: station.preempts,
            levels: vec![Level::default(); classes.len()],
            level_by_class: classes.clone().map(better_classes).collect(),
            in_service: vec![Service::default(); servers],
            free: (0..servers).collect(),
            ends,
            services_begun: 0,
        })
    }

    /// Carries out one event, and says how the run has ended if it has.
    fn step(&mut self) -> Option<Ending> {
        let (end, server) = self.ends.first();
        let time = earlier(end, self.next_arrival);
        if time > self.monitor.until {
            return Some(Ending::Complete);
        }
        self.clock = time;
        let (warmup, last_job) = self.milestones;
        if end > time {
            self.arrive();
            self.events_since_exit += 1;
            let is_stalled = self.events_since_exit >= MOST_EVENTS_A_JOB && last_job < u64::MAX;
            let has_overflowed = self.monitor.present() >= MOST_JOBS_PRESENT;
            return has_overflowed
                .then_some(Ending::Overflow)
                .or(is_stalled.then_some(Ending::Stalled));
        }
        self.finish(server);
        self.events_since_exit = 0;
        if self.monitor.total.finished == warmup {
            self.remove_all_that_gave_up(self.clock);
            self.monitor.restart(self.clock, f64::NEG_INFINITY);
        }
        (self.monitor.total.finished == last_job).then_some(Ending::Complete)
    }

    fn arrive(&mut self) {
        self.arrivals += 1;
        self.next_arrival = self.clock + self.gaps.draw_in_turn(self.arrivals + 1, 0);
        let pass = if self.group > 1 { 2 } else { 0 };
        let class = self.routing.choose_class(|| self.entry.uniform(self.arrivals, pass));
        let level = self.level_by_class[usize::from(class)];
        // The jobs of a priority that is never served must leave too.
        self.remove_first_that_gave_up(level);
        for _ in 0..self.group {
            let number = self.monitor.total.arrived + 1;
            self.monitor.arrival(number, self.clock, false);
            let work = self.routing.steps[usize::from(class)].times.draw(number, 0);
            let job = Job { number, class, work, arrived: self.clock, ..Job::default() };
            if let Some(server) = self.free.pop() {
                self.report_machines();
                self.begin(server, job, self.clock);
            } else if let Some(server) = self.interrupt_worse_job(level) {
                self.begin(server, job, self.clock);
            } else {
                let patience = self.patience.as_mut().map_or(OPEN, |times| times.draw(number, 0));
                self.levels[level].waiting.push_back((job, self.clock + patience));
            }
        }
    }

    /// Of the jobs in work, the one of the worst priority that began last. Returns its server.
    fn interrupt_worse_job(&mut self, level: usize) -> Option<usize> {
        let candidates = self.in_service.iter().enumerate().filter(|_| self.preempts);
        let ranked = candidates.map(|(server, service)| {
            (self.level_by_class[usize::from(service.job.class)], service.seniority, server)
        });
        let (worse_level, _, server) = ranked.max().filter(|&(own, ..)| own > level)?;
        let mut service = self.in_service[server];
        service.job.work = (service.job.work - (self.clock - service.since)).max(0.0);
        service.since = self.clock;
        self.monitor.class_work(0, service.job.class.into(), -1.0, self.clock);
        self.levels[worse_level].interrupted.push(service);
        Some(server)
    }

    #[inline(always)]
    fn begin(&mut self, server: usize, job: Job, started: f64) {
        self.services_begun += 1;
        let seniority = self.services_begun;
        self.in_service[server] = Service { job, started, since: self.clock, seniority };
        self.ends.set(server, self.clock + job.work, seniority);
        self.monitor.class_work(0, job.class.into(), 1.0, self.clock);
    }

    fn finish(&mut self, server: usize) {
        let Service { job, started, .. } = self.in_service[server];
        self.monitor.visit(job.visit(0, started, self.clock, self.clock));
        self.monitor.exit(job.number, job.class.into(), job.arrived, self.clock);
        self.monitor.class_work(0, job.class.into(), -1.0, self.clock);
        for level in 0..self.levels.len() {
            if let Some(service) = self.levels[level].interrupted.pop() {
                self.record_interruption(&service, self.clock);
                return self.begin(server, service.job, service.started);
            }
            self.remove_first_that_gave_up(level);
            if let Some((job, _)) = self.levels[level].waiting.pop_front() {
                return self.begin(server, job, self.clock);
            }
        }
        self.ends.clear(server);
        self.free.push(server);
        self.report_machines();
    }

    fn report_machines(&mut self) {
        let working = self.in_service.len() - self.free.len();
        self.monitor.machines(0, MachineCounts { working, ..MachineCounts::default() }, self.clock);
    }

    fn record_interruption(&mut self, service: &Service, until: f64) {
        let Service { job, since, .. } = *service;
        let cause = InterruptionCause::Preemption;
        let interruption = Interruption { station: 0, job: job.number, cause, from: since, until };
        self.monitor.interruption(interruption, job.class.into());
    }

    #[inline(always)]
    fn remove_first_that_gave_up(&mut self, level: usize) {
        let waiting = &mut self.levels[level].waiting;
        while let Some((job, deadline)) = waiting.front().filter(|first| first.1 < self.clock) {
            record_abandonment(&mut self.monitor, job, *deadline);
            waiting.pop_front();
        }
    }

    fn remove_all_that_gave_up(&mut self, until: f64) {
        for level in &mut self.levels {
            for (job, deadline) in level.waiting.iter().filter(|waiting| waiting.1 <= until) {
                record_abandonment(&mut self.monitor, job, *deadline);
            }
            level.waiting.retain(|waiting| waiting.1 > until);
        }
    }

    /// Hands the monitor the visits that are under way, and counts them.
    fn close(&mut self) -> u64 {
        self.remove_all_that_gave_up(self.monitor.until);
        let mut services = std::mem::take(&mut self.in_service);
        tiny_sort::stable::sort(&mut self.free);
        for &server in self.free.iter().rev() {
            services.swap_remove(server);
        }
        let mut present = 0;
        for level in std::mem::take(&mut self.levels) {
            for service in level.interrupted {
                self.record_interruption(&service, OPEN);
                services.push(service);
            }
            for (job, _) in level.waiting {
                self.monitor.visit(job.visit(0, OPEN, OPEN, OPEN));
                present += 1;
            }
        }
        for service in &services {
            self.monitor.visit(service.job.visit(0, service.started, OPEN, OPEN));
        }
        present + services.len() as u64
    }
}

fn record_abandonment(monitor: &mut Monitor, job: &Job, time: f64) {
    monitor.abandonment(Visit { fate: Fate::Abandoned, ..job.visit(0, time, time, time) });
    monitor.discard(job.class.into(), Fate::Abandoned, time);
    monitor.end_unfinished(job.number, time);
}

impl Replication for SingleStation {
    fn run(&mut self, steps: &mut u64, model: &Model, plan: &Plan) -> Option<Outcome> {
        let ending = loop {
            *steps = steps.checked_sub(1)?;
            if let Some(ending) = self.step() {
                break ending;
            }
        };
        if ending != Ending::Complete || self.monitor.until == OPEN {
            self.monitor.until = self.clock;
        }
        let present = self.close();
        Some(Outcome { ending, ..self.monitor.outcome(present, model, plan) })
    }

    fn progress(&self) -> (u64, f64) {
        (self.monitor.total.finished, self.clock)
    }
}
