//! Reads stores, cards, forecasts and crews.

use super::routing;
use crate::{
    Choice, Costs, Crew, Forecast, Policy, Situation, Stores,
    fields::{Field, Table, all},
    limits,
};

pub(super) fn stores(
    model: Table,
    stations: &[Table],
    classes: &[Table],
    last_stations: &[usize],
) -> Option<Option<Stores>> {
    let is_stocked = |table: &Table| table.get("stock").or(table.get("cards")).is_some();
    if !stations.iter().chain(classes).any(is_stocked) && model.get("forecast").is_none() {
        for field in ["most_backlog", "costs"].iter().filter_map(|key| model.get(key)) {
            field
                .refuse_key(format!("`{}` needs a store", field.key()), "give a station a `stock`");
        }
        return Some(None);
    }
    let stock = |table: &Table, default| {
        table.optional("stock", default, |field| field.number(limits::stock))
    };
    let stocks = all(stations.iter().map(|table| stock(table, 0)));
    let product_stocks = all(classes.iter().enumerate().map(|(index, table)| {
        let of_station = stocks.as_ref().zip(last_stations.get(index));
        stock(table, of_station.map_or(0, |(stocks, &station)| stocks[station]))
    }));
    let cards = all(stations
        .iter()
        .map(|table| table.optional("cards", None, |field| or_unlimited(field, limits::cards))));
    let most_backlog =
        model.optional("most_backlog", None, |field| or_unlimited(field, limits::stock));
    let forecast = model.optional("forecast", None, |field| {
        let table =
            field.table("{ lead_time = 10, accuracy = 0.8 }")?.allow(&["lead_time", "accuracy"]);
        let lead_time = table
            .require("lead_time", "`lead_time = 10`")
            .and_then(|field| field.number(limits::rate));
        let accuracy = table.optional("accuracy", 1.0, |field| field.number(limits::share));
        Some(Some(Forecast { lead_time: lead_time?, accuracy: accuracy? }))
    });
    let costs = model.optional("costs", None, |field| {
        let table = field.table("{ stock = 1, backlog = 9 }")?.allow(&["stock", "backlog"]);
        let [stock, backlog] = ["stock", "backlog"]
            .map(|key| table.require(key, &format!("`{key} = 1`"))?.number(limits::rate));
        Some(Some(Costs { stock: stock?, backlog: backlog? }))
    });
    Some(Some(Stores {
        stocks: stocks?,
        product_stocks: product_stocks?,
        cards: cards?,
        most_backlog: most_backlog?,
        forecast: forecast?,
        costs: costs?,
    }))
}

fn or_unlimited(field: Field, rule: fn(f64) -> Result<u32, String>) -> Option<Option<u32>> {
    match field.as_text() {
        Some(_) => field.choice(&[("unlimited", None)]),
        None => field.number(rule).map(Some),
    }
}

/// With the choices as they are listed.
pub(super) fn crew(field: Field, names: &[Option<&str>]) -> Option<(Crew, Vec<Choice>)> {
    let table = field.table("{ most_jobs = 4, policy = \"optimal\" }")?.allow(&[
        "speeds",
        "most_jobs",
        "policy",
        "split",
        "choices",
    ]);
    if !(2..=limits::TASKS).contains(&names.len()) {
        return field.refuse(
            format!("a crew shares from 2 to {} tasks, not {}", limits::TASKS, names.len()),
            "each station is a task",
        );
    }
    let tasks = names.len() as u8;
    let speeds = table.optional("speeds", [1.0; 2], |field| {
        let speeds = field.list(|item| item.number(limits::positive))?;
        field.check(
            speeds.try_into().map_err(|_| "must list two speeds, one for each worker".into()),
        )
    });
    let most_jobs = table
        .require("most_jobs", "`most_jobs = 4`, the jobs that may be under way")
        .and_then(|field| field.number(limits::crew_jobs));
    let policies = [
        ("optimal", Policy::Optimal),
        ("best-split", Policy::BestSplit),
        ("split", Policy::Split),
        ("own", Policy::Own),
        ("brigade", Policy::Brigade),
    ];
    let policy = table.optional("policy", Policy::Optimal, |field| field.choice(&policies));
    let split = table.optional("split", tasks / 2, |field| {
        field.number(|count| limits::count(count, 1, (tasks - 1).into())).map(|count| count as u8)
    });
    let crew = Crew {
        speeds: speeds?,
        most_jobs: most_jobs?,
        policy: policy?,
        split: split?,
        choices: Vec::new(),
        tasks,
    };
    if let Some(field) =
        table.get("split").filter(|_| !matches!(crew.policy, Policy::Split | Policy::Own))
    {
        field.refuse_key(
            "`split` goes with the policy \"split\" or \"own\"",
            "set `policy`, or remove it",
        );
    }
    let choices = table.optional("choices", Vec::new(), |field| match crew.policy {
        Policy::Own => field.list(|item| choice(item, &crew, names)),
        _ => field.refuse("`choices` need `policy = \"own\"`", "add it"),
    })?;
    Some((crew, choices))
}

fn choice(item: Field, crew: &Crew, names: &[Option<&str>]) -> Option<Choice> {
    let table = item
        .table("{ worker = 1, other = \"d\", waiting = { c = 1 }, starts = \"c\" }")?
        .allow(&["worker", "other", "waiting", "starts"]);
    let worker = table
        .require("worker", "`worker = 1`")
        .and_then(|field| field.number(|number| limits::count(number, 1, 2)));
    let [other, starts] = ["other", "starts"].map(|key| {
        table.optional(key, None, |field| Some(Some(routing::station(field, names)? as u8)))
    });
    let mut waiting = [0; limits::TASKS];
    table.optional("waiting", (), |field| {
        let later = all(names[1..].iter().copied())?;
        let counts = field.table("{ c = 1 }")?.allow(&later);
        let read = |(jobs, name): (&mut u8, &str)| {
            counts
                .optional(name, 0, |field| {
                    field.number(|count| limits::count(count, 0, crew.most_jobs.into()))
                })
                .map(|count| *jobs = count as u8)
        };
        all(waiting[1..].iter_mut().zip(later.iter().copied()).map(read)).map(drop)
    })?;
    let (situation, starts) =
        (Situation { worker: worker? as u8 - 1, other: other?, waiting }, starts?);
    match crew.options(situation).any(|option| option == starts) {
        true => Some((situation, starts)),
        false => item.refuse("the worker cannot do that here", "a task needs a job that waits for it, worker 1 stays behind worker 2, and both may not wait"),
    }
}
