//! What a work center does once all else of an instant has happened: it gives its machines their next loads.

use super::{
    ServerId,
    server::{Activity, Stage},
};
use crate::{
    Fate, Visit,
    engine::{
        Engine,
        machine::{MachineId, MachineState},
    },
    monitor::MachineCounts,
};

impl Engine {
    #[inline(always)]
    pub(in crate::engine) fn request_dispatch(&mut self, index: usize) {
        if !std::mem::replace(&mut self.center(index).is_pending, true) {
            self.pending_dispatches.push(index);
        }
    }

    /// At the first of the stations that are pending.
    pub(in crate::engine) fn dispatch(&mut self) {
        let pending = &mut self.pending_dispatches;
        let Some(place) = (0..pending.len()).min_by_key(|&place| pending[place]) else { return };
        let index = pending.swap_remove(place);
        if self.center(index).settings.is_shared {
            self.share_machines(index);
        } else {
            self.assign_duty(index);
            while self.may_start_load(index) && self.start_load(index) {}
        }
        let impatient = self.remove_impatient(index);
        self.update_work_center_speed(index);
        self.report_machines(index);
        self.update_room(index);
        self.center(index).is_pending = false;
        for job in impatient {
            self.discard(job, Fate::Abandoned);
        }
        self.fill_room(index);
    }

    /// Whether an endless supply should bring one more job.
    pub(in crate::engine) fn wants_job(&mut self, index: usize) -> bool {
        let station = &self.stations[index];
        let present = station.inlet.queue.len();
        let on_duty = station.servers;
        let center = self.center(index);
        if center.settings.is_shared {
            return present + center.sharing.jobs() < on_duty.min(center.machines_up());
        }
        let most = center.settings.most;
        center.preempted.is_empty()
            && self.has_free_machine(index)
            && self.stations[index].inlet.queue.lanes().best_priority(most).is_none()
    }

    fn has_free_machine(&mut self, index: usize) -> bool {
        let on_duty = self.stations[index].servers;
        let center = self.center(index);
        center.loaded < on_duty && (center.settings.is_ample || !center.free.is_empty())
    }

    /// Where there are more loads than servers on duty, those that began last are set aside.
    fn assign_duty(&mut self, index: usize) {
        let on_duty = self.stations[index].servers;
        let center = self.center(index);
        let has_too_many = center.loaded > on_duty;
        if !std::mem::replace(&mut center.has_set_aside, has_too_many) && !has_too_many {
            return;
        }
        let preempts = center.settings.station.preempts;
        let mut loaded = center.servers.clone();
        loaded.retain(|&id| self.servers[id].stage != Stage::Empty);
        let lanes = self.stations[index].inlet.queue.lanes();
        tiny_sort::stable::sort_by_key(&mut loaded, |&id| {
            let server = &self.servers[id];
            let priority = if preempts { lanes.priority(server.class) } else { 0 };
            (server.stage != Stage::Finished, priority, server.seniority)
        });
        for (place, id) in loaded.into_iter().enumerate() {
            let is_set_aside = place >= on_duty;
            if self.servers[id].is_set_aside != is_set_aside {
                self.change_server(id, |server| server.is_set_aside = is_set_aside);
            }
        }
    }

    /// A quick test, which most dispatches fail.
    #[inline(always)]
    fn may_start_load(&mut self, index: usize) -> bool {
        let is_queue_empty = self.stations[index].inlet.queue.len() == 0;
        let center = self.center(index);
        let has_no_job = is_queue_empty && center.preempted.is_empty();
        !has_no_job && (center.settings.station.preempts || self.has_free_machine(index))
    }

    /// Says whether it has started one.
    fn start_load(&mut self, index: usize) -> bool {
        let settings = &self.center(index).settings;
        let least = settings.least;
        let preempts = settings.station.preempts;
        let station = &mut self.stations[index];
        let is_ready = station.ready() > 0;
        let waiting = station.inlet.queue.lanes().best_priority(least).filter(|_| is_ready);
        let interrupted = self
            .first_interrupted(index)
            .filter(|&(own, _)| waiting.is_none_or(|other| own <= other));
        let Some(priority) = interrupted.map(|(priority, _)| priority).or(waiting) else {
            return false;
        };
        let is_free = self.has_free_machine(index);
        let server = if is_free {
            Some(self.first_free_machine(index))
        } else {
            preempts.then(|| self.interrupt_worse_job(index, priority)).flatten()
        };
        let Some(mut server) = server else { return false };
        if let Some((_, place)) = interrupted {
            let entry = self.center(index).preempted.remove(place);
            self.record_interruption(entry, self.clock);
            self.machines[entry].state = MachineState::Working;
            self.servers[server].jobs.push_back(entry);
        } else {
            let last_class = self.servers[server].last_class;
            let lanes = self.stations[index].inlet.queue.lanes();
            let Some(class) = lanes.choose_class(priority, least, last_class) else { return false };
            server = self.machine_set_up_for(index, class).filter(|_| is_free).unwrap_or(server);
            self.fill_load(index, server, class);
        }
        self.begin_load(server);
        true
    }

    /// Its priority and its place among the interrupted jobs. Of equal ones, the latest resumes first.
    fn first_interrupted(&mut self, index: usize) -> Option<(u32, usize)> {
        let center = self.stations[index].work_center.as_ref()?;
        let priority = |entry: MachineId| {
            let class = usize::from(self.machines[entry].job.class);
            center.settings.station.priorities.get(class).copied().unwrap_or(0)
        };
        let places = center.preempted.iter().enumerate().rev();
        places.map(|(place, &entry)| (priority(entry), place)).min_by_key(|&(priority, _)| priority)
    }

    fn first_free_machine(&mut self, index: usize) -> ServerId {
        if self.center(index).free.is_empty() {
            self.add_server(index);
        }
        let center = self.center(index);
        let last = center.free[center.free.len() - 1];
        // The search is spared where it cannot matter, but a small station should look tidy on the floor.
        if center.settings.has_distinct_machines || center.free.len() <= 8 {
            center.free.iter().copied().fold(last, usize::min)
        } else {
            last
        }
    }

    /// Of equal machines, the first free one that had this class last.
    fn machine_set_up_for(&mut self, index: usize, class: u16) -> Option<ServerId> {
        let center = self.stations[index].work_center.as_ref()?;
        let station = &center.settings.station;
        if !center.settings.has_distinct_machines
            || !station.machines.is_empty()
            || !station.remembers_class()
        {
            return None;
        }
        center.free.iter().copied().filter(|&id| self.servers[id].last_class == Some(class)).min()
    }

    fn fill_load(&mut self, index: usize, server: ServerId, class: u16) {
        for _ in 0..self.center(index).settings.most {
            let Some(job) = self.stations[index].inlet.queue.take(|lanes| lanes.pop(class)) else {
                break;
            };
            let entry = self.take_job(index, job);
            self.servers[server].jobs.push_back(entry);
            self.take_components(index);
        }
    }

    /// Of the jobs in work, the one of the worst priority that began last. Returns its machine.
    fn interrupt_worse_job(&mut self, index: usize, priority: u32) -> Option<ServerId> {
        let center = self.stations[index].work_center.as_ref()?;
        let priorities = &center.settings.station.priorities;
        let working =
            center.servers.iter().filter(|&&id| self.servers[id].activity == Activity::Working);
        let ranked = working.map(|&id| {
            let server = &self.servers[id];
            (priorities.get(usize::from(server.class)).copied().unwrap_or(0), server.seniority, id)
        });
        let (_, _, id) = ranked.max().filter(|&(own, ..)| own > priority)?;
        self.book_progress(id);
        let entry = self.servers[id].jobs.pop_front()?;
        let interrupted = &mut self.machines[entry];
        interrupted.job.work = self.servers[id].remaining;
        interrupted.state = MachineState::Preempted;
        interrupted.since = self.clock;
        self.center(index).preempted.push(entry);
        self.end_load(id);
        Some(id)
    }

    /// A job whose patience ends just as a machine is free has been taken by now.
    fn remove_impatient(&mut self, index: usize) -> Vec<crate::engine::job::Job> {
        let mut impatient = Vec::new();
        let mut deadline = self.stations[index].inlet.queue.lanes().next_deadline();
        while deadline <= self.clock * (1.0 + 1e-12) {
            self.tally_present(index, self.clock);
            let queue = &mut self.stations[index].inlet.queue;
            let Some(job) = queue.take(|lanes| lanes.pop_impatient()) else { break };
            deadline = queue.lanes().next_deadline();
            let visit = job.visit(index, self.clock, self.clock, self.clock);
            self.monitor.abandonment(Visit { fate: Fate::Abandoned, ..visit });
            impatient.push(job);
        }
        let center = self.center(index);
        if std::mem::replace(&mut center.next_deadline, deadline) != deadline {
            let timer = center.patience_timer;
            self.events.repeat_by_clock(timer, deadline);
        }
        impatient
    }

    pub(in crate::engine) fn reach_deadline(&mut self, index: usize) {
        let center = self.center(index);
        center.next_deadline = f64::INFINITY;
        let timer = center.patience_timer;
        self.events.cancel(timer);
        self.request_dispatch(index);
    }

    fn update_work_center_speed(&mut self, index: usize) {
        let speed = self.stations[index].speed_now();
        if std::mem::replace(&mut self.stations[index].speed, speed) != speed {
            for id in self.center(index).servers.clone() {
                self.book_progress(id);
                self.proceed(id);
            }
        }
        if self.center(index).settings.is_shared {
            self.set_shares(index);
        }
    }

    /// A machine that is down without a load counts only if no spare one can stand in for it.
    fn report_machines(&mut self, index: usize) {
        let on_duty = self.stations[index].servers;
        let center = self.center(index);
        let count = |activity: Activity| center.activities[activity as usize];
        let mut counts = MachineCounts {
            working: count(Activity::Working),
            in_setup: count(Activity::InSetup),
            unattended: count(Activity::Unattended),
            blocked: count(Activity::Blocked),
            down: count(Activity::InRepair),
        };
        let in_use =
            counts.working + counts.in_setup + counts.unattended + counts.blocked + counts.down;
        let missing = on_duty.saturating_sub(in_use + count(Activity::Free));
        let in_repair = count(Activity::EmptyInRepair).min(missing);
        counts.down += in_repair;
        counts.unattended += count(Activity::EmptyUnattended).min(missing - in_repair);
        counts.blocked += center.sharing.finished.min(on_duty).min(center.machines_up());
        if std::mem::replace(&mut center.reported, counts) != counts {
            self.monitor.machines(index, counts, self.clock);
        }
    }
}
