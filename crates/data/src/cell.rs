//! What one cell holds.

use crate::{
    Unit,
    date::{self, Date},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Missing,
    /// With its unit, if it names one.
    Number(&'a str, Option<Unit>),
    /// In seconds. Two parts are minutes and seconds, unless they turn out to be a time of day.
    Clock {
        seconds: f64,
        has_two_parts: bool,
        is_time_of_day: bool,
    },
    Date(Date),
    Text,
}

/// What a number's spelling says about the decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Unknown,
    Point,
    Comma,
    /// As in `1,234`.
    CommaOrThousands,
}

const GROUPING: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '’'];

impl<'a> Cell<'a> {
    pub(crate) fn read(text: &'a str) -> Self {
        let text = text.trim_start_matches('\'');
        if !text.bytes().any(|byte| byte.is_ascii_digit()) {
            let is_missing = ["", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word));
            return if is_missing { Self::Missing } else { Self::Text };
        }
        let (digits, suffix) = text
            .split_at(text.rfind(|last: char| last.is_ascii_digit()).map_or(0, |last| last + 1));
        let (suffix, mark) = (suffix.trim_matches([' ', '\u{A0}', '.']), mark(digits));
        let unit = Unit::spelled(suffix);
        if (suffix.is_empty() || unit.is_some()) && number(digits, mark == Mark::Comma).is_some() {
            return Self::Number(digits, unit);
        }
        match date::clock(text) {
            Some((seconds, parts, is_time_of_day)) => {
                Self::Clock { seconds, has_two_parts: parts == 2, is_time_of_day }
            }
            None => Date::read(text).map_or(Self::Text, Self::Date),
        }
    }

    /// A short row has empty cells at its end.
    pub(crate) fn of(row: &'a [impl AsRef<str>], index: usize) -> Self {
        Self::read(row.get(index).map_or("", AsRef::as_ref))
    }

    pub(crate) fn is_value(self) -> bool {
        !matches!(self, Self::Missing | Self::Text)
    }
}

pub(crate) fn mark(digits: &str) -> Mark {
    let Some(at) = digits.rfind([',', '.']) else { return Mark::Unknown };
    let (whole, is_comma) =
        (digits[..at].trim_start_matches(['-', '−', '+']), digits.as_bytes()[at] == b',');
    let could_group =
        digits.len() - at == 4 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    match (whole.contains(if is_comma { ',' } else { '.' }), is_comma) {
        (true, true) => Mark::Point,
        (true, false) => Mark::Comma,
        (false, true) if could_group => Mark::CommaOrThousands,
        (false, true) => Mark::Comma,
        (false, false) if could_group => Mark::Unknown,
        (false, false) => Mark::Point,
    }
}

/// Whatever groups the thousands must stand at every third digit.
pub(crate) fn number(digits: &str, has_decimal_comma: bool) -> Option<f64> {
    if !has_decimal_comma && let Ok(number) = digits.parse::<f64>() {
        return number.is_finite().then_some(number);
    }
    let (decimal, thousands) = if has_decimal_comma { (',', '.') } else { ('.', ',') };
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let mut groups = whole.split(|letter| letter == thousands || GROUPING.contains(&letter));
    let mut plain = groups.next()?.replace('−', "-");
    for group in groups {
        plain += Some(group)
            .filter(|group| group.len() == 3 && !plain.starts_with('0') && !plain.is_empty())?;
    }
    if !fraction.is_empty() {
        plain.extend([".", fraction]);
    }
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}
