//! Series over a horizon.

use std::fs;

use serde_json::Value;

use crate::{json, project_file, run};

#[test]
fn a_closed_system_takes_a_stand_in_a_split_and_a_series() {
    let fms = project_file("examples/fms-1a.toml");
    let stations = |report: Value| report["answers"][0]["stations"].clone();
    assert_eq!(
        stations(json(&fms, "solve --stand-in split")),
        stations(json(project_file("examples/fms-2a.toml"), "solve"))
    );
    assert_eq!(json(&fms, "allocate --pallets 3")["pallets"][2]["best"], 1);
    let series = &json(&fms, "simulate --horizon 100 --every 50")["answers"][0]["series"];
    assert_eq!(
        (&series["wip"], &series["throughput"][0]),
        (&serde_json::json!([21.0, 21.0, 21.0]), &Value::Null)
    );
    let table = run(&fms, "compare model.toml --horizon 1000 --every 100").out;
    assert!(
        ["type3 at C", "pallets, by can-q", "time, by simulation"]
            .iter()
            .all(|part| table.contains(part)),
        "{table}"
    );
    assert!(run(&fms, "simulate model.toml --every 1").error.contains("needs a `horizon`"));
}

#[test]
fn a_horizon_gives_series_as_json_and_as_csv() {
    let steady = "arrival = { rate = 0.8 }\nstation = [{ name = '=mill', service = { mean = 1 } }]";
    let report = json(steady, "solve --horizon 10 --every 1");
    // By the Bessel series.
    assert!((report["answers"][0]["series"]["wip"][10].as_f64().unwrap() - 2.030282).abs() < 1e-5);
    assert!(
        report["answers"]
            .as_array()
            .unwrap()
            .iter()
            .all(|answer| answer["series"]["time"][10] == 10.0)
    );
    let compared = json(steady, "compare --horizon 10 --every 1 --replications 50");
    assert!(
        compared["answers"][0]["deviation"].is_null()
            && compared["answers"][1]["deviation"]["wip"].as_f64() > Some(0.5)
    );

    let outcome = run(steady, "compare model.toml --horizon 10 --every 5 --csv series.csv");
    let text = fs::read_to_string(outcome.folder.path().join("series.csv")).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    assert!(
        rows[0].contains(&"'=mill.wip")
            && rows[0].contains(&"wip.half_width")
            && rows.iter().all(|row| row.len() == rows[0].len())
    );
    assert!(
        rows[3][..2] == ["forward", "10"]
            && rows[3][2].starts_with("2.0302")
            && rows[rows.len() - 1][0] == "simulation"
    );

    let changing = steady.replace("rate = 0.8", "steps = [[0, 0.5], [60, 1.2]]");
    assert_eq!(json(&changing, "simulate")["answers"][0]["run"]["horizon"], 120.0);
    for (model, command, cause) in [
        (&*changing, "simulate model.toml --jobs 100", "followed over time"),
        (&changing, "solve model.toml --method mm1", "describes the long run"),
        (&changing, "solve model.toml --horizon -1", "`horizon` must be above zero"),
        (steady, "solve model.toml --csv out.csv", "no series"),
        (steady, "simulate model.toml --fluid gamma", "`fluid` needs a `horizon`"),
    ] {
        assert!(run(model, command).error.contains(cause), "{command}");
    }
}

#[test]
fn a_printed_throughput_is_that_between_the_printed_rows() {
    let model = "horizon = 20\narrival = { times = [0, 0] }\nstation = [{ name = 'a', servers = 2, service = { mean = 5, scv = 0 } }]";
    let table = run(model, "simulate model.toml --replications 1").out;
    let row: Vec<&str> = table
        .lines()
        .map(|line| line.split_whitespace().collect())
        .find(|row: &Vec<&str>| row.first() == Some(&"5"))
        .unwrap();
    // Two jobs finish between the rows of the times 4 and 5.
    assert_eq!(row[2].parse(), Ok(2.0), "{table}");
}
