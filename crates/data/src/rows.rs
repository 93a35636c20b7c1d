//! The rows of a delimited text.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

/// To find out how a file is laid out.
pub(crate) const ROWS_LOOKED_AT: usize = 400;
/// Of one row. A quotation mark that is open for longer was never meant to be closed.
const MOST_LINES: usize = 50;

/// Its line, and its cells.
pub(crate) type Row = (usize, Vec<String>);

/// The cells of one row, end to end.
struct Record {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    cells: usize,
}

impl Record {
    /// Returns how much of the text it has read, or `None` at the end.
    fn read(&mut self, reader: &mut Reader, text: &str) -> Option<usize> {
        let (mut read, mut written) = (0, 0);
        self.cells = 0;
        loop {
            let rest = &text.as_bytes()[read..];
            let (result, more_read, more_written, more_cells) =
                reader.read_record(rest, &mut self.bytes[written..], &mut self.ends[self.cells..]);
            read += more_read;
            written += more_written;
            self.cells += more_cells;
            match result {
                ReadRecordResult::End => return None,
                ReadRecordResult::Record => return Some(read),
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => self.bytes.resize(2 * self.bytes.len(), 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
            }
        }
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        let ends = &self.ends[..self.cells];
        let text =
            str::from_utf8(&self.bytes[..ends.last().copied().unwrap_or(0)]).unwrap_or_default();
        let starts = [&0].into_iter().chain(ends);
        starts.zip(ends).map(|(&start, &end)| text.get(start..end).unwrap_or_default())
    }

    /// Whether a quotation mark has swallowed the lines after it, and is not properly closed.
    fn has_stray_quote(&self, source: &str) -> bool {
        let is_closed = |cell: &str| source.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
        self.cells().any(|cell| cell.contains('\n') && !is_closed(cell))
    }
}

/// Up to so many lines of it.
fn first_lines(text: &str, count: usize) -> &str {
    text.match_indices('\n').nth(count - 1).map_or(text, |(end, _)| &text[..=end])
}

/// Calls `visit` with each row's line and cells, until it says to stop. Empty lines are rows too.
pub fn each(text: &str, delimiter: u8, mut visit: impl FnMut(usize, &[&str]) -> bool) {
    let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
    let mut without_quotes = ReaderBuilder::new().delimiter(delimiter).quoting(false).build();
    let mut record = Record { bytes: vec![0; 1024], ends: vec![0; 64], cells: 0 };
    let (mut rest, mut line) = (text, 1);
    while !rest.is_empty() {
        let mut source = first_lines(rest, 1);
        let mut lines = 1;
        record.cells = 0;
        if source != "\n" {
            reader.reset();
            record.read(&mut reader, source);
        }
        if source.contains('"') && record.cells().any(|cell| cell.contains('\n')) {
            let longer = first_lines(rest, MOST_LINES);
            reader.reset();
            let read = record.read(&mut reader, longer).unwrap_or(longer.len());
            if record.has_stray_quote(&longer[..read]) {
                without_quotes.reset();
                record.read(&mut without_quotes, source);
            } else {
                source = &longer[..read];
                lines = source.matches('\n').count();
            }
        }
        if !visit(line, &record.cells().map(str::trim).collect::<Vec<_>>()) {
            return;
        }
        line += lines;
        rest = &rest[source.len()..];
    }
}

/// The first rows that hold anything.
pub(crate) fn first(text: &str, delimiter: u8, count: usize) -> Vec<Row> {
    let mut rows = Vec::new();
    each(text, delimiter, |line, cells| {
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push((line, cells.iter().take(1000).map(|&cell| cell.into()).collect()));
        }
        rows.len() < count
    });
    rows
}

/// Those in the last lines that hold anything.
pub(crate) fn last(text: &str, delimiter: u8, lines: usize) -> Vec<Row> {
    let text = text.trim_end_matches(['\n', ' ', char::from(delimiter)]);
    let start = text.rmatch_indices('\n').nth(lines).map_or(0, |(end, _)| end + 1);
    let lines_before = text[..start].bytes().filter(|&byte| byte == b'\n').count();
    let rows = first(&text[start..], delimiter, usize::MAX).into_iter();
    rows.map(|(line, cells)| (lines_before + line, cells)).collect()
}
