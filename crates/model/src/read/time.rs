//! Reads a random time.

use crate::{
    Family, Time,
    fields::{Field, Table},
    keys::{
        self, Key,
        time::{ALL, FAMILY, MAX, MEAN, MIN, PHASES, RATE, REPLAY, SCV, VALUES},
        words::{FAMILIES, NamedFamily},
    },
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
        Some(NamedFamily::Erlang) if table.has(PHASES) => {
            allow_only(table, &[FAMILY, MEAN, RATE, PHASES], "`phases` fixes the shape");
        }
        Some(_) => allow_only(
            table,
            &[FAMILY, MEAN, RATE, SCV],
            "`phases` is for \"erlang\", `min` and `max` for \"uniform\", `replay` for `values`",
        ),
        None => {}
    }
    let mean = mean(table);
    let scv = scv(table, named.as_ref().unwrap_or(&DEFAULT_FAMILY));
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

fn scv(table: Table, named: &NamedFamily) -> Option<f64> {
    if *named == NamedFamily::Erlang && table.has(PHASES) {
        return table.number(PHASES).map(f64::recip);
    }
    match (table.field(SCV), named) {
        (Some(field), _) => field.number(|scv| check_scv(scv, named)),
        (None, NamedFamily::Constant) => Some(0.0),
        (None, NamedFamily::Other(Family::Uniform)) => {
            table.missing(&[SCV.name], "an `scv` of at most 1/3")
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

fn range(table: Table) -> Option<Time> {
    let low = table.number(MIN);
    let high = table.required(MAX)?.number(|value| match low {
        Some(low) if value < low => Err(format!("must be at least `min`, which is {low}")),
        _ => MAX.check(value),
    })?;
    let low = low?;
    let half_range = (high - low) / (high + low);
    let scv = half_range * half_range / 3.0;
    Some(Time { mean: (low + high) / 2.0, scv, family: Family::Uniform })
}

fn values(field: Field, replay: Option<bool>) -> Option<Time> {
    let values = field.list(|item| item.number_of(VALUES))?;
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    if MEAN.check(mean).is_err() {
        return field.refuse("`values` must have a mean above zero", "list some times: [1, 2.5]");
    }
    let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
    let scv = squares / (count * mean * mean);
    Some(Time { mean, scv, family: Family::Values { values, listed_mean: mean, replay: replay? } })
}
