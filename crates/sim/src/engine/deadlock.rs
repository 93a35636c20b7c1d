//! Finds stations whose servers are all blocked, and only by one another. The rest of the shop may still move.

use queuelab_model::Model;

use super::{Ending, Engine};

/// By station: those for which it may have to wait. Empty where no route turns back, so that no deadlock can occur.
pub(super) fn possible_targets(model: &Model) -> Vec<Vec<usize>> {
    let mut reloaded = Vec::new();
    if model.population().is_some() {
        reloaded.extend(model.entry.iter().filter_map(|route| route.to));
        reloaded.extend(&model.part_sources()[1..]);
    }
    let mut targets = Vec::new();
    let mut turns_back = false;
    for (index, station) in model.stations.iter().enumerate() {
        let mut own = Vec::new();
        for route in &station.next {
            own.extend(route.to.as_ref().map_or(&reloaded[..], std::slice::from_ref));
        }
        turns_back |= own.iter().any(|&target| target < index);
        targets.push(own);
    }
    if turns_back { targets } else { Vec::new() }
}

impl Engine {
    /// Called when a job at `from` is blocked by `target`.
    #[inline(always)]
    pub(super) fn check_for_deadlock(&mut self, from: usize, target: usize) {
        if !self.possible_targets.is_empty()
            && self.is_stuck(from)
            && self.is_stuck(target)
            && let Some(stations) = self.deadlocked_with(from)
        {
            self.stop(Ending::Deadlock(stations));
        }
    }

    /// A station with servers off duty may move again on a later shift.
    fn is_stuck(&self, index: usize) -> bool {
        let station = &self.stations[index];
        station.servers == station.most_servers
            && match &station.work_center {
                Some(center) => self.is_work_center_stuck(index, center),
                None => station.blocked >= station.servers.min(station.kanban_limit),
            }
    }

    /// Every station that `from` waits for, directly or not, if none of them can move.
    #[cold]
    fn deadlocked_with(&self, from: usize) -> Option<Vec<usize>> {
        let mut found = vec![from];
        let mut checked = 0;
        while let Some(&index) = found.get(checked) {
            checked += 1;
            if !self.is_stuck(index) {
                return None;
            }
            for &target in &self.possible_targets[index] {
                let mut blocked = self.stations[target].inlets().flat_map(|inlet| &inlet.blocked);
                if !found.contains(&target) && blocked.any(|&id| self.machines[id].station == index)
                {
                    found.push(target);
                }
            }
        }
        tiny_sort::stable::sort(&mut found);
        Some(found)
    }
}
