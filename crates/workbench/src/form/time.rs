//! The mean and the scv of a time, however the text states them.

use queuelab_model::Time;
use queuelab_model::keys::{
    Key,
    arrival::{GROUP, STREAMS, WHEN_FULL},
    setup,
    time::{FAMILY, MAX, MEAN, MIN, MODE, PHASES, RATE, SCV, SD},
    words::{self, NamedFamily},
};
use toml_edit::{InlineTable, Item, TableLike};

use crate::document::{inner, number, read_number, set};

#[derive(Clone, Copy)]
pub(super) struct Moments {
    pub mean: f64,
    pub scv: f64,
}

/// A list or a profile has none.
pub(super) fn moments(time: Option<&Item>) -> Option<Moments> {
    let time = time?.as_table_like()?;
    let get = |key: &Key| read_number(time.get(key.name)?);
    if let Some((low, high)) = get(MIN).zip(get(MAX)) {
        let Time { mean, scv, .. } = match get(MODE) {
            Some(mode) => Time::triangular(low, mode, high),
            None => Time::uniform(low, high),
        };
        return Some(Moments { mean, scv });
    }
    let is_constant = family(time) == Some(NamedFamily::Constant);
    let default_scv = if is_constant { Some(0.0) } else { SCV.default };
    let mean = get(MEAN).or(get(RATE).map(f64::recip))?;
    Some(Moments {
        mean,
        scv: get(SCV)
            .or(get(SD).map(|sd| sd * sd / (mean * mean)))
            .or(get(PHASES).map(f64::recip))
            .or(default_scv)?,
    })
}

fn family(time: &dyn TableLike) -> Option<NamedFamily> {
    words::meaning_of(&words::FAMILIES, time.get(FAMILY.name)?.as_str()?)
}

/// Sets the mean, the rate or the scv of the time under `name`. Keeps the family if it can take any scv.
pub(super) fn set_part(table: &mut dyn TableLike, name: &str, part: &Key, value: f64) {
    let old = moments(table.get(name));
    if old.is_none() {
        let mut time = InlineTable::new();
        keep_stream_keys(table.get(name), &mut time);
        set(table, name, time);
    }
    let Some(time) = inner(table, name) else { return };
    if let Some(old) = old.filter(|old| time.contains_key(MODE.name) && old.scv * value > 0.0) {
        let mean = if part == RATE {
            value.recip()
        } else if part == MEAN {
            value
        } else {
            old.mean
        };
        return move_corners(
            time,
            old,
            Moments { mean, scv: if part == SCV { value } else { old.scv } },
        );
    }
    let limits_scv = family(time).is_some_and(|family| !matches!(family, NamedFamily::Other(_)));
    let needs_moments =
        time.contains_key(MIN.name) || time.contains_key(SD.name) || (limits_scv && part == SCV);
    if needs_moments && let Some(old) = old {
        for key in [MIN, MODE, MAX, PHASES, RATE, SD] {
            time.remove(key.name);
        }
        if limits_scv {
            time.remove(FAMILY.name);
        }
        set(time, MEAN.name, number(old.mean));
        set(time, SCV.name, number(old.scv));
    }
    set(time, part.name, number(value));
    if part == MEAN {
        time.remove(RATE.name);
    } else if part == RATE {
        time.remove(MEAN.name);
    }
}

/// A triangle keeps its shape.
fn move_corners(time: &mut dyn TableLike, old: Moments, new: Moments) {
    let stretch = (new.scv / old.scv).sqrt();
    for key in [MIN, MODE, MAX] {
        if let Some(corner) = time.get(key.name).and_then(read_number) {
            set(time, key.name, number(new.mean * (1.0 + (corner / old.mean - 1.0) * stretch)));
        }
    }
}

/// These stand in the table of a time, but are no part of its distribution.
pub(crate) fn keep_stream_keys(old: Option<&Item>, new: &mut InlineTable) {
    for key in [WHEN_FULL, STREAMS, GROUP, setup::EVERY] {
        if let Some(value) = old.and_then(|old| old.get(key.name)?.as_value()) {
            set(new, key.name, value.clone());
        }
    }
}
