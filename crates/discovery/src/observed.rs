//! The figures of a log, which a model of its shop should have too.

use queuelab_data::{FlawedRows, Unit};
use queuelab_model::Estimate;
use serde::{Deserialize, Serialize};

use crate::{
    history::{History, Job, Visit},
    mean,
    routes::Routes,
    scv, sort,
    stations::Station,
};

/// Jobs that follow one another are alike, so an interval comes from the means of so many stretches.
const STRETCHES: usize = 10;

/// It is small, so a project keeps it in place of the log.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observed {
    pub unit: Unit,
    /// How the file was understood: one sentence, and then details.
    pub reading: String,
    pub notes: Vec<String>,
    pub flawed_rows: FlawedRows,
    pub operations: usize,
    pub jobs: usize,
    pub throughput: f64,
    pub wip: f64,
    pub flow_time: Option<Estimate>,
    /// Each with its flow time. Empty if there is only one.
    pub products: Vec<(String, Estimate)>,
    pub stations: Vec<ObservedStation>,
    /// Of the first and the last third of the log, if they differ by more than chance.
    pub arrival_rates: Option<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ObservedStation {
    pub name: String,
    pub utilization: f64,
    pub wip: f64,
    /// Of one visit.
    pub flow_time: Option<Estimate>,
    /// The share of its visits whose wait the log does not show, because it has no arrivals.
    pub unseen_waits: f64,
    /// Of the time in which jobs waited: the share with a free machine.
    pub idle_share: f64,
    /// The hours of the day in which jobs waited, and some machine never worked.
    pub short_hours: Vec<u8>,
    pub very_long: Option<LongOperations>,
    /// Whether it is an oven that took different products together.
    pub mixes_products: bool,
}

/// Operations that took far longer than all others, as if a machine had broken down.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LongOperations {
    pub count: usize,
    /// By how much they took longer, on average.
    pub excess: f64,
    pub excess_scv: f64,
    /// The mean time of work from one to the next.
    pub work_between: f64,
    /// Of the other operations.
    pub usual_mean: f64,
    pub usual_scv: f64,
}

/// The values are in order of time.
fn estimate(values: &[f64]) -> Option<Estimate> {
    let means: Vec<f64> =
        values.chunks_exact((values.len() / STRETCHES).max(1)).map(mean).collect();
    let half_width = queuelab_study::interval(&means).and_then(|own| own.half_width);
    (!values.is_empty()).then(|| Estimate { value: mean(values), half_width })
}

/// Even exponential times pass this limit only about once in 100,000.
fn very_long(loads: &[Visit]) -> Option<LongOperations> {
    let mut times: Vec<f64> = loads.iter().filter_map(Visit::duration).collect();
    sort(&mut times);
    let [low, median, high] =
        [1, 2, 3].map(|quarter| times.get(quarter * times.len() / 4).copied());
    let limit = (median? + 10.0 * (high? - low?)).max(2.0 * median?);
    let (usual, long) = times.split_at(times.partition_point(|&time| time <= limit));
    let usual_mean = mean(usual);
    let matters = long.len() >= 3 && long.iter().sum::<f64>() > 0.02 * times.iter().sum::<f64>();
    matters.then(|| LongOperations {
        count: long.len(),
        excess: mean(long) - usual_mean,
        excess_scv: scv(&long.iter().map(|time| time - usual_mean).collect::<Vec<_>>()),
        work_between: usual_mean * times.len() as f64 / long.len() as f64,
        usual_mean,
        usual_scv: scv(usual),
    })
}

fn arrival_rates(arrivals: &[f64]) -> Option<(f64, f64)> {
    let gaps: Vec<f64> = arrivals.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let third = gaps.len() / 3;
    let [early, late] = [&gaps[..third], &gaps[gaps.len() - third..]].map(estimate);
    let (early, late) = early.zip(late).filter(|(early, late)| early.value * late.value > 0.0)?;
    let chance = early.half_width? + late.half_width?;
    ((early.value - late.value).abs() > chance.max(0.1 * early.value))
        .then(|| (1.0 / early.value, 1.0 / late.value))
}

impl Observed {
    /// For a station or a product that has a new name in the model.
    pub fn rename(&mut self, old: &str, new: &str) {
        let stations = self.stations.iter_mut().map(|station| &mut station.name);
        for name in stations
            .chain(self.products.iter_mut().map(|product| &mut product.0))
            .filter(|name| *name == old)
        {
            new.clone_into(name);
        }
    }

    pub(crate) fn new(
        history: History,
        routes: &Routes,
        stations: &[Station],
        arrivals: &[f64],
    ) -> Self {
        let flow_time = |is_counted: &dyn Fn(&Job) -> bool| {
            let whole = history
                .jobs
                .iter()
                .zip(&routes.is_whole)
                .filter(|(job, is_whole)| **is_whole && is_counted(job));
            estimate(
                &whole
                    .map(|(job, _)| history.visits[job.visits.end - 1].last_time() - job.arrival)
                    .collect::<Vec<_>>(),
            )
        };
        let of_product = |(product, name): (usize, &String)| {
            Some((name.clone(), flow_time(&|job| job.product == product)?))
        };
        let products: Vec<(String, Estimate)> =
            history.products.iter().enumerate().filter_map(of_product).collect();
        let observe = |station: &Station| {
            let is_first = |visit: &&Visit| {
                history.visits[history.jobs[visit.job as usize].visits.start].line == visit.line
            };
            let unseen =
                station.visits.iter().filter(is_first).filter(|_| !history.has_arrivals).count();
            ObservedStation {
                name: history.stations[usize::from(station.number)].clone(),
                utilization: station.utilization,
                wip: station.wip,
                flow_time: estimate(
                    &station
                        .visits
                        .iter()
                        .map(|visit| visit.end - visit.ready.min(visit.start))
                        .collect::<Vec<_>>(),
                ),
                unseen_waits: unseen as f64 / station.visits.len().max(1) as f64,
                idle_share: station.idle_share,
                short_hours: station.short_hours.clone(),
                mixes_products: station.mixes_products,
                very_long: very_long(&station.loads),
            }
        };
        let mut observed = Self {
            unit: history.unit,
            operations: history.visits.len(),
            jobs: history.jobs.len(),
            throughput: (arrivals.len() - 1) as f64 / (arrivals[arrivals.len() - 1] - arrivals[0]),
            wip: stations.iter().map(|station| station.wip).sum(),
            flow_time: flow_time(&|_| true),
            products: if products.len() > 1 { products } else { Vec::new() },
            stations: stations.iter().map(observe).collect(),
            arrival_rates: arrival_rates(arrivals),
            reading: history.reading,
            notes: history.notes,
            flawed_rows: history.flawed_rows,
        };
        tiny_sort::stable::sort_by_key(&mut observed.flawed_rows.rows, |row| row.line);
        observed
    }
}
