//! Adds and removes job classes, and adds to their routes.

use queuelab_model::{
    Model,
    keys::{
        self,
        class::{ARRIVAL, ENTRY, NAME, NEXT, PALLETS, ROUTE, SHARE, VISITS},
        model::CLASS,
        station::{PRIORITY, STARTING_WIP},
    },
};
use toml_edit::{Array, InlineTable, Item};

use super::routes;
use crate::{
    class::set_share,
    document::{Document, Owner, remove_inner, set},
    ways,
    write::shares,
};

/// The first class takes over the stations' routes. A later one copies the way of the first, and has an equal
/// share. With assembly, the routes stay with the stations.
pub(super) fn add(document: &mut Document, model: &Model) -> Result<(), String> {
    if model.takes_turns {
        return Err("Job classes cannot take turns. Take `entry` out of the text first.".into());
    }
    let count = model.classes.len();
    let mut keys = InlineTable::from_iter([(NAME.name, document.unused_name("type", count + 1))]);
    let classes = document.classes();
    let first_has = |name| classes.first().is_some_and(|class| class.contains_key(name));
    if first_has(PALLETS.name) {
        keys.insert(PALLETS.name, 1.into());
    } else if first_has(ARRIVAL.name) {
        keys.insert(ARRIVAL.name, InlineTable::from_iter([(keys::point::RATE.name, 0.01)]).into());
    } else {
        keys.insert(SHARE.name, 1.into());
    }
    for key in [ROUTE, ENTRY, NEXT, VISITS] {
        if let Some(mut way) =
            classes.first().and_then(|first| first.get(key.name)?.clone().into_value().ok())
        {
            way.decor_mut().clear();
            keys.insert(key.name, way);
        }
    }
    if !model.has_assembly() && count == 0 {
        add_route(&mut keys, model);
        document.root().remove(keys::model::ENTRY.name);
        for station in document.stations() {
            station.remove(keys::station::NEXT.name);
        }
    }
    if let [only] = &model.classes[..] {
        name_starting_wip(document, &only.name);
    }
    let has_share = keys.contains_key(SHARE.name);
    document.insert(CLASS, count, keys);
    if has_share {
        set_share(document, count, 1.0 / (count + 1) as f64);
    }
    Ok(())
}

fn add_route(class: &mut InlineTable, model: &Model) {
    if model.is_line() {
        let machines = model.stations.iter().filter(|station| !station.is_transporter);
        class.insert(ROUTE.name, Array::from_iter(machines.map(|station| &station.name)).into());
        return;
    }
    let name = |index: usize| model.stations[index].name.as_str();
    let rows = model.stations.iter().map(|station| (&station.name, shares(&station.next, name)));
    class.insert(ENTRY.name, shares(&model.entry, name).into());
    class.insert(NEXT.name, InlineTable::from_iter(rows).into());
}

/// With two classes, a starting WIP must say whose jobs it holds.
fn name_starting_wip(document: &mut Document, class: &str) {
    for station in document.stations() {
        if let Some(jobs) = station.get(STARTING_WIP.name).and_then(Item::as_integer) {
            set(station, STARTING_WIP.name, InlineTable::from_iter([(class, jobs)]));
        }
    }
}

pub(super) fn remove(document: &mut Document, index: usize, model: Option<&Model>) {
    let Some(name) = document.class_names().get(index).cloned() else { return };
    if document.classes()[index].contains_key(SHARE.name) {
        set_share(document, index, 0.0);
    }
    document.remove(CLASS, index);
    if document.classes().is_empty() {
        return_to_stations(document, &name, model);
        return;
    }
    for station in document.stations() {
        for key in [PRIORITY, STARTING_WIP] {
            remove_inner(station, key, &name);
        }
    }
}

/// Without classes, the stations take back the routes and the starting WIP of the last one.
fn return_to_stations(document: &mut Document, class: &str, model: Option<&Model>) {
    for station in document.stations() {
        station.remove(PRIORITY.name);
        if let Some(by_class) = station.get(STARTING_WIP.name).and_then(Item::as_table_like) {
            let jobs = by_class.get(class).and_then(Item::as_integer).unwrap_or(0);
            set(station, STARTING_WIP.name, jobs);
        }
    }
    let Some(model) = model.filter(|model| !model.has_assembly()) else { return };
    for (from, station) in model.stations.iter().enumerate() {
        routes::write(document, from, &station.next, model.default_next(from));
    }
    if !model.enters_at_first() {
        let entry = shares(&model.entry, |index| &model.stations[index].name);
        set(document.root(), keys::model::ENTRY.name, entry);
    }
}

pub(super) fn visit(document: &mut Document, class: usize, station: usize) -> Result<(), String> {
    let names = document.station_names();
    let (name, class) = names
        .get(station)
        .zip(document.table(Owner::Class(class)))
        .ok_or("There is no such station or class.")?;
    ways::append_station(class, &names, name);
    Ok(())
}
