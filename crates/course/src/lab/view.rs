use queuelab_model::{Feature, Features, Model};

/// Of jobs that queue at stations, in the long run.
const QUEUES: Features = {
    use Feature::*;
    Features::of(&[
        ContinuousFlow,
        Pallets,
        Saturated,
        ListedArrivals,
        ChangingRate,
        Pull,
        Shifts,
        Assembly,
        Turns,
    ])
    .and(&[
        Classes,
        ClassPallets,
        Priorities,
        Transporters,
        SplitEntry,
        Routing,
        LimitedBuffers,
        Breakdowns,
    ])
    .and(&[
        Speeds,
        GroupSpeeds,
        ExtraWork,
        ParallelServers,
        AmpleServers,
        StoppedArrivals,
        MergedStreams,
    ])
    .and(&[StartingWip, ReplayedTimes, GeneralTimes])
};
const QUEUES_OVER_TIME: Features = QUEUES.and(&[Feature::Horizon]);
const QUEUES_AND_STORES: Features = QUEUES_OVER_TIME.and(&[
    Feature::Stores,
    Feature::Cards,
    Feature::BacklogLimit,
    Feature::Costs,
    Feature::Forecast,
]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Waits,
    Wip,
    Timeline,
    Recursion,
    Events,
    Processes,
    Arrivals,
    Cumulative,
    Curve,
    Distribution,
    WaitDistribution,
    States,
    WayUp,
    Seen,
    Counts,
    ThreeWays,
    Intervals,
    WarmUp,
    Batches,
    Precision,
    Paired,
    Layouts,
    Stations,
    Shares,
    Allocation,
    Methods,
    Classes,
    MeanValues,
    WipOverTime,
    ThroughputOverTime,
    OutputOverTime,
    FlowTimeOverTime,
    StationsOverTime,
    ClassesOverTime,
    Deviations,
    Circuit,
    NoisyFluid,
    FluidPaired,
    FluidTest,
    NetStock,
    TradeOff,
    Stores,
    BestStock,
    PolicyMap,
}

impl View {
    pub(crate) const NAMES: [(&str, View); 44] = [
        ("waits", View::Waits),
        ("wip", View::Wip),
        ("timeline", View::Timeline),
        ("recursion", View::Recursion),
        ("events", View::Events),
        ("processes", View::Processes),
        ("arrivals", View::Arrivals),
        ("cumulative", View::Cumulative),
        ("curve", View::Curve),
        ("distribution", View::Distribution),
        ("wait-distribution", View::WaitDistribution),
        ("states", View::States),
        ("way-up", View::WayUp),
        ("seen", View::Seen),
        ("counts", View::Counts),
        ("three-ways", View::ThreeWays),
        ("intervals", View::Intervals),
        ("warm-up", View::WarmUp),
        ("batches", View::Batches),
        ("precision", View::Precision),
        ("paired", View::Paired),
        ("layouts", View::Layouts),
        ("stations", View::Stations),
        ("shares", View::Shares),
        ("allocation", View::Allocation),
        ("methods", View::Methods),
        ("classes", View::Classes),
        ("mva", View::MeanValues),
        ("wip-over-time", View::WipOverTime),
        ("throughput-over-time", View::ThroughputOverTime),
        ("output-over-time", View::OutputOverTime),
        ("flow-time-over-time", View::FlowTimeOverTime),
        ("stations-over-time", View::StationsOverTime),
        ("classes-over-time", View::ClassesOverTime),
        ("deviations", View::Deviations),
        ("circuit", View::Circuit),
        ("noisy-fluid", View::NoisyFluid),
        ("fluid-paired", View::FluidPaired),
        ("fluid-test", View::FluidTest),
        ("net-stock", View::NetStock),
        ("trade-off", View::TradeOff),
        ("stores", View::Stores),
        ("best-stock", View::BestStock),
        ("policy-map", View::PolicyMap),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, view)| *view == self).map_or("", |(name, _)| name)
    }

    /// A trace stands under the floor. The other views stand beside the three answers.
    pub fn is_trace(self) -> bool {
        use View::{
            Arrivals, Circuit, Events, NetStock, Processes, Recursion, Timeline, Waits, Wip,
        };
        matches!(
            self,
            Waits | Wip | Timeline | Recursion | Events | Processes | Arrivals | Circuit | NetStock
        )
    }

    /// Whether it draws a series under the demand, whose points can be dragged there.
    pub fn shows_demand(self) -> bool {
        self.name().ends_with("-over-time")
    }

    /// The feature that it is about, with the keys that turn that on.
    fn subject(self) -> Option<(Feature, &'static str)> {
        use View::*;
        match self {
            _ if self.shows_demand() => Some((Feature::Horizon, "a `horizon`")),
            Deviations | Circuit | NoisyFluid | FluidPaired | FluidTest => {
                Some((Feature::Horizon, "a `horizon`"))
            }
            NetStock | TradeOff | Stores | BestStock => Some((Feature::Stores, "stores")),
            PolicyMap => Some((Feature::Crew, "a `crew`")),
            _ => None,
        }
    }

    fn supported(self) -> Features {
        use View::*;
        match self {
            Curve | Paired | Layouts | PolicyMap => QUEUES_AND_STORES.and(&[Feature::Crew]),
            Waits | Wip | Arrivals | Circuit => QUEUES_OVER_TIME,
            _ if self == Timeline || self.subject().is_some() => QUEUES_AND_STORES,
            _ => QUEUES,
        }
    }

    /// Why it cannot show this model.
    pub(crate) fn misfit(self, model: &Model) -> Option<String> {
        let features = model.features();
        if let Some((_, keys)) = self.subject().filter(|&(subject, _)| !features.contains(subject))
        {
            return Some(format!("this view needs a model with {keys}"));
        }
        Some(format!("this view does not cover {}", features.first_unsupported(self.supported())?))
    }

    /// One trace and one other view are in front at a time.
    pub fn bring_to_front(self, in_front: &mut Vec<View>) {
        in_front.retain(|other| other.is_trace() != self.is_trace());
        in_front.insert(if self.is_trace() { 0 } else { in_front.len() }, self);
    }
}
