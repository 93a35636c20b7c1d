//! How jobs come into the shop.

use queuelab_model::{Arrival, WhenFull};

use super::{Counted, Transition};
use crate::general_chain::{
    shop::or_infinite,
    state::{Part, Status},
};

impl Transition<'_> {
    fn new_part(step: usize, source: usize) -> Part {
        Part { step: step as u32, source: source as u16, cell: 0, extra_need: None }
    }

    /// Where stations take turns: the next one.
    pub(super) fn take_turn(&mut self) -> Option<usize> {
        if !self.shop.model.takes_turns {
            return None;
        }
        let station = self.state.turn;
        self.state.turn = (station + 1) % self.shop.model.stations.len() as u16;
        Some(station.into())
    }

    pub(super) fn choose_first_step(&mut self, class: Option<usize>) -> usize {
        self.take_turn().unwrap_or_else(|| {
            let class = class.unwrap_or_else(|| self.choose_class());
            self.choose_route(self.shop.classes[class].entry.iter().copied()).unwrap_or(0)
        })
    }

    /// Of a job that may have to wait for room. It is chosen only once.
    fn next_first_step(&mut self, class: Option<usize>) -> usize {
        let known = self.state.next_job.map(|step| step as usize);
        let step = known.unwrap_or_else(|| self.choose_first_step(class));
        self.state.next_job = Some(step as u32);
        step
    }

    /// The first station without room for a new job or one of its components.
    pub(super) fn full_entry(&self, step: usize) -> Option<usize> {
        let sources = self.shop.component_sources.iter().copied();
        let mut stations = [self.shop.steps[step].station].into_iter().chain(sources);
        stations.find(|&station| self.is_full(station, 0))
    }

    fn is_below_wip_limit(&self) -> bool {
        let jobs =
            self.state.count(|group| usize::from(group.part.source) == self.shop.main_source);
        f64::from(jobs) < or_infinite(self.shop.model.wip_limit())
    }

    fn has_room_for_job(&self, step: usize) -> bool {
        self.full_entry(step).is_none() && self.is_below_wip_limit()
    }

    pub(super) fn admit(&mut self, step: usize) {
        let shop = self.shop;
        let class = shop.steps[step].class;
        self.counted.push(Counted::Arrival(class as u16));
        self.join(Self::new_part(step, shop.main_source));
        if !shop.is_saturated() {
            for &source in &shop.component_sources {
                self.begin_component(class, source);
            }
        }
    }

    fn begin_component(&mut self, class: usize, source: usize) {
        let step = self.shop.first_step_at(class, source).unwrap_or(0);
        self.join(Self::new_part(step, source));
    }

    fn wait_outside(&mut self, class: Option<usize>) {
        let class = class.map(|class| class as u16);
        match self.state.outside.last_mut() {
            Some((last, count)) if *last == class => *count += 1,
            _ => self.state.outside.push((class, 1)),
        }
    }

    /// The gap of the stream with this index ends its phase.
    pub(in crate::general_chain) fn end_gap_phase(&mut self, stream: usize) {
        let Some(gap) = &self.shop.gap else { return };
        if let Some(next) = gap.after(self.state.gaps[stream].into()) {
            self.state.gaps[stream] = next as u16;
        } else {
            self.state.gaps[stream] = self.choose_first_phase(gap);
            self.arrive(None);
        }
    }

    pub(in crate::general_chain) fn arrive(&mut self, class: Option<usize>) {
        if !self.shop.cells.is_empty() {
            return self.demand(class);
        }
        if self.shop.model.has_pull_backlog() {
            return self.wait_outside(class);
        }
        let step = self.next_first_step(class);
        self.state.next_job = None;
        if self.has_room_for_job(step) {
            self.admit(step);
        } else {
            let class = self.shop.steps[step].class as u16;
            self.counted.extend([Counted::Arrival(class), Counted::Lost(class)]);
        }
    }

    /// After every event: lets in the jobs that the shop can now take, and starts or stops the arrivals.
    pub(in crate::general_chain) fn follow_shop(&mut self) {
        while let Some(&(class, count)) = self.state.outside.first() {
            let step = self.next_first_step(class.map(usize::from));
            if !self.has_room_for_job(step) {
                break;
            }
            self.state.next_job = None;
            self.state.outside[0].1 -= 1;
            if count == 1 {
                self.state.outside.remove(0);
            }
            self.admit(step);
        }
        let arrival = &self.shop.model.arrival;
        let can_stop = matches!(arrival, Arrival::Stream { when_full: WhenFull::Stopped, .. });
        if *arrival == Arrival::Saturated && self.shop.cells.is_empty() {
            self.saturate();
        } else if can_stop && !self.can_take_next() {
            self.state.gaps.clear();
        } else {
            self.start_gaps();
        }
    }

    fn can_take_next(&mut self) -> bool {
        if self.shop.cells.is_empty() {
            let step = self.next_first_step(None);
            self.has_room_for_job(step)
        } else {
            self.can_take_next_demand()
        }
    }

    fn start_gaps(&mut self) {
        let Some(gap) = &self.shop.gap else { return };
        while self.state.gaps.len() < self.shop.streams {
            let phase = self.choose_first_phase(gap);
            self.state.gaps.push(phase);
        }
    }

    fn saturate(&mut self) {
        let shop = self.shop;
        let can_start =
            |this: &Self, station| this.has_free_server(station) && !this.is_full(station, 0);
        loop {
            let step = self.next_first_step(None);
            if !can_start(self, shop.steps[step].station) || !self.is_below_wip_limit() {
                break;
            }
            self.state.next_job = None;
            self.admit(step);
        }
        for &source in &shop.component_sources {
            while can_start(self, source) {
                let class = self.choose_class();
                self.begin_component(class, source);
            }
        }
    }

    /// At time 0. One that does not fit where it enters takes the first step of its class that has room.
    pub(in crate::general_chain) fn place_pallet(&mut self, owner: Option<usize>) {
        let shop = self.shop;
        let first = self.choose_first_step(owner);
        let others = shop.classes[shop.steps[first].class].steps.clone();
        let others = others.filter(|_| shop.component_sources.is_empty());
        match [first].into_iter().chain(others).find(|&step| self.full_entry(step).is_none()) {
            Some(step) => self.admit(step),
            None => self.wait_outside(owner),
        }
    }

    /// At time 0. At an assembly station it is one part of every kind.
    pub(in crate::general_chain) fn place_starting_job(&mut self, step: usize) {
        let shop = self.shop;
        let station = shop.steps[step].station;
        let class = shop.steps[step].class;
        let own_step = step - shop.classes[class].steps.start;
        let cell = shop
            .cells
            .iter()
            .position(|cell| cell.class == class && cell.steps.contains(&own_step));
        for inlet in shop.inlets[station].iter().rev() {
            if inlet.source == shop.main_source && shop.cells.is_empty() {
                self.counted.push(Counted::Arrival(class as u16));
            }
            let part =
                Part { cell: cell.unwrap_or(0) as u16, ..Self::new_part(step, inlet.source) };
            self.join(part);
        }
    }

    /// The parts that have waited in their stores, in order, as far as they fit.
    pub(super) fn admit_from_stores(&mut self, station: usize) {
        let shop = self.shop;
        while let Some(index) = self.state.groups.iter().position(|group| {
            group.status == Status::Entering
                && group.part.station(shop) == station
                && !self.is_full(station, group.part.inlet(shop))
        }) {
            let part = self.state.take(index);
            self.join(part);
        }
    }
}
