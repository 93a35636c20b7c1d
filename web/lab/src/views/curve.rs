//! The lab's measure over the whole range of one slider, with "you are here" on it.

use leptos::prelude::*;
use queuelab_chart::{Axis, Figure, Ink, Mark, Point, Ticks, range_showing};
use queuelab_course::{Lab, Scene, Slider};
use queuelab_model::Choice;
use queuelab_study::{Options, Sweep};

use crate::{
    chart::{
        component::Chart,
        marks::{exact_line, simulation_dots},
    },
    live_lab::LiveLab,
    tasks::{
        curve::CurvePlan,
        task::Task,
        update::{CurvePoints, Update, Work},
    },
};

pub(super) fn title(lab: LiveLab) -> String {
    let definition = lab.definition();
    match definition.curve {
        Some(curve) if definition.views.iter().filter(|view| !view.is_trace()).count() == 1 => {
            format!(
                "{} against {}",
                lab.words().measure(),
                definition.sliders[curve.slider].label.to_lowercase()
            )
        }
        _ => "Curve".into(),
    }
}

/// A setting without the curve's own slider, so that moving that one redraws only the marker.
type Setting = (Vec<f64>, usize, Vec<Choice>);

pub(super) fn show(lab: LiveLab) -> AnyView {
    let (definition, words) = (lab.definition(), lab.words());
    let Some(curve) = definition.curve else { return ().into_any() };
    let slider = definition.sliders[curve.slider].clone();
    let setting = move |scene: &Scene| -> Setting {
        let mut values = scene.values.clone();
        values[curve.slider] = 0.0;
        (values, scene.layout, scene.choices.clone())
    };
    let work = Work::keyed(
        move || {
            (
                setting(&lab.scene.read()),
                lab.pinned.get().map(|scene| setting(&scene)),
                lab.seed.get(),
            )
        },
        move |(own, pinned, seed)| {
            Some(Task::Curve(plan(&lab.definition(), curve.slider, own, pinned, seed)))
        },
    );

    let description = format!(
        "{} against {}: exact, approximate and simulated",
        words.measure(),
        slider.label.to_lowercase()
    );
    let x_title = [slider.label.to_lowercase(), slider.unit.clone()]
        .join(", ")
        .trim_end_matches(", ")
        .to_owned();
    let figure = move |_| {
        let points = match work.update.get() {
            Some(Update::Curve(points)) => points,
            _ => CurvePoints::default(),
        };
        let scene = lab.scene.get();
        let method = scene
            .shop()
            .first_answer(&definition.approximations)
            .and_then(|answer| queuelab_study::method(&answer.method).ok());
        let label = method.map_or("approximation", |method| method.title);
        let mut solved = points.solved.into_iter();
        let own = solved.next().unwrap_or_default();
        let known = own.exact.iter().zip(&own.approximate);
        let known = known.map(|(exact, rough)| if exact.1.is_finite() { exact.1 } else { rough.1 });
        let simulated = points.simulated.iter().map(|(_, estimate)| estimate.value);
        let heights = range_showing(curve.bottom..curve.top, known.chain(simulated));
        let names = other_layouts(&definition, scene.layout)
            .map(|layout| definition.layouts[layout].label.as_str())
            .chain(["pinned"]);
        let (mut marks, mut drawn) = (Vec::new(), vec![own.exact.clone(), own.approximate.clone()]);
        for (other, name) in solved.zip(names) {
            let known =
                |points: &[Point]| points.iter().filter(|point| point.1.is_finite()).count();
            let (points, label) = match 2 * known(&other.exact) >= known(&other.approximate) {
                true => (other.exact, name.into()),
                false => (other.approximate, format!("{name}, approx.")),
            };
            // A layout whose line lies under another would only add a label.
            let is_hidden = |over: &Vec<Point>| {
                over.iter()
                    .zip(&points)
                    .all(|(a, b)| b.1.is_nan() || (a.1 - b.1).abs() <= 1e-6 * b.1)
            };
            let is_pinned = name == "pinned";
            let is_under_own = [&own.exact, &own.approximate].into_iter().any(is_hidden);
            let label =
                if is_pinned && is_under_own { "pinned: the same curve".into() } else { label };
            if is_pinned || !drawn.iter().any(is_hidden) {
                drawn.push(points.clone());
                marks.push(Mark::Line { points, ink: Ink::Reference, label });
            }
        }
        marks.extend([
            Mark::Line { points: points.bound, ink: Ink::Reference, label: "upper bound".into() },
            // The wider line goes under, so that both show where they coincide.
            Mark::Line { points: own.approximate, ink: Ink::Approximation, label: label.into() },
            exact_line(own.exact, "exact"),
            simulation_dots(points.simulated),
            Mark::Here { x: scene.values[curve.slider], label: "you are here".into() },
        ]);
        let overloaded = points.overloaded.first().zip(points.overloaded.last());
        marks.extend(
            overloaded
                .map(|(&first, &last)| Mark::Region { x: first..last, label: "overload".into() }),
        );
        Figure {
            x: Axis::new(
                &x_title,
                slider.min..slider.max,
                if slider.is_count() { Ticks::Whole } else { Ticks::Numbers },
            ),
            y: Axis::new(words.measure_axis(), heights, Ticks::Numbers),
            marks,
        }
    };
    view! { <Chart description figure is_stale=work.is_stale /> }.into_any()
}

/// At most about `most` of the slider's stops, evenly spread.
pub(super) fn stops(slider: &Slider, most: f64) -> Vec<f64> {
    let steps = ((slider.max - slider.min) / slider.step + 1e-9).floor();
    let stride = (steps / most - 1e-9).ceil().max(1.0);
    let stop = |index| slider.min + f64::from(index) * stride * slider.step;
    (0..=(steps / stride) as u32).map(stop).collect()
}

fn other_layouts(lab: &Lab, own: usize) -> impl Iterator<Item = usize> + use<> {
    (0..lab.layouts.len()).filter(move |&layout| layout != own)
}

fn plan(lab: &Lab, slider: usize, own: Setting, pinned: Option<Setting>, seed: u64) -> CurvePlan {
    let sweep = |(mut values, layout, choices): Setting, most| {
        let point = |at| {
            values[slider] = at;
            Some((at, lab.shop(&values, layout).ok()?.with_choices(&choices).model))
        };
        Sweep {
            points: stops(&lab.sliders[slider], most).into_iter().filter_map(point).collect(),
            target: lab.start().shops[layout].measure,
        }
    };
    let others = other_layouts(lab, own.1).map(|layout| (own.0.clone(), layout, own.2.clone()));
    let mut options = Options::default();
    (options.seed, options.replications, options.jobs) =
        (Some(seed as f64), Some(10.0), Some(50_000.0));
    CurvePlan {
        solved: [own.clone()]
            .into_iter()
            .chain(others)
            .chain(pinned)
            .map(|setting| sweep(setting, 120.0))
            .collect(),
        simulated: sweep(own, 11.0),
        approximations: lab.approximations.clone(),
        options,
    }
}
