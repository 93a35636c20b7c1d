//! The performance measures, and their values.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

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
        for (measure, estimate) in items {
            measures.insert(measure, estimate);
        }
        measures
    }
}

impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Self { value, half_width: None }
    }
}
