//! A station's distributions in one replication, in constant memory.

use queuelab_model::{Distributions, Measure};

use crate::{
    clock::{earlier, later},
    statistics::Tally,
};

/// Bins follow the bits of the wait: 32 to each power of two, around the mean processing time.
const BITS_WITHIN_BIN: u32 = 52 - 5;
const BINS: u64 = 36 * 32;
const SMALLEST_WAIT: f64 = 1.0 / 4096.0;

#[derive(Clone)]
pub(crate) struct Histograms {
    /// Time spent with 0, 1, 2, … jobs present.
    times: Vec<f64>,
    last_change: f64,
    /// Arrivals that found 0, 1, 2, … jobs present, and the mean of what they found.
    seen: Vec<f64>,
    found: Tally,
    arrivals: Gaps,
    departures: Gaps,
    first_bin: u64,
    /// Bin 0 holds the jobs that did not wait.
    waits: Vec<Bin>,
}

/// The times between the events of one stream.
#[derive(Clone, Copy, Default)]
struct Gaps {
    latest: Option<f64>,
    tally: Tally,
}

impl Gaps {
    fn add(&mut self, now: f64) {
        self.latest.replace(now).into_iter().for_each(|before| self.tally.add(now - before));
    }
}

#[derive(Clone, Copy)]
struct Bin {
    count: u64,
    least: f64,
    most: f64,
}

const EMPTY: Bin = Bin { count: 0, least: f64::INFINITY, most: 0.0 };

impl Histograms {
    pub(crate) fn new(service_mean: f64, start: f64) -> Self {
        let first_bin = (service_mean * SMALLEST_WAIT).to_bits() >> BITS_WITHIN_BIN;
        Self {
            times: Vec::new(),
            last_change: start,
            seen: Vec::new(),
            found: Tally::default(),
            arrivals: Gaps::default(),
            departures: Gaps::default(),
            first_bin,
            waits: vec![EMPTY; BINS as usize + 1],
        }
    }

    pub(crate) fn restart(&mut self, now: f64) {
        self.times.clear();
        (self.seen, self.found, self.arrivals, self.departures) = Default::default();
        self.waits.fill(EMPTY);
        self.last_change = now;
    }

    /// `jobs` were present from the last call until `now`.
    pub(crate) fn hold(&mut self, jobs: usize, now: f64) {
        if now > self.last_change {
            add(&mut self.times, jobs, now - self.last_change);
            self.last_change = now;
        }
    }

    /// An arrival, lost or not, finds `jobs` present.
    pub(crate) fn add_arrival(&mut self, jobs: usize, now: f64) {
        self.hold(jobs, now);
        // Otherwise the warm-up has not ended.
        if now == self.last_change {
            add(&mut self.seen, jobs, 1.0);
            self.found.add(jobs as f64);
            self.arrivals.add(now);
        }
    }

    pub(crate) fn measures(&self) -> [(Measure, f64); 3] {
        [
            (Measure::Seen, self.found.mean()),
            (Measure::ArrivalScv, self.arrivals.tally.scv()),
            (Measure::DepartureScv, self.departures.tally.scv()),
        ]
    }

    pub(crate) fn seen_shares(&self) -> impl Iterator<Item = f64> {
        self.seen.iter().map(|count| count / self.found.count())
    }

    pub(crate) fn add_departure(&mut self, wait: f64, now: f64) {
        self.departures.add(now);
        let place =
            (wait.to_bits() >> BITS_WITHIN_BIN).saturating_sub(self.first_bin).clamp(1, BINS);
        let bin = &mut self.waits[if wait > 0.0 { place as usize } else { 0 }];
        *bin = Bin {
            count: bin.count + 1,
            least: earlier(bin.least, wait),
            most: later(bin.most, wait),
        };
    }

    pub(crate) fn shares(&self, duration: f64) -> impl Iterator<Item = f64> {
        self.times.iter().map(move |time| time / duration)
    }

    /// Interpolated between a bin's extremes, so that a wait that many jobs share comes out exactly.
    pub(crate) fn wait_quantiles(&self) -> impl Iterator<Item = f64> {
        let total: u64 = self.waits.iter().map(|bin| bin.count).sum();
        Distributions::PROBABILITIES.into_iter().filter_map(move |probability| {
            let mut rank = (probability * total as f64 - 1e-9).ceil().max(1.0) as u64 - 1;
            let bin = self.waits.iter().find(|bin| {
                let is_inside = rank < bin.count;
                rank -= if is_inside { 0 } else { bin.count };
                is_inside
            })?;
            Some(bin.least + (bin.most - bin.least) * rank as f64 / (bin.count - 1).max(1) as f64)
        })
    }
}

fn add(totals: &mut Vec<f64>, jobs: usize, amount: f64) {
    if jobs <= Distributions::MOST_JOBS {
        if totals.len() <= jobs {
            totals.resize(jobs + 1, 0.0);
        }
        totals[jobs] += amount;
    }
}
