//! Ends a run in which no machine can ever start again, for want of a full lot, batch or order.
//!
//! Such a shop need not run out of events: arrivals, failures by the clock and changes of shift go on.

use super::{Ending, Engine, machine::Machine, station::Station};

impl Engine {
    /// Called when no event is left.
    #[cold]
    pub(super) fn ending_without_events(&self) -> Ending {
        self.standstill().filter(|_| self.has_no_horizon()).unwrap_or(Ending::Complete)
    }

    /// Called when no job has finished for very long.
    #[cold]
    pub(super) fn ending_without_exits(&self) -> Ending {
        // After listed arrivals a standstill is no fault, and every further replication would take as long.
        self.standstill().filter(|_| !self.entrance.is_listed).unwrap_or(Ending::Stalled)
    }

    /// Called at a failure or a change of shift.
    #[cold]
    pub(super) fn check_for_standstill(&mut self) {
        let is_ready = |station: &Station| {
            station.servers == station.most_servers
                && station.work_center.as_ref().is_none_or(|center| center.is_at_rest())
        };
        if self.events_done > 0
            && self.expects_nothing_from_outside()
            && self.forecast.is_none()
            && !self.awaits_delivery()
            && self.stations.iter().all(is_ready)
            && let Some(ending) = self.standstill()
        {
            self.stop(ending);
        }
    }

    /// Called when a job has ended, which may be the last of a list.
    pub(super) fn check_listed_jobs(&mut self) {
        if self.entrance.is_listed
            && self.can_stand_still
            && self.expects_nothing_from_outside()
            && self.parts_present == 0
            && self.monitor.present() == 0
            && self.monitor.backlog_now() == 0.0
        {
            self.stop(Ending::Complete);
        }
    }

    fn has_no_horizon(&self) -> bool {
        self.monitor.until == f64::INFINITY
    }

    fn expects_nothing_from_outside(&self) -> bool {
        self.has_no_horizon() && self.next_arrival.time == f64::INFINITY
    }

    /// `None` if a job is in work, or if none is held up.
    fn standstill(&self) -> Option<Ending> {
        // A work center can hold unfinished jobs while all of its machines are blocked.
        let is_held_up = |index: usize| {
            let center = self.stations[index].work_center.as_ref();
            center.is_some_and(|center| self.is_work_center_stuck(index, center))
        };
        let is_in_work =
            |machine: &Machine| machine.is_unfinished() && !is_held_up(machine.station);
        if !self.can_stand_still || self.machines.iter().any(is_in_work) {
            return None;
        }
        let stations: Vec<usize> =
            (0..self.stations.len()).filter(|&index| self.stations[index].parts() > 0).collect();
        (!stations.is_empty()
            || self.monitor.present() > 0
            || self.lacks_material() && !self.entrance.is_listed)
            .then_some(Ending::Standstill(stations))
    }
}
