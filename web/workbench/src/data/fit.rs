//! What the measured times look like, and how well the family fits them.

use leptos::prelude::*;
use queuelab_chart::{Axis, Figure, Ink, Mark, Ticks, round_up};
use queuelab_data::{Fit, LeftOut};
use queuelab_model::digits::significant;
use queuelab_web_lab::{
    Chart,
    table::{Table, head},
};
use queuelab_workbench::Project;

use crate::{table::flowing, workbench::Workbench};

/// Every fit of the project, for the report.
pub(crate) fn all(workbench: Workbench) -> AnyView {
    let fits = workbench.part(Project::fits);
    let card = move |place: usize| show(Memo::new(move |_| fits.read().get(place).cloned()), None);
    view! { <For each=move || 0..fits.read().len() key=|&place| place children=card /> }.into_any()
}

/// Their names, each with a button that takes it out.
pub(super) fn list(workbench: Workbench) -> AnyView {
    let fits = workbench.part(Project::fits);
    let item = move |(place, fit): (usize, Fit)| {
        view! {
            <li>
                <span>{title(&fit)}" "<small>{fit.history()}</small></span>
                <button type="button" class="plain" on:click=move |_| workbench.change(|project| project.remove_fit(place))>"Remove"</button>
            </li>
        }
    };
    view! {
        <section class="card fits" aria-label="Fits in the report" hidden=move || fits.read().is_empty()>
            <div class="heading"><h2>"Fits in the report"</h2></div>
            <ul>{move || fits.get().into_iter().enumerate().map(item).collect_view()}</ul>
        </section>
    }
    .into_any()
}

fn title(fit: &Fit) -> String {
    format!("The {} in “{}”", if fit.sample.are_gaps { "gaps" } else { "times" }, fit.sample.column)
}

pub(super) fn show(kept: Memo<Option<Fit>>, uses: Option<AnyView>) -> AnyView {
    let Some(first) = kept.get_untracked() else { return ().into_any() };
    let fit = Memo::new(move |_| kept.get().unwrap_or_else(|| first.clone()));
    let summary = move || {
        let fit = fit.read();
        let figures =
            [fit.mean, fit.scv, fit.min, fit.median, fit.max].map(|value| significant(value, 4));
        let unit =
            fit.sample.unit.map_or(
                "The values are taken to be in the model’s unit of time.".into(),
                |unit| format!("The values are in {}s.", unit.name()),
            );
        Table {
            head: head([
                ("", "values"),
                ("number", "mean"),
                ("number", "scv"),
                ("number", "least"),
                ("number", "median"),
                ("number", "most"),
                ("number", "nearest family"),
            ]),
            rows: vec![
                [fit.count.to_string()]
                    .into_iter()
                    .chain(figures)
                    .chain([fit.family_name()])
                    .collect(),
            ],
            remark: [&fit.sample.reading, &unit]
                .into_iter()
                .chain(&fit.sample.notes)
                .cloned()
                .collect::<Vec<_>>()
                .join(" "),
            ..Table::default()
        }
    };
    let left_out =
        move || rows_table(&fit.read().sample.left_out, fit.read().sample.left_out_count);
    let count = move || fit.read().sample.left_out_count;
    view! {
        <section class="card experiment" role="group" aria-label="Fit">
            <div class="heading"><h2>{move || title(&fit.read())}</h2><small>{move || fit.read().history()}</small></div>
            {flowing("Summary", Signal::stored(false), summary)}
            {move || fit.get().warnings.into_iter().map(|warning| view! { <p class="note warning">{warning.message}</p> }).collect_view()}
            <details hidden=move || count() == 0>
                <summary>{move || format!("{} {} left out", count(), if count() == 1 { "row was" } else { "rows were" })}</summary>
                {flowing("Rows left out", Signal::stored(false), left_out)}
            </details>
            <div class="pair">
                <div class="view" data-view="histogram"><Chart description="A histogram of the values, with the counts that the family expects" figure=move |_| histogram(&fit.read()) /></div>
                <div class="view" data-view="q-q"><Chart description="A Q-Q plot: the quantiles of the values against those of the family" figure=move |_| quantiles(&fit.read()) /></div>
            </div>
            {uses}
        </section>
    }
    .into_any()
}

/// `rows` are the first of `total`.
pub(super) fn rows_table(rows: &[LeftOut], total: usize) -> Table {
    let row = |row: &LeftOut| vec![row.line.to_string(), row.text.clone(), row.reason.clone()];
    Table {
        head: head([("", "row"), ("words", "holds"), ("words", "reason")]),
        rows: rows.iter().map(row).collect(),
        remark: if rows.len() < total {
            format!("These are {} of them.", rows.len())
        } else {
            String::new()
        },
        ..Table::default()
    }
}

fn histogram(fit: &Fit) -> Figure {
    let bins = &fit.histogram;
    let (start, last) =
        (bins.first().map_or(0.0, |bin| bin.0), bins.last().map_or(0.0, |bin| bin.0));
    let width = bins.get(1).map_or(fit.mean / 10.0, |second| second.0 - start);
    let points = |pick: fn(&(f64, usize, f64)) -> f64| {
        bins.iter().map(|bin| (bin.0 + width / 2.0, pick(bin))).collect()
    };
    let highest = bins.iter().map(|bin| bin.2.max(bin.1 as f64)).fold(0.0, f64::max);
    Figure {
        x: Axis::new(
            if fit.max > last + width { "time; the last bar has all longer ones" } else { "time" },
            start..last + width,
            Ticks::Numbers,
        ),
        y: Axis::new("number of values", 0.0..round_up(highest), Ticks::Whole),
        marks: vec![
            Mark::Bars { bars: points(|bin| bin.1 as f64), width: 0.9 * width, ink: Ink::Waiting },
            Mark::Line {
                points: points(|bin| bin.2),
                ink: Ink::Approximation,
                label: "fit".into(),
            },
        ],
    }
}

fn quantiles(fit: &Fit) -> Figure {
    let top = round_up(fit.quantiles.iter().map(|point| point.0.max(point.1)).fold(0.0, f64::max));
    Figure {
        x: Axis::new("quantile of the fit", 0.0..top, Ticks::Numbers),
        y: Axis::new("quantile of the values (Q-Q plot)", 0.0..top, Ticks::Numbers),
        marks: vec![
            Mark::Line {
                points: vec![(0.0, 0.0), (top, top)],
                ink: Ink::Reference,
                label: "a perfect fit".into(),
            },
            Mark::Dots {
                dots: fit.quantiles.iter().map(|&point| (point, 0.0)).collect(),
                label: String::new(),
            },
        ],
    }
}
