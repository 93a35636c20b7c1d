//! What the user has said about a file, and the questions that are still open.

use serde::{Deserialize, Serialize};

use crate::Unit;

/// What is not said is worked out, or asked. A column is given by its heading, or by its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choices {
    pub sheet: Option<String>,
    pub column: Option<String>,
    /// In place of `column`: a duration is the end minus the start.
    pub start: Option<String>,
    pub end: Option<String>,
    /// The day that goes with a time of day.
    pub date: Option<String>,
    /// Only rows with these values in these columns count. Of several values for one column, any will do.
    pub filters: Vec<(String, String)>,
    pub keeps_hidden_rows: Option<bool>,
    pub has_decimal_comma: Option<bool>,
    pub is_day_first: Option<bool>,
    /// Whether 1:30 is hours and minutes.
    pub has_hours: Option<bool>,
    /// The values are clock times, whose gaps are wanted.
    pub are_timestamps: Option<bool>,
    pub keeps_nights: Option<bool>,
    /// Of the file's plain numbers.
    pub input_unit: Option<Unit>,
    /// Of the result. Without it, plain numbers stay as they are, and all else is in minutes.
    pub unit: Option<Unit>,
    /// Whether each row is one operation on a job. The columns below belong to such a log.
    pub is_log: Option<bool>,
    pub job: Option<String>,
    pub station: Option<String>,
    pub product: Option<String>,
    pub arrival: Option<String>,
}

/// Why there is no result yet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Doubt {
    /// A sentence.
    Refused(String),
    Asked {
        question: String,
        replies: Vec<Reply>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reply {
    pub label: String,
    /// As on the command line.
    pub flag: String,
    pub choices: Choices,
}

/// A choice between two readings: its flag, and the flag's word for `true` and for `false`.
pub(crate) struct Switch {
    flag: &'static str,
    words: [&'static str; 2],
    field: fn(&mut Choices) -> &mut Option<bool>,
}

impl Switch {
    pub(crate) const DECIMAL_COMMA: Self = Self {
        flag: "decimal",
        words: ["comma", "point"],
        field: |own| &mut own.has_decimal_comma,
    };
    pub(crate) const DAY_FIRST: Self = Self {
        flag: "dates",
        words: ["day-first", "month-first"],
        field: |own| &mut own.is_day_first,
    };
    pub(crate) const HOURS: Self = Self {
        flag: "clock",
        words: ["hours-minutes", "minutes-seconds"],
        field: |own| &mut own.has_hours,
    };
    pub(crate) const TIMESTAMPS: Self = Self {
        flag: "values",
        words: ["timestamps", "durations"],
        field: |own| &mut own.are_timestamps,
    };
    pub(crate) const NIGHTS: Self =
        Self { flag: "nights", words: ["keep", "leave-out"], field: |own| &mut own.keeps_nights };
    pub(crate) const HIDDEN_ROWS: Self = Self {
        flag: "hidden-rows",
        words: ["keep", "leave-out"],
        field: |own| &mut own.keeps_hidden_rows,
    };

    /// The labels are for `true` and for `false`.
    pub(crate) fn replies(&self, choices: &Choices, labels: [&str; 2]) -> Vec<Reply> {
        let reply = |index: usize| {
            let flag = format!("--{} {}", self.flag, self.words[index]);
            choices.reply(labels[index], flag, &|own| *(self.field)(own) = Some(index == 0))
        };
        vec![reply(0), reply(1)]
    }

    pub(crate) fn ask(&self, choices: &Choices, question: String, labels: [&str; 2]) -> Doubt {
        Doubt::Asked { question, replies: self.replies(choices, labels) }
    }
}

impl Choices {
    /// In place of a column that may be left out.
    pub const NO_COLUMN: &str = "none";

    pub(crate) fn reply(&self, label: &str, flag: String, change: &dyn Fn(&mut Self)) -> Reply {
        let mut choices = self.clone();
        change(&mut choices);
        Reply { label: label.into(), flag, choices }
    }

    /// Without what was said about one column's spelling.
    pub(crate) fn for_other_column(&self) -> Self {
        Self { has_hours: None, are_timestamps: None, input_unit: None, ..self.clone() }
    }
}

impl From<String> for Doubt {
    fn from(sentence: String) -> Self {
        Self::Refused(sentence)
    }
}
