//! Sums over the states, and the measures that follow from them.

use queuelab_model::{Measure, Measures, Warning};

use super::{
    rules::Counted,
    shop::{Duty, Shop},
    state::{Group, State, Status},
};
use crate::{queue::beyond_rounding, solution::Solution};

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
    departures: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct ClassTotals {
    pub arrivals: f64,
    pub lost: f64,
    met: f64,
    pub finished: f64,
    /// Without their components.
    jobs: f64,
    backlog: f64,
}

impl Visits {
    fn visiting(&self) -> f64 {
        self.waiting + self.set_aside + self.working + self.down + self.blocked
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
        }
    }

    /// The shop spends this much time in this state.
    pub(super) fn hold(&mut self, state: &State, duties: &[Duty], time: f64) {
        let shop = self.shop;
        self.duration += time;
        self.waiting_outside += time * f64::from(state.waiting_outside());
        for group in &state.groups {
            self.hold_group(group, time * f64::from(group.count));
        }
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

    fn hold_group(&mut self, &Group { part, status, .. }: &Group, time: f64) {
        let shop = self.shop;
        let visits = &mut self.visits[part.class(shop)][part.station(shop)];
        match status {
            Status::Entering => {
                let supplies = &shop.cells[usize::from(part.cell)].supplies;
                let supply =
                    supplies.iter().find(|supply| supply.part_source == usize::from(part.source));
                if let Some(store) = supply.and_then(|supply| supply.store) {
                    self.stocks[store] += time;
                }
            }
            Status::Waiting if part.inlet(shop) > 0 => visits.waiting_components += time,
            Status::Waiting => visits.waiting += time,
            Status::InService(service) if service.is_set_aside => visits.set_aside += time,
            Status::InService(service) if service.is_down => visits.down += time,
            Status::InService(_) => visits.working += time,
            Status::Blocked { .. } => visits.blocked += time,
        }
        if usize::from(part.source) == shop.main_source {
            self.classes[part.class(shop)].jobs += time;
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
        (self.sum(|class| class.backlog) + self.waiting_outside) / self.duration
    }

    /// Of the cells that meet the condition.
    pub(super) fn stock(&self, is_counted: impl Fn(&queuelab_model::Cell) -> bool) -> f64 {
        let counted = self.shop.cells.iter().zip(&self.stocks).filter(|(cell, _)| is_counted(cell));
        counted.map(|(_, stock)| stock).sum::<f64>() / self.duration
    }

    /// By Little's law, which holds only in the long run. Each item is a class's time present and the number of it that left.
    /// A class that never leaves has no part in a mean over the jobs that do.
    fn mean_time(&self, classes: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
        if self.shop.model.horizon.is_some() {
            return f64::NAN;
        }
        let leaving = classes.filter(|&(_, left)| left > 0.0);
        leaving.clone().map(|(time, _)| time).sum::<f64>()
            / leaving.map(|(_, left)| left).sum::<f64>()
    }

    pub(super) fn solution(&self) -> Solution {
        let model = self.shop.model;
        let all_classes: Vec<usize> = (0..self.classes.len()).collect();
        let mut solution = Solution { system: self.system_measures(), ..Solution::default() };
        for station in 0..model.stations.len() {
            solution.stations.push(self.station_measures(station, &all_classes));
        }
        for (index, class) in model.classes.iter().enumerate() {
            let is_absent = class.pallets == Some(0);
            solution.classes.push(if is_absent {
                Measures::default()
            } else {
                self.class_measures(index)
            });
            for station in 0..model.stations.len() {
                let visits = class.share > 0.0 && class.first_step_at(station).is_some();
                let measures = visits.then(|| self.visit_measures(station, &[index]));
                solution.class_stations.push(measures.unwrap_or_default());
            }
            let is_starved = self.classes[index].finished == 0.0 && self.class_wip(index) > 0.0;
            if is_starved && model.horizon.is_none() {
                solution.warnings.push(Warning::starved_class(&class.name));
            }
        }
        solution
    }

    /// Those that the system and a class both have.
    fn flow_measures(&self, classes: &[ClassTotals], wip: f64, stock: f64) -> Measures {
        let model = self.shop.model;
        let sum = |of: fn(&ClassTotals) -> f64| classes.iter().map(of).sum::<f64>();
        let mean_time = |of: fn(&ClassTotals) -> f64| {
            self.mean_time(classes.iter().map(move |class| (of(class), class.finished)))
        };
        let mut measures = Measures::default();
        measures.insert(Measure::Throughput, sum(|class| class.finished) / self.duration);
        measures.insert(Measure::Wip, wip);
        if model.stores.is_none() {
            measures.insert(Measure::FlowTime, mean_time(|class| class.jobs));
            return measures;
        }
        measures.insert(Measure::Stock, stock);
        if model.is_open() {
            measures
                .insert(Measure::FillRate, sum(|class| class.met) / sum(|class| class.arrivals));
            measures.insert(Measure::Backlog, sum(|class| class.backlog) / self.duration);
            measures.insert(Measure::Delay, mean_time(|class| class.backlog));
        }
        measures
    }

    fn system_measures(&self) -> Measures {
        let model = self.shop.model;
        let stock = self.stock(|_| true);
        let mut measures = self.flow_measures(&self.classes, self.wip(), stock);
        if model.is_open() {
            measures.insert(
                Measure::Lost,
                self.sum(|class| class.lost) / self.sum(|class| class.arrivals),
            );
        }
        if model.has_pull_backlog() {
            measures.insert(Measure::Backlog, self.backlog());
        }
        if let Some(stores) = &model.stores {
            measures.insert(Measure::Inventory, stock + self.wip());
            if let Some(costs) = stores.costs.filter(|_| model.is_open()) {
                measures
                    .insert(Measure::Cost, costs.stock * stock + costs.backlog * self.backlog());
            }
        }
        measures
    }

    fn class_measures(&self, class: usize) -> Measures {
        let model = self.shop.model;
        let stock = self.stock(|cell| cell.class == class);
        let mut measures =
            self.flow_measures(&self.classes[class..=class], self.class_wip(class), stock);
        if model.stores.is_none() && model.horizon.is_none() {
            measures
                .insert(Measure::Mix, self.classes[class].finished / self.sum(|own| own.finished));
        }
        measures
    }

    /// NaN if its servers were ever ample, so that it has no shares of time.
    fn server_time(&self, station: usize) -> f64 {
        Some(self.servers[station]).filter(|time| time.is_finite()).unwrap_or(f64::NAN)
    }

    /// Of these classes at one station.
    fn visit_measures(&self, station: usize, classes: &[usize]) -> Measures {
        let visits = classes.iter().map(|&class| &self.visits[class][station]);
        let sum = |of: fn(&Visits) -> f64| visits.clone().map(of).sum::<f64>();
        let mean_time = |of: fn(&Visits) -> f64| {
            self.mean_time(visits.clone().map(move |own| (of(own), own.departures)))
        };
        let queue = sum(|own| own.waiting + own.waiting_components + own.set_aside);
        Measures::from_iter([
            (Measure::Throughput, sum(|own| own.departures) / self.duration),
            (Measure::Wip, sum(Visits::parts) / self.duration),
            (Measure::FlowTime, mean_time(Visits::visiting)),
            (Measure::Wait, mean_time(|own| own.waiting)),
            (Measure::Queue, queue / self.duration),
            (Measure::Utilization, sum(|own| own.working) / self.server_time(station)),
        ])
    }

    fn station_measures(&self, station: usize, classes: &[usize]) -> Measures {
        let mut measures = self.visit_measures(station, classes);
        let share = |of: fn(&Visits) -> f64| {
            self.visits.iter().map(|stations| of(&stations[station])).sum::<f64>()
                / self.server_time(station)
        };
        let blocked = self.blocked_servers[station] / self.server_time(station);
        measures.insert(Measure::Blocked, blocked);
        measures.insert(Measure::Down, share(|own| own.down));
        measures.insert(
            Measure::Starved,
            beyond_rounding(1.0 - blocked - share(|own| own.working + own.down)),
        );
        if !self.shop.cells.is_empty() {
            measures.insert(Measure::Stock, self.stock(|cell| cell.station == station));
        }
        measures
    }
}
