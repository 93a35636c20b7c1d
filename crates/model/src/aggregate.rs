//! The one average class that can stand for all job classes.

use std::collections::BTreeMap;

use crate::{Arrival, Class, Family, Model, Profile, Route, Station, Step, Time};

/// By the station that they go to. `None` leaves the system.
type Flows = BTreeMap<Option<usize>, f64>;

impl Model {
    /// Routes become shares, and a station's times one time with the same two moments. Formulas
    /// for open networks work on this aggregate; the simulator follows each class's own route.
    pub(crate) fn aggregate(&mut self) {
        if self.classes.is_empty() {
            return;
        }
        self.share_by_pallets();
        if self.has_own_arrivals() {
            self.share_by_arrivals();
        }
        let (entry, onward) = self.merged_routes(|_| false);
        let services: Vec<Option<Time>> =
            self.weighted_times().iter().map(|times| mixture(times)).collect();
        self.entry = entry;
        for ((station, next), service) in self.stations.iter_mut().zip(onward).zip(services) {
            station.next = next;
            if let Some(service) = service {
                station.service = service;
            }
        }
    }

    /// The entry and each station's routes, with each trip counted as a move to where it leads.
    pub fn routes_without_trips(&self) -> (Vec<Route>, Vec<Vec<Route>>) {
        if self.stations.iter().any(|station| station.is_transporter) {
            return self.merged_routes(|step| self.stations[step.station].is_transporter);
        }
        (self.entry.clone(), self.stations.iter().map(|station| station.next.clone()).collect())
    }

    /// The entry and each station's routes, of all classes together.
    fn merged_routes(&self, is_skipped: impl Fn(&Step) -> bool) -> (Vec<Route>, Vec<Vec<Route>>) {
        let mut entry = Flows::new();
        let mut onward = vec![Flows::new(); self.stations.len()];
        for class in self.present_classes() {
            add_flows(&mut entry, class, &class.entry, class.share, &is_skipped);
            for step in class.route.iter().filter(|step| !is_skipped(step)) {
                let weight = class.share * step.visits;
                add_flows(&mut onward[step.station], class, &step.next, weight, &is_skipped);
            }
        }
        (routes(entry), onward.into_iter().map(routes).collect())
    }

    /// By station: the time of each step there, with the visits of an average job.
    fn weighted_times(&self) -> Vec<Vec<(f64, &Time)>> {
        let mut times = vec![Vec::new(); self.stations.len()];
        for class in self.present_classes() {
            for step in &class.route {
                times[step.station].push((class.share * step.visits, &step.service));
            }
        }
        times
    }

    fn share_by_pallets(&mut self) {
        let pallets: Option<u32> = self.classes.iter().map(|class| class.pallets).sum();
        let Some(population) = pallets else { return };
        self.arrival = Arrival::Closed { population };
        for class in &mut self.classes {
            class.share = f64::from(class.pallets.unwrap_or(0)) / f64::from(population.max(1));
        }
    }

    /// Only the animation and the aggregate use these shares. A class that has only a starting WIP is present too.
    fn share_by_arrivals(&mut self) {
        let weight = |(index, profile): (usize, &Profile)| {
            let starts =
                |station: &Station| station.starting_wip.get(index).is_some_and(|&jobs| jobs > 0);
            profile.highest().max(if self.stations.iter().any(starts) { 1e-30 } else { 0.0 })
        };
        let weights: Vec<f64> = self.profiles().iter().enumerate().map(weight).collect();
        let total: f64 = weights.iter().sum();
        let equal_share = 1.0 / weights.len() as f64;
        for (class, weight) in self.classes.iter_mut().zip(weights) {
            class.share = if total > 0.0 { weight / total } else { equal_share };
        }
    }
}

/// A route to a skipped step counts as the routes from that step.
fn add_flows(
    flows: &mut Flows,
    class: &Class,
    routes: &[Route],
    weight: f64,
    is_skipped: impl Fn(&Step) -> bool,
) {
    let mut open: Vec<Route> = routes.iter().rev().copied().collect();
    while let Some(Route { to, share }) = open.pop() {
        match to.map(|index| &class.route[index]) {
            Some(step) if is_skipped(step) => {
                let scaled = |route: &Route| Route { share: share * route.share, ..*route };
                open.extend(step.next.iter().map(scaled));
            }
            step => *flows.entry(step.map(|step| step.station)).or_default() += weight * share,
        }
    }
}

fn routes(flows: Flows) -> Vec<Route> {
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
