//! Reads a random time.

use crate::{
    Family, Time,
    fields::{Field, Table},
    keys::{
        self, Key,
        time::{ALL, FAMILY, MAX, MEAN, MIN, MODE, PHASES, RATE, REPLAY, SCV, SD, VALUES},
        words::{FAMILIES, NamedFamily},
    },
    limits,
};

const DEFAULT_FAMILY: NamedFamily = NamedFamily::Other(Family::TwoMoment);

pub(super) fn service(field: Field) -> Option<Time> {
    read(field.table(keys::station::SERVICE.example)?, &[])
}

/// The caller reads `other_keys`.
pub(super) fn read(table: Table, other_keys: &[&Key]) -> Option<Time> {
    table.allow(&keys::names(&[ALL, other_keys].concat()));
    if let Some(field) = table.field(VALUES) {
        allow_only(table, &[VALUES, REPLAY], "a list of `values` fixes the whole distribution");
        return values(field, table.optional(REPLAY.name, false, Field::flag));
    }
    let named = table.optional(FAMILY.name, DEFAULT_FAMILY, |field| field.choice(&FAMILIES));
    match named {
        Some(NamedFamily::Other(Family::Uniform)) if table.has(MIN) || table.has(MAX) => {
            allow_only(table, &[FAMILY, MIN, MAX], "`min` and `max` fix the whole distribution");
            return range(table);
        }
        Some(NamedFamily::Other(Family::Triangular { .. }))
            if [MIN, MODE, MAX].iter().any(|key| table.has(key)) =>
        {
            let hint = "`min`, `mode` and `max` fix the whole distribution";
            allow_only(table, &[FAMILY, MIN, MODE, MAX], hint);
            return triangle(table);
        }
        Some(NamedFamily::Erlang) if table.has(PHASES) => {
            allow_only(table, &[FAMILY, MEAN, RATE, PHASES], "`phases` fixes the shape");
        }
        Some(_) => allow_only(
            table,
            &[FAMILY, MEAN, RATE, SCV, SD],
            "`phases` is for \"erlang\", `min` and `max` for \"uniform\" and \"triangular\", `replay` for `values`",
        ),
        None => {}
    }
    let mean = mean(table);
    let scv = scv(table, named.as_ref().unwrap_or(&DEFAULT_FAMILY), mean);
    let family = if let NamedFamily::Other(family) = named? { family } else { Family::TwoMoment };
    Some(Time { mean: mean?, scv: scv?, family })
}

fn allow_only(table: Table, allowed: &[&Key], hint: &str) {
    for key in ALL.iter().filter(|key| !allowed.contains(key)) {
        table.forbid(key, "does not belong here", hint);
    }
}

fn mean(table: Table) -> Option<f64> {
    match (table.field(MEAN), table.field(RATE)) {
        (Some(mean), None) => mean.number_of(MEAN),
        (None, Some(rate)) => rate.number_of(RATE).map(f64::recip),
        (Some(_), Some(rate)) => rate.refuse("give `mean` or `rate`, not both", "rate is 1 / mean"),
        (None, None) => {
            let example = format!("{} or {}", MEAN.with_example(), RATE.with_example());
            table.missing(&[MEAN.name, RATE.name], &example)
        }
    }
}

fn scv(table: Table, named: &NamedFamily, mean: Option<f64>) -> Option<f64> {
    if let Some(field) = table.field(SD) {
        table.forbid(SCV, "does not go with `sd`", "the scv is (sd / mean)²");
        let ratio = field.number_of(SD)? / mean?;
        let scv = check_scv(ratio * ratio, named);
        return field.check(scv.map_err(|error| format!("gives the wrong scv: the scv {error}")));
    }
    if *named == NamedFamily::Erlang && table.has(PHASES) {
        return table.number(PHASES).map(f64::recip);
    }
    match (table.field(SCV), named) {
        (Some(field), _) => field.number(|scv| check_scv(scv, named)),
        (None, NamedFamily::Constant) => Some(0.0),
        (None, NamedFamily::Other(Family::Uniform)) => {
            table.missing(&[SCV.name], "an `scv` of at most 1/3")
        }
        (None, NamedFamily::Other(Family::Normal)) => {
            table.missing(&[SD.name, SCV.name], &SD.with_example_and_help())
        }
        (None, NamedFamily::Other(Family::Triangular { .. })) => {
            table.missing(&[SCV.name], "`min`, `mode` and `max` in place of the mean")
        }
        (None, _) => SCV.default,
    }
}

fn check_scv(scv: f64, named: &NamedFamily) -> Result<f64, String> {
    use NamedFamily::*;
    let scv = SCV.check(scv)?;
    let phases = (1.0 / scv).round();
    match named {
        Constant if scv != 0.0 => Err(format!("of a constant is 0, not {scv}")),
        Exponential if scv != 1.0 => Err(format!("of an exponential is 1, not {scv}")),
        Hyperexponential if scv < 1.0 => {
            Err(format!("of a hyperexponential is 1 or more, not {scv}"))
        }
        // 0.333 is meant as a third.
        Erlang if (phases * scv - 1.0).abs() <= 0.002 => Ok(1.0 / phases),
        Erlang => Err(format!(
            "of an Erlang is 1, 1/2, 1/3, …, not {scv}; without `family` any scv is fitted"
        )),
        Other(family) => family.check_scv(scv),
        _ => Ok(scv),
    }
}

fn ends(table: Table) -> Option<(f64, f64)> {
    let low = table.number(MIN);
    let high = table.required(MAX)?.number(|value| match low {
        Some(low) if value < low => Err(format!("must be at least `min`, which is {low}")),
        _ => MAX.check(value),
    })?;
    Some((low?, high))
}

fn triangle(table: Table) -> Option<Time> {
    let (low, high) = ends(table)?;
    let mode = table.required(MODE)?.number(|mode| limits::between(mode, low, high))?;
    Some(Time::triangular(low, mode, high))
}

fn range(table: Table) -> Option<Time> {
    ends(table).map(|(low, high)| Time::uniform(low, high))
}

fn values(field: Field, replay: Option<bool>) -> Option<Time> {
    let values = field.list(|item| item.number_of(VALUES))?;
    let time = Time::listed(values, replay.unwrap_or_default());
    if MEAN.check(time.mean).is_err() {
        return field.refuse("`values` must have a mean above zero", "list some times: [1, 2.5]");
    }
    replay.map(|_| time)
}
