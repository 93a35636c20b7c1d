//! The methods of simulation: its three programs, batches, warm-up, precision and common random numbers.

use proptest::prelude::*;
use queuelab_study::ThreeWays;

use crate::*;

fn mm1(load: f64) -> Model {
    queue(&format!("rate = {load}"), "mean = 1")
}

fn waits(model: &Model) -> Option<Target> {
    Some(Target::find(model, "a.wait").unwrap())
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_three_programs_and_the_engine_give_the_same_waits(load in 0.2..1.2, ca in prop_oneof![Just(0.0), 0.0..4.0], cs in prop_oneof![Just(0.0), 0.0..4.0], seed in 0..1000u32) {
        let model = queue(&format!("rate = {load}, scv = {ca}"), &format!("mean = 1, scv = {cs}"));
        let engine = trace(&model, |o| (o.seed, o.jobs, o.warmup) = (Some(seed.into()), Some(200.0), Some(0.0)));
        for waits in ThreeWays::new(&model, seed.into(), 200).unwrap().waits {
            prop_assert_eq!(waits.len(), 200);
            waits.iter().zip(&engine).for_each(|(&wait, visit)| assert_close(wait, visit.started - visit.arrived, "wait"));
        }
    }

    #[test]
    fn the_clock_jumps_to_the_first_future_event(load in 0.2..1.2, scv in prop_oneof![Just(0.0), 0.0..4.0], seed in 0..1000u32) {
        let model = queue(&format!("rate = {load}, scv = {scv}"), &format!("mean = 1, scv = {scv}"));
        let steps = ThreeWays::new(&model, seed.into(), 50).unwrap().events;
        prop_assert_eq!(steps.len(), 100);
        for (before, step) in steps.iter().zip(&steps[1..]) {
            prop_assert_eq!(step.event, before.future[0].0);
            prop_assert!(before.future.iter().all(|(notice, _)| notice.time >= step.event.time));
        }
    }

    #[test]
    fn equal_batches_average_to_the_run_that_they_are_cut_from(batches in 2..20u32, by_time: bool, seed in 0..1000u32) {
        let model = shop("arrival = { rate = 0.7 }", &["service = { mean = 1 }, breakdowns = { mttf = 9, mttr = 1 }", "buffer = 1, service = { mean = 0.5 }"]);
        let run = |cut: bool| simulate(&model, |o| {
            (o.seed, o.warmup) = (Some(seed.into()), Some(10.0));
            (o.batches, o.replications) = if cut { (Some(batches.into()), None) } else { (None, Some(1.0)) };
            *(if by_time { &mut o.horizon } else { &mut o.jobs }) = Some(f64::from(50 * batches));
        });
        let (cut, whole) = (run(true), run(false));
        for path in if by_time { &["wip", "throughput", "a.down", "a.blocked"][..] } else { &["flow_time", "b.wait"] } {
            assert_close(value(&model, &cut, path), value(&model, &whole, path), path);
        }
        prop_assert_eq!((cut.run.unwrap().finished, cut.run.unwrap().batches), (whole.run.unwrap().finished, Some(batches)));
    }
}

#[test]
fn batch_means_cover_about_95_times_in_100_and_short_batches_are_flagged() {
    let model = mm1(0.5);
    let batched = |seed: u32, jobs| {
        simulate(&model, |o| {
            (o.seed, o.batches, o.jobs) = (Some(seed.into()), Some(20.0), Some(jobs))
        })
    };
    let covering = (0..400)
        .map(|seed| find(&model, &batched(seed, 30_000.0), "a.wait").unwrap())
        .filter(|wait| (wait.value - 1.0).abs() <= wait.half_width.unwrap());
    // 380, with a standard deviation of 4.4.
    assert!((366..=394).contains(&covering.count()));
    let short = simulate(&mm1(0.9), |o| (o.batches, o.jobs) = (Some(500.0), Some(10_000.0)));
    assert!(short.warning("correlated_batches").is_some());
}

/// With ten runs of 100 jobs from empty, the intervals are about a mean of 3.1, not the long run's 4.
#[test]
fn a_hundred_intervals_cover_unless_the_runs_are_too_short() {
    let model = mm1(0.8);
    let covering = |jobs, warmup| match analyse(AnalysisKind::Intervals, &model, |o| {
        (o.jobs, o.warmup, o.replications, o.measure) =
            (Some(jobs), Some(warmup), Some(10.0), waits(&model))
    }) {
        AnalysisResult::Intervals(intervals) if intervals.len() == 100 => intervals
            .iter()
            .filter(|wait| (wait.value - 4.0).abs() <= wait.half_width.unwrap())
            .count(),
        other => panic!("{other:?}"),
    };
    assert!(covering(20_000.0, 500.0) >= 88 && covering(100.0, 0.0) <= 80);
}

/// At 90% load the mean wait takes some hundreds of jobs to come near its long-run 9.
#[test]
fn welchs_plot_levels_off_and_mser_cuts_where_it_does() {
    let model = mm1(0.9);
    let AnalysisResult::WarmUp { welch, mser, .. } = analyse(AnalysisKind::WarmUp, &model, |o| {
        (o.jobs, o.warmup, o.measure) = (Some(4000.0), Some(0.0), waits(&model))
    }) else {
        panic!()
    };
    assert!(
        welch[0].1 < 1.5
            && welch
                .iter()
                .filter(|point| point.0 > 1000.0)
                .all(|point| (point.1 - 9.0).abs() < 1.0)
    );
    assert!((100..=2000).contains(&mser), "{mser}");
    let found =
        simulate(&model, |o| (o.jobs, o.finds_warmup) = (Some(4000.0), true)).run.unwrap().warmup;
    assert!(found > 0.0 && found <= 2200.0, "{found}");
}

/// The mean of n waits at 50% load has a variance of 29 / n, so ±1% takes about 1.1 million jobs.
#[test]
fn a_run_stops_at_the_stated_precision_or_says_that_it_did_not() {
    let model = mm1(0.5);
    let run = |most| {
        simulate(&model, |o| {
            (o.jobs, o.precision, o.replications, o.measure) =
                (Some(5000.0), Some(0.01), most, waits(&model))
        })
    };
    let (answer, cut_short) = (run(None), run(Some(30.0)));
    let wait = find(&model, &answer, "a.wait").unwrap();
    assert!(wait.half_width.unwrap() <= 0.01 * wait.value && answer.warnings.is_empty());
    assert!((150..300).contains(&answer.run.unwrap().replications));
    assert!(cut_short.warning("imprecise").is_some());
}

#[test]
fn common_random_numbers_narrow_the_interval_of_a_difference() {
    let (model, faster) = (mm1(0.8), queue("rate = 0.8", "mean = 0.98"));
    let AnalysisResult::Difference { estimates: [_, _, Some(paired), Some(unpaired)], .. } =
        analyse(AnalysisKind::Difference(faster.into(), Target::FLOW_TIME), &model, |_| {})
    else {
        panic!()
    };
    [paired, unpaired].into_iter().for_each(|estimate| {
        assert_covers(estimate, 0.98 / (1.0 - 0.8 * 0.98) - 5.0, "difference")
    });
    assert!(4.0 * paired.half_width.unwrap() < unpaired.half_width.unwrap());
}
