//! The form against the experiments, against the keys of a model, and against what its user expects.

use proptest::{prelude::*, test_runner::RngSeed};
use queuelab_model::{Model, digits::rounded, keys};
use queuelab_study::{Span, Survey, Target};
use queuelab_workbench::{
    EXAMPLES, Edit, Owner, ParameterLabel, Project, Scenario, TimePlace, form, owners,
    parameter_labels, time_places,
};

use crate::{
    difference,
    mixes::{assert_same, fill, meaning, mixes, read},
};

fn texts() -> Vec<String> {
    mixes().into_iter().chain(EXAMPLES.iter().map(|example| example.1.into())).collect()
}

fn all_owners(text: &str) -> Vec<Owner> {
    owners(text).unwrap().into_iter().map(|(owner, _)| owner).chain([Owner::Model]).collect()
}

fn value(text: &str, path: &str) -> f64 {
    let model = read(text);
    model.get(model.parameter(path).unwrap())
}

/// How the three ways to change a parameter differ, if they do.
fn disagreement(
    text: &str,
    before: &Model,
    parameter: &ParameterLabel,
    factor: f64,
) -> Option<String> {
    let (path, (owner, key)) = (&parameter.path, parameter.entry.clone()?);
    let own = before.parameter(path).unwrap();
    let old = Some(before.get(own)).filter(|old| old.is_finite() && *old > 0.0).unwrap_or(0.5);
    let new = if own.is_count() { (2.0 * factor * old).ceil() } else { rounded(factor * old, 3) };

    let scenario = Scenario { name: String::new(), changes: vec![(path.clone(), new.to_string())] };
    let by_scenario = queuelab_study::changed(before, &scenario.read().unwrap());
    let span = Span { path: path.clone(), from: new, to: new, step: 1.0 };
    let by_sweep = Survey::new(before, &[span], Target::usual(before), None)
        .and_then(|sweep| sweep.variant(0));
    assert_eq!(by_sweep.as_ref().ok(), by_scenario.as_ref().ok(), "{path} = {new}");
    let found = match (fill(owner, &key, &new.to_string()).apply(text), by_scenario) {
        (Ok(edited), Ok(by_scenario)) => {
            let mut by_form = read(&edited);
            // Without a `horizon`, the text takes one from its shifts and profiles. An experiment keeps the length of its runs.
            if !edited.contains("horizon") {
                by_form.horizon = by_scenario.horizon;
            }
            difference(&meaning(&by_form), &meaning(&by_scenario))
        }
        (Err(_), Err(_)) => None,
        (by_form, by_scenario) => Some(format!("{:?} but {:?}", by_form.err(), by_scenario.err())),
    };
    found.map(|found| format!("{path} = {new}: {found}, in {:.60}", text.replace('\n', " ")))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Each case changes every parameter of every model that is not huge.
    #[test]
    fn the_form_a_scenario_and_a_sweep_make_the_same_change(factors in prop::collection::vec(0.5..1.5f64, 97)) {
        let mut disagreements = Vec::new();
        for text in texts().iter().filter(|text| text.len() < 2000) {
            let before = read(text);
            let labels = parameter_labels(text, &before);
            for (parameter, &factor) in labels.iter().zip(factors.iter().cycle()) {
                disagreements.extend(disagreement(text, &before, parameter, factor));
                if labels.iter().filter(|own| own.label == parameter.label).count() > 1 {
                    disagreements.push(format!("{} shares the label {}", parameter.path, parameter.label));
                }
            }
        }
        prop_assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));
    }
}

#[test]
fn every_key_has_an_entry() {
    let mut reached = Vec::new();
    let mut note = |text: &str| {
        reached.extend(
            all_owners(text)
                .into_iter()
                .flat_map(|owner| form(text, owner))
                .flat_map(|entry| entry.keys),
        )
    };
    let line = "arrival = { rate = 0.1 }\nstation = [{ name = 'a', service = { mean = 1 } }, { name = 'b', service = { mean = 1 } }]";
    let crew = format!(
        "{}\n[crew]\nspeeds = [1, 1]\nmost_jobs = 4\npolicy = 'own'\nsplit = 1\nchoices = [{{ worker = 1, other = 'none', starts = 'a' }}]",
        line.replace("{ rate = 0.1 }", "'saturated'")
    );
    note(&crew);
    texts().iter().for_each(|text| note(text));
    // Some entries appear once a menu or a button has been used.
    for text in [line.to_owned(), Edit::AddClass.apply(line).unwrap()] {
        for owner in all_owners(&text) {
            for entry in form(&text, owner) {
                let choices =
                    entry.options.iter().cloned().chain(entry.is_button.then(String::new));
                choices
                    .filter_map(|choice| fill(owner, &entry.key, &choice).apply(&text).ok())
                    .for_each(|edited| note(&edited));
            }
        }
    }
    let mut wanted: Vec<&keys::Key> = keys::model::ALL.into();
    let mut missing = Vec::new();
    // The workbench has buttons for stations, classes, ways and steps, and writes the format itself.
    let by_buttons = [
        keys::model::FORMAT,
        keys::model::STATION,
        keys::model::CLASS,
        keys::station::NEXT,
        keys::step::STATION,
    ];
    while let Some(key) = wanted.pop() {
        wanted.extend(key.inner_keys());
        if !reached.contains(&key)
            && !by_buttons.contains(&key)
            && !missing.contains(&(key.name, key.label))
        {
            missing.push((key.name, key.label));
        }
    }
    assert_eq!(missing, []);
}

const TWO_PRODUCTS: &str = r#"arrival = { rate = 0.1 }
[[station]]
name = "weld"
service = { mean = 4, scv = 0 }
[[class]]
name = "gate"
share = 0.5
route = ["weld"]
service.weld = { mean = 7, scv = 0 }
[[class]]
name = "rail"
share = 0.5
route = ["weld"]
"#;

const REWORK: &str = r#"arrival = { rate = 0.1 }
[[station]]
name = "weld"
service = { mean = 2 }
[[station]]
name = "St. 3"
service = { mean = 1 }
next = { weld = 0.2 }
"#;

fn edited(text: &str, edits: &[Edit]) -> Project {
    let mut project = Project::new(text);
    edits.iter().for_each(|edit| project.edit(edit).unwrap());
    project
}

#[test]
fn a_product_keeps_its_own_time_unless_the_path_says_otherwise() {
    let times = |path: &str| {
        let model = queuelab_study::changed(&read(TWO_PRODUCTS), &[(path.into(), 3.0)]).unwrap();
        [0, 1].map(|class| model.classes[class].route[0].service.mean)
    };
    assert_eq!(times("weld.usual_service.mean"), [7.0, 3.0]);
    assert_eq!(times("weld.service.mean"), [3.0, 3.0]);
    let typed = edited(TWO_PRODUCTS, &[fill(Owner::Class(1), "service.weld.mean", "4")]);
    assert_same(&read(&typed.model), &read(TWO_PRODUCTS), &typed.model);
}

#[test]
fn a_fit_changes_the_model_wherever_it_is_offered_and_its_comment_goes_with_it() {
    for text in [TWO_PRODUCTS, &format!("{TWO_PRODUCTS}service.weld = {{ mean = 2 }}")] {
        for (place, name) in time_places(&read(text)) {
            let fitted = read(
                &Edit::Time(place, "{ mean = 1.25 }".into(), String::new()).apply(text).unwrap(),
            );
            let effect = |model: &Model| {
                format!(
                    "{:?}",
                    (
                        &model.classes,
                        &model.stations[0].setup,
                        model.get(model.parameter("arrival.mean").unwrap())
                    )
                )
            };
            assert_ne!(effect(&fitted), effect(&read(text)), "{name}");
        }
    }
    let fit = Edit::Time(
        TimePlace::Station(0),
        "{ mean = 1.25 }".into(),
        "fit to 60 values of “t”".into(),
    );
    assert!(edited(REWORK, std::slice::from_ref(&fit)).model.contains("# fit to"));
    assert!(
        !edited(REWORK, &[fit, fill(Owner::Station(0), "service.mean", "3")])
            .model
            .contains("# fit to")
    );
}

#[test]
fn rework_stays_where_it_is_when_stations_and_classes_come_and_go() {
    let visits = |edits: &[Edit]| {
        let model = read(&edited(REWORK, edits).model);
        queuelab_study::Traffic::of(&model)
            .visits()
            .iter()
            .map(|visits| (100.0 * visits).round())
            .collect::<Vec<_>>()
    };
    assert_eq!(visits(&[Edit::AddStation(Some(1))]), [125.0, 125.0, 100.0]);
    assert_eq!(visits(&[Edit::AddClass, Edit::AddStation(Some(1))]), [125.0, 125.0, 100.0]);
    assert_eq!(
        visits(&[Edit::AddClass, Edit::AddStation(Some(0)), Edit::Remove(Owner::Station(1))]),
        [125.0, 125.0]
    );
    assert_eq!(
        visits(&[
            Edit::AddStation(Some(1)),
            Edit::AddClass,
            fill(Owner::Class(0), "route", "station3, weld, St. 3")
        ]),
        [125.0, 125.0, 100.0]
    );
}

#[test]
fn a_scenario_follows_a_name_with_a_point_and_arrivals_come_back_after_pallets() {
    let mut project = Project::new(REWORK);
    project
        .scenarios
        .push(Scenario { name: "Fix".into(), changes: vec![("St. 3.servers".into(), "2".into())] });
    project.edit(&fill(Owner::Station(1), "name", "test")).unwrap();
    assert_eq!(project.scenarios[0].changes[0].0, "test.servers");

    let source =
        form(REWORK, Owner::Model).into_iter().find(|entry| entry.key == "source").unwrap();
    let pallets = source.options.iter().find(|option| option.contains("pallet")).unwrap();
    let back = edited(
        REWORK,
        &[fill(Owner::Model, "source", pallets), fill(Owner::Model, "source", &source.value)],
    );
    assert_eq!(value(&back.model, "arrival.rate"), 0.1);
}
