//! One machine with an unlimited buffer, simulated in the three ways that a course teaches. Each
//! is a program of its own, apart from the engine, and all get the same gaps and processing times.

mod event_list;
mod processes;

use queuelab_model::{Feature, Features, Model};

use crate::random::{Samplers, Stream};
pub use event_list::{EventStep, Notice};
pub use processes::ProcessStep;

const SUPPORTED: Features =
    Features::of(&[Feature::StoppedArrivals, Feature::ReplayedTimes, Feature::GeneralTimes]);

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ThreeWays {
    /// Of jobs 1, 2, …: by the recursion, by the future-event set, and by the processes.
    pub waits: [Vec<f64>; 3],
    pub events: Vec<EventStep>,
    pub instants: Vec<ProcessStep>,
}

/// For jobs 1, 2, …: the gap before each, and its processing time.
struct Draws {
    gaps: Vec<f64>,
    work: Vec<f64>,
}

impl ThreeWays {
    /// For the first jobs of the first replication. `None` for any other kind of model.
    pub fn new(model: &Model, seed: u64, jobs: u64) -> Option<Self> {
        if model.stations.len() > 1 || !model.features().are_among(SUPPORTED) {
            return None;
        }
        let samplers = Samplers::of(model);
        let stream = Stream::of_replication(seed, 0);
        let [gaps, work] = [samplers.gaps(stream)?, samplers.services(model, 0, stream)]
            .map(|mut source| (1..=jobs).map(|job| source.draw(job, 0)).collect());
        let draws = Draws { gaps, work };
        let (by_events, events) = event_list::run(&draws);
        let (by_processes, instants) = processes::run(&draws);
        Some(Self { waits: [lindley(&draws), by_events, by_processes], events, instants })
    }
}

/// `W(n + 1) = max(0, W(n) + B(n) - A(n))`.
fn lindley(Draws { gaps, work }: &Draws) -> Vec<f64> {
    let mut waits = vec![0.0];
    for (work, gap) in work.iter().zip(gaps.iter().skip(1)) {
        waits.push((waits[waits.len() - 1] + work - gap).max(0.0));
    }
    waits
}
