//! Measured times: from a file as people save it, to a fitted family or to an event log.

mod cell;
mod choices;
mod closed_periods;
mod columns;
mod date;
mod delimiter;
mod event_log;
mod evidence;
mod fit;
mod heading;
mod log_columns;
pub mod rows;
mod sample;
mod selection;
mod sentence;
mod sheet;
mod summary_rows;
mod time_column;
mod unit;
mod workbook;

pub use choices::{Choices, Doubt, Reply};
pub use closed_periods::{ClosedPeriod, closed_periods};
pub use event_log::{EventLog, FlawedRows, LoggedJob, Operation};
pub use fit::Fit;
pub use sample::{LeftOut, Sample};
pub use sentence::{Phrase, Sentence};
pub use sheet::{Preview, Sheet};
pub use unit::Unit;

/// In seconds.
const HOUR: f64 = 3600.0;
const DAY: f64 = 86_400.0;

/// Of a user's text in a message.
fn shortened(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).take(40).collect()
}

/// As "1 row" or "1,200 rows".
pub fn counted(count: usize, thing: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{} {thing}{ending}", queuelab_model::digits::grouped(count as u64))
}
