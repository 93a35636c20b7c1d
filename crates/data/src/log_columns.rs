//! Which columns of an event log hold the job, the station and the times.

use crate::{
    Choices, Doubt, Sheet,
    columns::{Column, Content, END, Role, START},
    heading,
};

pub(crate) const JOB: Role = ("job", |own| &mut own.job);
pub(crate) const STATION: Role = ("station", |own| &mut own.station);
pub(crate) const PRODUCT: Role = ("product", |own| &mut own.product);
pub(crate) const ARRIVAL: Role = ("arrival", |own| &mut own.arrival);

/// Beginnings of words in headings. Those in an earlier list are preferred.
type Stems = &'static [&'static [&'static str]];
const JOB_WORDS: Stems =
    &[&["job", "case"], &["order", "auftrag", "lot", "serial", "ticket", "patient"], &["id"]];
const STATION_WORDS: Stems = &[
    &["station", "workstation", "workcenter", "workcentre", "center", "centre", "arbeitsplatz"],
    &["activity", "operation", "step", "machine", "resource", "process", "maschine"],
];
const PRODUCT_WORDS: Stems = &[
    &["product", "produkt", "class"],
    &["type", "family", "article", "artikel", "variant", "sku"],
];
const START_WORDS: Stems = &[&["start", "begin"], &["from", "von"]];
const END_WORDS: Stems = &[&["end", "finish", "complet", "stop"], &["until", "done", "bis"]];
pub(crate) const ARRIVAL_WORDS: Stems = &[&["arriv", "releas", "ankunft"]];

pub(crate) struct LogColumns<'a> {
    pub job: &'a Column,
    pub station: &'a Column,
    pub product: Option<&'a Column>,
    /// The start, the end and perhaps the arrival.
    pub times: Vec<&'a Column>,
}

pub(crate) fn can_hold_instants(column: &Column) -> bool {
    column.holds_times() && column.content != Content::Days
}

pub(crate) fn can_hold_names(column: &Column) -> bool {
    matches!(column.content, Content::Text | Content::Numbers | Content::Numbering)
}

impl Sheet {
    /// Of those that fit and are not `taken`, the ones whose heading has the best of these words.
    pub(crate) fn headed(
        &self,
        stems: Stems,
        fits: fn(&Column) -> bool,
        taken: &[&Column],
    ) -> Vec<&Column> {
        let is_free =
            |column: &Column| fits(column) && taken.iter().all(|other| other.index != column.index);
        let with = |stems: &&[&str]| {
            let found = self.columns_that(|column| {
                is_free(column) && heading::has_word_that_begins(&column.name, stems)
            });
            // "Job" goes before "Job type".
            let is_bare = |column: &&Column| {
                heading::words(&column.name).iter().skip(1).all(|word| {
                    ["id", "no", "nr", "number", "name", "time"].contains(&word.as_str())
                })
            };
            let bare: Vec<&Column> = found.iter().copied().filter(is_bare).collect();
            if bare.is_empty() { found } else { bare }
        };
        stems.iter().map(with).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// By their headings, or as the only two columns of timestamps.
    pub(crate) fn likely_start_and_end(&self) -> Option<[&Column; 2]> {
        let [starts, ends] =
            [START_WORDS, END_WORDS].map(|stems| self.headed(stems, can_hold_instants, &[]));
        match (&starts[..], &ends[..]) {
            ([start], [end]) if start.index != end.index => Some([*start, *end]),
            _ => self.columns_that(|column| column.content == Content::Dates).try_into().ok(),
        }
    }

    /// Whether its headings name a job, a station, a start and an end.
    pub fn looks_like_log(&self) -> bool {
        self.log_columns(&Choices::default()).is_ok()
    }

    pub(crate) fn log_columns(&self, choices: &Choices) -> Result<LogColumns<'_>, Doubt> {
        let mut taken: Vec<&Column> = Vec::new();
        let mut find = |role: Role,
                        stems: Stems,
                        fits: fn(&Column) -> bool,
                        question: Option<&str>| {
            let found = match role.1(&mut choices.clone()).as_deref() {
                Some(Choices::NO_COLUMN) if question.is_none() => None,
                Some(wanted) if [START.0, END.0, ARRIVAL.0].contains(&role.0) => {
                    Some(self.time_column(wanted, role, choices)?)
                }
                Some(wanted) => Some(self.any_column(wanted, role, choices)?),
                None => match (&self.headed(stems, fits, &taken)[..], question) {
                    ([only], _) => Some(*only),
                    (_, None) => None,
                    (_, Some(question)) => {
                        let free = self.columns_that(|own| {
                            fits(own) && taken.iter().all(|other| other.index != own.index)
                        });
                        if free.is_empty() {
                            return Err(Doubt::Refused(format!(
                                "A log needs the columns job, station, start and end. This file has none for the {}.",
                                role.0
                            )));
                        }
                        return Err(Doubt::Asked {
                            question: question.into(),
                            replies: self.replies(&free, role, choices),
                        });
                    }
                },
            };
            taken.extend(found);
            Ok(found)
        };
        let start = find(
            START,
            START_WORDS,
            can_hold_instants,
            Some("Which column says when an operation started?"),
        )?;
        let end = find(
            END,
            END_WORDS,
            can_hold_instants,
            Some("Which column says when an operation ended?"),
        )?;
        let job = find(JOB, JOB_WORDS, can_hold_names, Some("Which column names the job?"))?;
        let station =
            find(STATION, STATION_WORDS, can_hold_names, Some("Which column names the station?"))?;
        let product = find(PRODUCT, PRODUCT_WORDS, can_hold_names, None)?;
        // A job arrives with its first start, unless the user names a column.
        let arrival = find(ARRIVAL, &[], can_hold_instants, None)?;
        let (job, station) =
            job.zip(station).ok_or(Doubt::Refused("The log has no job or no station.".into()))?;
        Ok(LogColumns {
            job,
            station,
            product,
            times: [start, end, arrival].into_iter().flatten().collect(),
        })
    }
}
