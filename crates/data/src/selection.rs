//! Which rows count: those that pass the filters, and perhaps the hidden ones.

use queuelab_model::nearest;

use crate::{
    Choices, Doubt, Reply, Sentence, Sheet,
    choices::Switch,
    columns::{Column, Content},
    counted, rows, shortened,
};

/// A column with more values is not offered as a filter.
const MOST_OFFERED_VALUES: usize = 30;

pub(crate) struct Selection<'a> {
    sheet: &'a Sheet,
    /// Each with the values that count, in lower case.
    filters: Vec<(&'a Column, Vec<String>)>,
    /// `None` if no row with values is hidden.
    keeps_hidden_rows: Option<bool>,
    /// Sentences on the rows that do not count.
    pub notes: Vec<String>,
}

impl<'a> Selection<'a> {
    pub(crate) fn new(sheet: &'a Sheet, choices: &Choices) -> Result<Self, Doubt> {
        let mut selection =
            Self { sheet, filters: Vec::new(), keeps_hidden_rows: None, notes: Vec::new() };
        for (name, value) in &choices.filters {
            let column = sheet
                .any_column(name, ("where", |own| &mut own.column), choices)
                .map_err(|doubt| match doubt {
                    Doubt::Asked { .. } => format!(
                        "Several columns are headed “{}”. Give the column’s number.",
                        shortened(name)
                    )
                    .into(),
                    refusal => refusal,
                })?;
            let value = value.trim().to_lowercase();
            match selection.filters.iter_mut().find(|(own, _)| own.index == column.index) {
                Some((_, values)) => values.push(value),
                None => selection.filters.push((column, vec![value])),
            }
        }
        selection.check_values()?;
        selection.count_rows(choices)?;
        Ok(selection)
    }

    fn check_values(&self) -> Result<(), String> {
        for (column, values) in &self.filters {
            for value in values {
                let mut is_found = false;
                rows::each(&self.sheet.text, self.sheet.delimiter, |line, cells| {
                    is_found =
                        line >= self.sheet.first_line && self.value_of(column, cells) == *value;
                    !is_found
                });
                if !is_found {
                    let hint = nearest(value, self.values_in(column));
                    return Err(format!(
                        "No row has “{}” in “{}”; {hint}",
                        shortened(value),
                        shortened(&column.name)
                    ));
                }
            }
        }
        Ok(())
    }

    fn count_rows(&mut self, choices: &Choices) -> Result<(), Doubt> {
        let (mut hidden, mut filtered, mut with_line_breaks) = (0, 0, 0);
        if !self.filters.is_empty()
            || !self.sheet.hidden_rows.is_empty()
            || self.sheet.text.contains('"')
        {
            self.each_of_sheet(|line, cells| {
                if cells.iter().all(|cell| cell.is_empty()) {
                    return;
                }
                let passes = self.passes_filters(cells);
                filtered += usize::from(!passes);
                hidden += usize::from(passes && self.is_hidden(line));
                with_line_breaks += usize::from(cells.iter().any(|cell| cell.contains('\n')));
            });
        }
        if hidden > 0 {
            let question = format!(
                "The sheet has {}, as a filter leaves them. Should they count?",
                counted(hidden, "hidden row")
            );
            let keeps = choices.keeps_hidden_rows.ok_or_else(|| {
                Switch::HIDDEN_ROWS.ask(choices, question, ["Count them", "Leave them out"])
            })?;
            self.keeps_hidden_rows = Some(keeps);
            self.notes.push(format!(
                "Hidden rows {}: {hidden}.",
                if keeps { "that count" } else { "left out" }
            ));
        }
        if filtered > 0 {
            self.notes.push(format!("The filter leaves out {}.", counted(filtered, "row")));
        }
        if with_line_breaks > 0 {
            self.notes.push(format!("Rows in which a quoted text runs over several lines: {with_line_breaks}. Each is one row."));
        }
        Ok(())
    }

    fn value_of(&self, column: &Column, cells: &[&str]) -> String {
        self.sheet.shown(column.text(cells)).to_lowercase()
    }

    fn passes_filters(&self, cells: &[&str]) -> bool {
        self.filters.iter().all(|(column, values)| values.contains(&self.value_of(column, cells)))
    }

    fn is_hidden(&self, line: usize) -> bool {
        let hidden = &self.sheet.hidden_rows;
        hidden
            .get(hidden.partition_point(|rows| rows.end <= line))
            .is_some_and(|rows| rows.contains(&line))
    }

    fn each_of_sheet(&self, mut visit: impl FnMut(usize, &[&str])) {
        rows::each(&self.sheet.text, self.sheet.delimiter, |line, cells| {
            if line >= self.sheet.first_line {
                visit(line, cells);
            }
            true
        })
    }

    /// Calls `visit` with the line and the cells of each row that counts.
    pub(crate) fn each(&self, visit: &mut dyn FnMut(usize, &[&str])) {
        self.each_of_sheet(|line, cells| {
            let is_left_out = self.keeps_hidden_rows == Some(false) && self.is_hidden(line);
            if !is_left_out && self.passes_filters(cells) {
                visit(line, cells);
            }
        })
    }

    /// The different ones in the first rows.
    fn values_in(&self, column: &Column) -> Vec<&'a str> {
        let texts = self.sheet.first_rows.iter().map(|row| self.sheet.shown(column.text(&row.1)));
        let mut values: Vec<&str> = texts.filter(|text| !text.is_empty()).collect();
        tiny_sort::stable::sort_by_key(&mut values, |value| value.to_lowercase());
        values.dedup_by_key(|value| value.to_lowercase());
        values
    }

    /// For each column that sorts the rows into a few kinds: all values that occur anywhere in it.
    fn offered_filters(&self, used: &[usize]) -> Vec<(&'a Column, Vec<String>)> {
        let has_kinds = |column: &Column| {
            let count = self.values_in(column).len();
            matches!(column.content, Content::Text | Content::Numbers | Content::Days)
                && !used.contains(&column.index)
                && (1..=MOST_OFFERED_VALUES.min(self.sheet.first_rows.len().saturating_sub(1)))
                    .contains(&count)
        };
        let mut offered: Vec<(&Column, Vec<String>)> = self
            .sheet
            .columns_that(has_kinds)
            .into_iter()
            .take(10)
            .map(|column| (column, Vec::new()))
            .collect();
        if offered.is_empty() {
            return offered;
        }
        self.each_of_sheet(|_, cells| {
            for (column, values) in
                offered.iter_mut().filter(|(_, values)| values.len() <= MOST_OFFERED_VALUES)
            {
                let text = self.sheet.shown(column.text(cells));
                if !text.is_empty() && !values.iter().any(|known| known.eq_ignore_ascii_case(text))
                {
                    values.push(text.into());
                }
            }
        });
        offered.retain(|(_, values)| (2..=MOST_OFFERED_VALUES).contains(&values.len()));
        offered
    }

    /// The sentence must know its columns.
    pub(crate) fn describe(&self, sentence: &mut Sentence, choices: &Choices) {
        let offered = self.offered_filters(&sentence.columns);
        let filters = &choices.filters;
        // After the filters that are set, there is a place for one more.
        for place in 0..filters.len() + usize::from(!offered.is_empty()) {
            let label = |filter: Option<&(String, String)>| match (filter, place) {
                (None, 0) => "all rows".into(),
                (None, _) => "no other filter".into(),
                (Some((name, value)), 0) => {
                    format!("rows where {} is {}", shortened(name), shortened(value))
                }
                (Some((name, value)), _) => format!("{} is {}", shortened(name), shortened(value)),
            };
            let reply = |filter: Option<(String, String)>| {
                let flag = filter
                    .as_ref()
                    .map_or(String::new(), |(name, value)| format!("--where \"{name}={value}\""));
                choices.reply(&label(filter.as_ref()), flag, &|own| {
                    own.filters.splice(place..filters.len().min(place + 1), filter.clone());
                })
            };
            let others = offered.iter().flat_map(|(column, values)| {
                values.iter().map(|value| Some((self.sheet.key_of(column), value.clone())))
            });
            let options: Vec<Reply> = [None].into_iter().chain(others).map(reply).collect();
            let lead = match filters.get(place) {
                _ if place == 0 => "; using ",
                None => ", with ",
                Some((name, _)) if filters[..place].iter().any(|(other, _)| other == name) => {
                    " or "
                }
                Some(_) => " and ",
            };
            sentence.add(
                lead,
                &format!("Filter {}", place + 1),
                &label(filters.get(place)),
                options,
            );
        }
        if let Some(keeps) = self.keeps_hidden_rows {
            sentence.add_switch(
                ("; hidden rows are ", "Hidden rows"),
                (&Switch::HIDDEN_ROWS, keeps),
                ["counted", "left out"],
                choices,
            );
        }
    }
}
