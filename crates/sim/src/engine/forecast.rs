//! Demands that are announced before they are due. An announcement orders a part, unless an earlier one has proved false.

use std::collections::VecDeque;

use queuelab_model::{Arrival, Model};

use super::{
    Ending, Engine, MOST_JOBS_PRESENT,
    arrivals::{NextArrival, Profiles},
    event::Timer,
};
use crate::{
    Event,
    random::{Samplers, Stream},
};

#[derive(Clone)]
pub(super) struct Forecast {
    lead_time: f64,
    accuracy: f64,
    timer: Timer,
    stream: Stream,
    /// Whether the arrival process gives the times at which demands are due. A steady one gives those of the announcements.
    has_due_times: bool,
    /// When the demand of the next arrival is due, under due times.
    next_due: f64,
    demands_foreseen: u64,
    /// Each demand, from one lead time before it is due.
    pub coming: VecDeque<ComingDemand>,
    /// The open false announcements: when each is due, and its class.
    pub false_ones: VecDeque<(f64, u16)>,
    false_process: FalseProcess,
    false_drawn: u64,
    next_false: NextArrival,
    next_false_due: f64,
}

#[derive(Clone, Copy)]
pub(super) struct ComingDemand {
    pub due: f64,
    pub is_announced: bool,
    class: u16,
}

/// False announcements are a Poisson stream, at the rate of the demands that are not announced.
#[derive(Clone)]
enum FalseProcess {
    Steady { mean_demand_gap: f64 },
    Varying(Profiles),
    None,
}

impl Forecast {
    /// `None` if nothing is known ahead.
    pub(super) fn new(
        model: &Model,
        samplers: &Samplers,
        stream: Stream,
        add_timer: impl FnOnce() -> Timer,
    ) -> Option<Self> {
        let own = model.stores.as_ref()?.forecast.filter(|forecast| forecast.lead_time > 0.0)?;
        let stream = stream.named("forecast");
        let false_process = match &model.arrival {
            _ if own.accuracy == 1.0 => FalseProcess::None,
            Arrival::Stream { gap, .. } => FalseProcess::Steady { mean_demand_gap: gap.mean },
            Arrival::Varying(_) => {
                let share = 1.0 - own.accuracy;
                FalseProcess::Varying(Profiles::new(model, samplers, stream.named("false"), share))
            }
            Arrival::Listed(_) | Arrival::Saturated | Arrival::Closed { .. } => FalseProcess::None,
        };
        let mut forecast = Self {
            lead_time: own.lead_time,
            accuracy: own.accuracy,
            timer: add_timer(),
            stream,
            has_due_times: model.gap().is_none(),
            next_due: 0.0,
            demands_foreseen: 0,
            coming: VecDeque::new(),
            false_ones: VecDeque::new(),
            false_process,
            false_drawn: 0,
            next_false: NextArrival { time: 0.0, origin: 0 },
            next_false_due: 0.0,
        };
        forecast.draw_false_announcement();
        Some(forecast)
    }

    /// Moves the next arrival to the time of its announcement.
    pub(super) fn bring_forward(&mut self, arrival: &mut NextArrival, now: f64) {
        if self.has_due_times {
            self.next_due = arrival.time;
            arrival.time = (arrival.time - self.lead_time).max(now);
        }
    }

    fn draw_false_announcement(&mut self) {
        match &mut self.false_process {
            FalseProcess::Steady { mean_demand_gap } => {
                let draw = self.stream.named("false").uniform(self.false_drawn, 0).exponential();
                self.next_false.time += draw * *mean_demand_gap / (1.0 - self.accuracy);
                self.next_false_due = self.next_false.time + self.lead_time;
            }
            FalseProcess::Varying(profiles) => {
                self.next_false = profiles.next();
                self.next_false_due = self.next_false.time;
                self.next_false.time = (self.next_false_due - self.lead_time).max(0.0);
            }
            FalseProcess::None => self.next_false = NextArrival::NONE,
        }
        self.false_drawn += 1;
    }

    /// Of the next withdrawal, the next demand that is due, and the next false announcement.
    fn next_times(&self) -> [f64; 3] {
        [
            self.false_ones.front().map_or(f64::INFINITY, |&(due, _)| due),
            self.coming.front().map_or(f64::INFINITY, |demand| demand.due),
            self.next_false.time,
        ]
    }
}

impl Engine {
    pub(super) fn schedule_forecast(&mut self) {
        let Some(forecast) = &self.forecast else { return };
        let next = forecast.next_times().into_iter().fold(f64::INFINITY, f64::min);
        self.events.repeat_by_clock(forecast.timer, next);
        if (forecast.coming.len() + forecast.false_ones.len()) as u64 >= MOST_JOBS_PRESENT {
            self.stop(Ending::Overflow);
        }
    }

    pub(super) fn foresee_demand(&mut self, class: u16) {
        let Some(forecast) = &mut self.forecast else { return };
        forecast.demands_foreseen += 1;
        let draw = forecast.stream.uniform(forecast.demands_foreseen, 0).value();
        let is_announced = draw < forecast.accuracy;
        let due = if forecast.has_due_times {
            forecast.next_due
        } else {
            self.clock + forecast.lead_time
        };
        forecast.coming.push_back(ComingDemand { due, is_announced, class });
        if is_announced {
            self.latest = Event::Announced;
            self.order_product(class);
        }
        self.schedule_forecast();
    }

    pub(super) fn advance_forecast(&mut self) {
        let Some(forecast) = &mut self.forecast else { return };
        let [withdrawal, due, false_announcement] = forecast.next_times();
        if withdrawal <= due.min(false_announcement) {
            if let Some((_, class)) = forecast.false_ones.pop_front() {
                self.latest = Event::Withdrawn;
                self.add_surplus(class);
            }
        } else if due <= false_announcement {
            if let Some(ComingDemand { is_announced, class, .. }) = forecast.coming.pop_front() {
                match (self.serve_or_backlog(class), is_announced) {
                    (true, false) => self.order_product(class),
                    (false, true) => self.add_surplus(class),
                    (true, true) | (false, false) => {}
                }
            }
        } else {
            let draw = || forecast.stream.named("false class").uniform(forecast.false_drawn, 0);
            let class = self.entrance.class_of(forecast.next_false);
            let class = class.unwrap_or_else(|| self.routing.choose_class(draw));
            forecast.false_ones.push_back((forecast.next_false_due, class));
            forecast.draw_false_announcement();
            self.latest = Event::Announced;
            self.order_product(class);
        }
        self.schedule_forecast();
    }
}
