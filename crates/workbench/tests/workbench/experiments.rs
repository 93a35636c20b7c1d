use queuelab_model::Model;
use queuelab_study::{
    Comparison, Goal, LeastSearch, Options, Simulation, Span, Survey, Target, flow_time_parts,
};

use crate::example;

const MM1: &str = "arrival = { rate = 0.5 }\nstation = [{ name = 'mill', service = { mean = 1 } }]";

fn options() -> Options {
    let mut options = Options::default();
    options.effort = Some(4e5);
    options
}

#[test]
fn a_grid_has_the_closed_form_and_marks_what_is_unstable() {
    let span = |path: &str, from, to, step| Span { path: path.into(), from, to, step };
    let (model, spans) = (
        Model::read(MM1).unwrap(),
        [span("arrival.rate", 0.3, 0.6, 0.3), span("mill.service.mean", 1.0, 2.0, 1.0)],
    );
    let mut survey = Survey::new(&model, &spans, Target::FLOW_TIME, Some(options())).unwrap();
    while !survey.advance(100_000) {}
    let [stable @ .., overloaded] = survey.trials() else { panic!() };
    for (trial, expected) in stable.iter().zip([1.0 / 0.7, 5.0, 2.5]) {
        let simulation = trial.simulation.unwrap();
        assert!(
            (trial.exact.unwrap() - expected).abs() < 1e-9
                && (simulation.value - expected).abs() < 2.0 * simulation.half_width.unwrap()
        );
    }
    assert_eq!(
        (stable.len(), overloaded.best(), overloaded.warning.as_deref()),
        (3, None, Some("unstable"))
    );
    assert!(
        Survey::new(&model, &[span("arrival.rate", -1.0, 1.0, 0.5)], Target::FLOW_TIME, None)
            .is_err()
    );
    assert!(
        Survey::new(&model, &[span("arrival.rate", 0.1, 1.0, 1e-9)], Target::FLOW_TIME, None)
            .is_err()
    );
}

/// Two equal exponential machines around `b` places make `(b + 2) / (b + 3)`.
#[test]
fn the_least_buffer_is_that_of_the_closed_form() {
    let model = Model::read("arrival = 'saturated'\nstation = [{ name = 'a', service = { mean = 1 } }, { name = 'b', buffer = 3, service = { mean = 1 } }]").unwrap();
    for (level, least) in [(0.5, Some(0.0)), (0.9, Some(7.0)), (0.96, Some(22.0)), (1.01, None)] {
        let mut search = LeastSearch::new(
            &model,
            &Goal {
                path: "b.buffer".into(),
                measure: "throughput".into(),
                is_at_least: true,
                level,
            },
            &options(),
        )
        .unwrap();
        while !search.advance(100_000) {}
        assert_eq!(search.found().least, least);
    }
}

#[test]
fn paired_intervals_cover_the_true_difference() {
    let (model, faster) = (Model::read(MM1).unwrap(), vec![("mill.service.mean".to_owned(), 0.95)]);
    let covers = |seed: &u32| {
        let mut options = options();
        (options.seed, options.jobs) = (Some(f64::from(*seed)), Some(1000.0));
        let mut comparison =
            Comparison::new(&model, std::slice::from_ref(&faster), Target::FLOW_TIME, &options)
                .unwrap();
        while !comparison.advance(100_000) {}
        let difference = comparison.result().differences[0].2.difference;
        assert!(difference.value + difference.half_width.unwrap() < 0.0);
        (difference.value - (0.95 / 0.525 - 2.0)).abs() <= difference.half_width.unwrap()
    };
    // 95 are expected, with a deviation of 2.2.
    assert!((1..=100).filter(covers).count() >= 88);
}

#[test]
fn the_parts_add_up_to_the_flow_time() {
    for name in ["rework", "job-shop", "unreliable-line", "pallet-loop"] {
        let mut simulation = Simulation::new(&example(name), &options()).unwrap();
        while !simulation.advance(100_000) {}
        let answer = simulation.answer();
        let (sum, whole) = (
            flow_time_parts(&answer).iter().flatten().sum::<f64>(),
            Target::FLOW_TIME.of(&answer).unwrap(),
        );
        assert!((sum - whole.value).abs() < whole.half_width.unwrap(), "{name}: {sum}, {whole:?}");
    }
}
