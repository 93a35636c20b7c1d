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

/// A kind of pallet.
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
    /// The mean of one visit's time, and the mean of its square.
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

/// What some jobs do at one station, in the long run.
#[derive(Clone, Copy, Default)]
struct StationLoad {
    /// Visits per unit time.
    rate: f64,
    /// Mean numbers of jobs.
    waiting: f64,
    working: f64,
}

impl StationLoad {
    /// By Little's law.
    fn add(&mut self, rate: f64, times: VisitTimes) {
        self.rate += rate;
        self.waiting += rate * times.wait;
        self.working += rate * times.service;
    }

    fn measures(self, station: &Station) -> Measures {
        let servers = station.servers.count().map_or(f64::NAN, f64::from);
        let mut measures = station_measures(self.rate, self.waiting + self.working, self.waiting);
        measures.insert(Utilization, self.working / servers);
        measures
    }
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
            return Err("needs buffers that never block".into());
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
                return Err(format!(
                    "needs exponential times (scv 1) where jobs queue, as at “{name}”"
                ));
            }
            if (time.mean / service.mean - 1.0).abs() > 1e-12 {
                return Err(format!("needs every visit to “{name}” to have the same mean time"));
            }
        }
        Ok(())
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
        let model = self.model;
        let count = self.model.stations.len();
        let throughputs: Vec<f64> = self
            .kinds
            .iter()
            .zip(visit_times)
            .map(|(kind, visit_times)| kind.pallets as f64 / kind.cycle(visit_times))
            .collect();
        let total = throughputs.iter().sum::<f64>();
        let population = self.population() as f64;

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
        let mut loads = vec![StationLoad::default(); count];
        for ((kind, visit_times), &throughput) in
            self.kinds.iter().zip(visit_times).zip(&throughputs)
        {
            for ((load, demand), &times) in loads.iter_mut().zip(&kind.demands).zip(visit_times) {
                load.add(throughput * demand.visits, times);
            }
            for &(class, share) in &kind.classes {
                let Class { route, pallets, .. } = &model.classes[class];
                let rate = share * throughput;
                let steps = route.iter().map(|step| (step.visits, step.station, &step.service));
                let mut flow_time = 0.0;
                for (index, own) in demands(count, steps).iter().enumerate() {
                    if own.visits == 0.0 || share == 0.0 {
                        continue;
                    }
                    // Classes on one kind of pallet wait alike, and keep their own times.
                    let wait = visit_times[index].wait;
                    let service = own.mean * visit_times[index].service / kind.demands[index].mean;
                    flow_time += own.visits * (wait + service);
                    let mut load = StationLoad::default();
                    load.add(rate * own.visits, VisitTimes { wait, service });
                    solution.class_stations[class * count + index] =
                        load.measures(&model.stations[index]);
                }
                if *pallets != Some(0) {
                    solution.classes[class] = Measures::from_iter([
                        (Throughput, rate),
                        (Wip, rate * flow_time),
                        (FlowTime, if share > 0.0 { flow_time } else { f64::NAN }),
                        (Mix, rate / total),
                    ]);
                }
            }
        }
        for (load, station) in loads.into_iter().zip(&model.stations) {
            let mut measures = load.measures(station);
            if let Some(busy) = measures.get(Utilization).filter(|busy| busy.value <= 1.0 + 1e-9) {
                insert_shares(&mut measures, busy.value, 0.0, beyond_rounding(1.0 - busy.value));
            }
            solution.stations.push(measures);
        }
        solution
    }
}
