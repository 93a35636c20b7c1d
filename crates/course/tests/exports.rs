//! An assignment as a question bank, and on paper.

#[path = "../../../tests/samples/quiz.rs"]
mod quiz;

use std::{
    collections::BTreeSet,
    env,
    io::Write,
    process::{Command, Stdio},
};

use queuelab_course::{AssignedLesson, Assignment, Task, USUAL_VARIANTS};
use quiz::{opened, quiz, right_answer, student};
use serde_json::Value;

#[test]
fn the_moodle_bank_gives_as_many_tries_as_the_assignment_and_names_the_points() {
    for (attempts, hints) in [
        (Some(1), &[][..]),
        (Some(2), &["Add it to itself. Or multiply."]),
        (Some(4), &["Add it to itself.", "Or multiply.", "Try again."]),
    ] {
        let bank: String = opened(&quiz(&[("double", 2.5, attempts)])).to_moodle(1).collect();
        let found = bank.split("<hint format=\"html\"><text>").skip(1);
        assert_eq!(found.map(|hint| hint.split('<').next().unwrap()).collect::<Vec<_>>(), hints);
        assert!(bank.contains("Week 1/Quiz, exercise 1 (2.5 points)</text>"));
    }
}

/// The text of the first element that begins with `opening`.
fn text_after<'a>(xml: &'a str, opening: &str) -> &'a str {
    xml.split_once(opening).unwrap().1.split('<').next().unwrap()
}

#[test]
fn the_keys_of_the_moodle_bank_follow_from_the_numbers_in_its_texts() {
    let mut assignment = Assignment::new("a", "");
    assignment.lessons.push(AssignedLesson::new("mm1", None));
    assignment.lessons[0].tasks = ["wait", "rack"].map(|id| Task::new(id, None)).into();
    let bank: String = opened(&assignment).to_moodle(USUAL_VARIANTS).collect();
    let variants = |name: &str| {
        let read = |question: &str| {
            let text = text_after(question, "<questiontext format=\"html\"><text>");
            let pieces =
                text.split("&lt;span&gt;").filter_map(|piece| piece.split_once(['&', '%']));
            let given: Vec<f64> = pieces.filter_map(|(number, _)| number.parse().ok()).collect();
            let [key, tolerance] = ["fraction=\"100\" format=\"html\"><text>", "<tolerance>"]
                .map(|opening| text_after(question, opening).parse::<f64>().unwrap());
            (given[0], given[1], key, tolerance)
        };
        bank.split("<question ").filter(|own| own.contains(name)).map(read).collect::<Vec<_>>()
    };

    let waits = variants("exercise 1, variant");
    let different: BTreeSet<String> = waits.iter().map(|own| format!("{own:?}")).collect();
    assert!(different.len() > 30);
    for (per_hour, minutes, key, tolerance) in waits {
        let wait = per_hour * minutes * minutes / (60.0 - per_hour * minutes);
        assert!((key - wait).abs() < 5e-10 && (tolerance - wait / 100.0).abs() < 5e-10);
    }
    let racks = variants("exercise 2, variant");
    assert!(racks.len() > 15);
    for (per_hour, percent, key, _) in racks {
        // The M/M/1/K queue, with the rack and the machine as its K places.
        let load = per_hour / 60.0;
        let lost =
            |places| (1.0 - load) * libm::pow(load, places) / (1.0 - libm::pow(load, places + 1.0));
        assert!(lost(key + 1.0) <= percent / 100.0 && lost(key) > percent / 100.0);
    }
}

fn read_back(assignment: &Assignment) -> Value {
    let package =
        assignment.qti_package(&opened(assignment).to_qti(5).collect::<String>()).unwrap();
    let mut python = Command::new(env::var("QUEUELAB_PYTHON").unwrap())
        .args(["-c", include_str!("read_qti.py")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    python.stdin.take().unwrap().write_all(&package).unwrap();
    serde_json::from_slice(&python.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
#[ignore = "needs Python with Pyslet, which `cargo xtask test` sets up"]
fn another_parser_reads_parts_several_options_and_essays_back() {
    let mut lesson = AssignedLesson::new(
        "own",
        Some(include_str!("../../../tests/stored/format-1-parts.md").into()),
    );
    lesson.tasks =
        ["press.wait", "press.shorter", "press.why"].map(|id| Task::new(id, None)).into();
    let mut assignment = Assignment::new("a", "");
    assignment.lessons.push(lesson);
    let read = read_back(&assignment);
    for (group, kind) in
        ["numerical_question", "multiple_answers_question", "essay_question"].iter().enumerate()
    {
        let item = &read["groups"][group]["items"][0];
        let ask = item["ask"].as_str().unwrap();
        assert_eq!(item["kind"], *kind);
        assert!(ask.contains("A press gets") && ask.matches("<img src=\"data:image/").count() == 2);
    }
}

#[test]
#[ignore = "needs Python with Pyslet, which `cargo xtask test` sets up"]
fn another_parser_reads_the_qti_package_back() {
    let mut assignment = quiz(&[("guess", 1.0, None), ("double", 2.5, None), ("even", 1.0, None)]);
    assignment.title = "<A> & \"B\"".into();
    let mut designs = AssignedLesson::new("two-machines-and-a-buffer", None);
    designs.tasks = ["smallest-buffer", "cheapest"].map(|id| Task::new(id, None)).into();
    assignment.lessons.push(designs);
    let read = read_back(&assignment);

    assert_eq!(read["title"], assignment.title);
    let groups = read["groups"].as_array().unwrap();
    let items = |group: usize| groups[group]["items"].as_array().unwrap();
    let kinds: Vec<_> =
        (0..groups.len()).map(|group| items(group)[0]["kind"].as_str().unwrap()).collect();
    assert_eq!(
        kinds,
        [
            "numerical_question",
            "multiple_choice_question",
            "numerical_question",
            "short_answer_question"
        ]
    );
    assert_eq!(
        (&groups[0]["drawn"], &groups[0]["points"], items(0).len()),
        (&1.into(), &2.5.into(), 5)
    );
    for item in items(0) {
        let asked: f64 = item["ask"]
            .as_str()
            .unwrap()
            .split(['>', '<'])
            .find_map(|piece| piece.parse().ok())
            .unwrap();
        // The value, and its bounds at 1%. The slip must not be there.
        let right = item["right"]
            .as_array()
            .unwrap()
            .iter()
            .map(|text| text.as_str().unwrap().parse::<f64>().unwrap());
        let shares: Vec<_> = right.map(|number| format!("{:.6}", number / (2.0 * asked))).collect();
        assert_eq!(shares, ["1.000000", "0.990000", "1.010000"]);
    }
    let choice = &items(1)[0];
    assert_eq!(choice["right"].as_array().unwrap().len(), 1);
    assert_eq!(choice["options"][choice["right"][0].as_str().unwrap()], "<div>six</div>");
}

#[test]
fn a_sheet_has_the_lecturers_text_and_the_labs_starting_values() {
    let alpha = student("s1", "<Alpha>");
    let pages = |assignment: &Assignment, with_own_text| {
        opened(assignment).to_sheets(vec![alpha.clone()], with_own_text).collect::<Vec<_>>()
    };
    let own = quiz(&[("double", 1.0, None)]);
    let [sheet, key] = &pages(&own, true)[..] else { panic!() };
    assert!(
        sheet.contains("Work alone")
            && sheet.contains("&lt;Alpha&gt;")
            && !key.contains("Work alone")
    );
    assert!(key.contains(&format!("<b>{} ±", right_answer(&alpha, "double"))));
    assert!(!pages(&own, false)[0].contains("Work alone"));

    let mut predicted = Assignment::new("a", "");
    predicted.lessons.push(AssignedLesson::new("mm1", None));
    predicted.lessons[0].tasks.push(Task::new("more", None));
    assert!(pages(&predicted, true)[0].contains("The lab starts with: arrival rate 0.8"));
}
