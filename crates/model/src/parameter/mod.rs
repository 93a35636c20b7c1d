//! The numbers in a model that a slider or a sweep can move, and their paths.

mod change;
mod control;
mod timed;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{Arrival, Model, Route, Servers, Station, Time};
use control::Control;
use timed::{Shape, Timed};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    owner: Owner,
    part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Owner {
    /// The arrivals, and the model as a whole.
    Model,
    Station(usize),
    /// Every station that has the part.
    Each,
    Class(usize),
    /// A class's steps at a station.
    Steps(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Part {
    Rate,
    Mean,
    Scv,
    Buffer,
    /// Of an assembly station, for the parts from this station.
    BufferFrom(usize),
    Servers,
    /// How many machines a load-dependent one stands for.
    Pooled,
    Mttf,
    Mttr,
    Availability,
    /// Of the jobs that go to this station, or that are of this class.
    Share(usize),
    /// Of this class.
    Priority(usize),
    Pallets,
    Population,
    Streams,
    Length,
    Timed(Timed),
    Control(Control),
}

const TIME_PARTS: [(&str, Part); 3] =
    [("rate", Part::Rate), ("mean", Part::Mean), ("scv", Part::Scv)];
const BREAKDOWN_PARTS: [(&str, Part); 3] =
    [("mttf", Part::Mttf), ("mttr", Part::Mttr), ("availability", Part::Availability)];

impl Parameter {
    /// Whether it can be unlimited.
    pub fn is_buffer(self) -> bool {
        matches!(self.part, Part::Buffer | Part::Control(Control::Cards(_) | Control::MostBacklog))
    }

    pub fn is_scv(self) -> bool {
        self.part == Part::Scv
    }

    /// Whether it changes which stations there are.
    pub fn is_length(self) -> bool {
        self.part == Part::Length
    }

    /// Of a rate in a profile: the index of the profile, and of its entry.
    pub fn profile_point(self) -> Option<(usize, usize)> {
        match self.part {
            Part::Timed(Timed::Demand(profile, Shape::Point(point))) => Some((profile, point)),
            _ => None,
        }
    }

    /// Whether both move the same number, as a rate and its mean do.
    pub fn overlaps(self, other: Self) -> bool {
        let are_among =
            |parts: [Part; 2]| parts.contains(&self.part) && parts.contains(&other.part);
        self.owner == other.owner
            && (self.part == other.part
                || are_among([Part::Rate, Part::Mean])
                || are_among([Part::Mttf, Part::Availability]))
    }

    pub fn is_count(self) -> bool {
        use Part::{
            Buffer, BufferFrom, Length, Pallets, Pooled, Population, Priority, Servers, Streams,
        };
        matches!(
            self.part,
            Buffer
                | BufferFrom(_)
                | Servers
                | Pooled
                | Priority(_)
                | Pallets
                | Population
                | Streams
                | Length
        ) || matches!(self.part, Part::Timed(timed) if timed.is_count())
            || matches!(self.part, Part::Control(control) if control.is_count())
    }
}

impl Model {
    /// Finds a parameter by its path: `arrival.rate`, `mill.service.scv`, `each.buffer`.
    pub fn parameter(&self, path: &str) -> Result<Parameter, String> {
        let known = self.parameters();
        known.iter().find(|(known, _)| known == path).map(|&(_, found)| found).ok_or_else(|| {
            let hint = crate::nearest(path, known.iter().map(|(path, _)| path.as_str()));
            format!("the model has no `{path}`; {hint}")
        })
    }

    /// Each with its path.
    pub fn parameters(&self) -> Vec<(String, Parameter)> {
        let mut known = Vec::new();
        let mut offer = |path, owner, part| known.push((path, Parameter { owner, part }));
        let shares = |routes: &[Route]| {
            let targets = routes
                .iter()
                .filter_map(|route| route.to)
                .filter(|_| routes.len() > 1 && self.classes.is_empty());
            targets.map(|to| (&self.stations[to].name, Part::Share(to))).collect::<Vec<_>>()
        };
        match self.arrival {
            Arrival::Stream { .. } => {
                let parts = TIME_PARTS.into_iter().chain([("streams", Part::Streams)]);
                parts.for_each(|(key, part)| offer(format!("arrival.{key}"), Owner::Model, part));
            }
            Arrival::Closed { .. } if self.has_own_pallets() => {}
            Arrival::Closed { .. } => offer("population".into(), Owner::Model, Part::Population),
            Arrival::Saturated if self.is_line() && !self.is_controlled() => {
                offer("length".into(), Owner::Model, Part::Length)
            }
            Arrival::Listed(_) | Arrival::Varying(_) | Arrival::Saturated => {}
        }
        for (path, timed) in self.timed_parameters() {
            offer(path, Owner::Model, Part::Timed(timed));
        }
        for (path, control) in self.control_parameters() {
            offer(path, Owner::Model, Part::Control(control));
        }
        for (name, part) in shares(&self.entry).into_iter().filter(|_| !self.takes_turns) {
            offer(format!("entry.{name}"), Owner::Model, part);
        }
        let mut common = Vec::new();
        for (index, station) in self.stations.iter().enumerate() {
            let (name, owner) = (&station.name, Owner::Station(index));
            let service = TIME_PARTS.map(|(key, part)| (format!("service.{key}"), part));
            let breakdowns = BREAKDOWN_PARTS.map(|(key, part)| (format!("breakdowns.{key}"), part));
            let others =
                [("buffer", Part::Buffer), ("servers", Part::Servers), ("pooled", Part::Pooled)]
                    .map(|(key, part)| (key.into(), part));
            for (key, part) in service
                .into_iter()
                .chain(others)
                .chain(breakdowns)
                .filter(|&(_, part)| self.has(station, part))
            {
                offer(format!("{name}.{key}"), owner, part);
                if !common.contains(&(key.clone(), part)) {
                    common.push((key, part));
                }
            }
            for input in &station.inputs {
                offer(
                    format!("{name}.buffer.{}", self.stations[input.from].name),
                    owner,
                    Part::BufferFrom(input.from),
                );
            }
            for (to, part) in shares(&station.next) {
                offer(format!("{name}.next.{to}"), owner, part);
            }
        }
        common.into_iter().for_each(|(key, part)| offer(format!("each.{key}"), Owner::Each, part));
        for (index, class) in self.classes.iter().enumerate() {
            match class.pallets {
                Some(_) => {
                    offer(format!("{}.pallets", class.name), Owner::Class(index), Part::Pallets)
                }
                None if self.has_own_arrivals() => {}
                None => {
                    offer(format!("{}.share", class.name), Owner::Class(index), Part::Share(index))
                }
            }
            offer(format!("{}.priority", class.name), Owner::Each, Part::Priority(index));
            for station in class.route.iter().map(|step| step.station).collect::<BTreeSet<_>>() {
                let path = format!("{}.{}", class.name, self.stations[station].name);
                offer(format!("{path}.priority"), Owner::Station(station), Part::Priority(index));
                TIME_PARTS.into_iter().for_each(|(key, part)| {
                    offer(format!("{path}.{key}"), Owner::Steps(index, station), part)
                });
            }
        }
        known
    }

    fn has(&self, station: &Station, part: Part) -> bool {
        match part {
            Part::Scv => !self.is_continuous,
            Part::Buffer => station.servers != Servers::Ample,
            Part::Servers => {
                // `each.servers` leaves a single assembly or load-dependent machine as it is.
                let is_special = !station.speeds.is_empty() || !station.inputs.is_empty();
                match station.servers {
                    Servers::Count(1) => !is_special && !self.is_continuous,
                    Servers::Count(_) => true,
                    Servers::Ample => false,
                }
            }
            Part::Pooled => !station.speeds.is_empty(),
            Part::Mttf | Part::Mttr | Part::Availability => station.breakdowns.is_some(),
            _ => true,
        }
    }

    /// The stations whose parameter it is. A line that was shortened may have lost its station.
    fn owners(&self, Parameter { owner, part }: Parameter) -> Vec<usize> {
        let is_owner = |&index: &usize| match owner {
            Owner::Station(own) => index == own,
            Owner::Each => self.has(&self.stations[index], part),
            _ => false,
        };
        (0..self.stations.len()).filter(is_owner).collect()
    }

    /// The time that a parameter belongs to. Of several, the last.
    pub fn time_of(&self, parameter: Parameter) -> Option<&Time> {
        match parameter.owner {
            Owner::Model => self.gap(),
            Owner::Steps(class, station) => Some(
                &self.classes[class].route.iter().rfind(|step| step.station == station)?.service,
            ),
            _ => {
                let index = self.owners(parameter).pop()?;
                let step = self
                    .classes
                    .iter()
                    .flat_map(|class| &class.route)
                    .rfind(|step| step.station == index);
                Some(step.map_or(&self.stations[index].service, |step| &step.service))
            }
        }
    }

    /// An unlimited buffer is infinite. Of several stations, the last one's value.
    pub fn get(&self, parameter: Parameter) -> f64 {
        let (station, time) = (
            self.owners(parameter).pop().map(|index| &self.stations[index]),
            self.time_of(parameter),
        );
        let count = |count: Option<u32>| count.map_or(f64::INFINITY, f64::from);
        let value = || {
            Some(match (parameter.part, &self.arrival) {
                // Undoes the rounding of 1 / (1 / rate), so that 0.85 reads back as 0.85.
                (Part::Rate, _) => rounded(1.0 / time?.mean),
                (Part::Mean, _) => time?.mean,
                (Part::Scv, _) => time?.scv,
                (Part::Buffer, _) => {
                    count(station?.inputs.last().map_or(station?.buffer, |input| input.buffer))
                }
                (Part::BufferFrom(from), _) => count(station?.buffer_from(from)),
                (Part::Servers, _) => count(station?.servers.count()),
                (Part::Pooled, _) => station?.speeds.len() as f64,
                (Part::Mttf, _) => station?.breakdowns?.mttf,
                (Part::Mttr, _) => station?.breakdowns?.mttr,
                (Part::Availability, _) => rounded(station?.breakdowns?.availability()),
                (Part::Share(class), _) if parameter.owner == Owner::Class(class) => {
                    self.classes[class].share
                }
                (Part::Share(to), _) => {
                    let routes = station.map_or(&self.entry, |station| &station.next);
                    routes
                        .iter()
                        .find(|route| route.to == Some(to))
                        .map_or(0.0, |route| route.share)
                }
                (Part::Priority(class), _) => {
                    station?.priorities.get(class).copied().unwrap_or(crate::read::LAST).into()
                }
                (Part::Pallets, _) => {
                    let Owner::Class(class) = parameter.owner else { return None };
                    self.classes[class].pallets?.into()
                }
                (Part::Population, &Arrival::Closed { population }) => population.into(),
                (Part::Population, _) => None?,
                (Part::Streams, _) => self.streams.into(),
                (Part::Timed(timed), _) => self.get_timed(timed)?,
                (Part::Control(control), _) => self.get_control(control)?,
                (Part::Length, _) => self.stations.len() as f64,
            })
        };
        value().unwrap_or(f64::NAN)
    }
}

pub(crate) fn rounded(value: f64) -> f64 {
    crate::digits::rounded(value, 15)
}
