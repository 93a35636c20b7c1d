use queuelab_model::{Model, Time, WhenFull};

use super::{Outcome, capacity};
use crate::{line::Line, queue::Queue};

/// Without chance, a queue that starts empty repeats one short cycle, and a line keeps to its
/// slowest machine.
pub(super) fn solve(model: &Model) -> Outcome {
    if !model.times().all(Time::is_constant) || model.has_breakdowns() {
        return Err("needs constant times (scv 0) throughout, without breakdowns".into());
    }
    match Queue::of(model) {
        Ok(queue) => one_queue(queue),
        Err(_) if Line::of_any_flow(model).is_ok() => capacity::solve(model),
        Err(reason) => Err(reason),
    }
}

fn one_queue(queue: Queue) -> Outcome {
    let Ok(capacity) = queue.capacity() else { return queue.unlimited(|| Ok(0.0)) };
    let queue = queue.with_one_server()?;
    let load = queue.load();
    let is_stopped = queue.when_full == WhenFull::Stopped;
    let mut shares = vec![0.0; capacity + 1];
    let (lower, share_of_upper) = if is_stopped && capacity == 1 {
        // The two clocks take turns.
        (0, load / (1.0 + load))
    } else if !queue.is_overloaded() {
        (0, load.min(1.0))
    } else if is_stopped {
        // Each departure starts a gap, and the queue is full for the rest of the service.
        (capacity - 1, 1.0 - 1.0 / load)
    } else {
        return Err("needs a load of at most 1 if arrivals are lost".into());
    };
    shares[lower] = 1.0 - share_of_upper;
    shares[lower + 1] = share_of_upper;
    Ok(queue.limited(shares))
}
