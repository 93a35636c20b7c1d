//! How jobs get into the shop: their class and first step, and what they do while there is no room.

use std::collections::VecDeque;

use queuelab_model::{Arrival, Model, WhenFull};

use super::{
    Ending, Engine, MOST_JOBS_PRESENT,
    arrivals::{ArrivalProcess, NextArrival},
    job::{Job, StepId},
    material::Claim,
};
use crate::{Record, random::Stream};

#[derive(Clone)]
pub(super) struct Entrance {
    policy: Policy,
    /// Of all jobs in the shop.
    pub wip_limit: u64,
    /// Whether a job can come in after any event, and not only at an arrival.
    pub follows_shop: bool,
    has_profile_by_class: bool,
    /// Whether those that wait outside are measured.
    has_backlog: bool,
    takes_turns: bool,
    pub is_listed: bool,
    /// The jobs that each arrival brings, and the groups whose class has been drawn.
    pub group: u32,
    groups_drawn: u64,
    pub stream: Stream,
    /// The jobs whose first step is known, the starting WIP included; and those that the turns have dealt.
    assigned: u64,
    turns: u64,
    /// Of the next job, where that has to wait for room.
    next_step: Option<StepId>,
    /// Demands or pallets that wait, in groups of one class. `None` is a class that is yet to be drawn.
    outside: VecDeque<(Option<u16>, u64)>,
    pub waiting_outside: u64,
    /// By class, or one for common pallets: those that will not be loaded again.
    pub retired_pallets: Vec<u32>,
    /// In a saturated shop: how many of each component have begun.
    components_begun: Vec<u64>,
}

/// For a job that finds no room.
#[derive(Clone, Copy, PartialEq)]
enum Policy {
    Lose,
    /// The arrival clock halts.
    Stop,
    Backlog,
    /// There is always a next job, which waits for a free server.
    Saturated,
    Closed,
}

impl Entrance {
    pub(super) fn new(model: &Model, stream: Stream) -> Self {
        let policy = match model.arrival {
            Arrival::Closed { .. } => Policy::Closed,
            Arrival::Saturated => Policy::Saturated,
            Arrival::Stream { when_full: WhenFull::Stopped, .. } => Policy::Stop,
            _ if model.has_pull_backlog() => Policy::Backlog,
            _ => Policy::Lose,
        };
        Self {
            policy,
            wip_limit: model.wip_limit().map_or(u64::MAX, u64::from),
            follows_shop: !matches!(policy, Policy::Lose | Policy::Closed),
            has_profile_by_class: model.has_own_arrivals(),
            has_backlog: model.has_pull_backlog(),
            takes_turns: model.takes_turns,
            is_listed: matches!(model.arrival, Arrival::Listed(_)),
            group: model.group,
            groups_drawn: 0,
            stream: stream.named("entry"),
            assigned: 0,
            turns: 0,
            next_step: None,
            outside: VecDeque::new(),
            waiting_outside: 0,
            retired_pallets: Vec::new(),
            components_begun: vec![0; model.part_sources().len() - 1],
        }
    }

    #[inline(always)]
    pub(super) fn is_closed(&self) -> bool {
        self.policy == Policy::Closed
    }

    pub(super) fn is_saturated(&self) -> bool {
        self.policy == Policy::Saturated
    }

    #[inline(always)]
    pub(super) fn stops_arrivals(&self) -> bool {
        self.policy == Policy::Stop
    }

    #[inline(always)]
    pub(super) fn class_of(&self, arrival: NextArrival) -> Option<u16> {
        self.has_profile_by_class.then_some(arrival.origin as u16)
    }

    /// Where stations take turns: the one whose turn it is.
    #[inline(always)]
    pub(super) fn take_turn(&mut self, stations: usize) -> Option<StepId> {
        if !self.takes_turns {
            return None;
        }
        self.turns += 1;
        Some(((self.turns - 1) % stations as u64) as StepId)
    }

    pub(super) fn wait_outside(&mut self, class: Option<u16>) {
        match self.outside.back_mut() {
            Some((last, count)) if *last == class => *count += 1,
            _ => self.outside.push_back((class, 1)),
        }
        self.waiting_outside += 1;
        self.follows_shop = true;
    }
}

impl Engine {
    /// At an assembly station, each starting job is one part of every kind.
    pub(super) fn place_starting_wip(&mut self, model: &Model) {
        let main = model.main_source();
        for (index, station) in model.stations.iter().enumerate() {
            let components = model.ordered_inputs(station).into_iter().skip(1);
            let mut sources = vec![station.part_source];
            sources.extend(components.map(|input| model.stations[input.from].part_source));
            for (class, &jobs) in station.starting_wip.iter().enumerate() {
                let Some(step) = self.routing.first_step_at(class, index) else { continue };
                for _ in 0..jobs {
                    for &source in &sources {
                        self.place_starting_part(
                            step,
                            if source == main { 0 } else { source as u16 },
                        );
                    }
                }
            }
        }
    }

    fn place_starting_part(&mut self, step: StepId, source: u16) {
        let mut part = if let Some(stores) = &mut self.stores {
            let cell = stores.cell_of(step);
            let number = stores.next_job_number(cell);
            Job { cell, ..self.new_part(number, step, source) }
        } else if source == 0 {
            self.entrance.assigned += 1;
            let number = self.count_arrival(false);
            self.new_part(number, step, source)
        } else {
            self.new_part(self.parts_present + 1, step, source)
        };
        // The first component that is begun later has the same number.
        if source > 0 {
            part.pass += 1 << 19;
        }
        self.join_in_general(part);
    }

    /// Draws the next job's class, unless that is given, and the step at which it begins.
    #[inline(always)]
    pub(super) fn assign_first_step(&mut self, class: Option<u16>) -> StepId {
        let entrance = &mut self.entrance;
        entrance.assigned += 1;
        if let Some(step) = entrance.take_turn(self.stations.len()) {
            return step;
        }
        let draw = |pass| entrance.stream.uniform(entrance.assigned, pass);
        let class = class.unwrap_or_else(|| self.routing.choose_class(|| draw(0)));
        let entry = &self.routing.classes[usize::from(class)].entry;
        entry.choose(|| draw(self.routing.has_classes.into())).unwrap_or(0)
    }

    /// All jobs of a group are of one class.
    fn class_of_group(&mut self) -> u16 {
        let entrance = &mut self.entrance;
        if let Some(step) = entrance.next_step.filter(|_| entrance.stops_arrivals()) {
            return self.routing.step(step).class;
        }
        entrance.groups_drawn += 1;
        self.routing.choose_class(|| entrance.stream.uniform(entrance.groups_drawn, 2))
    }

    /// The job has its material. It enters, waits outside or is lost.
    #[inline(always)]
    pub(super) fn offer_job<const IS_PLAIN: bool>(&mut self, class: Option<u16>) {
        let entrance = &mut self.entrance;
        if !IS_PLAIN && (entrance.policy == Policy::Backlog || entrance.waiting_outside > 0) {
            return entrance.wait_outside(class);
        }
        let step = entrance.next_step.take().unwrap_or_else(|| self.assign_first_step(class));
        if self.has_room::<IS_PLAIN>(step) {
            self.admit::<IS_PLAIN>(step);
        } else if !IS_PLAIN && self.entrance.stops_arrivals() {
            self.entrance.next_step = Some(step);
            self.entrance.wait_outside(class);
        } else {
            self.tally_arrival(self.routing.step(step).station);
            self.count_arrival(true);
        }
    }

    #[inline(always)]
    pub(super) fn arrive<const IS_PLAIN: bool>(&mut self) {
        let arrival = std::mem::replace(&mut self.next_arrival, NextArrival::NONE);
        let mut class = self.entrance.class_of(arrival);
        if IS_PLAIN {
            self.offer_job::<IS_PLAIN>(class);
        } else if self.stores.is_some() {
            self.receive_demands(class);
        } else {
            if class.is_none() && self.entrance.group > 1 {
                class = Some(self.class_of_group());
            }
            for _ in 0..self.entrance.group {
                self.claim_material(Claim::Job(class));
            }
        }
        if !self.entrance.stops_arrivals() {
            self.schedule_arrival::<IS_PLAIN>();
        }
    }

    #[inline(always)]
    pub(super) fn schedule_arrival<const IS_PLAIN: bool>(&mut self) {
        self.next_arrival = self.arrivals.next(self.clock);
        if let ArrivalProcess::Merged(_) = self.arrivals {
            let NextArrival { time, origin } = self.next_arrival;
            self.monitor.record(Record::Delivery { stream: origin, time });
        }
        if !IS_PLAIN && let Some(forecast) = &mut self.forecast {
            forecast.bring_forward(&mut self.next_arrival, self.clock);
        }
    }

    #[inline(always)]
    fn has_room<const IS_PLAIN: bool>(&self, step: StepId) -> bool {
        self.full_entry::<IS_PLAIN>(step).is_none()
            && (IS_PLAIN || self.monitor.present() < self.entrance.wip_limit)
    }

    /// A new job begins at this step. Unless the shop is saturated, so do its components.
    #[inline(always)]
    pub(super) fn admit<const IS_PLAIN: bool>(&mut self, step: StepId) {
        let number = self.count_arrival(false);
        let job = self.new_part(number, step, 0);
        if IS_PLAIN {
            return self.join::<IS_PLAIN>(job);
        }
        self.join_in_general(job);
        if self.entrance.policy == Policy::Saturated {
            return;
        }
        for place in 0..self.entrance.components_begun.len() {
            let (source, step) = self.routing.classes[usize::from(job.class)].components[place];
            let component = self.new_part(number, step, source);
            self.join_in_general(component);
        }
    }

    #[inline(never)]
    pub(super) fn admit_in_general(&mut self, step: StepId) {
        self.admit::<false>(step);
    }

    #[inline(never)]
    pub(super) fn join_in_general(&mut self, job: Job) {
        self.join::<false>(job);
    }

    /// It counts as present from now on.
    #[inline(always)]
    pub(super) fn new_part(&mut self, number: u64, step: StepId, source: u16) -> Job {
        let class = self.routing.step(step).class;
        self.parts_present += 1;
        self.parts_by_class[usize::from(class)] += 1;
        if self.parts_present >= MOST_JOBS_PRESENT {
            self.stop(Ending::Overflow);
        }
        Job {
            number,
            entered: self.clock,
            arrived: self.clock,
            step,
            // A job and its components may ride on one transporter, and must not share its times.
            pass: if self.routing.has_classes { u32::from(source) << 20 } else { 0 },
            class,
            source,
            ..Job::default()
        }
    }

    #[inline(always)]
    pub(super) fn end_part(&mut self, part: &Job) {
        self.parts_present -= 1;
        self.parts_by_class[usize::from(part.class)] -= 1;
    }

    /// Called after an event, where the shop decides when jobs come.
    #[inline(never)]
    pub(super) fn follow_shop<const IS_PLAIN: bool>(&mut self) {
        match self.entrance.policy {
            Policy::Stop => self.halt_or_start_arrivals::<IS_PLAIN>(),
            Policy::Saturated if IS_PLAIN || self.stores.is_none() => self.saturate::<IS_PLAIN>(),
            Policy::Backlog | Policy::Closed => self.admit_from_outside(),
            Policy::Saturated | Policy::Lose => {}
        }
    }

    /// The first step of the next job. It is drawn once, and kept until that job has room.
    #[inline(always)]
    fn next_step(&mut self, class: Option<u16>) -> StepId {
        let step = self.entrance.next_step.unwrap_or_else(|| self.assign_first_step(class));
        *self.entrance.next_step.insert(step)
    }

    #[inline(always)]
    fn halt_or_start_arrivals<const IS_PLAIN: bool>(&mut self) {
        let has_room = if !IS_PLAIN && self.stores.is_some() {
            self.can_take_next_demand()
        } else {
            if !IS_PLAIN && self.entrance.waiting_outside > 0 {
                self.admit_from_outside();
            }
            let step = self.next_step(None);
            self.has_room::<IS_PLAIN>(step)
        };
        if !has_room {
            self.next_arrival = NextArrival::NONE;
            self.arrivals.halt();
        } else if self.next_arrival.time == f64::INFINITY {
            self.schedule_arrival::<IS_PLAIN>();
        }
    }

    fn admit_from_outside(&mut self) {
        while let Some(&(class, _)) = self.entrance.outside.front() {
            let step = self.next_step(class);
            if !self.has_room::<false>(step) {
                break;
            }
            let entrance = &mut self.entrance;
            entrance.next_step = None;
            entrance.waiting_outside -= 1;
            entrance.outside[0].1 -= 1;
            if entrance.outside[0].1 == 0 {
                entrance.outside.pop_front();
            }
            self.admit_in_general(step);
        }
        if self.entrance.has_backlog {
            self.monitor.backlog(0, self.entrance.waiting_outside, self.clock);
        }
        if self.entrance.outside.len() as u64 >= MOST_JOBS_PRESENT {
            self.stop(Ending::Overflow);
        }
    }

    #[inline(always)]
    fn saturate<const IS_PLAIN: bool>(&mut self) {
        loop {
            let step = self.next_step(None);
            let is_below_limit = IS_PLAIN || self.monitor.present() < self.entrance.wip_limit;
            let has_material = IS_PLAIN || !self.lacks_material();
            let station = self.routing.step(step).station;
            if !is_below_limit || !has_material || !self.can_start_at_once::<IS_PLAIN>(station) {
                break;
            }
            if !IS_PLAIN {
                self.claim_material(Claim::Start);
            }
            self.entrance.next_step = None;
            self.admit::<IS_PLAIN>(step);
        }
        if !IS_PLAIN {
            self.saturate_components();
        }
    }

    fn saturate_components(&mut self) {
        for place in 0..self.entrance.components_begun.len() {
            let (source, _) = self.routing.classes[0].components[place];
            while self.can_start_at_once::<false>(source.into()) {
                self.entrance.components_begun[place] += 1;
                let number = self.entrance.components_begun[place];
                let stream = self.entrance.stream.child(source.into());
                let class = self.routing.choose_class(|| stream.uniform(number, 0));
                let (_, step) = self.routing.classes[usize::from(class)].components[place];
                let component = self.new_part(number, step, source);
                self.join_in_general(component);
            }
        }
    }

    #[inline(always)]
    fn can_start_at_once<const IS_PLAIN: bool>(&mut self, index: usize) -> bool {
        let station = &self.stations[index];
        if !IS_PLAIN && station.work_center.is_some() {
            return !station.is_full(0) && self.wants_job(index);
        }
        station.has_free_server() && !station.is_full(0)
    }
}
