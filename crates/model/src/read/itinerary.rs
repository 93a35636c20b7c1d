//! A class's way through the shop: a fixed sequence, a routing matrix, or counts of visits.

use super::{routing, station, time};
use crate::{
    Route, Station, Step, Time,
    fields::{Field, Table, all},
    limits, routes_until_assembled,
};

const FORMS: [&str; 3] = ["route", "next", "visits"];

pub(super) struct Itinerary<'a> {
    pub entry: Vec<Route>,
    pub steps: Vec<Step>,
    pub times: Times<'a>,
}

/// What a class's way depends on, besides its own keys.
#[derive(Clone, Copy)]
pub(super) struct Shop<'a> {
    pub is_closed: bool,
    /// `None` if they have an error.
    pub stations: Option<&'a [Station]>,
}

/// Where a class's times are found: in its own `service`, or else in the station's.
#[derive(Clone, Copy)]
pub(super) struct Times<'a> {
    own: Option<Table<'a>>,
    stations: &'a [Table<'a>],
    names: &'a [Option<&'a str>],
}

impl Times<'_> {
    pub(super) fn at(self, index: usize, blamed: Field) -> Option<Time> {
        let name = self.names[index]?;
        let field = self.own.and_then(|own| own.get(name)).or(self.stations[index].get("service"));
        station::service(field.or_else(|| {
            blamed.refuse(
                format!("`{name}` has no time"),
                "give the station a `service`, or the class a time for it",
            )
        })?)
    }

    fn station(self, index: usize, blamed: Field) -> Option<usize> {
        match self.stations[index].get("carries") {
            Some(_) => blamed.refuse(
                format!("`{}` is a transporter", self.names[index]?),
                "leave it out: its trips follow from `carries`",
            ),
            None => Some(index),
        }
    }
}

impl<'a> Itinerary<'a> {
    pub(super) fn read(
        class: Table<'a>,
        stations: &'a [Table<'a>],
        names: &'a [Option<&'a str>],
        shop: Shop,
    ) -> Option<Self> {
        let known: Vec<&str> = names.iter().flatten().copied().collect();
        let own = class
            .get("service")
            .map(|field| Some(field.table("{ mill = { mean = 2 } }")?.allow(&known)));
        let times = Times { own: own.map_or(Some(None), |own| own.map(Some))?, stations, names };
        let (entry, steps) = match FORMS.map(|form| class.get(form)) {
            forms if stations.iter().any(|table| table.get("assembles").is_some()) => {
                if let Some(field) = forms.into_iter().chain([class.get("entry")]).flatten().next()
                {
                    let message = format!("with assembly, a class has no `{}`", field.key());
                    field.refuse_key(message, "remove it: all classes follow the stations' routes");
                }
                through_assembly(class.get("name")?, shop.stations?, times)?
            }
            [None, None, None] => class.missing(&FORMS, "`route = [\"lathe\", \"mill\"]`")?,
            [None, Some(next), None] => matrix(next, class.get("entry"), times, shop.is_closed)?,
            [_, None, _] if class.get("entry").is_some() => {
                class.get("entry")?.refuse("a class's `entry` goes with `next`", "remove it")?
            }
            [Some(route), None, None] => sequence(route, times)?,
            [None, None, Some(visits)] => counts(visits, times)?,
            [_, next, visits] => visits
                .or(next)?
                .refuse("a class has one of `route`, `next` and `visits`", "remove the others")?,
        };
        Some(Self { entry, steps, times })
    }
}

type Way = Option<(Vec<Route>, Vec<Step>)>;

/// Each item is a station's name, or a table with the station and this class's own time there.
fn sequence(field: Field, times: Times) -> Way {
    let stops = field.list(|item| {
        if item.as_text().is_some() {
            let station = times.station(routing::station(item, times.names)?, item)?;
            return Some((station, times.at(station, item)?));
        }
        let table = item.table("{ station = \"mill\", mean = 2 }")?;
        let service = time::read(table, &["station"]);
        let station =
            routing::station(table.require("station", "`station = \"mill\"`")?, times.names)?;
        times.station(station, item).zip(service)
    })?;
    if stops.is_empty() {
        return field
            .refuse("`route` is empty", "list the stations that the class visits, in order");
    }
    let count = stops.len();
    let step = |((station, service), following)| Step {
        station,
        service,
        next: vec![Route::sure((following < count).then_some(following))],
        visits: 1.0,
    };
    Some((vec![Route::sure(Some(0))], stops.into_iter().zip(1..).map(step).collect()))
}

/// A step for each machine, on the stations' own routes.
fn through_assembly(blamed: Field, stations: &[Station], times: Times) -> Way {
    let machines: Vec<usize> =
        (0..stations.len()).filter(|&index| !stations[index].is_transporter).collect();
    let begins_part = |index: &usize| stations[*index].part_source == *index;
    let sources = machines.iter().copied().filter(begins_part);
    let starts: Vec<Route> = sources.map(|source| Route::sure(Some(source))).collect();
    let starts = to_steps(&starts, &machines);
    let own_routes = |&index: &usize| {
        to_steps(&routes_until_assembled(stations, index, &stations[index].next), &machines)
    };
    let rows = machines.iter().map(|index| (*index, own_routes(index))).collect();
    let (_, mut steps) = by_lot(blamed, times, starts.clone(), rows)?;
    for step in &mut steps {
        step.next = to_steps(&stations[step.station].next, &machines);
    }
    Some((vec![starts[0]], steps))
}

/// From routes to stations, to routes to their places in `stations`.
fn to_steps(routes: &[Route], stations: &[usize]) -> Vec<Route> {
    let step = |station: usize| stations.partition_point(|&other| other < station);
    routes.iter().map(|route| Route { to: route.to.map(step), ..*route }).collect()
}

/// By default a job begins at the first of the model's stations that has a row.
fn matrix(field: Field, entry: Option<Field>, times: Times, is_closed: bool) -> Way {
    let mut rows = vec![None; times.names.len()];
    all(field.table("{ lathe = { mill = 0.5 } }")?.fields().into_iter().map(|row| {
        let (from, routes) =
            (routing::station_of_key(row, times.names), routing::shares(row, times.names));
        rows[from?] =
            Some(routes?.into_iter().filter(|route| route.share > 0.0).collect::<Vec<_>>());
        Some(())
    }))?;
    let entry: Vec<Route> = match (entry, rows.iter().position(Option::is_some)) {
        (Some(entry), _) => routing::entry(entry, times.names)?
            .into_iter()
            .filter(|route| route.share > 0.0)
            .collect(),
        (None, None) => {
            field.refuse("`next` is empty", "give each station the shares of where its jobs go")?
        }
        (None, first) => vec![Route::sure(first)],
    };
    if is_closed && let [Route { to: Some(first), .. }] = entry[..] {
        let leads_to_row = |route: &Route| route.to.is_some_and(|to| rows[to].is_some());
        if rows.iter().flatten().flatten().all(leads_to_row) {
            routing::close_loop(rows.iter_mut().flatten().collect(), first);
        }
    }
    let rows: Vec<Vec<Route>> =
        rows.into_iter().map(|row| row.unwrap_or(vec![Route::sure(None)])).collect();
    let arcs: Vec<Vec<usize>> =
        rows.iter().map(|row| row.iter().filter_map(|route| route.to).collect()).collect();
    let is_reached = routing::reachable(&arcs, entry.iter().filter_map(|route| route.to).collect());
    let name = |index: usize| times.names[index].unwrap_or_default();
    if let Some(index) =
        (0..rows.len()).find(|&index| !is_reached[index] && !arcs[index].is_empty())
    {
        return field.refuse(
            format!("no job of this class reaches `{}`", name(index)),
            "name it in another row, or in `entry`",
        );
    }
    let trapped = routing::trapped(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    if !trapped.is_empty() {
        let listed: Vec<&str> = trapped.into_iter().map(name).collect();
        return field
            .refuse(format!("jobs can never leave `{}`", listed.join("`, `")), routing::WAY_OUT);
    }
    let stations: Vec<usize> = (0..rows.len()).filter(|&index| is_reached[index]).collect();
    let rows = stations.iter().map(|&station| (station, to_steps(&rows[station], &stations)));
    by_lot(field, times, to_steps(&entry, &stations), rows.collect())
}

/// Every move is by the same lot, whose chances give these visits. A job begins at the first of the
/// model's stations that it is sure to visit, and ends when its lot is to begin again.
fn counts(field: Field, times: Times) -> Way {
    let mut visits =
        all(field.table("{ load = 1, mill = 2.5 }")?.fields().into_iter().map(|entry| {
            routing::station_of_key(entry, times.names)
                .zip(entry.number(|visits| limits::between(visits, 0.0, 1e6)))
        }))?;
    visits.retain(|&(_, visits)| visits > 0.0);
    visits.sort_by_key(|&(station, _)| station);
    let first = visits.iter().position(|&(_, visits)| visits >= 1.0);
    let first = first.or_else(|| {
        field.refuse(
            "no station has 1 visit or more",
            "add the one at which each job begins, such as load/unload",
        )
    })?;
    let total: f64 = visits.iter().map(|(_, visits)| visits).sum();
    let onward = visits.iter().enumerate().map(|(step, (_, visits))| Route {
        to: Some(step),
        share: (visits - f64::from(step == first)) / total,
    });
    let next: Vec<Route> = [Route { to: None, share: 1.0 / total }]
        .into_iter()
        .chain(onward)
        .filter(|route| route.share > 0.0)
        .collect();
    by_lot(
        field,
        times,
        vec![Route::sure(Some(first))],
        visits.iter().map(|&(station, _)| (station, next.clone())).collect(),
    )
}

fn by_lot(field: Field, times: Times, entry: Vec<Route>, rows: Vec<(usize, Vec<Route>)>) -> Way {
    if rows.len() > limits::ROUTED_STATIONS {
        return field.refuse(
            format!("this class visits {} stations by lot", rows.len()),
            format!("the limit is {}", limits::ROUTED_STATIONS),
        );
    }
    let visits = visits(&entry, rows.iter().map(|(_, next)| &next[..]));
    let step = |((station, next), visits)| {
        Some(Step {
            service: times.at(times.station(station, field)?, field)?,
            station,
            next,
            visits,
        })
    };
    Some((entry, all(rows.into_iter().zip(visits).map(step))?))
}

/// Solves the traffic equations by taking out one step after another, which needs no subtraction.
fn visits<'a>(entry: &'a [Route], rows: impl Iterator<Item = &'a [Route]>) -> Vec<f64> {
    // Place 0 is the world outside.
    let rows: Vec<&[Route]> = [entry].into_iter().chain(rows).collect();
    let mut chances = vec![vec![0.0; rows.len()]; rows.len()];
    for (from, routes) in rows.iter().enumerate() {
        routes
            .iter()
            .for_each(|route| chances[from][route.to.map_or(0, |to| to + 1)] += route.share);
    }
    for last in (1..rows.len()).rev() {
        let onward = chances[last][..last].to_vec();
        let leaving: f64 = onward.iter().sum();
        for row in &mut chances[..last] {
            row[last] /= leaving;
            let through = row[last];
            row.iter_mut().zip(&onward).for_each(|(chance, onward)| *chance += through * onward);
        }
    }
    let mut visits = vec![1.0];
    for step in 1..rows.len() {
        visits.push(visits.iter().zip(&chances).map(|(visits, row)| visits * row[step]).sum());
    }
    visits.split_off(1)
}
