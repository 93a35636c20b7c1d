//! Long lines, breakdowns and assembly.

use proptest::prelude::*;
use queuelab_model::Measure;
use queuelab_study::{Allocation, Allocator};

use crate::*;

const SATURATED: &str = "arrival = 'saturated'";

/// Each machine's mean and scv, and the buffer behind it.
fn line(machines: &[(f64, f64, u32)]) -> Model {
    let stations = machines.iter().enumerate().map(|(index, (mean, scv, _))| {
        let buffer = index
            .checked_sub(1)
            .map_or(String::new(), |before| format!(", buffer = {}", machines[before].2));
        format!("{{ name = 'm{index}', service = {{ mean = {mean}, scv = {scv} }}{buffer} }}")
    });
    model(&format!("{SATURATED}\nstation = [{}]", stations.collect::<Vec<_>>().join(",")))
}

fn machines(
    count: std::ops::Range<usize>,
    scv: std::ops::Range<f64>,
    places: std::ops::Range<u32>,
) -> impl Strategy<Value = Vec<(f64, f64, u32)>> {
    prop::collection::vec((0.7..1.3, scv, places), count)
}

fn throughput(model: &Model, method: &str) -> f64 {
    value(model, &solve(model, method), "throughput")
}

fn allocate(model: &Model, places: f64) -> Allocation {
    let mut search = Allocator::new(model, Some(places)).unwrap();
    while !search.step() {}
    search.allocation()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn reversing_a_long_line_keeps_its_throughput(forward in machines(3..5, 0.4..3.0, 0..3)) {
        let count = forward.len();
        let backward: Vec<_> = (0..count).rev().map(|index| (forward[index].0, forward[index].1, forward[index.saturating_sub(1)].2)).collect();
        for method in ["line-chain", "decomposition", "refined-decomposition"] {
            assert_close(throughput(&line(&forward), method), throughput(&line(&backward), method), method);
        }
    }

    #[test]
    fn on_two_machines_the_line_methods_are_the_queue_methods(pair in machines(2..3, 0.1..5.0, 0..20)) {
        let model = line(&pair);
        for path in ["throughput", "wip", "m0.blocked", "m1.wait"] {
            assert_close(value(&model, &solve(&model, "line-chain"), path), value(&model, &solve(&model, "phase-type"), path), path);
        }
        assert_close(throughput(&model, "refined-decomposition"), throughput(&model, "stopped-arrival"), "pair");
    }

    #[test]
    fn a_decomposition_conserves_time_and_keeps_below_the_bottleneck(long in machines(3..40, 0.0..4.0, 0..21)) {
        let model = line(&long);
        for method in ["decomposition", "refined-decomposition"] {
            prop_assert!(throughput(&model, method) <= throughput(&model, "capacity") * (1.0 + 1e-9));
            for station in solve(&model, method).stations.values() {
                assert_close([Measure::Utilization, Measure::Blocked, Measure::Starved].iter().map(|&share| station.get(share).unwrap().value).sum(), 1.0, "shares");
            }
        }
    }

    #[test]
    fn only_a_stopped_queue_is_reversible(scv in 0.1..0.5, other in 2.0..4.0, places in 1..5u32) {
        let with = |when_full: &str, times: [String; 2]| {
            let model = shop(&format!("arrival = {{ {}, when_full = '{when_full}' }}", times[0]), &[&format!("buffer = {places}, service = {{ {} }}", times[1])]);
            throughput(&model, "phase-type")
        };
        let [steady, erratic] = [format!("mean = 1, scv = {scv}"), format!("mean = 0.9, scv = {other}")];
        let [stopped, lost] = ["stopped", "lost"].map(|rule| with(rule, [steady.clone(), erratic.clone()]) - with(rule, [erratic.clone(), steady.clone()]));
        prop_assert!(stopped.abs() < 1e-9 && lost.abs() > 1e-3);
    }
}

/// The unlimited queue's law, cut off and scaled as in Buzacott's lecture.
#[test]
fn m_g_1_n_is_the_unlimited_queue_rescaled() {
    let with = |buffer| {
        shop(
            "arrival = { rate = 0.8 }",
            &[&format!("buffer = {buffer}, service = {{ mean = 1, scv = 0 }}")],
        )
    };
    let (unlimited, limited) =
        (solve(&with("'unlimited'"), "mg1"), solve(&with("3"), "phase-type"));
    let head: Vec<f64> =
        unlimited.distributions[0].jobs[..4].iter().map(|share| share.value).collect();
    let tail = 1.0 - head.iter().sum::<f64>();
    for (share, expected) in
        limited.distributions[0].jobs.iter().zip(head.into_iter().chain([0.2 * tail]))
    {
        assert_close(share.value, expected / (1.0 - 0.8 * tail), "share");
    }
}

#[test]
fn two_equal_bottlenecks_converge_and_an_endless_iteration_says_so() {
    for slower in [1.3, 1.300_01, 1.301] {
        let model = line(&[
            (1.0, 1.0, 15),
            (1.3, 0.2, 20),
            (0.8, 0.2, 20),
            (0.9, 0.5, 20),
            (slower, 0.2, 15),
            (1.0, 1.0, 0),
        ]);
        assert!((throughput(&model, "refined-decomposition") * slower - 1.0).abs() < 0.01);
    }
    let endless = line(&[(1.0, 1.0, 1000); 500]);
    assert!(
        queuelab_study::method("decomposition")
            .unwrap()
            .solve(&endless)
            .unwrap_err()
            .to_string()
            .starts_with("did not converge")
    );
}

#[test]
fn a_chain_past_its_limit_declines_and_the_decomposition_answers() {
    let report = queuelab_study::solve(&line(&[(1.0, 1.0, 5); 20]));
    assert!(report.declined.iter().any(
        |declined| declined.method == "line-chain" && declined.reason.contains("50,000 states")
    ));
    assert!(report.answers.iter().any(|answer| answer.method == "refined-decomposition"));
}

/// Hillier and Boling's bowl: with a total of 3, a middle time of 0.829 is best.
#[test]
fn a_quicker_middle_machine_beats_a_balanced_line() {
    let with = |middle: f64| {
        throughput(
            &line(&[(1.5 - middle / 2.0, 1.0, 0), (middle, 1.0, 0), (1.5 - middle / 2.0, 1.0, 0)]),
            "line-chain",
        )
    };
    assert!((with(0.829) - 0.5672).abs() < 5e-5 && with(0.829) > with(0.82).max(with(0.84)));
}

#[test]
fn the_best_allocation_beats_every_other_and_favours_the_bottleneck() {
    let with = |first| line(&[(0.7, 1.0, first), (0.8, 1.0, 6 - first), (1.2, 1.0, 0)]);
    let best = (0..=6)
        .max_by(|&a, &b| {
            throughput(&with(a), "line-chain").total_cmp(&throughput(&with(b), "line-chain"))
        })
        .unwrap();
    let found = allocate(&with(0), 6.0);
    assert!(best < 3 && found.is_exhaustive && found.method == "line-chain");
    assert_eq!(
        found.buffers.iter().map(|buffer| (buffer.even, buffer.best)).collect::<Vec<_>>(),
        [(3, best), (3, 6 - best)]
    );

    let mut long = [(1.0, 1.0, 0); 9];
    long[6].0 = 1.3;
    let found = allocate(&line(&long), 41.0);
    let places: Vec<u32> = found.buffers.iter().map(|buffer| buffer.best).collect();
    assert!(
        !found.is_exhaustive
            && found.throughput > found.even_throughput
            && places[5] > 2 * places[0]
    );
    assert_eq!(
        (places.iter().sum::<u32>(), found.buffers.iter().map(|buffer| buffer.even).sum::<u32>()),
        (41, 41)
    );
}

/// The same machines, with the buffers of an allocation.
fn with_places(machines: &[(f64, f64, u32)], places: &[u32]) -> Model {
    let mut machines = machines.to_vec();
    for (machine, &places) in machines.iter_mut().zip(places) {
        machine.2 = places;
    }
    line(&machines)
}

fn best_places(allocation: &Allocation) -> Vec<u32> {
    allocation.buffers.iter().map(|buffer| buffer.best).collect()
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn no_move_of_one_place_improves_a_finished_search(machines in machines(8..12, 0.0..3.0, 0..1), total in 20..60_u32) {
        let found = allocate(&line(&machines), total.into());
        let judge = |places: &[u32]| throughput(&with_places(&machines, places), &found.method);
        let best = best_places(&found);
        assert!(!found.is_cut_short && !found.is_exhaustive);
        assert_eq!(found.throughput, judge(&best));
        for from in (0..best.len()).filter(|&from| best[from] > 0) {
            for to in 0..best.len() {
                let mut moved = best.clone();
                moved[from] -= 1;
                moved[to] += 1;
                assert!(judge(&moved) <= found.throughput * (1.0 + 1e-9), "{moved:?} beats {best:?}");
            }
        }
    }
}

#[test]
fn a_line_of_fifty_machines_is_searched_to_the_end() {
    let found = allocate(&line(&[(1.0, 1.0, 2); 50]), 98.0);
    assert!(!found.is_cut_short && found.throughput > found.even_throughput);
}

#[test]
fn at_its_limit_a_search_gives_the_best_so_far_and_says_so() {
    let limited = |model: &Model, steps| {
        let mut search = Allocator::new(model, None).unwrap().with_step_limit(steps);
        while !search.step() {}
        search.allocation()
    };
    let machines = [(1.0, 1.0, 2); 50];
    let found = limited(&line(&machines), 200_000);
    let best = best_places(&found);
    assert!(found.is_cut_short && found.throughput > found.even_throughput);
    assert_eq!(best.iter().sum::<u32>(), 98);
    assert_eq!(found.throughput, throughput(&with_places(&machines, &best), &found.method));

    // A search that would try every way has not done so.
    let found = limited(&line(&machines[..3]), 1);
    assert!(found.is_cut_short && !found.is_exhaustive);
}

#[test]
fn breakdowns_agree_with_the_chain_and_with_the_effective_time() {
    let stations = [
        "service = { mean = 1, scv = 0.4 }, breakdowns = { mttf = 20, mttr = 4 }",
        "buffer = 2, service = { mean = 0.8, scv = 2 }",
        "buffer = 1, service = { mean = 0.9 }, breakdowns = { availability = 0.8, mttr = 2 }",
    ];
    assert_simulation_agrees(&shop(SATURATED, &stations), "line-chain");
    // Availability 0.8: a mean of 1.25, and an scv of 2 * 0.8 * 0.2 * 5 = 1.6.
    let single = shop(
        "arrival = { rate = 0.5 }",
        &["service = { mean = 1, scv = 0 }, breakdowns = { mttf = 20, mttr = 5 }"],
    );
    assert_close(
        value(&single, &solve(&single, "mg1"), "a.wait"),
        0.625 / 0.375 * 1.25 * 2.6 / 2.0,
        "wait",
    );
    assert_simulation_agrees(&single, "mg1");
}

#[test]
fn continuous_flow_agrees_with_its_formula_and_with_tiny_parts() {
    let with = |flow, mean: f64| {
        let machines = [("", 100, 10), (&*format!("buffer = {}, ", 8.0 / mean), 40, 12)].map(|(buffer, mttf, mttr)| format!("{buffer}service = {{ mean = {mean}, scv = 0 }}, breakdowns = {{ mttf = {mttf}, mttr = {mttr} }}"));
        shop(&format!("{SATURATED}\nflow = '{flow}'"), &[&machines[0], &machines[1]])
    };
    assert_simulation_agrees(&with("continuous", 0.5), "continuous-flow");
    let parts = with("discrete", 0.125);
    assert_covers(
        find(&parts, &simulate(&parts, |_| {}), "throughput").unwrap(),
        throughput(&with("continuous", 0.125), "continuous-flow"),
        "parts",
    );
}

#[test]
fn assembly_within_assembly_agrees_with_the_chain() {
    let stations = [
        "service = { mean = 1, scv = 0.5 }, next = { b = 1 }",
        "buffer = 0, service = { mean = 0.7 }",
        "service = { mean = 0.8 }",
        "service = { mean = 0.9 }, breakdowns = { mttf = 30, mttr = 2 }",
        "assembles = ['d', 'c'], buffer = { c = 0, d = 1 }, service = { mean = 0.6 }",
        "assembles = ['e', 'b'], buffer = 1, service = { mean = 0.8 }",
        "buffer = 0, service = { mean = 0.5 }",
    ];
    let model = shop(SATURATED, &stations);
    assert_simulation_agrees(&model, "line-chain");
    let run = simulate(&model, |options| options.horizon = Some(50.0)).run.unwrap();
    assert_eq!(run.arrived, run.finished + run.present);
}

/// The feeders take 1 and 3, and the assembler 2. The slower part sets the pace.
#[test]
fn an_assembly_starts_when_its_last_part_is_there() {
    let model = shop(
        SATURATED,
        &[
            "service = { mean = 1, scv = 0 }",
            "service = { mean = 3, scv = 0 }",
            "assembles = ['a', 'b'], buffer = 0, service = { mean = 2, scv = 0 }",
        ],
    );
    let visits = trace(&model, |options| options.jobs = Some(3.0));
    let assembled = visits
        .iter()
        .filter(|visit| visit.station == 2 && visit.finished > visit.started && visit.job <= 3);
    assert_eq!(
        assembled.map(|visit| [visit.arrived, visit.started, visit.left]).collect::<Vec<_>>(),
        [[1.0, 3.0, 5.0], [5.0, 6.0, 8.0], [8.0, 9.0, 11.0]]
    );
}

#[test]
fn an_approximation_warns_where_it_is_known_to_be_poor() {
    let is_doubted = |model: Model, method| solve(&model, method).warning("known_poor").is_some();
    assert!(
        is_doubted(line(&[(1.0, 4.0, 0); 5]), "refined-decomposition")
            && !is_doubted(line(&[(1.0, 1.0, 3); 5]), "refined-decomposition")
    );
    assert!(
        is_doubted(queue("rate = 0.4, scv = 0.1", "mean = 1"), "kingman")
            && !is_doubted(queue("rate = 0.4", "mean = 1"), "kingman")
    );
}
