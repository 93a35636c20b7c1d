//! The long run, station by station and class by class.

use leptos::prelude::*;
use queuelab_chart::{Axis, Figure, Ink, Mark, Ticks};
use queuelab_course::{Shop, View};
use queuelab_floor::MachineState;
use queuelab_model::{Answer, Estimate, Kind, Measure};
use queuelab_study::Traffic;

use super::{
    results::{interval_text, number_text, simulated},
    timeline::with_legend,
};
use crate::{
    chart::component::Chart,
    live_lab::LiveLab,
    table::{self, Table},
    tasks::update::Work,
};

/// The formula that a table goes by, and the simulation beside it.
struct Sources {
    formula: Option<Answer>,
    simulation: Work,
}

impl Sources {
    fn of(lab: LiveLab, shop: &Shop, simulation: Work) -> Self {
        let approximation = || shop.first_answer(&lab.definition().approximations).cloned();
        Self { formula: lab.exact(shop).or_else(approximation), simulation }
    }

    fn cells(&self, pick: impl Fn(&Answer) -> Option<Estimate>) -> [String; 2] {
        let settled = simulated(self.simulation, |answer| {
            pick(answer).filter(|_| answer.warning("unstable").is_none())
        });
        let simulated = if self.simulation.is_stale.get() {
            "…".into()
        } else {
            settled.map_or("–".into(), interval_text)
        };
        [number_text(self.formula.as_ref().and_then(pick)), simulated]
    }

    /// The class of the formula's columns, and what it is.
    fn kind(&self) -> (&'static str, &'static str) {
        match self.formula.as_ref().is_none_or(|answer| answer.kind == Kind::Exact) {
            true => ("number exact", "exact"),
            false => ("number approximation", "approx."),
        }
    }
}

const SIMULATED: (&str, &str) = ("number simulation", "simulated");

pub(super) fn table(lab: LiveLab) -> AnyView {
    let (definition, words, simulation) = (lab.definition(), lab.words(), expect_context::<Work>());
    table::show("", move |_| {
        let scene = lab.scene.get();
        let (shop, model) = (scene.shop(), scene.model());
        let (traffic, sources) = (Traffic::of(model), Sources::of(lab, shop, simulation));
        let by_arcs =
            shop.first_answer(&definition.approximations).filter(|answer| !answer.arcs.is_empty());
        let stations = model.stations.iter().enumerate().map(|(index, station)| {
            let (rate, load) = match model.mean_job_gap().zip(traffic.offered_loads()) {
                Some((gap, loads)) => {
                    (Some((traffic.visits()[index] / gap).into()), Some(loads[index]))
                }
                None => {
                    let solved = |measure| sources.formula.as_ref()?.get(Some(index), measure);
                    (
                        solved(Measure::Throughput),
                        solved(Measure::Utilization).map(|busy| busy.value),
                    )
                }
            };
            let scv = by_arcs.map(|answer| {
                answer
                    .get(Some(index), Measure::ArrivalScv)
                    .map_or("–".into(), |scv| format!("{:.2}", scv.value))
            });
            let flow = [
                station.name.clone(),
                number_text(rate),
                load.map_or("–".into(), |load| format!("{:.0}%", 100.0 * load)),
            ];
            flow.into_iter()
                .chain(scv)
                .chain(sources.cells(|answer| answer.get(Some(index), Measure::Wip)))
                .collect()
        });
        let classes = model
            .classes
            .iter()
            .filter(|_| model.classes.len() > 1 && !definition.views.contains(&View::Classes))
            .map(|class| {
                let flow_time =
                    sources.cells(|answer| answer.classes.get(&class.name)?.get(Measure::FlowTime));
                [
                    vec![format!("{}: flow time", class.name)],
                    vec![String::new(); 2 + by_arcs.iter().len()],
                    flow_time.into(),
                ]
                .concat()
            });
        let has_patience = model.stations.iter().any(|station| station.patience.is_some());
        let without_losses =
            if has_patience && model.is_open() { ", as if none gave up" } else { "" };
        let (class, kind) = sources.kind();
        let mut head = table::head([
            ("", "station"),
            ("number", "rate"),
            ("number", "load"),
            ("number approximation", "scv in"),
            (class, &format!("{kind} WIP")),
            SIMULATED,
        ]);
        if by_arcs.is_none() {
            head.remove(3);
        }
        Table {
            head,
            rows: stations.chain(classes).collect(),
            current: queuelab_study::bottleneck(model),
            remark: format!("Rates are in {} per {}{without_losses}.", words.jobs, words.time_unit),
            ..Table::default()
        }
    })
}

pub(super) fn classes(lab: LiveLab) -> AnyView {
    let words = lab.words();
    let simulation = expect_context::<Work>();
    table::show("", move |_| {
        let scene = lab.scene.get();
        let (sources, classes) =
            (Sources::of(lab, scene.shop(), simulation), &scene.model().classes);
        let rows = [(Measure::Throughput, "throughput"), (Measure::FlowTime, "flow time")]
            .into_iter()
            .flat_map(|(measure, name)| {
                let sources = &sources;
                classes.iter().filter(|class| class.share > 0.0).map(move |class| {
                    let cells =
                        sources.cells(|answer| answer.classes.get(&class.name)?.get(measure));
                    [format!("{} {name}", class.name)].into_iter().chain(cells).collect()
                })
            });
        let remark = if classes.is_empty() {
            "This shop has one type of job.".into()
        } else {
            format!("In {} per {}, and in {}.", words.jobs, words.time_unit, words.time_units)
        };
        Table {
            head: table::head([("", "type"), sources.kind(), SIMULATED]),
            rows: rows.collect(),

            remark,
            ..Table::default()
        }
    })
}

pub(super) fn shares(lab: LiveLab) -> AnyView {
    let simulation = expect_context::<Work>();
    let figure = move |_| {
        let stations =
            simulated(simulation, |answer| Some(answer.stations.clone())).unwrap_or_default();
        let mut marks = Vec::new();
        for (measures, lane) in stations.values().rev().zip(0..) {
            let mut start = 0.0;
            for state in MachineState::ALL {
                let ink = state.ink();
                let share = measures.get(state.measure()).map_or(0.0, |share| share.value);
                let label = if ink == Ink::Working {
                    format!("{:.0}%", 100.0 * share)
                } else {
                    String::new()
                };
                marks.push(Mark::Span {
                    x: start..start + share,
                    lane: f64::from(lane) + 0.5,
                    ink,
                    label,
                });
                start += share;
            }
        }
        Figure {
            x: Axis::new("simulated share of time", 0.0..1.0, Ticks::Percent),
            y: Axis::of_lanes("", stations.into_keys().rev().collect()),
            marks,
        }
    };
    with_legend(lab, NodeRef::new(), view! { <Chart description="Each machine's shares of time in each state" figure is_stale=simulation.is_stale /> }.into_any())
}
