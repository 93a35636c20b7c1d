//! Production control: solvers against the simulator, and special cases against the earlier models.

use proptest::prelude::*;
use queuelab_model::{Choice, Measure};
use queuelab_study::{StockPlan, policy_map, sample_path, sample_path_over};

use super::*;

pub(super) fn crew(speeds: [f64; 2], most_jobs: u32, policy: &str) -> Model {
    shop(
        &format!(
            "arrival = 'saturated'\ncrew = {{ speeds = {speeds:?}, most_jobs = {most_jobs}, policy = {policy} }}"
        ),
        &["service = { mean = 1 }"; 4],
    )
}

/// Each cell is its mean time, its stock, and its cards, of which 0 is unlimited.
fn cells(head: &str, cells: &[(f64, u32, u32)]) -> Model {
    let keys = |&(mean, stock, cards): &(f64, u32, u32)| {
        format!(
            "service = {{ mean = {mean} }}, stock = {stock}, cards = {}",
            if cards == 0 { "'unlimited'".into() } else { cards.to_string() }
        )
    };
    shop(
        head,
        &cells.iter().map(keys).collect::<Vec<_>>().iter().map(|keys| &**keys).collect::<Vec<_>>(),
    )
}

/// All that the method gives, but for the capacity, which no one run shows, and the details.
#[track_caller]
fn assert_agrees(model: &Model, method: &str, jobs: f64) {
    let (solved, simulated) =
        (solve(model, method), simulate(model, |options| options.jobs = Some(jobs)));
    for (place, (solved, simulated)) in places(&solved).iter().zip(places(&simulated)).enumerate() {
        for (measure, exact) in solved
            .iter()
            .filter(|(measure, _)| *measure != Measure::Capacity && !measure.is_detail())
        {
            let estimate =
                simulated.get(measure).unwrap_or_else(|| panic!("no {measure:?} at {place}"));
            // What happens once in a run has no sound interval.
            if exact.value > 1e-3 {
                assert_covers(
                    estimate,
                    exact.value,
                    &format!("{method}, {measure:?} at place {place}"),
                );
            }
        }
    }
}

fn any_cells() -> impl Strategy<Value = Vec<(f64, u32, u32)>> {
    prop::collection::vec((0.5..1.2, 0..4_u32, 0..4_u32), 1..4)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_chain_of_any_cells_agrees_with_their_simulation(line in any_cells(), backlog in prop::sample::select(vec!["'unlimited'", "1", "4"])) {
        assert_agrees(&cells(&format!("arrival = {{ rate = 0.2 }}\nmost_backlog = {backlog}"), &line), "cell-chain", 10_000.0);
    }

    #[test]
    fn the_capacity_is_what_unlimited_demand_gets(mut line in any_cells(), cards in 1..5_u32) {
        line.last_mut().unwrap().2 = cards;
        let (saturated, calm) = (cells("arrival = 'saturated'", &line), cells("arrival = { rate = 0.1 }", &line));
        assert_agrees(&saturated, "cell-chain", 5000.0);
        for method in ["cell-chain", "cell-decomposition"] {
            assert_close(value(&calm, &solve(&calm, method), "capacity"), value(&saturated, &solve(&saturated, method), "throughput"), method);
        }
    }

    #[test]
    fn every_cell_keeps_its_parts_in_the_decomposition(line in prop::collection::vec((0.5..1.2, 1..5_u32), 1..12), rate in 0.05..0.3) {
        let model = cells(&format!("arrival = {{ rate = {rate} }}"), &line.iter().map(|&(mean, cards)| (mean, cards, cards)).collect::<Vec<_>>());
        let answer = solve(&model, "cell-decomposition");
        for (index, (mean, cards)) in line.into_iter().enumerate().filter(|_| answer.warnings.is_empty()) {
            let [wip, stock] = [Measure::Wip, Measure::Stock].map(|measure| answer.get(Some(index), measure).unwrap().value);
            prop_assert!(wip >= rate * mean * (1.0 - 1e-6) && wip + stock <= f64::from(cards) + 1e-9);
        }
    }

    #[test]
    fn no_policy_beats_the_optimal_one_and_each_simulates_as_solved(speed in 0.4..1.6, most_jobs in 1..5_u32, clicks in prop::collection::vec((any::<prop::sample::Index>(), any::<prop::sample::Index>()), 0..60)) {
        let [own, optimal] = ["'own'", "'optimal'"].map(|policy| crew([speed, 2.0 - speed], most_jobs, policy));
        let map = policy_map(&own).unwrap();
        let choices: Vec<Choice> = clicks.iter().map(|(cell, option)| (cell.get(&map).situation, *option.get(&cell.get(&map).options))).collect();
        let own = own.with_choices(2, &choices);
        let [mine, best] = [&own, &optimal].map(|model| value(model, &solve(model, "work-sharing"), "throughput"));
        prop_assert!(0.0 < mine && mine <= best + 1e-9);
        for (model, expected) in [(&own, mine), (&optimal, best)] {
            assert_covers(find(model, &simulate(model, |options| options.jobs = Some(5000.0)), "throughput").unwrap(), expected, "throughput");
        }
    }
}

#[test]
fn each_other_solver_agrees_with_its_simulation() {
    for policy in ["'optimal'", "'best-split'", "'brigade'"] {
        assert_agrees(&crew([0.7, 1.3], 4, policy), "work-sharing", 20_000.0);
    }
    assert_agrees(
        &model(include_str!("../../../../tests/stored/format-1-crew.toml")),
        "work-sharing",
        20_000.0,
    );
    assert_agrees(
        &model(include_str!("../../../../tests/stored/format-1-stores.toml")),
        "cell-chain",
        20_000.0,
    );
    assert_agrees(&example("five-products"), "make-to-stock", 50_000.0);
    assert_agrees(
        &cells(
            "arrival = { rate = 0.6 }\nforecast = { lead_time = 3 }\ncosts = { stock = 2, backlog = 5 }",
            &[(1.0, 2, 0)],
        ),
        "make-to-stock",
        50_000.0,
    );
    assert_agrees(
        &cells("arrival = { rate = 0.6 }", &[(1.0, 0, 0), (1.2, 0, 0), (0.7, 5, 0)]),
        "end-stock",
        50_000.0,
    );
    let benches = [
        "service = { mean = 0.7, scv = 0.3 }, extra = { share = 0.2, mean = 2, scv = 2 }",
        "service = { mean = 1.3, family = 'uniform', scv = 0.2 }",
    ];
    assert_agrees(
        &shop("arrival = { rate = 1.1 }\nentry = 'in turn'", &benches),
        "alternation",
        100_000.0,
    );
    assert_agrees(&shop("arrival = { rate = 0.6 }", &benches[..1]), "mg1", 100_000.0);
}

#[test]
fn conwip_under_unlimited_demand_is_the_closed_network() {
    let pulled = cells("arrival = 'saturated'", &[(1.0, 0, 0), (1.4, 0, 0), (0.6, 5, 5)]);
    let closed = shop(
        "population = 5",
        &["service = { mean = 1 }", "service = { mean = 1.4 }", "service = { mean = 0.6 }"],
    );
    for path in ["throughput", "wip", "a.wip", "b.wip", "c.wip", "b.utilization"] {
        for method in ["cell-chain", "cell-decomposition"] {
            assert_close(
                value(&pulled, &solve(&pulled, method), path),
                value(&closed, &solve(&closed, "mva"), path),
                path,
            );
        }
    }
    // One card a cell is a line without buffers.
    let tight = cells("arrival = 'saturated'", &[(1.0, 1, 1); 3]);
    assert_close(value(&tight, &solve(&tight, "cell-chain"), "throughput"), 22.0 / 39.0, "kanban");
}

#[test]
fn no_stock_with_unlimited_cards_is_the_open_line() {
    let to_order = cells("arrival = { rate = 0.5 }", &[(1.0, 0, 0), (1.2, 0, 0), (0.6, 0, 0)]);
    let open = shop(
        "arrival = { rate = 0.5 }",
        &["service = { mean = 1 }", "service = { mean = 1.2 }", "service = { mean = 0.6 }"],
    );
    for method in ["end-stock", "cell-chain", "cell-decomposition", "base-stock"] {
        for (own, theirs) in
            [("backlog", "wip"), ("delay", "flow_time"), ("wip", "wip"), ("b.wip", "b.wip")]
        {
            let (found, expected) = (
                value(&to_order, &solve(&to_order, method), own),
                value(&open, &solve(&open, "jackson"), theirs),
            );
            assert!((found - expected).abs() < 1e-5, "{method}, {own}: {found}, not {expected}");
        }
    }
    // With the same names they meet the same jobs, whatever the times.
    let [to_order, open] = [", stock = 0", ""].map(|stock| {
        shop(
            "arrival = { rate = 0.5, scv = 2 }",
            &[
                &format!("service = {{ mean = 1, scv = 0.3 }}{stock}"),
                "service = { mean = 1.5, scv = 3 }",
            ],
        )
    });
    let run = |model: &Model, path| {
        value(
            model,
            &simulate(model, |options| {
                (options.jobs, options.replications) = (Some(2000.0), Some(2.0))
            }),
            path,
        )
    };
    assert_close(run(&to_order, "delay"), run(&open, "flow_time"), "the same path");
}

#[test]
fn too_few_cards_are_unstable_with_the_most_that_can_be_delivered() {
    // CONWIP with equal machines passes K / (K + m - 1).
    let short = cells("arrival = { rate = 0.7 }", &[(1.0, 0, 0), (1.0, 0, 0), (1.0, 4, 4)]);
    let answers =
        queuelab_study::solve(&short).answers.into_iter().chain([simulate(&short, |_| {})]);
    for answer in answers {
        let message = &answer.warning("unstable").unwrap().message;
        assert!(
            message.contains("at most 0.6667") && message.contains("cards are too few"),
            "{message}"
        );
        assert!(
            answer.run.is_some()
                || (answer.get(None, Measure::Backlog).is_none() && answer.warnings.len() == 1)
        );
    }
    let slow = cells("arrival = { rate = 0.5 }", &[(2.0, 3, 0)]);
    assert!(
        queuelab_study::exact(&slow).unwrap().warnings[0].message.contains("a machine is too slow")
    );
    let steady = shop(
        "arrival = { rate = 0.7 }",
        &["service = { mean = 1, scv = 0 }", "service = { mean = 1, scv = 0 }, cards = 1"],
    );
    assert!(
        simulate(&steady, |_| {}).warning("unstable").unwrap().message.contains("at most 0.5 ")
    );
    // No bound shows this one, as its cards would do with constant times.
    let variable = shop(
        "arrival = { rate = 0.9 }",
        &["service = { mean = 1, scv = 4 }", "service = { mean = 1, scv = 4 }, cards = 2"],
    );
    assert!(
        simulate(&variable, |_| {}).warning("growing").unwrap().message.contains("delivered 0.")
    );
}

#[test]
fn past_the_budget_the_chain_declines_and_the_others_answer() {
    let long = cells("arrival = { rate = 0.5 }", &[(1.0, 3, 3); 20]);
    let declined = queuelab_study::method("cell-chain").unwrap().solve(&long).unwrap_err();
    assert!(declined.to_string().contains("budget") && queuelab_study::exact(&long).is_err());
    let (approximate, simulated) = (
        solve(&long, "cell-decomposition"),
        simulate(&long, |options| options.jobs = Some(20_000.0)),
    );
    assert!(
        (value(&long, &approximate, "fill_rate") - value(&long, &simulated, "fill_rate")).abs()
            < 0.05
    );

    let crowded = crew([1.0, 1.0], 200, "'optimal'");
    assert!(
        queuelab_study::exact(&crowded).unwrap_err().to_string().contains("budget")
            && sample_path(&crowded, 1, 1..121).frames.is_empty()
    );
    let split = crew([1.0, 1.0], 200, "'split'");
    assert!(
        (value(&split, &simulate(&split, |options| options.jobs = Some(50_000.0)), "throughput")
            - 0.5)
            .abs()
            < 0.005
    );
}

#[test]
fn a_brigade_with_constant_times_and_the_fast_worker_last_wastes_nothing() {
    let model = shop(
        "arrival = 'saturated'\ncrew = { speeds = [1, 2], most_jobs = 2, policy = 'brigade' }",
        &["service = { mean = 1, scv = 0 }"; 6],
    );
    assert!(
        (value(&model, &simulate(&model, |options| options.jobs = Some(2000.0)), "throughput")
            - 0.5)
            .abs()
            < 1e-3
    );
}

#[test]
fn no_other_way_to_share_the_stock_leaves_less_backlog() {
    let mut model = example("five-products");
    let best = StockPlan::new(&model, Some(5.0)).unwrap().backlog;
    for code in (0..6_u32.pow(5))
        .map(|code| [0, 1, 2, 3, 4].map(|digit| code / 6_u32.pow(digit) % 6))
        .filter(|stocks| stocks.iter().sum::<u32>() == 5)
    {
        model.stores.as_mut().unwrap().product_stocks = code.into();
        assert!(value(&model, &solve(&model, "make-to-stock"), "backlog") >= best - 1e-12);
    }
}

#[test]
fn a_stretch_of_stores_chosen_by_its_times_shows_the_whole_runs_frames() {
    let model = model(include_str!("../../../../examples/kanban.toml"));
    let whole = sample_path(&model, 1, 1..1000);
    let [start, end] = [0.6, 0.7].map(|share| share * whole.times.end);
    let stretch = sample_path_over(&model, 1, start..end);
    assert!(stretch.times.start <= start && end <= stretch.times.end && stretch.jobs.start > 500);
    for time in [start, end] {
        assert_eq!(stretch.frame(time), whole.frame(time));
    }
}

/// Tasks of these mean times, shared by workers of the speeds 1.2 and 0.8.
fn large_crew(means: &[f64], most_jobs: u32, policy: &str) -> Model {
    let tasks: Vec<_> = means.iter().map(|mean| format!("service = {{ mean = {mean} }}")).collect();
    let crew = format!("{{ speeds = [1.2, 0.8], most_jobs = {most_jobs}, policy = '{policy}' }}");
    shop(
        &format!("arrival = 'saturated'\ncrew = {crew}"),
        &tasks.iter().map(String::as_str).collect::<Vec<_>>(),
    )
}

#[test]
fn a_crew_too_large_for_the_optimal_policy_is_simulated_under_a_good_one() {
    let exact = |model: &Model| value(model, &solve(model, "work-sharing"), "throughput");
    for most_jobs in [12, 200] {
        let model = large_crew(&[1.0; 6], most_jobs, "optimal");
        let (chosen, warning) = queuelab_solve::with_best_known_policy(&model).unwrap();
        assert_eq!(warning.unwrap().code, "policy_not_optimal");
        let throughput = exact(&chosen);
        assert!(throughput >= exact(&large_crew(&[1.0; 6], 4, "optimal")));
        assert!(throughput >= exact(&large_crew(&[1.0; 6], most_jobs, "best-split")));
        // The two workers do 2 units of work in a unit of time, and a job needs 6.
        assert!(throughput <= 2.0 / 6.0);

        let simulated = simulate(&model, |options| options.jobs = Some(5000.0));
        assert!(simulated.warning("policy_not_optimal").is_some());
        assert!((value(&model, &simulated, "throughput") / throughput - 1.0).abs() < 0.01);
    }
    let small = large_crew(&[1.0; 6], 3, "optimal");
    assert_eq!(queuelab_solve::with_best_known_policy(&small).unwrap().1, None);
}

#[test]
fn a_split_is_solved_at_any_size_and_any_times() {
    // Two tasks of one pace are an M/M/1/K queue at full load, which is busy for K / (K + 1).
    let balanced = large_crew(&[1.2, 0.8], 200, "split");
    let throughput = value(&balanced, &solve(&balanced, "work-sharing"), "throughput");
    assert_close(throughput, 200.0 / 201.0, "balanced");

    // One task takes nearly all the time, and the faster worker should have it.
    let uneven = large_crew(&[1e-6, 1e-6, 1e6, 1e-6, 1e-6, 1e-6], 200, "best-split");
    let throughput = value(&uneven, &solve(&uneven, "work-sharing"), "throughput");
    assert_close(1e6 * throughput, 1.2, "uneven");
}
