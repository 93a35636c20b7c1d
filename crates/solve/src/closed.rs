//! The models that are a closed network of unlimited queues, and the measures that follow from
//! the time that each visit takes.

use queuelab_model::{
    Class,
    Measure::{FlowTime, Mix, Throughput, Utilization, Wip},
    Measures, Model, Station, Time,
};

use crate::{
    Traffic,
    queue::{beyond_rounding, insert_shares, station_measures},
    solution::Solution,
};

/// CAN-Q's table reaches this far to either side of the population.
pub(crate) const TABLE_REACH: usize = 5;

pub(crate) struct Closed<'a> {
    pub model: &'a Model,
    /// Each kind of pallet of which there is at least one.
    pub kinds: Vec<Kind>,
    /// By station: its speed with 1, 2, … jobs; the last holds from there on. Empty where no job ever waits.
    pub speeds: Vec<Vec<f64>>,
}

pub(crate) struct Kind {
    pub pallets: usize,
    /// The classes that ride on it, each with its share.
    pub classes: Vec<(usize, f64)>,
    /// By station, for one finished job.
    pub demands: Vec<Demand>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Demand {
    pub visits: f64,
    /// Of one visit's time, and of its square.
    pub mean: f64,
    pub square: f64,
}

impl Demand {
    pub(crate) fn work(self) -> f64 {
        self.visits * self.mean
    }
}

/// The mean times of one visit.
#[derive(Clone, Copy, Default)]
pub(crate) struct VisitTimes {
    pub wait: f64,
    /// Differs from the demand's mean only on a machine whose speed changes.
    pub service: f64,
}

/// Of visits, each with its weight, its station and its time.
fn demands<'a>(
    stations: usize,
    visits: impl Iterator<Item = (f64, usize, &'a Time)>,
) -> Vec<Demand> {
    let mut demands = vec![Demand::default(); stations];
    for (weight, station, time) in visits.filter(|visit| visit.0 > 0.0) {
        let Demand { visits, mean, square } = &mut demands[station];
        *visits += weight;
        *mean += (time.mean - *mean) * (weight / *visits);
        *square += (time.mean * time.mean * (1.0 + time.scv) - *square) * (weight / *visits);
    }
    demands
}

impl Kind {
    fn of_classes(model: &Model, pallets: u32, classes: Vec<(usize, f64)>) -> Self {
        let steps = classes.iter().flat_map(|&(class, share)| {
            model.classes[class]
                .route
                .iter()
                .map(move |step| (share * step.visits, step.station, &step.service))
        });
        Self { pallets: pallets as usize, demands: demands(model.stations.len(), steps), classes }
    }

    /// The time that one job spends in the shop.
    pub(crate) fn cycle(&self, visit_times: &[VisitTimes]) -> f64 {
        self.demands
            .iter()
            .zip(visit_times)
            .map(|(demand, visit)| demand.visits * (visit.wait + visit.service))
            .sum()
    }
}

impl<'a> Closed<'a> {
    pub(crate) fn of(model: &'a Model) -> Result<Self, String> {
        let population = model.population().ok_or("needs a closed system")?;
        if model
            .stations
            .iter()
            .any(|station| station.capacity().is_some_and(|places| places < population))
        {
            Err("needs buffers that never block")?;
        }
        if model.times().any(Time::is_replayed) {
            Err("needs independent times, and these are replayed in order")?;
        }
        let classes = model.classes.iter().enumerate();
        let kinds = if model.has_own_pallets() {
            classes
                .filter_map(|(index, class)| {
                    Some(Kind::of_classes(
                        model,
                        class.pallets.filter(|&count| count > 0)?,
                        vec![(index, 1.0)],
                    ))
                })
                .collect()
        } else if model.classes.is_empty() {
            let traffic = Traffic::of(model);
            let visits = model
                .stations
                .iter()
                .enumerate()
                .map(|(index, station)| (traffic.visits()[index], index, &station.service));
            vec![Kind {
                pallets: population as usize,
                classes: Vec::new(),
                demands: demands(model.stations.len(), visits),
            }]
        } else {
            vec![Kind::of_classes(
                model,
                population,
                classes.map(|(index, class)| (index, class.share)).collect(),
            )]
        };
        let most = population as usize + TABLE_REACH;
        let speeds = |station: &Station| match station.servers.count().map(|count| count as usize) {
            _ if !station.speeds.is_empty() => station.speeds.iter().copied().take(most).collect(),
            Some(count) if count < most => (1..=count).map(|busy| busy as f64).collect(),
            _ => Vec::new(),
        };
        Ok(Self { model, kinds, speeds: model.stations.iter().map(speeds).collect() })
    }

    /// The same shop with common pallets, onto which the classes are drawn in these shares.
    pub(crate) fn mixed(self, shares: Vec<f64>) -> Self {
        let kind = Kind::of_classes(
            self.model,
            self.population() as u32,
            shares.into_iter().enumerate().collect(),
        );
        Self { kinds: vec![kind], ..self }
    }

    pub(crate) fn population(&self) -> usize {
        self.kinds.iter().map(|kind| kind.pallets).sum()
    }

    /// How many jobs a station can work on at once.
    pub(crate) fn servers(&self, station: usize) -> usize {
        self.model.stations[station].servers.count().map_or(usize::MAX, |count| count as usize)
    }

    pub(crate) fn speed(&self, station: usize, jobs: usize) -> f64 {
        let speeds = &self.speeds[station];
        speeds.get(jobs - 1).or(speeds.last()).copied().unwrap_or(jobs as f64)
    }

    /// Baskett, Chandy, Muntz and Palacios (1975).
    pub(crate) fn require_product_form(&self) -> Result<(), String> {
        let model = self.model;
        for (index, time) in model.visit_times().filter(|&(index, _)| {
            self.servers(index) < self.population() || !model.stations[index].speeds.is_empty()
        }) {
            let Station { name, service, .. } = &model.stations[index];
            if !time.is_exponential() {
                Err(format!("needs exponential times (scv 1) where jobs queue, as at “{name}”"))?;
            }
            if (time.mean / service.mean - 1.0).abs() > 1e-12 {
                Err(format!("needs every visit to “{name}” to have the same mean time"))?;
            }
        }
        if model.has_breakdowns() { Err("does not cover breakdowns".into()) } else { Ok(()) }
    }

    pub(crate) fn require_single_machines(&self) -> Result<(), String> {
        match (0..self.speeds.len()).find(|&index| !matches!(self.speeds[index][..], [] | [1.0])) {
            Some(index) => Err(format!(
                "needs single machines, or a stand-in for “{}”",
                self.model.stations[index].name
            )),
            None => Ok(()),
        }
    }

    /// `visit_times` are by kind, and then by station.
    pub(crate) fn solution(&self, visit_times: &[Vec<VisitTimes>]) -> Solution {
        let (model, count) = (self.model, self.model.stations.len());
        let throughputs: Vec<f64> = self
            .kinds
            .iter()
            .zip(visit_times)
            .map(|(kind, visit_times)| kind.pallets as f64 / kind.cycle(visit_times))
            .collect();
        let (total, population) = (throughputs.iter().sum::<f64>(), self.population() as f64);
        let measures = |index: usize, [rate, waiting, working]: [f64; 3]| {
            let mut measures = station_measures(rate, waiting + working, waiting);
            measures.insert(
                Utilization,
                working / model.stations[index].servers.count().map_or(f64::NAN, f64::from),
            );
            measures
        };
        let mut solution = Solution {
            system: Measures::from_iter([
                (Throughput, total),
                (Wip, population),
                (FlowTime, population / total),
            ]),
            classes: vec![Measures::default(); model.classes.len()],
            class_stations: vec![Measures::default(); model.classes.len() * count],
            ..Solution::default()
        };
        let mut sums = vec![[0.0; 3]; count];
        for ((kind, visit_times), &throughput) in
            self.kinds.iter().zip(visit_times).zip(&throughputs)
        {
            for ((sums, demand), visit) in sums.iter_mut().zip(&kind.demands).zip(visit_times) {
                sums.iter_mut()
                    .zip([1.0, visit.wait, visit.service])
                    .for_each(|(sum, time)| *sum += throughput * demand.visits * time);
            }
            for &(class, share) in &kind.classes {
                let (Class { route, .. }, rate, mut flow_time) =
                    (&model.classes[class], share * throughput, 0.0);
                let own = demands(
                    count,
                    route.iter().map(|step| (step.visits, step.station, &step.service)),
                );
                for (index, own) in
                    own.iter().enumerate().filter(|(_, own)| own.visits > 0.0 && share > 0.0)
                {
                    // Classes on one kind of pallet wait alike, and keep their own times.
                    let (wait, service) = (
                        visit_times[index].wait,
                        own.mean * visit_times[index].service / kind.demands[index].mean,
                    );
                    flow_time += own.visits * (wait + service);
                    solution.class_stations[class * count + index] =
                        measures(index, [1.0, wait, service].map(|time| rate * own.visits * time));
                }
                let measures = [
                    (Throughput, rate),
                    (Wip, rate * flow_time),
                    (FlowTime, if share > 0.0 { flow_time } else { f64::NAN }),
                    (Mix, rate / total),
                ];
                solution.classes[class] = measures
                    .into_iter()
                    .filter(|_| model.classes[class].pallets != Some(0))
                    .collect();
            }
        }
        let station = |(index, sums)| {
            let mut measures = measures(index, sums);
            if let Some(busy) = measures.get(Utilization).filter(|busy| busy.value <= 1.0 + 1e-9) {
                insert_shares(&mut measures, busy.value, 0.0, beyond_rounding(1.0 - busy.value));
            }
            measures
        };
        solution.stations = sums.into_iter().enumerate().map(station).collect();
        solution
    }
}
