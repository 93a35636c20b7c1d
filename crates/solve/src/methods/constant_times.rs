use queuelab_model::{Measure, Measures, Model, Time, WhenFull};

use crate::{
    Traffic,
    line::Line,
    queue::Queue,
    solution::{Outcome, Solution},
};

/// Without chance, a queue that starts empty repeats one short cycle, and a line keeps to its
/// slowest machine.
pub(super) fn solve(model: &Model) -> Outcome {
    if !model.times().all(Time::is_constant) {
        return Err("needs constant times (scv 0) throughout".into());
    }
    match Queue::of(model) {
        Ok(queue) if !model.is_continuous => one_queue(queue),
        _ => {
            Line::of_any_flow(model)?;
            let system =
                Measures::from_iter([(Measure::Throughput, Traffic::of(model).capacity())]);
            Ok(Solution { system, ..Solution::default() })
        }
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
