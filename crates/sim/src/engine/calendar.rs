//! The earliest of many times, each in a slot of its own.
//!
//! A knock-out tournament, in which a change replays one slot's matches. Unlike a heap it takes the
//! same steps whatever the times are, so the processor has no branch to guess.

use std::hint::select_unpredictable;

/// Times are kept as their bits, which sort alike.
const NEVER: u64 = f64::INFINITY.to_bits();

#[derive(Clone)]
pub(super) struct Calendar {
    /// Each match's winner, as time and slot. The final is at 1, and the slots are the second half.
    winners: Vec<(u64, usize)>,
    /// By slot. Of equal times, the lower rank goes first.
    ranks: Vec<u64>,
}

impl Calendar {
    pub(super) fn new() -> Self {
        Self { winners: vec![(NEVER, 0); 2], ranks: vec![0] }
    }

    /// The earliest time, which is infinite if there is none, and its slot.
    #[inline(always)]
    pub(super) fn first(&self) -> (f64, usize) {
        let (time, slot) = self.winners[1];
        (f64::from_bits(time.min(NEVER)), slot)
    }

    /// Makes room for this many slots.
    pub(super) fn reserve(&mut self, slots: usize) {
        while slots > self.ranks.len() {
            self.double();
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: usize, time: f64, rank: u64) {
        self.ranks[slot] = rank;
        self.replay(slot, time.to_bits());
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, slot: usize) {
        self.replay(slot, vacant(slot));
    }

    #[inline(always)]
    fn replay(&mut self, mut slot: usize, mut time: u64) {
        let mut place = self.ranks.len() + slot;
        while place > 1 {
            self.winners[place] = (time, slot);
            let (rival_time, rival) = self.winners[place ^ 1];
            if rival_time == time {
                slot = self.first_in_rank(slot, rival);
            }
            slot = select_unpredictable(rival_time < time, rival, slot);
            time = time.min(rival_time);
            place /= 2;
        }
        self.winners[1] = (time, slot);
    }

    #[cold]
    fn first_in_rank(&self, slot: usize, rival: usize) -> usize {
        if (self.ranks[rival], rival) < (self.ranks[slot], slot) { rival } else { slot }
    }

    #[cold]
    fn double(&mut self) {
        let slots = self.ranks.len();
        let old = std::mem::replace(&mut self.winners, vec![(NEVER, 0); 4 * slots]);
        self.ranks.resize(2 * slots, 0);
        for slot in 0..2 * slots {
            self.replay(slot, old.get(slots + slot).map_or(vacant(slot), |entry| entry.0));
        }
    }
}

/// Later than every time, and different for each slot, so that ties stay rare.
fn vacant(slot: usize) -> u64 {
    NEVER + 1 + slot as u64
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_first_is_that_of_a_sorted_list(changes in prop::collection::vec((0..40_usize, prop::option::of((0..6_u32, 0..3_u64))), 0..200)) {
            let mut calendar = Calendar::new();
            let mut entries = BTreeMap::new();
            for (slot, entry) in changes {
                if let Some((time, rank)) = entry {
                    calendar.reserve(slot + 1);
                    calendar.set(slot, time.into(), rank);
                    entries.insert(slot, (time, rank, slot));
                } else if entries.remove(&slot).is_some() {
                    calendar.clear(slot);
                }
                match entries.values().min() {
                    Some(&(time, _, slot)) => prop_assert_eq!(calendar.first(), (time.into(), slot)),
                    None => prop_assert_eq!(calendar.first().0, f64::INFINITY),
                }
            }
        }
    }
}
