//! Parts of the first replication, chosen by their jobs or by their times.

use std::ops::Range;

use queuelab_model::{Model, Policy};
use queuelab_sim::SamplePath;
use queuelab_solve::{is_quick, with_policy};

/// Empty where a crew's policy takes too long to find.
pub fn sample_path(model: &Model, seed: u64, jobs: Range<u64>) -> SamplePath {
    match model.crew.as_ref().map(|crew| crew.policy) {
        Some(Policy::Optimal | Policy::BestSplit) => {
            let solved = is_quick(model).then(|| with_policy(model).ok()).flatten();
            solved.map_or_else(SamplePath::default, |model| SamplePath::new(&model, seed, jobs))
        }
        _ => SamplePath::new(model, seed, jobs),
    }
}

/// The shortest part that covers these times, as far as the run goes.
pub fn sample_path_over(model: &Model, seed: u64, times: Range<f64>) -> SamplePath {
    let mut whole = sample_path(model, seed, 1..256);
    while whole.times.end <= times.end && whole.goes_on() {
        whole = sample_path(model, seed, 1..2 * whole.jobs.end);
    }
    let job_at = |time: f64| match whole.frame(time) {
        Some(frame) => frame.finished + 1,
        None => whole.arrivals.partition_point(|arrival| arrival.0 <= time).max(1) as u64,
    };
    sample_path(model, seed, job_at(times.start)..job_at(times.end) + 1)
}
