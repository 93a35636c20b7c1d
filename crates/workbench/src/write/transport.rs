//! Finds, from the classes' trips, what each transporter carries.

use std::collections::BTreeMap;

use queuelab_model::{
    Class, Model, Step, Time,
    keys::{leg, words},
};
use toml_edit::{Array, Value};

use super::{routes::is_trip, table::Keys};

/// The stations at the ends of a move.
type Leg = (usize, usize);

/// One move of one class.
struct Move<'a> {
    class: usize,
    leg: Leg,
    /// The index of its trip among the class's steps, and that step. `None` if nothing carries it.
    trip: Option<(usize, &'a Step)>,
}

pub(super) struct Transport<'a> {
    model: &'a Model,
    moves: Vec<Move<'a>>,
    /// The transporter that carries "all".
    central: Option<usize>,
    /// By leg: its transporter, and its time if that is the same for every class.
    legs: BTreeMap<Leg, (usize, Option<&'a Time>)>,
}

impl<'a> Transport<'a> {
    pub(super) fn of(model: &'a Model) -> Self {
        let moves: Vec<Move> =
            (0..model.classes.len()).flat_map(|class| moves_of(model, class)).collect();
        let mut legs = BTreeMap::new();
        for own in &moves {
            let Some((_, trip)) = own.trip else { continue };
            let (_, time) = legs.entry(own.leg).or_insert((trip.station, Some(&trip.service)));
            if *time != Some(&trip.service) {
                *time = None;
            }
        }
        Self { model, central: central(model, &moves), moves, legs }
    }

    pub(super) fn carries(&self, transporter: usize) -> Value {
        if self.central == Some(transporter) {
            return words::ALL_LEGS.into();
        }
        let name = |station: usize| &self.model.stations[station].name;
        let mut list = Array::new();
        for (&(from, to), &(carrier, time)) in &self.legs {
            if carrier == transporter {
                let ends = Keys::default().with(leg::FROM, name(from)).with(leg::TO, name(to));
                list.push(if let Some(time) = time { ends.time(time) } else { ends });
            }
        }
        list.into()
    }

    /// The time of a class's trips on the legs that are written without one.
    pub(super) fn class_time(&self, class: usize, transporter: usize) -> Option<&'a Time> {
        self.moves.iter().filter(|own| own.class == class).find_map(|own| {
            let (_, trip) = own.trip.filter(|(_, trip)| trip.station == transporter)?;
            let (_, leg_time) = self.legs[&own.leg];
            let lacks_time = self.central == Some(transporter) || leg_time.is_none();
            lacks_time.then_some(&trip.service)
        })
    }
}

/// In a closed system the last move is back to where the class begins.
fn moves_of(model: &Model, index: usize) -> Vec<Move<'_>> {
    let class = &model.classes[index];
    let home = class.entry[0].to.filter(|_| model.population().is_some());
    let mut moves = Vec::new();
    for (_, step) in class.route.iter().enumerate().filter(|(at, _)| !is_trip(model, class, *at)) {
        for route in &step.next {
            let trip = route.to.filter(|&to| is_trip(model, class, to));
            let trip = trip.map(|trip| (trip, &class.route[trip]));
            let onward = trip.map_or(std::slice::from_ref(route), |(_, trip)| &trip.next);
            for end in onward.iter().filter_map(|route| route.to.or(home)) {
                let leg = (step.station, class.route[end].station);
                moves.push(Move { class: index, leg, trip });
            }
        }
    }
    moves
}

/// A transporter can carry "all" only if no move is without a transporter.
fn central(model: &Model, moves: &[Move]) -> Option<usize> {
    if moves.iter().any(|own| own.trip.is_none()) {
        return None;
    }
    let can_be_central = |&station: &usize| {
        model.stations[station].is_transporter
            && model.classes.iter().all(|class| has_central_trips(class, station))
    };
    let candidates: Vec<usize> = (0..model.stations.len()).filter(can_be_central).collect();
    let transporters = model.stations.iter().filter(|station| station.is_transporter).count();
    if transporters == 1 {
        return candidates.first().copied();
    }
    candidates.into_iter().find(|&station| shares_a_trip(moves, station))
}

/// The transporter of "all" has one time for each class, and one trip to each step.
fn has_central_trips(class: &Class, transporter: usize) -> bool {
    let trips: Vec<&Step> = class.route.iter().filter(|step| step.station == transporter).collect();
    trips.iter().enumerate().all(|(place, trip)| {
        trip.service == trips[0].service
            && trips[..place].iter().all(|earlier| earlier.next != trip.next)
    })
}

/// Whether moves from two stations use the same trip, which listed legs never do.
fn shares_a_trip(moves: &[Move], transporter: usize) -> bool {
    let mut starts = BTreeMap::new();
    moves.iter().any(|own| match own.trip {
        Some((step, trip)) if trip.station == transporter => {
            let (from, _) = own.leg;
            *starts.entry((own.class, step)).or_insert(from) != from
        }
        _ => false,
    })
}
