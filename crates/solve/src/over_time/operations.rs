//! A shop as the operations that jobs go through: each step of each class, or else each station.

use queuelab_model::{Model, Profile, Route};

use super::clock::Step;

pub(super) struct Operation {
    pub class: usize,
    pub station: usize,
    pub mean: f64,
    /// By one job of its class.
    pub visits: f64,
    /// The share of its class's arrivals that begins here.
    pub entry: f64,
    /// Each leads to an operation.
    pub next: Vec<Route>,
    pub starting_wip: f64,
}

pub(super) struct Operations {
    pub all: Vec<Operation>,
    /// By class.
    demands: Vec<Demand>,
}

/// A class's arrivals are this share of this profile.
struct Demand {
    share: f64,
    profile: Profile,
}

impl Operations {
    pub(super) fn of(model: &Model) -> Self {
        let entry = |routes: &[Route], index| {
            routes.iter().filter(|route| route.to == Some(index)).map(|route| route.share).sum()
        };
        let starting_wip = |station: usize, class: usize| {
            model.stations[station].starting_wip.get(class).map_or(0.0, |&jobs| f64::from(jobs))
        };
        let mut all = Vec::new();
        if model.classes.is_empty() {
            let traffic = crate::Traffic::of(model);
            all.extend(model.stations.iter().enumerate().map(|(index, station)| Operation {
                class: 0,
                station: index,
                mean: station.service.mean,
                visits: traffic.visits()[index],
                entry: entry(&model.entry, index),
                next: station.next.clone(),
                starting_wip: starting_wip(index, 0),
            }));
        }
        for (number, class) in model.classes.iter().enumerate() {
            let first = all.len();
            all.extend(class.route.iter().enumerate().map(|(index, step)| {
                let is_first_visit = class.first_step_at(step.station) == Some(index);
                Operation {
                    class: number,
                    station: step.station,
                    mean: step.service.mean,
                    visits: step.visits,
                    entry: entry(&class.entry, index),
                    next: (step.next.iter())
                        .map(|route| Route { to: route.to.map(|to| first + to), ..*route })
                        .collect(),
                    starting_wip: if is_first_visit {
                        starting_wip(step.station, number)
                    } else {
                        0.0
                    },
                }
            }));
        }
        let demand = |class: usize| {
            if model.has_own_arrivals() {
                return Demand { share: 1.0, profile: model.profiles()[class].clone() };
            }
            let share = model.classes.get(class).map_or(1.0, |class| class.share);
            Demand { share, profile: whole_demand(model) }
        };
        Self { all, demands: (0..model.classes.len().max(1)).map(demand).collect() }
    }

    pub(super) fn class_count(&self) -> usize {
        self.demands.len()
    }

    /// What one pass over the operations and their routes is charged.
    pub(super) fn size(&self) -> f64 {
        self.all.iter().map(|operation| 2.0 + operation.next.len() as f64).sum::<f64>()
            + 10.0 * self.demands.len() as f64
    }

    pub(super) fn starting_wips(&self) -> Vec<f64> {
        self.all.iter().map(|operation| operation.starting_wip).collect()
    }

    /// By class.
    pub(super) fn rates(&self, time: f64, rates: &mut [f64]) {
        for (rate, Demand { share, profile }) in rates.iter_mut().zip(&self.demands) {
            *rate = share * profile.rate(time);
        }
    }

    /// By class.
    pub(super) fn arrivals(&self, step: Step, arrivals: &mut [f64]) {
        for (jobs, Demand { share, profile }) in arrivals.iter_mut().zip(&self.demands) {
            *jobs = share * step.arrivals(profile);
        }
    }

    /// Sums what each operation has, by `place`.
    pub(super) fn sum(
        &self,
        by_stop: &[f64],
        place: impl Fn(&Operation) -> usize,
        sums: &mut [f64],
    ) {
        sums.fill(0.0);
        for (operation, value) in self.all.iter().zip(by_stop) {
            sums[place(operation)] += value;
        }
    }

    /// Adds to each operation what comes to it, less what leaves it; and to each class what leaves the shop.
    pub(super) fn route(
        &self,
        arrivals: &[f64],
        departures: &[f64],
        wips: &mut [f64],
        outputs: &mut [f64],
    ) {
        for (index, (operation, departure)) in self.all.iter().zip(departures).enumerate() {
            wips[index] += operation.entry * arrivals[operation.class] - departure;
            for route in &operation.next {
                match route.to {
                    Some(to) => wips[to] += route.share * departure,
                    None => outputs[operation.class] += route.share * departure,
                }
            }
        }
    }
}

/// Of a model whose classes, if any, share their arrivals.
pub(super) fn whole_demand(model: &Model) -> Profile {
    model.profiles().first().cloned().unwrap_or_else(|| Profile::constant(model.arrival_rate(0.0)))
}
