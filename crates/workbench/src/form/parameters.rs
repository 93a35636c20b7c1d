//! The parameters of the experiments, under the names that the form gives them.

use queuelab_model::{
    Model, USUAL_SERVICE, USUAL_SETUP,
    keys::{class, model, station},
};

use super::layout::{self, Outline};
use crate::document::{Document, Owner, owners};

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParameterLabel {
    pub path: String,
    pub label: String,
    /// The entry of a form that makes the same change.
    pub entry: Option<(Owner, String)>,
}

/// Those that a form has come first, in its order. `model` is that of the text.
pub fn parameter_labels(text: &str, model: &Model) -> Vec<ParameterLabel> {
    let mut others = model.parameters();
    let mut labels = Vec::new();
    if let Ok(mut document) = Document::open(text) {
        let outline = Outline::of(&mut document);
        let has_own_priorities = document.any_station_has(station::PRIORITY);
        let timed_transporters = transporters_with_timed_legs(&mut document);
        // An experiment changes the stand-ins, and the form the groups that they stand for.
        let parts = owners(text).filter(|_| !document.root().contains_key(model::STAND_IN.name));
        for (owner, name) in
            [(Owner::Model, String::new())].into_iter().chain(parts.unwrap_or_default())
        {
            let Some(table) = document.table(owner) else { continue };
            for field in layout::fields(table, owner, &outline) {
                let words = field.words();
                let paths = paths_of(
                    owner,
                    &name,
                    &words.iter().map(String::as_str).collect::<Vec<_>>(),
                    (model, &outline),
                    table,
                );
                let spares_legs = matches!(&words[..], [table, station, _] if table == class::SERVICE.name && timed_transporters.contains(station));
                let is_same_change =
                    !(spares_legs || has_own_priorities && field.key == class::PRIORITY);
                let place =
                    paths.iter().find_map(|path| others.iter().position(|(own, _)| own == path));
                if let Some(place) = place.filter(|_| is_same_change) {
                    let label = if name.is_empty() {
                        field.label
                    } else {
                        format!("{name}: {}", field.label)
                    };
                    labels.push(ParameterLabel {
                        path: others.remove(place).0,
                        label,
                        entry: Some((owner, words.join("."))),
                    });
                }
            }
        }
    }
    let other = |(path, parameter): (String, queuelab_model::Parameter)| ParameterLabel {
        label: label_without_entry(model, &path, parameter.key().label),
        path,
        entry: None,
    };
    labels.extend(others.into_iter().map(other));
    labels
}

/// A class's time at one of these is also that of its legs in an experiment, but not in the form.
fn transporters_with_timed_legs(document: &mut Document) -> Vec<String> {
    let names = document.station_names();
    let has_timed_leg = |station: &dyn toml_edit::TableLike| {
        let legs = station.get(station::CARRIES.name).and_then(toml_edit::Item::as_array);
        legs.into_iter()
            .flatten()
            .filter_map(toml_edit::Value::as_inline_table)
            .any(|leg| super::time::moments(leg).is_some())
    };
    names
        .into_iter()
        .zip(document.stations())
        .filter(|(_, station)| has_timed_leg(&**station))
        .map(|(name, _)| name)
        .collect()
}

/// The paths that an entry can stand for, the best first.
fn paths_of(
    owner: Owner,
    name: &str,
    words: &[&str],
    (model, outline): (&Model, &Outline),
    table: &dyn toml_edit::TableLike,
) -> Vec<String> {
    let ordinal = |index: &str| index.parse().map_or(0, |index: usize| index + 1);
    let own = format!("{name}.{}", words.join("."));
    let has_classes = !model.classes.is_empty();
    let is = |word: &str, key: &queuelab_model::keys::Key| word == key.name;
    match (owner, words) {
        (Owner::Model, &[list, index, key]) if is(list, model::OPERATOR) => outline
            .pools
            .get(ordinal(index) - 1)
            .map(|pool| format!("{pool}.{key}"))
            .into_iter()
            .collect(),
        (Owner::Model, &[outer, key]) if is(outer, model::PULL) => {
            let is_in_use = table
                .get(outer)
                .and_then(|pull| pull.get(key))
                .is_some_and(|limit| !limit.is_array());
            is_in_use.then(|| format!("{outer}.limit")).into_iter().collect()
        }
        (Owner::Model, _) => vec![words.join(".")],
        (Owner::Station(_), &[table, part]) if is(table, station::SERVICE) && has_classes => {
            vec![format!("{name}.{USUAL_SERVICE}.{part}")]
        }
        (Owner::Station(_), &[table, part]) if is(table, station::SETUP) => {
            vec![format!("{name}.{USUAL_SETUP}.{part}"), own]
        }
        (Owner::Station(_), &[table, class]) if is(table, station::PRIORITY) => {
            vec![format!("{class}.{name}.{table}")]
        }
        (Owner::Station(_), &[list, index, key]) if is(list, station::SHIFTS) => {
            vec![format!("{name}.shift.{}.{key}", ordinal(index))]
        }
        (Owner::Class(_), &[table, station, part]) if is(table, class::SERVICE) => {
            vec![format!("{name}.{station}.{part}")]
        }
        (Owner::Class(_), &[table, station, part]) if is(table, class::SETUP) => {
            vec![format!("{name}.{station}.{table}.{part}")]
        }
        (Owner::Class(_), &[list, index, part]) if is(list, class::ROUTE) => {
            let steps = crate::class::steps_of(table);
            let station = steps.get(ordinal(index) - 1).map(|step| step.0);
            let only = station
                .filter(|&station| steps.iter().filter(|step| step.0 == station).count() == 1);
            only.map(|station| format!("{name}.{station}.{part}")).into_iter().collect()
        }
        _ => vec![own],
    }
}

/// For one that changes several entries at once, or a part of one.
fn label_without_entry(model: &Model, path: &str, key_label: &str) -> String {
    let station = model.stations.iter().filter_map(|station| {
        Some((&station.name, path.strip_prefix(&station.name)?.strip_prefix('.')?))
    });
    match station.max_by_key(|(name, _)| name.len()) {
        Some((name, rest)) if rest.starts_with("service.") && !model.classes.is_empty() => {
            format!("{name}: {key_label}, also where a class has its own")
        }
        Some((name, rest)) if rest.starts_with("setup.") => {
            format!("{name}: Setup {}, also where a class has its own", &rest["setup.".len()..])
        }
        Some((name, rest)) if rest.starts_with("next.") => {
            format!("{name}: Share to {}", &rest["next.".len()..])
        }
        _ => match path.strip_prefix("each.") {
            Some(rest) => format!("Every station: {key_label} ({rest})"),
            None => format!("{key_label} ({path})"),
        },
    }
}
