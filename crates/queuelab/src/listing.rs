//! A plain table, and the text of one estimate in it.

use comfy_table::{Row, Table, presets::NOTHING};
use queuelab_model::{Estimate, digits};
use queuelab_study::relative_error;

pub(crate) fn listing(head: impl Into<Row>, rows: impl Iterator<Item = impl Into<Row>>) -> String {
    let mut table = Table::new();
    table.load_preset(NOTHING).set_header(head).add_rows(rows);
    table.column_iter_mut().take(1).for_each(|column| {
        column.set_padding((0, 1));
    });
    table.trim_fmt()
}

pub(crate) fn cell(estimate: Option<Estimate>, truth: Option<Estimate>) -> String {
    let Some(estimate) = estimate else { return "-".into() };
    let mut text = match digits::interval(estimate, 4) {
        (value, Some(half_width)) => format!("{value} ± {half_width}"),
        (value, None) => value,
    };
    let error = truth.and_then(|truth| relative_error(estimate.value, truth.value));
    if let Some(error) = error.filter(|&error| error != 0.0) {
        let sign = if error > 0.0 { "+" } else { "" };
        text += &format!("\n({sign}{}%)", digits::significant(100.0 * error, 2));
    }
    text
}
