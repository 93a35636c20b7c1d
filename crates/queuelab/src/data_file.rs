//! The flags that say how a data file is read, which `fit` and `discover` share.

use std::path::PathBuf;

use clap::Args;
use queuelab_data::{Choices, Doubt, LeftOut, Sheet, Unit};
use queuelab_model::limits;

use crate::input;

/// Of the rows that are named in the text.
const MOST_LISTED: usize = 20;

#[derive(Args)]
#[group(id = "data-file")]
pub(crate) struct Flags {
    /// CSV, any other text with a row to a line, xlsx or ods
    file: PathBuf,
    /// Of a workbook [default: the first visible one with values]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// When each operation started
    #[arg(long, value_name = "COLUMN")]
    pub start: Option<String>,
    /// When it ended
    #[arg(long, value_name = "COLUMN")]
    pub end: Option<String>,
    /// The date that goes with a time of day, or "none" [default: the nearest column of dates]
    #[arg(long, value_name = "COLUMN")]
    date: Option<String>,
    /// Only rows with this value. Give it again for another value or column
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = filter)]
    filters: Vec<(String, String)>,
    /// What to do with the rows that a workbook hides
    #[arg(long, value_name = "WHAT", value_parser = ["keep", "leave-out"])]
    hidden_rows: Option<String>,
    /// Of the result [default: minute; `fit` leaves plain numbers as they are]
    #[arg(long, value_parser = Unit::OF_MODELS.map(Unit::name))]
    unit: Option<String>,
    /// Of the file's plain numbers [default: as the heading says]
    #[arg(long, value_name = "UNIT", value_parser = Unit::ALL.map(Unit::name))]
    input_unit: Option<String>,
    /// The decimal mark, where the file leaves it open
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// Which comes first in 05/03/2026
    #[arg(long, value_name = "ORDER", value_parser = ["day-first", "month-first"])]
    dates: Option<String>,
    /// What 1:30 means
    #[arg(long, value_name = "PARTS", value_parser = ["hours-minutes", "minutes-seconds"])]
    clock: Option<String>,
}

fn filter(text: &str) -> Result<(String, String), &'static str> {
    let (column, value) = text.split_once('=').ok_or("it must look like station=weld")?;
    Ok((column.into(), value.into()))
}

/// `None` if the flag is not given.
pub(crate) fn is(flag: &Option<String>, word: &str) -> Option<bool> {
    flag.as_ref().map(|given| given == word)
}

impl Flags {
    pub(crate) fn choices(&self) -> Choices {
        let mut choices = Choices::default();
        choices.sheet.clone_from(&self.sheet);
        choices.start.clone_from(&self.start);
        choices.end.clone_from(&self.end);
        choices.date.clone_from(&self.date);
        choices.filters.clone_from(&self.filters);
        choices.keeps_hidden_rows = is(&self.hidden_rows, "keep");
        choices.unit = self.unit.as_deref().and_then(Unit::named);
        choices.input_unit = self.input_unit.as_deref().and_then(Unit::named);
        choices.has_decimal_comma = is(&self.decimal, "comma");
        choices.is_day_first = is(&self.dates, "day-first");
        choices.has_hours = is(&self.clock, "hours-minutes");
        choices
    }

    /// A question becomes an error that names the flag for each answer.
    pub(crate) fn read<T>(
        &self,
        choices: &Choices,
        take: impl FnOnce(Sheet) -> Result<T, Doubt>,
    ) -> Result<T, String> {
        let bytes = input::bytes(&self.file, limits::BATCH_BYTES)
            .map_err(|error| input::cannot_read(&self.file, error))?;
        let sheet = Sheet::read(&bytes, choices);
        drop(bytes);
        sheet.and_then(take).map_err(|doubt| match doubt {
            Doubt::Refused(cause) => format!("{}: {cause}", self.file.display()),
            Doubt::Asked { question, replies } => {
                let replies: String = replies
                    .iter()
                    .map(|reply| format!("\n{}: add {}", reply.label, reply.flag))
                    .collect();
                format!("{}: {question}{replies}", self.file.display())
            }
        })
    }
}

/// A line for each of the first. `count` is that of all.
pub(crate) fn list_rows(rows: &[LeftOut], count: usize) -> String {
    let line = |row: &LeftOut| {
        let text = if row.text.is_empty() { String::new() } else { format!(", {:?}", row.text) };
        format!("\n  line {}: {}{text}", row.line, row.reason)
    };
    let more = if count > MOST_LISTED { "\n  --json lists more" } else { "" };
    rows.iter().take(MOST_LISTED).map(line).collect::<String>() + more
}
