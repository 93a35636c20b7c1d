//! Where jobs come from, and in what pattern. Each choice stands for several keys.

use queuelab_model::keys::{
    Key,
    arrival::{RAMP, SINE, STEPS, STREAMS, TABLE, TIMES, WHEN_FULL},
    class,
    model::{ARRIVAL, POPULATION},
    time::RATE,
    words,
};
use toml_edit::{InlineTable, TableLike, Value};

use super::time::{clear, moments};
use crate::document::{Document, number, read_number, set};

pub(crate) const KEY: &str = "source";
pub(super) const ARRIVALS: &str = "arrivals";
const ENDLESS_STOCK: &str = "endless stock";
pub(super) const PALLETS: &str = "pallets";
const CLASS_ARRIVALS: &str = "arrivals of each class";
const CLASS_PALLETS: &str = "pallets of each class";
const FIRST_RATE: f64 = 0.5;
const FIRST_PALLETS: f64 = 10.0;

/// Each with the key that holds it.
pub(super) const PATTERNS: [(&str, &Key); 6] = [
    ("at a steady rate", RATE),
    ("in steps", STEPS),
    ("by a table", TABLE),
    ("on a ramp", RAMP),
    ("in a sine wave", SINE),
    ("at listed times", TIMES),
];

pub(super) fn options(has_classes: bool) -> Vec<String> {
    let all = [ARRIVALS, ENDLESS_STOCK, PALLETS, CLASS_ARRIVALS, CLASS_PALLETS];
    all[..if has_classes { 5 } else { 3 }].iter().map(|&option| option.into()).collect()
}

pub(super) fn chosen(document: &mut Document) -> &'static str {
    let mut a_class_has =
        |key: &Key| document.classes().iter().any(|own| own.contains_key(key.name));
    if a_class_has(class::ARRIVAL) {
        return CLASS_ARRIVALS;
    } else if a_class_has(class::PALLETS) {
        return CLASS_PALLETS;
    }
    let model = document.root();
    match model.get(ARRIVAL.name) {
        Some(arrival) if arrival.is_str() => ENDLESS_STOCK,
        None if model.contains_key(POPULATION.name) => PALLETS,
        _ => ARRIVALS,
    }
}

/// The rate or the pallets are shared out among the classes, or added up from them.
pub(super) fn choose(document: &mut Document, option: &str) {
    let rate_of = |table: &dyn TableLike| {
        Some(moments(table.get(ARRIVAL.name)?.as_table_like()?)?.mean.recip())
    };
    let amount = |table: &dyn TableLike, key: &Key| table.get(key.name).and_then(read_number);
    let classes = document.classes();
    let class_rate: Option<f64> = classes.iter().map(|class| rate_of(&**class)).sum();
    let class_pallets: Option<f64> =
        classes.iter().map(|class| amount(&**class, class::PALLETS)).sum();
    let weight = |class: &dyn TableLike| {
        amount(class, class::SHARE).or(amount(class, class::PALLETS)).or(rate_of(class))
    };
    let weights: Vec<f64> = classes.iter().map(|class| weight(&**class).unwrap_or(1.0)).collect();
    let model = document.root();
    let rate = rate_of(model).or(class_rate).filter(|&rate| rate > 0.0).unwrap_or(FIRST_RATE);
    let pallets = amount(model, POPULATION)
        .or(class_pallets)
        .filter(|&jobs| jobs > 0.0)
        .unwrap_or(FIRST_PALLETS);
    let steady = |rate: f64| InlineTable::from_iter([(RATE.name, number(rate))]);
    for key in [ARRIVAL, POPULATION] {
        if (key == POPULATION) != (option == PALLETS)
            || [CLASS_ARRIVALS, CLASS_PALLETS].contains(&option)
        {
            model.remove(key.name);
        }
    }
    match option {
        ARRIVALS => set(model, ARRIVAL.name, steady(rate)),
        ENDLESS_STOCK => set(model, ARRIVAL.name, words::SATURATED),
        PALLETS => set(model, POPULATION.name, number(pallets)),
        _ => {}
    }
    for (table, weight) in document.classes().into_iter().zip(&weights) {
        let share = weight / weights.iter().sum::<f64>();
        let (key, value) = match option {
            CLASS_ARRIVALS => (class::ARRIVAL, steady(share * rate).into()),
            CLASS_PALLETS => (class::PALLETS, number((share * pallets).ceil())),
            _ => (class::SHARE, number(share)),
        };
        for other in
            [class::ARRIVAL, class::PALLETS, class::SHARE].into_iter().filter(|&other| other != key)
        {
            table.remove(other.name);
        }
        set(table, key.name, value);
    }
}

pub(super) fn pattern(arrival: &dyn TableLike) -> (&'static str, &'static Key) {
    PATTERNS.into_iter().find(|(_, key)| arrival.contains_key(key.name)).unwrap_or(PATTERNS[0])
}

/// The new pattern lies around the present rate.
pub(super) fn set_pattern(arrival: &mut dyn TableLike, pattern: &str) {
    let rate = moments(arrival).map_or(FIRST_RATE, |gap| gap.mean.recip());
    let Some((_, key)) = PATTERNS.into_iter().find(|(name, _)| *name == pattern) else { return };
    let [half, whole, period] = [rate / 2.0, rate, 60.0 / rate]
        .map(|value| number(queuelab_model::digits::rounded(value, 3)));
    let value = match key {
        _ if key == RATE => whole.to_string(),
        _ if key == SINE => format!("{{ mean = {whole}, amplitude = {half}, period = {period} }}"),
        _ if key == RAMP => format!("{{ from = {half}, to = {whole}, end = {period} }}"),
        _ if key == TIMES => "[0, 1, 2]".into(),
        _ => format!("[[0, {half}], [{period}, {whole}]]"),
    };
    clear(arrival);
    arrival.remove(STREAMS.name);
    arrival.remove(WHEN_FULL.name);
    value.parse::<Value>().into_iter().for_each(|value| set(arrival, key.name, value));
}
