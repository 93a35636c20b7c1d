//! From TOML to a [`Model`].

mod assembly;
mod classes;
mod control;
mod itinerary;
mod routing;
mod station;
mod time;
mod timed;
mod transport;

use crate::{
    Arrival, Class, Model, Policy, Problem, Route, StandIn, WhenFull,
    fields::{Field, Source, Table, all},
    limits,
};
pub(crate) use classes::LAST;
pub(crate) use routing::trapped;

const ARRIVAL: &str = "`arrival = { rate = 0.8 }`";

impl Model {
    /// Reads a model file, or returns all that is wrong with it.
    pub fn read(text: &str) -> Result<Model, Vec<Problem>> {
        Source::read(text, |source| source.toml(0..source.text().len(), Model::from_table))
    }

    /// Reads a model that is part of a larger file.
    pub fn from_table(table: Table) -> Option<Model> {
        // A later format's keys would all be reported as unknown, which hides the real cause.
        table.optional("format", (), crate::fields::format)?;
        let table = table.allow(&[
            "format",
            "title",
            "arrival",
            "population",
            "entry",
            "flow",
            "stand_in",
            "horizon",
            "every",
            "time_step",
            "pull",
            "most_backlog",
            "forecast",
            "costs",
            "crew",
            "station",
            "class",
        ]);
        let title = table.optional("title", None, |field| field.string().map(Some));
        let is_continuous = table.optional("flow", false, |field| {
            field.choice(&[("discrete", false), ("continuous", true)])
        });
        let mut streams = Some(1);
        let class_tables = table.optional("class", Vec::new(), classes::tables);
        let arrival = match class_tables.as_deref() {
            Some(classes) if classes::have_pallets(classes) => {
                for field in ["arrival", "population"].iter().filter_map(|key| table.get(key)) {
                    field.refuse_key(
                        format!("`{}` does not go with the classes' own `pallets`", field.key()),
                        "remove one or the other",
                    );
                }
                // Their sum takes its place.
                Some(Arrival::Closed { population: 1 })
            }
            Some(classes) if classes::have_arrivals(classes) => {
                for field in ["arrival", "population"].iter().filter_map(|key| table.get(key)) {
                    field.refuse_key(
                        format!("`{}` does not go with the classes' own `arrival`", field.key()),
                        "remove one or the other",
                    );
                }
                classes::arrivals(classes).map(Arrival::Varying)
            }
            // The classes may have the arrivals or pallets, so none are called missing.
            None if table.get("arrival").or(table.get("population")).is_none() => None,
            _ => arrival(table, &mut streams),
        };
        let tables = station::tables(table)?;
        let names = names(&tables, "stations", &[]);
        let is_closed = matches!(arrival, Some(Arrival::Closed { .. }));
        let (mut entry, next) = routing::read(table, &tables, &names, is_closed);
        let mut stations = station::read(&tables, &names, next, table.get("class").is_some());
        if let Some(own) = &mut stations
            && own.iter().any(|station| !station.inputs.is_empty())
        {
            let is_sound = entry.is_some() && assembly::find_sources(own, &tables).is_some();
            entry = Some(vec![Route::sure(own.iter().map(|station| station.part_source).min())]);
            stations = stations.filter(|_| is_sound);
        }
        let pull = table.optional("pull", None, |field| timed::pull(field, tables.len()).map(Some));
        let class_tables = class_tables?;
        let crew = table.optional("crew", None, |field| control::crew(field, &names).map(Some));
        let classes = if class_tables.is_empty() {
            Some(Default::default())
        } else {
            let shop = itinerary::Shop { is_closed, stations: stations.as_deref() };
            classes::read(&class_tables, &tables, &names, shop)
        };
        let own_classes = classes.iter().flat_map(|(classes, _)| classes);
        let last_stations: Vec<usize> = own_classes.map(Class::last_station).collect();
        let stores = control::stores(table, &tables, &class_tables, &last_stations);
        let (classes, priorities) = classes?;
        let mut model = Model {
            title: title?,
            arrival: arrival?,
            stations: stations?,
            entry: entry?,
            streams: streams?,
            classes,
            is_continuous: is_continuous?,
            horizon: None,
            pull: pull?,
            takes_turns: table.get("entry").is_some_and(|field| field.as_text().is_some())
                && tables.len() > 1,
            stores: stores?,
            crew: None,
        };
        if let Some((crew, choices)) = crew? {
            let (is_own, split) = (crew.policy == Policy::Own, crew.split);
            model.crew = Some(crew);
            model = if is_own { model.with_choices(split, &choices) } else { model };
        }
        model
            .stations
            .iter_mut()
            .zip(priorities)
            .for_each(|(station, levels)| station.priorities = levels);
        let starts = tables.iter().enumerate().map(|(index, station)| {
            station.optional("starting_wip", Vec::new(), |field| {
                timed::starting_wip(field, index, &model.classes)
            })
        });
        for (jobs, station) in all(starts)?.into_iter().zip(&mut model.stations) {
            station.starting_wip = jobs;
        }
        model.aggregate();
        classes::merge_steady_arrivals(&class_tables, &mut model);
        model.horizon = timed::horizon(table, &model)?;
        let population =
            table.get("population").or(class_tables.last().and_then(|class| class.get("pallets")));
        population.map_or(Some(()), |field| field.check(model.check_population()))?;
        let conflicts = model.conflicts();
        for (station, conflict) in &conflicts {
            let owner = station.map_or(table, |index| tables[index]);
            [conflict.key(), "name", "flow", "arrival", "population", "station"]
                .iter()
                .find_map(|key| owner.get(key))
                .inspect(|field| field.report(conflict.to_string()));
        }
        let model = conflicts.is_empty().then_some(model)?;
        match table.get("stand_in") {
            Some(field) => field.check(model.with_stand_in(field.choice(&StandIn::NAMES)?)),
            None => Some(model),
        }
    }
}

/// `kind` is in the plural. No name may be one of `taken`.
fn names<'a>(tables: &[Table<'a>], kind: &str, taken: &[Option<&str>]) -> Vec<Option<&'a str>> {
    let mut names = Vec::new();
    for table in tables {
        let name = table.require("name", "`name = \"mill\"`").and_then(|field| {
            let name = field.text()?;
            if name.trim().is_empty() || name.contains(char::is_control) {
                field.refuse("`name` must be one line of visible text", "try \"mill\"")
            } else if names.contains(&Some(name)) {
                field.refuse(format!("two {kind} are named `{name}`"), "rename this one")
            } else if taken.contains(&Some(name)) {
                field.refuse(format!("`{name}` is a station's name"), "rename this one")
            } else {
                Some(name)
            }
        });
        names.push(name);
    }
    names
}

fn arrival(table: Table, streams: &mut Option<u32>) -> Option<Arrival> {
    match (table.get("arrival"), table.get("population")) {
        (Some(field), None) if field.as_text().is_some() => {
            field.choice(&[("saturated", Arrival::Saturated)])
        }
        (Some(field), None) => {
            let table = field.table("{ rate = 0.8 }")?;
            match table.get("times") {
                Some(times) => listed(table, times),
                None => timed::profile(table).map_or_else(
                    || stream(table, streams),
                    |profile| Some(Arrival::Varying(vec![profile?])),
                ),
            }
        }
        (None, Some(field)) => field
            .number(|value| limits::count(value, 1, limits::POPULATION))
            .map(|population| Arrival::Closed { population }),
        (Some(_), Some(field)) => field.refuse(
            "a model has `arrival` or `population`, not both",
            "a closed system has no arrivals from outside",
        ),
        (None, None) => {
            table.missing(&["arrival", "population"], &format!("{ARRIVAL} above the first station"))
        }
    }
}

fn stream(table: Table, streams: &mut Option<u32>) -> Option<Arrival> {
    let gap =
        time::read(table, &[&["when_full", "times", "streams"][..], &timed::PROFILES].concat());
    *streams = table.optional("streams", 1, |field| {
        field.number(|count| limits::count(count, 1, limits::STREAMS))
    });
    let when_full = table.optional("when_full", WhenFull::Lost, |field| {
        field.choice(&[("lost", WhenFull::Lost), ("stopped", WhenFull::Stopped)])
    });
    Some(Arrival::Stream { gap: gap?, when_full: when_full? })
}

fn listed(table: Table, field: Field) -> Option<Arrival> {
    for other in table.fields().iter().filter(|other| other.key() != "times") {
        let message = format!("`{}` does not go with `times`", other.key());
        other.refuse_key(message, "listed arrivals take no other key");
    }
    let mut latest = 0.0;
    let times = field.list(|item| {
        let time = item.number(|value| limits::between(value, 0.0, 1e15))?;
        let previous = std::mem::replace(&mut latest, time);
        if time < previous {
            let message = format!("`times` goes back from {previous} to {time}");
            return item.refuse(message, "list clock times in order, not the gaps between them");
        }
        Some(time)
    })?;
    if times.is_empty() {
        return field.refuse("`times` is empty", "list at least one arrival");
    }
    Some(Arrival::Listed(times))
}
