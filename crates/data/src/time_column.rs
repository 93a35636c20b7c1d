//! Reads the cells of one column as times, once its spelling is settled.

use crate::{
    Choices, DAY, Doubt, Reply, Sentence, Sheet, Unit,
    cell::{self, Cell, Mark},
    choices::Switch,
    columns::{Column, Content, Role},
    evidence::{Evidence, Kind},
    heading,
    selection::Selection,
    shortened,
};

const DATE: Role = ("date", |own| &mut own.date);
const LARGEST: f64 = 1e15;

/// Why a cell gives no time.
pub(crate) type Flaw = &'static str;
pub(crate) const EMPTY: Flaw = "empty";

pub(crate) struct TimeColumn<'a> {
    pub column: &'a Column,
    pub evidence: Evidence,
    pub kind: Kind,
    /// Otherwise they are durations.
    pub are_instants: bool,
    has_decimal_comma: bool,
    is_day_first: bool,
    /// Of durations that allow both: whether 1:30 is hours and minutes.
    pub has_hours: Option<bool>,
    /// Of its plain numbers, where that is known.
    pub input_unit: Option<Unit>,
    /// What one plain number counts for.
    pub number_scale: f64,
    /// The column that says on which day a time of day falls.
    pub days: Option<Box<TimeColumn<'a>>>,
}

impl Sheet {
    /// The nearest column of dates to the left, or else to the right. It must have a date for each time.
    fn days_of(&self, column: &Column, choices: &Choices) -> Result<Option<&Column>, Doubt> {
        match choices.date.as_deref() {
            Some(Choices::NO_COLUMN) => return Ok(None),
            Some(wanted) => return self.time_column(wanted, DATE, choices).map(Some),
            None if column.content != Content::Clocks => return Ok(None),
            None => {}
        }
        let timed =
            || self.first_rows.iter().filter(|row| Cell::of(&row.1, column.index).is_value());
        let is_complete = |days: &Column| {
            let missing = timed().filter(|row| !Cell::of(&row.1, days.index).is_value()).count();
            days.content == Content::Days && 10 * missing <= timed().count()
        };
        let all = self.columns_that(is_complete);
        Ok(all.iter().rfind(|days| days.index < column.index).or(all.first()).copied())
    }

    /// Whether this column of two parts is the difference of two others, in hours and minutes.
    fn is_span_in_hours(&self, column: &Column) -> bool {
        let instant = |row: &[String], own: &Column, is_day_first| match Cell::of(row, own.index) {
            Cell::Date(date) => date.instant(is_day_first),
            Cell::Clock { seconds, has_two_parts, .. } => {
                Some(if has_two_parts { 60.0 * seconds } else { seconds })
            }
            _ => None,
        };
        let others = self.columns_that(|own| {
            matches!(own.content, Content::Dates | Content::Clocks) && own.index != column.index
        });
        let rows = &self.first_rows[..self.first_rows.len().min(20)];
        let is_span = |start: &Column, end: &Column| {
            let agrees = |row: &[String], is_day_first| {
                let span = instant(row, end, is_day_first)? - instant(row, start, is_day_first)?;
                let own = instant(row, column, is_day_first)?;
                Some(own > 60.0 && (span - own).abs() <= 60.0)
            };
            let agreeing = rows.iter().filter(|row| {
                [true, false].into_iter().any(|order| agrees(&row.1, order) == Some(true))
            });
            2 * agreeing.count() > rows.len()
        };
        // Two times of two parts may be minutes and seconds as well.
        let is_clear = |own: &&&Column| {
            rows.iter().any(|row| {
                !matches!(
                    Cell::of(&row.1, own.index),
                    Cell::Clock { has_two_parts: true, .. } | Cell::Missing
                )
            })
        };
        let clear: Vec<&&Column> = others.iter().filter(is_clear).take(10).collect();
        clear.iter().any(|start| clear.iter().any(|end| is_span(start, end)))
    }
}

impl<'a> TimeColumn<'a> {
    /// Columns that share one spelling. `are_instants` is `None` where the values must show it.
    pub(crate) fn settle(
        (sheet, selection): (&'a Sheet, &Selection),
        columns: &[&'a Column],
        are_instants: Option<bool>,
        choices: &Choices,
    ) -> Result<Vec<Self>, Doubt> {
        let mut gathered = Vec::new();
        for column in columns {
            gathered.push((
                *column,
                sheet.days_of(column, choices)?,
                [Evidence::default(), Evidence::default()],
            ));
        }
        selection.each(&mut |line, cells| {
            for (column, days, [own, of_days]) in &mut gathered {
                let day = days.map_or("", |days| days.text(cells));
                own.add(line, column.text(cells), day);
                of_days.add(line, day, "");
            }
        });
        for index in 1..gathered.len() {
            let (earlier, later) = gathered.split_at_mut(index);
            for (_, _, [other, _]) in earlier {
                other.share_spelling_with(&later[0].2[0]);
                later[0].2[0].share_spelling_with(other);
            }
        }
        let settle = |(column, days, [evidence, of_days]): (
            &'a Column,
            Option<&'a Column>,
            [Evidence; 2],
        )| {
            let mut own =
                Self::new(sheet, column, evidence, (are_instants, days.is_some()), choices)?;
            if let Some(days) = days.filter(|_| own.are_instants && own.kind == Kind::Clock) {
                if of_days.kind() != Kind::Date {
                    return Err(
                        format!("The column “{}” holds no dates.", shortened(&days.name)).into()
                    );
                }
                let is_day_first = choices.is_day_first.or(of_days.order_of_following_days());
                let choices = Choices { is_day_first, ..choices.clone() };
                own.days =
                    Some(Self::new(sheet, days, of_days, (Some(true), false), &choices)?.into());
            }
            Ok(own)
        };
        gathered.into_iter().map(settle).collect()
    }

    fn new(
        sheet: &Sheet,
        column: &'a Column,
        evidence: Evidence,
        (are_instants, has_days): (Option<bool>, bool),
        choices: &Choices,
    ) -> Result<Self, Doubt> {
        let kind = evidence.kind();
        let has_decimal_comma =
            kind == Kind::Number && evidence.has_decimal_comma(sheet.delimiter, choices)?;
        let is_day_first = kind != Kind::Date || evidence.is_day_first(choices)?;
        let input_unit =
            choices.input_unit.or(evidence.unix_unit()).or(heading::unit(&column.name));
        let may_be_instants = are_instants
            .or(choices.are_timestamps)
            .unwrap_or(heading::names_instants(&column.name));
        if kind == Kind::Number
            && input_unit.is_none()
            && may_be_instants
            && evidence.may_be_spreadsheet_days()
        {
            return Err(ask_about_spreadsheet_days(column, choices));
        }
        let are_instants = match (are_instants, kind) {
            (Some(known), _) => known,
            (_, Kind::Number) => choices.are_timestamps.unwrap_or(evidence.unix_unit().is_some()),
            (_, Kind::Clock)
                if choices.date.as_ref().is_some_and(|date| date != Choices::NO_COLUMN) =>
            {
                choices.are_timestamps != Some(false)
            }
            (_, Kind::Clock) => evidence.are_times_of_day(&column.name, has_days, choices)?,
            (_, Kind::Date) => true,
        };
        let mut own = Self {
            column,
            evidence,
            kind,
            are_instants,
            has_decimal_comma,
            is_day_first,
            has_hours: None,
            input_unit: input_unit.filter(|_| kind == Kind::Number),
            number_scale: input_unit.unwrap_or_default().seconds(),
            days: None,
        };
        own.has_hours = own.find_whether_hours(sheet, choices)?;
        Ok(own)
    }

    /// A spreadsheet takes a typed 2:04 for two hours and four minutes, and shows it as 2:04:00.
    fn find_whether_hours(&self, sheet: &Sheet, choices: &Choices) -> Result<Option<bool>, Doubt> {
        if self.kind != Kind::Clock
            || (self.evidence.two_parts == 0 && (self.evidence.has_seconds || self.are_instants))
        {
            return Ok(None);
        }
        let name = &self.column.name;
        if let Some(said) = choices.has_hours.or(heading::has_hours(name)) {
            return Ok(Some(said));
        }
        let unit = heading::unit(name);
        let example = sheet
            .first_rows
            .iter()
            .map(|row| self.column.text(&row.1))
            .find(|text| text.contains(':'));
        let example = example.unwrap_or_default();
        let is_doubtful = if self.evidence.two_parts == 0 {
            matches!(unit, Some(Unit::Minute | Unit::Second))
        } else if self.are_instants
            || unit == Some(Unit::Hour)
            || sheet.is_span_in_hours(self.column)
        {
            return Ok(Some(true));
        } else {
            example.starts_with('0') && example.find(':') == Some(3)
        };
        if is_doubtful {
            let question =
                format!("Does “{}” begin with hours or with minutes?", shortened(example));
            return Err(Switch::HOURS.ask(choices, question, ["With hours", "With minutes"]));
        }
        Ok(Some(self.evidence.two_parts == 0))
    }

    /// In seconds; a plain number by [`Self::number_scale`].
    pub(crate) fn read(&self, cells: &[&str]) -> Result<f64, Flaw> {
        let value = match (Cell::read(self.column.text(cells)), self.kind) {
            (Cell::Missing, _) => Err(EMPTY),
            (Cell::Number(digits, unit), Kind::Number) => {
                // A lone number with the other mark is still that number.
                let is_comma = match cell::mark(digits) {
                    Mark::Point => false,
                    Mark::Comma => true,
                    _ => self.has_decimal_comma,
                };
                let scale = unit.map_or(self.number_scale, Unit::seconds);
                cell::number(digits, is_comma).map(|number| number * scale).ok_or("not a number")
            }
            (Cell::Clock { seconds, has_two_parts, .. }, Kind::Clock) => {
                let time = match self.has_hours {
                    Some(true) if has_two_parts => seconds * 60.0,
                    Some(false) if self.evidence.two_parts == 0 => seconds / 60.0,
                    _ => seconds,
                };
                let day = self
                    .days
                    .as_ref()
                    .map_or(Ok(0.0), |days| days.read(cells).map_err(|_| "no date"))?;
                Ok(time + (day / DAY).floor() * DAY)
            }
            (Cell::Date(date), Kind::Date) => date.instant(self.is_day_first).ok_or("no such day"),
            (Cell::Text, Kind::Number) => Err("not a number"),
            _ => Err("unlike the rest of the column"),
        }?;
        match value {
            ..0.0 if !self.are_instants => Err("negative"),
            _ if value.abs() > LARGEST => Err("too large"),
            _ => Ok(value),
        }
    }

    /// The end that goes with this start. A time of day far before the start is on the next day.
    pub(crate) fn end_after(&self, start: f64, end: f64) -> f64 {
        let is_next_day = self.kind == Kind::Clock && (DAY / 2.0..DAY).contains(&(start - end));
        if is_next_day { end + DAY } else { end }
    }

    /// Adds the column to the sentence. `options` are those for another column in its place.
    pub(crate) fn name_in(
        &self,
        sentence: &mut Sentence,
        (lead, name): (&str, &str),
        options: Vec<Reply>,
        sheet: &Sheet,
    ) {
        sentence.add(lead, name, &sheet.label_of(self.column), options);
        sentence.columns.push(self.column.index);
        sentence.columns.extend(self.days.iter().map(|days| days.column.index));
    }

    /// Adds what can be read in more than one way. `unknown_unit` stands for numbers that name none.
    pub(crate) fn describe(
        &self,
        sentence: &mut Sentence,
        unknown_unit: &str,
        sheet: &Sheet,
        choices: &Choices,
    ) {
        let days = sheet.columns_that(|column| column.content == Content::Days);
        if self.kind == Kind::Clock
            && self.are_instants
            && (self.days.is_some() || !days.is_empty())
        {
            const NONE: &str = "no column";
            let text = self.days.as_ref().map_or(NONE.into(), |days| sheet.label_of(days.column));
            sentence.add(
                ", with the date in ",
                "Date",
                &text,
                sheet.replies_or_none(&days, NONE, DATE, choices),
            );
        }
        if let Some(has_hours) = self.has_hours {
            let lead =
                if self.evidence.two_parts > 0 { "; 1:30 means " } else { "; 1:30:00 means " };
            let labels = ["1 hour 30 minutes", "1 minute 30 seconds"];
            sentence.add_switch((lead, "Clock"), (&Switch::HOURS, has_hours), labels, choices);
        }
        let dates = self.days.as_deref().unwrap_or(self);
        if dates.kind == Kind::Date && dates.evidence.has_doubtful_dates() {
            let switch = (&Switch::DAY_FIRST, dates.is_day_first);
            sentence.add_switch(
                ("; dates begin with ", "Dates"),
                switch,
                ["the day", "the month"],
                choices,
            );
        }
        if self.kind != Kind::Number {
            return;
        }
        if self.evidence.doubtful_number.is_some() {
            let switch = (&Switch::DECIMAL_COMMA, self.has_decimal_comma);
            sentence.add_switch(
                ("; a comma marks ", "Comma"),
                switch,
                ["decimals", "thousands"],
                choices,
            );
        }
        if !self.evidence.has_units {
            let text = self.input_unit.map_or(unknown_unit.into(), Unit::plural);
            sentence.add(
                "; the numbers are ",
                "Unit of the numbers",
                &text,
                unit_replies(&Unit::ALL, choices),
            );
        }
    }
}

fn unit_replies(units: &[Unit], choices: &Choices) -> Vec<Reply> {
    let reply = |&unit: &Unit| {
        choices.reply(&unit.plural(), format!("--input-unit {}", unit.name()), &|own| {
            own.input_unit = Some(unit)
        })
    };
    units.iter().map(reply).collect()
}

fn ask_about_spreadsheet_days(column: &Column, choices: &Choices) -> Doubt {
    let choices = Choices { are_timestamps: Some(true), ..choices.clone() };
    let question = format!(
        "The numbers in “{}” look like a spreadsheet’s dates, which count days. What do they count?",
        shortened(&column.name)
    );
    let mut replies = unit_replies(&[Unit::Day, Unit::Hour, Unit::Minute, Unit::Second], &choices);
    if choices.start.is_none() && choices.is_log != Some(true) {
        replies.iter_mut().for_each(|reply| reply.flag += " --values timestamps");
    }
    Doubt::Asked { question, replies }
}
