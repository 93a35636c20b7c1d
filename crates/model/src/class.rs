//! Job classes, and the one average class that can stand for them all.

use std::{borrow::Cow, collections::BTreeMap};

use serde::{Deserialize, Serialize};

use crate::{Arrival, Family, Model, Profile, Route, Station, Time};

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
            next: station.next.clone(),
            visits: 1.0,
        };
        Cow::Owned(vec![Class {
            name: String::new(),
            share: 1.0,
            pallets: None,
            planned_share: None,
            entry: self.entry.clone(),
            route: self.stations.iter().enumerate().map(step).collect(),
        }])
    }

    pub fn has_own_pallets(&self) -> bool {
        self.classes.iter().any(|class| class.pallets.is_some())
    }

    /// The time of each kind of visit that jobs make, with its station.
    pub fn visit_times(&self) -> impl Iterator<Item = (usize, &Time)> {
        let steps =
            self.classes.iter().filter(|class| class.share > 0.0).flat_map(|class| &class.route);
        let own = self
            .stations
            .iter()
            .map(|station| &station.service)
            .enumerate()
            .filter(|_| self.classes.is_empty());
        steps.map(|step| (step.station, &step.service)).chain(own)
    }

    /// Whether some station prefers one of the classes that visit it to another.
    pub fn has_priorities(&self) -> bool {
        self.stations.iter().enumerate().any(|(index, station)| {
            let visits = |class: &Class| {
                class.share > 0.0 && class.route.iter().any(|step| step.station == index)
            };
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

    /// The entry and each station's routes, with each trip counted as a move to where it leads.
    pub fn routes_without_trips(&self) -> (Vec<Route>, Vec<Vec<Route>>) {
        match self.stations.iter().any(|station| station.is_transporter) {
            true => self.moves(|step| self.stations[step.station].is_transporter),
            false => (
                self.entry.clone(),
                self.stations.iter().map(|station| station.next.clone()).collect(),
            ),
        }
    }

    fn moves(&self, is_skipped: impl Fn(&Step) -> bool) -> (Vec<Route>, Vec<Vec<Route>>) {
        let (mut entry, mut onward) = (BTreeMap::new(), vec![BTreeMap::new(); self.stations.len()]);
        for class in self.classes.iter().filter(|class| class.share > 0.0) {
            let add = |flows: &mut BTreeMap<Option<usize>, f64>, next: &[Route], weight: f64| {
                let mut open: Vec<Route> = next.iter().rev().copied().collect();
                while let Some(Route { to, share }) = open.pop() {
                    match to.map(|index| &class.route[index]) {
                        Some(step) if is_skipped(step) => open.extend(
                            step.next
                                .iter()
                                .map(|route| Route { share: share * route.share, ..*route }),
                        ),
                        step => {
                            *flows.entry(step.map(|step| step.station)).or_default() +=
                                weight * share
                        }
                    }
                }
            };
            add(&mut entry, &class.entry, class.share);
            for step in class.route.iter().filter(|step| !is_skipped(step)) {
                add(&mut onward[step.station], &step.next, class.share * step.visits);
            }
        }
        (routes(entry), onward.into_iter().map(routes).collect())
    }

    /// Routes become shares, and a station's times one time with the same two moments. Formulas
    /// for open networks work on this aggregate; the simulator follows each class's own route.
    pub(crate) fn aggregate(&mut self) {
        if self.classes.is_empty() {
            return;
        }
        if let Some(population) =
            self.classes.iter().map(|class| class.pallets).sum::<Option<u32>>()
        {
            self.arrival = Arrival::Closed { population };
            for class in &mut self.classes {
                class.share = f64::from(class.pallets.unwrap_or(0)) / f64::from(population.max(1));
            }
        }
        if self.has_own_arrivals() {
            self.share_by_arrivals();
        }
        let (entry, onward) = self.moves(|_| false);
        let mut times = vec![Vec::new(); self.stations.len()];
        for class in self.classes.iter().filter(|class| class.share > 0.0) {
            class.route.iter().for_each(|step| {
                times[step.station].push((class.share * step.visits, &step.service))
            });
        }
        self.entry = entry;
        for ((station, next), times) in self.stations.iter_mut().zip(onward).zip(times) {
            station.next = next;
            station.service = mixture(&times).unwrap_or(station.service.clone());
        }
    }

    /// Only the floor and the aggregate go by these shares. A class that has only a starting WIP is present too.
    fn share_by_arrivals(&mut self) {
        let weight = |(index, profile): (usize, &Profile)| {
            let starts =
                |station: &Station| station.starting_wip.get(index).is_some_and(|&jobs| jobs > 0);
            profile.highest().max(if self.stations.iter().any(starts) { 1e-30 } else { 0.0 })
        };
        let weights: Vec<f64> = self.profiles().iter().enumerate().map(weight).collect();
        let (total, count) = (weights.iter().sum::<f64>(), weights.len() as f64);
        for (class, weight) in self.classes.iter_mut().zip(weights) {
            class.share = if total > 0.0 { weight / total } else { 1.0 / count };
        }
    }
}

fn routes(flows: BTreeMap<Option<usize>, f64>) -> Vec<Route> {
    if flows.is_empty() {
        return vec![Route::sure(None)];
    }
    let total: f64 = flows.values().sum();
    flows.into_iter().map(|(to, flow)| Route { to, share: flow / total }).collect()
}

fn mixture(times: &[(f64, &Time)]) -> Option<Time> {
    let (_, first) = times.first()?;
    if times.iter().all(|(_, time)| time == first) {
        return Some((*first).clone());
    }
    let total: f64 = times.iter().map(|(weight, _)| weight).sum();
    let average = |of: &dyn Fn(&Time) -> f64| {
        times.iter().map(|(weight, time)| weight * of(time)).sum::<f64>() / total
    };
    let mean = average(&|time| time.mean);
    let variance =
        average(&|time| time.scv * time.mean * time.mean + (time.mean - mean) * (time.mean - mean));
    Some(Time { mean, scv: variance / (mean * mean), family: Family::TwoMoment })
}
