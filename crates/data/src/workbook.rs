//! A sheet of a workbook, as text with tabs.

use std::{
    fmt::Write,
    io::{BufReader, Cursor},
    ops::Range,
    panic::{AssertUnwindSafe, catch_unwind},
};

use calamine::{Data, Ods, Reader, SheetVisible, Xlsx};
use jiff::{SignedDuration, civil};
use queuelab_model::limits;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::DAY;

/// XML takes several times the room of the same values as CSV.
const MOST_UNPACKED: usize = 5 * limits::BATCH_BYTES;
const TOO_LARGE: &str =
    "This workbook unpacks to more than the limit of 250 MB. Save the one sheet as CSV.";
const DAMAGED: &str = "This workbook is damaged, or it is no xlsx or ods file. Save it as CSV.";
/// calamine reads xls too, but cannot say which of its rows are hidden.
const OLD_OR_LOCKED: &str = "This workbook is an old xls file, or has a password. Save it as xlsx or CSV, without a password.";
const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;
/// A cell with more days than this holds a date, however it is shown.
const MOST_DAYS_OF_A_DURATION: f64 = 10_000.0;

type Bytes<'a> = Cursor<&'a [u8]>;

pub(crate) struct Workbook<'a> {
    bytes: &'a [u8],
    format: Format<'a>,
}

enum Format<'a> {
    Xlsx(Box<Xlsx<Bytes<'a>>>),
    Ods(Box<Ods<Bytes<'a>>>),
}

fn is_xls(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0xD0, 0xCF, 0x11, 0xE0])
}

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    is_xls(bytes) || matches!(bytes, [b'P', b'K', 0..=8, ..])
}

/// calamine panics on some damaged files.
fn or_damaged<T>(read: impl FnOnce() -> Option<T>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(read)).ok().flatten().ok_or(DAMAGED.into())
}

impl<'a> Workbook<'a> {
    pub(crate) fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let file = Cursor::new(bytes);
        if is_xls(bytes) {
            return Err(OLD_OR_LOCKED.into());
        }
        let mut archive = ZipArchive::new(file.clone()).map_err(|_| DAMAGED)?;
        let sizes =
            (0..archive.len()).filter_map(|index| Some(archive.by_index_raw(index).ok()?.size()));
        if sizes.fold(0, u64::saturating_add) > MOST_UNPACKED as u64 {
            return Err(TOO_LARGE.into());
        }
        let format = or_damaged(|| match archive.index_for_name("content.xml") {
            Some(_) => Some(Format::Ods(Ods::new(file).ok()?.into())),
            None => Some(Format::Xlsx(Xlsx::new(file).ok()?.into())),
        })?;
        Ok(Self { bytes, format })
    }

    /// Each sheet's name, and whether it is hidden.
    pub(crate) fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = match &self.format {
            Format::Xlsx(book) => book.sheets_metadata(),
            Format::Ods(book) => book.sheets_metadata(),
        };
        sheets
            .iter()
            .map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible))
            .collect()
    }

    /// Each row stands on the line of its own number.
    pub(crate) fn text(&mut self, sheet: &str) -> Result<String, String> {
        let mut writer = TabbedText::default();
        or_damaged(|| {
            let range = match &mut self.format {
                Format::Ods(book) => book.worksheet_range(sheet).ok()?,
                // Cell by cell, since a range would take memory for every empty cell too.
                Format::Xlsx(book) => {
                    let mut cells = book.worksheet_cells_reader(sheet).ok()?;
                    while let Some(cell) = cells.next_cell().ok()? {
                        let (row, column) = cell.get_position();
                        writer.add(row as usize, column as usize, &cell.get_value().clone().into());
                    }
                    return Some(());
                }
            };
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                writer.add(top as usize + row, left as usize + column, value);
            }
            Some(())
        })?;
        if writer.text.len() > MOST_UNPACKED { Err(TOO_LARGE.into()) } else { Ok(writer.text) }
    }

    /// The numbers of the rows that a filter or the user has hidden.
    pub(crate) fn hidden_rows(&self, sheet: &str) -> Vec<Range<usize>> {
        let (mut hidden, mut row) = (Vec::new(), 0_usize);
        let number = |tag: &BytesStart, name| attribute(tag, name)?.parse::<usize>().ok();
        let mut is_in_sheet = false;
        match self.format {
            Format::Xlsx(_) => self.each_tag(&self.file_of(sheet), &["row"], &mut |tag| {
                row = number(tag, "r").unwrap_or(row + 1).min(MOST_ROWS);
                if matches!(attribute(tag, "hidden").as_deref(), Some("1" | "true")) {
                    hidden.push(row..row + 1);
                }
            }),
            Format::Ods(_) => self.each_tag("content.xml", &["table", "table-row"], &mut |tag| {
                if tag.local_name().as_ref() == "table" {
                    is_in_sheet = attribute(tag, "name").as_deref() == Some(sheet);
                } else if is_in_sheet {
                    let first = row + 1;
                    row = row
                        .saturating_add(number(tag, "number-rows-repeated").unwrap_or(1))
                        .min(MOST_ROWS);
                    if attribute(tag, "visibility").is_some_and(|own| own != "visible") {
                        hidden.push(first..row + 1);
                    }
                }
            }),
        }
        hidden
    }

    /// Of a sheet in an xlsx file.
    fn file_of(&self, sheet: &str) -> String {
        let (mut id, mut file) = (None, String::new());
        self.each_tag("xl/workbook.xml", &["sheet"], &mut |tag| {
            if attribute(tag, "name").as_deref() == Some(sheet) {
                id = attribute(tag, "id");
            }
        });
        self.each_tag("xl/_rels/workbook.xml.rels", &["Relationship"], &mut |tag| {
            if attribute(tag, "Id") == id {
                file = attribute(tag, "Target").unwrap_or_default();
            }
        });
        file.strip_prefix('/').map_or(format!("xl/{file}"), String::from)
    }

    fn each_tag(&self, file: &str, names: &[&str], visit: &mut dyn FnMut(&BytesStart)) {
        let Ok(mut archive) = ZipArchive::new(Cursor::new(self.bytes)) else { return };
        let Ok(file) = archive.by_name(file) else { return };
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(file));
        let mut buffer = Vec::new();
        loop {
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(tag) | Event::Empty(tag))
                    if names.contains(&tag.local_name().as_ref()) =>
                {
                    visit(&tag)
                }
                Ok(Event::Eof) | Err(_) => return,
                Ok(_) => {}
            }
            buffer.clear();
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found = attributes
        .with_checks(false)
        .flatten()
        .find(|own| own.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into())
}

#[derive(Default)]
struct TabbedText {
    text: String,
    /// Of the cell that is being written, from 0.
    place: (usize, usize),
}

impl TabbedText {
    /// The cells come in order.
    fn add(&mut self, row: usize, column: usize, value: &Data) {
        let is_out_of_range =
            row >= MOST_ROWS || column >= MOST_COLUMNS || (row, column) < self.place;
        if *value == Data::Empty || is_out_of_range || self.text.len() > MOST_UNPACKED {
            return;
        }
        let tabs = if row > self.place.0 { column } else { column - self.place.1 };
        self.text.extend(std::iter::repeat_n('\n', row - self.place.0));
        self.text.extend(std::iter::repeat_n('\t', tabs));
        self.place = (row, column);
        let text = &mut self.text;
        let written = match value {
            Data::Int(number) => write!(text, "{number}"),
            // An exponent keeps a number such as 1.234 from looking like thousands.
            Data::Float(number) if number.fract() != 0.0 => write!(text, "{number}{EXPONENT}"),
            Data::Float(number) => write!(text, "{number}"),
            Data::DateTime(time) if time.as_f64() > MOST_DAYS_OF_A_DURATION => {
                let (year, month, day, hour, minute, second, milliseconds) =
                    time.to_ymd_hms_milli();
                write!(text, "{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                    .and_then(|()| write_fraction(text, milliseconds.into()))
            }
            Data::DateTime(time) => write_days(text, time.as_f64()),
            Data::DurationIso(duration) => match duration.parse::<SignedDuration>() {
                Ok(duration) => write_days(text, duration.as_secs_f64() / DAY),
                Err(_) => write_quoted(text, duration),
            },
            Data::String(own) | Data::DateTimeIso(own) => write_quoted(text, own),
            Data::Bool(flag) => write!(text, "{flag}"),
            Data::Error(error) => write_quoted(text, &error.to_string()),
            Data::Empty => Ok(()),
        };
        written.unwrap_or_default()
    }
}

/// Stands after a workbook's numbers that have a fraction.
pub(crate) const EXPONENT: &str = "e0";

fn write_quoted(text: &mut String, cell: &str) -> std::fmt::Result {
    write!(text, "\"{}\"", cell.replace(['\n', '\r'], " ").replace('"', "\"\""))
}

fn write_days(text: &mut String, days: f64) -> std::fmt::Result {
    let milliseconds = (days.abs().min(3e6) * DAY * 1e3).round() as u64;
    let seconds = milliseconds / 1000;
    if days > MOST_DAYS_OF_A_DURATION {
        let time = civil::datetime(1899, 12, 30, 0, 0, 0, 0)
            .saturating_add(SignedDuration::from_secs(seconds as i64));
        write!(text, "{time}")?;
    } else {
        let sign = if days < 0.0 { "-" } else { "" };
        write!(text, "{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
    }
    write_fraction(text, milliseconds % 1000)
}

fn write_fraction(text: &mut String, milliseconds: u64) -> std::fmt::Result {
    if milliseconds > 0 { write!(text, ".{milliseconds:03}") } else { Ok(()) }
}
