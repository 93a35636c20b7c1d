use super::{assembly, time, timed};
use crate::{
    Breakdowns, Extra, Family, Route, Servers, Station, Time,
    fields::{Field, Table, all},
    limits,
};

pub(super) fn tables(model: Table) -> Option<Vec<Table>> {
    const EXAMPLE: &str = "a `[[station]]` with a `name` and a `service`";
    let field = model.require("station", EXAMPLE)?;
    let items = field.items("a list: head each station with `[[station]]`, in double brackets")?;
    if items.is_empty() {
        return field.refuse("the model has no station", format!("add {EXAMPLE}"));
    }
    if let Some(extra) = items.get(limits::STATIONS) {
        let message = format!("the model has {} stations", items.len());
        return extra.refuse(message, format!("the limit is {}", limits::STATIONS));
    }
    let keys = [
        "name",
        "servers",
        "buffer",
        "service",
        "next",
        "breakdowns",
        "speeds",
        "assembles",
        "priority",
        "carries",
        "shifts",
        "repeat",
        "starting_wip",
        "extra",
        "stock",
        "cards",
    ];
    all(items.iter().map(|item| Some(item.table("{ name = \"mill\", … }")?.allow(&keys))))
}

pub(super) fn read(
    tables: &[Table],
    names: &[Option<&str>],
    next: Vec<Option<Vec<Route>>>,
    has_classes: bool,
) -> Option<Vec<Station>> {
    all(tables.iter().zip(names).zip(next).map(|((&table, name), next)| {
        let servers = table.optional("servers", Servers::Count(1), |field| servers(field, 1));
        let inputs =
            table.optional("assembles", Vec::new(), |field| assembly::inputs(table, field, names));
        let buffer = match table.get("assembles") {
            Some(_) => Some(None),
            None => table.optional("buffer", None, |field| buffer(table, field)),
        };
        let service = match table.get("service") {
            // The classes' aggregate takes its place.
            None if has_classes => Some(Time { mean: 1.0, scv: 1.0, family: Family::TwoMoment }),
            _ => table.require("service", "`service = { mean = 1 }`").and_then(service),
        };
        let breakdowns = table.optional("breakdowns", None, |field| breakdowns(field).map(Some));
        let speeds = table.optional("speeds", Vec::new(), |field| {
            let speeds = field.list(|item| item.number(limits::positive))?;
            field.check(
                limits::count(speeds.len() as f64, 1, limits::SERVERS)
                    .map(|_| speeds)
                    .map_err(|_| format!("must list from 1 to {} speeds", limits::SERVERS)),
            )
        });
        let shifts = timed::shifts(table);
        let extra = table.optional("extra", None, |field| {
            let table = field.table("{ share = 0.25, mean = 4 }")?;
            let share = table
                .require("share", "`share = 0.25`, of the jobs")
                .and_then(|field| field.number(limits::share));
            time::read(table, &["share"])
                .zip(share)
                .map(|(time, share)| Some(Extra { share, time }))
        });
        Some(Station {
            name: (*name)?.into(),
            servers: servers?,
            buffer: buffer?,
            service: service?,
            next: next?,
            breakdowns: breakdowns?,
            speeds: speeds?,
            inputs: inputs?,
            part_source: 0,
            priorities: Vec::new(),
            is_transporter: table.get("carries").is_some(),
            shifts: shifts?,
            extra: extra?,
            starting_wip: Vec::new(),
        })
    }))
}

pub(super) fn service(field: Field) -> Option<Time> {
    time::read(field.table("{ mean = 1 }")?, &[])
}

fn breakdowns(field: Field) -> Option<Breakdowns> {
    let table = field.table("{ mttf = 100, mttr = 10 }")?.allow(&["mttf", "mttr", "availability"]);
    let mttr = table
        .require("mttr", "`mttr = 10`, the mean time to repair")
        .and_then(|field| field.number(limits::positive));
    let mttf = match (table.get("mttf"), table.get("availability")) {
        (Some(mttf), None) => mttf.number(limits::positive),
        (None, Some(share)) => share
            .number(limits::availability)
            .zip(mttr)
            .map(|(share, mttr)| mttr * share / (1.0 - share)),
        (Some(_), Some(share)) => share.refuse(
            "give `mttf` or `availability`, not both",
            "availability is mttf / (mttf + mttr)",
        ),
        (None, None) => table
            .missing(&["mttf", "availability"], "`mttf = 100`, the mean working time to a failure"),
    };
    Some(Breakdowns {
        mttf: mttf?,
        mttr: mttr?,
        keeps_availability: table.get("availability").is_some(),
    })
}

pub(super) fn servers(field: Field, least: u32) -> Option<Servers> {
    match field.as_text() {
        None => {
            field.number(|value| limits::count(value, least, limits::SERVERS)).map(Servers::Count)
        }
        Some("ample") => Some(Servers::Ample),
        Some(text) => field.refuse(
            format!("`servers` cannot be \"{text}\""),
            "write a whole number without quotes, or \"ample\"",
        ),
    }
}

pub(super) fn buffer(station: Table, field: Field) -> Option<Option<u32>> {
    let is_ample = station.get("servers").and_then(|field| field.as_text()) == Some("ample");
    let always_has_room = is_ample && station.get("shifts").is_none();
    match field.as_text() {
        Some("unlimited") => Some(None),
        Some(text) => field.refuse(
            format!("`buffer` cannot be \"{text}\""),
            "write a whole number without quotes, or \"unlimited\"",
        ),
        None if always_has_room => {
            field.refuse("no job waits for ample servers", "remove `buffer`")
        }
        None => field.number(|value| limits::count(value, 0, limits::BUFFER)).map(Some),
    }
}
