//! The states of a machine, as the floor, the timeline and the time shares name them.

use queuelab_chart::Ink;
use queuelab_model::{Measure, Model};
use queuelab_study::InterruptionCause;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum MachineState {
    Working,
    Setup,
    Unattended,
    Down,
    Blocked,
    Starved,
}

impl MachineState {
    pub const ALL: [Self; 6] =
        [Self::Working, Self::Setup, Self::Unattended, Self::Down, Self::Blocked, Self::Starved];

    /// `None` if the job is not on its machine meanwhile.
    pub fn during(cause: InterruptionCause) -> Option<Self> {
        match cause {
            InterruptionCause::Breakdown | InterruptionCause::EndOfShift => Some(Self::Down),
            InterruptionCause::Setup => Some(Self::Setup),
            InterruptionCause::Operator => Some(Self::Unattended),
            InterruptionCause::Preemption | InterruptionCause::MoveBatch => None,
        }
    }

    /// In the style sheet.
    pub fn class(self) -> &'static str {
        match self {
            Self::Working => "working",
            Self::Setup => "setup",
            Self::Unattended => "unattended",
            Self::Down => "down",
            Self::Blocked => "blocked",
            Self::Starved => "starved",
        }
    }

    pub fn label(self) -> &'static str {
        if self == Self::Unattended { "no operator" } else { self.class() }
    }

    pub fn ink(self) -> Ink {
        match self {
            Self::Working => Ink::Working,
            Self::Setup => Ink::Setup,
            Self::Unattended => Ink::Unattended,
            Self::Down => Ink::Down,
            Self::Blocked => Ink::Blocked,
            Self::Starved => Ink::Starved,
        }
    }

    /// Its share of the time.
    pub fn measure(self) -> Measure {
        match self {
            Self::Working => Measure::Utilization,
            Self::Setup => Measure::Setup,
            Self::Unattended => Measure::Unattended,
            Self::Down => Measure::Down,
            Self::Blocked => Measure::Blocked,
            Self::Starved => Measure::Starved,
        }
    }

    pub fn is_in_legend(self, model: &Model) -> bool {
        match self {
            Self::Setup => model.stations.iter().any(|station| station.setup.is_some()),
            Self::Unattended => !model.operators.is_empty(),
            Self::Down => model.has_breakdowns(),
            Self::Working | Self::Blocked | Self::Starved => true,
        }
    }
}
