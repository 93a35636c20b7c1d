//! Simulations that run side by side, so that their results can be compared.

use queuelab_sim::Length;

use crate::Simulation;

/// Does about `steps` events' worth of work on each, and says whether all are done.
pub(crate) fn advance_all(simulations: &mut [Simulation], steps: u64) -> bool {
    let mut are_done = true;
    for simulation in simulations {
        are_done &= simulation.advance(steps);
    }
    are_done
}

/// The most jobs of any of these lengths. Only runs of one length meet the same jobs.
pub(crate) fn most_jobs(lengths: &[Length]) -> Option<f64> {
    let jobs = lengths.iter().filter_map(|length| match length {
        Length::Jobs { jobs, .. } => Some(*jobs),
        Length::Time { .. } => None,
    });
    jobs.max().map(|jobs| jobs as f64)
}
