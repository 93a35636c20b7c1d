//! Job classes and their routes.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::{Model, Route, Station, Time};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Class {
    pub name: String,
    /// Of the jobs that enter, or else of the pallets. The classes' shares add up to 1.
    pub share: f64,
    /// Where each class has pallets of its own.
    pub pallets: Option<u32>,
    /// Of such a class: the share of the output that is wanted of it, if the file says.
    pub planned_share: Option<f64>,
    /// In place of the model's.
    pub due: Option<Time>,
    /// Here, and in each step's `next`, a route leads to a step and not to a station.
    pub entry: Vec<Route>,
    /// Never empty.
    pub route: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    pub station: usize,
    pub service: Time,
    /// Otherwise `service` is the station's usual time.
    pub has_own_time: bool,
    pub next: Vec<Route>,
    /// How often one job takes this step, on average.
    pub visits: f64,
}

impl Class {
    pub fn first_step_at(&self, station: usize) -> Option<usize> {
        self.route.iter().position(|step| step.station == station)
    }

    /// Of the stations from which its jobs leave, the one that is listed last.
    pub fn last_station(&self) -> usize {
        let exits = self.route.iter().filter(|step| step.can_leave());
        exits.map(|step| step.station).max().unwrap_or(0)
    }

    /// By step: whether a job can get there from `entry`, if it goes no further than `last`.
    pub fn steps_up_to(&self, entry: &[Route], last: Option<usize>) -> Vec<bool> {
        let mut is_reached = vec![false; self.route.len()];
        let mut open: Vec<usize> = entry.iter().filter_map(|route| route.to).collect();
        while let Some(step) = open.pop() {
            if !is_reached[step] && Some(step) != last {
                open.extend(self.route[step].next.iter().filter_map(|route| route.to));
            }
            is_reached[step] = true;
        }
        is_reached
    }
}

impl Step {
    pub fn can_leave(&self) -> bool {
        self.next.iter().any(|route| route.to.is_none())
    }
}

impl Model {
    /// The classes. A model without any has one routing, with a step for each station. Its visits are not counted.
    pub fn routings(&self) -> Cow<'_, [Class]> {
        if !self.classes.is_empty() {
            return Cow::Borrowed(&self.classes);
        }
        let step = |(index, station): (usize, &Station)| Step {
            station: index,
            service: station.service.clone(),
            has_own_time: false,
            next: station.next.clone(),
            visits: 1.0,
        };
        Cow::Owned(vec![Class {
            name: String::new(),
            share: 1.0,
            pallets: None,
            planned_share: None,
            due: None,
            entry: self.entry.clone(),
            route: self.stations.iter().enumerate().map(step).collect(),
        }])
    }

    pub fn has_own_pallets(&self) -> bool {
        self.classes.iter().any(|class| class.pallets.is_some())
    }

    /// The time of each kind of visit that jobs make, with its station.
    pub fn visit_times(&self) -> impl Iterator<Item = (usize, &Time)> {
        let steps = self.present_classes().flat_map(|class| &class.route);
        let stations = self.stations.iter().filter(|_| self.classes.is_empty());
        let of_stations = stations.map(|station| &station.service).enumerate();
        steps.map(|step| (step.station, &step.service)).chain(of_stations)
    }

    pub(crate) fn present_classes(&self) -> impl Iterator<Item = &Class> {
        self.classes.iter().filter(|class| class.share > 0.0)
    }

    /// Whether some station prefers one of the classes that visit it to another.
    pub fn has_priorities(&self) -> bool {
        self.stations.iter().enumerate().any(|(index, station)| {
            let visits = |class: &Class| class.share > 0.0 && class.first_step_at(index).is_some();
            let mut levels = self
                .classes
                .iter()
                .zip(&station.priorities)
                .filter(|(class, _)| visits(class))
                .map(|(_, level)| level);
            station.servers.count().is_some()
                && levels.next().is_some_and(|first| levels.any(|level| level != first))
        })
    }
}
