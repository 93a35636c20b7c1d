//! How finished jobs leave a work center: one by one, or in move batches.

use super::{Holder, ServerId, server::Stage};
use crate::{
    Fate, Interruption, InterruptionCause, Visit,
    engine::{
        Engine,
        job::Destination,
        machine::{MachineId, MachineState},
    },
};

impl Engine {
    /// An oven finishes all jobs of its load, and any other machine the first.
    pub(super) fn finish_work(&mut self, id: ServerId) {
        self.book_progress(id);
        self.servers[id].stage = Stage::Finished;
        self.free_operator(id);
        self.latest = crate::Event::Finished(self.servers[id].station);
        let jobs = &self.servers[id].jobs;
        let first = jobs[0];
        let others = jobs.len() - 1;
        if others == 0 || self.center(self.servers[id].station).settings.station.batch.is_none() {
            self.unload_job(first);
        } else {
            for entry in self.servers[id].jobs.clone() {
                self.unload_job(entry);
            }
        }
        // Most jobs leave at once, and their machine is never seen as blocked.
        if self.servers[id].stage == Stage::Finished {
            self.proceed(id);
        }
    }

    /// Its service has just ended.
    pub(super) fn unload_job(&mut self, entry: MachineId) {
        let index = self.machines[entry].station;
        if self.is_scrapped(entry) {
            return self.leave_work_center(entry, self.clock, Destination::Scrap);
        }
        if self.center(index).settings.station.move_size() == 1 {
            return self.send(entry, self.clock);
        }
        // Its destination is chosen when its move batch is complete.
        self.machines[entry].state =
            MachineState::Blocked { finished: self.clock, destination: Destination::Exit };
        self.center(index).awaiting_output.push_back(entry);
        self.fill_output(index);
        self.check_for_deadlock(index, index);
    }

    /// Jobs go behind the machine only while no complete move batch stands there.
    fn fill_output(&mut self, index: usize) {
        while self.center(index).outgoing == 0
            && let Some(entry) = self.center(index).awaiting_output.pop_front()
        {
            self.let_go(entry);
            self.machines[entry].holder = Holder::MoveBatch { since: self.clock };
            let class = usize::from(self.machines[entry].job.class);
            self.center(index).forming[class].push(entry);
            self.update_room(index);
            self.send_if_complete(index, class);
            self.fill_room(index);
        }
    }

    /// After a change of their size.
    pub(super) fn send_complete_move_batches(&mut self, index: usize) {
        for class in 0..self.center(index).forming.len() {
            self.send_if_complete(index, class);
        }
    }

    fn send_if_complete(&mut self, index: usize, class: usize) {
        let center = self.center(index);
        if center.forming[class].len() < center.settings.station.move_size() as usize {
            return;
        }
        let batch = std::mem::take(&mut center.forming[class]);
        center.outgoing += batch.len();
        for entry in batch {
            if let MachineState::Blocked { finished, .. } = self.machines[entry].state {
                self.send(entry, finished);
            }
        }
    }

    fn send(&mut self, entry: MachineId, finished: f64) {
        let destination = self.choose_destination::<false>(entry);
        match self.full_inlet::<false>(entry, destination) {
            Some(place) => self.block::<false>(entry, finished, destination, place),
            None => self.leave_work_center(entry, finished, destination),
        }
    }

    /// Its destination has room.
    pub(in crate::engine) fn leave_work_center(
        &mut self,
        entry: MachineId,
        finished: f64,
        destination: Destination,
    ) {
        let index = self.machines[entry].station;
        let job = self.machines[entry].job;
        let fate = if destination == Destination::Scrap { Fate::Scrapped } else { Fate::Served };
        self.monitor.visit(Visit { fate, ..self.visit_of(entry, finished, self.clock) });
        self.record_move_batch(entry, self.clock);
        self.tally_present(index, self.clock);
        self.let_go(entry);
        self.machines[entry].state = MachineState::Idle;
        self.idle_entries.push(entry);
        self.stations[index].occupied -= 1;
        self.update_room(index);
        self.move_on::<false>(job, index, destination);
        if !self.center(index).awaiting_output.is_empty() {
            self.fill_output(index);
        }
        self.fill_room(index);
    }

    pub(in crate::engine) fn record_move_batch(&mut self, entry: MachineId, until: f64) {
        let own = &self.machines[entry];
        if let Holder::MoveBatch { since } = own.holder {
            let cause = InterruptionCause::MoveBatch;
            let interruption = Interruption {
                station: own.station,
                job: own.job.number,
                cause,
                from: since,
                until,
            };
            self.monitor.interruption(interruption, own.job.class.into());
        }
    }

    /// What has held the job is free of it. A lot goes on with its next job.
    fn let_go(&mut self, entry: MachineId) {
        let index = self.machines[entry].station;
        self.request_dispatch(index);
        match std::mem::take(&mut self.machines[entry].holder) {
            Holder::AllServers => self.center(index).sharing.finished -= 1,
            Holder::MoveBatch { .. } => self.center(index).outgoing -= 1,
            Holder::Server(id) => {
                let jobs = &mut self.servers[id].jobs;
                if jobs.front() == Some(&entry) {
                    jobs.pop_front();
                } else {
                    jobs.retain(|&other| other != entry);
                }
                if jobs.is_empty() {
                    self.end_load(id);
                } else if self.center(index).settings.station.batch.is_none() {
                    self.begin_work(id);
                }
            }
        }
    }
}
