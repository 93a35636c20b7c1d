//! Every method beside the simulation, and where the flow time goes.

use leptos::prelude::*;
use queuelab_chart::{Axis, Figure, Ink, Mark, Ticks, round_up};
use queuelab_model::{Answer, Kind, Measure, digits::significant};
use queuelab_study::{
    Report, Target, Traffic, bottleneck, flow_time_parts, method, relative_error, service_measures,
};
use queuelab_web_lab::{
    Chart, LiveLab, Task, Update, Work, interval_text, simulated,
    table::{Table, head},
};
use queuelab_web_ui::controls::announcement;

use crate::{table::flowing, workbench::Workbench};

const PARTS: [(&str, Ink); 4] = [
    ("waiting", Ink::Waiting),
    ("working", Ink::Working),
    ("down", Ink::Down),
    ("blocked", Ink::Blocked),
];
/// Of a larger shop, the chart has those that take the longest.
const MOST_LANES: usize = 10;

#[derive(Clone, Copy)]
pub(crate) struct Results {
    workbench: Workbench,
    lab: LiveLab,
    formulas: Work,
    simulation: Work,
    /// The simulation comes last.
    answers: Memo<Vec<Answer>>,
}

fn title(name: &str) -> &'static str {
    method(name).map_or("Simulation", |method| method.title)
}

fn report(work: Work) -> Report {
    if let Some(Update::Report(report)) = work.update.get() {
        report
    } else {
        Report::of(Vec::new())
    }
}

impl Results {
    pub(crate) fn new(workbench: Workbench, lab: LiveLab, simulation: Work) -> Self {
        let formulas = Work::following(move || Task::Solve {
            model: lab.scene.read().model().clone(),
            distributions: false,
            method: None,
        });
        lab.follow_exact(formulas);
        // The two are never shown together if they are of different models.
        let answers = Memo::new(move |last: Option<&Vec<Answer>>| {
            match (formulas.is_stale.get(), simulation.is_stale.get()) {
                (true, true) => last.cloned().unwrap_or_default(),
                _ => {
                    let current =
                        [formulas, simulation].into_iter().filter(|work| !work.is_stale.get());
                    current.flat_map(|work| report(work).for_reading().answers).collect()
                }
            }
        });
        Self { workbench, lab, formulas, simulation, answers }
    }

    fn table(self) -> Table {
        let (answers, scene) = (self.answers.read(), self.lab.scene.get());
        let (usual, words) = (Target::usual(scene.model()), self.lab.words());
        let measures: &[(Measure, &str)] = match scene.model().stores {
            Some(_) => &[
                (Measure::FillRate, "fill rate"),
                (Measure::Inventory, "inventory"),
                (Measure::Backlog, "backlog"),
            ],
            None => &[
                (Measure::Throughput, "throughput"),
                (Measure::Wip, "WIP"),
                (Measure::FlowTime, "flow time"),
            ],
        };
        let judge = answers.iter().find(|answer| {
            matches!(answer.kind, Kind::Exact | Kind::Simulation)
                && answer.has_long_run()
                && usual.of(answer).is_some()
        });
        let row = |answer: &Answer| {
            // The bound on the throughput is the arrival rate wherever the shop can keep up.
            let shown = |measure| match (&*answer.method, measure) {
                ("capacity", Measure::Throughput) if scene.model().is_open() => Measure::Capacity,
                _ => measure,
            };
            let cell = |&(measure, _): &(Measure, &str)| match answer
                .get(None, shown(measure))
                .filter(|_| answer.has_long_run() || measure == Measure::Throughput)
            {
                Some(estimate) if answer.kind == Kind::Simulation => interval_text(estimate),
                estimate => {
                    estimate.map_or("–".into(), |estimate| significant(estimate.value, 4))
                }
            };
            let error = judge
                .filter(|_| answer.kind == Kind::Approximation)
                .and_then(|judge| relative_error(usual.of(answer)?.value, usual.of(judge)?.value));
            let kind = match answer.kind {
                Kind::Exact => "exact".into(),
                _ => error.map_or(String::new(), |error| {
                    format!("{:+.1}%", 100.0 * error).replace('-', "−")
                }),
            };
            [title(&answer.method).into()]
                .into_iter()
                .chain(measures.iter().map(cell))
                .chain([kind])
                .collect()
        };
        let has_figures =
            |answer: &Answer| answer.kind != Kind::Bound || scene.model().stores.is_none();
        let columns = measures.iter().map(|&(_, name)| ("number", name.into()));
        let name = measures
            .iter()
            .find(|(measure, _)| *measure == usual.measure)
            .map_or("", |(_, name)| name);
        let against = if judge.is_some_and(|judge| judge.kind == Kind::Exact) {
            "exact answer"
        } else {
            "simulation"
        };
        let error = match answers.iter().any(|answer| answer.kind == Kind::Approximation) {
            true => format!(" The error is in {name}, against the {against}."),
            false => String::new(),
        };
        Table {
            head: [("", "method".into())]
                .into_iter()
                .chain(columns)
                .chain([("number", "error".into())])
                .collect(),
            rows: answers.iter().filter(|answer| has_figures(answer)).map(row).collect(),
            remark: format!(
                "Times are in {}, and ± gives a 95% interval.{error}",
                words.time_units
            ),
            ..Table::default()
        }
    }

    /// The measures of due dates, scrap, setups, operators and costs, where the model has any.
    fn service_table(self) -> Table {
        let (answers, scene) = (self.answers.read(), self.lab.scene.get());
        let row = |path: String| {
            let target = Target::find(scene.model(), &path).ok()?;
            let first = |kind| {
                let own = answers.iter().filter(|own| own.kind == kind && own.has_long_run());
                own.filter_map(|answer| target.of(answer)).next()
            };
            Some(vec![
                self.workbench.words(&path).measure_axis(),
                first(Kind::Exact).map_or("–".into(), |exact| significant(exact.value, 4)),
                first(Kind::Simulation).map_or("–".into(), interval_text),
            ])
        };
        Table {
            head: head([("", "measure"), ("number", "exact"), ("number", "simulation")]),
            rows: service_measures(scene.model()).into_iter().filter_map(row).collect(),
            ..Table::default()
        }
    }

    pub(crate) fn service(self) -> AnyView {
        let is_shown =
            Memo::new(move |_| !service_measures(self.lab.scene.read().model()).is_empty());
        let card = move || {
            view! {
                <section class="card" aria-label="Service and cost">
                    <div class="heading"><h2>"Service and cost"</h2></div>
                    {flowing("Service and cost", self.simulation.is_stale.into(), move || self.service_table())}
                </section>
            }
        };
        (move || is_shown.get().then(card)).into_any()
    }

    fn factory_figures(self) -> Option<String> {
        let figures = report(self.formulas).factory.filter(|own| own.stations.len() > 1)?;
        let [time, rate, wip] =
            [figures.raw_process_time, figures.bottleneck_rate?, figures.critical_wip?]
                .map(|figure| significant(figure, 4));
        Some(format!("Raw process time {time}, bottleneck rate {rate}, critical WIP {wip}."))
    }

    /// Each message once, after the methods that give it.
    fn warnings(self) -> Vec<String> {
        let mut messages: Vec<String> = Vec::new();
        let failures = [self.formulas, self.simulation].map(|work| {
            if let Some(Update::Failed(message)) = work.update.get() { Some(message) } else { None }
        });
        let answers = self.answers.read();
        let settled =
            answers.iter().filter(|answer| answer.run.is_none() || self.simulation.is_done.get());
        for message in settled
            .flat_map(|answer| &answer.warnings)
            .map(|warning| warning.message.clone())
            .chain(failures.into_iter().flatten())
        {
            if !messages.contains(&message) {
                messages.push(message);
            }
        }
        messages
    }

    fn bottleneck(self) -> String {
        let scene = self.lab.scene.get();
        let (model, traffic) = (scene.model(), Traffic::of(scene.model()));
        match bottleneck(model) {
            _ if model.stations.len() == 1 || model.crew.is_some() => String::new(),
            None => "No single station is the bottleneck.".into(),
            Some(index) => {
                let load = traffic
                    .offered_loads()
                    .filter(|_| model.horizon.is_none())
                    .map(|loads| format!(", with a load of {:.0}%", 100.0 * loads[index]));
                format!(
                    "The bottleneck is {}{}.",
                    model.stations[index].name,
                    load.unwrap_or_default()
                )
            }
        }
    }

    pub(crate) fn methods(self) -> AnyView {
        let declined = Memo::new(move |_| {
            report(self.formulas)
                .declined
                .iter()
                .map(|own| {
                    (
                        method(&own.method).map_or("Simulation", |method| method.distinct_title()),
                        format!(" {}.", own.reason),
                    )
                })
                .collect::<Vec<_>>()
        });
        let (warnings, is_busy) = (Memo::new(move |_| self.warnings()), move || {
            !(self.formulas.is_done.get() && self.simulation.is_done.get())
        });
        let spoken = move || {
            let table = (!is_busy()).then(|| self.table())?;
            let figures =
                table.head.iter().zip(table.rows.last()?).filter(|(_, cell)| !cell.is_empty());
            let figures: Vec<String> =
                figures.map(|((_, name), cell)| format!("{name} {cell}")).collect();
            Some(format!("Results: {}. {}", figures.join("; "), self.bottleneck()))
        };
        view! {
            {announcement(spoken)}
            <section class="card" aria-label="Methods" aria-busy=move || is_busy().to_string()>
                <div class="heading"><h2>"Every method"</h2><span class="verdict">{move || self.bottleneck()}</span></div>
                {flowing("Every method", Signal::derive(move || self.formulas.is_stale.get() && self.simulation.is_stale.get()), move || self.table())}
                {move || self.factory_figures().map(|text| view! { <p class="remark">{text}</p> })}
                {move || warnings.get().into_iter().map(|message| view! { <p class="note warning">{message}</p> }).collect_view()}
                <details>
                    <summary>{move || format!("{} methods do not apply", declined.read().len())}</summary>
                    <ul>{move || declined.get().into_iter().map(|(title, reason)| view! { <li><b>{title}</b>{reason}</li> }).collect_view()}</ul>
                </details>
            </section>
        }
        .into_any()
    }

    pub(crate) fn flow_time(self) -> AnyView {
        let lanes = Memo::new(move |_| {
            let named = |answer: &Answer| {
                answer.has_long_run().then(|| {
                    answer.stations.keys().cloned().zip(flow_time_parts(answer)).collect::<Vec<_>>()
                })
            };
            simulated(self.simulation, named).unwrap_or_default()
        });
        let total = |parts: &[f64; 4]| parts.iter().sum::<f64>();
        let figure = move |_| {
            let mut lanes = lanes.get();
            if lanes.len() > MOST_LANES {
                tiny_sort::stable::sort_by(&mut lanes, |a, b| total(&b.1).total_cmp(&total(&a.1)));
                lanes.truncate(MOST_LANES);
            }
            let mut marks = Vec::new();
            for ((_, parts), lane) in lanes.iter().rev().zip(0..) {
                let mut start = 0.0;
                for (time, (_, ink)) in parts.iter().zip(PARTS) {
                    marks.push(Mark::Span {
                        x: start..start + time,
                        lane: f64::from(lane) + 0.5,
                        ink,
                        label: String::new(),
                    });
                    start += time;
                }
            }
            let longest = lanes.iter().map(|lane| total(&lane.1)).fold(0.0, f64::max);
            Figure {
                x: Axis::new(
                    format!("simulated {} of one job", self.workbench.words("wip").time_units),
                    0.0..round_up(longest),
                    Ticks::Numbers,
                ),
                y: Axis::of_lanes("", lanes.into_iter().rev().map(|lane| lane.0).collect()),
                marks,
            }
        };
        let entry = move |(index, (name, _)): (usize, (&'static str, Ink))| {
            let share = move || {
                lanes.read().iter().map(|lane| lane.1[index]).sum::<f64>()
                    / lanes.read().iter().map(|lane| total(&lane.1)).sum::<f64>()
            };
            let label = move || {
                let has_operators = !self.lab.scene.read().model().operators.is_empty();
                if name == "down" && has_operators { "down or no operator" } else { name }
            };
            move || {
                (share() > 1e-9).then(|| view! { <li><span class=format!("swatch {name}")></span>{format!("{} {:.0}%", label(), 100.0 * share())}</li> })
            }
        };
        view! {
            <section class="card charts" aria-label="Where the flow time goes">
                <div class="heading"><h2>"Where the flow time goes"</h2></div>
                <div class="view" data-view="flow-time">
                    <div class="timeline">
                        <ul class="legend">{PARTS.into_iter().enumerate().map(entry).collect_view()}</ul>
                        <Chart description="A job's mean time at each station: waiting, working, down and blocked" figure is_stale=self.simulation.is_stale />
                    </div>
                    <p class="remark over" hidden=move || !lanes.read().is_empty()>{move || if self.simulation.is_done.get() { "This shop has no long run." } else { "Working…" }}</p>
                </div>
            </section>
        }
        .into_any()
    }
}
