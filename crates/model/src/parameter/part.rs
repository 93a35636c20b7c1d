//! Which number of a model a parameter is, and the key that describes it.

use serde::{Deserialize, Serialize};

use super::setting::{ModelSetting, StationSetting};
use crate::keys::{self, Key};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    pub(super) owner: Owner,
    pub(super) part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Owner {
    /// The arrivals, and the model as a whole.
    Model,
    Station(usize),
    /// Every station that has the part.
    Each,
    Class(usize),
    /// A class's steps at a station.
    Steps(usize, usize),
    /// The steps at a station that have no time of their own.
    UsualSteps(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Part {
    Rate,
    Mean,
    Scv,
    Buffer,
    /// Of an assembly station, for the parts from this station.
    BufferFrom(usize),
    Servers,
    /// How many machines a load-dependent one stands for.
    Pooled,
    Mttf,
    Mttr,
    Availability,
    /// Of the jobs that go to this station.
    RouteShare(usize),
    ClassShare(usize),
    /// Of this class.
    Priority(usize),
    /// Of this class.
    Pallets(usize),
    Population,
    Streams,
    Length,
    Timed(Timed),
    Control(Control),
    OfStation(StationSetting),
    OfModel(ModelSetting),
}

/// Of a model that is followed over time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Timed {
    Horizon,
    TimeStep,
    PullLimit,
    /// Of the profile with this index.
    Demand(usize, Shape),
    /// By station, and then by shift.
    ShiftServers(usize, usize),
    ShiftSpeed(usize, usize),
    ShiftStart(usize, usize),
    /// Of this station, in a model with one class.
    StartingWip(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Shape {
    Mean,
    Amplitude,
    Period,
    Delay,
    /// The rate of the entry with this index.
    Point(usize),
}

/// Of stores, crews and extra work.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Control {
    /// Of the store behind this station.
    Stock(usize),
    /// The finished goods of this class.
    ProductStock(usize),
    Cards(usize),
    MostBacklog,
    LeadTime,
    Accuracy,
    /// Of this class, while the others keep theirs.
    ClassRate(usize),
    Speed(usize),
    MostJobs,
    Split,
    /// At each station that has extra work.
    ExtraShare,
    ExtraMean,
    ExtraScv,
}

impl Part {
    pub(super) fn key(self) -> &'static Key {
        match self {
            Self::Rate => keys::time::RATE,
            Self::Mean => keys::time::MEAN,
            Self::Scv => keys::time::SCV,
            Self::Buffer | Self::BufferFrom(_) => keys::station::BUFFER,
            Self::Servers => keys::station::SERVERS,
            Self::Pooled => keys::parameter::POOLED,
            Self::Mttf => keys::breakdowns::MTTF,
            Self::Mttr => keys::breakdowns::MTTR,
            Self::Availability => keys::breakdowns::AVAILABILITY,
            Self::RouteShare(_) => keys::station::NEXT,
            Self::ClassShare(_) => keys::class::SHARE,
            Self::Priority(_) => keys::class::PRIORITY,
            Self::Pallets(_) => keys::class::PALLETS,
            Self::Population => keys::model::POPULATION,
            Self::Streams => keys::arrival::STREAMS,
            Self::Length => keys::parameter::LENGTH,
            Self::Timed(timed) => timed.key(),
            Self::Control(control) => control.key(),
            Self::OfStation(setting) => setting.key(),
            Self::OfModel(setting) => setting.key(),
        }
    }

    pub(super) fn is_of_time(self) -> bool {
        matches!(self, Self::Rate | Self::Mean | Self::Scv)
    }

    /// Infinity then stands for "unlimited" or "ample".
    pub(super) fn can_be_infinite(self) -> bool {
        self.key().word == Some(keys::words::UNLIMITED)
            || matches!(self, Self::Timed(Timed::ShiftServers(..)))
    }
}

impl Timed {
    pub(super) fn key(self) -> &'static Key {
        match self {
            Self::Horizon => keys::model::HORIZON,
            Self::TimeStep => keys::model::TIME_STEP,
            Self::PullLimit => keys::parameter::PULL_LIMIT,
            Self::Demand(_, Shape::Mean) => keys::sine::MEAN,
            Self::Demand(_, Shape::Amplitude) => keys::sine::AMPLITUDE,
            Self::Demand(_, Shape::Period) => keys::sine::PERIOD,
            Self::Demand(_, Shape::Delay) => keys::sine::DELAY,
            Self::Demand(_, Shape::Point(_)) => keys::point::RATE,
            Self::ShiftServers(..) => keys::shift::SERVERS,
            Self::ShiftSpeed(..) => keys::shift::SPEED,
            Self::ShiftStart(..) => keys::shift::FROM,
            Self::StartingWip(_) => keys::station::STARTING_WIP,
        }
    }
}

impl Control {
    pub(super) fn key(self) -> &'static Key {
        match self {
            Self::Stock(_) => keys::station::STOCK,
            Self::ProductStock(_) => keys::class::STOCK,
            Self::Cards(_) => keys::station::CARDS,
            Self::MostBacklog => keys::model::MOST_BACKLOG,
            Self::LeadTime => keys::forecast::LEAD_TIME,
            Self::Accuracy => keys::forecast::ACCURACY,
            Self::ClassRate(_) => keys::point::RATE,
            Self::Speed(_) => keys::parameter::WORKER_SPEED,
            Self::MostJobs => keys::crew::MOST_JOBS,
            Self::Split => keys::crew::SPLIT,
            Self::ExtraShare => keys::extra::SHARE,
            Self::ExtraMean => keys::time::MEAN,
            Self::ExtraScv => keys::time::SCV,
        }
    }
}

impl Parameter {
    /// The description of its value: limits, label and help.
    pub fn key(self) -> &'static Key {
        self.part.key()
    }

    /// Whether it can be unlimited.
    pub fn is_buffer(self) -> bool {
        self.key().word == Some(keys::words::UNLIMITED)
    }

    pub fn is_count(self) -> bool {
        self.key().is_count()
    }

    pub fn is_scv(self) -> bool {
        self.part == Part::Scv
    }

    /// Whether it changes which stations there are.
    pub fn is_length(self) -> bool {
        self.part == Part::Length
    }

    /// Of a rate in a profile: the index of the profile, and of its entry.
    pub fn profile_point(self) -> Option<(usize, usize)> {
        match self.part {
            Part::Timed(Timed::Demand(profile, Shape::Point(point))) => Some((profile, point)),
            _ => None,
        }
    }

    /// Whether both move the same number, as a rate and its mean do.
    pub fn overlaps(self, other: Self) -> bool {
        let are_among =
            |parts: [Part; 2]| parts.contains(&self.part) && parts.contains(&other.part);
        self.owner == other.owner
            && (self.part == other.part
                || are_among([Part::Rate, Part::Mean])
                || are_among([Part::Mttf, Part::Availability]))
    }
}
