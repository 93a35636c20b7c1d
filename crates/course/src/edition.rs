//! What an earlier release could answer.
//!
//! A draw without an answer is drawn again. So a new method, or a mix of features that is no longer refused,
//! could give a student other numbers. To prevent that, a question is first drawn as format 1 drew it.

use queuelab_model::{Feature, Model, Servers, Station};
use queuelab_study::{METHODS, Method};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Edition {
    Format1,
    Current,
}

/// The first so many methods are those of format 1.
const FORMAT_1_METHODS: usize = 51;

/// Format 1 refused the feature together with any of those beside it.
const REFUSED_MIXES: &[(Feature, &[Feature])] = {
    use Feature::*;
    &[
        (Stores, &[Horizon, Priorities, ParallelServers, AmpleServers, LimitedBuffers]),
        (Stores, &[Breakdowns, Speeds, ExtraWork, MergedStreams, StartingWip]),
        (Cards, &[Classes, Forecast]),
        (Forecast, &[Classes, BacklogLimit]),
        (Pull, &[LimitedBuffers]),
        (MergedStreams, &[StoppedArrivals]),
        (StartingWip, &[Turns, Saturated]),
        (Assembly, &[AmpleServers]),
    ]
};

impl Edition {
    pub(crate) fn methods(self) -> &'static [Method] {
        match self {
            Self::Format1 => &METHODS[..FORMAT_1_METHODS],
            Self::Current => METHODS,
        }
    }

    /// It knows only the refusals that a change of a number can bring about.
    pub(crate) fn accepts(self, model: &Model) -> bool {
        self == Self::Current || !was_refused(model)
    }
}

fn was_refused(model: &Model) -> bool {
    let features = model.features();
    let uses = |feature: &Feature| features.contains(*feature);
    let is_mixed = uses(&Feature::Classes) || uses(&Feature::SplitEntry);
    let merges_replayed_gaps =
        model.streams > 1 && model.gap().is_some_and(|gap| gap.is_replayed());
    REFUSED_MIXES.iter().any(|(feature, others)| uses(feature) && others.iter().any(uses))
        || (uses(&Feature::Pallets) && uses(&Feature::LimitedBuffers) && is_mixed)
        || (uses(&Feature::Forecast) && model.stations.len() > 1)
        || merges_replayed_gaps
        || model.stations.iter().any(station_was_refused)
}

fn station_was_refused(station: &Station) -> bool {
    let is_single = station.servers == Servers::Count(1);
    let is_plain = station.buffer.is_none() && station.breakdowns.is_none();
    (station.shifts.is_some() && !is_plain)
        || (!station.speeds.is_empty() && (!is_single || station.breakdowns.is_some()))
        || (!station.inputs.is_empty() && !is_single)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_methods_of_format_1_end_with_its_bounds() {
        assert_eq!(Edition::Format1.methods().last().unwrap().name, "worst-case");
    }
}
