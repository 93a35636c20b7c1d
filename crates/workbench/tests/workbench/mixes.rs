//! Writing, editing and changing models that mix many features.

use queuelab_model::{Model, Route};
use queuelab_workbench::{Edit, Owner, TimePlace, form, model_text, owners};
use serde_json::{Value, json};

use crate::{difference, project_file};

fn mix(name: &str) -> String {
    project_file(&format!("crates/workbench/tests/workbench/mixes/{name}.toml"))
}

pub(crate) fn mixes() -> Vec<String> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/workbench/mixes");
    let files = std::fs::read_dir(folder).unwrap();
    files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect()
}

pub(crate) fn read(text: &str) -> Model {
    Model::read(text).unwrap_or_else(|problems| panic!("{problems:#?}\n{text}"))
}

pub(crate) fn fill(owner: Owner, key: &str, typed: &str) -> Edit {
    Edit::Fill(owner, key.into(), typed.into())
}

/// Without what can differ between two models of the same meaning.
pub(crate) fn meaning(model: &Model) -> Value {
    let mut model = model.clone();
    for station in &mut model.stations {
        if let Some(setup) = &mut station.setup {
            setup.class_times.resize(model.classes.len(), None);
        }
        if station.starting_wip.iter().all(|&jobs| jobs == 0) {
            station.starting_wip.clear();
        }
        if station.priorities.iter().all(|&level| level == queuelab_model::limits::LAST_PRIORITY) {
            station.priorities.clear();
        }
    }
    let mut value = json!(model);
    if !model.classes.is_empty() {
        // The steps hold the times. A station that only an absent class visits has no aggregate of them.
        for station in value["stations"].as_array_mut().unwrap() {
            station["service"] = Value::Null;
        }
    }
    scale_listed_values(&mut value);
    value
}

/// A list of times is written scaled to its mean, so only the ratios must stay.
fn scale_listed_values(value: &mut Value) {
    if let Some(mean) = value.get("listed_mean").and_then(Value::as_f64) {
        let listed = value["values"].as_array().unwrap();
        let ratios: Vec<f64> = listed.iter().map(|time| time.as_f64().unwrap() / mean).collect();
        value["values"] = json!(ratios);
        value["listed_mean"] = json!(1.0);
    }
    // A constant time has no shape, whatever its family.
    if value.get("family").is_some() && value["scv"] == 0.0 {
        value["family"] = Value::Null;
    }
    match value {
        Value::Array(items) => items.iter_mut().for_each(scale_listed_values),
        Value::Object(fields) => fields.values_mut().for_each(scale_listed_values),
        _ => {}
    }
}

#[track_caller]
pub(crate) fn assert_same(a: &Model, b: &Model, context: &str) {
    assert_eq!(difference(&meaning(a), &meaning(b)), None, "{context}");
}

#[test]
fn a_mix_is_written_as_the_model_that_it_is() {
    for text in mixes() {
        let model = read(&text);
        let written = model_text(&model).expect(&text);
        assert_same(&model, &read(&written), &format!("{text}\n{written}"));
    }
}

#[test]
fn a_parameter_is_set_or_refused_and_the_result_can_be_written() {
    for text in mixes() {
        let before = read(&text);
        for (path, parameter) in before.parameters() {
            for value in [0.0, 0.25, 1.0, 3.0, -1.0, f64::INFINITY, f64::NAN] {
                let context = format!("{path} = {value}\n{text}");
                let mut model = before.clone();
                if model.set(parameter, value).is_err() {
                    assert_eq!(model, before, "{context}");
                    continue;
                }
                let found = model.get(parameter);
                assert!(found == value || (found - value).abs() < 1e-12, "{found}: {context}");
                assert_same(&model, &read(&model_text(&model).expect(&context)), &context);
            }
        }
    }
}

#[test]
fn renaming_changes_nothing_but_the_name() {
    for text in mixes() {
        for (owner, _) in owners(&text).unwrap() {
            let mut expected = read(&text);
            match owner {
                Owner::Station(index) => expected.stations[index].name = "all".into(),
                Owner::Class(index) => expected.classes[index].name = "all".into(),
                Owner::Model => unreachable!(),
            }
            // "all" is also a word of the key `carries`, which must not follow the name.
            let renamed = fill(owner, "name", "other").apply(&text).unwrap();
            let renamed = fill(owner, "name", "all").apply(&renamed).unwrap();
            assert_eq!(read(&renamed), expected, "{renamed}");
            let back = fill(owner, "name", "other").apply(&renamed).expect(&renamed);
            assert_eq!(read(&back).features(), expected.features(), "{back}");
        }
    }
}

#[test]
fn typing_what_an_entry_shows_changes_nothing() {
    for text in mixes() {
        let model = read(&text);
        let named = owners(&text).unwrap().into_iter().map(|(owner, _)| owner);
        for owner in named.chain([Owner::Model]) {
            for entry in form(&text, owner) {
                assert!(!entry.label.is_empty() && !entry.help.is_empty(), "{entry:?}");
                // A rate is shown rounded, a source starts afresh, and an mttf replaces an availability.
                let replaces = ["arrival.rate", "source", "breakdowns.mttf"].contains(&&*entry.key);
                if entry.value.is_empty() || replaces {
                    continue;
                }
                let filled = fill(owner, &entry.key, &entry.value).apply(&text).expect(&text);
                assert_same(&model, &read(&filled), &format!("{entry:?}\n{text}"));
            }
        }
    }
}

#[test]
fn a_new_station_or_class_keeps_the_features_and_can_be_written() {
    for text in mixes() {
        let model = read(&text);
        let new_stations = (0..model.stations.len()).map(|after| Edit::AddStation(Some(after)));
        for edit in new_stations.chain([Edit::AddClass]) {
            let Ok(edited) = edit.apply(&text) else { continue };
            let changed = read(&edited);
            let parts = |model: &Model| model.stations.len() + model.classes.len();
            assert_eq!(parts(&changed), parts(&model) + 1, "{edit:?}\n{edited}");
            if edit != Edit::AddClass {
                assert!(model.features().are_among(changed.features()), "{edit:?}\n{edited}");
            }
            assert_same(&changed, &read(&model_text(&changed).expect(&edited)), &edited);
        }
    }
}

#[test]
fn removing_a_part_is_refused_or_leaves_a_sound_model() {
    for text in mixes() {
        let parts = owners(&text).unwrap();
        for &(owner, _) in &parts {
            let Ok(edited) = Edit::Remove(owner).apply(&text) else { continue };
            if owners(&edited).unwrap().iter().any(|(owner, _)| *owner == Owner::Station(0)) {
                let model = read(&edited);
                assert_eq!(model.stations.len() + model.classes.len(), parts.len() - 1);
            }
        }
    }
}

#[test]
fn classes_that_are_added_and_removed_leave_the_model_as_it_was() {
    for name in ["network", "assembly-unlimited-input", "ample-shifts"] {
        let mut text = mix(name);
        let remove = |index| Edit::Remove(Owner::Class(index));
        for edit in [Edit::AddClass, Edit::AddClass, remove(1), remove(0)] {
            text = edit.apply(&text).expect(name);
        }
        assert_same(&read(&mix(name)), &read(&text), &text);
    }
}

#[test]
fn a_station_after_a_feeder_feeds_the_assembly_and_gets_a_kanban_limit() {
    let model = read(&Edit::AddStation(Some(1)).apply(&mix("assembly-unlimited-input")).unwrap());
    assert_eq!(model.stations[1].next, [Route::sure(Some(2))]);
    assert_eq!(model.assembler_of(2), Some(0));
    assert_eq!(model.stations[0].buffer_from(2), Some(2));
    assert_eq!([1, 2, 3].map(|index| model.kanban_limit(index)), [Some(4), Some(4), Some(5)]);
}

#[test]
fn with_turns_a_route_to_the_following_station_is_written_out() {
    let edit = Edit::Connect { from: 1, to: Some(2), share: Some(1.0) };
    let model = read(&edit.apply(&mix("turns-routes")).unwrap());
    assert_eq!(model.stations[1].next, [Route::sure(Some(2))]);
    assert!(Edit::AddClass.apply(&mix("turns-routes")).unwrap_err().contains("turns"));
}

#[test]
fn a_new_arrival_time_keeps_the_streams_and_the_rule_for_a_full_buffer() {
    let fitted = Edit::Time(TimePlace::Arrivals, "{ mean = 4 }".into(), "fitted".into());
    assert_eq!(read(&fitted.apply(&mix("assembly-unlimited-input")).unwrap()).streams, 2);
    let typed = fill(Owner::Model, "arrival.rate", "0.2").apply(&mix("ample-shifts")).unwrap();
    assert!(read(&typed).features().contains(queuelab_model::Feature::StoppedArrivals));
}

#[test]
fn the_form_sets_plain_numbers_and_refuses_a_conflict() {
    let text = mix("stores-classes");
    let has_entry = |owner, key| form(&text, owner).iter().any(|entry| entry.key == key);
    assert!(has_entry(Owner::Model, "most_backlog") && has_entry(Owner::Class(1), "stock"));
    assert!(has_entry(Owner::Station(1), "cards") && !has_entry(Owner::Station(1), "repeat"));
    let edited = fill(Owner::Station(1), "cards", "4").apply(&text).unwrap();
    assert_eq!(read(&edited).stores.unwrap().cards, [Some(3), Some(4)]);
    let refusal = fill(Owner::Station(0), "stock", "2").apply(&mix("assembly-unlimited-input"));
    assert!(refusal.unwrap_err().contains("`pull` and stores"));
}
