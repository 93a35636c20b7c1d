use queuelab_course::Lesson;
use queuelab_model::Model;
use queuelab_workbench::{EXAMPLES, Edit, Owner, Project, model_text};
use serde_json::Value;

use crate::{difference, project_file};

/// Trips can be laid out in several ways, so with transporters the answers stand for the routes.
fn essence(model: &Model) -> Value {
    match model.stations.iter().any(|station| station.is_transporter) {
        true => serde_json::json!(queuelab_study::solve(model).without_distributions().answers),
        false => serde_json::json!(model),
    }
}

#[test]
fn every_lab_and_example_is_written_as_the_model_that_it_is() {
    let mut models: Vec<(String, Model)> = EXAMPLES
        .iter()
        .map(|(title, text)| ((*title).into(), Model::read(text).unwrap()))
        .collect();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../lessons")).unwrap() {
        let lesson = Lesson::read(&std::fs::read_to_string(file.unwrap().path()).unwrap()).unwrap();
        let shops =
            lesson.lab.iter().flat_map(|lab| &lab.presets).flat_map(|preset| &preset.scene.shops);
        models.extend(shops.map(|shop| (lesson.title.clone(), shop.model.clone())));
    }
    let fault = |(title, model): &(String, Model)| {
        let read = model_text(model)
            .and_then(|text| Model::read(&text).map_err(|problems| problems[0].to_string()));
        let fault = read.map_or_else(Some, |read| difference(&essence(model), &essence(&read)))?;
        Some(format!("{title}: {fault}"))
    };
    let faults: std::collections::BTreeSet<String> = models.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_stored_project_keeps_its_log_fits_search_and_report() {
    let stored = project_file("tests/stored/format-1-project-with-report.json");
    let mut project = Project::from_file(stored.as_bytes()).unwrap();
    let json = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    assert_eq!(difference(&json(&stored), &json(&project.to_json())), None);
    assert!(
        project.observed.is_some()
            && project.design.is_some()
            && !project.report.question.is_empty()
    );

    // Another reading of a file replaces the one before, unless that is in use.
    let [used, tried] = &project.fits()[..] else { panic!() };
    let mut another = tried.clone();
    another.mean += 1.0;
    project.add_fit(another.clone());
    assert_eq!(project.fits(), [used.clone(), another]);
}

#[test]
fn a_stored_project_opens_whole() {
    let stored = project_file("tests/stored/format-1-project.json");
    let mut project = Project::from_file(stored.as_bytes()).unwrap();
    let json = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    assert_eq!(difference(&json(&stored), &json(&project.to_json())), None);
    assert_eq!(
        Project::from_code(project_file("tests/stored/format-1-project-link.txt").trim()),
        Ok(project.clone())
    );
    assert!(
        Project::from_json(&stored.replacen("\"format\":1", "\"format\":2", 1))
            .unwrap_err()
            .contains("newer")
    );

    let weld = queuelab_workbench::owners(&project.model)
        .unwrap()
        .into_iter()
        .find(|owner| owner.1 == "weld")
        .map_or(Owner::Model, |owner| owner.0);
    project.edit(&Edit::Fill(weld, "name".into(), "braze".into())).unwrap();
    assert_eq!(project.scenarios[0].changes[0].0, "braze.servers");
}
