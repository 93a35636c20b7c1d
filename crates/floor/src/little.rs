//! Little's law: the area between the curves of jobs in and jobs out, read in two ways.

use std::ops::Range;

use queuelab_study::SamplePath;

const LEAST_JOBS: usize = 8;
/// So many are shown at a time of a shop that does not empty.
const JOBS_A_PAGE: usize = 40;

/// When the jobs came that were not turned away.
pub fn entries(path: &SamplePath) -> Vec<f64> {
    path.arrivals.iter().filter(|(_, is_lost)| !is_lost).map(|&(time, _)| time).collect()
}

/// The jobs that are shown together.
#[derive(Clone, PartialEq)]
pub struct Spell {
    /// Among the entries.
    pub places: Range<usize>,
    pub times: Range<f64>,
    /// Whether its first job finds the shop empty, and so does the job after its last.
    is_closed: bool,
}

/// The area is `wip` times `duration`, and also `count` times `flow_time`.
pub struct Area {
    pub area: f64,
    pub wip: f64,
    pub duration: f64,
    pub count: usize,
    pub flow_time: f64,
}

impl Spell {
    pub fn at(path: &SamplePath, entries: &[f64], now: f64) -> Self {
        let spell = |places: Range<usize>, is_closed| {
            let ends = entries.get(places.start).zip(entries.get(places.end));
            Self { places, times: ends.map_or(0.0..1.0, |(&start, &end)| start..end), is_closed }
        };
        let mut first = 0;
        for (place, (&entry, &(_, exit))) in (1..).zip(entries.iter().skip(1).zip(&path.exits)) {
            if exit <= entry && place >= first + LEAST_JOBS {
                if entry > now {
                    return spell(first..place, true);
                }
                first = place;
            }
        }
        let latest = entries.partition_point(|&entry| entry <= now).saturating_sub(1);
        let first = latest / JOBS_A_PAGE * JOBS_A_PAGE;
        spell(first..(first + JOBS_A_PAGE).min(entries.len().saturating_sub(1)), false)
    }

    /// `None` where the shop does not empty.
    pub fn area(&self, path: &SamplePath) -> Option<Area> {
        if !self.is_closed {
            return None;
        }
        let steps = path.wip();
        let within = steps.windows(2).filter(|pair| self.times.contains(&pair[0].0));
        let area: f64 = within.map(|pair| pair[0].1 * (pair[1].0 - pair[0].0)).sum();
        let stays: f64 = path.exits[self.places.clone()]
            .iter()
            .filter_map(|&(job, exit)| Some(exit - path.arrival(job)?.0))
            .sum();
        let (duration, count) = (self.times.end - self.times.start, self.places.len());
        Some(Area { area, wip: area / duration, duration, count, flow_time: stays / count as f64 })
    }
}
