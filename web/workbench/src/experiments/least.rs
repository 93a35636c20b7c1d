//! The least buffer, servers or pallets that meet a target.

use leptos::prelude::*;
use queuelab_model::{Kind, Parameter};
use queuelab_study::{Goal, Least};
use queuelab_web_lab::table::{Table, head};

use super::setup::{Experiments, Medium, estimate_text, side_menu};
use crate::{table::flowing, tasks::Update};

pub(super) fn form(experiments: Experiments) -> AnyView {
    let workbench = experiments.workbench;
    let text = move |pick: fn(&Goal) -> String| {
        Signal::from(
            workbench.part(move |project| project.goal.as_ref().map(pick).unwrap_or_default()),
        )
    };
    let alter = move |alter: &dyn Fn(&mut Goal)| {
        workbench.change(|project| project.goal.iter_mut().for_each(alter))
    };
    let choose = move |path: String| {
        let measure = experiments.measure.get();
        let (is_at_least, level) = experiments.usual_target(&measure);
        let fresh = Goal { path: String::new(), measure, is_at_least, level };
        workbench.change(|project| {
            project.goal =
                (!path.is_empty()).then(|| Goal { path, ..project.goal.take().unwrap_or(fresh) })
        });
    };
    let is_set = workbench.part(|project| project.goal.is_some());
    let rest = move || {
        [
            experiments.measure_menu(
                "So that",
                None,
                text(|goal| goal.measure.clone()),
                move |measure| {
                    let (is_at_least, level) = experiments.usual_target(&measure);
                    alter(&|goal| {
                        *goal = Goal {
                            path: goal.path.clone(),
                            measure: measure.clone(),
                            is_at_least,
                            level,
                        }
                    })
                },
            ),
            side_menu(
                workbench
                    .part(|project| project.goal.as_ref().is_some_and(|goal| goal.is_at_least)),
                move |is_at_least| alter(&|goal| goal.is_at_least = is_at_least),
            ),
            experiments.number_field(
                "Target",
                |project| Some(project.goal.as_ref()?.level),
                |project, level| project.goal.iter_mut().for_each(|goal| goal.level = level),
            ),
        ]
    };
    view! {
        <div class="fields wide">
            {experiments.parameter_menu("Least", (Some("(nothing)"), Parameter::is_count), text(|goal| goal.path.clone()), choose)}
            {move || is_set.get().then(|| untrack(rest))}
        </div>
    }
    .into_any()
}

pub(super) fn finding(experiments: Experiments, _: Medium) -> AnyView {
    let (work, goal) =
        (experiments.search, experiments.workbench.part(|project| project.goal.clone()));
    let found = Memo::new(move |_| {
        if let Some(Update::Least(found)) = work.update.get() { found } else { Least::default() }
    });
    let sentence = move || {
        let (goal, found) = (goal.get().filter(|_| !work.is_stale.get())?, found.read());
        let wish = experiments.wish(&goal.measure, goal.is_at_least, goal.level);
        let doubt = if found.is_close {
            " The simulation is too close to the target to be sure of that."
        } else {
            ""
        };
        let name = experiments.label(&goal.path);
        Some(match found.least {
            Some(least) => format!("For {wish}, “{name}” must be {least} or more.{doubt}"),
            None => format!(
                "No value of “{name}” up to {} gives {wish}. Something else holds it back.",
                found.trials.last()?.values[0]
            ),
        })
    };
    let table = move || {
        let (Some(goal), found) = (goal.get(), found.read()) else { return Table::default() };
        let row = |trial: &queuelab_study::Trial| {
            let source = match trial.best().map(|best| best.0) {
                Some(Kind::Exact) => "exact",
                Some(Kind::Simulation) if trial.warning.is_none() => "simulation",
                Some(Kind::Simulation) => "simulation, too short",
                Some(_) => "approximation",
                None => trial.warning.as_ref().map_or("not measured", |_| "no long run"),
            };
            vec![
                trial.values[0].to_string(),
                estimate_text(trial.best().map(|best| best.1)),
                source.into(),
            ]
        };
        Table {
            head: head([
                ("", &experiments.label(&goal.path)),
                ("number", &experiments.workbench.words(&goal.measure).measure_axis()),
                ("number", "from"),
            ]),
            rows: found.trials.iter().map(row).collect(),
            current: found.trials.iter().position(|trial| Some(trial.values[0]) == found.least),
            remark: "These were tried. The search takes it that more is never worse.".into(),
            ..Table::default()
        }
    };
    view! { <p class="verdict" aria-live="polite">{sentence}</p>{flowing("Counts tried", work.is_stale.into(), table)} }.into_any()
}
