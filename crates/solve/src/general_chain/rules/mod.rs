//! What follows at once from an event, by the rules in `docs/simulation.md`.

mod entry;
mod stations;
mod stores;

use queuelab_model::Route;

use super::{
    choices::Choices,
    shop::{Duty, Shop},
    state::State,
};
use crate::phases::Phases;

/// Something that the measures count.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Counted {
    /// From the station of this step.
    Departure(u32),
    /// Of this class: a job or demand comes, is lost, is met from stock, or is finished.
    Arrival(u16),
    Lost(u16),
    Met(u16),
    Finished(u16),
}

/// One way in which the shop can move on from a state.
pub(super) struct Transition<'a> {
    pub shop: &'a Shop<'a>,
    /// By station.
    pub duties: &'a [Duty],
    pub state: State,
    pub choices: &'a mut Choices,
    pub counted: &'a mut Vec<Counted>,
}

impl Transition<'_> {
    fn choose_route(&mut self, routes: impl Iterator<Item = Route> + Clone) -> Option<usize> {
        self.choices.choose(routes.map(|route| (route.to, route.share)))?
    }

    fn choose_first_phase(&mut self, phases: &Phases) -> u16 {
        self.choices.choose((0..).zip(phases.start.iter().copied())).unwrap_or(0)
    }

    fn choose_class(&mut self) -> usize {
        let shares = self.shop.classes.iter().map(|class| class.share);
        self.choices.choose(shares.enumerate()).unwrap_or(0)
    }

    fn is_full(&self, station: usize, inlet: usize) -> bool {
        let room = self.shop.room(station, inlet, self.duties[station].servers);
        let present = || {
            self.state.on_machines(self.shop, station)
                + self.state.waiting(self.shop, station, inlet)
        };
        room.is_finite() && f64::from(present()) >= room
    }

    fn has_free_server(&self, station: usize) -> bool {
        let busy = self
            .state
            .count(|group| group.status.holds_server() && group.part.station(self.shop) == station);
        f64::from(busy) < self.duties[station].servers
    }
}
