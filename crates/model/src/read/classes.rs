use super::{
    itinerary::{Itinerary, Shop},
    routing, timed, transport,
};
use crate::{
    Arrival, Class, Family, Model, Profile, Time, WhenFull,
    fields::{Field, Table, all},
    limits,
};

const KEYS: [&str; 11] = [
    "name", "share", "pallets", "arrival", "stock", "priority", "route", "next", "visits", "entry",
    "service",
];
/// The level of a class that is given none.
pub(crate) const LAST: u32 = 1000;

pub(super) fn tables(field: Field) -> Option<Vec<Table>> {
    let items = field.items("a list: head each class with `[[class]]`, in double brackets")?;
    if !(1..=limits::CLASSES).contains(&items.len()) {
        return field.refuse(
            format!("the model has {} job classes", items.len()),
            format!("it can have from 1 to {}", limits::CLASSES),
        );
    }
    all(items.iter().map(|item| Some(item.table("{ name = \"shaft\", … }")?.allow(&KEYS))))
}

pub(super) fn have_pallets(tables: &[Table]) -> bool {
    tables.iter().any(|table| table.get("pallets").is_some())
}

pub(super) fn have_arrivals(tables: &[Table]) -> bool {
    tables.iter().any(|table| table.get("arrival").is_some())
}

pub(super) fn arrivals(tables: &[Table]) -> Option<Vec<Profile>> {
    all(tables.iter().map(|table| {
        timed::of_class(
            table.require("arrival", "`arrival = { rate = 0.1 }`, as another class has")?,
        )
    }))
}

/// Classes that each come at a steady rate are one Poisson stream, which has a long run.
pub(super) fn merge_steady_arrivals(tables: &[Table], model: &mut Model) {
    let is_steady = |table: &Table| {
        table.get("arrival").and_then(|field| field.as_table()?.get("rate")).is_some()
    };
    let rate = model.arrival_rate(0.0);
    if model.has_own_arrivals()
        && tables.iter().all(is_steady)
        && limits::positive(rate).is_ok()
        && model.starting_wip() == 0
    {
        let gap = Time { mean: 1.0 / rate, scv: 1.0, family: Family::TwoMoment };
        model.arrival = Arrival::Stream { gap, when_full: WhenFull::Lost };
    }
}

/// The classes, and each station's priorities among them.
pub(super) fn read(
    tables: &[Table],
    stations: &[Table],
    station_names: &[Option<&str>],
    shop: Shop,
) -> Option<(Vec<Class>, Vec<Vec<u32>>)> {
    let (names, carriers) =
        (super::names(tables, "classes", station_names), transport::read(stations, station_names));
    let has_arrivals = have_arrivals(tables);
    for field in tables
        .iter()
        .filter(|_| has_arrivals)
        .flat_map(|table| [table.get("share"), table.get("pallets")])
        .flatten()
    {
        field.refuse_key(
            format!("`{}` does not go with the classes' own `arrival`", field.key()),
            "remove one or the other",
        );
    }
    let has_shares = !has_arrivals
        && (tables.iter().any(|table| table.get("share").is_some())
            || (tables.len() > 1 && !have_pallets(tables)));
    let classes = all(tables.iter().zip(&names).map(|(&table, name)| {
        let share = match has_shares {
            true => table
                .require("share", "`share = 0.5`, its share of the jobs")
                .and_then(|field| field.number(|share| limits::between(share, 0.0, 1.0)))
                .map(Some),
            false => Some(None),
        };
        let pallets = match have_pallets(tables) {
            true => table
                .require("pallets", "`pallets = 4`, as another class has")
                .and_then(|field| field.number(|count| limits::count(count, 0, limits::POPULATION)))
                .map(Some),
            false => Some(None),
        };
        let itinerary = Itinerary::read(table, stations, station_names, shop);
        let Itinerary { entry, steps, .. } =
            itinerary?.with_trips(carriers.as_ref()?, shop.is_closed)?;
        let (share, pallets) = (share?, pallets?);
        Some(Class {
            name: (*name)?.into(),
            share: share.unwrap_or(1.0),
            pallets,
            planned_share: pallets.and(share),
            entry,
            route: steps,
        })
    }));
    let priorities = priorities(tables, &names, stations);
    let classes = classes?;
    for (index, table) in stations.iter().enumerate() {
        if classes.iter().flat_map(|class| &class.route).all(|step| step.station != index) {
            let hint = if table.get("carries").is_some() {
                "no class makes the moves that it carries"
            } else {
                "put it in a class's route, or remove it"
            };
            table.refuse::<()>(format!("no job reaches `{}`", station_names[index]?), hint);
        }
    }
    if let Some(field) = tables[tables.len() - 1].get("share").filter(|_| has_shares) {
        routing::check_whole(
            field,
            "of the classes",
            classes.iter().map(|class| class.share).sum(),
        )?;
    }
    Some((classes, priorities?))
}

/// A station's own `priority` goes before that of the classes.
fn priorities(
    tables: &[Table],
    names: &[Option<&str>],
    stations: &[Table],
) -> Option<Vec<Vec<u32>>> {
    let level = |field: Field| field.number(|level| limits::count(level, 1, LAST));
    let usual = all(tables.iter().map(|table| table.optional("priority", LAST, level)));
    let names = all(names.iter().copied())?;
    all(stations.iter().map(|station| {
        let own = station.get("priority").map(|field| {
            let levels = field.table("{ rush = 1, normal = 2 }")?.allow(&names);
            all(names.iter().map(|name| levels.optional(name, LAST, level)))
        });
        Some(own.unwrap_or(usual.clone())?).map(|levels| {
            if levels.iter().all(|&level| level == LAST) { Vec::new() } else { levels }
        })
    }))
}
