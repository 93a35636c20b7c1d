//! Editing, storing and exporting a project; and, since this crate sees them all, every reader.

mod ciw;
mod edits;
mod experiments;
mod forms;
mod fuzz;
mod limits;
mod mixes;
mod mutation;
mod projects;

use std::{
    io::{Cursor, Write},
    sync::Arc,
};

use queuelab_course::Coursework;
use queuelab_grading::{Batch, Found, Grader, Record};
use serde_json::Value;

fn project_file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn example(name: &str) -> queuelab_model::Model {
    queuelab_model::Model::read(&project_file(&format!("examples/{name}.toml"))).unwrap()
}

fn stored(name: &str) -> String {
    project_file(&format!("tests/stored/format-1-{name}"))
}

/// Where two values differ by more than the last digits.
fn difference(a: &Value, b: &Value) -> Option<String> {
    match (a, b) {
        (Value::Number(x), Value::Number(y))
            if (x.as_f64()? - y.as_f64()?).abs() <= 1e-9 * x.as_f64()?.abs().max(1e-3) =>
        {
            None
        }
        (Value::Array(x), Value::Array(y)) if x.len() == y.len() => {
            x.iter().zip(y).find_map(|(x, y)| difference(x, y))
        }
        (Value::Object(x), Value::Object(y)) => {
            // These say how a value was written, and not what it is.
            let mut keys = x
                .keys()
                .chain(y.keys())
                .filter(|key| !["has_own_time", "keeps_availability"].contains(&key.as_str()));
            keys.find_map(|key| Some(format!("{key}: {}", difference(&a[key], &b[key])?)))
        }
        _ => (a != b).then(|| format!("{a} became {b}")),
    }
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// What a lecturer is told about one file, a line for each note.
fn grading_notes(coursework: &Arc<Coursework>, name: &str, bytes: &[u8]) -> String {
    let mut batch = Batch::default();
    batch.add(name, Ok(bytes.into()));
    let mut record = Record::new(&coursework.assignment.id);
    record.add(Found::in_batch(batch));
    let gradebook = Grader::new(coursework.clone(), record).finish();
    let possible = 0.0..=coursework.assignment.points();
    assert!(gradebook.scored().all(|(_, score)| possible.contains(&score)));
    let flags = gradebook.rows.iter().flat_map(|row| &row.flags).map(ToString::to_string);
    gradebook.refusals.iter().cloned().chain(flags).map(|sentence| sentence + "\n").collect()
}
