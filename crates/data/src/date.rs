//! Dates and times of day, in their usual spellings. jiff has the calendar, but reads only a spelling that it is given.

use jiff::civil;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Date {
    year: i32,
    /// The day and the month, in an order that `order` may know.
    pub parts: [u32; 2],
    pub order: Order,
    /// Since midnight, less the time zone's offset.
    pub seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    /// The spelling says which is which, and the day stands first in `parts`.
    Known,
    AsWritten,
}

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// `m:ss`, `h:mm:ss` or `h:mm pm`: the seconds, the number of parts, and whether it must be a time of day.
pub(crate) fn clock(text: &str) -> Option<(f64, usize, bool)> {
    let (digits, suffix) = text.split_at(
        text.find(|letter: char| !matches!(letter, '0'..='9' | ':' | '.' | ','))
            .unwrap_or(text.len()),
    );
    let (mut seconds, mut parts, mut first) = (0.0, 0, 0.0);
    for part in digits.split(':') {
        let value: f64 = part
            .parse()
            .or_else(|_| part.replace(',', ".").parse())
            .ok()
            .filter(|&value| (parts == 0 || value < 60.0) && f64::fract(seconds) == 0.0)?;
        (seconds, first, parts) =
            (60.0 * seconds + value, if parts == 0 { value } else { first }, parts + 1);
    }
    let is_afternoon = match suffix.trim() {
        _ if !(2..=3).contains(&parts) || !seconds.is_finite() => return None,
        "" => return Some((seconds, parts, false)),
        suffix => {
            ["am", "pm"]
                .iter()
                .position(|half| suffix.replace('.', "").eq_ignore_ascii_case(half))
                .filter(|_| first <= 12.0)?
                == 1
        }
    };
    let shift = 12.0 * 3600.0 * (f64::from(is_afternoon) - f64::from(first == 12.0));
    Some((seconds * if parts == 2 { 60.0 } else { 1.0 } + shift, 3, true))
}

/// With its time zone, if it has one.
fn time_of_day(text: &str) -> Option<f64> {
    let text = text.trim_end_matches("UTC").trim_end_matches("GMT").trim_end_matches('Z');
    let (time, zone) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let (seconds, parts, _) = clock(time.trim())?;
    let offset = match zone.get(1..).map(|digits| digits.replace(':', "")) {
        Some(digits) => {
            let [hours, minutes] =
                [digits.get(..2)?, digits.get(2..).filter(|rest| !rest.is_empty()).unwrap_or("0")]
                    .map(str::parse::<u8>);
            (3600.0 * f64::from(hours.ok()?) + 60.0 * f64::from(minutes.ok()?))
                * if zone.starts_with('-') { -1.0 } else { 1.0 }
        }
        None => 0.0,
    };
    Some(seconds * if parts == 2 { 60.0 } else { 1.0 })
        .filter(|&seconds| seconds <= 86_400.0)
        .map(|seconds| seconds - offset)
}

impl Date {
    pub(crate) fn read(text: &str) -> Option<Self> {
        let time_starts = text.find(':').map_or(text.len(), |colon| {
            text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit()).len()
        });
        let (day, time) = text.split_at(time_starts);
        let (mut numbers, mut count, mut named_month) = ([(0, 0); 3], 0, None);
        for word in day
            .trim_end_matches('T')
            .split([' ', '-', '/', '.', ',', '\u{A0}'])
            .filter(|word| !word.is_empty())
        {
            let digits = word.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
            let is =
                |name: &&str| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(name));
            if let Some(month) = MONTHS.iter().position(is) {
                named_month = Some(month as u32 + 1);
            } else if !WEEKDAYS.iter().any(is) && word != "at" {
                *numbers.get_mut(count)? =
                    (digits.parse::<u32>().ok().filter(|&number| number < 10_000)?, digits.len());
                count += 1;
            }
        }
        let (year, parts, order) = match (named_month, &numbers[..count]) {
            (Some(month), &[year @ (_, 4), (day, _)] | &[(day, _), year]) => {
                (year, [day, month], Order::Known)
            }
            (None, &[year @ (_, 4), (month, _), (day, _)]) => (year, [day, month], Order::Known),
            (None, &[(first, _), (second, _), year]) => (
                year,
                [first, second],
                if day.contains('.') { Order::Known } else { Order::AsWritten },
            ),
            _ => return None,
        };
        let year = match year {
            (year, 4) => year,
            (year, 2) => year + if year < 70 { 2000 } else { 1900 },
            _ => return None,
        };
        let date = Self {
            year: year as i32,
            parts,
            order,
            seconds: if time.is_empty() { 0.0 } else { time_of_day(time)? },
        };
        date.instant(true).or(date.instant(false)).map(|_| date)
    }

    /// In seconds from 2000, or nothing if there is no such day.
    pub(crate) fn instant(self, is_day_first: bool) -> Option<f64> {
        let [day, month] = if is_day_first || self.order == Order::Known {
            self.parts
        } else {
            [self.parts[1], self.parts[0]]
        };
        let date = civil::Date::new(self.year as i16, month.try_into().ok()?, day.try_into().ok()?)
            .ok()?;
        Some(date.duration_since(civil::date(2000, 1, 1)).as_secs_f64() + self.seconds)
    }
}
