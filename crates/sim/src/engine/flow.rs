//! How jobs move between stations, with blocking after service.

use super::{
    Engine,
    job::{Destination, Job, StepId},
    machine::{MachineId, MachineState},
};
use crate::{Fate, Visit};

/// A station, and the place of one of its inlets.
pub(super) type Place = (usize, usize);

impl Engine {
    /// The job comes to the station of its step, which must have room.
    #[inline(always)]
    pub(super) fn join<const IS_PLAIN: bool>(&mut self, mut job: Job) {
        let step = &mut self.routing.steps[job.step as usize];
        let index = step.station;
        let place = if IS_PLAIN { 0 } else { self.stations[index].inlet_for(job.source) };
        if place == 0 {
            job.work = step.times.draw_in_turn(job.number, job.pass);
        }
        self.tally_arrival(index);
        if IS_PLAIN {
            let station = &mut self.stations[index];
            if station.occupied < station.servers {
                self.start::<IS_PLAIN>(index, job);
            } else {
                station.inlet.queue.push(job);
            }
            return;
        }
        if place == 0 {
            self.add_extra_work(index, &mut job);
        }
        self.stations[index].inlet_mut(place).queue.push(job);
        self.start_all_that_can(index);
    }

    pub(super) fn add_extra_work(&mut self, station: usize, job: &mut Job) {
        let Some(extra) = &mut self.stations[station].extra else { return };
        let part = u32::from(job.source) | u32::from(job.cell + u16::from(job.attempt)) << 16;
        if let Some(work) = extra.draw(job.number, part, job.pass) {
            job.work += work;
            job.has_had_extra_work = true;
        }
    }

    #[inline(always)]
    pub(super) fn end_service<const IS_PLAIN: bool>(&mut self, id: MachineId) {
        let destination = if !IS_PLAIN && self.is_scrapped(id) {
            Destination::Scrap
        } else {
            self.choose_destination::<IS_PLAIN>(id)
        };
        let Some(place) = self.full_inlet::<IS_PLAIN>(id, destination) else {
            return self.release::<IS_PLAIN>(id, self.clock, destination, true);
        };
        self.events.cancel(id);
        self.block::<IS_PLAIN>(id, self.clock, destination, place);
    }

    #[inline(always)]
    pub(super) fn block<const IS_PLAIN: bool>(
        &mut self,
        id: MachineId,
        finished: f64,
        destination: Destination,
        (target, place): Place,
    ) {
        let machine = &mut self.machines[id];
        machine.state = MachineState::Blocked { finished, destination };
        let index = machine.station;
        self.stations[index].blocked += 1;
        self.stations[target].inlet_mut(place).blocked.push_back(id);
        if !IS_PLAIN {
            self.report_duty(index);
        }
        self.check_for_deadlock(index, target);
    }

    #[inline(always)]
    pub(super) fn choose_destination<const IS_PLAIN: bool>(
        &mut self,
        id: MachineId,
    ) -> Destination {
        let job = &self.machines[id].job;
        let next = self.routing.step(job.step).next(job);
        if !IS_PLAIN && self.stores.as_ref().is_some_and(|stores| stores.takes(job, next)) {
            return Destination::Store;
        }
        match next {
            Some(step) => Destination::Step(step),
            None if !IS_PLAIN && self.material.is_some() => Destination::Exit,
            None if self.entrance.is_closed() => self.choose_reload(job.class),
            None => Destination::Exit,
        }
    }

    /// What keeps the machine's job from moving. A job that returns to its own station takes the place that it frees.
    #[inline(always)]
    pub(super) fn full_inlet<const IS_PLAIN: bool>(
        &self,
        id: MachineId,
        destination: Destination,
    ) -> Option<Place> {
        let machine = &self.machines[id];
        let full = match destination {
            Destination::Step(step) => {
                let index = self.routing.step(step).station;
                let station = &self.stations[index];
                let place = if IS_PLAIN { 0 } else { station.inlet_for(machine.job.source) };
                station.is_full(place).then_some((index, place))
            }
            Destination::Reload(step) => self.full_entry::<IS_PLAIN>(step).map(|index| (index, 0)),
            Destination::Exit | Destination::Store | Destination::Scrap => None,
        };
        full.filter(|&(index, _)| index != machine.station)
    }

    /// The first station without room for a new job that begins at this step, or for one of its components.
    #[inline(always)]
    pub(super) fn full_entry<const IS_PLAIN: bool>(&self, step: StepId) -> Option<usize> {
        let step = self.routing.step(step);
        if self.stations[step.station].is_full(0) {
            return Some(step.station);
        }
        if IS_PLAIN {
            return None;
        }
        let components = self.routing.classes[usize::from(step.class)].components.iter();
        let mut sources = components.map(|&(source, _)| usize::from(source));
        sources.find(|&source| self.stations[source].is_full(0))
    }

    /// Moves a finished job on, then the job that was blocked by it, and so on up the line.
    /// `is_scheduled` says whether the machine's timer still holds the end of the service.
    #[inline(always)]
    fn release<const IS_PLAIN: bool>(
        &mut self,
        mut id: MachineId,
        mut finished: f64,
        mut destination: Destination,
        mut is_scheduled: bool,
    ) {
        loop {
            let machine = &self.machines[id];
            let index = machine.station;
            let job = machine.job;
            if !IS_PLAIN && self.stations[index].work_center.is_some() {
                return self.leave_work_center(id, finished, destination);
            }
            let is_scrapped = !IS_PLAIN && destination == Destination::Scrap;
            let fate = if is_scrapped { Fate::Scrapped } else { Fate::Served };
            self.monitor
                .visit(Visit { fate, ..job.visit(index, machine.started, finished, self.clock) });
            self.tally_present(index, self.clock);
            let next_job = if IS_PLAIN { self.stations[index].inlet.queue.pop() } else { None };
            match next_job {
                Some(next_job) => self.load::<IS_PLAIN>(id, index, next_job),
                None => self.unload(id, index, is_scheduled),
            }
            let is_assembler = !IS_PLAIN && !self.stations[index].component_inlets.is_empty();
            // In format 1 an assembly starts after the next station does, which decides later ties.
            let starts_last = is_assembler && !self.can_come_straight_back(index, destination);
            if !IS_PLAIN && !starts_last {
                self.start_all_that_can(index);
            }
            self.move_on::<IS_PLAIN>(job, index, destination);
            if is_assembler {
                self.start_all_that_can(index);
                return self.fill_room(index);
            }
            let Some(unblocked) = self.unblock::<IS_PLAIN>((index, 0)) else {
                if !IS_PLAIN {
                    self.admit_from_stores(index);
                }
                return;
            };
            (id, finished, destination) = unblocked;
            is_scheduled = false;
        }
    }

    /// Whether the job, or a part that its card orders, can be at this station again at once.
    fn can_come_straight_back(&self, station: usize, destination: Destination) -> bool {
        match destination {
            Destination::Step(step) => self.routing.step(step).station == station,
            Destination::Store | Destination::Scrap => true,
            Destination::Exit | Destination::Reload(_) => false,
        }
    }

    #[inline(always)]
    pub(super) fn unload(&mut self, id: MachineId, station: usize, is_scheduled: bool) {
        if is_scheduled {
            self.events.cancel(id);
        }
        self.machines[id].state = MachineState::Idle;
        self.idle_machines.push(id);
        self.stations[station].occupied -= 1;
    }

    /// Lets in all that wait for room at this station and fit.
    #[inline(always)]
    pub(super) fn fill_room(&mut self, index: usize) {
        let station = &self.stations[index];
        if !station.entering.is_empty() || station.inlets().any(|inlet| !inlet.blocked.is_empty()) {
            self.admit_those_that_wait(index);
        }
    }

    #[inline(never)]
    fn admit_those_that_wait(&mut self, index: usize) {
        for place in 0..=self.stations[index].component_inlets.len() {
            while let Some((id, finished, destination)) = self.unblock::<false>((index, place)) {
                self.release_blocked(id, finished, destination);
            }
        }
        self.admit_from_stores(index);
    }

    #[inline(never)]
    fn release_blocked(&mut self, id: MachineId, finished: f64, destination: Destination) {
        self.release::<false>(id, finished, destination, false);
    }

    /// The machine that has waited longest for room here, if there is room now; when it finished; and its job's way.
    #[inline(always)]
    fn unblock<const IS_PLAIN: bool>(
        &mut self,
        (index, place): Place,
    ) -> Option<(MachineId, f64, Destination)> {
        loop {
            let station = &mut self.stations[index];
            if station.inlet_mut(place).blocked.is_empty() || station.is_full(place) {
                return None;
            }
            let id = station.inlet_mut(place).blocked.pop_front()?;
            let from = self.machines[id].station;
            let MachineState::Blocked { finished, destination } = self.machines[id].state else {
                return None;
            };
            // A pallet may still lack room for another of its parts.
            if !IS_PLAIN && let Some((other, place)) = self.full_inlet::<false>(id, destination) {
                self.stations[other].inlet_mut(place).blocked.push_back(id);
                self.check_for_deadlock(from, other);
                continue;
            }
            self.stations[from].blocked -= 1;
            if !IS_PLAIN {
                self.report_duty(from);
            }
            return Some((id, finished, destination));
        }
    }

    #[inline(always)]
    pub(super) fn move_on<const IS_PLAIN: bool>(
        &mut self,
        mut job: Job,
        from: usize,
        destination: Destination,
    ) {
        match destination {
            Destination::Step(step) => {
                let turns_back = self.routing.step(step).station <= from;
                job.pass = job.pass.wrapping_add((turns_back || self.routing.has_classes).into());
                job.step = step;
                job.arrived = self.clock;
                self.join::<IS_PLAIN>(job);
            }
            Destination::Exit | Destination::Reload(_) => {
                self.end_part(&job);
                self.count_exit(job.number, job.class, job.entered);
                if let Destination::Reload(step) = destination {
                    self.admit::<IS_PLAIN>(step);
                } else if !IS_PLAIN {
                    self.check_listed_jobs();
                    if self.material.is_some() && self.entrance.is_closed() {
                        self.return_pallet(job.class);
                    }
                }
            }
            Destination::Store | Destination::Scrap if IS_PLAIN => {}
            Destination::Scrap => self.discard(job, Fate::Scrapped),
            Destination::Store => self.store(job),
        }
    }

    /// Called before the number of jobs at a station changes.
    #[inline(always)]
    pub(super) fn tally_present(&mut self, index: usize, now: f64) {
        if let Some(histograms) = self.monitor.histograms.get_mut(index) {
            histograms.hold(self.stations[index].parts(), now);
        }
    }

    #[inline(always)]
    pub(super) fn tally_arrival(&mut self, index: usize) {
        if let Some(histograms) = self.monitor.histograms.get_mut(index) {
            histograms.add_arrival(self.stations[index].parts(), self.clock);
        }
    }
}
