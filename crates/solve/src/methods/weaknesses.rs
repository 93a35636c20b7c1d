//! Where each approximation is known to be poor. `cargo xtask accuracy` measures how well these
//! rules tell the large errors from the small ones.

use queuelab_model::{Class, Model, SetupRule, Station, Time};

use crate::{Traffic, method::Weakness, with_effective_times};

fn load_and_arrival_scv(model: &Model) -> (f64, f64) {
    let load =
        Traffic::of(model).offered_loads().and_then(|loads| loads.last().copied()).unwrap_or(1.0);
    (load, model.gap().unwrap_or(&with_effective_times(model).stations[0].service).scv)
}

pub(super) fn heavy_traffic(model: &Model) -> Weakness {
    let (load, scv) = load_and_arrival_scv(model);
    let last = &model.stations[model.stations.len() - 1];
    let slack = (1.0 - load) * f64::from(last.servers.count().unwrap_or(1)).sqrt();
    let is_clockwork = scv + last.service.scv == 0.0;
    (slack > 0.2 && !(0.7..=1.5).contains(&scv) && !is_clockwork)
        .then_some("for arrivals far from Poisson, unless the load is near 100%")
}

pub(super) fn klb(model: &Model) -> Weakness {
    let (load, scv) = load_and_arrival_scv(model);
    heavy_traffic(model)
        .and((load < 0.6 && scv < 0.5).then_some("for steady arrivals at a light load"))
}

pub(super) fn line(model: &Model) -> Weakness {
    let is_long = |station: &Station| {
        station.breakdowns.is_some_and(|times| times.mttr > 5.0 * station.service.mean)
    };
    if model.stations.iter().any(is_long) {
        return Some("for repairs that last many processing times");
    }
    let places = |station: &Station| {
        station.inputs.iter().filter_map(|input| input.buffer).chain(station.buffer).min()
    };
    let is_tight = model
        .stations
        .iter()
        .skip((model.stations.len() > 1).into())
        .filter_map(places)
        .any(|places| places < 2);
    let times = with_effective_times(model);
    let is_exact = model.stations.len() <= 2 && times.times().all(|time| time.is_exponential());
    if is_exact || times.times().all(|time| time.is_constant()) {
        None
    } else if is_tight {
        Some("where a buffer has fewer than two places")
    } else {
        times.times().any(|time| time.scv > 2.0).then_some("for an scv above 2")
    }
}

pub(super) fn transfer_line(model: &Model) -> Weakness {
    let repairs = || model.stations.iter().filter_map(|station| Some(station.breakdowns?.mttr));
    let are_unlike = repairs().fold(0.0, f64::max) > 5.0 * repairs().fold(f64::INFINITY, f64::min);
    (are_unlike && model.stations.len() > 2)
        .then_some("where the machines’ repair times differ more than fivefold")
}

pub(super) fn network(model: &Model) -> Weakness {
    let is_poisson = model.gap().is_some_and(|gap| (0.5..=2.0).contains(&gap.scv));
    if model.streams > 1 && !is_poisson {
        Some("for merged streams that are far from Poisson")
    } else if !is_poisson {
        Some("when the arrivals to the whole system are far from Poisson")
    } else {
        let times = with_effective_times(model);
        let mut feeders = times
            .stations
            .iter()
            .filter(|station| station.next.iter().any(|route| route.to.is_some()));
        feeders
            .any(|station| !(0.1..=2.0).contains(&station.service.scv))
            .then_some("behind a station with an scv below 0.1 or above 2")
            .or_else(|| unlike_classes_with_rework(model))
    }
}

/// The aggregate forgets a job's class between its visits.
fn unlike_classes_with_rework(model: &Model) -> Weakness {
    let mut steps = model.classes.iter().flat_map(|class| &class.route);
    let has_rework = steps.any(|step| step.visits > 2.0);
    (has_rework && largest_ratio_of_times(model) > 2.0)
        .then_some("where classes with unlike times come back to a station again and again")
}

/// The times of the visits at which a job may have to wait, each with its station.
fn queueing_times(model: &Model) -> Vec<(usize, Time)> {
    let most_jobs = model.population().unwrap_or(u32::MAX);
    let can_queue =
        |station: &Station| station.servers.count().is_some_and(|servers| servers < most_jobs);
    let model = with_effective_times(model);
    model
        .visit_times()
        .filter(|&(index, _)| can_queue(&model.stations[index]))
        .map(|(index, time)| (index, time.clone()))
        .collect()
}

/// Of the mean times at any one station.
fn largest_ratio_of_times(model: &Model) -> f64 {
    let mut ranges = vec![(f64::INFINITY, 0.0_f64); model.stations.len()];
    for (index, time) in queueing_times(model) {
        let (least, most) = ranges[index];
        ranges[index] = (least.min(time.mean), most.max(time.mean));
    }
    ranges.iter().map(|(least, most)| most / least).fold(1.0, f64::max)
}

fn unlike_classes(model: &Model) -> Weakness {
    (largest_ratio_of_times(model) > 3.0)
        .then_some("where the times at one station differ more than threefold")
}

pub(super) fn mean_times(model: &Model) -> Weakness {
    if queueing_times(model).iter().any(|(_, time)| !(0.7..=1.5).contains(&time.scv)) {
        Some("for times far from exponential")
    } else if model.has_priorities() {
        Some("for the classes that have a low priority")
    } else {
        unlike_classes(model)
    }
}

pub(super) fn can_q(model: &Model) -> Weakness {
    mean_times(model).or_else(|| unlike_routes(model))
}

/// CAN-Q lets any pallet carry any class. That is far off where the classes keep to different stations.
fn unlike_routes(model: &Model) -> Weakness {
    let work_shares = |class: &Class| {
        let mut works = vec![0.0; model.stations.len()];
        for step in &class.route {
            works[step.station] += step.visits * step.service.mean;
        }
        let total: f64 = works.iter().sum();
        works.iter().map(|work| work / total).collect::<Vec<f64>>()
    };
    let present =
        model.classes.iter().filter(|class| class.pallets.is_some_and(|pallets| pallets > 0));
    let shares: Vec<Vec<f64>> = present.map(work_shares).collect();
    let common_work = |first: &[f64], second: &[f64]| {
        first.iter().zip(second).map(|(a, b)| a.min(*b)).sum::<f64>()
    };
    let are_apart =
        shares.iter().any(|first| shares.iter().any(|second| common_work(first, second) < 0.5));
    are_apart.then_some(
        "for classes with their own pallets that do most of their work at different stations",
    )
}

pub(super) fn extended_mva(model: &Model) -> Weakness {
    let times = queueing_times(model);
    let steps = || model.classes.iter().flat_map(|class| &class.route).map(|step| &step.next);
    let own =
        model.stations.iter().map(|station| &station.next).filter(|_| model.classes.is_empty());
    let is_fixed = steps().chain(own).all(|next| next.len() == 1);
    if is_fixed && times.iter().any(|(_, time)| time.scv < 0.5) {
        Some("for steady times on a fixed route")
    } else if times.iter().any(|(_, time)| time.scv > 2.0) {
        Some("for an scv above 2")
    } else {
        unlike_classes(model)
    }
}

/// A queue takes about `te / (c (1 - sqrt(rho))²)` to forget where it was.
pub(super) fn no_memory(model: &Model) -> Weakness {
    let station = &model.stations[0];
    let end = model.horizon?.end;
    let cycle =
        model.profiles().first().and_then(|profile| profile.cycle()).unwrap_or(end).min(end);
    let memory = |step: u32| {
        let time = cycle * f64::from(step) / 100.0;
        let (servers, speed) = station.on_duty(time);
        let slack = (1.0
            - (model.arrival_rate(time) * station.service.mean / (servers * speed)).sqrt())
        .max(0.0);
        station.service.mean / speed * (1.0 / (servers * slack * slack)).max(1.0)
    };
    ((0..=100).map(memory).fold(0.0, f64::max) > cycle / 10.0)
        .then_some("where demand changes faster than the queue can follow")
}

pub(super) fn heavy_traffic_wip(model: &Model) -> Weakness {
    let lightest = Traffic::of(model).offered_loads()?.into_iter().fold(1.0, f64::min);
    (lightest < 0.9).then_some("below a load of 90%, where it puts the WIP too high")
}

pub(super) fn full_load(model: &Model) -> Weakness {
    (model.horizon.is_some() && crate::over_time::peak_load(model) > 0.95)
        .then_some("near and above 100% load, where it lets the queue grow too fast")
}

/// Of a method that takes all times as exponential.
pub(super) fn markovian(model: &Model) -> Weakness {
    let is_poisson = model.gap().is_none_or(|gap| (0.7..=1.5).contains(&gap.scv));
    mean_times(model)
        .or((!is_poisson).then_some("for arrivals far from Poisson"))
        .or_else(|| full_load(model))
}

pub(super) fn cells(model: &Model) -> Weakness {
    let stores = model.stores.as_ref()?;
    let differs = stores
        .cards
        .iter()
        .zip(&stores.stocks)
        .any(|(cards, stock)| cards.is_some_and(|cards| cards != *stock));
    markovian(model)
        .or(differs.then_some("for the backlog where a cell’s cards differ from its stock"))
}

pub(super) fn fluid(model: &Model) -> Weakness {
    let arrival_scv = model.gap().map_or(1.0, |gap| gap.scv);
    let is_rough = |(index, time): &(usize, Time)| {
        arrival_scv + time.scv > 0.02 * model.stations[*index].on_duty(0.0).0
    };
    queueing_times(model)
        .iter()
        .any(is_rough)
        .then_some("where queues form by chance: it has none below 100% load")
}

/// Of Sakasegawa's formula, at one station or along a line.
pub(super) fn vut(model: &Model) -> Weakness {
    let loads = Traffic::of(model).offered_loads()?;
    let stations = || model.stations.iter().zip(&loads);
    let has_changeovers = |station: &Station| station.setup_rule() == Some(SetupRule::Changeover);
    let is_light = |(station, load): (&Station, &f64)| {
        station
            .servers
            .count()
            .is_some_and(|servers| servers > 2 && (1.0 - load) * f64::from(servers).sqrt() > 0.7)
    };
    let forms_loads =
        |(station, load): (&Station, &f64)| station.load().most > model.group && *load < 0.7;
    if model.classes.len() > 1 && model.stations.iter().any(has_changeovers) {
        Some("for changeovers, which it takes to come at random")
    } else if stations().any(is_light) {
        Some("for the wait at many machines that are lightly loaded, which it puts too high")
    } else if stations().any(forms_loads) {
        Some("for the queue of lots or batches at a light load, which it puts too high")
    } else if model.stations.len() == 1 {
        heavy_traffic(model)
    } else {
        network(model)
    }
}

/// It is exact for a balanced line of single machines with exponential times.
pub(super) fn practical_worst_case(model: &Model) -> Weakness {
    let demands: Vec<f64> = Traffic::of(model).demands().collect();
    let most = demands.iter().copied().fold(0.0, f64::max);
    let is_single = |station: &Station| station.servers.count() == Some(1);
    let is_balanced = demands.iter().all(|demand| *demand > 0.85 * most);
    mean_times(model).or((!is_balanced || !model.stations.iter().all(is_single))
        .then_some("as a forecast for a line that is not balanced, or has parallel machines: it is a yardstick that such a line should beat"))
}

pub(super) fn exponential_setups(model: &Model) -> Weakness {
    let scv = super::finite_source::setup_time(model)?.scv;
    (!(0.5..=2.0).contains(&scv)).then_some("where the setups are very regular, or very irregular")
}
