use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// What one method says about one model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    pub method: String,
    pub kind: Kind,
    pub warnings: Vec<Warning>,
    pub system: Measures,
    /// By name, in the model's order.
    pub stations: IndexMap<String, Measures>,
    /// By job class.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub classes: IndexMap<String, Measures>,
    /// By job class, and then by each station that it visits.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub class_stations: IndexMap<String, IndexMap<String, Measures>>,
    /// Of convolution for one kind of pallet: from five fewer to five more.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub populations: Vec<Population>,
    /// Of a model that is followed over time. The measures are then means up to the horizon.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub series: Option<Series>,
    /// Only in a comparison.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deviation: Option<Deviation>,
    /// Of a method that follows the variability through a network.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arcs: Vec<Flow>,
    /// By station; only on request.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub distributions: IndexMap<String, Distributions>,
    /// Only of a simulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<Run>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Exact,
    Approximation,
    Bound,
    Simulation,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Population {
    pub population: u32,
    pub throughput: f64,
    pub flow_time: f64,
}

/// The mean absolute deviation of one series from another, as a share of that other.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Deviation {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wip: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub output: Option<f64>,
}

/// Measures over time, each by its path: `wip`, `mill.wip`, `shaft.output`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    pub time: Vec<f64>,
    #[serde(flatten)]
    pub values: IndexMap<String, Vec<Option<f64>>>,
    /// Of a simulation's 95% band.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub half_widths: IndexMap<String, Vec<Option<f64>>>,
    /// Of a simulation: the same at [`Self::summary_stride`]. A throughput is counted between two
    /// points, so it cannot be picked from the finer series.
    #[serde(skip)]
    pub summary: Option<Box<Series>>,
}

impl Series {
    pub fn new(time: Vec<f64>) -> Self {
        Self { time, ..Self::default() }
    }

    /// From 0 to the horizon. They are rounded, so that three steps of 0.1 make 0.3.
    pub fn times(horizon: f64, every: f64) -> Vec<f64> {
        let steps = (0..=(horizon / every + 1e-9) as u32).map(|step| f64::from(step) * every);
        steps.map(|time| crate::parameter::rounded(time).min(horizon)).collect()
    }

    /// A table for people shows every so many points, which makes about twenty.
    pub fn summary_stride(points: usize) -> usize {
        (points - 1).div_ceil(20).max(1)
    }

    /// Each time at which this measure exists, and its value.
    pub fn points(&self, path: &str) -> Vec<(f64, Estimate)> {
        let half_width = |index: usize| *self.half_widths.get(path)?.get(index)?;
        let values = self.values.get(path).into_iter().flatten().zip(&self.time).enumerate();
        values
            .filter_map(|(index, (&value, &time))| {
                Some((time, Estimate { value: value?, half_width: half_width(index) }))
            })
            .collect()
    }
}

/// The jobs that go from one station to another. A missing end is the world outside.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to: Option<String>,
    pub rate: f64,
    pub scv: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub code: String,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    Throughput,
    Wip,
    FlowTime,
    Wait,
    Queue,
    Utilization,
    Blocked,
    Starved,
    Down,
    Lost,
    /// The mean number of jobs that an arrival finds.
    Seen,
    ArrivalScv,
    DepartureScv,
    /// A class's share of the output.
    Mix,
    /// Of a fluid station: when its machines are first all busy.
    SaturationTime,
    /// The share of the demands that is met at once.
    FillRate,
    Backlog,
    /// A demand's mean wait for its part.
    Delay,
    /// In a store, or in all of them.
    Stock,
    /// WIP and stock together.
    Inventory,
    Cost,
    /// The most demand that the cells can meet.
    Capacity,
    /// The shares of time that a crew's workers work.
    FirstWorker,
    SecondWorker,
}

/// The measures that exist. Each is finite.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Measures(BTreeMap<Measure, Estimate>);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    /// Of the 95% interval. Absent where nothing varied, so never zero.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub half_width: Option<f64>,
}

/// A station's distributions. A method leaves empty what it does not know.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distributions {
    /// Shares of time with 0, 1, 2, … jobs present, as far as [`Self::MOST_JOBS`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub jobs: Vec<Estimate>,
    /// Shares of the arrivals that find 0, 1, 2, … jobs present.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub seen: Vec<Estimate>,
    /// At each of [`Self::PROBABILITIES`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub wait: Vec<Quantile>,
}

/// A share `probability` of the jobs waits no longer than this.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quantile {
    pub probability: f64,
    #[serde(flatten)]
    pub estimate: Estimate,
}

/// How a simulation was run, and its job counts, summed over the replications, warm-up included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    pub seed: u64,
    pub replications: u32,
    /// Into which the one replication was cut, for its intervals.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub batches: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub jobs: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub horizon: Option<f64>,
    pub warmup: f64,
    pub arrived: u64,
    pub finished: u64,
    pub lost: u64,
    pub present: u64,
}

impl Answer {
    pub fn new(method: &str, kind: Kind) -> Self {
        Self {
            method: method.into(),
            kind,
            warnings: Vec::new(),
            system: Measures::default(),
            stations: IndexMap::new(),
            classes: IndexMap::new(),
            class_stations: IndexMap::new(),
            populations: Vec::new(),
            series: None,
            deviation: None,
            arcs: Vec::new(),
            distributions: IndexMap::new(),
            run: None,
        }
    }

    /// A measure of the station with this index, or of the system.
    pub fn get(&self, station: Option<usize>, measure: Measure) -> Option<Estimate> {
        match station {
            Some(index) => self.stations.get_index(index)?.1.get(measure),
            None => self.system.get(measure),
        }
    }

    /// Takes the measures of each class at each station, the first class's first. Empty ones are left out.
    pub fn set_class_stations(
        &mut self,
        model: &crate::Model,
        measures: impl IntoIterator<Item = Measures>,
    ) {
        let mut measures = measures.into_iter();
        for class in &model.classes {
            let named =
                model.stations.iter().map(|station| station.name.clone()).zip(measures.by_ref());
            let visited: IndexMap<_, _> =
                named.filter(|(_, measures)| !measures.0.is_empty()).collect();
            if !visited.is_empty() {
                self.class_stations.insert(class.name.clone(), visited);
            }
        }
    }

    /// Whether nothing says that the shop fills up or comes to a stop.
    pub fn has_long_run(&self) -> bool {
        ["unstable", "growing", "deadlock", "wip_limit"]
            .iter()
            .all(|code| self.warning(code).is_none())
    }

    pub fn warning(&self, code: &str) -> Option<&Warning> {
        self.warnings.iter().find(|warning| warning.code == code)
    }
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Exact => "exact",
            Kind::Approximation => "approximation",
            Kind::Bound => "bound",
            Kind::Simulation => "simulation",
        }
    }
}

impl Warning {
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into() }
    }

    pub fn starved_class(class: &str) -> Self {
        let message = format!(
            "Class “{class}” never finishes a job, because jobs of a better priority always go first. Its jobs count in the WIP, but not in the throughput or the flow time."
        );
        Self::new("starved_class", message)
    }
}

impl Measure {
    pub const OF_SYSTEM: &[Measure] = &[
        Self::Throughput,
        Self::Wip,
        Self::FlowTime,
        Self::Lost,
        Self::FillRate,
        Self::Backlog,
        Self::Delay,
        Self::Stock,
        Self::Inventory,
        Self::Cost,
        Self::Capacity,
        Self::FirstWorker,
        Self::SecondWorker,
    ];
    pub const OF_STATION: &[Measure] = &[
        Self::Throughput,
        Self::Wip,
        Self::FlowTime,
        Self::Wait,
        Self::Queue,
        Self::Utilization,
        Self::Blocked,
        Self::Starved,
        Self::Down,
        Self::Seen,
        Self::ArrivalScv,
        Self::DepartureScv,
        Self::SaturationTime,
        Self::Stock,
    ];
    pub const OF_CLASS: &[Measure] = &[
        Self::Throughput,
        Self::Wip,
        Self::FlowTime,
        Self::Mix,
        Self::FillRate,
        Self::Backlog,
        Self::Delay,
        Self::Stock,
    ];
    pub const OF_CLASS_AT_STATION: &[Measure] =
        &[Self::Throughput, Self::Wip, Self::FlowTime, Self::Wait, Self::Queue, Self::Utilization];

    /// Whether a simulation measures it only along with the distributions, which takes longer.
    pub fn is_detail(self) -> bool {
        matches!(self, Self::Seen | Self::ArrivalScv | Self::DepartureScv)
    }

    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Throughput => "throughput",
            Self::Wip => "wip",
            Self::FlowTime => "flow_time",
            Self::Wait => "wait",
            Self::Queue => "queue",
            Self::Utilization => "utilization",
            Self::Blocked => "blocked",
            Self::Starved => "starved",
            Self::Down => "down",
            Self::Lost => "lost",
            Self::Seen => "seen",
            Self::Mix => "mix",
            Self::FillRate => "fill_rate",
            Self::Backlog => "backlog",
            Self::Delay => "delay",
            Self::Stock => "stock",
            Self::Inventory => "inventory",
            Self::Cost => "cost",
            Self::Capacity => "capacity",
            Self::FirstWorker => "first_worker",
            Self::SecondWorker => "second_worker",
            Self::SaturationTime => "saturation_time",
            Self::ArrivalScv => "arrival_scv",
            Self::DepartureScv => "departure_scv",
        }
    }
}

impl Measures {
    pub fn get(&self, measure: Measure) -> Option<Estimate> {
        self.0.get(&measure).copied()
    }

    /// A value that is not finite does not exist, and is left out.
    pub fn insert(&mut self, measure: Measure, estimate: impl Into<Estimate>) {
        let estimate = estimate.into();
        if estimate.value.is_finite() {
            // No measure is negative; this removes the rounding of a difference, and -0.
            self.0.insert(measure, Estimate { value: estimate.value.max(0.0) + 0.0, ..estimate });
        }
    }

    /// The share of time that a server works or is down.
    pub fn busy(&self) -> f64 {
        [Measure::Utilization, Measure::Down]
            .iter()
            .filter_map(|&measure| self.get(measure))
            .map(|share| share.value)
            .sum()
    }

    pub fn retain(&mut self, is_kept: impl Fn(Measure) -> bool) {
        self.0.retain(|&measure, _| is_kept(measure));
    }

    pub fn iter(&self) -> impl Iterator<Item = (Measure, Estimate)> + '_ {
        self.0.iter().map(|(&measure, &estimate)| (measure, estimate))
    }
}

impl<E: Into<Estimate>> FromIterator<(Measure, E)> for Measures {
    fn from_iter<I: IntoIterator<Item = (Measure, E)>>(items: I) -> Self {
        let mut measures = Self::default();
        items.into_iter().for_each(|(measure, estimate)| measures.insert(measure, estimate));
        measures
    }
}

impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Self { value, half_width: None }
    }
}

impl Distributions {
    pub const MOST_JOBS: usize = 1000;
    pub const PROBABILITIES: [f64; 12] =
        [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99];

    /// For arrivals that see time averages.
    pub fn as_seen(&self) -> Self {
        Self { seen: self.jobs.clone(), ..self.clone() }
    }

    /// `waits` has one value for each of [`Self::PROBABILITIES`], or none.
    pub fn new(
        jobs: impl IntoIterator<Item = Estimate>,
        waits: impl IntoIterator<Item = Estimate>,
    ) -> Self {
        let quantile = |(probability, estimate)| Quantile { probability, estimate };
        Self {
            jobs: jobs.into_iter().take(Self::MOST_JOBS + 1).collect(),
            seen: Vec::new(),
            wait: Self::PROBABILITIES.into_iter().zip(waits).map(quantile).collect(),
        }
    }
}
