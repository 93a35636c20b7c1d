//! A level between 0 and a top, raised by a phase-type clock and lowered by another clock. Seen
//! just after each ring of the other clock, level and phase are a Markov chain.

use crate::{
    chain::{Budget, Chain, normalized},
    phases::{Phases, add_scaled, more_than},
};

/// Whether each clock halts while it cannot move the level, and then starts afresh.
#[derive(Clone, Copy)]
pub(super) struct Halts {
    pub phases_at_top: bool,
    pub other_at_bottom: bool,
}

/// What the phase clock does during one time of the other clock.
struct Rise {
    /// By number of rises, then by phase: the chance of ending there.
    ends: Vec<f64>,
    /// By number of rises: the mean time spent there.
    times: Vec<f64>,
}

/// The share of time at each level from 0 to `top`. `counts` are the other clock's tick counts.
pub(super) fn level_shares(
    phases: &Phases,
    counts: &[f64],
    top: usize,
    halts: Halts,
    budget: &mut Budget,
) -> Result<Vec<f64>, String> {
    let width = phases.len();
    let fresh = rise(phases, &phases.start, counts, top, budget)?;
    let states = top as f64 * width as f64;
    let band = |rises: usize| ((rises + 2) * width) as f64;
    let cost = |rises| states * band(rises) * (Budget::STORED + width as f64);
    budget.spend(cost(fresh.times.len()))?;
    let mut rises = Vec::new();
    for phase in 0..width {
        let start: Vec<f64> = (0..width).map(|other| f64::from(other == phase)).collect();
        rises.push(rise(phases, &start, counts, top, budget)?);
    }
    // A halted clock starts again when the first rise comes, with the phases fresh.
    let departure = |state: usize| match state / width {
        0 if halts.other_at_bottom => (1, &fresh),
        level => (level, &rises[state % width]),
    };

    let reach = rises.iter().map(|rise| rise.times.len()).fold(fresh.times.len(), usize::max);
    let mut chain = Chain::new(top * width, 2 * width, reach * width);
    for state in 0..top * width {
        let (level, rise) = departure(state);
        for (risen, ends) in rise.ends.chunks(width).enumerate() {
            let reached = (level + risen).min(top);
            let restarts = reached == top && halts.phases_at_top;
            let scale = if restarts { ends.iter().sum() } else { 1.0 };
            let ends = if restarts { &phases.start[..] } else { ends };
            for (phase, chance) in ends.iter().enumerate() {
                chain.add(state, reached.saturating_sub(1) * width + phase, chance * scale);
            }
        }
    }

    let stationary = chain.stationary();
    let mut times = vec![0.0; top + 1];
    for (state, &share) in stationary.iter().enumerate() {
        let (level, rise) = departure(state);
        for (risen, time) in rise.times.iter().enumerate() {
            times[(level + risen).min(top)] += share * time;
        }
    }
    if halts.other_at_bottom {
        times[0] =
            phases.remainders().zip(&stationary).map(|(rest, share)| share * rest.mean).sum();
    }
    Ok(normalized(times))
}

/// More than `top` rises count as `top`.
fn rise(
    phases: &Phases,
    start: &[f64],
    counts: &[f64],
    top: usize,
    budget: &mut Budget,
) -> Result<Rise, String> {
    let width = phases.len();
    let mut shares = start.to_vec();
    let mut rise = Rise { ends: vec![0.0; width], times: vec![0.0] };
    for (&chance, beyond) in counts.iter().zip(more_than(counts)) {
        budget.spend(3.0 * shares.len() as f64)?;
        add_scaled(&mut rise.ends, chance, &shares);
        let mut finished = 0.0;
        for (time, shares) in rise.times.iter_mut().zip(shares.chunks_mut(width)) {
            *time += beyond / phases.tick_rate * shares.iter().sum::<f64>();
            let from_below = std::mem::replace(&mut finished, phases.tick(shares));
            add_scaled(shares, from_below, &phases.start);
        }
        if finished * beyond > 1e-30 && rise.times.len() <= top {
            shares.resize(shares.len() + width, 0.0);
            rise.ends.resize(shares.len(), 0.0);
            rise.times.push(0.0);
        }
        let highest = shares.len() - width;
        add_scaled(&mut shares[highest..], finished, &phases.start);
    }
    Ok(rise)
}
