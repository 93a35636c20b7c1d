//! Sums over the states.

mod measures;

use super::{
    machine_counts::MachineUse,
    machines::Attendance,
    rules::Counted,
    shop::{Duty, Shop},
    state::{Destination, Group, Holder, Part, State, Status},
};

/// Each is an integral over time, or a count.
#[derive(Clone)]
pub(super) struct Totals<'a> {
    shop: &'a Shop<'a>,
    duration: f64,
    /// By class, and then by station.
    visits: Vec<Vec<Visits>>,
    pub classes: Vec<ClassTotals>,
    /// By station: its servers on duty, and those of them that are blocked.
    servers: Vec<f64>,
    blocked_servers: Vec<f64>,
    /// By cell.
    stocks: Vec<f64>,
    waiting_outside: f64,
    /// By station: the use of a work center's machines, the parts that had to wait, and those that gave up.
    machine_use: Vec<MachineUse>,
    waited: Vec<f64>,
    gave_up: Vec<f64>,
    /// By pool.
    busy_operators: Vec<f64>,
    material: MaterialTotals,
    orders: f64,
}

#[derive(Clone, Copy, Default)]
struct MaterialTotals {
    units: f64,
    waiting: f64,
    demands: f64,
    met: f64,
}

/// Of one class at one station.
#[derive(Clone, Copy, Default)]
struct Visits {
    /// Components at an assembly station are counted apart, as they do not leave it.
    waiting: f64,
    waiting_components: f64,
    set_aside: f64,
    working: f64,
    down: f64,
    blocked: f64,
    /// At a work center: taken, and none of the above.
    held: f64,
    /// Of a work center.
    working_machines: f64,
    departures: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct ClassTotals {
    pub arrivals: f64,
    pub lost: f64,
    met: f64,
    pub finished: f64,
    scrapped: f64,
    abandoned: f64,
    /// Those that will be finished, without their components.
    jobs: f64,
    backlog: f64,
}

impl Visits {
    fn visiting(&self) -> f64 {
        self.waiting + self.set_aside + self.working + self.down + self.blocked + self.held
    }

    fn parts(&self) -> f64 {
        self.visiting() + self.waiting_components
    }
}

impl<'a> Totals<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        let stations = shop.model.stations.len();
        Self {
            shop,
            duration: 0.0,
            visits: vec![vec![Visits::default(); stations]; shop.classes.len()],
            classes: vec![ClassTotals::default(); shop.classes.len()],
            servers: vec![0.0; stations],
            blocked_servers: vec![0.0; stations],
            stocks: vec![0.0; shop.cells.len()],
            waiting_outside: 0.0,
            machine_use: vec![MachineUse::default(); stations],
            waited: vec![0.0; stations],
            gave_up: vec![0.0; stations],
            busy_operators: vec![0.0; shop.model.operators.len()],
            material: MaterialTotals::default(),
            orders: 0.0,
        }
    }

    pub(super) fn count(&mut self, what: Counted, amount: f64) {
        match what {
            Counted::Departure(step) => {
                let step = &self.shop.steps[step as usize];
                self.visits[step.class][step.station].departures += amount;
            }
            Counted::Arrival(class) => self.classes[usize::from(class)].arrivals += amount,
            Counted::Lost(class) => self.classes[usize::from(class)].lost += amount,
            Counted::Met(class) => self.classes[usize::from(class)].met += amount,
            Counted::Finished(class) => self.classes[usize::from(class)].finished += amount,
            Counted::Scrapped(class) => self.classes[usize::from(class)].scrapped += amount,
            Counted::Abandoned(class) => self.classes[usize::from(class)].abandoned += amount,
            Counted::Waited(station) => self.waited[usize::from(station)] += amount,
            Counted::GaveUp(station) => self.gave_up[usize::from(station)] += amount,
            Counted::Order => self.orders += amount,
            Counted::MaterialDemand => self.material.demands += amount,
            Counted::MaterialMet => self.material.met += amount,
        }
    }

    /// The shop spends this much time in this state.
    pub(super) fn hold(&mut self, state: &State, duties: &[Duty], time: f64) {
        let shop = self.shop;
        self.duration += time;
        self.waiting_outside += time * f64::from(state.waiting_outside());
        for group in &state.groups {
            self.hold_group(state, group, time * f64::from(group.count));
        }
        self.hold_machines(state, duties, time);
        self.material.units += time * f64::from(state.material.units);
        self.material.waiting += time * f64::from(state.waiting_for_material());
        for (station, duty) in duties.iter().enumerate() {
            let blocked = state.count(|group| {
                matches!(group.status, Status::Blocked { .. })
                    && group.part.station(shop) == station
            });
            self.servers[station] += time * duty.servers;
            self.blocked_servers[station] += time * f64::from(blocked).min(duty.servers);
        }
        for (index, (cell, own)) in shop.cells.iter().zip(&state.cells).enumerate() {
            self.stocks[index] += time * f64::from(own.stock);
            if cell.last_step.is_none() {
                self.classes[cell.class].backlog += time * f64::from(own.orders);
            }
        }
    }

    fn hold_machines(&mut self, state: &State, duties: &[Duty], time: f64) {
        let shop = self.shop;
        for station in (0..duties.len()).filter(|&station| shop.centers[station].is_some()) {
            let used = state.machine_use(shop, station, duties[station]);
            let total = &mut self.machine_use[station];
            total.working += time * used.working;
            total.in_setup += time * used.in_setup;
            total.unattended += time * used.unattended;
            total.blocked += time * used.blocked;
            total.down += time * used.down;
        }
        for (index, machine) in state.machines.iter().enumerate() {
            if let Attendance::Present { pool } = machine.attendance {
                self.busy_operators[usize::from(pool)] += time;
            }
            if let Some(first) = state.first_of_load(index).filter(|_| machine.is_working()) {
                let part = state.groups[first].part;
                self.visits[part.class(shop)][part.station(shop)].working_machines += time;
            }
        }
    }

    /// That a job is never scrapped from now on.
    fn finishing_chance(&self, part: Part, status: Status) -> f64 {
        let step = &self.shop.steps[part.step as usize];
        match status {
            Status::Blocked { destination: Destination::Step(next), .. } => {
                self.shop.steps[next as usize].finishing_chance
            }
            Status::Blocked { .. } => 1.0,
            Status::AwaitsOutput(_) | Status::Forming => {
                step.finishing_chance
                    / (1.0 - self.shop.model.stations[step.station].scrap.unwrap_or(0.0))
            }
            _ => step.finishing_chance,
        }
    }

    fn hold_group(&mut self, state: &State, &Group { part, status, .. }: &Group, time: f64) {
        let shop = self.shop;
        let visits = &mut self.visits[part.class(shop)][part.station(shop)];
        match status {
            Status::Entering => {
                let cell = shop.cells.get(usize::from(part.cell));
                let supply = cell
                    .iter()
                    .flat_map(|cell| &cell.supplies)
                    .find(|supply| supply.part_source == usize::from(part.source));
                if let Some(store) = supply.and_then(|supply| supply.store) {
                    self.stocks[store] += time;
                }
            }
            Status::Waiting if part.inlet(shop) > 0 => visits.waiting_components += time,
            Status::Waiting => visits.waiting += time,
            Status::InService(service) if service.is_set_aside => visits.set_aside += time,
            Status::InService(service) if service.is_down => visits.down += time,
            Status::InService(_) => visits.working += time,
            Status::Blocked { holder: Holder::Server, .. } => visits.blocked += time,
            Status::Preempted(_) => visits.set_aside += time,
            Status::Loaded(index)
                if state.machines[usize::from(index)].is_set_aside
                    && !state.machines[usize::from(index)].is_finished() =>
            {
                visits.set_aside += time
            }
            _ => visits.held += time,
        }
        if usize::from(part.source) == shop.main_source {
            self.classes[part.class(shop)].jobs += time * self.finishing_chance(part, status);
        }
    }

    pub(super) fn sum(&self, of: impl Fn(&ClassTotals) -> f64) -> f64 {
        self.classes.iter().map(of).sum()
    }

    pub(super) fn station_wip(&self, station: usize) -> f64 {
        self.visits.iter().map(|stations| stations[station].parts()).sum::<f64>() / self.duration
    }

    pub(super) fn class_wip(&self, class: usize) -> f64 {
        self.visits[class].iter().map(Visits::parts).sum::<f64>() / self.duration
    }

    pub(super) fn wip(&self) -> f64 {
        (0..self.classes.len()).map(|class| self.class_wip(class)).sum()
    }

    pub(super) fn backlog(&self) -> f64 {
        let model = self.shop.model;
        let outside = if model.has_pull_backlog() { self.waiting_outside } else { 0.0 };
        let for_material = if model.stores.is_none() { self.material.waiting } else { 0.0 };
        (self.sum(|class| class.backlog) + outside + for_material) / self.duration
    }

    /// In all stores, that of material included.
    pub(super) fn total_stock(&self) -> f64 {
        self.stock(|_| true) + self.material.units / self.duration
    }

    /// Of a long run in which jobs stand for ever in front of a lot, a batch or an order: the stations that they never leave.
    pub(super) fn standstill(&self) -> Option<Vec<usize>> {
        let model = self.shop.model;
        let is_stuck = |&station: &usize| {
            let departures: f64 = self.visits.iter().map(|own| own[station].departures).sum();
            departures == 0.0 && self.station_wip(station) > 0.0
        };
        let stuck: Vec<usize> = (0..model.stations.len()).filter(is_stuck).collect();
        let has_stopped = self.sum(|class| class.finished) == 0.0;
        let can_stand_still = model.has_work_centers() || self.shop.most_unfilled() > 0;
        (can_stand_still && (has_stopped || !(stuck.is_empty() || model.has_priorities())))
            .then_some(stuck)
    }

    /// Of the cells that meet the condition.
    pub(super) fn stock(&self, is_counted: impl Fn(&queuelab_model::Cell) -> bool) -> f64 {
        let counted = self.shop.cells.iter().zip(&self.stocks).filter(|(cell, _)| is_counted(cell));
        counted.map(|(_, stock)| stock).sum::<f64>() / self.duration
    }
}
