//! Transporters: each move that one carries becomes a step of the class that makes it.

use std::collections::BTreeMap;

use super::{
    itinerary::Itinerary,
    names::{self, Names},
    time,
};
use crate::{
    Route, Step, Time,
    fields::{Field, Table, all},
    keys::{self, leg, station::CARRIES, words},
};

struct Carrier<'a> {
    station: usize,
    /// Of this leg alone.
    time: Option<Time>,
    field: Field<'a>,
}

#[derive(Default)]
pub(super) struct Carriers<'a> {
    by_leg: BTreeMap<(usize, usize), Carrier<'a>>,
    /// Of every other leg.
    central: Option<Carrier<'a>>,
}

pub(super) fn read<'a>(stations: &[Table<'a>], names: &Names) -> Option<Carriers<'a>> {
    let mut carriers = Carriers::default();
    all(stations.iter().enumerate().map(|(station, table)| match table.field(CARRIES) {
        None => Some(()),
        Some(field) if field.as_text().is_some() => carriers.add_central(station, field),
        Some(field) => field.list(|item| carriers.add_leg(station, item, names)).map(drop),
    }))?;
    Some(carriers)
}

impl<'a> Carriers<'a> {
    fn add_central(&mut self, station: usize, field: Field<'a>) -> Option<()> {
        field.choice(&[(words::ALL_LEGS, ())])?;
        if self.central.is_some() {
            let hint = "give one of them more `servers`, or list its legs";
            return field.refuse("two transporters carry \"all\"", hint);
        }
        self.central = Some(Carrier { station, time: None, field });
        Some(())
    }

    fn add_leg(&mut self, station: usize, field: Field<'a>, names: &Names) -> Option<()> {
        let table = field.table(CARRIES.example)?;
        let own_keys = keys::names(leg::ALL);
        let has_time = table.fields().iter().any(|field| !own_keys.contains(&field.key()));
        let time = if has_time { time::read(table, leg::ALL).map(Some) } else { Some(None) };
        let end = |key| names::station(table.required(key)?, names);
        let from = end(leg::FROM);
        let to = end(leg::TO);
        let carrier = Carrier { station, time: time?, field };
        if self.by_leg.insert((from?, to?), carrier).is_some() {
            return field.refuse("this leg is carried twice", "remove one");
        }
        Some(())
    }
}

impl Itinerary<'_> {
    /// In a closed system the last move is back to where the class begins.
    pub(super) fn with_trips(mut self, carriers: &Carriers, is_closed: bool) -> Option<Self> {
        let home = self.entry[0].to.filter(|_| is_closed);
        // Moves that end at the same step, in the same way, share one trip.
        let mut trips = BTreeMap::new();
        for from in 0..self.steps.len() {
            for way in 0..self.steps[from].next.len() {
                let Route { to, share } = self.steps[from].next[way];
                let Some(end) = to.or(home) else { continue };
                let leg = (self.steps[from].station, self.steps[end].station);
                let zone = carriers.by_leg.get(&leg);
                let Some(carrier) = zone.or(carriers.central.as_ref()) else { continue };
                let trip = *trips.entry((zone.map(|_| leg), to)).or_insert(self.steps.len());
                if trip == self.steps.len() {
                    self.add_trip(carrier, to)?;
                }
                self.steps[trip].visits += self.steps[from].visits * share;
                self.steps[from].next[way].to = Some(trip);
            }
        }
        Some(self)
    }

    fn add_trip(&mut self, carrier: &Carrier, to: Option<usize>) -> Option<()> {
        let station = carrier.station;
        let service = carrier.time.clone().or_else(|| self.times.at(station, carrier.field))?;
        let has_own_time = carrier.time.is_some() || self.times.is_own(station);
        self.steps.push(Step {
            station,
            service,
            has_own_time,
            next: vec![Route::sure(to)],
            visits: 0.0,
        });
        Some(())
    }
}
