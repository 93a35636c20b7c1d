//! A log gives the same model however it was saved.

use jiff::{SignedDuration, civil};
use rust_xlsxwriter::{Format, Workbook};

use crate::{Row, csv, discover, small_log};

/// 27 February 2026 at 8:00, as Unix and Excel count. The log then runs into March.
const UNIX_START: f64 = 1_772_179_200.0;
const EXCEL_START: f64 = 46_080.0 + 8.0 / 24.0;

fn stamp(minutes: f64, format: &str) -> String {
    let time = civil::date(2026, 2, 27).at(8, 0, 0, 0)
        + SignedDuration::from_secs((60.0 * minutes).round() as i64);
    time.strftime(format).to_string()
}

fn text(rows: &[Row], heading: &str, separator: &str, time: impl Fn(f64) -> String) -> String {
    let line = |row: &Row| {
        [
            format!("J{}", row.job),
            row.product.clone(),
            row.station.clone(),
            time(row.start),
            time(row.end),
        ]
        .join(separator)
            + "\r\n"
    };
    format!("{heading}\r\n{}", rows.iter().map(line).collect::<String>())
}

fn workbook(rows: &[Row], format: &str) -> Vec<u8> {
    let (mut book, format) = (Workbook::new(), Format::new().set_num_format(format));
    let sheet = book.add_worksheet();
    sheet.write(0, 0, "Export of the shop").unwrap();
    sheet.write_row(2, 0, ["End time", "Start time", "Work center", "Product", "Order"]).unwrap();
    for (row, line) in rows.iter().zip(3..) {
        sheet
            .write_row_with_format(
                line,
                0,
                [row.end, row.start].map(|minutes| EXCEL_START + minutes / 1440.0),
                &format,
            )
            .unwrap();
        sheet.write_row(line, 2, [&row.station, &row.product]).unwrap();
        sheet.write(line, 4, row.job as f64).unwrap();
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn other_clocks_orders_and_formats_give_the_same_model() {
    let rows = small_log();
    let expected = discover(csv(&rows)).model;
    let newest_first: Vec<Row> = rows.iter().rev().cloned().collect();
    let mut by_station = rows.clone();
    by_station.sort_by_key(|row| row.station.clone());
    let heading = "job,product,station,start,end";
    let german = text(&rows, "Auftrag;Artikel;Arbeitsplatz;Beginn;Ende", ";", |time| {
        stamp(time, "%d.%m.%Y %H:%M:%S")
    });
    let files: [Vec<u8>; 11] = [
        csv(&newest_first).into(),
        csv(&by_station).into(),
        text(&rows, heading, ",", |time| stamp(time, "%Y-%m-%dT%H:%M:%SZ")).into(),
        text(&newest_first, heading, ",", |time| stamp(time, "%m/%d/%Y %I:%M:%S %p")).into(),
        text(&rows, heading, ",", |time| format!("{:.0}", UNIX_START + 60.0 * time)).into(),
        text(&rows, "job\tproduct\tstation\tstart (s)\tend (s)", "\t", |time| {
            format!("{:.0}", 60.0 * time)
        })
        .into(),
        german.chars().map(|letter| letter as u8).collect(),
        format!("\u{FEFF}{german}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        workbook(&rows, "yyyy-mm-dd hh:mm:ss"),
        workbook(&by_station, "m/d/yy h:mm"),
        workbook(&rows, "hh:mm"),
    ];
    for (index, file) in files.iter().enumerate() {
        assert_eq!(discover(file).model, expected, "file {index}");
    }
}
