//! Phase-type times, moved on by the ticks of a Poisson clock (uniformization).

use queuelab_model::{Law, Time};

use crate::{
    chain::{Budget, normalized},
    transform::Component,
};

/// A time made of exponential phases: in series (mixed Erlang) or side by side (hyperexponential).
pub(crate) struct Phases {
    pub start: Vec<f64>,
    pub rates: Vec<f64>,
    /// The rate of the clock: that of the fastest phase.
    pub tick_rate: f64,
    in_series: bool,
}

impl Phases {
    const MOST: f64 = 10_000.0;

    pub(crate) fn of(time: &Time) -> Option<Self> {
        let (start, rates, in_series) = match time.law() {
            Law::MixedErlang { phases, shorter, rate } if phases <= Self::MOST => {
                let mut start = vec![1.0 - shorter, shorter];
                start.resize(phases as usize, 0.0);
                (start, vec![rate; phases as usize], true)
            }
            Law::Hyperexponential(branches) => {
                (branches.map(|b| b.0).into(), branches.map(|b| b.1).into(), false)
            }
            _ => return None,
        };
        let rates: Vec<f64> = rates.iter().map(|rate| rate / time.mean).collect();
        let tick_rate = rates.iter().copied().fold(0.0, f64::max);
        Some(Self { start, rates, tick_rate, in_series })
    }

    pub(crate) fn len(&self) -> usize {
        self.rates.len()
    }

    /// `None` if the time ends with this phase.
    pub(crate) fn after(&self, phase: usize) -> Option<usize> {
        Some(phase + 1).filter(|&next| self.in_series && next < self.len())
    }

    /// Moves a distribution over the phases on by one tick, and returns the share that finishes.
    pub(crate) fn tick(&self, shares: &mut [f64]) -> f64 {
        if self.in_series {
            shares.rotate_right(1);
            return std::mem::take(&mut shares[0]);
        }
        let finishing = |(share, rate): (&mut f64, &f64)| {
            let finished = *share * (rate / self.tick_rate);
            *share -= finished;
            finished
        };
        shares.iter_mut().zip(&self.rates).map(finishing).sum()
    }

    /// What remains of the time from each phase on: a gamma time.
    pub(crate) fn remainders(&self) -> impl Iterator<Item = Component> {
        self.rates.iter().enumerate().map(|(phase, rate)| {
            let shape = if self.in_series { (self.len() - phase) as f64 } else { 1.0 };
            Component { weight: 1.0, shape, mean: shape / rate }
        })
    }
}

/// The chances of 0, 1, 2, … ticks during a time: Poisson for a constant component, negative
/// binomial for a gamma one.
pub(crate) fn tick_counts(
    components: &[Component],
    tick_rate: f64,
    budget: &mut Budget,
) -> Result<Vec<f64>, String> {
    let mut counts = Vec::new();
    for component in components {
        let mean = tick_rate * component.mean;
        let shape = component.shape;
        budget.spend(4.0 * Budget::STORED * (1.0 + mean + mean / shape))?;
        let ratio =
            |ticks: f64| mean * (1.0 + ticks / shape) / ((1.0 + mean / shape) * (ticks + 1.0));
        // The first chances can underflow, so they are passed in logarithms.
        let mut ticks = 0;
        let mut log_chance = component.log_transform(tick_rate);
        while log_chance < -600.0 {
            log_chance += libm::log(ratio(ticks as f64));
            ticks += 1;
        }
        let mut chance = libm::exp(log_chance);
        while ticks as f64 <= mean + 1.0 || chance * (1.0 + mean / shape) > 1e-18 {
            if counts.len() <= ticks {
                budget.spend(Budget::STORED)?;
                counts.resize(ticks + 1, 0.0);
            }
            counts[ticks] += component.weight * chance;
            chance *= ratio(ticks as f64);
            ticks += 1;
        }
    }
    Ok(normalized(counts))
}

/// The chances of 0, 1, 2, … arrivals of a Poisson stream, in a time in which `mean` are expected.
pub fn poisson_shares(mean: f64) -> Vec<f64> {
    let window = Component { weight: 1.0, shape: f64::INFINITY, mean };
    tick_counts(&[window], 1.0, &mut Budget::default()).unwrap_or_default()
}

/// The chances of more than 0, 1, 2, … ticks, summed from the small end to keep their digits.
pub(crate) fn more_than(counts: &[f64]) -> Vec<f64> {
    let mut tails = vec![0.0; counts.len()];
    for ticks in (1..counts.len()).rev() {
        tails[ticks - 1] = tails[ticks] + counts[ticks];
    }
    tails
}

/// `target += factor * source`.
pub(crate) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}
