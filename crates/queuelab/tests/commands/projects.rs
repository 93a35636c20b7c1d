//! `allocate`, `sweep`, `fit`, and the worked project of the manual.

use std::{path::Path, process::Command};

use crate::{MM1, json, project_file, run};

#[test]
fn allocate_shares_out_the_places_that_it_is_given() {
    let report = json(project_file("examples/body-shop.toml"), "allocate --places 5");
    assert_eq!(
        report["buffers"]
            .as_array()
            .unwrap()
            .iter()
            .map(|buffer| buffer["best"].as_u64().unwrap())
            .sum::<u64>(),
        5
    );
    assert!(run(MM1, "allocate model.toml").error.contains("needs a line"));
}

#[test]
fn the_worked_project_prints_what_the_manual_says() {
    let (manual, folder) = (
        project_file("docs/workbench.md"),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/project"),
    );
    let print = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_queuelab"));
        let output = command.args(arguments.split(' ')).current_dir(&folder).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    let blocks = manual.split("```console\n$ queuelab ").skip(1);
    let mut printed = Vec::new();
    for (arguments, shown) in
        blocks.map(|block| block.split("```").next().unwrap().split_once('\n').unwrap())
    {
        let output = print(arguments);
        assert!(shown.split("…\n").all(|part| output.contains(part)), "{arguments}\n{output}");
        printed.push(output);
    }
    assert_eq!(printed.len(), 3);
    assert!(
        manual
            .lines()
            .filter_map(|line| line.strip_prefix("> "))
            .all(|quote| printed[0].contains(quote))
    );

    let (saving, half_width) = printed[2]
        .split_once("it saves ")
        .unwrap()
        .1
        .split_once(" for ")
        .unwrap()
        .0
        .split_once(" ± ")
        .unwrap();
    let [saving, half_width] = [saving, half_width]
        .map(|figure| (figure.parse::<f64>().unwrap() * 7.0 * 144.0).round() * 10.0);
    assert!(
        manual.contains(&format!(
            "about {saving} euros a week, with a 95% interval of ±{half_width}"
        ))
    );
}

#[test]
fn sweep_finds_the_least_and_fit_names_the_flag_that_it_needs() {
    // M/M/2 at an offered load of 0.8 waits 4/21, and M/M/1 waits 4.
    assert_eq!(json(MM1, "sweep --least mill.servers --until mill.wait<=0.2")["least"], 2.0);
    assert_eq!(json(MM1, "sweep --least mill.servers --until mill.wait<=0.19")["least"], 3.0);
    let refused = run(MM1, "sweep model.toml --vary mill.bufer=0:3");
    assert!(refused.status == 2 && refused.error.contains("mill.buffer"));
    let asked = run("time\n1,250\n2,750\n", "fit model.toml");
    assert!(asked.status == 2 && asked.error.contains("--decimal comma"));
    assert_eq!(json("time\n1,250\n2,750\n", "fit --decimal comma")["mean"], 2.0);
}
