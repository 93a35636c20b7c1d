//! One machine, or two with a buffer between them, where at least one time is phase-type.
//!
//! The other time enters only through how many ticks of the phase clock fall into it, so it may
//! be constant too. That keeps an exact answer at both ends of an scv slider.

mod limited;
mod unlimited;

use queuelab_model::{Model, WhenFull};

use super::Outcome;
use crate::{
    chain::Budget,
    phases::{Phases, tick_counts},
    queue::Queue,
    transform::components,
};

pub(super) fn solve(model: &Model) -> Outcome {
    let queue = Queue::of(model)?.with_one_server()?;
    let (Some(gap), Some(service)) = (components(queue.gap), components(queue.service)) else {
        return Err("does not cover uniform, lognormal or Weibull times".into());
    };
    // The time with fewer phases makes the smaller chain.
    let phased =
        [(Phases::of(queue.service), Side::Service), (Phases::of(queue.gap), Side::Arrival)];
    let (phases, side) = phased
        .into_iter()
        .filter_map(|(phases, side)| Some((phases?, side)))
        .min_by_key(|(phases, _)| phases.len())
        .ok_or("needs one of the two times to be made of at most 10,000 exponential phases")?;
    let other = match side {
        Side::Service => gap,
        Side::Arrival => service,
    };
    let budget = &mut Budget::default();

    let Ok(capacity) = queue.capacity() else {
        return queue.unlimited(|| {
            let counts = tick_counts(&other, phases.tick_rate, budget)?;
            match side {
                Side::Service => {
                    unlimited::wait_by_ladder_heights(&queue, &phases, &counts, budget)
                }
                Side::Arrival => unlimited::wait_by_idle_periods(&queue, &phases, &counts, budget),
            }
        });
    };
    let counts = tick_counts(&other, phases.tick_rate, budget)?;
    let is_stopped = queue.when_full == WhenFull::Stopped;
    // A machine always halts without work; arrivals halt at a full queue only if they are stopped.
    let halts = limited::Halts {
        phases_at_top: side == Side::Service || is_stopped,
        other_at_bottom: side == Side::Arrival || is_stopped,
    };
    let mut shares = limited::level_shares(&phases, &counts, capacity, halts, budget)?;
    if side == Side::Service {
        // The level then counts free places.
        shares.reverse();
    }
    Ok(queue.limited(shares))
}

/// Which time is followed phase by phase.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Arrival,
    Service,
}
