//! A table's columns: their names, what they hold, and how one is found.

use queuelab_model::nearest;

use crate::{Choices, Doubt, Reply, Sheet, cell::Cell, rows::Row, shortened, summary_rows};

pub(crate) struct Column {
    pub index: usize,
    pub name: String,
    /// Other headings above it.
    aliases: Vec<String>,
    /// By the first rows.
    pub content: Content,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Text,
    /// It counts the rows, or holds statistics of another column. It is only taken if asked for.
    Numbering,
    Numbers,
    Clocks,
    /// Without a time of day.
    Days,
    Dates,
}

/// Sets the choice of a column. With it goes the flag's name.
pub(crate) type Role = (&'static str, fn(&mut Choices) -> &mut Option<String>);

pub(crate) const START: Role = ("start", |own| &mut own.start);
pub(crate) const END: Role = ("end", |own| &mut own.end);

impl Column {
    pub(crate) fn text<'a>(&self, row: &'a [impl AsRef<str>]) -> &'a str {
        row.get(self.index).map_or("", AsRef::as_ref)
    }

    pub(crate) fn holds_times(&self) -> bool {
        self.content != Content::Text
    }
}

/// `headings` go upwards from the values. `of_times` are the indexes of the columns that hold times.
pub(crate) fn describe(
    headings: &[&[String]],
    rows: &[Row],
    width: usize,
    of_times: &[usize],
) -> Vec<Column> {
    let column = |index: usize| {
        let mut names = headings
            .iter()
            .filter_map(|row| row.get(index))
            .filter(|name| !name.is_empty())
            .cloned();
        let name = names.next();
        let is_empty =
            name.is_none() && rows.iter().all(|row| Cell::of(&row.1, index) == Cell::Missing);
        (!is_empty).then(|| Column {
            index,
            name: name.unwrap_or(format!("column {}", index + 1)),
            aliases: names.collect(),
            content: if of_times.contains(&index) { content(rows, index) } else { Content::Text },
        })
    };
    let mut columns: Vec<Column> = (0..width).filter_map(column).collect();
    let names: Vec<String> = columns.iter().map(|column| column.name.to_lowercase()).collect();
    for (column, name) in columns.iter_mut().zip(&names) {
        // A merged cell has its text only at its left end.
        let above = headings
            .get(1)
            .and_then(|row| row.iter().take(column.index + 1).rfind(|text| !text.is_empty()));
        let Some(above) = above else { continue };
        let mut whole = format!("{above} {}", column.name);
        if names.iter().filter(|other| *other == name).count() > 1 {
            std::mem::swap(&mut whole, &mut column.name);
        }
        column.aliases.push(whole);
    }
    columns
}

fn content(rows: &[Row], index: usize) -> Content {
    let filled: Vec<&Row> = rows.iter().filter(|row| Cell::of(&row.1, index).is_value()).collect();
    let cells = || filled.iter().map(|row| Cell::of(&row.1, index));
    let is_usual =
        |is: fn(Cell) -> bool| 2 * cells().filter(|&cell| is(cell)).count() > filled.len();
    if is_usual(|cell| matches!(cell, Cell::Date(_))) {
        let has_time = cells().any(|cell| matches!(cell, Cell::Date(date) if date.seconds != 0.0));
        return if has_time { Content::Dates } else { Content::Days };
    }
    let has_statistic = |row: &&&Row| index > 0 && summary_rows::names_statistic(&row.1[index - 1]);
    let is_summary =
        filled.len() < rows.len() && 2 * filled.iter().filter(has_statistic).count() > filled.len();
    let numbers: Vec<Option<u64>> = filled.iter().map(|row| row.1[index].parse().ok()).collect();
    let rises_by_one =
        |pair: &&[Option<u64>]| pair[0].map(|number| number.saturating_add(1)) == pair[1];
    let is_numbering = numbers.len() > 1
        && numbers.windows(2).all(|pair| pair[0].is_some() && pair[0] < pair[1])
        && 2 * numbers.windows(2).filter(rises_by_one).count() >= numbers.len();
    if is_summary || is_numbering {
        Content::Numbering
    } else if is_usual(|cell| matches!(cell, Cell::Clock { .. })) {
        Content::Clocks
    } else {
        Content::Numbers
    }
}

impl Sheet {
    /// Of those that fit: the one with this heading or number. `kind` completes "No column …".
    pub(crate) fn find_column(
        &self,
        wanted: &str,
        (fits, kind): (fn(&Column) -> bool, &str),
        (role, choices): (Role, &Choices),
    ) -> Result<&Column, Doubt> {
        let wanted = wanted.trim();
        let is_wanted = |name: &String| name.to_lowercase() == wanted.to_lowercase();
        let tests: [&dyn Fn(&&Column) -> bool; 3] = [
            &|column| is_wanted(&column.name),
            &|column| column.aliases.iter().any(is_wanted),
            &|column| wanted.parse() == Ok(column.index + 1),
        ];
        let fitting = || self.columns.iter().filter(|column| fits(column));
        for test in tests {
            match fitting().filter(test).collect::<Vec<_>>()[..] {
                [] => {}
                [only] => return Ok(only),
                ref several => {
                    let question = format!(
                        "Several columns are headed “{}”. Which is meant?",
                        shortened(wanted)
                    );
                    return Err(Doubt::Asked {
                        question,
                        replies: self.replies(several, role, choices),
                    });
                }
            }
        }
        let hint = nearest(wanted, fitting().map(|column| column.name.as_str()));
        Err(format!("No column {kind}is headed “{}”; {hint}", shortened(wanted)).into())
    }

    pub(crate) fn time_column(
        &self,
        wanted: &str,
        role: Role,
        choices: &Choices,
    ) -> Result<&Column, Doubt> {
        self.find_column(wanted, (Column::holds_times, "of times "), (role, choices))
    }

    pub(crate) fn any_column(
        &self,
        wanted: &str,
        role: Role,
        choices: &Choices,
    ) -> Result<&Column, Doubt> {
        self.find_column(wanted, (|_| true, ""), (role, choices))
    }

    pub(crate) fn columns_that(&self, fits: impl Fn(&Column) -> bool) -> Vec<&Column> {
        self.columns.iter().filter(|column| fits(column)).collect()
    }

    fn has_own_name(&self, column: &Column) -> bool {
        let name = column.name.to_lowercase();
        self.columns.iter().filter(|other| other.name.to_lowercase() == name).count() == 1
    }

    /// By which the column is found again.
    pub(crate) fn key_of(&self, column: &Column) -> String {
        if self.has_own_name(column) { column.name.clone() } else { (column.index + 1).to_string() }
    }

    pub(crate) fn label_of(&self, column: &Column) -> String {
        let name = shortened(&column.name);
        if self.has_own_name(column) {
            format!("“{name}”")
        } else {
            format!("“{name}” (column {})", column.index + 1)
        }
    }

    /// One for each of these columns, which gives it the role.
    pub(crate) fn replies(
        &self,
        columns: &[&Column],
        (flag, field): Role,
        choices: &Choices,
    ) -> Vec<Reply> {
        let reply = |column: &&Column| {
            let key = self.key_of(column);
            choices.reply(&self.label_of(column), format!("--{flag} \"{key}\""), &|own| {
                *field(own) = Some(key.clone())
            })
        };
        columns.iter().map(reply).collect()
    }

    /// The same, for a role that no column needs to have.
    pub(crate) fn replies_or_none(
        &self,
        columns: &[&Column],
        label: &str,
        role: Role,
        choices: &Choices,
    ) -> Vec<Reply> {
        let flag = format!("--{} {}", role.0, Choices::NO_COLUMN);
        let mut replies = self.replies(columns, role, choices);
        replies.push(
            choices.reply(label, flag, &|own| *role.1(own) = Some(Choices::NO_COLUMN.into())),
        );
        replies
    }
}
