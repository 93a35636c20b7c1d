//! A measure over one parameter as a curve, or over two as a heat map.

use leptos::prelude::*;
use queuelab_chart::{Axis, Figure, Ink, Mark, Ticks, round_up};
use queuelab_model::{Kind, digits::significant};
use queuelab_study::{Span, Trial};
use queuelab_web_lab::{Chart, exact_line, simulation_dots, table::Table};

use super::setup::{Experiments, Medium};
use crate::{table::flowing, tasks::Update};

/// Of a heat map, so many fit across a page.
const COLUMNS_ON_PAPER: usize = 11;

type Part = fn(&mut Span) -> &mut f64;

pub(super) fn form(experiments: Experiments) -> AnyView {
    let workbench = experiments.workbench;
    let count = workbench.part(|project| project.sweep.len());
    let row = move |(index, name): (usize, &'static str)| {
        let path = workbench.part(move |project| {
            project.sweep.get(index).map_or(String::new(), |span| span.path.clone())
        });
        let choose = move |path: String| {
            let span = workbench.model.get().and_then(|model| Span::around(&model, &path).ok());
            workbench.change(|project| {
                drop(project.sweep.splice(index..project.sweep.len().min(index + 1), span))
            });
        };
        let parts: [(&str, Part); 3] = [
            ("From", |span| &mut span.from),
            ("To", |span| &mut span.to),
            ("Step", |span| &mut span.step),
        ];
        let number = move |(label, part): (&str, Part)| {
            experiments.number_field(
                label,
                move |project| Some(*part(&mut project.sweep.get(index)?.clone())),
                move |project, value| {
                    project.sweep.get_mut(index).into_iter().for_each(|span| *part(span) = value)
                },
            )
        };
        let is_set = Memo::new(move |_| count.get() > index);
        view! {
            <div class="fields wide" role="group" aria-label=format!("Parameter {}", index + 1) hidden={move || count.get() < index}>
                {experiments.parameter_menu(name, (Some("(nothing)"), |_| true), path.into(), choose)}
                {move || is_set.get().then(|| untrack(|| parts.map(number)))}
            </div>
        }
    };
    [(0, "Vary"), (1, "And also")].map(row).into_any()
}

pub(super) fn finding(experiments: Experiments, medium: Medium) -> AnyView {
    let (work, spans) =
        (experiments.sweep, experiments.workbench.part(|project| project.sweep.clone()));
    let trials = Memo::new(move |_| {
        if let Some(Update::Trials(trials)) = work.update.get() { trials } else { Vec::new() }
    });
    let label = move |index: usize| {
        spans.read().get(index).map_or(String::new(), |span| experiments.label(&span.path))
    };
    let is_grid =
        Memo::new(move |_| trials.read().first().is_some_and(|trial| trial.values.len() == 2));
    let figure = move |_| curve(&trials.read(), label(0), experiments.measure_axis());
    let width = if medium == Medium::Paper { COLUMNS_ON_PAPER } else { usize::MAX };
    let whole = Memo::new(move |_| {
        heat_map(&trials.read(), [label(0), label(1)], experiments.measure_axis())
    });
    let part_count = Memo::new(move |_| (whole.read().head.len() - 1).div_ceil(width));
    let part = move |part: usize| view! { <div class="heat">{flowing("Heat map", work.is_stale.into(), move || some_columns(&whole.read(), part * width, width))}</div> };
    let picture = move || {
        match is_grid.get() {
        true => view! { <For each=move || 0..part_count.get() key=|&part| part children=part /> }.into_any(),
        false => view! { <div class="view" data-view="sweep"><Chart description="The measure at each value of the parameter" figure is_stale=work.is_stale /></div> }.into_any(),
    }
    };
    picture.into_any()
}

fn curve(trials: &[Trial], label: String, measure: String) -> Figure {
    let at = |trial: &Trial| trial.values[0];
    let line = |pick: fn(&Trial) -> Option<f64>| {
        trials.iter().map(|trial| (at(trial), pick(trial).unwrap_or(f64::NAN))).collect()
    };
    let (first, last) = (trials.first().map_or(0.0, at), trials.last().map_or(1.0, at));
    let (margin, highest) = (
        if last > first { 0.04 * (last - first) } else { 1.0 },
        trials.iter().filter_map(|trial| Some(trial.best()?.1.value)).fold(0.0, f64::max),
    );
    let is_unstable = |trial: &&Trial| trial.warning.as_deref() == Some("unstable");
    let unstable =
        trials.iter().find(is_unstable).zip(trials.iter().rfind(is_unstable)).map(|(from, to)| {
            Mark::Region { x: at(from) - margin..at(to) + margin, label: "unstable".into() }
        });
    let approximation =
        trials.iter().find_map(|trial| queuelab_study::method(trial.method.as_ref()?).ok());
    let marks = [
        Mark::Line {
            points: line(|trial| trial.approximation),
            ink: Ink::Approximation,
            label: approximation.map_or("", |method| method.title).into(),
        },
        exact_line(line(|trial| trial.exact), "exact"),
        simulation_dots(
            trials
                .iter()
                .filter(|trial| trial.warning.is_none())
                .filter_map(|trial| Some((at(trial), trial.simulation?))),
        ),
    ];
    let ticks = if trials.iter().all(|trial| at(trial).fract() == 0.0) {
        Ticks::Whole
    } else {
        Ticks::Numbers
    };
    Figure {
        x: Axis::new(label, first - margin..last + margin, ticks),
        y: Axis::new(measure, 0.0..round_up(1.05 * highest), Ticks::Numbers),
        marks: unstable.into_iter().chain(marks).collect(),
    }
}

/// Each row keeps its heading.
fn some_columns(whole: &Table, skipped: usize, count: usize) -> Table {
    fn cut<T: Clone>(row: &[T], kept: usize, skipped: usize, count: usize) -> Vec<T> {
        row.iter().take(kept).chain(row.iter().skip(kept + skipped).take(count)).cloned().collect()
    }
    let is_last = whole.head.len().saturating_sub(1 + skipped) <= count;
    Table {
        head: cut(&whole.head, 1, skipped, count),
        rows: whole.rows.iter().map(|row| cut(row, 1, skipped, count)).collect(),
        shades: whole.shades.iter().map(|row| cut(row, 0, skipped, count)).collect(),
        remark: if is_last { whole.remark.clone() } else { String::new() },
        current: None,
    }
}

fn heat_map(trials: &[Trial], [down, across]: [String; 2], measure: String) -> Table {
    let rows: Vec<&[Trial]> = trials.chunk_by(|a, b| a.values[0] == b.values[0]).collect();
    let mut ranked: Vec<f64> =
        trials.iter().filter_map(|trial| Some(trial.best()?.1.value)).collect();
    tiny_sort::stable::sort_by(&mut ranked, f64::total_cmp);
    // By rank, since one cell near a full load would leave all others pale.
    let shade = |trial: &Trial| {
        trial.best().map_or(0.0, |(_, own)| {
            ranked.partition_point(|&value| value < own.value) as f64 / ranked.len() as f64
        })
    };
    let cell = |trial: &Trial| match (trial.best(), trial.warning.as_deref()) {
        (Some((Kind::Approximation, own)), _) => format!("≈{}", significant(own.value, 3)),
        (Some((Kind::Simulation, own)), Some(_)) => format!("{}?", significant(own.value, 3)),
        (Some((_, own)), _) => significant(own.value, 3),
        (None, warning) => if warning.is_some() { "unstable" } else { "–" }.into(),
    };
    let widest = trials
        .iter()
        .filter_map(|trial| {
            trial.best()?.1.half_width.zip(trial.simulation).filter(|_| trial.warning.is_none())
        })
        .map(|(reach, own)| reach / own.value)
        .fold(0.0, f64::max);
    let source = match trials.iter().all(|trial| trial.exact.is_some() || trial.best().is_none()) {
        true => "exact".into(),
        false => format!(
            "exact where known, and else simulated to within {:.1}%. A ≈ marks a formula, and a ? a run too short to trust",
            100.0 * widest
        ),
    };
    let columns = rows
        .first()
        .into_iter()
        .copied()
        .flatten()
        .map(|trial| ("number", trial.values.last().map_or(String::new(), f64::to_string)));
    Table {
        head: [("", format!("{down} ↓  {across} →"))].into_iter().chain(columns).collect(),
        rows: rows
            .iter()
            .map(|row| {
                [row[0].values[0].to_string()].into_iter().chain(row.iter().map(cell)).collect()
            })
            .collect(),
        shades: rows.iter().map(|row| row.iter().map(shade).collect()).collect(),
        remark: format!("The {measure}: {source}. Darker is higher."),
        current: None,
    }
}
