//! What changes with the clock: arrival rates, and shifts.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::{Servers, Station};

/// An arrival rate over time. It is never negative.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Profile {
    Sine(Sine),
    /// From each time on, its rate. Before the first, none arrive.
    Steps(Timetable<f64>),
    /// Straight lines through the points, and level outside them.
    Table(Timetable<f64>),
}

/// `mean + amplitude sin(2 pi (t - delay) / period)`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sine {
    pub mean: f64,
    pub amplitude: f64,
    pub period: f64,
    pub delay: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timetable<T> {
    /// Never empty, and strictly in order of time.
    pub entries: Vec<(f64, T)>,
    /// The length of a cycle, in which the last entry leads on to the first.
    pub repeat: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shift {
    /// `None` keeps the station's own number.
    pub servers: Option<Servers>,
    /// Multiplies the rate at which each server works.
    pub speed: f64,
}

impl<T: Copy> Timetable<T> {
    /// The last entry at or before `time` and the first after it, each at its clock time.
    pub fn around(&self, time: f64) -> [Option<(f64, T)>; 2] {
        let start = self.repeat.map_or(0.0, |length| (time / length).floor() * length);
        let passed = self.entries.partition_point(|(from, _)| start + from <= time);
        let entry = |index: usize, start: f64| {
            self.entries.get(index).map(|&(from, value)| (start + from, value))
        };
        [
            entry(passed.wrapping_sub(1), start)
                .or_else(|| entry(self.entries.len() - 1, start - self.repeat?)),
            entry(passed, start).or_else(|| entry(0, start + self.repeat?)),
        ]
    }

    /// The time of the first entry that is later than `time` by more than rounding.
    pub fn next_change(&self, time: f64) -> f64 {
        self.around(time * (1.0 + 1e-13))[1].map_or(f64::INFINITY, |(from, _)| from)
    }

    /// Three cycles, or else twice the time of the last entry.
    pub(crate) fn default_horizon(&self) -> f64 {
        self.repeat.map_or(2.0 * self.entries[self.entries.len() - 1].0, |length| 3.0 * length)
    }
}

impl Profile {
    pub fn constant(rate: f64) -> Self {
        Self::Steps(Timetable { entries: vec![(0.0, rate)], repeat: None })
    }

    pub fn rate(&self, time: f64) -> f64 {
        match self {
            Self::Sine(Sine { mean, amplitude, period, delay }) => {
                (mean + amplitude * libm::sin(TAU * (time - delay) / period)).max(0.0)
            }
            Self::Steps(steps) => steps.around(time)[0].map_or(0.0, |(_, rate)| rate),
            Self::Table(points) => match points.around(time) {
                [Some((start, from)), Some((end, to))] if start < end => {
                    from + (to - from) * ((time - start) / (end - start)).clamp(0.0, 1.0)
                }
                [before, after] => before.or(after).map_or(0.0, |(_, rate)| rate),
            },
        }
    }

    pub fn timetable(&self) -> Option<&Timetable<f64>> {
        match self {
            Self::Sine(_) => None,
            Self::Steps(timetable) | Self::Table(timetable) => Some(timetable),
        }
    }

    /// When it next jumps or bends.
    pub fn next_change(&self, time: f64) -> f64 {
        self.timetable().map_or(f64::INFINITY, |timetable| timetable.next_change(time))
    }

    pub fn cycle(&self) -> Option<f64> {
        match self {
            Self::Sine(sine) => Some(sine.period),
            Self::Steps(timetable) | Self::Table(timetable) => timetable.repeat,
        }
    }

    pub fn highest(&self) -> f64 {
        match self {
            Self::Sine(sine) => sine.mean + sine.amplitude,
            Self::Steps(timetable) | Self::Table(timetable) => {
                timetable.entries.iter().map(|entry| entry.1).fold(0.0, f64::max)
            }
        }
    }
}

impl Station {
    /// Its servers, which are infinite if ample, and their speed.
    pub fn on_duty(&self, time: f64) -> (f64, f64) {
        let shift = self.shifts.as_ref().and_then(|shifts| shifts.around(time)[0]);
        let servers = shift.and_then(|(_, shift)| shift.servers).unwrap_or(self.servers).count();
        (servers.map_or(f64::INFINITY, f64::from), shift.map_or(1.0, |(_, shift)| shift.speed))
    }

    /// Its servers times their speed, on average over the long run.
    pub fn mean_duty(&self) -> f64 {
        let work_rate = |time: f64| {
            let (servers, speed) = self.on_duty(time);
            if speed == 0.0 { 0.0 } else { servers * speed }
        };
        let Some(Timetable { entries, repeat }) = &self.shifts else { return work_rate(0.0) };
        let Some(cycle) = repeat else { return work_rate(entries[entries.len() - 1].0 + 1.0) };
        let starts = entries.iter().map(|entry| entry.0);
        let ends = starts.clone().skip(1).chain([entries[0].0 + cycle]);
        let work =
            starts.zip(ends).map(|(start, end)| (end - start) * work_rate((start + end) / 2.0));
        work.sum::<f64>() / cycle
    }

    /// On any shift, or outside them.
    pub fn most_servers(&self) -> Servers {
        let shifts = self.shifts.iter().flat_map(|shifts| &shifts.entries);
        shifts.filter_map(|(_, shift)| shift.servers).fold(self.servers, Servers::max)
    }

    /// About how often its shifts change in this much time, if they repeat.
    pub fn shift_changes(&self, time: f64) -> f64 {
        let Some(Timetable { entries, repeat: Some(cycle) }) = &self.shifts else { return 0.0 };
        entries.len() as f64 * time / cycle
    }

    pub fn next_shift(&self, time: f64) -> f64 {
        self.shifts.as_ref().map_or(f64::INFINITY, |shifts| shifts.next_change(time))
    }
}
