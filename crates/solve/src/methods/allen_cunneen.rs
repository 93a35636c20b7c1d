use queuelab_model::Model;

use super::Outcome;
use crate::{erlang::erlang_c, queue::Queue};

/// Allen-Cunneen: the M/M/c wait, times the mean of the two scv's.
pub(super) fn solve(model: &Model) -> Outcome {
    let queue = Queue::of(model)?.with_unlimited_buffer()?;
    let servers = queue.server_count()?;
    let load = queue.load();
    queue.unlimited(|| {
        let markovian =
            erlang_c(servers, load) * queue.service.mean / (f64::from(servers) * (1.0 - load));
        let variability = (queue.gap.scv + queue.service.scv) / 2.0;
        Ok(if queue.is_constant() { 0.0 } else { variability * markovian })
    })
}
