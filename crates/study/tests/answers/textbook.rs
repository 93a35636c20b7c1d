//! A student's sums by hand, and the service measures that formulas give.

use queuelab_model::Measure;
use queuelab_study::{FactoryFigures, Goal, LeastSearch};

use super::*;

/// To the digits that a student writes down.
#[track_caller]
fn assert_rounds_to(actual: f64, expected: &str) {
    let decimals = expected.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    assert_eq!(format!("{actual:.decimals$}"), expected);
}

fn by(method: &str, model: &Model, path: &str) -> f64 {
    value(model, &solve(model, method), path)
}

#[test]
fn effective_times_follow_the_books_formulas() {
    let cases = [
        (
            "service = { mean = 12, scv = 0.25 }, breakdowns = { mttf = 900, mttr = 100 }",
            "13.33",
            "1.75",
        ),
        (
            "service = { mean = 12, scv = 0.25 }, breakdowns = { mttf = 900, mttr = 100, repair_scv = 0 }",
            "13.33",
            "1.00",
        ),
        (
            "service = { mean = 1, scv = 0.0625 }, setup = { mean = 2, scv = 0.0625, every = 10 }",
            "1.200",
            "0.311",
        ),
    ];
    for (keys, mean, scv) in cases {
        let time = FactoryFigures::of(&shop("arrival = { rate = 0.01 }", &[keys])).stations["a"];
        assert_rounds_to(time.effective_time, mean);
        assert_rounds_to(time.effective_scv, scv);
    }
}

#[test]
fn sakasegawas_formula_and_the_linking_equation_give_the_books_waits() {
    let station = shop(
        "arrival = { rate = 0.2, scv = 0.5 }",
        &["servers = 3, service = { mean = 12, scv = 1.5 }"],
    );
    assert_rounds_to(by("sakasegawa", &station, "a.wait"), "13.30");
    let times = [
        "service = { mean = 7, scv = 2 }",
        "service = { mean = 8, scv = 0.25 }",
        "service = { mean = 6, scv = 0.5 }",
    ];
    let line = shop("arrival = { rate = 0.1, scv = 0.25 }", &times);
    for (path, wait) in [("a.wait", 18.38), ("b.wait", 21.72), ("c.wait", 4.76)] {
        assert!((by("vut", &line, path) - wait).abs() <= 0.005 + 1e-12, "{path}");
    }
}

#[test]
fn the_practical_worst_case_follows_from_the_bottleneck_rate_and_the_raw_process_time() {
    let stations = [
        "service = { mean = 2 }",
        "servers = 2, service = { mean = 5 }",
        "servers = 6, service = { mean = 10 }",
        "servers = 2, service = { mean = 3 }",
    ];
    let line = shop("population = 12", &stations);
    let figures = FactoryFigures::of(&line);
    assert_close(figures.raw_process_time, 20.0, "T0");
    assert_close(figures.bottleneck_rate.unwrap(), 0.4, "rb");
    assert_close(figures.critical_wip.unwrap(), 8.0, "W0");
    assert_rounds_to(by("practical-worst-case", &line, "throughput"), "0.2526");
    let balanced = shop("population = 5", &["service = { mean = 2 }"; 4]);
    assert_close(
        by("practical-worst-case", &balanced, "flow_time"),
        by("mva", &balanced, "flow_time"),
        "a balanced line",
    );
}

#[test]
fn batches_add_their_waits_to_form_and_to_work_off() {
    let oven = shop("arrival = { rate = 1 }", &["service = { mean = 4.5, scv = 0 }, batch = 6"]);
    assert_close(by("vut", &oven, "flow_time"), 2.5 + 1.125 + 4.5, "an oven");
    let moved = shop(
        "arrival = { rate = 1 }",
        &["service = { mean = 0.8 }, move = 5", "service = { mean = 0.8 }"],
    );
    assert_close(by("vut", &moved, "flow_time"), 11.6, "move batches");
    for size in [1, 8] {
        let keys = format!(
            "service = {{ mean = 1 }}, lot = 8, move = {size}, setup = {{ mean = 5, scv = 0 }}"
        );
        let lots = shop("arrival = { rate = 0.05, group = 8 }", &[&keys]);
        assert_close(by("vut", &lots, "flow_time"), by("mxg1", &lots, "flow_time"), "whole lots");
    }
}

#[test]
fn five_jobs_at_time_zero_are_sequenced_as_by_hand() {
    let source = "arrival = { times = [0, 0, 0, 0, 0] }\ndue = { values = [8, 6, 18, 15, 23], replay = true }";
    for (rule, flow_time, tardiness) in
        [("fifo", 15.4, 2.2), ("spt", 13.0, 1.8), ("edd", 13.6, 1.2)]
    {
        let model = shop(
            source,
            &[&format!("service = {{ values = [6, 2, 8, 3, 9], replay = true }}, rule = '{rule}'")],
        );
        let answer = simulate(&model, |_| {});
        assert_close(value(&model, &answer, "flow_time"), flow_time, rule);
        assert_close(value(&model, &answer, "tardiness"), tardiness, rule);
    }
}

#[test]
fn the_quantiles_of_an_m_m_1_flow_time_are_those_of_an_exponential() {
    let model = queue("rate = 0.8", "mean = 1");
    for method in ["mm1", "mmc", "mg1", "gim1"] {
        for &(measure, percentage) in Measure::FLOW_TIME_QUANTILES {
            let expected = -5.0 * libm::log(1.0 - f64::from(percentage) / 100.0);
            assert_close(by(method, &model, measure.name()), expected, method);
        }
    }
}

#[test]
fn service_measures_and_costs_agree_with_the_simulation() {
    let head = "due = { mean = 6, scv = 0.3 }\ncosts = { wip = 2, late = 3, lost = 7 }\narrival = { rate = 0.7 }";
    let cases: [(&str, &[&str]); 8] = [
        ("mg1", &["service = { mean = 1, scv = 0.4 }"]),
        ("mg1", &["service = { mean = 1, scv = 2 }"]),
        ("mmc", &["servers = 3, service = { mean = 3 }"]),
        ("mmck", &["servers = 2, buffer = 3, service = { mean = 3 }"]),
        (
            "jackson",
            &[
                "servers = 2, service = { mean = 2 }, scrap = 0.2",
                "service = { mean = 1 }",
                "servers = 'ample', service = { mean = 1 }",
            ],
        ),
        ("erlang-a", &["servers = 3, service = { mean = 5 }, patience = { mean = 4 }"]),
        ("erlang-a", &["servers = 2, buffer = 2, service = { mean = 5 }, patience = { mean = 2 }"]),
        ("mxg1", &["service = { mean = 0.6, scv = 0 }, setup = { mean = 0.4, every = 1 }"]),
    ];
    for (method, stations) in cases {
        let stations: Vec<String> =
            stations.iter().map(|keys| format!("{keys}, wait_target = 1.5, cost = 4")).collect();
        assert_simulation_agrees(
            &shop(head, &stations.iter().map(String::as_str).collect::<Vec<_>>()),
            method,
        );
    }
}

#[test]
fn the_finite_source_formula_agrees_with_the_chain_and_the_simulation() {
    let lathes = |machines: u32, people: u32, run_scv: f64, setup_scv: f64| {
        shop(
            &format!(
                "arrival = 'saturated'\noperator = [{{ name = 'o', count = {people}, cost = 3 }}]"
            ),
            &[&format!(
                "servers = {machines}, cost = 2, service = {{ mean = 12, scv = {run_scv} }}, \
                 setup = {{ mean = 3, scv = {setup_scv}, every = 1 }}, operators = {{ setup = 'o' }}"
            )],
        )
    };
    // Weights 1, 1/2 and 1/8, so the operator is idle for 8/13 of the time.
    assert_close(by("finite-source", &lathes(2, 1, 1.0, 1.0), "throughput"), 5.0 / 39.0, "by hand");
    for (machines, people, run_scv) in [(1, 1, 1.0), (4, 1, 0.5), (7, 2, 1.0), (2, 3, 3.0)] {
        let model = lathes(machines, people, run_scv, 1.0);
        let (formula, chain) = (solve(&model, "finite-source"), solve(&model, "markov-chain"));
        for (own, other) in places(&formula).into_iter().zip(places(&chain)) {
            for (measure, exact) in other.iter() {
                assert_close(own.value(measure).unwrap(), exact.value, measure.name());
            }
        }
        let busy = |answer| value(&model, answer, "o.utilization");
        assert_close(busy(&formula), busy(&chain), "the operators");
    }
    assert_simulation_agrees(&lathes(5, 1, 0.0, 1.0), "finite-source");
    assert_close(
        by("finite-source", &lathes(900, 2, 1.0, 1.0), "throughput"),
        2.0 / 3.0,
        "overloaded",
    );
    let steady = lathes(5, 1, 0.0, 0.0);
    assert!(queuelab_study::method("finite-source").unwrap().solve(&steady).is_err());
    assert!(solve(&steady, "exponential-setups").warning("known_poor").is_some());
}

#[test]
fn a_list_of_arrivals_is_never_too_short() {
    let model = shop("arrival = { times = [1, 2, 3] }", &["service = { mean = 1 }, stock = 2"]);
    assert_eq!(simulate(&model, |_| {}).warning("short_run"), None);
}

#[test]
fn normal_and_triangular_times_have_their_moments() {
    let times = [
        "family = 'normal', mean = 1, sd = 0.2",
        "family = 'normal', mean = 1, scv = 0.5",
        "family = 'triangular', min = 0.2, mode = 0.4, max = 2.4",
    ];
    assert_close(queue("rate = 0.7", times[2]).stations[0].service.scv, 4.44 / 18.0, "a triangle");
    for time in times {
        assert_simulation_agrees(&queue("rate = 0.7", time), "mg1");
        assert_simulation_agrees(&queue(time, "mean = 0.7"), "gim1");
    }
}

#[test]
fn shortest_first_agrees_with_the_simulation_for_every_family() {
    let times = [
        "scv = 0.3",
        "scv = 3",
        "scv = 2, family = 'gamma'",
        "scv = 0.2, family = 'uniform'",
        "scv = 0.8, family = 'lognormal'",
        "scv = 1.5, family = 'weibull'",
        "sd = 0.4, family = 'normal'",
        "scv = 0.1, family = 'triangular'",
    ];
    for time in times
        .map(|keys| format!("mean = 1, {keys}"))
        .into_iter()
        .chain(["values = [0.5, 0.5, 2]".into()])
    {
        let model =
            shop("arrival = { rate = 0.7 }", &[&format!("service = {{ {time} }}, rule = 'spt'")]);
        assert_simulation_agrees(&model, "shortest-first");
    }
}

#[test]
fn a_search_finds_the_fewest_servers_for_a_service_level_or_a_quantile() {
    let model = shop(
        "arrival = { rate = 3.3333333333 }",
        &["service = { mean = 3 }, wait_target = 0.3333333333"],
    );
    let least = |measure: &str, is_at_least, level| {
        let goal = Goal { path: "a.servers".into(), measure: measure.into(), is_at_least, level };
        let mut search = LeastSearch::new(&model, &goal, &Options::default()).unwrap();
        while !search.advance(1_000_000) {}
        search.found().least
    };
    let level = |servers: f64| {
        let blocking = (1..=servers as u32).fold(1.0, |b, k| 10.0 * b / (f64::from(k) + 10.0 * b));
        let waiting = blocking / (1.0 - 10.0 / servers * (1.0 - blocking));
        1.0 - waiting * libm::exp(-(servers - 10.0) / 9.0)
    };
    let expected = (11..).map(f64::from).find(|&servers| level(servers) >= 0.8);
    assert_eq!(least("a.service_level", true, 0.8), expected);
    // Even without any wait, 5% of the calls last longer than 3 ln 20 = 8.99.
    assert_eq!(least("flow_time_p95", false, 8.9), None);
}
