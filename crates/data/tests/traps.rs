//! Files that can easily be misread. Each gives its right value, or a question whose answer gives it.

use queuelab_data::{Choices, Doubt, Fit, Sample, Sheet, Unit};
use rust_xlsxwriter::{Format, Workbook, Worksheet};

/// Their mean is 4.
const MINUTES: [f64; 12] = [1.5, 2.25, 6.75, 9.5, 3.0, 2.5, 4.0, 5.25, 1.75, 3.5, 6.0, 2.0];

/// Each label picks one reply to a question, or else one option in the sentence.
#[track_caller]
fn read(bytes: impl AsRef<[u8]>, labels: &[&str]) -> Sample {
    let read = |choices: &Choices| Sheet::read(bytes.as_ref(), choices)?.sample(choices);
    let mut choices = Choices::default();
    for label in labels {
        let replies = match read(&choices) {
            Ok(sample) => {
                sample.sentence.phrases.into_iter().flat_map(|phrase| phrase.options).collect()
            }
            Err(Doubt::Asked { replies, .. }) => replies,
            Err(doubt) => panic!("{doubt:?}"),
        };
        let labels: Vec<String> = replies.iter().map(|reply| reply.label.clone()).collect();
        choices = replies
            .into_iter()
            .find(|reply| reply.label.contains(label))
            .unwrap_or_else(|| panic!("{label} in {labels:?}"))
            .choices;
    }
    read(&choices).unwrap()
}

#[track_caller]
fn assert_minutes(sample: &Sample, expected: &[f64]) {
    let factor = sample.unit.unwrap_or_default().seconds() / 60.0;
    let is_right = sample.values.len() == expected.len()
        && sample.values.iter().zip(expected).all(|(a, b)| (factor * a - b).abs() < 1e-4);
    assert!(is_right, "{:?}\n{}", sample.values, sample.reading);
}

fn table(heading: &str, rows: impl IntoIterator<Item = String>) -> String {
    rows.into_iter().fold(format!("{heading}\n"), |text, row| text + &row + "\n")
}

/// In seconds after midnight, from 9:00, with gaps of `MINUTES`.
fn arrivals() -> Vec<u32> {
    (0..=MINUTES.len())
        .map(|count| 9 * 3600 + (60.0 * MINUTES[..count].iter().sum::<f64>()) as u32)
        .collect()
}

fn clock(seconds: u32) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

#[test]
fn arrivals_in_any_clock_and_order_give_their_gaps() {
    let spellings: [fn(u32) -> String; 5] = [
        clock,
        |time| format!("{} AM", clock(time)),
        |time| format!("2026-03-02 {}", clock(time)),
        |time| (1_772_409_600 + time).to_string(),
        |time| format!("{}000", 1_772_409_600 + time),
    ];
    for spell in spellings {
        assert_minutes(&read(table("arrival", arrivals().into_iter().map(spell)), &[]), &MINUTES);
        assert_minutes(
            &read(table("arrival", arrivals().into_iter().rev().map(spell)), &[]),
            &MINUTES,
        );
    }
}

#[test]
fn a_date_column_is_used_and_nights_are_named_and_can_be_left_out() {
    let days = [2, 3, 5].into_iter().flat_map(|day| {
        arrivals().into_iter().map(move |time| format!("2026-03-0{day},{}", clock(time)))
    });
    let text = table("date,time", days);
    let kept = read(&text, &[]);
    assert_minutes(
        &kept,
        &[&MINUTES[..], &[1440.0 - 48.0], &MINUTES, &[2880.0 - 48.0], &MINUTES].concat(),
    );
    let warnings = Fit::new(kept).unwrap().warnings;
    assert!(
        warnings.iter().any(|own| own.code == "nights")
            && warnings.iter().all(|own| !own.message.contains("still hold"))
    );
    let without = read(&text, &["left out"]);
    assert_minutes(&without, &MINUTES.repeat(3));
    assert_eq!(without.left_out_count, 2);
}

#[test]
fn a_duration_is_end_minus_start_of_the_rows_that_a_filter_keeps() {
    let rows = arrivals().into_iter().zip(MINUTES).flat_map(|(start, minutes)| {
        [("weld", 60.0 * minutes), ("saw", 7.0)].map(|(station, seconds)| {
            format!("{station},{},{}", clock(start), clock(start + seconds as u32))
        })
    });
    assert_minutes(
        &read(table("station,start,end", rows), &["minus", "station", "weld"]),
        &MINUTES,
    );
}

#[test]
fn hours_and_minutes_can_be_chosen_and_a_unit_is_converted_only_on_use() {
    let spans = table("repair (h:mm)", ["2:10", "1:50", "2:30"].map(String::from));
    assert_minutes(&read(&spans, &[]), &[130.0, 110.0, 150.0]);
    assert_minutes(&read(spans.replace(" (h:mm)", ""), &["1 hour"]), &[130.0, 110.0, 150.0]);
    let fit = Fit::new(read(
        table("Time (seconds)", MINUTES.map(|minutes| (60.0 * minutes).to_string())),
        &[],
    ))
    .unwrap();
    assert_eq!(fit.mean, 240.0);
    assert!(fit.time(Some(Unit::Minute)).starts_with("{ mean = 4,"));
}

#[test]
fn stray_quotes_statistics_and_two_rows_of_headings_cost_no_value() {
    let rows = |row: fn(usize, f64) -> String| {
        MINUTES.into_iter().enumerate().map(move |(index, value)| row(index, value))
    };
    let quoted = table(
        "note,time",
        rows(|index, value| format!("{},{value}", if index == 2 { "\"late" } else { "ok" })),
    );
    assert_minutes(&read(quoted, &[]), &MINUTES);
    let below = table("job,time", rows(|index, value| format!("{},{value}", index + 1)))
        + ",\nAverage,4\nStd dev,2.4\nMax,9.5\nCount,12\n";
    assert_minutes(&read(&below, &[]), &MINUTES);
    assert!(read(&below, &[]).left_out_count >= 4);
    let beside = table(
        "time,,,",
        rows(|index, value| {
            format!("{value},,{}", ["Total,48", "Mean,4"].get(index).unwrap_or(&","))
        }),
    );
    assert_minutes(&read(beside, &["time"]), &MINUTES);
    let two_rows =
        table("Wait,Consult\nTime,Time", rows(|index, value| format!("{},{value}", 7 * index % 5)));
    assert_minutes(&read(two_rows, &["Consult Time"]), &MINUTES);
}

fn column(
    sheet: &mut Worksheet,
    heading: &str,
    values: impl IntoIterator<Item = f64>,
    format: &str,
) {
    sheet.write(0, 0, heading).unwrap();
    sheet.write_column_with_format(1, 0, values, &Format::new().set_num_format(format)).unwrap();
}

fn workbook(fill: impl FnOnce(&mut Workbook)) -> Vec<u8> {
    let mut book = Workbook::new();
    fill(&mut book);
    book.save_to_buffer().unwrap()
}

#[test]
fn a_cell_is_read_by_what_it_holds_and_not_by_what_it_shows() {
    for format in ["[mm]:ss", "[m]", "mm:ss", "[h]:mm:ss", "[ss]"] {
        let book = workbook(|book| {
            column(book.add_worksheet(), "time", MINUTES.map(|minutes| minutes / 1440.0), format)
        });
        assert_minutes(&read(book, &[]), &MINUTES);
    }
    let typed_as_hours = workbook(|book| {
        column(book.add_worksheet(), "time", MINUTES.map(|minutes| minutes / 24.0), "h:mm")
    });
    assert_minutes(&read(typed_as_hours, &["1 minute 30"]), &MINUTES);
    for format in ["h:mm", "h:mm:ss AM/PM", "d-mmm", "yyyy-mm-dd hh:mm"] {
        let stamps = arrivals().into_iter().map(|time| 46_083.0 + f64::from(time) / 86_400.0);
        assert_minutes(
            &read(workbook(|book| column(book.add_worksheet(), "arrival", stamps, format)), &[]),
            &MINUTES,
        );
    }
}

#[test]
fn a_hidden_sheet_is_passed_over_and_hidden_rows_are_asked_about() {
    let book = workbook(|book| {
        column(book.add_worksheet().set_hidden(true), "old", [400.0, 500.0], "0");
        column(book.add_worksheet().set_active(true), "time", MINUTES, "0.0");
    });
    assert_minutes(&read(book, &[]), &MINUTES);
    let filtered = workbook(|book| {
        column(
            book.add_worksheet().set_row_hidden(1).unwrap(),
            "time",
            [90.0].into_iter().chain(MINUTES),
            "0.0",
        )
    });
    let choices = Choices::default();
    let Err(Doubt::Asked { replies, .. }) =
        Sheet::read(&filtered, &choices).unwrap().sample(&choices)
    else {
        panic!()
    };
    assert_eq!(replies[1].flag, "--hidden-rows leave-out");
    assert_minutes(&read(&filtered, &[&replies[1].label]), &MINUTES);
    assert_eq!(read(&filtered, &[&replies[0].label]).values.len(), 13);
}
