//! The value of a parameter.

use super::part::{Control, Owner, Parameter, Part, Shape, Timed};
use crate::{Model, Profile, Pull, Shift, Time, digits, limits};

impl Model {
    /// The time that a parameter belongs to. Of several, the last.
    pub fn time_of(&self, parameter: Parameter) -> Option<&Time> {
        match parameter.owner {
            Owner::Model => self.gap(),
            Owner::Steps(class, station) => {
                let step =
                    self.classes[class].route.iter().rfind(|step| step.station == station)?;
                Some(&step.service)
            }
            Owner::UsualSteps(station) => self.usual_step_time(station),
            _ => {
                let index = self.owners(parameter).pop()?;
                let mut steps = self.classes.iter().flat_map(|class| &class.route);
                let step = steps.rfind(|step| step.station == index);
                Some(step.map_or(&self.stations[index].service, |step| &step.service))
            }
        }
    }

    /// In a model with classes: the station's own `service`, if some step takes it.
    pub fn usual_step_time(&self, station: usize) -> Option<&Time> {
        let mut steps = self.classes.iter().flat_map(|class| &class.route);
        steps.find(|step| step.station == station && !step.has_own_time).map(|step| &step.service)
    }

    /// An unlimited buffer is infinite. Of several stations, the last one's value. NaN if it has no value.
    pub fn get(&self, parameter: Parameter) -> f64 {
        self.value(parameter).unwrap_or(f64::NAN)
    }

    fn value(&self, parameter: Parameter) -> Option<f64> {
        let station = self.owners(parameter).pop().map(|index| &self.stations[index]);
        let time = self.time_of(parameter);
        Some(match parameter.part {
            Part::Rate => rounded(1.0 / time?.mean),
            Part::Mean => time?.mean,
            Part::Scv => time?.scv,
            Part::Buffer => {
                or_infinite(station?.inputs.last().map_or(station?.buffer, |input| input.buffer))
            }
            Part::BufferFrom(from) => or_infinite(station?.buffer_from(from)),
            Part::Servers => or_infinite(station?.servers.count()),
            Part::Pooled => station?.speeds.len() as f64,
            Part::Mttf => station?.breakdowns?.mttf,
            Part::Mttr => station?.breakdowns?.mttr,
            Part::Availability => rounded(station?.breakdowns?.availability()),
            Part::RouteShare(to) => {
                let routes = station.map_or(&self.entry, |station| &station.next);
                routes.iter().find(|route| route.to == Some(to)).map_or(0.0, |route| route.share)
            }
            Part::ClassShare(class) => self.classes[class].share,
            Part::Priority(class) => {
                station?.priorities.get(class).copied().unwrap_or(limits::LAST_PRIORITY).into()
            }
            Part::Pallets(class) => self.classes[class].pallets?.into(),
            Part::Population => self.population()?.into(),
            Part::Streams => self.streams.into(),
            Part::Length => self.stations.len() as f64,
            Part::Timed(timed) => self.timed_value(timed)?,
            Part::Control(control) => self.control_value(control)?,
            Part::OfStation(setting) => setting.value(station?)?,
            Part::OfModel(setting) => setting.value(self)?,
        })
    }

    fn timed_value(&self, timed: Timed) -> Option<f64> {
        Some(match timed {
            Timed::Horizon => self.horizon?.end,
            Timed::TimeStep => self.horizon?.time_step?,
            Timed::PullLimit => match self.pull.as_ref()? {
                Pull::Conwip(limit) | Pull::Cap(limit) => (*limit).into(),
                Pull::Kanban(limits) => (*limits.last()?).into(),
            },
            Timed::Demand(index, shape) => shape_value(self.profiles().get(index)?, shape)?,
            Timed::ShiftServers(station, index) => {
                let (_, shift) = self.shift(station, index)?;
                or_infinite(shift.servers.unwrap_or(self.stations[station].servers).count())
            }
            Timed::ShiftSpeed(station, index) => self.shift(station, index)?.1.speed,
            Timed::ShiftStart(station, index) => self.shift(station, index)?.0,
            Timed::StartingWip(station) => {
                self.stations.get(station)?.starting_wip.first().copied().unwrap_or(0).into()
            }
        })
    }

    /// With its start.
    fn shift(&self, station: usize, index: usize) -> Option<(f64, Shift)> {
        self.stations.get(station)?.shifts.as_ref()?.entries.get(index).copied()
    }

    fn control_value(&self, control: Control) -> Option<f64> {
        let stores = self.stores.as_ref();
        let crew = self.crew.as_ref();
        let extra = self.stations.iter().rev().find_map(|station| station.extra.as_ref());
        Some(match control {
            Control::Stock(index) => stores?.stocks[index].into(),
            Control::ProductStock(class) => stores?.product_stocks[class].into(),
            Control::Cards(index) => or_infinite(stores?.cards[index]),
            Control::MostBacklog => or_infinite(stores?.most_backlog),
            Control::LeadTime => stores?.forecast?.lead_time,
            Control::Accuracy => stores?.forecast?.accuracy,
            Control::ClassRate(class) => rounded(self.classes[class].share / self.gap()?.mean),
            Control::Speed(worker) => crew?.speeds[worker],
            Control::MostJobs => crew?.most_jobs.into(),
            Control::Split => crew?.split.into(),
            Control::ExtraShare => extra?.share,
            Control::ExtraMean => extra?.time.mean,
            Control::ExtraScv => extra?.time.scv,
        })
    }
}

fn shape_value(profile: &Profile, shape: Shape) -> Option<f64> {
    match (profile, shape) {
        (_, Shape::Point(point)) => Some(profile.timetable()?.entries[point].1),
        (Profile::Sine(sine), Shape::Mean) => Some(sine.mean),
        (Profile::Sine(sine), Shape::Amplitude) => Some(sine.amplitude),
        (Profile::Sine(sine), Shape::Period) => Some(sine.period),
        (Profile::Sine(sine), Shape::Delay) => Some(sine.delay),
        _ => None,
    }
}

fn or_infinite(count: Option<u32>) -> f64 {
    count.map_or(f64::INFINITY, f64::from)
}

/// Undoes the rounding of 1 / (1 / rate), so that 0.85 reads back as 0.85.
fn rounded(value: f64) -> f64 {
    digits::rounded(value, 15)
}
