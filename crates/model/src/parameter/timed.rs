//! The parameters of a model that is followed over time.

use serde::{Deserialize, Serialize};

use crate::{Arrival, Model, Profile, Pull, Servers, horizon::check_every, limits};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Timed {
    Horizon,
    TimeStep,
    PullLimit,
    /// Of the profile with this index.
    Demand(usize, Shape),
    /// By station, and then by shift.
    ShiftServers(usize, usize),
    ShiftSpeed(usize, usize),
    ShiftStart(usize, usize),
    /// Of this station, in a model with one class.
    StartingWip(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Shape {
    Mean,
    Amplitude,
    Period,
    Delay,
    /// The rate of the entry with this index.
    Point(usize),
}

impl Timed {
    pub(super) fn is_count(self) -> bool {
        matches!(self, Self::PullLimit | Self::ShiftServers(..) | Self::StartingWip(_))
    }
}

impl Model {
    pub(super) fn timed_parameters(&self) -> Vec<(String, Timed)> {
        let mut known = Vec::new();
        if self.horizon.is_some() {
            known.push(("horizon".into(), Timed::Horizon));
            known.push(("time_step".into(), Timed::TimeStep));
        }
        known.extend(self.pull.iter().map(|_| ("pull.limit".into(), Timed::PullLimit)));
        for (index, profile) in self.profiles().iter().enumerate() {
            let owner = match self.has_own_arrivals() {
                true => format!("{}.arrival", self.classes[index].name),
                false => "arrival".into(),
            };
            let shapes: Vec<(String, Shape)> = match profile.timetable() {
                Some(timetable) => (0..timetable.entries.len())
                    .map(|point| (format!("rate.{}", point + 1), Shape::Point(point)))
                    .collect(),
                None => ["mean", "amplitude", "period", "delay"]
                    .map(|key| format!("sine.{key}"))
                    .into_iter()
                    .zip([Shape::Mean, Shape::Amplitude, Shape::Period, Shape::Delay])
                    .collect(),
            };
            let named = |(key, shape)| (format!("{owner}.{key}"), Timed::Demand(index, shape));
            known.extend(shapes.into_iter().map(named));
        }
        for (index, station) in self.stations.iter().enumerate() {
            if self.classes.len() <= 1 && self.horizon.is_some() {
                known.push((format!("{}.starting_wip", station.name), Timed::StartingWip(index)));
            }
            for shift in 0..station.shifts.as_ref().map_or(0, |shifts| shifts.entries.len()) {
                let path = format!("{}.shift.{}", station.name, shift + 1);
                known.push((format!("{path}.servers"), Timed::ShiftServers(index, shift)));
                known.push((format!("{path}.from"), Timed::ShiftStart(index, shift)));
                known.push((format!("{path}.speed"), Timed::ShiftSpeed(index, shift)));
            }
        }
        known
    }

    pub(super) fn get_timed(&self, timed: Timed) -> Option<f64> {
        let shift = |station: usize, index: usize| {
            Some(self.stations.get(station)?.shifts.as_ref()?.entries[index].1)
        };
        Some(match timed {
            Timed::Horizon => self.horizon?.end,
            Timed::TimeStep => self.horizon?.time_step?,
            Timed::PullLimit => match self.pull.as_ref()? {
                Pull::Conwip(limit) | Pull::Cap(limit) => (*limit).into(),
                Pull::Kanban(limits) => (*limits.last()?).into(),
            },
            Timed::Demand(index, shape) => match (&self.profiles()[index], shape) {
                (profile, Shape::Point(point)) => profile.timetable()?.entries[point].1,
                (Profile::Sine(sine), Shape::Mean) => sine.mean,
                (Profile::Sine(sine), Shape::Amplitude) => sine.amplitude,
                (Profile::Sine(sine), Shape::Period) => sine.period,
                (Profile::Sine(sine), Shape::Delay) => sine.delay,
                _ => None?,
            },
            Timed::ShiftServers(station, index) => {
                let servers = shift(station, index)?.servers;
                let servers = servers.unwrap_or(self.stations[station].servers);
                servers.count().map_or(f64::INFINITY, f64::from)
            }
            Timed::ShiftSpeed(station, index) => shift(station, index)?.speed,
            Timed::ShiftStart(station, index) => {
                self.stations.get(station)?.shifts.as_ref()?.entries[index].0
            }
            Timed::StartingWip(station) => {
                self.stations.get(station)?.starting_wip.first().copied().unwrap_or(0).into()
            }
        })
    }

    pub(super) fn set_timed(&mut self, timed: Timed, value: f64) -> Result<(), String> {
        const GONE: &str = "is of a part that the model no longer has";
        match (timed, &mut self.arrival) {
            (Timed::Horizon, _) => {
                let horizon = self.horizon.as_mut().ok_or(GONE)?;
                horizon.end = limits::positive(value)?;
                horizon.every = horizon.every.filter(|&every| check_every(value, every).is_ok());
            }
            (Timed::TimeStep, _) => {
                self.horizon.as_mut().ok_or(GONE)?.time_step = Some(limits::positive(value)?)
            }
            (Timed::PullLimit, _) => {
                let value = limits::count(value, 1, limits::POPULATION)?;
                match self.pull.as_mut().ok_or(GONE)? {
                    Pull::Conwip(limit) | Pull::Cap(limit) => *limit = value,
                    Pull::Kanban(limits) => limits.fill(value),
                }
            }
            (Timed::Demand(index, shape), Arrival::Varying(profiles)) => {
                set_shape(&mut profiles[index], shape, value)?
            }
            (Timed::Demand(..), _) => Err(GONE)?,
            (Timed::ShiftServers(station, index) | Timed::ShiftSpeed(station, index), _) => {
                let shifts = self.stations.get_mut(station).and_then(|own| own.shifts.as_mut());
                let (_, shift) = &mut shifts.ok_or(GONE)?.entries[index];
                match timed.is_count() {
                    true => {
                        shift.servers =
                            Some(Servers::Count(limits::count(value, 0, limits::SERVERS)?))
                    }
                    false => shift.speed = limits::positive(value)?,
                }
            }
            (Timed::ShiftStart(station, index), _) => {
                let shifts = self
                    .stations
                    .get_mut(station)
                    .and_then(|own| own.shifts.as_mut())
                    .ok_or(GONE)?;
                shifts.entries[index].0 = limits::between(value, 0.0, limits::SCALE)?;
                if !shifts
                    .entries
                    .iter()
                    .map(|entry| entry.0)
                    .chain(shifts.repeat)
                    .is_sorted_by(|a, b| a < b)
                {
                    Err("must keep the shifts in their order, and within their cycle")?;
                }
            }
            (Timed::StartingWip(station), _) => {
                self.stations.get_mut(station).ok_or(GONE)?.starting_wip =
                    vec![limits::count(value, 0, limits::POPULATION)?]
            }
        }
        Ok(())
    }
}

fn set_shape(profile: &mut Profile, shape: Shape, value: f64) -> Result<(), String> {
    match (profile, shape) {
        (Profile::Steps(points) | Profile::Table(points), Shape::Point(point)) => {
            points.entries[point].1 = limits::rate(value)?
        }
        (Profile::Sine(sine), Shape::Mean) => {
            sine.mean = limits::rate(value)?;
            sine.amplitude = limits::amplitude(sine.amplitude, value).map_err(|_| {
                format!(
                    "must be at least the amplitude, {}, or the rate goes negative",
                    sine.amplitude
                )
            })?;
        }
        (Profile::Sine(sine), Shape::Amplitude) => {
            sine.amplitude = limits::amplitude(value, sine.mean)?
        }
        (Profile::Sine(sine), Shape::Period) => sine.period = limits::positive(value)?,
        (Profile::Sine(sine), Shape::Delay) => sine.delay = limits::delay(value)?,
        _ => {}
    }
    Ok(())
}
