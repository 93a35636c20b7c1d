//! Models that are followed over time: the laws that every method keeps, and the simulator against the exact answer.

use proptest::prelude::*;
use queuelab_model::{Kind, Measure, Series};
use queuelab_study::{FluidTimes, transient};
use queuelab_study::{METHODS, Method};

use super::*;

fn column(answer: &Answer, path: &str) -> Vec<f64> {
    answer.series.as_ref().unwrap().values[path]
        .iter()
        .map(|value| value.unwrap_or(f64::NAN))
        .collect()
}

fn last(answer: &Answer, path: &str) -> f64 {
    column(answer, path).pop().unwrap()
}

fn series(answer: &Answer) -> &Series {
    answer.series.as_ref().unwrap()
}

/// Each with the jobs that it brings by time 40, by hand.
const DEMANDS: [(&str, f64); 7] = [
    ("rate = 0.7", 28.0),
    ("sine = { mean = 0.8, amplitude = 0.8, period = 10, delay = 3 }", 32.0),
    ("ramp = { from = 2, to = 0, start = 5, end = 25 }", 30.0),
    ("steps = [[2.5, 3], [7.5, 0], [30, 0.5]]", 20.0),
    ("steps = [[1, 2], [3.3, 0]], repeat = 8", 23.0),
    ("table = [[2, 0], [4, 2], [6, 0]], repeat = 10", 16.0),
    ("steps = [[0, 0]]", 0.0),
];

fn station() -> impl Strategy<Value = String> {
    let shifts = prop::sample::select(vec![
        "",
        "",
        ", shifts = [{ from = 7.3, servers = 0 }, { from = 12, servers = 2, speed = 1.5 }]",
        ", shifts = [{ from = 2, speed = 0.5 }, { from = 5 }], repeat = 6",
    ]);
    (prop_oneof![Just(1), 1..5_u32], 0.2..3.0, prop_oneof![Just(0), 0..6_u32], shifts).prop_map(
        |(servers, mean, wip, shifts): (u32, f64, u32, _)| {
            format!(
                "servers = {servers}, service = {{ mean = {mean} }}, starting_wip = {wip}{shifts}"
            )
        },
    )
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_method_conserves_jobs_and_holds_no_negative_wip(
        (demand, jobs) in prop::sample::select(&DEMANDS[..]),
        stations in prop_oneof![prop::collection::vec(station(), 1), prop::collection::vec(station(), 1..4)],
        extra in prop::sample::select(vec!["", "", "time_step = 7", "pull = { conwip = 16 }"]),
    ) {
        let model = shop(&format!("arrival = {{ {demand} }}\nhorizon = 40\nevery = 0.05\n{extra}"), &stations.iter().map(|keys| &**keys).collect::<Vec<_>>());
        let solved = |method: &Method| if method.is_general() { method.solve_quickly(&model) } else { method.solve(&model) };
        let mut answers: Vec<Answer> = METHODS.iter().filter_map(|method| solved(method).ok()).collect();
        prop_assert!(answers.iter().any(|answer| answer.method == "fluid"));
        answers.push(simulate(&model, |options| options.replications = Some(2.0)));
        if model.pull.is_none() {
            answers.push(simulate(&model, |options| (options.replications, options.fluid) = (Some(2.0), Some(FluidTimes::Gamma))));
        }
        let start = model.starting_wip() as f64;
        for answer in &answers {
            let (method, has) = (&answer.method, |path| series(answer).values.contains_key(path));
            prop_assert!(series(answer).values.values().all(|values| values.len() == 801));

            if has("output") {
                // A negative WIP would be shown as 0, and break this balance.
                let [input, wip, output] = ["input", "wip", "output"].map(|path| column(answer, path));
                prop_assert!((0..801).all(|point| (input[point] - wip[point] - output[point]).abs() < 1e-6), "{method}");
                prop_assert!(output.windows(2).all(|pair| pair[1] >= pair[0] - 1e-9), "{method}");
                let came = input[800] + if has("backlog") { last(answer, "backlog") } else { 0.0 };
                let slack = if method == "fluid-simulation" { 1e-3 } else { 0.05 };
                prop_assert!(method == "simulation" || (came - start - jobs).abs() < slack, "{method}: {came}");
            } else if let Some(throughput) = answer.system.get(Measure::Throughput).filter(|_| !has("carried_over")) {
                prop_assert!((40.0 * throughput.value - jobs).abs() < 0.01, "{method}");
            }
        }
    }
}

#[test]
fn what_sbc_does_not_pass_it_carries_over() {
    for (demand, jobs) in DEMANDS {
        let model = shop(
            &format!("arrival = {{ {demand} }}\nhorizon = 40"),
            &["servers = 2, service = { mean = 2 }, starting_wip = 3"],
        );
        for answer in ["sbc", "sbc-backlog"].map(|method| solve(&model, method)) {
            assert_close(
                40.0 * value(&model, &answer, "throughput") + last(&answer, "carried_over"),
                jobs + 3.0,
                demand,
            );
        }
    }
}

#[test]
fn with_a_steady_rate_each_method_settles_at_its_long_run() {
    let settled = |model: &Model, method| {
        let answer = solve(&model.over_time(Some(3000.0), None).unwrap(), method);
        ["wip", "throughput", "flow_time"].map(|path| last(&answer, path))
    };
    let group = shop("arrival = { rate = 2.4 }", &["servers = 3, service = { mean = 1 }"]);
    let line = shop(
        "arrival = { rate = 0.3 }",
        &[
            "service = { rate = 0.6 }",
            "service = { rate = 0.4 }, next = { a = 0.1, c = 0.9 }",
            "servers = 2, service = { mean = 4 }",
        ],
    );
    let cases: [(&Model, &str, &[&str]); 3] = [
        (&group, "mmc", &["forward", "psa", "sipp", "sbc", "psffa", "onbtm"]),
        (&queue("rate = 0.7", "mean = 1, scv = 3"), "mg1", &["psffa"]),
        (&line, "jackson", &["onbtm"]),
    ];
    for (model, steady, methods) in cases {
        let expected = ["wip", "throughput", "flow_time"]
            .map(|path| value(model, &solve(model, steady), path));
        for method in methods {
            settled(model, method)
                .into_iter()
                .zip(expected)
                .for_each(|(found, expected)| assert_close(found, expected, method));
        }
    }
    // A liquid never waits, so only the work in process is left.
    assert_close(settled(&line, "fluid")[0], 0.3 * ((1.0 / 0.6 + 1.0 / 0.4) / 0.9 + 4.0), "fluid");
    // One machine passes the same with any number of pallets, so the basic model settles at the load.
    assert_close(settled(&queue("rate = 0.7", "mean = 1"), "basic-closed")[0], 0.7, "basic-closed");
    let plain = shop(
        "arrival = { rate = 0.3 }",
        &["service = { rate = 0.6 }", "service = { rate = 0.4 }", "service = { rate = 0.75 }"],
    );
    assert!((settled(&plain, "basic-closed")[0] - 2.669).abs() < 5e-4);
    let means = solve(&plain.over_time(Some(30_000.0), None).unwrap(), "rwbtm");
    assert!(
        (value(&plain, &means, "throughput") - 0.3).abs() < 1e-3
            && value(&plain, &means, "wip") < 3.0
    );
}

#[test]
fn conwip_settles_at_the_least_of_demand_cards_and_bottleneck() {
    for cards in [10.0_f64, 25.0, 28.0, 40.0] {
        for rule in ["conwip", "cap"] {
            let text = format!(
                "pull = {{ {rule} = {cards} }}\n{}",
                include_str!("../../../../examples/fluid-line.toml")
            );
            let answer = solve(&model(&text).over_time(Some(300.0), None).unwrap(), "fluid");
            assert_close(last(&answer, "throughput"), (cards / 3.1).min(10.0 / 1.1), rule);
            let away = if rule == "cap" {
                3000.0 * answer.system.get(Measure::Lost).unwrap().value
            } else {
                last(&answer, "backlog")
            };
            assert_close(away + last(&answer, "wip") + last(&answer, "output"), 3000.0, rule);
        }
    }
}

/// Under a crushing demand CONWIP is a closed loop, a cap at one station is its buffer, and kanban is a blocking line.
#[test]
fn simulated_pull_control_is_the_system_that_it_amounts_to() {
    let machines = |buffer: &str| {
        ["1", "1.2", "0.8"].map(|mean| format!("service = {{ mean = {mean} }}{buffer}"))
    };
    let line = |head: &str, buffer| shop(head, &machines(buffer).each_ref().map(|keys| &**keys));
    let pairs = [
        (
            line("arrival = { rate = 3 }\npull = { conwip = 4 }", ""),
            line("population = 4", ""),
            "convolution",
        ),
        (
            line("arrival = { rate = 3 }\npull = { kanban = 3 }", ""),
            line("arrival = 'saturated'", ", buffer = 2"),
            "line-chain",
        ),
        (
            shop("arrival = { rate = 0.9 }\npull = { cap = 3 }", &["service = { mean = 1 }"]),
            shop("arrival = { rate = 0.9 }", &["service = { mean = 1 }, buffer = 2"]),
            "mmck",
        ),
    ];
    for (pulled, twin, method) in pairs {
        let simulated = simulate(&pulled, |options| {
            (options.horizon, options.warmup, options.replications) =
                (Some(20_000.0), Some(200.0), Some(20.0))
        });
        assert_covers(
            simulated.system.get(Measure::Throughput).unwrap(),
            value(&twin, &solve(&twin, method), "throughput"),
            method,
        );
    }
}

#[test]
fn the_forward_equations_agree_with_uniformization_and_with_ample_servers() {
    let steady =
        shop("arrival = { rate = 2.5 }", &["servers = 2, buffer = 9, service = { mean = 1 }"]);
    let model = shop(
        "arrival = { rate = 2.5 }\nhorizon = 12\nevery = 3",
        &["servers = 2, buffer = 9, service = { mean = 1 }, starting_wip = 4"],
    );
    let shares = transient(&steady, 4, &[0.0, 3.0, 6.0, 9.0, 12.0]).unwrap();
    for (shares, found) in shares.iter().zip(column(&solve(&model, "forward"), "wip")) {
        let expected: f64 =
            shares.iter().zip(0..).map(|(share, jobs)| share * f64::from(jobs)).sum();
        assert!((found - expected).abs() < 1e-5, "{found}, not {expected}");
    }
    // With a server for each job, the mean follows the fluid's equation exactly.
    let ample = shop(
        &format!("arrival = {{ {} }}", DEMANDS[1].0),
        &["servers = 'ample', service = { mean = 4 }"],
    );
    let [forward, fluid] = ["forward", "fluid"].map(|method| column(&solve(&ample, method), "wip"));
    assert!(forward.iter().zip(fluid).all(|(exact, fluid)| (exact - fluid).abs() < 1e-5));
}

/// A band covers 95% of the points, which move together; so many independent bands are counted.
#[test]
fn the_simulated_mean_follows_the_forward_equations_within_its_band() {
    let stations = [
        "service = { mean = 1 }",
        "servers = 2, buffer = 3, service = { mean = 2.5 }, starting_wip = 5",
        "servers = 3, service = { mean = 2 }, starting_wip = 4, shifts = [{ from = 2, servers = 1, speed = 2 }, { from = 6, servers = 0 }, { from = 7 }], repeat = 9",
    ];
    let (mut covered, mut points, mut seed) = (0.0, 0.0, 0.0);
    for (keys, (demand, _)) in
        stations.iter().flat_map(|keys| DEMANDS[..6].iter().map(move |demand| (keys, demand)))
    {
        let model = shop(&format!("arrival = {{ {demand} }}\nhorizon = 40\nevery = 4"), &[keys]);
        let exact = queuelab_study::exact(&model).unwrap();
        assert_eq!((exact.kind, &*exact.method), (Kind::Exact, "forward"));
        for _ in 0..5 {
            seed += 1.0;
            let simulated = simulate(&model, |options| options.seed = Some(seed));
            for path in ["wip", "output"] {
                for ((time, estimate), exact) in series(&simulated)
                    .points(path)
                    .into_iter()
                    .zip(column(&exact, path))
                    .filter(|(_, exact)| *exact > 0.1)
                    .skip(1)
                {
                    assert_covers(estimate, exact, &format!("{keys}, {demand}: {path} at {time}"));
                    (covered, points) = (
                        covered
                            + f64::from(
                                (estimate.value - exact).abs() <= estimate.half_width.unwrap(),
                            ),
                        points + 1.0,
                    );
                }
            }
            for path in ["wip", "throughput", "flow_time", "lost", "a.queue", "a.flow_time"] {
                assert_covers(
                    find(&model, &simulated, path).unwrap(),
                    value(&model, &exact, path),
                    &format!("{keys}, {demand}: mean {path}"),
                );
            }
        }
    }
    println!("{covered} of {points} points are within the band");
    assert!((0.92..0.98).contains(&(covered / points)), "{covered} of {points}");
}

#[test]
fn a_job_set_aside_resumes_where_it_stopped_and_one_that_ends_with_the_shift_leaves() {
    let keys = "servers = 2, service = { mean = 3, scv = 0 }, shifts = [{ from = 2, servers = 1, speed = 0.5 }, { from = 6, servers = 0 }, { from = 10 }]";
    let model = shop("arrival = { times = [0, 1, 1.5] }", &[keys]);
    // The first has 1 left at time 2, done at half speed. The second has 2 left, does 1 by time 6, and the last from time 10.
    let visits = trace(&model, |_| {});
    assert_eq!(
        visits.iter().map(|visit| (visit.started, visit.left)).collect::<Vec<_>>(),
        [(0.0, 4.0), (1.0, 11.0), (10.0, 13.0)]
    );
    let answer = simulate(&model, |options| options.horizon = Some(20.0));
    assert_close(
        value(&model, &answer, "a.utilization"),
        (2.0 + 1.0 + 4.0 + 1.0 + 3.0) / (4.0 + 4.0 + 20.0),
        "utilization",
    );
    assert_close(value(&model, &answer, "a.queue"), (2.0 + 4.0 + 8.5) / 20.0, "queue");

    let tenths = shop(
        "arrival = 'saturated'",
        &[
            "service = { mean = 0.1, scv = 0 }, shifts = [{ from = 0.3, servers = 0 }, { from = 0.5 }]",
        ],
    );
    let model = tenths.over_time(Some(0.4), None).unwrap();
    assert_eq!(last(&simulate(&model, |_| {}), "output"), 3.0);
}

#[test]
fn classes_with_their_own_demand_each_bring_their_own_jobs() {
    let model = model(include_str!("../../../../tests/stored/format-1-over-time.toml"));
    let simulated = simulate(&model, |_| {});
    // By hand: four whole waves; two cycles of 10 and one cut at time 60; a ramp; two steps; a steady rate.
    for (class, jobs) in
        [("wave", 62.0), ("peak", 30.875), ("ramp", 20.0), ("steps", 17.5), ("steady", 20.0)]
    {
        let came = |answer: &Answer| {
            last(answer, &format!("{class}.wip")) + last(answer, &format!("{class}.output"))
        };
        for method in ["fluid", "onbtm"] {
            assert!((came(&solve(&model, method)) - jobs).abs() < 1e-5, "{class}, {method}");
        }
        assert!((came(&simulated) - jobs).abs() < 5.0 * (jobs / 1000.0).sqrt(), "{class}");
    }
}

#[test]
fn a_coarse_step_is_refined_and_said_to_be() {
    let text = |step| {
        format!("time_step = {step}\n{}", include_str!("../../../../examples/changing-1b.toml"))
    };
    for method in ["onbtm", "basic-closed", "rwbtm"] {
        let [coarse, fine] = [25.0, 25.0 / 19.0].map(|step| solve(&model(&text(step)), method));
        assert!(coarse.warning("step_refined").is_some() && fine.warning("step_refined").is_none());
        assert_eq!(coarse.series, fine.series);
    }
    let stiff = shop("arrival = { rate = 1 }\nhorizon = 1e9", &["service = { mean = 1e-9 }"]);
    let report = queuelab_study::solve(&stiff);
    assert!(
        report
            .declined
            .iter()
            .any(|declined| declined.method == "forward" && declined.reason.contains("budget"))
    );
}

fn sader(times: [f64; 3], middle_servers: u32, cv: f64, horizon: u32) -> Model {
    let stations = [0, 1, 2].map(|index| {
        let servers = if index == 1 { middle_servers } else { 10 };
        format!(
            "servers = {servers}, service = {{ mean = {}, scv = {}, family = 'gamma' }}",
            times[index],
            cv * cv * f64::from(servers)
        )
    });
    shop(
        &format!("arrival = {{ rate = 10, scv = 0 }}\nhorizon = {horizon}"),
        &stations.each_ref().map(|keys| &**keys),
    )
}

#[test]
fn without_noise_the_simulated_fluid_is_the_solved_one() {
    let model = sader([1.0, 1.1, 1.0], 10, 0.0, 60);
    let simulated = simulate(&model, |options| {
        (options.fluid, options.replications) = (Some(FluidTimes::Gamma), Some(1.0))
    });
    let solved = column(&solve(&model, "fluid"), "b.wip");
    assert!(
        column(&simulated, "b.wip")
            .iter()
            .zip(solved)
            .all(|(simulated, solved)| (simulated - solved).abs() < 1e-3)
    );
}

#[test]
fn common_luck_narrows_the_difference_of_two_fluid_scenarios() {
    let [bottleneck, relieved] = [10, 11].map(|servers| sader([1.0, 1.1, 1.0], servers, 0.25, 60));
    let wip = Target::find(&relieved, "wip").unwrap();
    let finding = analyse(AnalysisKind::Difference(relieved.into(), wip), &bottleneck, |options| {
        (options.fluid, options.measure, options.replications) =
            (Some(FluidTimes::Uniform), Some(wip), Some(200.0))
    });
    let AnalysisResult::Difference { estimates: [.., Some(paired), Some(unpaired)], .. } = finding
    else {
        panic!()
    };
    assert!(paired.value < 0.0 && paired.half_width.unwrap() < 0.7 * unpaired.half_width.unwrap());
}

/// Another simulator's 300 runs put the fluid's WIP 2.0, 9.3 and 5.0% below that of single jobs with gamma
/// times, and 2.0, 9.7 and 5.1% with uniform ones, to 0.2 points. Ten runs are good to 1.1.
#[test]
fn the_fluid_falls_significantly_short_of_single_jobs() {
    let AnalysisResult::FluidTest(rows) =
        analyse(AnalysisKind::FluidTest, &sader([0.9, 0.97, 0.9], 10, 0.1, 600), |_| {})
    else {
        panic!()
    };
    assert_eq!(rows.len(), 6);
    for (row, expected) in rows.iter().zip([-2.0, -2.0, -9.7, -9.3, -5.1, -5.0]) {
        let found = 100.0 * row.test.difference.value / row.discrete;
        assert!(
            (found - expected).abs() < 4.0 * 1.1 && row.test.is_significant(),
            "{row:?}: {found}"
        );
    }
}
