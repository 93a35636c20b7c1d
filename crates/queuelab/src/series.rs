//! The answers' series, for people and for spreadsheets.

use std::iter::once;

use queuelab_model::{Answer, Series, csv_cell, csv_file};

use crate::listing::{cell, listing};

fn with_series(answers: &[Answer]) -> Vec<(&str, &Series)> {
    answers.iter().filter_map(|answer| Some((&*answer.method, answer.series.as_ref()?))).collect()
}

/// About twenty of the points: one method's measures, or else each method's WIP.
pub(crate) fn table(answers: &[Answer]) -> Option<String> {
    let mut all = with_series(answers);
    // A simulated throughput is that of the step before its point, so it is measured anew over the printed steps.
    if let [(_, only)] = &mut all[..] {
        *only = only.summary.as_deref().unwrap_or(only);
    }
    let &(method, first) = all.first()?;
    let (corner, columns): (_, Vec<_>) = match all.len() {
        1 => (
            format!("time, by {method}"),
            ["wip", "throughput", "output", "flow_time"]
                .map(|path| (path, first.points(path)))
                .into(),
        ),
        _ => (
            "wip at time".into(),
            all.iter().map(|(method, series)| (*method, series.points("wip"))).collect(),
        ),
    };
    let rows = first.time.iter().step_by(Series::summary_stride(first.time.len())).map(|&time| {
        let cells = columns.iter().map(|(_, points)| {
            cell(points.iter().find(|point| point.0 == time).map(|point| point.1), None)
        });
        once(time.to_string()).chain(cells).collect::<Vec<_>>()
    });
    Some(listing(
        once(&*corner).chain(columns.iter().map(|column| column.0)).collect::<Vec<_>>(),
        rows,
    ))
}

/// A row for each method and time, and a column for each measure that any method has.
pub(crate) fn csv(answers: &[Answer]) -> Option<String> {
    let (all, mut columns) = (with_series(answers), Vec::new());
    for (_, series) in &all {
        let values = series.values.keys().map(|path| (path, false));
        for column in values.chain(series.half_widths.keys().map(|path| (path, true))) {
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
    }
    columns.sort_by_key(|&(_, is_half_width)| is_half_width);
    let names = columns.iter().map(|&(path, is_half_width)| {
        csv_cell(&format!("{path}{}", if is_half_width { ".half_width" } else { "" }))
    });
    let head = ["method", "time"].map(String::from).into_iter().chain(names).collect();
    let row = |method: &str, series: &Series, index: usize| {
        let cells = columns.iter().map(|&(path, is_half_width)| {
            let column = if is_half_width { &series.half_widths } else { &series.values }.get(path);
            column.and_then(|column| column[index]).map_or(String::new(), |value| value.to_string())
        });
        [method.into(), series.time[index].to_string()].into_iter().chain(cells).collect()
    };
    let rows = all.iter().flat_map(|&(method, series)| {
        (0..series.time.len()).map(move |index| row(method, series, index))
    });
    (!all.is_empty()).then(|| csv_file(once(head).chain(rows)))
}
