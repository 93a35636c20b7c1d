//! The iteration that the decompositions of a line and the fixed points of a closed network share.

use crate::line::Buffer;

/// The pairs' throughputs must agree to this share.
const TOLERANCE: f64 = 1e-10;
/// Of pairs solved, in all sweeps together.
const MOST_PAIRS: usize = 2_000_000;

/// A line as one pair of machines around each buffer. The pairs pass delays to each other.
pub(super) trait Pairs {
    fn buffers(&mut self) -> &mut [Buffer];

    /// The first guess: no pair delays another.
    fn no_delays(&self) -> Vec<f64>;

    /// Solves each pair, from the first to the last and back again, and renews the delays.
    fn sweep(&self, delays: &mut [f64]) -> Spread;

    /// The line's throughput when its pairs all pass this flow.
    fn throughput(&self, flow: f64) -> f64 {
        flow
    }
}

/// The least and the greatest flow of the pairs in one sweep.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub least: f64,
    pub most: f64,
}

impl Spread {
    pub(super) const EMPTY: Self = Self { least: f64::INFINITY, most: 0.0 };

    pub(super) fn include(&mut self, flow: f64) {
        self.least = self.least.min(flow);
        self.most = self.most.max(flow);
    }

    pub(super) fn width(self) -> f64 {
        self.most - self.least
    }

    pub(super) fn has_converged(self) -> bool {
        self.width() <= TOLERANCE * self.least
    }
}

pub(super) fn most_sweeps(pairs: usize) -> usize {
    (MOST_PAIRS / (2 * pairs)).min(20_000)
}

/// Sweeps until every pair of machines passes the same flow, and returns that flow.
pub(super) fn converge(
    delays: &mut [f64],
    pairs: usize,
    mut sweep: impl FnMut(&mut [f64]) -> Spread,
) -> Result<f64, String> {
    let sweeps = most_sweeps(pairs);
    let mut spread = Spread::EMPTY;
    let has_converged = iterate(delays, sweeps, |delays| {
        spread = sweep(delays);
        spread.has_converged()
    });
    if has_converged {
        return Ok(spread.least);
    }
    Err(format!(
        "did not converge in {sweeps} sweeps: its pairs of machines still differ by {:.1e} of the throughput",
        spread.most / spread.least - 1.0
    ))
}

/// Says whether it converged. `sweep` improves `unknowns`, which are never negative, and says whether they have converged.
///
/// Between two bottlenecks that are nearly equal, the unknowns move a little in the same direction
/// for thousands of sweeps. So where two steps in a row have one direction, it extrapolates.
pub(super) fn iterate(
    unknowns: &mut [f64],
    sweeps: usize,
    mut sweep: impl FnMut(&mut [f64]) -> bool,
) -> bool {
    let mut last_step = vec![0.0; unknowns.len()];
    let mut step = last_step.clone();
    // An extrapolation takes at most this many steps at once.
    let mut most_factor = 8.0_f64;
    for count in 1..=sweeps {
        step.copy_from_slice(unknowns);
        if sweep(unknowns) {
            return true;
        }
        for (step, now) in step.iter_mut().zip(&*unknowns) {
            *step = now - *step;
        }
        if count % 10 == 0
            && let Some(factor) = extrapolation(unknowns, &step, &last_step, most_factor)
        {
            most_factor =
                if factor == most_factor { 2.0 * most_factor } else { (2.0 * factor).max(8.0) };
            for (value, step) in unknowns.iter_mut().zip(&step) {
                *value = (*value + factor * step).max(0.0);
            }
        }
        std::mem::swap(&mut step, &mut last_step);
    }
    false
}

/// How many more times to take `step`. `None` unless it has the direction of the last step.
fn extrapolation(unknowns: &[f64], step: &[f64], last_step: &[f64], most: f64) -> Option<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let product = dot(step, last_step);
    let square = dot(step, step);
    let last_square = dot(last_step, last_step);
    let is_parallel = product > 0.0 && product * product > 0.999 * square * last_square;
    if !is_parallel {
        return None;
    }
    // The steps still to come are a geometric series.
    let ratio = product / last_square;
    let remaining = if ratio < 1.0 { ratio / (1.0 - ratio) } else { f64::INFINITY };
    let mut factor = remaining.min(most);
    // No unknown loses more than half of itself.
    for (&value, &step) in unknowns.iter().zip(step) {
        if step < -1e-3 * square.sqrt() && value > 0.0 {
            factor = factor.min(-0.5 * value / step);
        }
    }
    Some(factor)
}
