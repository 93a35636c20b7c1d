//! Adds and removes stations.

use queuelab_model::{
    Model, Route,
    keys::{
        self, class,
        model::{ENTRY, PULL, STATION},
        station::{ASSEMBLES, BUFFER, NAME, NEXT, SERVICE},
    },
};
use toml_edit::{Array, InlineTable, Item, Value};

use super::routes;
use crate::{
    document::{Document, Owner, remove_inner, set},
    rename::rename_in,
    ways,
    write::shares,
};

pub(super) fn add(document: &mut Document, after: Option<usize>) {
    let names = document.station_names();
    let name = document.unused_name(STATION.name, names.len() + 1);
    let index = after.map_or(names.len(), |after| (after + 1).min(names.len()));
    let mut keys = InlineTable::from_iter([
        (NAME.name, Value::from(&name)),
        (SERVICE.name, InlineTable::from_iter([(keys::time::MEAN.name, 1)]).into()),
    ]);
    if let Some(before) = index.checked_sub(1) {
        if let Some(table) = document.table(Owner::Station(before))
            && let Some(shares) =
                table.get(NEXT.name).and_then(Item::as_table_like).map(ways::read_shares)
        {
            let [old, new] = ways::split_at_new_station(&shares, &name, |to| {
                names[..index].iter().any(|own| own == to)
            });
            if old.len() == 1 {
                table.remove(NEXT.name);
            } else {
                set(table, NEXT.name, ways::share_table(&old));
            }
            if !new.is_empty() || index < names.len() {
                keys.insert(NEXT.name, ways::share_table(&new).into());
            }
        }
        follow(document, &names, &names[before], &name);
        if let Some(limits) = kanban_limits(document)
            && let Some(limit) = limits.get(before).and_then(Value::as_integer)
        {
            limits.insert(index, limit);
        }
    }
    document.insert(STATION, index, keys);
}

/// Puts the new station after the previous one in each class's route, and in its place before an assembly.
fn follow(document: &mut Document, names: &[String], previous: &str, new: &str) {
    for class in document.classes() {
        ways::insert_station(class, names, previous, new);
    }
    for station in document.stations() {
        rename_in(station, &[ASSEMBLES, BUFFER], previous, new);
    }
}

/// If there is one for each station.
fn kanban_limits(document: &mut Document) -> Option<&mut Array> {
    let pull = document.root().get_mut(PULL.name)?.as_table_like_mut()?;
    pull.get_mut(keys::pull::KANBAN.name)?.as_array_mut()
}

/// What went to it goes where it sent its jobs.
pub(super) fn remove(document: &mut Document, index: usize, model: Option<&Model>) {
    let names = document.station_names();
    let Some(name) = names.get(index) else { return };
    document.remove(STATION, index);
    if let Some(limits) = kanban_limits(document).filter(|limits| index < limits.len()) {
        limits.remove(index);
        limits.fmt();
    }
    for table in document.classes() {
        ways::remove_station(table, &names, name);
        for key in [class::SERVICE, class::SETUP] {
            remove_inner(table, key, name);
        }
    }
    if let Some(model) = model
        && model.classes.is_empty()
        && !model.has_assembly()
        && !model.takes_turns
    {
        write_bypassed_routes(document, model, index);
    }
}

fn write_bypassed_routes(document: &mut Document, model: &Model, removed: usize) {
    let names = document.station_names();
    let others = (0..model.stations.len()).filter(|&index| index != removed);
    for (from, old_index) in others.enumerate() {
        let next = bypass(&model.stations[old_index].next, model, removed);
        routes::write(document, from, &next, Some(from + 1).filter(|&next| next < names.len()));
    }
    let entry = bypass(&model.entry, model, removed);
    if matches!(entry[..], [Route { to: Some(0) | None, .. }]) {
        document.root().remove(ENTRY.name);
    } else {
        set(document.root(), ENTRY.name, shares(&entry, |index| &names[index]));
    }
}

/// The result counts the stations without the removed one.
fn bypass(routes: &[Route], model: &Model, removed: usize) -> Vec<Route> {
    let mut onward = model.stations[removed].next.clone();
    onward.retain(|route| route.to != Some(removed));
    let total: f64 = onward.iter().map(|route| route.share).sum();
    let mut merged: Vec<Route> = Vec::new();
    let mut add = |to: Option<usize>, share: f64| {
        let to = to.map(|to| if to > removed { to - 1 } else { to });
        match merged.iter_mut().find(|route| route.to == to) {
            Some(route) => route.share += share,
            None => merged.push(Route { to, share }),
        }
    };
    for route in routes {
        if route.to == Some(removed) {
            for next in &onward {
                add(next.to, route.share * next.share / total);
            }
        } else {
            add(route.to, route.share);
        }
    }
    merged
}
