//! A class’s share and route, in the text.

use queuelab_model::keys::{
    class::{ENTRY, NEXT, ROUTE, SHARE, VISITS},
    step,
};
use toml_edit::{Array, Item, TableLike, Value};

use crate::document::{Document, number, read_number, set};

pub(crate) fn step_station(step: &Value) -> Option<&str> {
    step.as_str().or_else(|| step.as_inline_table()?.get(step::STATION.name)?.as_str())
}

pub(crate) fn route_mut(class: &mut dyn TableLike) -> Option<&mut Array> {
    class.get_mut(ROUTE.name)?.as_array_mut()
}

fn steps(class: &dyn TableLike) -> impl Iterator<Item = &Value> {
    class.get(ROUTE.name).and_then(Item::as_array).into_iter().flatten()
}

/// The other classes take up the rest, in their present proportions.
pub(crate) fn set_share(document: &mut Document, index: usize, share: f64) {
    let classes = document.classes();
    let present: Vec<f64> = classes
        .iter()
        .map(|class| class.get(SHARE.name).and_then(read_number).unwrap_or(1.0))
        .collect();
    let others = present.iter().sum::<f64>() - present.get(index).unwrap_or(&0.0);
    let equal_part = 1.0 / (present.len() as f64 - 1.0);
    for (place, (class, old)) in classes.into_iter().zip(present).enumerate() {
        let part = if others > 1e-12 { old / others } else { equal_part };
        set(class, SHARE.name, number(if place == index { share } else { (1.0 - share) * part }));
    }
}

/// Each step's station, and whether the step has a time of its own.
pub(crate) fn steps_of(class: &dyn TableLike) -> Vec<(&str, bool)> {
    steps(class).filter_map(|step| Some((step_station(step)?, step.is_inline_table()))).collect()
}

/// A step without a time is written as its station's name.
pub(crate) fn shorten_steps(class: &mut dyn TableLike) {
    for step in route_mut(class).into_iter().flat_map(Array::iter_mut) {
        if let Some(name) = step_station(step)
            .filter(|_| step.as_inline_table().is_some_and(|keys| keys.len() == 1))
        {
            *step = name.into();
        }
    }
}

/// A step that stays keeps its own time.
pub(crate) fn set_route(class: &mut dyn TableLike, stations: &[String]) {
    let mut old: Vec<Value> = steps(class).cloned().collect();
    let step = |name: &String| {
        let place = old.iter().position(|step| step_station(step) == Some(name));
        place.map_or(name.into(), |place| old.remove(place))
    };
    let mut route = Array::from_iter(stations.iter().map(step));
    route.fmt();
    for key in [NEXT, VISITS, ENTRY] {
        class.remove(key.name);
    }
    set(class, ROUTE.name, route);
}

pub(crate) fn route_text(class: &dyn TableLike) -> String {
    steps(class).filter_map(step_station).collect::<Vec<_>>().join(", ")
}
