//! What can happen next, and when.

use super::{
    calendar::Calendar,
    machine::{MachineId, ServerId},
};

/// An arrival is the one other event. It has a time of its own, and comes last in its instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Event {
    ServiceEnd(MachineId),
    Failure(MachineId),
    RepairEnd(MachineId),
    /// At a work center: a setup or the work on a job ends, a machine fails, or its repair ends.
    StageEnd(ServerId),
    ServerFailure(ServerId),
    ServerRepairEnd(ServerId),
    /// Each at this station.
    SharedServiceEnd(usize),
    Deadline(usize),
    ShiftChange(usize),
    /// Of material.
    Delivery,
    /// An announcement is due, or a false one is made.
    Forecast,
}

/// Holds one event at most. Each machine has one, and so has each source of other events.
pub(super) type Timer = usize;

/// Events of one instant come in the order in which they were scheduled, and those by the clock last.
#[derive(Clone)]
pub(super) struct FutureEvents {
    calendar: Calendar,
    /// By timer.
    events: Vec<Event>,
    scheduled: u64,
}

impl FutureEvents {
    pub(super) fn new() -> Self {
        Self { calendar: Calendar::new(), events: Vec::new(), scheduled: 0 }
    }

    /// The earliest time, which is infinite if there is none, and its timer.
    #[inline(always)]
    pub(super) fn first(&self) -> (f64, Timer) {
        self.calendar.first()
    }

    #[inline(always)]
    pub(super) fn event(&self, timer: Timer) -> Event {
        self.events[timer]
    }

    pub(super) fn add_timer(&mut self, event: Event) -> Timer {
        self.events.push(event);
        self.calendar.reserve(self.events.len());
        self.events.len() - 1
    }

    /// A number that no timer will get. It takes no slot, so a long queue does not slow the calendar down.
    pub(super) fn skip_timer(&mut self) -> Timer {
        self.events.push(Event::ServiceEnd(self.events.len()));
        self.events.len() - 1
    }

    /// Takes the place of the timer's earlier event.
    #[inline(always)]
    pub(super) fn schedule(&mut self, timer: Timer, time: f64, event: Event) {
        self.events[timer] = event;
        self.repeat(timer, time);
    }

    /// Schedules the event that the timer had last.
    #[inline(always)]
    pub(super) fn repeat(&mut self, timer: Timer, time: f64) {
        self.scheduled += 1;
        self.calendar.set(timer, time, self.scheduled);
    }

    /// As [`Self::repeat`], but after all that the machines do at that time.
    pub(super) fn repeat_by_clock(&mut self, timer: Timer, time: f64) {
        if time < f64::INFINITY {
            self.calendar.set(timer, time, u64::MAX);
        } else {
            self.cancel(timer);
        }
    }

    #[inline(always)]
    pub(super) fn cancel(&mut self, timer: Timer) {
        self.calendar.clear(timer);
    }
}
