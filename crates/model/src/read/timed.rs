//! Reads what makes a model change over time.

use crate::{
    Class, Horizon, Model, Profile, Pull, Shift, Sine, Timetable,
    fields::{Field, Table, all},
    horizon::check_every,
    limits,
    problem::closest,
};

pub(super) const PROFILES: [&str; 4] = ["sine", "ramp", "steps", "table"];

/// `None` if the table names no profile.
pub(super) fn profile(table: Table) -> Option<Option<Profile>> {
    let named = table.fields().into_iter().find(|field| PROFILES.contains(&field.key()));
    let is_misspelt = |field: &Field| {
        (field.is_list() || field.as_table().is_some()) && closest(field.key(), &PROFILES).is_some()
    };
    if named.is_none() && table.fields().iter().any(is_misspelt) {
        table.allow(&[&PROFILES[..], &["repeat"]].concat());
        return Some(None);
    }
    let field = named?;
    let repeats = matches!(field.key(), "steps" | "table");
    for other in table.fields().iter().filter(|other| other.key() != field.key()) {
        if other.key() != "repeat" || !repeats {
            other.refuse_key(
                format!("`{}` does not go with `{}`", other.key(), field.key()),
                "a profile gives the rate of Poisson arrivals; only `steps` and `table` also take `repeat`",
            );
        }
    }
    Some(match field.key() {
        "sine" => sine(field).map(Profile::Sine),
        "ramp" => ramp(field).map(Profile::Table),
        "steps" => timetable(field, table.get("repeat"), point).map(Profile::Steps),
        _ => timetable(field, table.get("repeat"), point).map(Profile::Table),
    })
}

/// A class's own arrivals: a profile, or a steady rate.
pub(super) fn of_class(field: Field) -> Option<Profile> {
    let table = field.table("{ rate = 0.1 }")?;
    profile(table).unwrap_or_else(|| {
        let table = table.allow(&[&["rate"][..], &PROFILES].concat());
        table.require("rate", "`rate = 0.1`")?.number(limits::rate).map(Profile::constant)
    })
}

fn sine(field: Field) -> Option<Sine> {
    let table = field.table("{ mean = 1, amplitude = 0.5, period = 60 }")?.allow(&[
        "mean",
        "amplitude",
        "period",
        "delay",
    ]);
    let mean = table.require("mean", "`mean = 1`").and_then(|field| field.number(limits::rate));
    let amplitude = table.require("amplitude", "`amplitude = 0.5`").and_then(|field| {
        field.number(|amplitude| limits::amplitude(amplitude, mean.unwrap_or(f64::INFINITY)))
    });
    let period =
        table.require("period", "`period = 60`").and_then(|field| field.number(limits::positive));
    let delay = table.optional("delay", 0.0, |field| field.number(limits::delay));
    Some(Sine { mean: mean?, amplitude: amplitude?, period: period?, delay: delay? })
}

fn ramp(field: Field) -> Option<Timetable<f64>> {
    let table =
        field.table("{ from = 0.5, to = 1, end = 60 }")?.allow(&["from", "to", "start", "end"]);
    let [from, to] = ["from", "to"]
        .map(|key| table.require(key, &format!("`{key} = 0.5`, a rate"))?.number(limits::rate));
    let start = table.optional("start", 0.0, |field| field.number(clock_time));
    let end = table.require("end", "`end = 60`, when it reaches `to`")?.number(|end| match start {
        Some(start) if end <= start => Err(format!("must be later than `start`, which is {start}")),
        _ => clock_time(end),
    });
    Some(Timetable { entries: vec![(start?, from?), (end?, to?)], repeat: None })
}

fn clock_time(time: f64) -> Result<f64, String> {
    limits::between(time, 0.0, limits::SCALE)
}

fn point(item: Field) -> Option<(f64, f64)> {
    let [time, rate] = item.items("a list of pairs, like [[0, 0.5], [60, 1.2]]")?[..] else {
        return item.refuse("each entry is a time and a rate", "write it as [60, 1.2]");
    };
    let named = |name: &'static str| move |error| format!("has a {name} that {error}");
    let time = time.number(|time| clock_time(time).map_err(named("time")));
    let rate = rate.number(|rate| limits::rate(rate).map_err(named("rate")));
    time.zip(rate)
}

fn timetable<T>(
    field: Field,
    repeat: Option<Field>,
    entry: impl Fn(Field) -> Option<(f64, T)>,
) -> Option<Timetable<T>> {
    let mut latest = None;
    let entries = field.list(|item| {
        let (time, value) = entry(item)?;
        match latest.replace(time) {
            Some(previous) if time <= previous => item.refuse(
                format!("`{}` has the time {time} after {previous}", field.key()),
                "list clock times, each later than the one before",
            ),
            _ => Some((time, value)),
        }
    });
    let repeat = repeat.map_or(Some(None), |field| {
        field.number(|length| match latest {
            Some(last) if length <= last => {
                Err(format!("must be later than the last time, which is {last}"))
            }
            _ => limits::positive(length).map(Some),
        })
    });
    match entries? {
        entries if entries.is_empty() => {
            field.refuse(format!("`{}` is empty", field.key()), "list at least one entry")
        }
        entries => Some(Timetable { entries, repeat: repeat? }),
    }
}

pub(super) fn shifts(station: Table) -> Option<Option<Timetable<Shift>>> {
    let Some(field) = station.get("shifts") else {
        return station.optional("repeat", None, |field| {
            field.refuse("there are no `shifts` to repeat", "add them, or remove `repeat`")
        });
    };
    let shift = |item: Field| {
        let table = item.table("{ from = 480, servers = 2 }")?.allow(&["from", "servers", "speed"]);
        let from = table.require("from", "`from = 480`, when the shift begins");
        let from = from.and_then(|field| field.number(clock_time));
        let servers =
            table.optional("servers", None, |field| super::station::servers(field, 0).map(Some));
        let speed = table.optional("speed", 1.0, |field| field.number(limits::positive));
        Some((from?, Shift { servers: servers?, speed: speed? }))
    };
    timetable(field, station.get("repeat"), shift).map(Some)
}

/// A number, or with several classes a number for each.
pub(super) fn starting_wip(field: Field, station: usize, classes: &[Class]) -> Option<Vec<u32>> {
    let jobs = |field: Field| field.number(|count| limits::count(count, 0, limits::POPULATION));
    if classes.is_empty() || (classes.len() == 1 && field.as_table().is_none()) {
        return jobs(field).map(|count| vec![count]);
    }
    let visitors = classes.iter().filter(|class| class.first_step_at(station).is_some());
    let names: Vec<&str> = visitors.map(|class| class.name.as_str()).collect();
    let table = field.table(&format!("{{ {} = 3 }}", names.first()?))?.allow(&names);
    all(classes.iter().map(|class| table.optional(&class.name, 0, jobs)))
}

pub(super) fn pull(field: Field, stations: usize) -> Option<Pull> {
    let table = field.table("{ conwip = 25 }")?.allow(&["conwip", "kanban", "cap"]);
    let limit = |field: Field| field.number(|count| limits::count(count, 1, limits::POPULATION));
    let [rule] = table.fields()[..] else {
        return field.refuse("`pull` takes one rule", "give `conwip`, `kanban` or `cap`");
    };
    match rule.key() {
        "conwip" => limit(rule).map(Pull::Conwip),
        "cap" => limit(rule).map(Pull::Cap),
        "kanban" if rule.is_list() => match rule.list(limit)? {
            limits if limits.len() == stations => Some(Pull::Kanban(limits)),
            limits => rule.refuse(
                format!("`kanban` has {} limits for {stations} stations", limits.len()),
                "give one for each, or a single number for all",
            ),
        },
        "kanban" => Some(Pull::Kanban(vec![limit(rule)?; stations])),
        _ => None,
    }
}

pub(super) fn horizon(table: Table, model: &Model) -> Option<Option<Horizon>> {
    let end =
        table.optional("horizon", model.implied_horizon(), |field| match field.as_text() {
            Some(_) => field.choice(&[("none", None)]),
            None => field.number(limits::positive).map(Some),
        })?;
    let [every, time_step] = ["every", "time_step"].map(|key| {
        table.optional(key, None, |field| match end {
            None => field.refuse(format!("`{key}` needs a `horizon`"), "add `horizon = 60`"),
            Some(end) if key == "every" => field.number(|every| check_every(end, every)).map(Some),
            Some(_) => field.number(limits::positive).map(Some),
        })
    });
    let (every, time_step) = (every?, time_step?);
    Some(end.map(|end| Horizon { end, every, time_step }))
}
