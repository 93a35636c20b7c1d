//! The state of a birth-death diagram that the floor is in, and the states that are drawn around it.

use queuelab_study::{SamplePath, Visit};

/// The jobs at one station. With two machines: the jobs that the first has finished and the second has not.
pub fn state_at(path: &SamplePath, now: f64, is_two_machines: bool) -> usize {
    let is_counted = |visit: &&Visit| {
        let is_at_first = is_two_machines && visit.station == 0;
        let since = if is_at_first { visit.finished } else { visit.arrived };
        (since..visit.left).contains(&now)
    };
    path.visits.iter().filter(is_counted).count()
}

/// As many states as there is room for, around the present one. `None` stands for those left out.
pub fn shown_states(top: Option<usize>, room: usize, now: usize) -> Vec<Option<usize>> {
    let (room, top) = (room.max(5), top.unwrap_or(usize::MAX));
    if top < room {
        return (0..=top).map(Some).collect();
    }
    // Pages overlap by a state, and stand still while the marker is on them.
    let first = match now.checked_sub(room - 1) {
        None => 0,
        Some(beyond) => (room - 2 + beyond / (room - 3) * (room - 3)).min(top - (room - 2)),
    };
    let last =
        if top - first <= room - 2 { top } else { first + room - if first == 0 { 2 } else { 3 } };
    let gap = |is_there: bool| is_there.then_some(None);
    gap(first > 0).into_iter().chain((first..=last).map(Some)).chain(gap(last < top)).collect()
}
