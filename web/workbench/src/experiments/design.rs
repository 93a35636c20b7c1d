//! The cheapest machines, operators, buffers and lots that meet a target.

use leptos::prelude::*;
use queuelab_study::{CountRange, Design, DesignQuestion, DesignTarget};
use queuelab_web_lab::table::Table;
use queuelab_workbench::Project;

use super::setup::{Experiments, Medium, estimate_text, side_menu};
use crate::{table::flowing, tasks::Update};

type Part = fn(&mut CountRange) -> &mut f64;

const PARTS: [(&str, Part); 4] = [
    ("From", |range| &mut range.from),
    ("To", |range| &mut range.to),
    ("Step", |range| &mut range.step),
    ("Extra cost each", |range| &mut range.price),
];

fn question(project: &mut Project) -> &mut DesignQuestion {
    project.design.get_or_insert_default()
}

fn target(project: &Project) -> Option<&DesignTarget> {
    project.design.as_ref()?.target.as_ref()
}

pub(super) fn form(experiments: Experiments) -> AnyView {
    let (workbench, is_stopped) = (experiments.workbench, experiments.is_design_stopped);
    let count =
        workbench.part(|project| project.design.as_ref().map_or(0, |design| design.ranges.len()));
    let is_running = move || count.get() > 0 && !experiments.design.is_done.get();
    let hint = move || {
        format!(
            "Choose the counts that may change. The costs of machines, operators and WIP come from the model. All costs are for one {}.",
            workbench.words("wip").time_unit
        )
    };
    view! {
        <p class="remark">{hint}</p>
        <For each=move || 0..=count.get() key=|&index| index children=move |index| range_fields(experiments, index) />
        <div class="fields wide" role="group" aria-label="Target of the design" hidden=move || count.get() == 0>{target_fields(experiments)}</div>
        <div class="row" hidden=move || !is_running() && !is_stopped.get()>
            <button type="button" on:click=move |_| is_stopped.set(!is_stopped.get())>{move || if is_stopped.get() { "Search again" } else { "Stop" }}</button>
            <small hidden=move || !is_stopped.get()>"The search is stopped, so the report leaves it out."</small>
        </div>
    }
    .into_any()
}

/// The row after the last one adds a range.
fn range_fields(experiments: Experiments, index: usize) -> AnyView {
    let workbench = experiments.workbench;
    let range = move |project: &Project| project.design.as_ref()?.ranges.get(index).cloned();
    let path =
        workbench.part(move |project| range(project).map(|range| range.path).unwrap_or_default());
    let choose = move |path: String| {
        let new = workbench.model.get().and_then(|model| CountRange::around(&model, &path).ok());
        workbench.change(|project| {
            let ranges = &mut question(project).ranges;
            ranges.splice(index..ranges.len().min(index + 1), new);
        });
    };
    let number = move |(label, part): (&str, Part)| {
        experiments.number_field(
            label,
            move |project| Some(*part(&mut range(project)?)),
            move |project, value| {
                question(project)
                    .ranges
                    .get_mut(index)
                    .into_iter()
                    .for_each(|range| *part(range) = value)
            },
        )
    };
    let is_set = Memo::new(move |_| !path.read().is_empty());
    view! {
        <div class="fields range" role="group" aria-label=format!("Count {}", index + 1)>
            {experiments.parameter_menu(if index == 0 { "Count" } else { "And the count" }, (Some("(nothing)"), CountRange::can_vary), path.into(), choose)}
            {move || is_set.get().then(|| untrack(|| PARTS.map(number)))}
        </div>
    }
    .into_any()
}

fn target_fields(experiments: Experiments) -> AnyView {
    let workbench = experiments.workbench;
    let measure = workbench
        .part(|project| target(project).map(|own| own.measure.clone()).unwrap_or_default());
    let choose = move |measure: String| {
        let (is_at_least, level) = experiments.usual_target(&measure);
        let target = (!measure.is_empty()).then_some(DesignTarget { measure, is_at_least, level });
        workbench.change(|project| question(project).target = target);
    };
    let rest = move || {
        let set_side = move |side| {
            workbench.change(|project| {
                question(project).target.iter_mut().for_each(|own| own.is_at_least = side)
            })
        };
        [
            side_menu(
                workbench.part(|project| target(project).is_some_and(|own| own.is_at_least)),
                set_side,
            ),
            experiments.number_field(
                "Target",
                |project| Some(target(project)?.level),
                |project, level| {
                    question(project).target.iter_mut().for_each(|own| own.level = level)
                },
            ),
        ]
    };
    let is_set = Memo::new(move |_| !measure.read().is_empty());
    view! {
        {experiments.measure_menu("So that", Some("(no target)"), measure.into(), choose)}
        {move || is_set.get().then(|| untrack(rest))}
    }
    .into_any()
}

pub(super) fn finding(experiments: Experiments, medium: Medium) -> AnyView {
    let (workbench, work) = (experiments.workbench, experiments.design);
    let question = workbench.part(|project| project.design.clone().unwrap_or_default());
    let result = Memo::new(move |_| match work.update.get() {
        Some(Update::Designs(result)) if !work.is_stale.get() => Some(result),
        _ => None,
    });
    let progress =
        move || if let Some(Update::Progress(share)) = *work.update.read() { share } else { 0.0 };
    let labels = move || {
        question
            .read()
            .ranges
            .iter()
            .map(|range| experiments.label(&range.path))
            .collect::<Vec<_>>()
    };
    let count = |value: &f64| if value.is_finite() { value.to_string() } else { "no limit".into() };
    let per = move || format!("per {}", workbench.words("wip").time_unit);
    let verdict = move || {
        let describe = |values: &[f64]| {
            labels()
                .iter()
                .zip(values)
                .map(|(label, value)| format!("“{label}” = {}", count(value)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        result.get().map(|result| result.verdict(&describe, &per()).join(" "))
    };
    let asked = move || {
        let question = question.get();
        let range = |(label, range): (String, &CountRange)| {
            let price = if range.price > 0.0 {
                format!(", at {} each {}", range.price, per())
            } else {
                String::new()
            };
            format!("“{label}” from {} to {}{price}", range.from, range.to)
        };
        let ranges: Vec<String> = labels().into_iter().zip(&question.ranges).map(range).collect();
        let target = question.target.map(|own| {
            format!(
                " The target is {}.",
                experiments.wish(&own.measure, own.is_at_least, own.level)
            )
        });
        format!("The search tried {}.{}", ranges.join("; "), target.unwrap_or_default())
    };
    let table = move || {
        let Some(result) = result.get() else { return Table::default() };
        let measure = question.get().target.map(|own| workbench.words(&own.measure).measure_axis());
        let row = |design: &Design, remark: &str| {
            let estimates = [design.cost, design.extra_cost]
                .into_iter()
                .chain(measure.as_ref().map(|_| design.measure));
            [remark.to_owned()]
                .into_iter()
                .chain(design.values.iter().map(count))
                .chain(estimates.map(estimate_text))
                .collect()
        };
        let found = result
            .designs
            .iter()
            .enumerate()
            .map(|(place, design)| row(design, design.remark(place == 0)));
        let figures = [format!("cost {}", per()), "above the cheapest".into()]
            .into_iter()
            .chain(measure.clone());
        Table {
            head: [("words", "design".into())]
                .into_iter()
                .chain(labels().into_iter().chain(figures).map(|name| ("number", name)))
                .collect(),
            rows: found
                .chain(result.present.iter().map(|design| row(design, "as it is")))
                .collect(),
            current: result.designs.first().filter(|best| best.meets_target).map(|_| 0),
            remark: result.method(),
            ..Table::default()
        }
    };
    view! {
        {(medium == Medium::Paper).then(|| view! { <p class="remark">{asked}</p> })}
        <progress aria-label="Progress of the search" hidden=work.is_done value=progress></progress>
        <p class="verdict" aria-live="polite">{verdict}</p>
        <div class="designs" hidden=move || result.read().is_none()>{flowing("Designs", work.is_stale.into(), table)}</div>
    }
    .into_any()
}
