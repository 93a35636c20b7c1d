//! Event scheduling: the clock jumps to the first notice of a future-event set.

use std::collections::VecDeque;

use super::Draws;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Notice {
    pub time: f64,
    pub job: usize,
    pub is_departure: bool,
}

/// One event, and the state after it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EventStep {
    pub event: Notice,
    /// The job that it put on the machine, and that job's wait.
    pub started: Option<(usize, f64)>,
    pub waiting: usize,
    /// In order of time, each with whether this event added it.
    pub future: Vec<(Notice, bool)>,
}

pub(super) fn run(draws: &Draws) -> (Vec<f64>, Vec<EventStep>) {
    let arrival = |job: usize, now: f64| {
        Some(Notice { time: now + draws.gaps.get(job - 1)?, job, is_departure: false })
    };
    let mut future: Vec<Notice> = arrival(1, 0.0).into_iter().collect();
    let mut queue = VecDeque::new();
    let mut is_busy = false;
    let mut waits = Vec::new();
    let mut steps = Vec::new();
    while !future.is_empty() {
        let event = future.remove(0);
        let mut added = Vec::new();
        if event.is_departure {
            is_busy = false;
        } else {
            queue.push_back(event);
            added.extend(arrival(event.job + 1, event.time));
        }
        let next = if is_busy { None } else { queue.pop_front() };
        let started = next.map(|next| (next.job, event.time - next.time));
        if let Some((job, wait)) = started {
            is_busy = true;
            waits.push(wait);
            added.push(Notice { time: event.time + draws.work[job - 1], job, is_departure: true });
        }
        for notice in &added {
            let is_before = |other: &Notice| {
                (other.time, !other.is_departure) <= (notice.time, !notice.is_departure)
            };
            future.insert(future.partition_point(is_before), *notice);
        }
        let future = future.iter().map(|notice| (*notice, added.contains(notice))).collect();
        steps.push(EventStep { event, started, waiting: queue.len(), future });
    }
    (waits, steps)
}
