//! Keys that do not go together at one station, and lots and orders that can never fill.

use super::{Conflict, Conflicts, JobLimit};
use crate::{Arrival, Model, Rule, Servers, Station, keys::station::*};

impl Model {
    pub(super) fn check_work_centers(&self, found: &mut Conflicts) {
        for (index, station) in self.stations.iter().enumerate() {
            for conflict in pairs(station).into_iter().chain(self.never_fills(index)) {
                found.of_station(index, true, conflict);
            }
            let machines = Servers::Count(station.machines.len() as u32);
            let lacks_machines = !station.machines.is_empty() && station.most_servers() > machines;
            found.of_station(index, lacks_machines, Conflict::MoreServersThanMachines);
            let lacks_due_dates = station.rule == Rule::EarliestDueDate && !self.has_due_dates();
            found.of_station(index, lacks_due_dates, Conflict::DueDateRuleWithoutDueDates);
        }
    }

    fn never_fills(&self, index: usize) -> Option<Conflict> {
        let station = &self.stations[index];
        let load_key = if station.lot.is_some() { LOT } else { BATCH };
        let least = station.load().least;
        let places = station.most_servers().count().zip(station.buffer);
        if least > 1 && places.is_some_and(|(servers, buffer)| servers + buffer < least) {
            return Some(Conflict::NeverFills(load_key, JobLimit::Buffer));
        }
        let (key, needed) = if station.move_size() > least {
            (MOVE, station.move_size())
        } else {
            (load_key, least)
        };
        if needed == 1 {
            return None;
        }
        let mut limits = self.job_limits(index).into_iter();
        limits.find(|&(_, jobs)| jobs < needed).map(|(limit, _)| Conflict::NeverFills(key, limit))
    }

    /// Each is the most jobs of some class that can be at this station.
    fn job_limits(&self, index: usize) -> Vec<(JobLimit, u32)> {
        let visitors = self.present_classes().filter(|class| class.first_step_at(index).is_some());
        let pallets = visitors.filter_map(|class| class.pallets).chain(self.population());
        let is_free_component = self.arrival == Arrival::Saturated
            && self.stations[index].part_source != self.main_source();
        let pull = self.wip_limit().filter(|_| !is_free_component);
        let pull = pull.into_iter().chain(self.kanban_limit(index));
        let routings = self.routings();
        let cells = self.cells().into_iter().filter(|cell| {
            cell.steps.iter().any(|&step| routings[cell.class].route[step].station == index)
        });
        let mut limits: Vec<_> = pallets.map(|jobs| (JobLimit::Pallets, jobs)).collect();
        limits.extend(pull.map(|jobs| (JobLimit::Pull, jobs)));
        limits.extend(cells.filter_map(|cell| Some((JobLimit::Cards, cell.cards?))));
        limits
    }

    pub(super) fn check_orders(&self, found: &mut Conflicts) {
        if let Some(most_backlog) = self.stores.as_ref().and_then(|stores| stores.most_backlog) {
            for cell in
                self.cells().iter().filter(|cell| cell.last_step.is_none() && cell.order > 1)
            {
                let is_never_placed = cell.stock + most_backlog < cell.order;
                found.of_station(cell.station, is_never_placed, Conflict::OrderNeverPlaced);
            }
        }
        let Some(material) = &self.material else { return };
        let most_waiting = match self.arrival {
            Arrival::Closed { population } => population,
            Arrival::Saturated if self.stores.is_none() => 0,
            _ => return,
        };
        let is_never_ordered = material.stock + most_waiting < material.order;
        found.of_model(is_never_ordered, Conflict::MaterialNeverOrdered);
    }
}

fn pairs(station: &Station) -> Vec<Conflict> {
    let is_used = [
        (LOT, station.lot.is_some()),
        (BATCH, station.batch.is_some()),
        (SETUP, station.setup.is_some()),
        (OPERATORS, station.operators.pools().next().is_some()),
        (PREEMPT, station.preempts),
        (MACHINES, !station.machines.is_empty()),
        (SPEEDS, !station.speeds.is_empty()),
        (ASSEMBLES, !station.inputs.is_empty()),
        (PATIENCE, station.patience.is_some()),
    ];
    let has = |key| is_used.contains(&(key, true));
    let refused = [
        (LOT, &[BATCH, ASSEMBLES][..]),
        (BATCH, &[ASSEMBLES]),
        (PATIENCE, &[ASSEMBLES]),
        (PREEMPT, &[LOT, BATCH, SETUP, OPERATORS]),
        (MACHINES, &[SPEEDS]),
    ];
    let mut conflicts = Vec::new();
    for (key, others) in refused.into_iter().filter(|&(key, _)| has(key)) {
        let present = others.iter().filter(|&&other| has(other));
        conflicts.extend(present.map(|&other| Conflict::Pair(key, other)));
    }
    if station.rule == Rule::Shared {
        let present = [LOT, BATCH, SETUP, OPERATORS, MACHINES].into_iter().filter(|&key| has(key));
        conflicts.extend(present.map(Conflict::SharingWith));
    }
    conflicts
}
