//! Methods at the edge of their conditions: each answers rightly, or declines for a true reason.

use queuelab_model::{Feature, Kind, Measure};
use queuelab_study::{Decline, METHODS, method};

use super::*;

#[test]
fn a_machine_for_every_pallet_is_a_delay_whatever_the_times() {
    let model = model(
        "station = [{ name = 'a', servers = 2, service = { mean = 1 } }, { name = 'b', service = { mean = 1 } }]
         class = [{ name = 'x', pallets = 1, route = ['a', 'b'], service = { a = { mean = 10 } } },
                  { name = 'y', pallets = 1, route = ['a', 'b'] }]",
    );
    // The four states have the weights 10, 10, 1 and 2, so `b` works 13/23 of the time.
    for name in ["mva", "convolution", "markov-chain"] {
        assert_close(value(&model, &solve(&model, name), "throughput"), 13.0 / 23.0, name);
    }
}

#[test]
fn the_bound_holds_where_only_some_jobs_are_lost_or_pile_up() {
    let lossy = shop(
        "arrival = { rate = 2 }\nentry = { a = 0.5, b = 0.5 }",
        &["service = { mean = 10 }, buffer = 0, next = {}", "service = { mean = 0.1 }"],
    );
    let piling = model(
        "arrival = { rate = 2 }
         station = [{ name = 'a', service = { mean = 10 } }, { name = 'b', service = { mean = 0.1 } }]
         class = [{ name = 'x', share = 0.5, route = ['a'] }, { name = 'y', share = 0.5, route = ['b'] }]",
    );
    // `b` passes all of its jobs, and `a` at most 0.1.
    for model in [lossy, piling] {
        assert_close(value(&model, &solve(&model, "capacity"), "throughput"), 1.1, "the bound");
    }
}

#[test]
fn the_capacity_is_that_of_the_bottleneck_also_below_full_load() {
    let model =
        shop("arrival = { rate = 0.1 }", &["service = { mean = 4 }", "service = { mean = 5 }"]);
    let answer = solve(&model, "capacity");
    assert_close(value(&model, &answer, "throughput"), 0.1, "the bound");
    assert_close(value(&model, &answer, "capacity"), 0.2, "the capacity");
}

#[test]
fn a_loss_system_needs_only_the_mean_of_its_times() {
    let two_classes = model(
        "arrival = { rate = 0.15 }
         station = [{ name = 'pump', buffer = 0, service = { mean = 8 } }]
         class = [{ name = 'car', share = 0.75, route = ['pump'] },
                  { name = 'bike', share = 0.25, route = [{ station = 'pump', mean = 3 }] }]",
    );
    let offered = 0.15 * (0.75 * 8.0 + 0.25 * 3.0);
    let constant = shop(
        "arrival = { rate = 1 }",
        &["servers = 2, buffer = 0, service = { mean = 2, scv = 0 }"],
    );
    for (model, expected) in
        [(two_classes, offered / (1.0 + offered)), (constant, 2.0 / (1.0 + 2.0 + 2.0))]
    {
        assert_close(value(&model, &solve(&model, "erlang-b"), "lost"), expected, "Erlang B");
        assert_covers(find(&model, &simulate(&model, |_| {}), "lost").unwrap(), expected, "lost");
    }
}

#[test]
fn approximations_warn_of_classes_that_they_cannot_tell_apart() {
    let rework = model(
        "station = [{ name = 'a', service = { rate = 8 } }, { name = 'b', service = { rate = 12 } },
                    { name = 'c', service = { rate = 16 } }]
         [[class]]
         name = 'A'
         arrival = { rate = 1 }
         next = { a = { b = 0.4, c = 0.3 }, b = { a = 0.6, c = 0.4 }, c = { a = 0.5, b = 0.5 } }
         [[class]]
         name = 'B'
         arrival = { rate = 1 }
         next = { a = { b = 0.3, c = 0.6 }, b = { a = 0.7, c = 0.3 }, c = { a = 0.4, b = 0.6 } }
         service = { a = { rate = 24 }, b = { rate = 32 }, c = { rate = 36 } }",
    );
    assert!(solve(&rework, "network-decomposition").warning("known_poor").is_some());
    let unlike_routes = model(
        "class = [{ name = 'x', route = ['a', 'b', 'c'], pallets = 3 }, { name = 'y', route = ['b', 'b'], pallets = 1 }]
         station = [{ name = 'a', service = { mean = 1.77 } }, { name = 'b', service = { mean = 0.71 } },
                    { name = 'c', service = { mean = 1.2 } }]",
    );
    assert!(solve(&unlike_routes, "can-q").warning("known_poor").is_some());
}

#[test]
fn kanban_cells_with_constant_times_are_not_called_unstable_by_an_approximation() {
    let model = shop(
        "arrival = { rate = 0.9 }",
        &["service = { mean = 1, scv = 0 }, stock = 2, cards = 2"; 3],
    );
    let answers = queuelab_study::solve(&model).answers;
    assert!(answers.iter().all(|answer| answer.warning("unstable").is_none()));
    assert_close(value(&model, &solve(&model, "capacity"), "capacity"), 1.0, "the capacity");
    assert_covers(
        find(&model, &simulate(&model, |_| {}), "throughput").unwrap(),
        0.9,
        "the throughput",
    );
}

#[test]
fn constant_times_reach_the_capacity_that_the_cards_allow() {
    let time = "service = { mean = 1, scv = 0 }";
    let model =
        shop("arrival = 'saturated'", &[time, time, &format!("{time}, stock = 2, cards = 2")]);
    assert_close(
        value(&model, &solve(&model, "capacity"), "capacity"),
        2.0 / 3.0,
        "two cards in a loop of 3",
    );
    assert_close(value(&model, &simulate(&model, |_| {}), "throughput"), 2.0 / 3.0, "simulated");
}

#[test]
fn a_method_names_the_feature_that_it_does_not_support() {
    let model = shop(
        "arrival = { rate = 0.5 }\nmost_backlog = 1",
        &["service = { mean = 1 }, stock = 1, breakdowns = { mttf = 9, mttr = 1 }"],
    );
    assert_eq!(method("mm1").unwrap().solve(&model), Err(Decline::Unsupported(Feature::Stores)));
    assert_eq!(
        method("cell-chain").unwrap().solve(&model),
        Err(Decline::Unsupported(Feature::Breakdowns))
    );
    let exact =
        METHODS.iter().filter(|method| method.kind == Kind::Exact && method.solve(&model).is_ok());
    assert_eq!(exact.map(|method| method.name).collect::<Vec<_>>(), ["markov-chain"]);
}

#[test]
fn shares_add_up_where_a_blocked_machine_goes_off_duty() {
    let model = shop(
        "arrival = { rate = 3 }\nhorizon = 50",
        &[
            "servers = 4, service = { mean = 1 }, shifts = [{ from = 10, servers = 1 }]",
            "buffer = 0, service = { mean = 9 }",
        ],
    );
    let answer = simulate(&model, |_| {});
    let shares = [Measure::Utilization, Measure::Blocked, Measure::Starved, Measure::Down];
    let total = shares.map(|share| answer.get(Some(0), share).unwrap().value).iter().sum();
    assert_close(total, 1.0, "the shares");
}

#[test]
fn the_bottleneck_allows_for_shifts() {
    // `a` can do 1 / 1.1 jobs in unit time, and `b` 0.8.
    let shifts = "shifts = [{ from = 0, servers = 1 }, { from = 40, servers = 0 }], repeat = 50";
    for horizon in ["200", "'none'"] {
        let head = format!("arrival = {{ rate = 0.5 }}\nhorizon = {horizon}");
        let model = shop(
            &head,
            &["service = { mean = 1.1 }", &format!("service = {{ mean = 1 }}, {shifts}")],
        );
        assert_eq!(queuelab_study::bottleneck(&model), Some(1), "{horizon}");
    }
}

#[test]
fn a_class_that_never_runs_gets_a_warning() {
    let model = model(
        "station = [{ name = 'a', service = { mean = 1 } }]
         class = [{ name = 'x', pallets = 2, priority = 1, route = ['a'] },
                  { name = 'y', pallets = 1, priority = 2, route = ['a'] }]",
    );
    for answer in [simulate(&model, |_| {}), solve(&model, "markov-chain")] {
        assert!(
            answer.warning("starved_class").unwrap().message.contains("“y”"),
            "{}",
            answer.method
        );
    }
}

#[test]
fn a_routing_matrix_without_an_exit_is_a_closed_loop() {
    let model = shop(
        "population = 2",
        &["service = { mean = 1 }, next = { b = 1 }", "service = { mean = 2 }, next = { a = 1 }"],
    );
    // The states have the weights 1, 2 and 4.
    assert_close(value(&model, &solve(&model, "convolution"), "a.wip"), 4.0 / 7.0, "the WIP");
}
