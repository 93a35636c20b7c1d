//! Changes to the model, compared on the same jobs.

use leptos::prelude::*;
use queuelab_model::Model;
use queuelab_study::{ComparisonResult, bottleneck};
use queuelab_web_lab::table::{Table, head};
use queuelab_web_ui::controls::{button, field};
use queuelab_workbench::Scenario;

use super::setup::{Experiments, Medium, estimate_text};
use crate::{table::flowing, tasks::Update};

const MOST: usize = 8;

/// The parameter at its present value, or a count at one more.
fn change_of(model: &Model, path: String) -> (String, String) {
    let value = model
        .parameter(&path)
        .map(|parameter| model.get(parameter) + f64::from(parameter.is_count()));
    (
        path,
        value
            .ok()
            .filter(|value| value.is_finite())
            .map_or("5".into(), |value| queuelab_model::digits::short(value, 6).replace(',', "")),
    )
}

pub(super) fn form(experiments: Experiments) -> AnyView {
    let workbench = experiments.workbench;
    let scenarios = workbench.part(|project| project.scenarios.clone());
    let fresh = move |path: Option<String>| {
        let model = workbench.model.get()?;
        let servers = format!("{}.servers", model.stations[bottleneck(&model).unwrap_or(0)].name);
        Some(change_of(
            &model,
            path.or(model.parameter(&servers).is_ok().then_some(servers))
                .or(model.parameters().pop().map(|last| last.0))?,
        ))
    };
    let scenario = move |index: usize| {
        let own = Memo::new(move |_| scenarios.read().get(index).cloned().unwrap_or_default());
        let alter = move |alter: &dyn Fn(&mut Scenario)| {
            workbench.change(|project| project.scenarios.get_mut(index).into_iter().for_each(alter))
        };
        let change = move |place: usize| {
            let change =
                Memo::new(move |_| own.read().changes.get(place).cloned().unwrap_or_default());
            let replace = move |new: Option<(String, String)>| {
                alter(&|own| drop(own.changes.splice(place..=place, new.clone())))
            };
            view! {
                <div class="change">
                    {experiments.parameter_menu("Change", (Some("(nothing)"), |_| true), Signal::derive(move || change.get().0), move |path| replace(fresh(Some(path)).filter(|new| !new.0.is_empty())))}
                    {field("To", Signal::derive(move || change.get().1), "", move |typed| { replace(Some((change.get().0, typed))); Ok(()) })}
                </div>
            }
        };
        view! {
            <div class="scenario" role="group" aria-label=format!("Scenario {}", index + 1)>
                {field("Name", Signal::derive(move || own.get().name), "", move |typed| { alter(&|own| own.name = typed.clone()); Ok(()) })}
                <div><For each=move || 0..own.read().changes.len() key=|&place| place children=change /></div>
                <div class="row">
                    {button("Add change", move || alter(&|own| own.changes.extend(fresh(None))))}
                    {button("Remove", move || workbench.change(|project| drop(project.scenarios.remove(index))))}
                </div>
            </div>
        }
    };
    let add = move |_| {
        workbench.change(|project| {
            project.scenarios.push(Scenario {
                name: format!("Fix {}", project.scenarios.len() + 1),
                changes: fresh(None).into_iter().collect(),
            })
        })
    };
    view! {
        <For each=move || 0..scenarios.read().len() key=|&index| index children=scenario />
        <div class="row">
            <button type="button" disabled={move || scenarios.read().len() >= MOST} on:click=add>"Add scenario"</button>
            <small>"Each runs on the same jobs as the model as it is."</small>
        </div>
    }
    .into_any()
}

pub(super) fn finding(experiments: Experiments, _: Medium) -> AnyView {
    let (work, scenarios) =
        (experiments.comparison, experiments.workbench.part(|project| project.scenarios.clone()));
    let verdicts = Memo::new(move |_| {
        if let Some(Update::ComparisonResult(verdicts)) = work.update.get() {
            verdicts
        } else {
            ComparisonResult::default()
        }
    });
    let scenario = move |place: usize| {
        place.checked_sub(1).and_then(|index| scenarios.read().get(index).cloned())
    };
    let name = move |place| scenario(place).map_or("As it is".into(), |scenario| scenario.name);
    let outcomes = move || {
        let changes = |place| {
            scenario(place)
                .iter()
                .flat_map(|own| &own.changes)
                .map(|(path, value)| format!("{} = {value}", experiments.label(path)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let verdicts = verdicts.read();
        let warnings = verdicts.outcomes.iter().enumerate().filter_map(|(place, outcome)| {
            Some(format!("{}: {}", name(place), outcome.1.as_ref()?))
        });
        Table {
            head: head([
                ("", "scenario"),
                ("words", "changes"),
                ("number", &experiments.measure_axis()),
            ]),
            rows: verdicts
                .outcomes
                .iter()
                .enumerate()
                .map(|(place, outcome)| vec![name(place), changes(place), estimate_text(outcome.0)])
                .collect(),
            remark: warnings.collect::<Vec<_>>().join(" "),
            ..Table::default()
        }
    };
    let differences = move || {
        let row = |&(first, second, test): &(usize, usize, queuelab_study::PairedTest)| {
            let difference = test.difference;
            let verdict = match difference.value.abs() > difference.half_width.unwrap_or(0.0) {
                true if difference.value < 0.0 => "really lower",
                true => "really higher",
                false => "no clear difference",
            };
            vec![
                format!("{} less {}", name(first), name(second).replace("As it is", "as it is")),
                estimate_text(Some(difference)),
                verdict.into(),
            ]
        };
        Table {
            head: head([("words", "pair"), ("number", "difference"), ("number", "verdict")]),
            rows: verdicts.read().differences.iter().map(row).collect(),
            remark: "A difference is called real if its paired 95% interval leaves out 0. Where there is none, that still happens once in twenty.".into(),
            ..Table::default()
        }
    };
    [
        flowing("Outcomes", work.is_stale.into(), outcomes),
        flowing("Differences", work.is_stale.into(), differences),
    ]
    .into_any()
}
