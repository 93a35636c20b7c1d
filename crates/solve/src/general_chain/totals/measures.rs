//! The measures that follow from the sums.

use queuelab_model::{Feature, Measure, Measures, Warning};

use super::{ClassTotals, Totals, Visits};
use crate::{cost::CostDrivers, queue::beyond_rounding, solution::Solution};

impl Totals<'_> {
    fn cost_drivers(&self) -> CostDrivers {
        let machines = self.servers.iter().enumerate().map(|(station, &on_duty)| {
            let held = self.visits.iter().map(|own| own[station].visiting() - own[station].waiting);
            (if on_duty.is_finite() { on_duty } else { held.sum() }) / self.duration
        });
        CostDrivers {
            machines: machines.collect(),
            losses: self.sum(|class| class.lost + class.scrapped + class.abandoned) / self.duration,
            orders: self.orders / self.duration,
        }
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

    pub(in crate::general_chain) fn solution(&self) -> Solution {
        let model = self.shop.model;
        let all_classes: Vec<usize> = (0..self.classes.len()).collect();
        let mut solution = Solution { system: self.system_measures(), ..Solution::default() };
        solution.cost_drivers = Some(self.cost_drivers());
        for (pool, busy) in model.operators.iter().zip(&self.busy_operators) {
            let utilization = busy / self.duration / f64::from(pool.count);
            solution.operators.push(Measures::from_iter([(Measure::Utilization, utilization)]));
        }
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
        if model.can_discard() {
            let ended = sum(|class| class.finished + class.scrapped + class.abandoned);
            measures.insert(Measure::Yield, sum(|class| class.finished) / ended);
            measures.insert(Measure::Abandoned, sum(|class| class.abandoned) / ended);
        }
        if model.stores.is_none() {
            // Whether a job will give up, or be made again, does not follow from its step alone.
            let features = model.features();
            let is_unknown = features.contains(Feature::Patience)
                || (features.contains(Feature::Scrap) && model.has_assembly());
            if !is_unknown {
                measures.insert(Measure::FlowTime, mean_time(|class| class.jobs));
            }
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
        let stock = self.total_stock();
        let mut measures = self.flow_measures(&self.classes, self.wip(), stock);
        if model.is_open() {
            measures.insert(
                Measure::Lost,
                self.sum(|class| class.lost) / self.sum(|class| class.arrivals),
            );
        }
        let is_supplied = model.material.is_some() && model.stores.is_none();
        if model.has_pull_backlog() || is_supplied {
            measures.insert(Measure::Backlog, self.backlog());
        }
        if is_supplied {
            measures.insert(Measure::Stock, stock);
            measures.insert(Measure::FillRate, self.material.met / self.material.demands);
        }
        if model.stores.is_some() || is_supplied {
            measures.insert(Measure::Inventory, stock + self.wip());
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
        let settings = &self.shop.model.stations[station];
        let visits = classes.iter().map(|&class| &self.visits[class][station]);
        let sum = |of: fn(&Visits) -> f64| visits.clone().map(of).sum::<f64>();
        let mean_time = |of: fn(&Visits) -> f64| {
            let mean = self.mean_time(visits.clone().map(move |own| (of(own), own.departures)));
            // Those who give up have waited too, and are not among the departures.
            if settings.patience.is_some() { f64::NAN } else { mean }
        };
        let working = if settings.is_shared() {
            f64::NAN
        } else {
            sum(|own| own.working + own.working_machines)
        };
        let queue = sum(|own| own.waiting + own.waiting_components + own.set_aside);
        Measures::from_iter([
            (Measure::Throughput, sum(|own| own.departures) / self.duration),
            (Measure::Wip, sum(Visits::parts) / self.duration),
            (Measure::FlowTime, mean_time(Visits::visiting)),
            (Measure::Wait, mean_time(|own| own.waiting)),
            (Measure::Queue, queue / self.duration),
            (Measure::Utilization, working / self.server_time(station)),
        ])
    }

    fn station_measures(&self, station: usize, classes: &[usize]) -> Measures {
        let mut measures = self.visit_measures(station, classes);
        let sum =
            |of: fn(&Visits) -> f64| self.visits.iter().map(|own| of(&own[station])).sum::<f64>();
        let mut used = self.machine_use[station];
        if self.shop.centers[station].is_none() {
            used.working = sum(|own| own.working);
            used.down = sum(|own| own.down);
            used.blocked = self.blocked_servers[station];
        }
        let mut times = vec![
            (Measure::Utilization, used.working),
            (Measure::Blocked, used.blocked),
            (Measure::Down, used.down),
        ];
        if self.shop.model.has_setups_or_operators() {
            times.extend([(Measure::Setup, used.in_setup), (Measure::Unattended, used.unattended)]);
        }
        let mut starved = 1.0;
        for (measure, time) in times {
            measures.insert(measure, time / self.server_time(station));
            starved -= time / self.server_time(station);
        }
        measures.insert(Measure::Starved, beyond_rounding(starved));
        if self.shop.model.horizon.is_none() {
            let ended = sum(|own| own.departures) + self.gave_up[station];
            measures.insert(Measure::Waited, (self.waited[station] / ended).clamp(0.0, 1.0));
        }
        if !self.shop.cells.is_empty() {
            measures.insert(Measure::Stock, self.stock(|cell| cell.station == station));
        }
        measures
    }
}
