//! Laws that hold for any model, tried on random ones.

use proptest::prelude::*;
use queuelab_model::{Kind, Measure};
use queuelab_study::{SamplePath, sample_path_over};

use crate::*;

fn scv() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), 0.05..1.0, 1.0..25.0]
}

fn time() -> impl Strategy<Value = String> {
    (0.2..2.0, scv()).prop_map(|(mean, scv): (f64, f64)| format!("mean = {mean}, scv = {scv}"))
}

fn buffer() -> impl Strategy<Value = String> {
    prop_oneof![Just("'unlimited'".into()), (0..6u32).prop_map(|places: u32| places.to_string())]
}

fn build(source: &str, stations: &[String]) -> Model {
    shop(source, &stations.iter().map(String::as_str).collect::<Vec<_>>())
}

/// Any source, parallel servers, limited buffers, and rework from the last station.
fn network() -> impl Strategy<Value = Model> {
    let source = prop_oneof![
        time().prop_map(|gap| format!("arrival = {{ {gap} }}")),
        time().prop_map(|gap| format!("arrival = {{ {gap}, when_full = 'stopped' }}")),
        Just("arrival = 'saturated'".to_string()),
        Just("arrival = { times = [0, 0, 1, 2.5, 2.5, 40] }".to_string()),
        Just("population = 2".to_string()),
    ];
    let station = (1..4u32, buffer(), time()).prop_map(|(servers, buffer, time): (u32, _, _)| {
        format!("servers = {servers}, buffer = {buffer}, service = {{ {time} }}")
    });
    (source, prop::collection::vec(station, 2..5), 0.0..0.5).prop_map(
        |(source, mut stations, rework): (_, _, f64)| {
            *stations.last_mut().unwrap() +=
                &format!(", next = {{ a = {} }}", (rework - 0.2).max(0.0));
            build(&source, &stations)
        },
    )
}

/// What the recursions cover.
fn line() -> impl Strategy<Value = Model> {
    let machine =
        (0.2..1.9, 0.05..4.0, 0..6u32).prop_map(|(mean, scv, buffer): (f64, f64, u32)| {
            format!("service = {{ mean = {mean}, scv = {scv} }}, buffer = {buffer}")
        });
    (prop::option::of(scv()), prop::collection::vec(machine, 1..6)).prop_map(
        |(gap, mut machines)| {
            machines[0] = machines[0].split(", buffer").next().unwrap().into();
            build(
                &gap.map_or("arrival = 'saturated'".into(), |scv| {
                    format!("arrival = {{ mean = 2, scv = {scv} }}")
                }),
                &machines,
            )
        },
    )
}

fn pair(first: &str, second: &str, buffer: &str) -> Model {
    build(
        "arrival = 'saturated'",
        &[
            format!("service = {{ {first} }}"),
            format!("buffer = {buffer}, service = {{ {second} }}"),
        ],
    )
}

fn exact(model: &Model, path: &str) -> f64 {
    value(model, &queuelab_study::exact(model).unwrap(), path)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn arrivals_are_departures_and_losses_and_jobs_present(model in prop_oneof![network(), line()], horizon in 0.1..300.0) {
        let run = simulate(&model, |o| (o.horizon, o.replications) = (Some(horizon), Some(2.0))).run.unwrap();
        prop_assert_eq!(run.arrived, run.finished + run.lost + run.present);
    }

    #[test]
    fn the_shares_of_a_servers_time_add_up_to_one(model in network()) {
        let answer = simulate(&model, |o| (o.horizon, o.warmup) = (Some(200.0), Some(0.0)));
        for station in answer.stations.values() {
            let shares = [Measure::Utilization, Measure::Blocked, Measure::Starved, Measure::Down];
            assert_close(shares.iter().map(|&share| station.get(share).unwrap().value).sum(), 1.0, "shares");
        }
    }

    /// Exact on a path that starts and ends empty. The WIP is taken from the distribution of the
    /// number present, which is tallied event by event.
    #[test]
    fn littles_law_holds_on_every_path(service in time(), servers in 1..4u32, buffer in buffer()) {
        let station = format!("servers = {servers}, buffer = {buffer}, service = {{ {service} }}");
        let model = shop("arrival = { times = [0, 0, 0.3, 1, 1.1, 2.5, 2.5, 3, 9] }", &[&station]);
        let answer = simulate(&model, |o| (o.replications, o.distributions) = (Some(1.0), true));
        let wip: f64 = answer.distributions[0].jobs.iter().zip(0..).map(|(p, n)| p.value * f64::from(n)).sum();
        assert_close(value(&model, &answer, "throughput") * value(&model, &answer, "flow_time"), wip, "WIP");
        assert_close(value(&model, &answer, "wip"), wip, "WIP");
    }

    #[test]
    fn recursion_and_engine_give_the_same_answer_to_the_bit(model in line(), by_time: bool, warmup in 0..30u32) {
        let run = |general_engine| simulate(&model, |o| {
            (o.general_engine, o.replications, o.warmup) = (general_engine, Some(3.0), Some(warmup.into()));
            *(if by_time { &mut o.horizon } else { &mut o.jobs }) = Some(300.0);
        });
        prop_assert_eq!(run(false), run(true));
    }

    #[test]
    fn a_help_desk_is_the_same_on_its_fast_path(
        (rate, group, servers) in (0.2..3.0, 1..4u32, 1..6u32),
        (service_scv, priorities) in (0.1..4.0, [1..4u32, 1..4u32, 1..4u32]),
        keys in prop::sample::select(&["preempt = true", "patience = { mean = 2 }", "preempt = true, patience = { mean = 3, scv = 0.3 }"][..]),
        (has_classes, by_time, warmup) in (any::<bool>(), any::<bool>(), 0..30u32),
    ) {
        let class = |index: usize, share: f64| {
            format!("{{ name = 'k{index}', share = {share}, route = ['a'], priority = {}, service = {{ a = {{ mean = {} }} }} }}", priorities[index], 1 + index)
        };
        let classes = if has_classes { format!("class = [{}, {}, {}]", class(0, 0.2), class(1, 0.3), class(2, 0.5)) } else { String::new() };
        let model = shop(
            &format!("arrival = {{ rate = {rate}, group = {group} }}\ncosts = {{ wip = 1, lost = 3 }}\n{classes}"),
            &[&format!("servers = {servers}, service = {{ mean = 1, scv = {service_scv} }}, wait_target = 1, {keys}")],
        );
        let run = |general_engine| simulate(&model, |o| {
            (o.general_engine, o.replications, o.warmup) = (general_engine, Some(3.0), Some(warmup.into()));
            *(if by_time { &mut o.horizon } else { &mut o.jobs }) = Some(300.0);
        });
        let (fast, general) = (run(false), run(true));
        prop_assert_eq!((&fast.run, &fast.warnings), (&general.run, &general.warnings));
        for (fast, general) in places(&fast).into_iter().zip(places(&general)) {
            prop_assert_eq!(fast.iter().count(), general.iter().count());
            for (measure, estimate) in general.iter() {
                assert_close(fast.value(measure).unwrap(), estimate.value, measure.name());
            }
        }
    }

    #[test]
    fn a_result_does_not_depend_on_how_the_run_is_sliced(model in prop_oneof![network(), line()], slice in 1..500u64) {
        let options = options(|o| (o.jobs, o.replications) = (Some(200.0), Some(3.0)));
        let mut sliced = Simulation::new(&model, &options).unwrap();
        while !sliced.advance(slice) {}
        prop_assert_eq!(sliced.answer(), Simulation::new(&model, &options).unwrap().finish());
    }

    #[test]
    fn a_sample_path_is_a_stretch_of_the_first_replication(model in line(), first in 1..200u64) {
        let whole = trace(&model, |o| o.jobs = Some(300.0));
        let mut shown = SamplePath::new(&model, 1, first..first + 50).visits;
        shown.retain(|visit| (first..first + 50).contains(&visit.job));
        shown.sort_by_key(|visit| visit.job);
        prop_assert_eq!(shown, whole.into_iter().filter(|v| (first..first + 50).contains(&v.job)).collect::<Vec<_>>());
    }

    #[test]
    fn a_stretch_chosen_by_its_times_has_the_whole_runs_wip(model in line(), start in 0.0..0.7) {
        let whole = SamplePath::new(&model, 1, 1..700);
        let times = start * whole.times.end..(start + 0.2) * whole.times.end;
        let stretch = sample_path_over(&model, 1, times.clone());
        prop_assert!(stretch.times.start <= times.start && times.end <= stretch.times.end);
        let within = |path: SamplePath| path.wip().into_iter().filter(|point| times.start < point.0 && point.0 < times.end).collect::<Vec<_>>();
        prop_assert_eq!(within(stretch), within(whole));
    }

    #[test]
    fn reversing_a_saturated_line_keeps_its_throughput(first in time(), second in time(), buffer in 0..12u32) {
        let buffer = buffer.to_string();
        assert_close(exact(&pair(&first, &second, &buffer), "throughput"), exact(&pair(&second, &first, &buffer), "throughput"), "reversed");
    }

    #[test]
    fn a_larger_buffer_never_lowers_throughput(first in time(), second in time(), buffer in 0..12u32) {
        let [small, large, endless] = [buffer.to_string(), (buffer + 1).to_string(), "'unlimited'".into()]
            .map(|buffer| exact(&pair(&first, &second, &buffer), "throughput"));
        prop_assert!(small <= large + 1e-12 && large <= endless + 1e-12);
    }

    #[test]
    fn scaling_every_time_scales_every_answer(load in 0.1..0.98, ca in scv(), cs in scv(), buffer in buffer(), scale in prop_oneof![1e-6..1e-5, 1e5..1e6]) {
        let scaled = |scale: f64| build(
            &format!("arrival = {{ mean = {scale:e}, scv = {ca} }}"),
            &[format!("buffer = {buffer}, service = {{ mean = {:e}, scv = {cs} }}", load * scale)],
        );
        let (plain, scaled) = (scaled(1.0), scaled(scale));
        for (a, b) in queuelab_study::solve(&plain).answers.iter().zip(&queuelab_study::solve(&scaled).answers) {
            assert_close(value(&scaled, b, "throughput") * scale, value(&plain, a, "throughput"), &a.method);
            if a.kind != Kind::Bound {
                assert_close(value(&scaled, b, "a.wait") / scale, value(&plain, a, "a.wait"), &a.method);
            }
        }
    }

    /// For Poisson arrivals the approximations claim to be exact, too.
    #[test]
    fn all_methods_that_are_exact_agree(load in 0.02..0.9999, other in scv(), is_poisson: bool) {
        let (ca, cs) = if is_poisson { (1.0, other) } else { (other, 1.0) };
        let model = queue(&format!("rate = {load}, scv = {ca}"), &format!("mean = 1, scv = {cs}"));
        let answers = queuelab_study::solve(&model).answers;
        prop_assert_eq!(answers.iter().filter(|answer| answer.method == "phase-type").count(), 1);
        for answer in answers.iter().filter(|answer| is_poisson || answer.kind == Kind::Exact) {
            assert_close(value(&model, answer, "a.wait"), value(&model, &answers[0], "a.wait"), &answer.method);
        }
    }

    #[test]
    fn a_long_buffer_is_as_good_as_an_unlimited_one(load in 0.1..0.6, ca in 0.1..2.0, cs in prop_oneof![Just(0.0), 0.1..2.0]) {
        let (gap, service) = (format!("rate = {load}, scv = {ca}"), format!("mean = 1, scv = {cs}"));
        assert_close(exact(&pair(&gap, &service, "150"), "b.wait"), exact(&queue(&gap, &service), "a.wait"), "wait");
    }

    #[test]
    fn extreme_inputs_give_sane_answers_or_a_reason(rate in -9..=9i32, mean in -9..=9i32, ca in scv(), cs in scv(), buffer in buffer(), stopped: bool) {
        let when_full = if stopped { "stopped" } else { "lost" };
        let model = build(
            &format!("arrival = {{ rate = 1e{rate}, scv = {ca}, when_full = '{when_full}' }}"),
            &[format!("buffer = {buffer}, service = {{ mean = 1e{mean}, scv = {cs} }}")],
        );
        let most = libm::pow(10.0, rate.min(-mean).into());
        for answer in queuelab_study::solve(&model).answers {
            if answer.method == "markov-chain" && answer.warning("unstable").is_some() {
                continue;
            }
            let throughput = value(&model, &answer, "throughput");
            prop_assert!(throughput > 0.1 * most && throughput <= most * (1.0 + 1e-9), "{answer:?}");
        }
    }
}
