//! The durations or gaps in a table, and an account of every row that gave none.

use queuelab_model::digits;
use serde::{Deserialize, Serialize};

use crate::{
    Choices, DAY, Doubt, HOUR, Reply, Sentence, Sheet, Unit,
    cell::Cell,
    choices::Switch,
    closed_periods,
    columns::{Column, Content, END, Role, START},
    counted,
    evidence::Kind,
    selection::Selection,
    shortened, summary_rows,
    time_column::{EMPTY, Flaw, TimeColumn},
};

pub(crate) const MOST_LISTED: usize = 1000;
const COLUMN: Role = ("column", |own| &mut own.column);
const DURATION: &str = "a duration";
const ARRIVAL: &str = "an arrival";
const SPAN: &str = "a stretch of time";
pub(crate) const OPERATION: &str = "one operation on a job";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sample {
    pub column: String,
    /// In the file's order. Gaps are in order of time.
    #[serde(skip)]
    pub values: Vec<f64>,
    pub are_gaps: bool,
    /// `None` if the file does not say it.
    pub unit: Option<Unit>,
    /// How the file was understood: one sentence, and then details.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub reading: String,
    #[serde(skip)]
    pub sentence: Sentence,
    pub notes: Vec<String>,
    /// How many of the gaps hold a night or a weekend, and the mean of the others.
    #[serde(skip)]
    pub(crate) nights: Option<(usize, f64)>,
    pub left_out_count: usize,
    /// The first thousand of them.
    pub left_out: Vec<LeftOut>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LeftOut {
    pub line: usize,
    pub text: String,
    pub reason: String,
}

impl Sheet {
    pub fn sample(&self, choices: &Choices) -> Result<Sample, Doubt> {
        let columns = self.columns_to_fit(choices)?;
        let selection = Selection::new(self, choices)?;
        let is_span = columns.len() == 2;
        let mut times =
            TimeColumn::settle((self, &selection), &columns, is_span.then_some(true), choices)?;
        if times.iter().any(|own| own.kind != times[0].kind)
            && times.iter().any(|own| own.days.is_none() && own.kind != Kind::Date)
        {
            return Err("The start and the end are not written in the same way.".to_owned().into());
        }
        let (unit, divisor) = result_unit(&mut times, choices);
        let names: Vec<&str> = columns.iter().rev().map(|column| column.name.as_str()).collect();
        let mut sample = Sample {
            column: names.join(" − "),
            are_gaps: !is_span && times[0].are_instants,
            unit,
            notes: selection.notes.clone(),
            ..Sample::default()
        };
        let mut values = self.values(&selection, &times, &mut sample);
        let mut keeps_nights = None;
        if sample.are_gaps {
            sample.put_in_order(&mut values, &times[0]);
            let to_seconds = if times[0].kind == Kind::Number {
                unit.map(|unit| unit.seconds() / divisor)
            } else {
                Some(1.0)
            };
            keeps_nights = sample.take_gaps(&values, to_seconds, choices);
        } else {
            sample.take_durations(values, &times[0], is_span);
        }
        sample.values.iter_mut().for_each(|value| *value /= divisor);
        sample.nights.iter_mut().for_each(|(_, mean)| *mean /= divisor);
        sample.sentence = self.sentence_of(&sample, (&times, &selection), keeps_nights, choices);
        sample.reading = sample.sentence.to_string();
        Ok(sample)
    }

    /// One column, or a start and an end.
    fn columns_to_fit(&self, choices: &Choices) -> Result<Vec<&Column>, Doubt> {
        match (&choices.column, &choices.start, &choices.end) {
            (Some(wanted), ..) => return Ok(vec![self.time_column(wanted, COLUMN, choices)?]),
            (_, Some(start), Some(end)) => {
                return Ok(vec![
                    self.time_column(start, START, choices)?,
                    self.time_column(end, END, choices)?,
                ]);
            }
            _ => {}
        }
        let has = |content| self.columns.iter().any(|column| column.content == content);
        let mut likely = self.columns_that(|column| match column.content {
            Content::Text | Content::Numbering => false,
            Content::Days => !has(Content::Clocks),
            _ => true,
        });
        if likely.is_empty() {
            likely = self.columns_that(Column::holds_times);
        }
        if let [only] = likely[..] {
            return Ok(vec![only]);
        }
        let mut replies = self.replies(&likely, COLUMN, choices);
        if let Some([start, end]) = self.likely_start_and_end() {
            let label = format!("{} minus {}", self.label_of(end), self.label_of(start));
            replies.push(self.span_reply(&label, [start, end], choices));
        }
        Err(Doubt::Asked { question: "Which column holds the times?".into(), replies })
    }

    fn span_reply(&self, label: &str, columns: [&Column; 2], choices: &Choices) -> Reply {
        let [start, end] = columns.map(|column| self.key_of(column));
        choices.for_other_column().reply(
            label,
            format!("--start \"{start}\" --end \"{end}\""),
            &|own| {
                own.is_log = Some(false);
                own.column = None;
                own.start = Some(start.clone());
                own.end = Some(end.clone());
            },
        )
    }

    /// Each value with its line.
    fn values(
        &self,
        selection: &Selection,
        times: &[TimeColumn],
        sample: &mut Sample,
    ) -> Vec<(f64, u32)> {
        let column = times[0].column;
        let first_summary_line = self.first_summary_line(column.index).unwrap_or(usize::MAX);
        let last_line = times.iter().map(|own| own.evidence.last_line).max().unwrap_or(0);
        let mut values = Vec::new();
        selection.each(&mut |line, cells| {
            let is_empty =
                times.iter().all(|own| Cell::read(own.column.text(cells)) == Cell::Missing);
            let value = match times {
                _ if line > last_line && cells.iter().all(|cell| cell.is_empty()) => return,
                _ if is_empty => Err(EMPTY),
                _ if summary_rows::is_total(cells, column.index) => Err("a total"),
                _ if line >= first_summary_line => Err("a statistic"),
                [start, end] => span(start, end, cells),
                _ => times[0].read(cells),
            };
            match value {
                Ok(value) => values.push((value, line as u32)),
                Err(reason) => {
                    let texts: Vec<&str> =
                        times.iter().map(|own| self.shown(own.column.text(cells))).collect();
                    sample.leave_out(line, texts.join(", ").trim_matches([',', ' ']), reason)
                }
            }
        });
        values
    }

    /// What a row can be taken for. `column` is the one to fit.
    pub(crate) fn kinds_of_row(&self, column: &Column, choices: &Choices) -> Vec<Reply> {
        let single = Choices {
            is_log: Some(false),
            column: Some(self.key_of(column)),
            start: None,
            end: None,
            ..choices.clone()
        };
        let mut replies = Switch::TIMESTAMPS.replies(&single, [ARRIVAL, DURATION]);
        if matches!(column.content, Content::Dates | Content::Days) {
            replies.pop();
        }
        let of_times =
            self.columns_that(|own| own.holds_times() && own.content != Content::Numbering);
        let pair = self.likely_start_and_end().or(of_times.last_chunk().copied());
        replies.extend(pair.map(|pair| self.span_reply(SPAN, pair, choices)));
        if self.columns.len() >= 4 && pair.is_some() {
            let fresh = Choices { column: None, ..choices.for_other_column() };
            replies.push(fresh.reply(OPERATION, String::new(), &|own| own.is_log = Some(true)));
        }
        replies
    }

    fn sentence_of(
        &self,
        sample: &Sample,
        (times, selection): (&[TimeColumn], &Selection),
        keeps_nights: Option<bool>,
        choices: &Choices,
    ) -> Sentence {
        let (mut sentence, lead) = self.begin_sentence(choices);
        let of_times = self.columns_that(Column::holds_times);
        let (kind, places): (_, &[(&str, &str, Role)]) = match (times.len(), sample.are_gaps) {
            (2, _) => (SPAN, &[(", from ", "Start", START), (" to ", "End", END)]),
            (_, true) => (ARRIVAL, &[(", at ", "Column", COLUMN)]),
            (_, false) => (DURATION, &[(", in ", "Column", COLUMN)]),
        };
        sentence.add(lead, "Each row is", kind, self.kinds_of_row(times[0].column, choices));
        for (own, &(lead, name, role)) in times.iter().zip(places) {
            let options = self.replies(&of_times, role, &choices.for_other_column());
            own.name_in(&mut sentence, (lead, name), options, self);
        }
        times[0].describe(&mut sentence, "in the model’s unit", self, choices);
        selection.describe(&mut sentence, choices);
        if let Some(unit) = sample.unit {
            let reply = |unit: Unit| {
                choices.reply(&unit.plural(), format!("--unit {}", unit.name()), &|own| {
                    own.unit = Some(unit)
                })
            };
            let lead = if sample.are_gaps { "; gaps in " } else { "; times in " };
            sentence.add(
                lead,
                "Unit of the result",
                &unit.plural(),
                Unit::OF_MODELS.map(reply).into(),
            );
        }
        if let Some(keeps) = keeps_nights {
            sentence.add_switch(
                ("; nights ", "Nights"),
                (&Switch::NIGHTS, keeps),
                ["kept", "left out"],
                choices,
            );
        }
        sentence
    }
}

/// With the number by which a value that was read must be divided. It settles what a plain number counts for.
fn result_unit(times: &mut [TimeColumn], choices: &Choices) -> (Option<Unit>, f64) {
    let own = times.iter().find_map(|own| own.input_unit);
    let are_plain = times.iter().all(|own| own.kind == Kind::Number && !own.evidence.has_units);
    let (unit, number_scale, divisor) = match (own, choices.unit) {
        (None, _) | (_, None) if are_plain => (own, 1.0, 1.0),
        (own, wanted) => {
            let unit = wanted.unwrap_or_default();
            (Some(unit), own.unwrap_or(unit).seconds(), unit.seconds())
        }
    };
    times.iter_mut().for_each(|own| own.number_scale = number_scale);
    (unit, divisor)
}

fn span(start: &TimeColumn, end: &TimeColumn, cells: &[&str]) -> Result<f64, Flaw> {
    let named = |missing| move |flaw| if flaw == EMPTY { missing } else { flaw };
    let from = start.read(cells).map_err(named("no start"))?;
    let until = end.end_after(from, end.read(cells).map_err(named("no end"))?);
    if until < from { Err("ends before it starts") } else { Ok(until - from) }
}

impl Sample {
    fn leave_out(&mut self, line: usize, text: &str, reason: &str) {
        self.left_out_count += 1;
        if self.left_out.len() < MOST_LISTED {
            self.left_out.push(LeftOut { line, text: shortened(text), reason: reason.into() });
        }
    }

    fn take_durations(&mut self, values: Vec<(f64, u32)>, times: &TimeColumn, is_span: bool) {
        self.values = values.iter().map(|&(value, _)| value).collect();
        // A total needs no label to be known. Among a few whole numbers it could be chance.
        if let [others @ .., last] = &self.values[..]
            && others.len() >= 10
            && others.iter().filter(|&&value| value > 0.0).count() >= 10
            && (others.iter().sum::<f64>() / last - 1.0).abs() < 1e-4
        {
            let text = digits::short(*last, 6);
            self.leave_out(
                values[values.len() - 1].1 as usize,
                &text,
                "the sum of the values above",
            );
            self.values.pop();
        }
        if is_span {
            return;
        }
        if let Some(has_hours) = times.has_hours.filter(|_| times.evidence.two_parts > 0) {
            let parts = if has_hours { "hours and minutes" } else { "minutes and seconds" };
            self.notes.push(format!("A time like 1:30 is read as {parts}."));
        }
        let values = &self.values;
        let is_in_order = values.is_sorted() || values.iter().rev().is_sorted();
        if times.kind == Kind::Number
            && values.len() >= 10
            && is_in_order
            && values.first() != values.last()
        {
            let way = if values.is_sorted() { "rise" } else { "fall" };
            self.notes.push(format!("The values only {way}, and are read as durations. If they are clock times, say that they are timestamps."));
        }
    }

    fn put_in_order(&mut self, stamps: &mut [(f64, u32)], times: &TimeColumn) {
        self.notes.push(format!("The values are the gaps between {} timestamps.", stamps.len()));
        let steps = |is: fn(&f64, &f64) -> bool| {
            stamps.windows(2).filter(|pair| is(&pair[0].0, &pair[1].0)).count()
        };
        let (rises, falls) = (steps(f64::lt), steps(f64::gt));
        if falls > 2 * rises || (falls > rises && rises + falls < 6) {
            stamps.reverse();
            self.notes.push("The newest stood first.".into());
        }
        // In rows of no order, a fall says nothing about the day.
        let has_order = rises + falls < 8 || 4 * rises.min(falls) <= rises + falls;
        let mut days = 0.0;
        for index in (1..stamps.len())
            .filter(|_| times.kind == Kind::Clock && times.days.is_none() && has_order)
        {
            // An hour back is a row out of order, and more is the next day.
            if stamps[index].0 + days < stamps[index - 1].0 - HOUR {
                days += DAY;
            }
            stamps[index].0 += days;
        }
        if days > 0.0 {
            self.notes
                .push("Where the time of day falls back, the next day is taken to begin.".into());
        }
        if !stamps.is_sorted_by_key(|stamp| stamp.0) {
            tiny_sort::stable::sort_by(stamps, |a, b| a.0.total_cmp(&b.0));
            self.notes.push("They were not in order of time, and have been sorted.".into());
        }
    }

    /// `to_seconds` is `None` for numbers of no known unit. Returns whether the nights are kept, if there are any.
    fn take_gaps(
        &mut self,
        stamps: &[(f64, u32)],
        to_seconds: Option<f64>,
        choices: &Choices,
    ) -> Option<bool> {
        self.values = stamps.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
        let to_seconds = to_seconds?;
        let nights =
            closed_periods(&stamps.iter().map(|stamp| stamp.0 * to_seconds).collect::<Vec<_>>());
        if nights.is_empty() {
            return None;
        }
        let mut within_days = self.values.clone();
        nights.iter().for_each(|night| within_days[night.after] = f64::NAN);
        within_days.retain(|gap| !gap.is_nan());
        if choices.keeps_nights != Some(false) {
            self.nights =
                Some((nights.len(), within_days.iter().sum::<f64>() / within_days.len() as f64));
            return Some(true);
        }
        for night in &nights {
            let hours = digits::short(self.values[night.after] * to_seconds / HOUR, 3);
            self.leave_out(
                stamps[night.after + 1].1 as usize,
                &format!("a gap of {hours} hours"),
                "a night or a weekend",
            );
        }
        self.notes.push(format!("Nights and weekends left out: {}.", counted(nights.len(), "gap")));
        self.values = within_days;
        Some(false)
    }
}
