//! Service, blocking and shifts.

use super::{Counted, Transition};
use crate::general_chain::state::{Destination, Group, Part, Service, Status};

impl Transition<'_> {
    pub(super) fn join(&mut self, part: Part) {
        self.state.push(part, Status::Waiting);
        self.start_jobs(part.station(self.shop));
    }

    /// A free server takes up a job that was set aside, or else the first that waits with the best priority.
    fn start_jobs(&mut self, station: usize) {
        let shop = self.shop;
        while self.has_free_server(station) {
            let is_set_aside = |group: &Group| {
                matches!(group.status, Status::InService(Service { is_set_aside: true, .. }))
                    && group.part.station(shop) == station
            };
            if let Some(index) = self.state.groups.iter().position(is_set_aside) {
                let index = self.state.single_out(index, 0);
                self.change_service(index, |service| service.is_set_aside = false);
                continue;
            }
            if self.state.ready(shop, station) == 0 {
                return;
            }
            for inlet in 1..shop.inlets[station].len() {
                let component = self.first_waiting(station, inlet);
                self.state.take(component);
            }
            let index = self.first_waiting(station, 0);
            let index = self.state.single_out(index, 0);
            let step = self.state.groups[index].part.step as usize;
            let phase = self.choose_first_phase(&shop.steps[step].phases);
            let service = Service { phase, is_extra: false, is_down: false, is_set_aside: false };
            self.state.groups[index].status = Status::InService(service);
        }
    }

    fn first_waiting(&self, station: usize, inlet: usize) -> usize {
        let waiting =
            self.state.groups.iter().enumerate().filter(|(_, Group { part, status, .. })| {
                *status == Status::Waiting
                    && part.station(self.shop) == station
                    && part.inlet(self.shop) == inlet
            });
        let first = waiting.min_by_key(|(_, group)| self.shop.priority(group.part.step as usize));
        first.map_or(0, |(index, _)| index)
    }

    pub(in crate::general_chain) fn change_service(
        &mut self,
        index: usize,
        change: impl FnOnce(&mut Service),
    ) {
        if let Status::InService(service) = &mut self.state.groups[index].status {
            change(service);
        }
    }

    /// The job at this index is a group of its own.
    pub(in crate::general_chain) fn end_phase(&mut self, index: usize) {
        let Group { part, status: Status::InService(service), .. } = self.state.groups[index]
        else {
            return;
        };
        let step = &self.shop.steps[part.step as usize];
        let extra = self.shop.extra_phases[step.station].as_ref();
        let phases = extra.filter(|_| service.is_extra).unwrap_or(&step.phases);
        if let Some(next) = phases.after(service.phase.into()) {
            self.change_service(index, |service| service.phase = next as u16);
        } else if let Some(extra) =
            extra.filter(|_| !service.is_extra && self.needs_extra_work(index))
        {
            let phase = self.choose_first_phase(extra);
            self.change_service(index, |own| *own = Service { phase, is_extra: true, ..service });
        } else {
            self.finish(index);
        }
    }

    /// A job that needs the extra work of a small share also needs that of every larger one.
    fn needs_extra_work(&mut self, index: usize) -> bool {
        let shop = self.shop;
        let part = self.state.groups[index].part;
        let shares = &shop.extra_shares;
        let width = |place: usize| shares[place] - if place > 0 { shares[place - 1] } else { 0.0 };
        let options = (0..shares.len()).map(|place| (place as u16, width(place)));
        let need = part.extra_need.or_else(|| self.choices.choose(options)).unwrap_or(0);
        let is_asked_again = shop.steps[part.step as usize].has_extra_ahead;
        self.state.groups[index].part.extra_need = is_asked_again.then_some(need);
        let extra = shop.model.stations[part.station(shop)].extra.as_ref();
        extra.is_some_and(|extra| shares[usize::from(need)] <= extra.share)
    }

    fn finish(&mut self, index: usize) {
        let part = self.state.groups[index].part;
        let next = self.choose_route(self.shop.steps[part.step as usize].next.iter().copied());
        let destination = match next {
            _ if self.is_stored(part, next) => Destination::Store,
            Some(step) => Destination::Step(step as u32),
            None if self.shop.model.population().is_some() => {
                let class = part.class(self.shop);
                let owner = self.shop.classes[class].has_own_pallets.then_some(class);
                Destination::Reload(self.choose_first_step(owner) as u32)
            }
            None => Destination::Exit,
        };
        self.move_or_block(index, destination);
    }

    fn move_or_block(&mut self, index: usize, destination: Destination) {
        let shop = self.shop;
        let part = self.state.groups[index].part;
        let station = part.station(shop);
        let full_station = match destination {
            Destination::Step(step) => {
                let moved = Part { step, ..part };
                Some(moved.station(shop)).filter(|&target| self.is_full(target, moved.inlet(shop)))
            }
            Destination::Reload(step) => self.full_entry(step as usize),
            Destination::Exit | Destination::Store => None,
        };
        self.state.take(index);
        // A job that returns to its own station takes the place that it frees.
        if let Some(target) = full_station.filter(|&target| target != station) {
            return self.state.push(part, Status::Blocked { destination, target: target as u16 });
        }
        self.counted.push(Counted::Departure(part.step));
        self.start_jobs(station);
        match destination {
            Destination::Step(step) => self.join(Part { step, ..part }),
            Destination::Store => self.store(part),
            Destination::Exit | Destination::Reload(_) => {
                self.counted.push(Counted::Finished(part.class(shop) as u16));
                if let Destination::Reload(step) = destination {
                    self.admit(step as usize);
                }
            }
        }
        self.fill_room(station);
    }

    /// Blocked jobs come in first, in the order in which they finished. Then come the parts from stores.
    fn fill_room(&mut self, station: usize) {
        let shop = self.shop;
        for inlet in 0..shop.inlets[station].len() {
            let waits_here = |(index, group): (usize, &Group)| match group.status {
                Status::Blocked { destination, target } if usize::from(target) == station => {
                    (shop.inlet(station, group.part.source.into()) == inlet)
                        .then_some((index, destination))
                }
                _ => None,
            };
            while let Some((index, destination)) =
                self.state.groups.iter().enumerate().find_map(waits_here)
                && !self.is_full(station, inlet)
            {
                self.move_or_block(index, destination);
            }
        }
        self.admit_from_stores(station);
    }

    /// The station's duty has changed. Its servers go to the blocked jobs, and then to the unfinished ones that came first.
    pub(in crate::general_chain) fn change_shift(&mut self, station: usize) {
        for group in &mut self.state.groups {
            if let Status::InService(service) = &mut group.status
                && group.part.station(self.shop) == station
            {
                service.is_set_aside = true;
            }
        }
        self.start_jobs(station);
        self.fill_room(station);
    }
}
