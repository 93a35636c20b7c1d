//! `pack`, `grade` and `play`.

use std::{fs, path::Path, process::Command};

use tempfile::TempDir;

use crate::{json, project_file, run};

#[test]
fn play_gives_a_ledger_that_adds_up_and_lists_what_a_plan_skips() {
    let plan = "decision = [{ day = 28, change = 'test.machines', by = 1 }, { day = 29, change = 'place.machines', by = -1 }]";
    let report = json(plan, "play game-capacity --seed 3 --plan");
    let amounts = report["ledger"].as_object().unwrap().values().map(|own| own.as_i64().unwrap());
    assert_eq!(report["cash"], amounts.sum::<i64>());
    assert_eq!(
        (&report["ledger"]["machines_bought"], &report["skipped"][0]["day"]),
        (&(-15000).into(), &29.into())
    );
    assert!(
        run("", "play game-lead-times --plan reference")
            .out
            .contains("Day 21: Lot size at press: 3")
    );
    let refusals = [
        ("play mm1", "has no `game` block"),
        ("play game-lead-times --plan model.toml", "model.toml:1"),
        ("play game-capacity --seed -1", "--seed"),
    ];
    for (arguments, cause) in refusals {
        let outcome = run(plan, arguments);
        assert!(outcome.status == 2 && outcome.error.contains(cause), "{}", outcome.error);
    }
}

#[test]
fn grade_takes_the_ids_from_a_roster_and_goes_on_without_a_bad_one() {
    let link = project_file("tests/stored/format-1-assignment-link.txt");
    let hand_in =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/stored/format-1-hand-in.json");
    let grade = |roster: &str| {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("class.txt"), roster).unwrap();
        fs::copy(&hand_in, folder.path().join("one.json")).unwrap();
        let arguments = ["grade", link.trim(), ".", "--roster", "class.txt", "--csv", "grades.csv"];
        let output = Command::new(env!("CARGO_BIN_EXE_queuelab"))
            .args(arguments)
            .current_dir(&folder)
            .output()
            .unwrap();
        let csv = fs::read(folder.path().join("grades.csv")).unwrap();
        [output.stdout, output.stderr, csv].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    let [out, error, csv] = grade("Name;ID number\nStudent One;s1001\nStudent Two;s1002\n");
    assert!(out.split("no hand-in from").nth(1).unwrap().contains("Student Two"), "{out}");
    assert_eq!((&*error, csv.lines().last()), ("", Some("Student One,,s1001,,,1.5")));
    let [_, error, csv] = grade("Dear all");
    assert!(error.contains("“class.txt” is not a roster") && csv.contains("S1001"), "{error}");
}

#[test]
fn pack_writes_a_question_bank_for_canvas() {
    let outcome = run("", "pack mm1 --qti bank.zip");
    let package = fs::read(outcome.folder.path().join("bank.zip")).unwrap();
    let files = queuelab_course::archive::unpack(&package, |_, _| Ok(())).unwrap();
    let quiz = String::from_utf8(files[1].1.clone().unwrap()).unwrap();
    assert_eq!(quiz.matches("<selection_number>").count(), 4);
}

#[test]
fn grade_names_what_it_leaves_out_and_writes_the_gradebook() {
    let link = project_file("tests/stored/format-1-assignment-link.txt");
    let codes = project_file("tests/stored/format-1-hand-in-code.txt") + "QUEUELAB:abc";
    let outcome = run(&codes, &format!("grade {} . --csv grades.csv", link.trim()));
    assert_eq!(outcome.status, 0);
    assert!(outcome.error.contains("model.toml, code 2” is damaged"), "{}", outcome.error);
    assert!(outcome.out.starts_with("Week 1: 1 student, with a mean of 1.5 out of 7.5 points."));
    let csv = fs::read_to_string(outcome.folder.path().join("grades.csv")).unwrap();
    assert!(csv.ends_with("Student One,,S1001,S1001,,1.5\r\n"));

    for (arguments, cause) in [
        (format!("grade {} model.toml --csv model.toml", link.trim()), "would overwrite"),
        (format!("grade {} nothing.json", link.trim()), "“nothing.json” cannot be read"),
        ("grade model.toml model.toml".into(), "model.toml holds no QueueLab assignment"),
        ("pack mm2 --html x.html".into(), "did you mean `mm1`?"),
        ("pack mm1 mm1 --html x.html".into(), "two lessons named “mm1”"),
    ] {
        let outcome = run(&codes, &arguments);
        assert!(outcome.status == 2 && outcome.error.contains(cause), "{}", outcome.error);
    }
}
