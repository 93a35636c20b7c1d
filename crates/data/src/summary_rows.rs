//! Totals and statistics that stand in a column of measurements.

use crate::{
    Sheet,
    cell::Cell,
    heading,
    rows::{self, Row},
};

/// These mark a row wherever it stands.
const TOTALS: [&str; 12] = [
    "total",
    "totals",
    "sum",
    "subtotal",
    "grand total",
    "mean",
    "average",
    "avg",
    "summe",
    "gesamt",
    "mittelwert",
    "totaal",
];
/// As the first word of a label below the values.
const STATISTICS: [&str; 15] = [
    "std",
    "stdev",
    "stddev",
    "standard",
    "standardabweichung",
    "variance",
    "varianz",
    "scv",
    "cv",
    "coefficient",
    "median",
    "count",
    "anzahl",
    "minimum",
    "maximum",
];
/// These are also names of people and machines.
const SHORT_STATISTICS: [&str; 6] = ["min", "max", "n", "sd", "var", "range"];
const MOST_SUMMARY_LINES: usize = 30;

fn names_total(label: &str) -> bool {
    TOTALS.iter().any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word))
}

fn begins_with_one_of(label: &str, known: &[&str]) -> bool {
    heading::words(label).first().is_some_and(|word| known.contains(&word.as_str()))
}

pub(crate) fn names_statistic(label: &str) -> bool {
    [&TOTALS[..], &STATISTICS, &SHORT_STATISTICS]
        .iter()
        .any(|known| begins_with_one_of(label, known))
}

/// The texts of a row that can speak of the value in this column. A label with a value of its own speaks of that.
fn labels(cells: &[impl AsRef<str>], column: usize) -> Vec<&str> {
    let texts = || cells.iter().map(AsRef::as_ref);
    let mut labels = Vec::new();
    let mut has_passed_gap = false;
    for text in texts().take(column).rev() {
        match Cell::read(text) {
            Cell::Text => labels.push(text),
            Cell::Missing => has_passed_gap = true,
            _ if has_passed_gap => break,
            _ => {}
        }
    }
    let after = texts().skip(column + 1).rev().take_while(|text| !Cell::read(text).is_value());
    labels.extend(after.filter(|text| !text.is_empty()));
    labels
}

pub(crate) fn is_total(cells: &[&str], column: usize) -> bool {
    cells.iter().any(|cell| names_total(cell)) && labels(cells, column).into_iter().any(names_total)
}

impl Sheet {
    /// The line from which the column holds only statistics of the values above.
    pub(crate) fn first_summary_line(&self, column: usize) -> Option<usize> {
        let mut last = rows::last(&self.text, self.delimiter, MOST_SUMMARY_LINES);
        last.retain(|row| row.0 >= self.first_line && Cell::of(&row.1, column).is_value());
        // A label that stands in several rows is a name.
        let is_repeated = |label: &str, line: usize| {
            let mut others = self.first_rows.iter().chain(&last).filter(|row| row.0 != line);
            others.any(|row| row.1.iter().any(|cell| cell == label))
        };
        let has_label = |(line, cells): &Row, is_known: &dyn Fn(&str) -> bool| {
            labels(cells, column)
                .into_iter()
                .any(|label| is_known(label) && !is_repeated(label, *line))
        };
        let is_sure = |label: &str| {
            begins_with_one_of(label, &TOTALS) || begins_with_one_of(label, &STATISTICS)
        };
        let labelled = last.iter().rev().take_while(|row| has_label(row, &|_| true)).count();
        (last.len() - labelled..last.len()).find_map(|first| {
            let block = &last[first..];
            let known = block.iter().filter(|row| has_label(row, &names_statistic)).count();
            let is_summary = has_label(&block[0], &names_statistic)
                && 2 * known >= block.len()
                && (known > 1 || has_label(&block[0], &is_sure));
            is_summary.then_some(block[0].0)
        })
    }
}
