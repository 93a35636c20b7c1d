//! Job shops: routes, classes, load-dependent stations and merged streams.

use proptest::prelude::*;
use queuelab_study::{AnalysisKind, AnalysisResult};

use crate::*;

const CLASSES: &str = "class = [{ name = 'x', share = 0.25, route = ['a', 'b', 'a'] }, { name = 'y', share = 0.75, route = ['b', 'c'] }]";

fn exponential_shop() -> impl Strategy<Value = Model> {
    let station = (
        prop_oneof![Just("servers = 1"), Just("servers = 3"), Just("servers = 'ample'")],
        0.3..1.0,
        prop::array::uniform3(0.01..0.25),
    );
    prop::array::uniform3(station).prop_map(|stations: [(_, f64, [f64; 3]); 3]| {
        let stations = stations.map(|(servers, mean, [a, b, c])| {
            format!(
                "{servers}, service = {{ mean = {mean} }}, next = {{ a = {a}, b = {b}, c = {c} }}"
            )
        });
        shop(
            "arrival = { rate = 0.3 }\nentry = { a = 0.5, c = 0.5 }",
            &stations.each_ref().map(String::as_str),
        )
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_decomposition_of_a_jackson_network_is_exact(model in exponential_shop()) {
        let (exact, approximate) = (solve(&model, "jackson"), solve(&model, "network-decomposition"));
        for path in ["wip", "a.wait", "b.queue", "c.flow_time"] {
            assert_close(value(&model, &approximate, path), value(&model, &exact, path), path);
        }
        approximate.arcs.iter().for_each(|arc| assert_close(arc.scv, 1.0, "scv"));
        assert_close(approximate.arcs.iter().filter(|arc| arc.to.is_none()).map(|arc| arc.rate).sum(), 0.3, "outflow");
    }

    #[test]
    fn one_load_dependent_machine_stands_for_a_group(servers in 1..400u32, load in 0.1..0.99) {
        let arrival = format!("arrival = {{ rate = {} }}", load * f64::from(servers));
        let group = shop(&arrival, &[&format!("servers = {servers}, service = {{ mean = 1 }}")]);
        let one = shop(&arrival, &[&format!("speeds = {:?}, service = {{ mean = 1 }}", (1..=servers).collect::<Vec<_>>())]);
        assert_close(value(&one, &solve(&one, "jackson"), "wip"), value(&group, &solve(&group, "mmc"), "wip"), "WIP");
    }
}

#[test]
fn a_jackson_network_with_every_kind_of_station_agrees_with_its_simulation() {
    let stations = [
        "speeds = [0.5, 1.5, 1.2], service = { mean = 0.7 }, next = { a = 0.1, b = 0.6, c = 0.3 }",
        "servers = 2, service = { mean = 1.5 }",
        "servers = 'ample', service = { mean = 3 }, next = { a = 0.2 }",
    ];
    assert_simulation_agrees(
        &shop("arrival = { rate = 0.9, streams = 3 }\nentry = { a = 0.8, b = 0.2 }", &stations),
        "jackson",
    );
}

#[test]
fn classes_on_fixed_routes_have_the_product_form_of_their_aggregate() {
    let model = shop(
        &format!("arrival = {{ rate = 0.8 }}\n{CLASSES}"),
        &["service = { mean = 1.5 }", "service = { mean = 1 }", "service = { mean = 1 }"],
    );
    // The loads are 0.6, 0.8 and 0.6.
    assert_close(
        value(&model, &solve(&model, "jackson"), "x.flow_time"),
        2.0 * 1.5 / 0.4 + 1.0 / 0.2,
        "x",
    );
    assert_eq!(queuelab_study::bottleneck(&model), Some(1));
    assert_simulation_agrees(&model, "jackson");
}

/// Constant times of 1 and 3, mixed evenly, have a mean of 2 and an scv of 1/4.
#[test]
fn the_aggregate_of_classes_at_one_machine_is_an_m_g_1_queue() {
    let classes = "class = [{ name = 'x', share = 0.5, route = [{ station = 'a', mean = 1, scv = 0 }] }, { name = 'y', share = 0.5, route = [{ station = 'a', mean = 3, scv = 0 }] }]";
    let model = shop(&format!("arrival = {{ rate = 0.4 }}\n{classes}"), &["servers = 1"]);
    assert_close(
        value(&model, &solve(&model, "network-decomposition"), "y.flow_time"),
        4.0 * 2.0 * 1.25 / 2.0 + 3.0,
        "y",
    );
    assert_simulation_agrees(&model, "network-decomposition");
    assert_eq!(queuelab_study::exact(&model).unwrap().method, "cobham");
    assert_simulation_agrees(&model, "cobham");
}

#[test]
fn a_split_poisson_stream_makes_separate_queues() {
    let stations = [
        "service = { mean = 2, scv = 0 }, next = {}",
        "buffer = 2, service = { mean = 1.5, scv = 2 }",
    ];
    assert_simulation_agrees(
        &shop("arrival = { rate = 1 }\nentry = { a = 0.4, b = 0.6 }", &stations),
        "separate-queues",
    );
}

#[test]
fn an_overloaded_station_of_a_network_is_named_and_gets_no_wait() {
    let model = shop(
        "arrival = { rate = 1 }\nentry = { a = 0.2, b = 0.8 }",
        &[
            "service = { mean = 1 }",
            "service = { mean = 1 }, breakdowns = { availability = 0.9, mttr = 1 }",
        ],
    );
    let answer = solve(&model, "network-decomposition");
    assert!(
        answer.warning("unstable").unwrap().message.contains("“b” is 111.1%")
            && find(&model, &answer, "b.wait").is_none()
    );
}

/// Clockwork arrivals at 50% load never wait, so they find nothing, while the machine is busy half the time.
#[test]
fn only_poisson_arrivals_see_time_averages() {
    let clockwork = queue("rate = 0.5, scv = 0", "mean = 1, scv = 0");
    let answer = simulate(&clockwork, |options| options.distributions = true);
    assert_eq!(
        ["a.seen", "a.arrival_scv"].map(|path| value(&clockwork, &answer, path)),
        [0.0, 0.0]
    );
    assert_close(value(&clockwork, &answer, "a.wip"), 0.5, "WIP");
    for (model, method) in [
        (queue("rate = 0.6, scv = 3", "mean = 1"), "gim1"),
        (queue("rate = 0.6", "mean = 1, scv = 0"), "mg1"),
    ] {
        assert_simulation_agrees(&model, method);
        let simulated = simulate(&model, |options| options.distributions = true);
        for (&estimate, exact) in simulated.distributions[0]
            .seen
            .iter()
            .zip(&solve(&model, method).distributions[0].seen[..6])
        {
            assert_covers(estimate, exact.value, method);
        }
    }
}

/// A window of 4 mean gaps holds a job of each of 8 clockwork streams with the chance 1/2.
#[test]
fn merged_clockwork_streams_have_binomial_counts_and_poisson_streams_poisson_ones() {
    let counts =
        |arrival| match analyse(AnalysisKind::Counts(0), &queue(arrival, "mean = 0.1"), |_| {}) {
            AnalysisResult::Counts { shares, poisson, .. } => (shares, poisson),
            other => panic!("{other:?}"),
        };
    for (estimate, ways) in
        counts("rate = 1, scv = 0, streams = 8").0.into_iter().zip([1, 8, 28, 56, 70, 56, 28, 8, 1])
    {
        assert_covers(estimate, f64::from(ways) / 256.0, "binomial");
    }
    let (shares, poisson) = counts("rate = 1, streams = 8");
    assert_close(poisson[2], 8.0 * libm::exp(-4.0), "two arrivals");
    shares
        .into_iter()
        .zip(poisson)
        .take(10)
        .for_each(|(estimate, exact)| assert_covers(estimate, exact, "Poisson"));
}

#[test]
fn a_poisson_count_has_its_mean_as_its_variance_and_a_clockwork_count_has_none() {
    let moments =
        |arrival| match analyse(AnalysisKind::Counts(0), &queue(arrival, "mean = 0.1"), |_| {}) {
            AnalysisResult::Counts { mean_and_variance, .. } => mean_and_variance.unwrap(),
            other => panic!("{other:?}"),
        };
    assert_eq!(moments("rate = 3, scv = 0"), (4.0, 0.0));
    // Four standard errors of 20,000 counts. The fourth central moment is 4 + 3 * 16.
    let reach = |variance: f64| 4.0 * (variance / 20_000.0).sqrt();
    let (mean, variance) = moments("rate = 3");
    assert!((mean - 4.0).abs() < reach(4.0), "{mean}");
    assert!((variance - 4.0).abs() < reach(52.0 - 16.0), "{variance}");
}

/// The heavy-traffic argument puts it at 1/2.
#[test]
fn a_line_and_two_cells_break_even_between_scvs_of_036_and_042() {
    for (load, (scv, does_line_win)) in
        [0.5, 0.8].into_iter().flat_map(|load| [(load, (0.36, true)), (load, (0.42, false))])
    {
        let task = format!("service = {{ mean = 1, scv = {scv} }}");
        let line = model(&format!(
            "arrival = {{ rate = {load} }}\nstation = [{{ name = 'a', {task} }}, {{ name = 'b', {task} }}]"
        ));
        let mut options = Options::default();
        options.precision = Some(0.002);
        let line =
            Target::FLOW_TIME.of(&Simulation::new(&line, &options).unwrap().finish()).unwrap();
        // Each cell is an M/G/1 queue.
        let cells = 2.0 + load / (1.0 - load) * (1.0 + scv / 2.0);
        assert!(
            (line.value - cells).abs() > line.half_width.unwrap()
                && (line.value < cells) == does_line_win,
            "{load} {scv}: {line:?} {cells}"
        );
    }
}
