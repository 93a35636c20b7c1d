//! The wait in an unlimited queue, from the ladder steps of Lindley's random walk (Neuts;
//! Asmussen). A step is what remains of a phase-type time, so its first phase says it all.

use crate::{
    chain::Budget,
    phases::{Phases, add_scaled},
    queue::{Queue, beyond_rounding},
    transform::{last_where, log_transform},
};

/// GI/PH/1. The wait is a geometric sum of ladder heights: `W = E[height] / P(no wait)`.
pub(super) fn wait_by_ladder_heights(
    queue: &Queue,
    service: &Phases,
    counts: &[f64],
    budget: &mut Budget,
) -> Result<f64, String> {
    // The wait's tail decays at the rate at which E exp(rate * height) = 1. Holding each iterate
    // to that removes the one mode that converges slowly as the load nears 1.
    let of_gap = log_transform(queue.gap);
    let of_service = log_transform(queue.service);
    let slowest = service.rates.iter().copied().fold(f64::INFINITY, f64::min);
    let decay = last_where(slowest, |rate| of_gap(rate) + of_service(-rate) < 0.0);
    // Where waits are rare, these weights are huge, and the iteration is quick without them.
    let weights = (of_gap(decay) > -3.0)
        .then(|| service.remainders().map(|rest| libm::exp(rest.log_transform(-decay))).collect());

    let first = first_phase(service, counts, weights, budget)?;
    let height: f64 = service.remainders().zip(&first).map(|(rest, x)| x * rest.mean).sum();
    Ok(height / (1.0 - first.iter().sum::<f64>()))
}

/// PH/G/1, by Marshall's `W = E[U²] / (2 E[U]) - E[I²] / (2 E[I])`, where `U` is a gap less a
/// service and `I` an idle period.
pub(super) fn wait_by_idle_periods(
    queue: &Queue,
    gap: &Phases,
    counts: &[f64],
    budget: &mut Budget,
) -> Result<f64, String> {
    // A stable queue is sure to fall idle, so the shares add up to 1.
    let first = first_phase(gap, counts, Some(vec![1.0; gap.len()]), budget)?;
    let mut idle = 0.0;
    let mut idle_squared = 0.0;
    for (rest, share) in gap.remainders().zip(first) {
        idle += share * rest.mean;
        idle_squared += share * rest.mean * rest.mean * (1.0 + 1.0 / rest.shape);
    }
    let slack = queue.gap.mean - queue.service.mean;
    let variance: f64 = [queue.gap, queue.service].map(|t| t.scv * t.mean * t.mean).iter().sum();
    let upper = (variance + slack * slack) / (2.0 * slack);
    Ok(upper * beyond_rounding(1.0 - idle_squared / (2.0 * idle) / upper))
}

/// Solves `x = start E[exp((S + s x) X)]` for the other time `X`, with `x · weights = 1`.
fn first_phase(
    phases: &Phases,
    counts: &[f64],
    weights: Option<Vec<f64>>,
    budget: &mut Budget,
) -> Result<Vec<f64>, String> {
    let mut first = vec![0.0; phases.len()];
    if weights.is_some() {
        first.fill(1.0 / phases.len() as f64);
    }
    let mut last_change = f64::INFINITY;
    loop {
        let mut next = vec![0.0; phases.len()];
        let mut shares = phases.start.clone();
        for &chance in counts {
            budget.spend(4.0 + phases.len() as f64)?;
            add_scaled(&mut next, chance, &shares);
            let finished = phases.tick(&mut shares);
            add_scaled(&mut shares, finished, &first);
            if shares.iter().all(|&share| share < 1e-30) {
                break;
            }
        }
        if let Some(weights) = &weights {
            let total: f64 = next.iter().zip(weights).map(|(x, weight)| x * weight).sum();
            for x in &mut next {
                *x /= total;
            }
        }
        let change: f64 = next.iter().zip(&first).map(|(new, old)| (new - old).abs()).sum();
        first = next;
        let size: f64 = first.iter().sum();
        // A long sum's rounding can keep the last digits moving for ever.
        if change <= 1e-15 * size || (change <= 1e-12 * size && change >= last_change) {
            return Ok(first);
        }
        last_change = change;
    }
}
