//! The mean, the scv and the shape of a time, however the text states them.

use queuelab_model::{
    Time,
    keys::{
        Key,
        arrival::{self, GROUP, STREAMS, WHEN_FULL},
        setup,
        time::{ALL, FAMILY, MAX, MEAN, MIN, MODE, PHASES, RATE, SCV, SD, VALUES},
        words::{self, NamedFamily},
    },
};
use toml_edit::{Array, InlineTable, Item, TableLike};

use crate::document::{number, read_number, read_numbers, set};

const FITTED: &str = "fitted to the scv";
const BY_ENDS: &str = "uniform, by its ends";
const LISTED: &str = "a list of values";

#[derive(Clone, Copy)]
pub(super) struct Moments {
    pub mean: f64,
    pub scv: f64,
}

impl Moments {
    /// The mean, the rate, the scv or the standard deviation.
    pub(super) fn part(self, key: &Key) -> f64 {
        match key {
            _ if key == MEAN => self.mean,
            _ if key == RATE => self.mean.recip(),
            _ if key == SD => self.mean * self.scv.sqrt(),
            _ => self.scv,
        }
    }
}

/// A profile has none.
pub(super) fn moments(time: &dyn TableLike) -> Option<Moments> {
    let get = |key: &Key| read_number(time.get(key.name)?);
    if let Some(values) = time.get(VALUES.name).and_then(read_numbers) {
        let Time { mean, scv, .. } = Time::listed(values, false);
        return Some(Moments { mean, scv });
    }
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
    let scv =
        get(SCV).or(get(SD).map(|sd| sd * sd / (mean * mean))).or(get(PHASES).map(f64::recip));
    Some(Moments { mean, scv: scv.or(default_scv)? })
}

fn family(time: &dyn TableLike) -> Option<NamedFamily> {
    words::meaning_of(&words::FAMILIES, time.get(FAMILY.name)?.as_str()?)
}

/// Takes out the distribution or the profile, and leaves what else stands in its table.
pub(super) fn clear(time: &mut dyn TableLike) {
    let of_profiles = arrival::ALL.iter().filter(|key| ![WHEN_FULL, STREAMS, GROUP].contains(key));
    for key in ALL.iter().chain(of_profiles) {
        time.remove(key.name);
    }
}

/// Sets the mean, the rate, the scv or the standard deviation. The shape stays if it can.
pub(super) fn set_part(time: &mut dyn TableLike, part: &Key, value: f64) {
    let Some(old) = moments(time) else {
        clear(time);
        return set(time, part.name, number(value));
    };
    if part == SD {
        return set_part(time, SCV, (value / old.mean) * (value / old.mean));
    }
    let new = match part {
        _ if part == SCV => Moments { scv: value, ..old },
        _ if part == RATE => Moments { mean: value.recip(), ..old },
        _ => Moments { mean: value, ..old },
    };
    if let Some(values) = time.get(VALUES.name).and_then(read_numbers) {
        return set(
            time,
            VALUES.name,
            Array::from_iter(values.iter().map(|own| number(own * new.mean / old.mean))),
        );
    }
    if time.contains_key(MODE.name) && old.scv * value > 0.0 {
        return move_corners(time, old, new);
    }
    let limits_scv = family(time).is_some_and(|family| !matches!(family, NamedFamily::Other(_)));
    if [MIN, SD].iter().any(|key| time.contains_key(key.name)) || (limits_scv && part == SCV) {
        for key in ALL.iter().filter(|&&key| key != MEAN && (key != FAMILY || limits_scv)) {
            time.remove(key.name);
        }
        set(time, MEAN.name, number(old.mean));
        set(time, SCV.name, number(old.scv));
    }
    set(time, part.name, number(value));
    if part != SCV {
        time.remove(if part == MEAN { RATE.name } else { MEAN.name });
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

pub(super) fn shapes() -> Vec<String> {
    let families = words::FAMILIES.iter().map(|&(word, _)| word);
    [FITTED].into_iter().chain(families).chain([BY_ENDS, LISTED]).map(String::from).collect()
}

pub(super) fn shape(time: &dyn TableLike) -> &str {
    match time.get(FAMILY.name).and_then(Item::as_str) {
        _ if time.contains_key(VALUES.name) => LISTED,
        _ if time.contains_key(MIN.name) && !time.contains_key(MODE.name) => BY_ENDS,
        family => family.unwrap_or(FITTED),
    }
}

/// The mean stays, and so does the scv as far as the shape allows.
pub(super) fn set_shape(time: &mut dyn TableLike, shape: &str) {
    let Some(Moments { mean, scv }) = moments(time) else { return };
    let scale = if time.contains_key(RATE.name) { (RATE, mean.recip()) } else { (MEAN, mean) };
    let around = |spread: f64| [(MIN, mean * (1.0 - spread)), (MAX, mean * (1.0 + spread))];
    let numbers: Vec<(&Key, f64)> = match shape {
        LISTED => Vec::new(),
        BY_ENDS => around((3.0 * scv).min(1.0).sqrt()).into(),
        words::TRIANGULAR => {
            around((6.0 * scv).min(1.0).sqrt()).into_iter().chain([(MODE, mean)]).collect()
        }
        "constant" | "exponential" => vec![scale],
        "erlang" => vec![scale, (PHASES, scv.recip().round().clamp(1.0, 100.0))],
        "hyperexponential" => vec![scale, (SCV, scv.max(1.0))],
        "uniform" => vec![scale, (SCV, scv.min(0.333))],
        "normal" => vec![scale, (SCV, scv.min(0.5))],
        _ => vec![scale, (SCV, scv)],
    };
    clear(time);
    for (key, value) in numbers {
        set(time, key.name, number(queuelab_model::digits::rounded(value, 6)));
    }
    match shape {
        FITTED => {}
        LISTED => set(time, VALUES.name, Array::from_iter([number(mean)])),
        BY_ENDS => set(time, FAMILY.name, "uniform"),
        family => set(time, FAMILY.name, family),
    }
}

/// The keys of a time's distribution alone.
pub(super) fn copy(time: &dyn TableLike) -> InlineTable {
    let values =
        ALL.iter().filter_map(|key| Some((key.name, time.get(key.name)?.as_value()?.clone())));
    let mut copy: InlineTable = values.collect();
    copy.fmt();
    copy
}

/// These stand in the table of a time, but are no part of its distribution.
pub(crate) fn keep_stream_keys(old: Option<&Item>, new: &mut InlineTable) {
    for key in [WHEN_FULL, STREAMS, GROUP, setup::EVERY] {
        if let Some(value) = old.and_then(|old| old.get(key.name)?.as_value()) {
            set(new, key.name, value.clone());
        }
    }
}
