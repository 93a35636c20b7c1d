//! The curves of jobs in and jobs out, with the area between them.

use std::sync::Arc;

use leptos::prelude::*;
use queuelab_chart::{Axis, Figure, Ink, Mark, Ticks};
use queuelab_floor::little::{self, Area, Spell};
use queuelab_model::digits::significant;
use queuelab_study::SamplePath;

use super::results::captioned;
use crate::{chart::component::Chart, live_lab::LiveLab};

/// Past the floor's stretch, in search of an empty moment.
const LOOK_AHEAD: u64 = 500;

pub(super) fn show(lab: LiveLab) -> AnyView {
    let (playback, words) = (lab.playback, lab.words());
    let path = Memo::new(move |_| {
        Arc::new(SamplePath::new(
            lab.scene.read().model(),
            lab.seed.get(),
            1..playback.path.read().jobs.end + LOOK_AHEAD,
        ))
    });
    let entries = Memo::new(move |_| little::entries(&path.read()));
    let spell =
        Memo::new(move |_| Spell::at(&path.read(), &entries.read(), playback.last_event.get()));
    let time_title = format!("time, {}", words.time_units);
    let figure = move |_| {
        let (path, entries, Spell { places: spell, times, .. }) =
            (path.get(), entries.get(), spell.get());
        let exits: Vec<f64> = path.exits.iter().map(|&(_, time)| time).collect();
        let gone = exits.partition_point(|&exit| exit <= times.start).min(spell.start);
        let staircase =
            |moments: &[f64], label: &str| {
                let steps =
                    moments.iter().take(spell.end).enumerate().skip(gone).flat_map(
                        |(count, &time)| [(time, count as f64), (time, count as f64 + 1.0)],
                    );
                let points = [(times.start, gone as f64)].into_iter().chain(steps).collect();
                Mark::Line { points, ink: Ink::Reference, label: label.into() }
            };
        let stay = |place: usize| Mark::Span {
            x: entries[place]..exits.get(place).copied().unwrap_or(times.end),
            lane: place as f64 + 0.5,
            ink: Ink::Waiting,
            label: String::new(),
        };
        Figure {
            marks: (gone..spell.end)
                .map(stay)
                .chain([staircase(&entries, "in"), staircase(&exits, "out")])
                .collect(),
            y: Axis::new("", gone as f64..spell.end as f64, Ticks::Whole),
            x: Axis::new(&time_title, times, Ticks::Numbers),
        }
    };
    let caption = move || {
        let Some(Area { area, wip, duration, count, flow_time }) = spell.read().area(&path.read())
        else {
            return "The shop does not empty here, so the area has no end.".into();
        };
        let [area, wip, duration, flow_time] =
            [area, wip, duration, flow_time].map(|number| significant(number, 3));
        format!(
            "Area {area} = WIP {wip} × {duration} {} = {count} {} × flow time {flow_time}",
            words.time_units, words.jobs
        )
    };
    captioned(None, caption, view! { <Chart description="The jobs that have come in and gone out so far, with each job's stay as a bar between the two curves" figure cursor=playback.cursor() /> }.into_any())
}
