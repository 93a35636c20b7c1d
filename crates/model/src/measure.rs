//! The performance measures, and their values.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Declares the enum with each measure's name in JSON. A quantile of the flow time comes with its percentage.
macro_rules! measures {
    (
        $($(#[$doc:meta])* $measure:ident: $name:literal,)*
        ; $($quantile:ident: $percent:literal,)*
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Measure {
            $($(#[$doc])* $measure,)*
            $($quantile,)*
        }

        impl Measure {
            /// Each with the percentage of the jobs that takes no longer.
            pub const FLOW_TIME_QUANTILES: &[(Measure, u8)] = &[$((Self::$quantile, $percent),)*];

            /// As in JSON.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$measure => $name,)*
                    $(Self::$quantile => concat!("flow_time_p", $percent),)*
                }
            }
        }
    };
}

measures! {
    Throughput: "throughput",
    Wip: "wip",
    FlowTime: "flow_time",
    Wait: "wait",
    Queue: "queue",
    Utilization: "utilization",
    Blocked: "blocked",
    Starved: "starved",
    Down: "down",
    /// The shares of a machine's time in which it is set up, and in which it waits for an operator.
    Setup: "setup",
    Unattended: "unattended",
    /// The shares of the jobs that have to wait, and that wait no longer than the station's target.
    Waited: "waited",
    ServiceLevel: "service_level",
    Lost: "lost",
    /// Of the jobs that have ended: the shares that were finished, and that gave up.
    Yield: "yield",
    Abandoned: "abandoned",
    /// The share of the finished jobs that met their due date.
    OnTime: "on_time",
    /// The mean time by which a job is late. An early job counts as 0.
    Tardiness: "tardiness",
    /// The mean number of jobs that an arrival finds.
    Seen: "seen",
    ArrivalScv: "arrival_scv",
    DepartureScv: "departure_scv",
    /// A class's share of the output.
    Mix: "mix",
    /// Of a fluid station: when its machines are first all busy.
    SaturationTime: "saturation_time",
    /// The share of the demands that is met at once.
    FillRate: "fill_rate",
    Backlog: "backlog",
    /// A demand's mean wait for its part.
    Delay: "delay",
    /// In a store, or in all of them.
    Stock: "stock",
    /// WIP and stock together.
    Inventory: "inventory",
    Cost: "cost",
    /// The most demand that the cells can meet.
    Capacity: "capacity",
    /// The shares of time that a crew's workers work.
    FirstWorker: "first_worker",
    SecondWorker: "second_worker",
    ;
    FlowTimeP10: 10,
    FlowTimeP20: 20,
    FlowTimeP25: 25,
    FlowTimeP30: 30,
    FlowTimeP40: 40,
    FlowTimeP50: 50,
    FlowTimeP60: 60,
    FlowTimeP70: 70,
    FlowTimeP75: 75,
    FlowTimeP80: 80,
    FlowTimeP85: 85,
    FlowTimeP90: 90,
    FlowTimeP95: 95,
    FlowTimeP98: 98,
    FlowTimeP99: 99,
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
        Self::Yield,
        Self::Abandoned,
        Self::OnTime,
        Self::Tardiness,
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
        Self::Setup,
        Self::Unattended,
        Self::Waited,
        Self::ServiceLevel,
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
        Self::Yield,
        Self::Abandoned,
        Self::OnTime,
        Self::Tardiness,
        Self::FillRate,
        Self::Backlog,
        Self::Delay,
        Self::Stock,
    ];
    pub const OF_CLASS_AT_STATION: &[Measure] =
        &[Self::Throughput, Self::Wip, Self::FlowTime, Self::Wait, Self::Queue, Self::Utilization];

    /// Of a machine's time. Those that an answer has add up to 1.
    pub const TIME_SHARES: [Measure; 6] = [
        Self::Utilization,
        Self::Setup,
        Self::Unattended,
        Self::Blocked,
        Self::Down,
        Self::Starved,
    ];

    /// Whether a simulation measures it only along with the distributions, which takes longer.
    pub fn is_detail(self) -> bool {
        matches!(self, Self::Seen | Self::ArrivalScv | Self::DepartureScv)
            || self.percentage().is_some()
    }

    /// Whether a shop would rather have more of it.
    pub fn is_better_high(self) -> bool {
        use Measure::*;
        matches!(self, Throughput | FillRate | OnTime | ServiceLevel | Yield | Capacity)
    }

    /// Whether it is a share of the jobs, from 0 to 1.
    pub fn is_share_of_jobs(self) -> bool {
        use Measure::*;
        matches!(self, FillRate | OnTime | ServiceLevel | Yield | Waited | Abandoned | Lost)
    }

    /// Of a quantile of the flow time: the percentage of the jobs that takes no longer.
    pub fn percentage(self) -> Option<u8> {
        let mut quantiles = Self::FLOW_TIME_QUANTILES.iter();
        quantiles.find(|(quantile, _)| *quantile == self).map(|&(_, percentage)| percentage)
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

    /// The share of time that a server works, is set up or is down.
    pub fn busy(&self) -> f64 {
        [Measure::Utilization, Measure::Setup, Measure::Down]
            .iter()
            .filter_map(|&measure| self.get(measure))
            .map(|share| share.value)
            .sum()
    }

    pub fn value(&self, measure: Measure) -> Option<f64> {
        Some(self.get(measure)?.value)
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
