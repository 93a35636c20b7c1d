//! Errors in a file, and hints for a misspelt word.

use std::{fmt, ops::Range};

/// One thing that is wrong with a file, and where.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    pub message: String,
    pub hint: Option<String>,
    /// Bytes of the text that was read.
    pub span: Range<usize>,
    /// Counted from 1; 0 for a problem of the whole file.
    pub line: usize,
}

impl Problem {
    pub(crate) fn of_file(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None, span: 0..0, line: 0 }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.line > 0 {
            write!(out, "line {}: ", self.line)?;
        }
        out.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(out, "; {hint}"))
    }
}

/// The known word that `word` is most likely a misspelling of.
pub(crate) fn closest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let scored = known.iter().map(|&known| {
        let start: String = known.to_lowercase().chars().take(64).collect();
        (strsim::jaro_winkler(&word, &start), known)
    });
    let (likeness, best) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (likeness > 0.75).then_some(best)
}

/// A hint for an unknown word: the nearest known one, or else the choices.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 16;
    let known: Vec<&str> = known.into_iter().collect();
    match closest(word, &known) {
        Some(best) => format!("did you mean `{best}`?"),
        None if known.is_empty() => "there is none to choose from".into(),
        None if known.len() > LISTED => {
            format!("choose from `{}`, …", known[..LISTED].join("`, `"))
        }
        None => format!("choose from `{}`", known.join("`, `")),
    }
}
