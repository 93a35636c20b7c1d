use queuelab_model::{Estimate, Model};

use crate::{
    Record,
    engine::Engine,
    random::{Samplers, Stream},
    statistics::{Shares, Tally},
};

const WINDOWS: usize = 100;
/// Left out, while the shop fills.
const FIRST_WINDOWS: usize = 20;
const MOST_EVENTS: u64 = 100_000;

/// How many jobs come to a station in a window of time.
pub struct Counts {
    model: Model,
    samplers: Samplers,
    seed: u64,
    station: usize,
    window: f64,
    shares: Shares,
    /// Of the windows of all replications.
    arrivals: Tally,
    replications: u32,
}

impl Counts {
    pub fn new(model: &Model, seed: u64, station: usize, window: f64) -> Self {
        Self {
            model: model.clone(),
            samplers: Samplers::of(model),
            seed,
            station,
            window,
            shares: Shares::default(),
            arrivals: Tally::default(),
            replications: 0,
        }
    }

    /// Adds one replication and returns their number, unless it takes too many events.
    pub fn replicate(&mut self) -> Option<u32> {
        let mut engine = Engine::recording(
            &self.model,
            &self.samplers,
            Stream::of_replication(self.seed, self.replications),
        );
        let mut events = 0..MOST_EVENTS;
        while engine.step(self.window * (FIRST_WINDOWS + WINDOWS) as f64) {
            events.next()?;
        }
        engine.close();
        let mut counts = [0; FIRST_WINDOWS + WINDOWS + 1];
        for record in engine.monitor.records? {
            if let Record::Visit(visit) = record
                && visit.station == self.station
            {
                // A hair later, so that rounding does not scatter a clockwork stream over two windows.
                counts[((visit.arrived / self.window + 1e-9) as usize)
                    .min(FIRST_WINDOWS + WINDOWS)] += 1;
            }
        }
        let counts = &counts[FIRST_WINDOWS..][..WINDOWS];
        let share =
            |jobs| counts.iter().filter(|&&count| count == jobs).count() as f64 / WINDOWS as f64;
        self.shares.add((0..=*counts.iter().max()?).map(share));
        counts.iter().for_each(|&count| self.arrivals.add(f64::from(count)));
        self.replications += 1;
        Some(self.replications)
    }

    /// The shares of windows with 0, 1, 2, … arrivals.
    pub fn shares(&self) -> Vec<Estimate> {
        self.shares.estimates()
    }

    /// Of the number of arrivals in a window. `None` before the first replication.
    pub fn mean_and_variance(&self) -> Option<(f64, f64)> {
        (self.replications > 0).then(|| (self.arrivals.mean(), self.arrivals.variance()))
    }
}
