use queuelab_model::{Model, Time, WhenFull};

use super::{Outcome, heavy_traffic::klb_variability};
use crate::{chain::normalized, queue::Queue};

/// Buzacott's approximation of a queue whose arrivals stop while it holds `N` jobs. It cuts off
/// a geometric law that has the unlimited queue's mean, and is exact for exponential times.
pub(super) fn solve(model: &Model) -> Outcome {
    let queue = Queue::of(model)?.with_one_server()?;
    let capacity = queue.capacity()?;
    if queue.when_full == WhenFull::Lost && !queue.gap.is_exponential() {
        return Err("needs arrivals that stop at a full buffer, or Poisson arrivals".into());
    }
    if queue.is_overloaded() && queue.load() > 1.0 {
        // Free places move through the queue as jobs do, but the other way.
        let mut mirrored = shares(queue.service, queue.gap, capacity);
        mirrored.reverse();
        return Ok(queue.limited(mirrored));
    }
    Ok(queue.limited(shares(queue.gap, queue.service, capacity)))
}

#[derive(Clone, Copy)]
pub(super) struct Moments {
    pub mean: f64,
    pub scv: f64,
}

impl Moments {
    pub(super) fn of(time: &Time) -> Self {
        Self { mean: time.mean, scv: time.scv }
    }
}

/// Of the same queue, in closed form.
pub(super) fn throughput(gap: Moments, service: Moments, capacity: u32) -> f64 {
    let (slow, fast) = if gap.mean >= service.mean { (gap, service) } else { (service, gap) };
    let load = fast.mean / slow.mean;
    let present = ScaledQueue::new(load, slow.scv, fast.scv).present;
    let middle_states = f64::from(capacity - 1);
    // `1 - sigma`.
    let slack = (load * (1.0 - load) / present).min(1.0);
    // `sigma^(N-1) - 1`.
    let decay = libm::expm1(middle_states * libm::log1p(-slack));
    let geometric_sum = if slack > 0.0 { -decay / slack } else { middle_states };
    let middle = load * load / present * geometric_sum;
    let full = load * (1.0 + decay);
    (1.0 + middle) / (1.0 + middle + full) / slow.mean
}

/// The mean numbers in the unlimited queue, each times `1 - rho`.
struct ScaledQueue {
    /// `A = (1 - rho) Lq`.
    waiting: f64,
    /// `D = (1 - rho) L`.
    present: f64,
}

impl ScaledQueue {
    fn new(load: f64, ca: f64, cs: f64) -> Self {
        let waiting = load * load * klb_variability(load, ca, cs);
        // Constant times at full load make this 0; its limit leaves exactly one job in the queue.
        let present = (waiting + load * (1.0 - load)).max(1e-200);
        Self { waiting, present }
    }
}

/// `p(0) : p(n) : p(N) = 1 : rho² / D * sigma^(n-1) : rho * sigma^(N-1)`, with `sigma = A / D`.
/// In this form nothing cancels as `rho` nears 1.
fn shares(gap: &Time, service: &Time, capacity: usize) -> Vec<f64> {
    let load = (service.mean / gap.mean).min(1.0);
    let ScaledQueue { waiting, present } = ScaledQueue::new(load, gap.scv, service.scv);
    let mut weights = vec![1.0];
    let mut power = 1.0;
    for _ in 1..capacity {
        weights.push(load * load / present * power);
        power *= waiting / present;
    }
    weights.push(load * power);
    normalized(weights)
}
