//! The choice of where jobs come from, which stands for two keys.

use queuelab_model::keys::{
    model::{ARRIVAL, POPULATION},
    time, words,
};
use toml_edit::{InlineTable, TableLike};

use crate::document::set;

pub(super) const KEY: &str = "source";
pub(super) const ARRIVALS: &str = "arrivals";
pub(super) const ENDLESS_STOCK: &str = "endless stock";
pub(super) const PALLETS: &str = "pallets";
pub(super) const OPTIONS: &[&str] = &[ARRIVALS, ENDLESS_STOCK, PALLETS];

/// `None` if the classes decide it.
pub(super) fn chosen(model: &dyn TableLike) -> Option<&'static str> {
    match model.get(ARRIVAL.name) {
        Some(arrival) if arrival.is_str() => Some(ENDLESS_STOCK),
        Some(_) => Some(ARRIVALS),
        None => model.contains_key(POPULATION.name).then_some(PALLETS),
    }
}

pub(super) fn choose(model: &mut dyn TableLike, option: &str) {
    model.remove(if option == PALLETS { ARRIVAL.name } else { POPULATION.name });
    match option {
        PALLETS => set(model, POPULATION.name, 10),
        ARRIVALS => set(model, ARRIVAL.name, InlineTable::from_iter([(time::RATE.name, 0.5)])),
        _ => set(model, ARRIVAL.name, words::SATURATED),
    }
}
