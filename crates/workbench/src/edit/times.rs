//! Puts a time from data into the model.

use queuelab_model::{
    Model,
    keys::{self, breakdowns, station},
};
use toml_edit::{Item, TableLike, Value};

use crate::{
    class::{route_mut, shorten_steps, step_station},
    document::{Document, Owner, inner, set},
    form,
};

/// Where a time can go. The numbers are indexes of stations, but for the class in the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimePlace {
    Arrivals,
    Station(usize),
    Setup(usize),
    Repair(usize),
    OfClass { class: usize, station: usize },
}

/// Those where it would have an effect, each with its name.
pub fn time_places(model: &Model) -> Vec<(TimePlace, String)> {
    let mut places = Vec::new();
    for (index, station) in model.stations.iter().enumerate() {
        let name = &station.name;
        let mut steps = model.classes.iter().flat_map(|class| &class.route);
        if !steps.any(|step| step.station == index && step.has_own_time) {
            places.push((TimePlace::Station(index), name.clone()));
        } else if model.usual_step_time(index).is_some() {
            places.push((
                TimePlace::Station(index),
                format!("{name}, for classes without their own time"),
            ));
        }
        for (class, own) in model
            .classes
            .iter()
            .enumerate()
            .filter(|(_, class)| class.first_step_at(index).is_some())
        {
            places.push((
                TimePlace::OfClass { class, station: index },
                format!("{} at {name}", own.name),
            ));
        }
        places.push((TimePlace::Setup(index), format!("the setups of {name}")));
        places.extend(
            station
                .breakdowns
                .map(|_| (TimePlace::Repair(index), format!("the repairs of {name}"))),
        );
    }
    if !model.has_own_arrivals() && !model.has_own_pallets() {
        places.push((TimePlace::Arrivals, "the gaps between arrivals".into()));
    }
    places
}

/// `source` becomes a comment, if the time stands on a line of its own.
pub(super) fn set_time(
    document: &mut Document,
    place: TimePlace,
    time: &str,
    source: &str,
) -> Result<(), String> {
    const GONE: &str = "That is no longer in the model.";
    let mut time: Value = time.parse().map_err(|_| "That time cannot be read.")?;
    let (owner, key) = match place {
        TimePlace::Arrivals => (Owner::Model, keys::model::ARRIVAL),
        TimePlace::Station(index) => (Owner::Station(index), station::SERVICE),
        TimePlace::Setup(index) => (Owner::Station(index), station::SETUP),
        TimePlace::Repair(index) => {
            return set_repair(document.table(Owner::Station(index)).ok_or(GONE)?, &time);
        }
        TimePlace::OfClass { class, station } => {
            let name = document.station_names().get(station).cloned().ok_or(GONE)?;
            set_class_time(document.table(Owner::Class(class)).ok_or(GONE)?, &name, time);
            return Ok(());
        }
    };
    let stations = document.root().get(keys::model::STATION.name);
    let is_on_own_line = owner == Owner::Model || stations.is_some_and(Item::is_array_of_tables);
    let comment = format!("# {}", source.replace(char::is_control, " "));
    let table = document.table(owner).ok_or(GONE)?;
    if let Some(new) = time.as_inline_table_mut() {
        form::keep_stream_keys(table.get(key.name), new);
    }
    table.remove(keys::model::POPULATION.name);
    set(table, key.name, time);
    if is_on_own_line && let Some(Item::Value(time)) = table.get_mut(key.name) {
        time.decor_mut().set_suffix(format!("  {comment}"));
    }
    document.new_source = comment;
    Ok(())
}

fn set_repair(station: &mut dyn TableLike, time: &Value) -> Result<(), String> {
    let part = |key: &keys::Key| time.as_inline_table()?.get(key.name).cloned();
    let (mean, scv) = part(keys::time::MEAN)
        .zip(part(keys::time::SCV))
        .ok_or("Repairs take a fit, and not a list of values.")?;
    let table =
        inner(station, station::BREAKDOWNS.name).ok_or("This station has no breakdowns.")?;
    set(table, breakdowns::MTTR.name, mean.decorated(" ", ""));
    set(table, breakdowns::REPAIR_SCV.name, scv.decorated(" ", " "));
    Ok(())
}

/// It takes the place of the times of the class's steps there.
fn set_class_time(class: &mut dyn TableLike, station: &str, time: Value) {
    let steps = route_mut(class).into_iter().flat_map(|route| route.iter_mut());
    for step in steps
        .filter(|step| step_station(step) == Some(station))
        .filter_map(Value::as_inline_table_mut)
    {
        step.retain(|name, _| name == keys::step::STATION.name);
    }
    shorten_steps(class);
    inner(class, keys::class::SERVICE.name)
        .into_iter()
        .for_each(|times| set(times, station, time.clone()));
}
