//! The jobs of one class that wait at a work center, in order. Any of them can leave early.

use std::collections::{BTreeMap, VecDeque};

use super::job::Job;

/// The lowest goes first. It also finds the job in its lane.
pub(super) type Rank = (u64, u64);

#[derive(Clone, Default)]
pub(super) struct Lane {
    /// Under first in, first out. A job that left early leaves a gap, but never at the front.
    by_arrival: VecDeque<Option<(u64, Job)>>,
    /// How many places have been removed from the front of `by_arrival`.
    places_passed: u64,
    /// Under the other rules.
    by_rank: BTreeMap<Rank, Job>,
    len: usize,
}

impl Lane {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// `arrival` counts the jobs of all lanes. A lane is filled either by this or by [`Self::insert`].
    pub(super) fn push_back(&mut self, arrival: u64, job: Job) -> Rank {
        let place = self.places_passed + self.by_arrival.len() as u64;
        self.by_arrival.push_back(Some((arrival, job)));
        self.len += 1;
        (arrival, place)
    }

    #[inline(never)]
    pub(super) fn insert(&mut self, rank: Rank, job: Job) -> Rank {
        self.by_rank.insert(rank, job);
        self.len += 1;
        rank
    }

    pub(super) fn first_rank(&self) -> Option<Rank> {
        match self.by_arrival.front() {
            Some(first) => first.as_ref().map(|&(arrival, _)| (arrival, self.places_passed)),
            None => self.by_rank.first_key_value().map(|(&rank, _)| rank),
        }
    }

    pub(super) fn contains(&self, rank: Rank) -> bool {
        if self.by_arrival.is_empty() {
            return self.by_rank.contains_key(&rank);
        }
        let index = rank.1.checked_sub(self.places_passed);
        index.is_some_and(|index| self.by_arrival[index as usize].is_some())
    }

    pub(super) fn pop_first(&mut self) -> Option<(Rank, Job)> {
        if self.by_arrival.is_empty() {
            return self.by_rank.pop_first().inspect(|_| self.len -= 1);
        }
        let rank = self.first_rank()?;
        Some((rank, self.remove(rank)?))
    }

    pub(super) fn remove(&mut self, rank: Rank) -> Option<Job> {
        if self.by_arrival.is_empty() {
            return self.by_rank.remove(&rank).inspect(|_| self.len -= 1);
        }
        let index = rank.1.checked_sub(self.places_passed)?;
        let (_, job) = self.by_arrival[index as usize].take()?;
        self.len -= 1;
        while let Some(None) = self.by_arrival.front() {
            self.by_arrival.pop_front();
            self.places_passed += 1;
        }
        Some(job)
    }

    pub(super) fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.by_arrival.iter().flatten().map(|(_, job)| job).chain(self.by_rank.values())
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_lane_holds_what_a_plain_list_holds(
            is_by_arrival: bool,
            steps in prop::collection::vec((0..4_u8, any::<prop::sample::Index>()), 0..200),
        ) {
            let mut lane = Lane::default();
            let mut list: Vec<u64> = Vec::new();
            let mut ranks = Vec::new();
            for (step, choice) in steps {
                if step < 2 || ranks.is_empty() {
                    let number = ranks.len() as u64;
                    let job = Job { number, ..Job::default() };
                    ranks.push(if is_by_arrival { lane.push_back(number, job) } else { lane.insert((0, number), job) });
                    list.push(number);
                } else if step == 2 {
                    let first = (!list.is_empty()).then(|| list.remove(0));
                    prop_assert_eq!(lane.pop_first().map(|(_, job)| job.number), first);
                } else {
                    let number = choice.index(ranks.len());
                    let place = list.iter().position(|&own| own == number as u64);
                    prop_assert_eq!(lane.contains(ranks[number]), place.is_some());
                    prop_assert_eq!(lane.remove(ranks[number]).map(|job| job.number), place.map(|place| list.remove(place)));
                }
                prop_assert_eq!(lane.len(), list.len());
                prop_assert_eq!(&lane.jobs().map(|job| job.number).collect::<Vec<_>>(), &list);
            }
        }
    }
}
