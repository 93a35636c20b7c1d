//! Processor sharing. All jobs of one priority advance at one pace, so one clock of work serves them all.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    WorkCenter,
    server::{Activity, Stage},
};
use crate::engine::{Engine, event::Timer, machine::MachineId};

#[derive(Clone)]
pub(super) struct Sharing {
    /// The best priority comes first.
    levels: Vec<Level>,
    /// The jobs that are finished and have not left. Each holds a machine.
    pub finished: usize,
    since: f64,
    timer: Timer,
}

#[derive(Clone, Default)]
struct Level {
    priority: u32,
    /// The work that each of its jobs has got since it was last empty, and gets in unit time.
    progress: f64,
    pace: f64,
    /// The progress at which each job is done, as bits; its number; and its entry.
    jobs: BinaryHeap<Reverse<(u64, u64, MachineId)>>,
}

impl Level {
    fn time_to_next_end(&self) -> f64 {
        match self.jobs.peek().filter(|_| self.pace > 0.0) {
            Some(&Reverse((end, ..))) => (f64::from_bits(end) - self.progress).max(0.0) / self.pace,
            None => f64::INFINITY,
        }
    }
}

impl Sharing {
    pub(super) fn new(timer: Timer) -> Self {
        Self { levels: Vec::new(), finished: 0, since: 0.0, timer }
    }

    fn unfinished(&self) -> usize {
        self.levels.iter().map(|level| level.jobs.len()).sum()
    }

    pub(super) fn jobs(&self) -> usize {
        self.unfinished() + self.finished
    }

    fn advance(&mut self, now: f64) {
        let elapsed = now - std::mem::replace(&mut self.since, now);
        for level in &mut self.levels {
            level.progress =
                if level.jobs.is_empty() { 0.0 } else { level.progress + level.pace * elapsed };
        }
    }

    fn add(&mut self, priority: u32, work: f64, job: u64, entry: MachineId) {
        let place = self.levels.partition_point(|level| level.priority < priority);
        if self.levels.get(place).is_none_or(|level| level.priority != priority) {
            self.levels.insert(place, Level { priority, ..Level::default() });
        }
        let level = &mut self.levels[place];
        level.jobs.push(Reverse(((level.progress + work).to_bits(), job, entry)));
    }

    fn next_to_end(&mut self) -> Option<&mut Level> {
        self.levels.iter_mut().min_by_key(|level| level.time_to_next_end().to_bits())
    }
}

impl WorkCenter {
    /// Of a station that shares its machines.
    pub(super) fn machines_up(&self) -> usize {
        self.activities[Activity::Free as usize] + self.activities[Activity::Working as usize]
    }

    /// Those that can work for the unfinished jobs.
    fn usable_machines(&self, on_duty: usize) -> usize {
        self.machines_up().min(on_duty).saturating_sub(self.sharing.finished)
    }
}

impl Engine {
    /// Takes all jobs that wait, and keeps as many machines busy as they can use.
    #[inline(never)]
    pub(super) fn share_machines(&mut self, index: usize) {
        let now = self.clock;
        self.center(index).sharing.advance(now);
        while self.stations[index].ready() > 0 {
            let queue = &mut self.stations[index].inlet.queue;
            let Some(priority) = queue.lanes().best_priority(1) else { break };
            let Some(class) = queue.lanes().choose_class(priority, 1, None) else { break };
            let Some(job) = queue.take(|lanes| lanes.pop(class)) else { break };
            let entry = self.take_job(index, job);
            self.take_components(index);
            self.center(index).sharing.add(priority, job.work, job.number, entry);
        }
        let on_duty = self.stations[index].servers;
        let center = self.center(index);
        let wanted = center.usable_machines(on_duty).min(center.sharing.unfinished());
        let busy = center.activities[Activity::Working as usize];
        for _ in busy..wanted {
            let Some(&id) = self.center(index).free.last() else { break };
            self.change_server(id, |server| server.stage = Stage::Shared);
        }
        for _ in wanted..busy {
            let is_busy = |id: &usize| self.servers[*id].stage == Stage::Shared;
            let servers =
                self.stations[index].work_center.iter().flat_map(|center| &center.servers);
            let Some(id) = servers.copied().find(is_busy) else { break };
            self.change_server(id, |server| server.stage = Stage::Empty);
        }
    }

    /// Each priority takes the machines that the better ones leave. No job gets more than one.
    #[inline(never)]
    pub(super) fn set_shares(&mut self, index: usize) {
        let on_duty = self.stations[index].servers;
        let speed = self.stations[index].speed;
        let center = self.center(index);
        let mut machines = center.usable_machines(on_duty);
        for level in &mut center.sharing.levels {
            let used = machines.min(level.jobs.len());
            machines -= used;
            level.pace = speed * used as f64 / level.jobs.len().max(1) as f64;
        }
        let timer = center.sharing.timer;
        match center.sharing.next_to_end().map(|level| level.time_to_next_end()) {
            Some(delay) if delay < f64::INFINITY => self.events.repeat(timer, self.clock + delay),
            _ => self.events.cancel(timer),
        }
    }

    pub(in crate::engine) fn end_shared_service(&mut self, index: usize) {
        let now = self.clock;
        let sharing = &mut self.center(index).sharing;
        sharing.advance(now);
        let timer = sharing.timer;
        let next = sharing.next_to_end().and_then(|level| level.jobs.pop());
        self.events.cancel(timer);
        let Some(Reverse((_, _, entry))) = next else { return };
        self.center(index).sharing.finished += 1;
        self.request_dispatch(index);
        self.unload_job(entry);
    }
}
