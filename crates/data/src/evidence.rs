//! What a first pass over a column shows, and what follows from it. Where two readings remain, it asks.

use crate::{
    Choices, DAY, Doubt, HOUR, Unit,
    cell::{self, Cell, Mark},
    choices::Switch,
    date::{Date, Order},
    heading, shortened,
};

/// Few shops start work earlier, and few operations take longer.
const EARLIEST_TIME_OF_DAY: f64 = 4.0 * HOUR;
/// The years 2001 to 2099 in seconds since 1970.
const UNIX_SECONDS: std::ops::Range<f64> = 1e9..4.1e9;
/// The years 2000 to 2050 in a spreadsheet's days.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 36_526.0..55_000.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Number,
    Clock,
    Date,
}

#[derive(Default)]
pub(crate) struct Evidence {
    /// By [`Kind`].
    kinds: [usize; 3],
    pub last_line: usize,
    /// By [`Mark`]; and the first number that could be read two ways.
    marks: [usize; 4],
    pub doubtful_number: Option<String>,
    pub has_units: bool,
    has_fractions: bool,
    numbers: Course,
    /// Whether a date can only have its day first, or only its month.
    orders: [bool; 2],
    /// The first two different dates that can have either.
    either_way: Vec<([u32; 2], String)>,
    /// With the day first, and with the month first.
    dates: [Course; 2],
    pub two_parts: usize,
    /// Whether a time of three parts has other seconds than 0.
    pub has_seconds: bool,
    has_am_or_pm: bool,
    clocks: Course,
    /// The same, but only from one row to the next of the same day.
    clocks_within_days: Course,
    day: String,
}

/// How values go from row to row.
#[derive(Clone, Copy, Default)]
struct Course {
    latest: Option<f64>,
    rises: usize,
    falls: usize,
    /// The lowest and the highest.
    ends: Option<(f64, f64)>,
}

impl Course {
    fn add(&mut self, value: f64) {
        if let Some(latest) = self.latest.replace(value) {
            self.rises += usize::from(value > latest);
            self.falls += usize::from(value < latest);
        }
        let (lowest, highest) = self.ends.unwrap_or((value, value));
        self.ends = Some((lowest.min(value), highest.max(value)));
    }

    /// In either direction, with few exceptions.
    fn is_in_order(&self) -> bool {
        let most = self.rises.max(self.falls);
        most >= 4 && 8 * self.rises.min(self.falls) <= most
    }

    fn span(&self) -> f64 {
        self.ends.map_or(0.0, |(lowest, highest)| highest - lowest)
    }

    fn lies_in(&self, range: std::ops::Range<f64>) -> bool {
        self.ends
            .is_some_and(|(lowest, highest)| range.contains(&lowest) && range.contains(&highest))
    }
}

impl Evidence {
    /// `day` is the text in the column of dates, if there is one.
    pub(crate) fn add(&mut self, line: usize, text: &str, day: &str) {
        let kind = match Cell::read(text) {
            Cell::Missing => return,
            Cell::Text => return self.last_line = line,
            Cell::Number(digits, unit) => {
                self.add_number(digits);
                self.has_units |= unit.is_some();
                Kind::Number
            }
            Cell::Clock { seconds, has_two_parts, is_time_of_day } => {
                if self.day != day {
                    day.clone_into(&mut self.day);
                    self.clocks_within_days.latest = None;
                }
                self.clocks.add(seconds);
                self.clocks_within_days.add(seconds);
                self.two_parts += usize::from(has_two_parts);
                self.has_seconds |= !has_two_parts && seconds % 60.0 != 0.0;
                self.has_am_or_pm |= is_time_of_day;
                Kind::Clock
            }
            Cell::Date(date) => {
                self.add_date(date, text);
                Kind::Date
            }
        };
        self.kinds[kind as usize] += 1;
        self.last_line = line;
    }

    fn add_number(&mut self, digits: &str) {
        let mark = cell::mark(digits);
        self.marks[mark as usize] += 1;
        if mark == Mark::CommaOrThousands && self.doubtful_number.is_none() {
            self.doubtful_number = Some(digits.into());
        }
        if let Some(number) =
            cell::number(digits, matches!(mark, Mark::Comma | Mark::CommaOrThousands))
        {
            self.numbers.add(number);
            self.has_fractions |= number.fract() != 0.0;
        }
    }

    fn add_date(&mut self, date: Date, text: &str) {
        if date.order == Order::Known {
            return;
        }
        for (index, is_day_first) in [true, false].into_iter().enumerate() {
            self.orders[index] |= date.parts[index] > 12;
            date.instant(is_day_first)
                .into_iter()
                .for_each(|instant| self.dates[index].add(instant));
        }
        if self.either_way.len() < 2 && self.either_way.iter().all(|known| known.0 != date.parts) {
            self.either_way.push((date.parts, text.into()));
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        let kinds = [Kind::Date, Kind::Clock, Kind::Number].into_iter();
        kinds.max_by_key(|&kind| self.kinds[kind as usize]).unwrap_or(Kind::Number)
    }

    /// What two columns of one file show about their spelling holds for both.
    pub(crate) fn share_spelling_with(&mut self, other: &Self) {
        if self.kind() != other.kind() {
            return;
        }
        for (own, other) in self.marks.iter_mut().zip(other.marks) {
            *own += other;
        }
        for (own, other) in self.orders.iter_mut().zip(other.orders) {
            *own |= other;
        }
        let new = other
            .either_way
            .iter()
            .filter(|date| self.either_way.iter().all(|known| known.0 != date.0));
        self.either_way.extend(new.cloned().collect::<Vec<_>>());
    }

    pub(crate) fn has_decimal_comma(
        &self,
        delimiter: u8,
        choices: &Choices,
    ) -> Result<bool, Doubt> {
        let [_, points, commas, _] = self.marks;
        match (choices.has_decimal_comma, &self.doubtful_number) {
            (Some(said), _) => Ok(said),
            _ if points + commas > 0 => Ok(commas > points),
            // Semicolons part the cells just where commas are decimal marks.
            (_, Some(digits)) if delimiter != b';' => {
                let [decimal, whole] = [digits.replace(',', "."), digits.replace(',', "")];
                let question = format!("Is “{digits}” {decimal} or {whole}?");
                Err(Switch::DECIMAL_COMMA.ask(choices, question, [&decimal, &whole]))
            }
            (_, doubtful) => Ok(doubtful.is_some()),
        }
    }

    pub(crate) fn has_doubtful_dates(&self) -> bool {
        self.orders[0] == self.orders[1] && self.either_way.len() > 1
    }

    /// Days that follow one another stand a month apart if they are read the wrong way round.
    pub(crate) fn order_of_following_days(&self) -> Option<bool> {
        let [day_first, month_first] = self.dates.map(|dates| dates.span());
        let is_clear = day_first.max(month_first) > 20.0 * day_first.min(month_first);
        (self.has_doubtful_dates() && is_clear).then_some(day_first < month_first)
    }

    pub(crate) fn is_day_first(&self, choices: &Choices) -> Result<bool, Doubt> {
        match (choices.is_day_first, self.orders, &self.either_way[..]) {
            (Some(said), ..) => Ok(said),
            (_, [day, month], _) if day != month => Ok(day),
            (_, _, [_, (_, example), ..]) => {
                let question =
                    format!("In “{}”, does the day or the month come first?", shortened(example));
                Err(Switch::DAY_FIRST.ask(choices, question, ["The day", "The month"]))
            }
            _ => Ok(true),
        }
    }

    /// Of numbers that count from 1970, as computers' clocks do.
    pub(crate) fn unix_unit(&self) -> Option<Unit> {
        let is_meant = |unit: &Unit| {
            self.numbers
                .lies_in(UNIX_SECONDS.start / unit.seconds()..UNIX_SECONDS.end / unit.seconds())
        };
        [Unit::Second, Unit::Millisecond].into_iter().find(is_meant)
    }

    /// Whether the numbers could be dates whose format a spreadsheet has lost.
    pub(crate) fn may_be_spreadsheet_days(&self) -> bool {
        self.numbers.lies_in(SPREADSHEET_DAYS) && self.has_fractions && self.numbers.span() < 800.0
    }

    /// Durations go up and down. Times of day go one way, but for midnight and the next morning.
    pub(crate) fn are_times_of_day(
        &self,
        name: &str,
        has_days: bool,
        choices: &Choices,
    ) -> Result<bool, Doubt> {
        let has_three_parts = self.two_parts == 0;
        let scale = if self.two_parts == self.kinds[Kind::Clock as usize] { 60.0 } else { 1.0 };
        let (lowest, highest) =
            self.clocks.ends.map_or((0.0, 0.0), |ends| (scale * ends.0, scale * ends.1));
        if let Some(said) = choices.are_timestamps {
            return Ok(said);
        }
        if self.has_am_or_pm || highest > DAY {
            return Ok(self.has_am_or_pm || lowest > SPREADSHEET_DAYS.start * DAY);
        }
        // The first value counts as a rise from midnight.
        let rises = self.clocks.rises + usize::from(highest > 0.0);
        let keeps_rising = rises >= 6 && 8 * self.clocks.falls <= rises;
        if keeps_rising && has_three_parts && highest > HOUR {
            return Ok(true);
        }
        let is_in_order = self.clocks_within_days.is_in_order();
        let is_named = heading::names_instants(name);
        let is_daytime = has_three_parts && lowest >= EARLIEST_TIME_OF_DAY;
        let could_be_day = highest >= EARLIEST_TIME_OF_DAY && !heading::names_durations(name);
        let signs = [is_in_order, is_named, is_daytime]
            .into_iter()
            .filter(|&sign| sign && could_be_day)
            .count();
        if signs >= 2 {
            return Ok(true);
        }
        if !keeps_rising && (signs == 0 || (is_daytime && !has_days)) {
            return Ok(false);
        }
        let question = "Are these values times of day, or durations?".into();
        Err(Switch::TIMESTAMPS.ask(choices, question, ["Times of day", "Durations"]))
    }
}
