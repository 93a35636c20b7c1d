//! A file as a table: its text, where its values begin, and its columns.

use std::ops::Range;

use queuelab_model::{decode_any_size, limits, nearest};
use serde::{Deserialize, Serialize};

use crate::{
    Choices, Doubt, Sentence,
    cell::Cell,
    columns::{self, Column},
    delimiter,
    rows::{self, ROWS_LOOKED_AT, Row},
    shortened,
    workbook::{self, Workbook},
};

const PREVIEW_ROWS: usize = 6;
const PREVIEW_COLUMNS: usize = 30;

#[derive(Default)]
pub struct Sheet {
    pub(crate) text: String,
    pub(crate) delimiter: u8,
    /// Of the values, some of which may be missing.
    pub(crate) first_line: usize,
    pub(crate) columns: Vec<Column>,
    /// The first of those below the headings.
    pub(crate) first_rows: Vec<Row>,
    pub(crate) hidden_rows: Vec<Range<usize>>,
    /// Of a workbook's sheets, this one first. Each with whether it is hidden.
    names: Vec<(String, bool)>,
}

/// The top of a table, for a reader.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    /// Each column's index and name.
    pub columns: Vec<(usize, String)>,
    /// Each with its line.
    pub rows: Vec<(usize, Vec<String>)>,
}

impl Sheet {
    pub fn read(bytes: &[u8], choices: &Choices) -> Result<Self, Doubt> {
        if bytes.len() > limits::BATCH_BYTES {
            return Err("The file is larger than the limit of 50 MB.".to_owned().into());
        }
        if workbook::is_workbook(bytes) {
            return Self::of_workbook(Workbook::open(bytes)?, choices);
        }
        let text = decode_any_size(bytes).map_err(|_| {
            "This is neither text nor a workbook. Save it as CSV or xlsx.".to_owned()
        })?;
        let delimiter = delimiter::find(&text, choices)?;
        Self::of_text(text, delimiter)
    }

    /// Hidden sheets, and cover sheets without values, are passed over.
    fn of_workbook(mut book: Workbook, choices: &Choices) -> Result<Self, Doubt> {
        let mut names = book.sheets();
        tiny_sort::stable::sort_by_key(&mut names, |&(_, is_hidden)| is_hidden);
        let mut refusal = Doubt::Refused(match &choices.sheet {
            Some(wanted) => {
                let hint = nearest(wanted, names.iter().map(|(name, _)| name.as_str()));
                format!("There is no sheet “{}”; {hint}", shortened(wanted))
            }
            None => "The workbook has no sheet.".into(),
        });
        for index in 0..names.len() {
            let name = &names[index].0;
            if choices.sheet.as_ref().is_some_and(|wanted| wanted != name) {
                continue;
            }
            match book.text(name).map_err(Doubt::from).and_then(|text| Self::of_text(text, b'\t')) {
                Ok(sheet) => {
                    let hidden_rows = book.hidden_rows(name);
                    names[..=index].rotate_right(1);
                    return Ok(Self { hidden_rows, names, ..sheet });
                }
                Err(doubt) => refusal = doubt,
            }
        }
        Err(refusal)
    }

    fn of_text(text: String, delimiter: u8) -> Result<Self, Doubt> {
        let mut rows = rows::first(&text, delimiter, ROWS_LOOKED_AT);
        let width = rows.iter().map(|row| row.1.len()).max().unwrap_or(0);
        let of_times: Vec<usize> = (0..width).filter(|&index| holds_times(&rows, index)).collect();
        let cells = |row: usize| {
            of_times.iter().map(|&index| Cell::of(&rows[row].1, index)).collect::<Vec<_>>()
        };
        let has_value = |row: &usize| cells(*row).iter().any(|cell| cell.is_value());
        let mut first = (0..rows.len())
            .find(has_value)
            .ok_or("No column holds numbers, durations or timestamps.".to_owned())?;
        // A title may hold a date or a number too. Then the headings follow soon, and none stood above it.
        let is_full_heading = |row: &usize| {
            let texts = &rows[*row].1;
            texts.len() > 1 && texts.iter().all(|text| Cell::read(text) == Cell::Text)
        };
        if !(0..first).any(|row| is_full_heading(&row) && !has_value(&row))
            && let Some(heading) = (first + 1..rows.len().min(first + 8)).find(is_full_heading)
        {
            first = heading + 1;
        }
        let headings: Vec<usize> =
            (0..first).rev().filter(|&row| cells(row).contains(&Cell::Text)).collect();
        let below_headings = headings.first().map_or(0, |row| row + 1);
        let first_line = match (rows.get(below_headings), headings.first()) {
            (Some(row), _) => row.0,
            (None, heading) => heading.map_or(0, |&row| rows[row].0 + 1),
        };
        let heading_rows: Vec<&[String]> = headings.iter().map(|&row| &rows[row].1[..]).collect();
        let columns = columns::describe(&heading_rows, &rows[first..], width, &of_times);
        let first_rows = rows.split_off(below_headings);
        Ok(Self { text, delimiter, first_line, columns, first_rows, ..Self::default() })
    }

    /// A cell as its reader knows it.
    pub(crate) fn shown<'a>(&self, cell: &'a str) -> &'a str {
        let number =
            cell.strip_suffix(workbook::EXPONENT).filter(|number| number.parse::<f64>().is_ok());
        number.filter(|_| !self.names.is_empty()).unwrap_or(cell)
    }

    pub fn preview(&self) -> Preview {
        let columns = &self.columns[..self.columns.len().min(PREVIEW_COLUMNS)];
        let row = |(line, cells): &Row| {
            let cell = |column: &Column| shortened(self.shown(column.text(cells)));
            (*line, columns.iter().map(cell).collect())
        };
        Preview {
            columns: columns.iter().map(|column| (column.index, shortened(&column.name))).collect(),
            rows: self.first_rows.iter().take(PREVIEW_ROWS).map(row).collect(),
        }
    }

    /// The start of the sentence, and the words that lead to what each row is.
    pub(crate) fn begin_sentence(&self, choices: &Choices) -> (Sentence, &'static str) {
        let mut sentence = Sentence::default();
        if self.names.len() < 2 {
            return (sentence, "Each row is ");
        }
        let fresh = Choices { unit: choices.unit, ..Choices::default() };
        let label = |(name, is_hidden): &(String, bool)| {
            format!("{}{}", shortened(name), if *is_hidden { " (hidden)" } else { "" })
        };
        let reply = |sheet: &(String, bool)| {
            let flag = format!("--sheet \"{}\"", sheet.0);
            fresh.reply(&label(sheet), flag, &|own| own.sheet = Some(sheet.0.clone()))
        };
        sentence.add(
            "In the sheet ",
            "Sheet",
            &label(&self.names[0]),
            self.names.iter().map(reply).collect(),
        );
        (sentence, ", each row is ")
    }
}

fn holds_times(rows: &[Row], index: usize) -> bool {
    let cells =
        || rows.iter().map(|row| Cell::of(&row.1, index)).skip_while(|cell| !cell.is_value());
    let values = cells().filter(|cell| cell.is_value()).count();
    let texts = cells().filter(|&cell| cell == Cell::Text).count();
    values > 0 && values >= texts && (values > 1 || rows.len() <= 3)
}
