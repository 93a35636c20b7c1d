//! `solve`, `simulate`, `compare` and `difference`.

use std::fs;

use crate::{MM1, json, project_file, run};

#[test]
fn solve_lists_an_exact_answer_first_and_the_general_chain_last() {
    let report = json(MM1, "solve");
    let answers = report["answers"].as_array().unwrap();
    assert_eq!(report["format"], 1);
    assert_eq!(answers[0]["method"], "mm1");
    assert_eq!(answers[answers.len() - 1]["method"], "markov-chain");
    for answer in answers {
        assert!((answer["stations"]["mill"]["wait"]["value"].as_f64().unwrap() - 4.0).abs() < 1e-6);
    }
    assert_eq!(json(MM1, "solve --method kingman")["answers"].as_array().unwrap().len(), 1);
}

#[test]
fn the_number_of_threads_does_not_change_an_answer() {
    let shop = project_file("examples/job-shop.toml");
    for flags in ["--replications 7 --distributions", "--precision 3%", "--batches 5"] {
        let [one, two, many] = [1, 2, 9].map(|threads| {
            json(&shop, &format!("simulate --jobs 2000 {flags} --threads {threads}"))
        });
        assert!(one["answers"][0]["system"]["wip"]["half_width"].is_f64(), "{flags}");
        assert!(one == two && one == many, "{flags}");
    }
    assert_eq!(run(MM1, "simulate model.toml --threads 0").status, 2);
}

#[test]
fn an_unstable_model_has_an_answer() {
    for command in ["solve", "simulate", "compare"] {
        let report = json(MM1.replace("0.8", "1.08"), command);
        assert!(
            report["answers"]
                .as_array()
                .unwrap()
                .iter()
                .all(|answer| answer["warnings"][0]["code"] == "unstable")
        );
        assert!(!report.to_string().contains("null"));
    }
}

#[test]
fn compare_shows_each_error_against_the_exact_answer() {
    // Kingman's 2.5 against the closed form's 2.162.
    let out = run(MM1.replace("rate = 0.8", "rate = 0.5, scv = 4"), "compare model.toml").out;
    let lines: Vec<&str> = out.lines().skip_while(|line| !line.starts_with("  wait")).collect();
    assert!(
        lines[0].contains("2.162") && lines[0].contains("2.500") && lines[0].contains('±'),
        "{out}"
    );
    assert!(lines[1].contains("(+16%)") && out.contains("gaps hyperexponential"), "{out}");
}

#[test]
fn a_trace_has_a_row_for_each_visit_and_keeps_names_as_text() {
    let model = "arrival = { times = [0, 0, 1] }\nstation = [{ name = '=1+1, \"x\"', service = { mean = 2, scv = 0 } }]";
    let outcome = run(model, "simulate model.toml --horizon 3 --trace out.csv");
    let expected = r#"job,class,station,arrived,started,finished,left
1,default,"'=1+1, ""x""",0,0,2,2
2,default,"'=1+1, ""x""",0,2,,
3,default,"'=1+1, ""x""",1,,,
"#;
    assert_eq!(fs::read_to_string(outcome.folder.path().join("out.csv")).unwrap(), expected);
}

/// A pin, not a reference value: links and assigned work rely on a seed keeping its jobs.
#[test]
fn a_seeded_run_keeps_its_numbers() {
    let report = json(
        project_file("tests/stored/format-1-network.toml"),
        "simulate --seed 7 --replications 2 --jobs 1000",
    );
    assert_eq!(report["answers"][0]["system"]["flow_time"]["value"], 7.772513704376594);
}

#[test]
fn a_run_can_be_batched_warmed_up_by_itself_or_taken_to_a_precision() {
    let simulated = |flags: &str| json(MM1, &format!("simulate {flags}"))["answers"][0].clone();
    assert_eq!(simulated("--batches 10 --jobs 5000")["run"]["batches"], 10);
    assert!(simulated("--warmup auto --jobs 1000")["run"]["warmup"].as_f64().unwrap() <= 550.0);
    let wait = &simulated("--precision 0.5% --measure mill.wait")["stations"]["mill"]["wait"];
    assert!(wait["half_width"].as_f64().unwrap() <= 0.005 * wait["value"].as_f64().unwrap());
    assert!(
        run(MM1, "simulate model.toml --batches 5 --replications 5")
            .error
            .contains("does not go with")
    );
}

#[test]
fn a_model_does_not_differ_from_itself_on_the_same_jobs() {
    let report = json(MM1, "difference --jobs 1000 model.toml");
    assert!(report["paired"]["value"] == 0.0 && report["unpaired"]["value"] != 0.0);
}
