//! `check`, and what every command does with bad input.

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;

use crate::{MM1, json, project_file, run};

#[test]
fn bad_input_exits_with_2_and_names_the_place_and_the_cause() {
    let misspelt = format!("{}bufer = 3\n", MM1.replace("0.8", "0"));
    let cases = [
        (
            &*misspelt,
            "solve model.toml",
            &["model.toml:1:20", "above zero", "model.toml:5:1", "did you mean `buffer`?"][..],
        ),
        (&misspelt, "check .", &["model.toml:5:1"]),
        ("", "check model.toml", &["`station` is missing"]),
        ("\0\0\0", "solve model.toml", &["not a text file"]),
        (MM1, "solve missing.toml", &["cannot read missing.toml"]),
        (MM1, "solve model.toml --method kingmann", &["did you mean `kingman`?"]),
        (MM1, "solve model.toml --method mmck", &["needs a limited buffer"]),
        (MM1, "simulate model.toml --jobs -5", &["`jobs` must be a whole number"]),
        (MM1, "simulate model.toml --seed abc", &["--seed"]),
        (MM1, "simulate model.toml --trace model.toml", &["overwrite model.toml"]),
        (MM1, "simulate model.toml --trace no/such/folder.csv", &["cannot write"]),
    ];
    for (model, arguments, expected) in cases {
        let outcome = run(model, arguments);
        assert_eq!((outcome.status, outcome.out.as_str()), (2, ""), "{arguments}");
        assert!(
            expected.iter().all(|part| outcome.error.contains(part)),
            "{arguments}: {}",
            outcome.error
        );
        assert_eq!(fs::read_to_string(outcome.folder.path().join("model.toml")).unwrap(), model);
    }
}

#[test]
fn a_utf16_file_gives_the_same_answers() {
    let text = format!("\u{FEFF}{}", MM1.replace('\n', "\r\n"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(json(bytes, "solve"), json(MM1, "solve"));
}

#[test]
fn the_projects_own_files_and_the_manuals_examples_pass_check() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut check = Command::new(env!("CARGO_BIN_EXE_queuelab"));
    assert!(
        check
            .args(["check", "lessons", "glossary", "examples", "tests/stored"])
            .current_dir(root)
            .output()
            .unwrap()
            .status
            .success()
    );

    let example = |page: &str, fence: &str, end: &str| {
        project_file(page).split(fence).nth(1).unwrap().split(end).next().unwrap().to_owned()
    };
    assert_eq!(run(example("docs/models.md", "```toml\n", "```"), "check model.toml").status, 0);
    assert!(
        queuelab_course::Lesson::read(&example("docs/lessons.md", "````markdown\n", "````"))
            .is_ok()
    );
}

#[test]
fn check_reports_a_term_that_no_earlier_lesson_has_explained() {
    let course = TempDir::new().unwrap();
    let files = [
        ("glossary/notation.toml", ""),
        ("glossary/late.toml", "term = [{ name = 'load', means = 'The share of busy time.' }]"),
        ("lessons/early.md", "+++\ntitle = 'Early'\norder = 1\n+++\nThe load is high."),
        ("lessons/late.md", "+++\ntitle = 'Late'\norder = 2\n+++\nThis is the **load**."),
    ];
    for (path, text) in files {
        let path = course.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let mut check = Command::new(env!("CARGO_BIN_EXE_queuelab"));
    let output = check.args(["check", "lessons"]).current_dir(&course).output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(error.contains("early.md") && !error.contains("late.md"), "{error}");
    assert!(
        error.contains("the term “load” is used before any lesson has explained it"),
        "{error}"
    );
}

#[test]
fn check_and_ciw_warn_of_what_may_surprise() {
    let unused = "arrival = { rate = 1 }\nstation = [{ name = 'a', servers = 2, service = { mean = 0.1 }, \
                  shifts = [{ from = 4, servers = 1 }], repeat = 8 }]";
    assert!(run(unused, "check model.toml").out.contains("never in force"));
    let tied = "arrival = { mean = 1, scv = 0 }\nstation = [{ name = 'a', buffer = 0, service = { mean = 1, scv = 0 } }]";
    assert!(run(tied, "ciw model.toml").error.contains("Ciw picks an order at random"));
    assert_eq!(run(MM1, "ciw model.toml").error, "");
}
