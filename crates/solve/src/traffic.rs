use queuelab_model::{
    Arrival, Model, Route, Station, Time, Warning, WhenFull, digits, routes_until_assembled,
};

use crate::{chain::Chain, effective};

/// How much work a model's routing brings to each station.
pub struct Traffic<'a> {
    pub(crate) model: &'a Model,
    visits: Vec<f64>,
}

/// A load that is 1 but for rounding, as of a rate of 49 and a mean of 1/49.
pub(crate) fn is_full_load(load: f64) -> bool {
    (load - 1.0).abs() < 1e-14
}

impl<'a> Traffic<'a> {
    pub fn of(model: &'a Model) -> Self {
        let mut visits = vec![0.0; model.stations.len()];
        if !model.has_assembly() {
            let routes = model.stations.iter().map(|station| station.next.clone());
            add_visits(&mut visits, &model.entry, routes.collect());
        } else if model.classes.is_empty() {
            for source in model.part_sources() {
                let stations = model.stations.iter().enumerate();
                let routes = stations
                    .map(|(index, own)| routes_until_assembled(&model.stations, index, &own.next));
                add_visits(&mut visits, &[Route::sure(Some(source))], routes.collect());
            }
        } else {
            for class in &model.classes {
                for step in &class.route {
                    visits[step.station] += class.share * step.visits;
                }
            }
        }
        Self { model, visits }
    }

    /// By one job, to each station.
    pub fn visits(&self) -> &[f64] {
        &self.visits
    }

    /// Visits to all stations together by one job.
    pub fn visits_per_job(&self) -> f64 {
        self.visits.iter().sum()
    }

    pub fn work_per_job(&self) -> f64 {
        self.visits
            .iter()
            .zip(&self.model.stations)
            .map(|(visits, station)| visits * effective::mean(station) / station.top_speed())
            .sum()
    }

    /// Like the work, but with each time as long as it looks to someone who walks in on it.
    pub fn memory_per_job(&self) -> f64 {
        let times = self.model.stations.iter().map(|station| &station.service);
        self.visits
            .iter()
            .zip(times)
            .map(|(visits, time)| visits * time.mean * (1.0 + time.scv))
            .sum()
    }

    /// The most jobs that the bottleneck lets through per unit time; infinite if all is ample.
    pub fn capacity(&self) -> f64 {
        let at_best = |(demand, station): (f64, &Station)| {
            demand * station.speed(usize::MAX) / station.top_speed()
        };
        1.0 / self.demands().zip(&self.model.stations).map(at_best).fold(0.0, f64::max)
    }

    /// The same on the shifts that work at this time.
    pub fn capacity_at(&self, time: f64) -> f64 {
        let own = |(visits, station): (&f64, &Station)| {
            let (servers, speed) = station.on_duty(time);
            servers * speed * station.speed(usize::MAX) / (visits * effective::mean(station))
        };
        self.visits.iter().zip(&self.model.stations).map(own).fold(f64::INFINITY, f64::min)
    }

    /// Each station's work per server and unit time, if every job on offer came in.
    pub fn offered_loads(&self) -> Option<Vec<f64>> {
        let gap = match &self.model.arrival {
            Arrival::Stream { gap, .. } => gap.mean,
            Arrival::Saturated => self.demands().next()?,
            Arrival::Listed(_) | Arrival::Varying(_) | Arrival::Closed { .. } => return None,
        };
        Some(self.demands().map(|demand| demand / gap).collect())
    }

    /// Says which queue grows without end, where the loads alone prove that one does.
    pub(crate) fn growing_queue(&self) -> Option<Warning> {
        let model = self.model;
        let stations = &model.stations;
        let is_saturated = model.arrival == Arrival::Saturated;
        let loads = self.offered_loads().filter(|_| admits_every_job(model))?;
        let overloaded: Vec<(usize, f64)> = (loads.into_iter().enumerate())
            .skip(is_saturated.into())
            .filter(
                |&(_, load)| if is_full_load(load) { !is_deterministic(model) } else { load > 1.0 },
            )
            .collect();
        let &(worst, load) = overloaded.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1))?;

        let cause = match is_full_load(load) {
            true => "it has no spare time to make up for bad luck",
            false => "it is given more work than it can do",
        };
        let cure = match is_saturated {
            true => "Limit the buffer in front of it".into(),
            false => format!(
                "Lower the arrival rate below {}",
                rounded_down(1.0 / self.demands().fold(0.0, f64::max))
            ),
        };
        let mut message = format!(
            "The load on “{}” is {}%: {cause}, so the queue grows without end. {cure}, or add a machine.",
            stations[worst].name,
            digits::short(100.0 * load, 4),
        );
        for &(other, _) in overloaded.iter().filter(|&&(index, _)| index != worst).take(5) {
            message +=
                &format!(" That many jobs would be too much for “{}” too.", stations[other].name);
        }
        Some(Warning::new("unstable", message))
    }

    /// Each station's work per job and server, at the speed that it has under a long queue.
    pub fn demands(&self) -> impl Iterator<Item = f64> {
        self.visits.iter().zip(&self.model.stations).map(|(visits, station)| {
            // Over time, the shifts are followed one by one.
            let servers = match self.model.horizon {
                None => station.mean_duty(),
                Some(_) => station.servers.count().map_or(f64::INFINITY, f64::from),
            };
            visits * effective::mean(station) / (servers * station.speed(usize::MAX))
        })
    }
}

/// A job's route is a Markov chain, in which state 0 is the world outside. `routes` are by station.
fn add_visits(visits: &mut [f64], entry: &[Route], routes: Vec<Vec<Route>>) {
    let mut arcs = Vec::new();
    for (from, routes) in [entry].into_iter().chain(routes.iter().map(Vec::as_slice)).enumerate() {
        let state = |route: &Route| route.to.map_or(0, |index| index + 1);
        arcs.extend(routes.iter().map(|route| (from, state(route), route.share)));
    }
    let ahead = arcs.iter().map(|(from, to, _)| to.saturating_sub(*from)).fold(1, usize::max);
    let mut chain = Chain::new(visits.len() + 1, visits.len(), ahead);
    for (from, to, share) in arcs {
        chain.add(from, to, share);
    }
    let shares = chain.stationary();
    for (visits, share) in visits.iter_mut().zip(&shares[1..]) {
        *visits += share / shares[0];
    }
}

/// Where a limit can hold arrivals back, the loads alone do not tell whether a queue grows.
fn admits_every_job(model: &Model) -> bool {
    let is_unlimited = |route: &Route| route.to.is_none_or(|to| model.room(to).is_none());
    match model.arrival {
        Arrival::Saturated => {
            let first = &model.stations[0];
            let keeps_own_pace =
                first.speeds.is_empty() && model.pull.is_none() && !model.has_assembly();
            let mut onward = first.next.iter().filter(|route| route.to != Some(0));
            let is_fed_back = model.stations[1..]
                .iter()
                .flat_map(|station| &station.next)
                .any(|route| route.to == Some(0));
            let is_flooded = is_fed_back && model.has_priorities();
            keeps_own_pace && model.enters_at_first() && !is_flooded && onward.all(is_unlimited)
        }
        Arrival::Stream { when_full: WhenFull::Lost, .. } if model.has_pull_backlog() => true,
        _ => {
            let components = model.part_sources().into_iter().filter(|_| model.has_assembly());
            let mut entries = model
                .entry
                .iter()
                .copied()
                .chain(components.map(|source| Route::sure(Some(source))));
            model.pull.is_none() && entries.all(|route| is_unlimited(&route))
        }
    }
}

/// Such a shop can carry a load of exactly 100%.
pub(crate) fn is_deterministic(model: &Model) -> bool {
    let is_steady = |station: &Station| station.next.len() == 1 && station.breakdowns.is_none();
    model.times().all(Time::is_constant)
        && (model.entry.len() == 1 || model.takes_turns)
        && !model.has_extra_work()
        && model.classes.len() <= 1
        && model.stations.iter().all(is_steady)
}

/// To three digits, never up: the advice must hold.
fn rounded_down(rate: f64) -> String {
    let unit = libm::pow(10.0, libm::log10(rate).floor() - 2.0);
    digits::short((rate / unit + 1e-9).floor() * unit, 3)
}
