//! From a replication's sums to its measures.

use queuelab_model::{Cell, Measure, Measures, Model};

use super::{Histograms, Level, Monitor, StationSums};
use crate::{Outcome, Plan};

impl StationSums {
    fn time_present(&self) -> f64 {
        self.time_waiting + self.time_held + self.time_blocked
    }

    /// Those that a class has too. A job that is set aside holds no server, and so counts as waiting.
    fn measures(&self, duration: f64, server_time: f64) -> Measures {
        let departures = self.departures as f64;
        let time_working = self.time_held - self.time_set_aside - self.time_down;
        Measures::from_iter([
            (Measure::Throughput, departures / duration),
            (Measure::Wip, self.time_present() / duration),
            (Measure::FlowTime, self.flow_times / departures),
            (Measure::Wait, self.waits / departures),
            (Measure::Queue, (self.time_waiting + self.time_set_aside) / duration),
            (Measure::Utilization, time_working / server_time),
        ])
    }
}

fn time_present(stations: &[StationSums]) -> f64 {
    stations.iter().map(StationSums::time_present).sum()
}

impl Monitor {
    /// NaN if nothing was measured, so that every time average is then left out.
    fn duration(&self) -> f64 {
        if self.until > self.from { self.until - self.from } else { f64::NAN }
    }

    fn mean(&self, level: &Level) -> f64 {
        level.area(self.until) / self.duration()
    }

    /// Of all its servers together. NaN if they were ample, or if none was on duty.
    fn server_time(&self, station: usize) -> f64 {
        Some(self.servers[station].area(self.until)).filter(|&time| time > 0.0).unwrap_or(f64::NAN)
    }

    /// The system's, each station's, each class's, and each class's at each station.
    pub(crate) fn measures(&self, model: &Model) -> Vec<Measures> {
        let cells = model.cells();
        let mut all = vec![self.system_measures(model)];
        all.extend((0..model.stations.len()).map(|index| self.station_measures(index, &cells)));
        all.extend((0..model.classes.len()).map(|class| self.class_measures(model, class, &cells)));
        for (class, sums) in
            model.classes.iter().zip(self.class_stations.chunks(self.stations.len()))
        {
            let mut measures = vec![Measures::default(); sums.len()];
            for index in class.route.iter().map(|step| step.station).filter(|_| class.share > 0.0) {
                measures[index] = sums[index].measures(self.duration(), self.server_time(index));
            }
            all.extend(measures);
        }
        all
    }

    fn system_measures(&self, model: &Model) -> Measures {
        let counts = self.measured;
        let wip = time_present(&self.stations) / self.duration();
        let flow_time = self.flow_times / counts.finished as f64;
        let backlog: f64 = self.backlogs.iter().map(|level| self.mean(level)).sum();
        let mut measures = Measures::default();
        measures.insert(Measure::Throughput, counts.finished as f64 / self.duration());
        measures.insert(Measure::Wip, wip);
        if model.is_open() {
            measures.insert(Measure::Lost, counts.lost as f64 / counts.arrived as f64);
        }
        let Some(stores) = &model.stores else {
            measures.insert(Measure::FlowTime, flow_time);
            if model.has_pull_backlog() {
                measures.insert(Measure::Backlog, backlog);
            }
            return measures;
        };
        let stock: f64 = self.stocks.iter().map(|level| self.mean(level)).sum();
        measures.insert(Measure::Stock, stock);
        measures.insert(Measure::Inventory, stock + wip);
        if model.is_open() {
            let met: u64 = self.classes.iter().map(|class| class.met).sum();
            measures.insert(Measure::FillRate, met as f64 / counts.arrived as f64);
            measures.insert(Measure::Backlog, backlog);
            measures.insert(Measure::Delay, flow_time);
            if let Some(costs) = stores.costs {
                measures.insert(Measure::Cost, costs.stock * stock + costs.backlog * backlog);
            }
        }
        measures
    }

    fn station_measures(&self, index: usize, cells: &[Cell]) -> Measures {
        let sums = &self.stations[index];
        let server_time = self.server_time(index);
        // A finished job may stay after its server has gone home. That is no time of a server on duty.
        let time_blocked = sums.time_blocked - self.blocked_off_duty[index].area(self.until);
        let starved = 1.0 - (sums.time_held - sums.time_set_aside + time_blocked) / server_time;
        let mut measures = sums.measures(self.duration(), server_time);
        measures.insert(Measure::Blocked, time_blocked / server_time);
        // What is left of a long sum's rounding is not idle time.
        measures.insert(Measure::Starved, if starved < 1e-10 { 0.0 } else { starved });
        measures.insert(Measure::Down, sums.time_down / server_time);
        for (measure, value) in
            self.histograms.get(index).into_iter().flat_map(Histograms::measures)
        {
            measures.insert(measure, value);
        }
        if !cells.is_empty() {
            measures.insert(Measure::Stock, self.mean_stock(cells, |cell| cell.station == index));
        }
        measures
    }

    fn class_measures(&self, model: &Model, class: usize, cells: &[Cell]) -> Measures {
        let mut measures = Measures::default();
        if model.classes[class].pallets == Some(0) {
            return measures;
        }
        let sums = &self.classes[class];
        let stations = &self.class_stations[class * self.stations.len()..][..self.stations.len()];
        let flow_time = sums.flow_times / sums.finished as f64;
        measures.insert(Measure::Throughput, sums.finished as f64 / self.duration());
        measures.insert(Measure::Wip, time_present(stations) / self.duration());
        if cells.is_empty() {
            measures.insert(Measure::FlowTime, flow_time);
            measures.insert(Measure::Mix, sums.finished as f64 / self.measured.finished as f64);
            return measures;
        }
        measures.insert(Measure::Stock, self.mean_stock(cells, |cell| cell.class == class));
        if model.is_open() {
            measures.insert(Measure::FillRate, sums.met as f64 / sums.demands as f64);
            measures.insert(Measure::Backlog, self.mean(&self.backlogs[class]));
            measures.insert(Measure::Delay, flow_time);
        }
        measures
    }

    fn mean_stock(&self, cells: &[Cell], is_counted: impl Fn(&Cell) -> bool) -> f64 {
        let counted = cells.iter().zip(&self.stocks).filter(|(cell, _)| is_counted(cell));
        counted.map(|(_, level)| level.area(self.until)).sum::<f64>() / self.duration()
    }

    /// Of a batch from which the run goes on.
    pub(crate) fn batch_outcome(&self, model: &Model) -> Outcome {
        let distributions = self.histograms.iter().map(|histograms| {
            [
                histograms.shares(self.duration()).collect(),
                histograms.seen_shares().collect(),
                histograms.wait_quantiles().collect(),
            ]
        });
        Outcome {
            measures: self.measures(model),
            arrivals: Some(self.measured.arrived),
            class_demands: self.classes.iter().map(|class| class.demands).collect(),
            distributions: distributions.collect(),
            clock: self.until,
            goes_on: true,
            ..Outcome::default()
        }
    }

    pub(crate) fn outcome(&self, present: u64, model: &Model, plan: &Plan) -> Outcome {
        let counts = if plan.is_batched { self.total } else { self.measured };
        let waiting_outside = if model.has_pull_backlog() { self.backlog_now() } else { 0.0 };
        let growth = (counts.arrived - counts.lost) as f64 - counts.finished as f64;
        Outcome {
            counts: self.total,
            present,
            growth: Some(growth + waiting_outside),
            goes_on: false,
            ..self.batch_outcome(model)
        }
    }
}
