//! When jobs arrive, and how many come in a window of time.

use leptos::prelude::*;
use queuelab_chart::{Axis, Figure, Ink, Mark, Ticks};
use queuelab_model::digits;
use queuelab_study::{AnalysisKind, AnalysisResult};

use super::{
    results::{analyse, captioned, reason_for_no_result, station_in_view},
    timeline::window,
};
use crate::{
    chart::{component::Chart, marks::simulation_dots},
    live_lab::LiveLab,
    size::measure,
};

const MOST_STREAMS_SHOWN: u32 = 3;

pub(super) fn ticks(lab: LiveLab) -> AnyView {
    let (playback, words, node) = (lab.playback, lab.words(), NodeRef::new());
    let window = window(playback, measure(node), 80.0);
    let figure = move |_| {
        let (scene, path) = (lab.scene.get(), playback.path.get());
        let (model, station) = (scene.model(), station_in_view(&scene));
        let mut lanes: Vec<(String, Vec<f64>)> = Vec::new();
        if station > 0 || !model.enters_at_first() {
            let visits = path.visits.iter().filter(|visit| visit.station == station);
            lanes.push((
                format!("to {}", model.stations[station].name),
                visits.map(|visit| visit.arrived).collect(),
            ));
        }
        lanes.push(("all".into(), path.arrivals.iter().map(|&(time, _)| time).collect()));
        for stream in (0..model.streams.min(MOST_STREAMS_SHOWN)).rev().filter(|_| model.streams > 1)
        {
            let deliveries = path.deliveries.iter().filter(|delivery| delivery.0 == stream);
            lanes.push((
                format!("{} of {}", stream + 1, model.streams),
                deliveries.map(|&(_, time)| time).collect(),
            ));
        }
        let sticks = |((name, times), lane): (&(String, Vec<f64>), u32)| Mark::Sticks {
            sticks: times
                .iter()
                .filter(|time| window.read().contains(time))
                .map(|&time| ((time, f64::from(lane) + 0.5), 0.35))
                .collect(),
            ink: if lane == 0 { Ink::Down } else { Ink::Reference },
            label: name.clone(),
        };
        Figure {
            marks: lanes.iter().zip(0..).map(sticks).collect(),
            x: Axis::new(format!("time, {}", words.time_units), window.get(), Ticks::Numbers),
            y: Axis::of_lanes(
                "a tick for each arrival",
                lanes.into_iter().map(|(name, _)| name).collect(),
            ),
        }
    };
    view! { <div class="filling" node_ref=node><Chart description="A tick at the time of each arrival" figure cursor=playback.cursor() /></div> }.into_any()
}

pub(super) fn counts(lab: LiveLab) -> AnyView {
    let ((work, finding), words) =
        (analyse(lab, |scene| AnalysisKind::Counts(station_in_view(scene))), lab.words());
    let counts = Memo::new(move |_| match finding.get() {
        Some(AnalysisResult::Counts { window, shares, poisson, mean_and_variance }) => {
            Some((window, shares, poisson, mean_and_variance?))
        }
        _ => None,
    });
    let top = lab.axis_end(move || {
        counts
            .get()
            .iter()
            .flat_map(|counts| &counts.1)
            .fold(0.25, |top, share| (1.1 * share.value).min(1.0).max(top))
    });
    let figure = move |_| {
        let (_, shares, poisson, _) = counts.get().unwrap_or_default();
        let scene = lab.scene.get();
        let (model, station) = (scene.model(), Some(station_in_view(&scene)));
        let is_poisson = model.gap().is_some_and(|gap| gap.is_exponential())
            && model.stations.iter().flat_map(|from| &from.next).all(|route| route.to != station);
        let numbers = || (0..=12).map(f64::from);
        Figure {
            x: Axis::new("arrivals in a window", -0.5..12.5, Ticks::Whole),
            y: Axis::new("share of the windows", 0.0..top.get(), Ticks::Percent),
            marks: vec![
                Mark::Line {
                    points: numbers().zip(poisson).collect(),
                    ink: if is_poisson { Ink::Exact } else { Ink::Approximation },
                    label: "Poisson distribution".into(),
                },
                simulation_dots(numbers().zip(shares)),
            ],
        }
    };
    let caption = move || {
        let Some((window, _, _, (mean, variance))) = counts.get() else {
            return reason_for_no_result(work);
        };
        format!(
            "Simulated counts in windows of {} {}: mean {mean:.1}, variance {variance:.1}.",
            digits::short(window, 3),
            words.time_units
        )
    };
    captioned(Some(work), caption, view! { <Chart description="The simulated shares of time windows by their number of arrivals, against the Poisson distribution" figure is_stale=work.is_stale /> }.into_any())
}
