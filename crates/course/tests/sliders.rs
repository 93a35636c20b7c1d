//! A moved slider gives the closed form, or a refusal. The mean processing time is 1 unless stated.

use queuelab_course::{AssignedLesson, DragPace, LabState, typed_number};

/// E exp(-sX) for the two-moment fit with mean 1.
fn transform(scv: f64, s: f64) -> f64 {
    if scv > 1.0 {
        let p = (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
        let branch = |share: f64| 2.0 * share * share / (2.0 * share + s);
        return branch(p) + branch(1.0 - p);
    }
    let k = (1.0 / scv - 1e-9).ceil();
    let p = (k * scv - (k * (1.0 + scv - k * scv)).sqrt()) / (1.0 + scv);
    let phase = (k - p) / (k - p + s);
    let all_but_one: f64 = (1..k as u32).map(|_| phase).product();
    all_but_one * (p + (1.0 - p) * phase)
}

fn gi_m_1_wait(rate: f64, scv: f64) -> f64 {
    let sigma = (0..10_000).fold(0.0, |sigma, _| transform(scv, (1.0 - sigma) / rate));
    sigma / (1.0 - sigma)
}

fn kingman(load: f64, arrival_scv: f64, service_scv: f64) -> f64 {
    (arrival_scv + service_scv) / 2.0 * load / (1.0 - load)
}

/// The probability of 0, and the mean.
fn truncated_geometric(ratio: f64, top: usize) -> (f64, f64) {
    let weights = || std::iter::successors(Some(1.0), |weight| Some(weight * ratio)).take(top + 1);
    let total: f64 = weights().sum();
    (1.0 / total, weights().zip(0..).map(|(weight, n)| f64::from(n) * weight).sum::<f64>() / total)
}

#[test]
fn a_moving_slider_and_a_resting_one_give_the_closed_form() {
    const LINE: &str = "two-machines-and-a-buffer";
    let (empty, wip) = truncated_geometric(0.85, 7);
    // Without a buffer, a cycle lasts as long as the slower of the two times.
    let unbuffered = |scv| 1.0 / (1.0 + transform(scv, 1.0));
    let cases = [
        ("why-queues-form", "", "Arrival rate", 0.6, 1.5),
        ("why-queues-form", "", "Arrival scv", 2.4, gi_m_1_wait(0.8, 2.4)),
        ("why-queues-form", "", "Service scv", 0.3, kingman(0.8, 1.0, 0.3)),
        ("mm1", "", "Arrival rate", 0.75, 3.0),
        ("mm1", "", "Service rate", 1.6, 1.0),
        ("mm1", "", "Service scv", 3.2, 0.8 + 0.8 * kingman(0.8, 1.0, 3.2)),
        ("mm1", "", "Buffer size", 4.0, truncated_geometric(0.8, 5).1),
        ("variability", "", "Arrival rate", 0.6, gi_m_1_wait(0.6, 0.25)),
        ("variability", "", "Arrival scv", 0.7, gi_m_1_wait(0.85, 0.7)),
        ("variability", "arrival_scv=1", "Service scv", 2.0, kingman(0.85, 1.0, 2.0)),
        ("variability", "arrival_scv=1", "Buffer size", 6.0, wip / (1.0 - empty) - 1.0),
        (LINE, "", "Buffer size", 10.0, 12.0 / 13.0),
        (LINE, "", "Saw rate", 1.4, 1.0 - truncated_geometric(1.4, 4).0),
        (LINE, "buffer=0", "Saw scv", 0.4, unbuffered(0.4)),
        (LINE, "buffer=0", "Drill scv", 3.6, unbuffered(3.6)),
    ];
    for (stem, query, label, value, expected) in cases {
        let lesson = AssignedLesson::new(stem, None).read().unwrap();
        let lab = lesson.lab.clone().unwrap();
        let state = match query {
            "" => LabState::start(&lesson),
            query => LabState::from_query(&lesson, query).unwrap(),
        };
        let index = lab.sliders.iter().position(|slider| slider.label == label).unwrap();
        let moved = || lab.moved(state.scene.as_ref().unwrap(), index, value).unwrap();
        for scene in [moved(), moved().without(DragPace::default().skipped_methods())] {
            let exact = scene.shop().measure.of(scene.shop().exact().unwrap()).unwrap().value;
            assert!(
                (exact / expected - 1.0).abs() < 1e-7,
                "{stem}, {label}: {exact}, not {expected}"
            );
        }
    }
}

#[test]
fn a_bad_typed_value_is_refused_with_its_cause() {
    let lesson = AssignedLesson::new("mm1", None).read().unwrap();
    let lab = lesson.lab.as_ref().unwrap();
    let refusals = [
        ("Arrival rate", "0", "above zero"),
        ("Arrival rate", "-1", "above zero"),
        ("Arrival rate", "1e99", "between 1e-9 and 1e9"),
        ("Arrival rate", "NaN", "must be a number"),
        ("Arrival rate", "", "needs a number"),
        ("Service scv", "26", "between 0 and 25"),
        ("Buffer size", "2.5", "whole number"),
        ("Buffer size", "16,000", "16000 or 16.000"),
    ];
    for (label, text, cause) in refusals {
        let index = lab.sliders.iter().position(|slider| slider.label == label).unwrap();
        let moved = typed_number(text).and_then(|value| lab.moved(lab.start(), index, value));
        let refusal = moved.unwrap_err();
        assert!(refusal.contains(cause), "{label} = {text}: {refusal}");
    }
}

#[test]
fn a_changed_value_stands_apart_from_a_number_in_its_label() {
    let lesson = AssignedLesson::new("work-sharing", None).read().unwrap();
    let lab = lesson.lab.as_ref().unwrap();
    let index = lab.sliders.iter().position(|slider| slider.label == "Speed of worker 1").unwrap();
    let moved = lab.moved(lab.start(), index, 1.7).unwrap();
    assert_eq!(lab.differences(&moved, lab.start()).unwrap(), "speed of worker 1 = 1.7");
}
