//! What the release of format 1 gave. These are pins, not reference values: later releases must give the
//! same answers, the same jobs from a seed, and the same numbers in exercises.

use std::{fmt::Write, fs, path::PathBuf};

use queuelab_course::{Block, Form, Identity, Lesson, Variant};
use queuelab_model::{Answer, Measure, Measures, Model};
use queuelab_study::{Options, SamplePath, Simulation, State, method, sample_path};

const STUDENTS: u32 = 50;

fn project_file(path: &str) -> String {
    fs::read_to_string(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}

/// FNV-1a, cut to 32 bits.
fn fingerprint(text: &str) -> String {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:08x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, mix) >> 32)
}

/// Six digits, so that the order of a sum does not matter.
fn digits(value: f64) -> String {
    format!("{:.5e} ", if value.abs() < 1e-9 { 0.0 } else { value })
}

/// In the order of their names.
fn measure_text(measures: &Measures, is_pinned: &dyn Fn(&str) -> bool) -> String {
    let mut pinned: Vec<(Measure, _)> = measures.iter().collect();
    pinned.retain(|(measure, _)| is_pinned(measure.name()));
    pinned.sort_by_key(|(measure, _)| measure.name());
    pinned
        .iter()
        .map(|(measure, own)| format!("{} {}", measure.name(), digits(own.value)))
        .collect()
}

/// A later release may add measures, so only those that this kind of answer had are read.
fn answer_text(model: &Model, answer: &Answer) -> String {
    let pinned = match (&*answer.method, model.stores.is_some()) {
        ("capacity", _) => "throughput",
        (_, true) => "throughput wip utilization lost fill_rate backlog delay stock inventory cost",
        _ => {
            "throughput wip flow_time wait queue utilization blocked starved down lost mix first_worker"
        }
    };
    let is_pinned = |name: &str| pinned.split(' ').any(|pinned| pinned == name);
    let places = [&answer.system].into_iter().chain(answer.stations.values());
    let places = places.chain(answer.classes.values());
    let mut text: String = places.map(|measures| measure_text(measures, &is_pinned)).collect();
    for path in ["wip", "output", "flow_time"] {
        let points = answer.series.iter().flat_map(|series| series.points(path));
        text.extend(points.map(|(_, estimate)| digits(estimate.value)));
    }
    text
}

fn path_text(path: &SamplePath) -> String {
    let mut text = String::new();
    for frame in &path.frames {
        text += &digits(frame.time);
        match &frame.state {
            State::Crew(crew) => write!(text, "{:?}{:?}", crew.tasks, crew.waiting).unwrap(),
            State::Stores(stores) => {
                write!(text, "{:?}", stores.products).unwrap();
                for (cell, number) in stores.cells.iter().zip(1..) {
                    // Of several products, the pin has the first one in the last cell.
                    let is_last = number == stores.cells.len();
                    let (stock, orders) =
                        if is_last { stores.products[0] } else { (cell.stock, cell.orders) };
                    write!(text, "{:?}", (cell.wip, stock, orders, cell.free_cards)).unwrap();
                }
            }
        }
    }
    for visit in path.visits.iter().filter(|_| path.frames.is_empty()) {
        write!(text, "{} {} ", visit.job, visit.station).unwrap();
        text.extend([visit.arrived, visit.started, visit.finished, visit.left].map(digits));
    }
    text
}

fn result_text(model: &Model, name: &str) -> Option<String> {
    let mut options = Options::default();
    options.replications = Some(3.0);
    options.jobs = model.horizon.is_none().then_some(2000.0);
    Some(match name {
        "path" => path_text(&sample_path(model, 1, 1..301)),
        "simulation" => answer_text(model, &Simulation::new(model, &options).ok()?.finish()),
        _ => answer_text(model, &method(name).ok()?.solve(model).ok()?),
    })
}

/// The numbers in the question's text, the order of its options, and its right answer.
fn variant_text(variant: &Variant) -> String {
    let numbers = match variant.form() {
        Form::Choice(options) => options.into_iter().map(|(answer, _)| answer).collect::<Vec<_>>(),
        _ => {
            let ask = variant.ask();
            let spans = ask.split("<span>").skip(1);
            let mut numbers: Vec<String> =
                spans.filter_map(|rest| Some(rest.split_once('<')?.0.into())).collect();
            // The wording may change, and with it the order and repeats of the numbers.
            numbers.sort();
            numbers.dedup();
            numbers
        }
    };
    let (right, _) = variant.key();
    format!("{numbers:?} {}", right.parse().map_or(right.clone(), digits))
}

fn question_fingerprint(lesson: &Lesson, stem: &str, id: &str) -> Option<String> {
    let question = lesson.blocks.iter().find_map(|block| match block {
        Block::Question(question) if question.id == id => Some(question),
        _ => None,
    })?;
    let mut text = String::new();
    for number in 0..STUDENTS {
        let student = format!("s{number}");
        let identity = Identity { assignment: "week 1", student: &student };
        text += &variant_text(&question.variant(identity, stem, 0).ok()?);
    }
    Some(fingerprint(&text))
}

/// Each line of the file names a file of the project, and lists `name=fingerprint` for it.
fn assert_pins_hold<T>(
    pins: &str,
    read: impl Fn(&str) -> T,
    find: impl Fn(&T, &str, &str) -> Option<String>,
) {
    let mut changed = Vec::new();
    for line in project_file(pins).lines() {
        let (path, pins) = line.split_once(' ').unwrap();
        let document = read(&project_file(path));
        for (name, pinned) in pins.split(' ').map(|pin| pin.split_once('=').unwrap()) {
            if find(&document, path, name).as_deref() != Some(pinned) {
                changed.push(format!("{path}: {name}"));
            }
        }
    }
    assert!(changed.is_empty(), "these differ from the release: {changed:#?}");
}

fn stem(path: &str) -> &str {
    path.rsplit('/').next().unwrap().trim_end_matches(".md")
}

#[test]
fn every_example_keeps_its_answers_and_its_sample_path() {
    assert_pins_hold(
        "tests/stored/format-1-results.txt",
        |text| Model::read(text).unwrap(),
        |model, _, name| Some(fingerprint(&result_text(model, name)?)),
    );
}

#[test]
fn every_question_keeps_its_numbers_and_its_answer_for_fifty_students() {
    assert_pins_hold(
        "tests/stored/format-1-questions.txt",
        |text| Lesson::read(text).unwrap(),
        |lesson, path, id| question_fingerprint(lesson, stem(path), id),
    );
}
