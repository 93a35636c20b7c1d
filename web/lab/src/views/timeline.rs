//! Who worked, and who waited for whom.

use std::ops::Range;

use leptos::{html, prelude::*};
use queuelab_chart::{Axis, Figure, Ink, Mark, Size, Ticks};
use queuelab_floor::MachineState;
use queuelab_model::{Model, Station};
use queuelab_study::{Fate, SamplePath, Visit};

use crate::{chart::component::Chart, live_lab::LiveLab, playback::Playback, size::measure};

const MOST_LANES_A_STATION: u32 = 4;

/// The part of the stretch in which the floor now is. A whole stretch needs a width of `ems`.
pub(super) fn window(playback: Playback, size: Memo<Size>, ems: f64) -> Memo<Range<f64>> {
    Memo::new(move |_| {
        let parts = (ems * size.get().font / size.get().width).ceil().clamp(1.0, 10.0);
        let times = playback.path.read().times.clone();
        let length = (times.end - times.start) / parts;
        let part = ((playback.time.get() - times.start) / length).floor().max(0.0).min(parts - 1.0);
        times.start + part * length..times.start + (part + 1.0) * length
    })
}

/// A chart of the machines' states, under their key.
pub(super) fn with_legend(lab: LiveLab, node: NodeRef<html::Div>, chart: AnyView) -> AnyView {
    let entry = move |state: MachineState| {
        view! { <li hidden=move || !state.is_in_legend(lab.scene.read().model())><span class=format!("swatch {}", state.class())></span>{state.label()}</li> }
    };
    view! { <div class="timeline" node_ref=node><ul class="legend">{MachineState::ALL.map(entry)}</ul>{chart}</div> }.into_any()
}

pub(super) fn show(lab: LiveLab) -> AnyView {
    let (playback, words, node) = (lab.playback, lab.words(), NodeRef::new());
    // Long repairs and large loads need a longer view, at the cost of the jobs' numbers.
    let definition = lab.definition();
    let model = definition.start().model();
    let has_loads =
        model.stations.iter().any(|station| station.lot.is_some() || station.batch.is_some());
    let ems = if model.has_breakdowns() {
        50.0
    } else if has_loads {
        100.0
    } else {
        250.0
    };
    let window = window(playback, measure(node), ems);
    let figure = move |_| {
        let mut lanes = Lanes { window: window.get(), names: Vec::new(), marks: Vec::new() };
        if let Some((scene, path)) = lab.pinned.get().zip(lab.pinned_meanwhile.get()) {
            lanes.add(scene.model(), &path, "pinned ");
        }
        lanes.add(lab.scene.read().model(), &playback.path.read(), "");
        let Lanes { names, marks, .. } = lanes;
        Figure {
            x: Axis::new(format!("time, {}", words.time_units), window.get(), Ticks::Numbers),
            y: Axis::of_lanes("", names),
            marks,
        }
    };
    let cursor = playback.cursor();
    with_legend(
        lab,
        node,
        view! { <Chart description="The state of each machine over time" figure cursor /> }
            .into_any(),
    )
}

struct Lanes {
    window: Range<f64>,
    names: Vec<String>,
    marks: Vec<Mark>,
}

impl Lanes {
    /// A lane for each server, from the last station up.
    fn add(&mut self, model: &Model, path: &SamplePath, prefix: &str) {
        let Self { window, names, marks } = self;
        for (index, station) in model.stations.iter().enumerate().rev() {
            let servers = station.servers.count().unwrap_or(u32::MAX).min(MOST_LANES_A_STATION);
            if station.patience.is_some() {
                let gave_up = path
                    .visits
                    .iter()
                    .filter(|visit| visit.station == index && visit.fate == Fate::Abandoned);
                let lane = names.len() as f64 + 0.5;
                marks.extend(gave_up.map(|visit| Mark::Span {
                    x: visit.arrived..visit.left,
                    lane,
                    ink: Ink::Waiting,
                    label: "×".into(),
                }));
                names.push(format!("{prefix}gave up"));
            }
            let top_lane = (names.len() + servers as usize) as f64 - 0.5;
            let span = |x, server: usize, ink, label| Mark::Span {
                x,
                lane: top_lane - server as f64,
                ink,
                label,
            };
            for server in (0..servers).rev() {
                names.push(if servers == 1 {
                    format!("{prefix}{}", station.name)
                } else {
                    format!("{prefix}{} {}", station.name, server + 1)
                });
                // The path is known only as far as its own stretch goes.
                let known = window.start.max(path.times.start)..window.end.min(path.times.end);
                marks.push(span(known, server as usize, Ink::Starved, String::new()));
            }
            let mut free_at = vec![0.0; servers as usize];
            let visits = path.visits.iter().filter(|visit| {
                visit.station == index
                    && visit.started < window.end
                    && visit.left > window.start.max(visit.started)
            });
            if station.is_work_center() {
                let spans = work_center_spans(station, path, visits.collect());
                let shown = spans.into_iter().filter(|own| own.machine < servers as usize);
                marks.extend(
                    shown.map(|own| span(own.times, own.machine, own.state.ink(), own.label)),
                );
                continue;
            }
            for visit in path.visits.iter().filter(|visit| {
                visit.station == index && visit.started < window.end && visit.started < visit.left
            }) {
                let Some(server) = free_at.iter().position(|&free| free <= visit.started) else {
                    continue;
                };
                free_at[server] = visit.left;
                marks.push(span(
                    visit.started..visit.finished,
                    server,
                    Ink::Working,
                    label(station, visit),
                ));
                marks.push(span(visit.finished..visit.left, server, Ink::Blocked, String::new()));
                marks.extend(
                    path.interruptions_of(visit)
                        .map(|own| span(own.from..own.until, server, Ink::Down, String::new())),
                );
            }
        }
    }
}

fn label(station: &Station, visit: &Visit) -> String {
    match visit.fate {
        Fate::Scrapped => "×".into(),
        _ if station.breakdowns.is_some() => String::new(),
        _ => visit.job.to_string(),
    }
}

struct Span {
    times: Range<f64>,
    machine: usize,
    state: MachineState,
    label: String,
}

/// A job of a lot is in work from when the one before it has left the machine. An oven's load is one span.
fn work_center_spans(station: &Station, path: &SamplePath, mut visits: Vec<&Visit>) -> Vec<Span> {
    if station.is_shared() {
        return shared_spans(&visits);
    }
    tiny_sort::stable::sort_by_key(&mut visits, |visit| {
        (visit.machine, visit.started.to_bits(), visit.finished.to_bits())
    });
    let mut spans = Vec::new();
    for load in visits.chunk_by(|a, b| (a.machine, a.started) == (b.machine, b.started)) {
        let machine = load[0].machine.unwrap_or(0) as usize;
        let mut add = |times: Range<f64>, state, label: &str| {
            spans.extend((times.start < times.end).then(|| Span {
                times,
                machine,
                state,
                label: label.into(),
            }));
        };
        let mut free_from = load[0].started;
        for visit in load {
            let is_oven = station.batch.is_some() && load.len() > 1;
            let text = if is_oven { format!("{} ×", load.len()) } else { label(station, visit) };
            for own in path.interruptions_of(visit) {
                add(free_from..own.from, MachineState::Working, &text);
                MachineState::during(own.cause)
                    .into_iter()
                    .for_each(|state| add(own.from..own.until, state, ""));
                free_from = free_from.max(own.until);
            }
            add(free_from..visit.finished, MachineState::Working, &text);
            let unloaded = path.unloaded(visit);
            add(free_from.max(visit.finished)..unloaded, MachineState::Blocked, "");
            free_from = free_from.max(unloaded);
        }
    }
    spans
}

/// As many machines work as there are jobs. The label is their number.
fn shared_spans(visits: &[&Visit]) -> Vec<Span> {
    let mut times: Vec<f64> =
        visits.iter().flat_map(|visit| [visit.started, visit.finished]).collect();
    tiny_sort::stable::sort_by_key(&mut times, |time| time.to_bits());
    let mut spans = Vec::new();
    for pair in times.windows(2).filter(|pair| pair[0] < pair[1]) {
        let jobs = visits
            .iter()
            .filter(|visit| (visit.started..visit.finished).contains(&pair[0]))
            .count();
        spans.extend((0..jobs.min(MOST_LANES_A_STATION as usize)).map(|machine| Span {
            times: pair[0]..pair[1],
            machine,
            state: MachineState::Working,
            label: format!("{jobs} ×"),
        }));
    }
    spans
}
