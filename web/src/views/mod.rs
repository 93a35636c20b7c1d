//! One file for each view, or for a few of a kind.

mod allocation;
mod answers;
mod arrivals;
pub(crate) mod canvas;
mod comparison;
mod control;
mod cumulative;
mod curve;
mod distribution;
mod export;
mod floor;
mod in_words;
mod mean_values;
mod method;
mod over_time;
mod programs;
mod recursion;
mod states;
mod stations;
pub(crate) mod table;
mod timeline;
mod traces;
mod way_up;

use std::ops::Range;

use leptos::prelude::*;
use queuelab_chart::{Ink, Mark};
use queuelab_course::{Scene, Shop, View};
use queuelab_model::{Answer, Estimate, digits};
use queuelab_study::{AnalysisKind, AnalysisResult, FluidTimes};

use crate::{
    lab::LiveLab,
    work::{Task, Update, Work},
};
pub(crate) use answers::Answers;
pub(crate) use control::{ControlFloor, has_control_floor};
pub(crate) use floor::{Floor, FloorCaption, Picker};
use over_time::charts::Subject;
pub(crate) use over_time::{AnswersOverTime, Curves};

pub(crate) fn show(view: View, lab: LiveLab) -> AnyView {
    match view {
        View::Waits => traces::waits(lab),
        View::Wip => traces::wip(lab),
        View::Timeline => timeline::show(lab),
        View::Recursion => recursion::show(lab),
        View::Curve => curve::show(lab),
        View::Distribution => distribution::of_jobs(lab),
        View::WaitDistribution => distribution::of_waits(lab),
        View::States => states::show(lab),
        View::WayUp => way_up::show(lab),
        View::Events => programs::events(lab),
        View::Processes => programs::processes(lab),
        View::ThreeWays => programs::waits(lab),
        View::Arrivals => arrivals::ticks(lab),
        View::Counts => arrivals::counts(lab),
        View::Cumulative => cumulative::show(lab),
        View::Seen => distribution::as_seen(lab),
        View::Intervals => method::intervals(lab),
        View::WarmUp => method::warm_up(lab),
        View::Batches => method::batches(lab),
        View::Precision => method::precision(lab),
        View::Paired => comparison::difference(lab, None),
        View::Layouts => comparison::layouts(lab),
        View::Stations => stations::table(lab),
        View::Shares => stations::shares(lab),
        View::Allocation => allocation::show(lab),
        View::Methods => comparison::methods(lab),
        View::Classes => stations::classes(lab),
        View::MeanValues => mean_values::show(lab),
        View::WipOverTime => over_time::charts::show(lab, Subject::Wip),
        View::ThroughputOverTime => over_time::charts::show(lab, Subject::Throughput),
        View::OutputOverTime => over_time::charts::show(lab, Subject::Output),
        View::FlowTimeOverTime => over_time::charts::show(lab, Subject::FlowTime),
        View::StationsOverTime => over_time::charts::show(lab, Subject::Stations),
        View::ClassesOverTime => over_time::charts::show(lab, Subject::Classes),
        View::Deviations => over_time::deviations(lab),
        View::NetStock => control::stock::over_time(lab),
        View::TradeOff => control::trade_off::show(lab),
        View::Stores => control::stock::table(lab),
        View::BestStock => control::stock::best(lab),
        View::PolicyMap => control::policy_map::show(lab),
        View::Circuit => over_time::circuit::show(lab),
        View::NoisyFluid => over_time::fluid::path(lab),
        View::FluidPaired => comparison::difference(lab, Some(FluidTimes::Uniform)),
        View::FluidTest => over_time::fluid::test(lab),
    }
}

pub(crate) fn title(view: View, lab: LiveLab) -> String {
    let is_closed = lab.definition().start().model().population().is_some();
    match view {
        View::Waits => "Waits",
        View::Wip | View::WipOverTime => "WIP",
        View::Timeline => "Timeline",
        View::Recursion => "Job by job",
        View::Curve => return curve::title(lab),
        View::Distribution => "Distribution",
        View::WaitDistribution => "Long waits",
        View::States => "States",
        View::WayUp if is_closed => "From the start",
        View::WayUp => "From empty",
        View::Events => "Events",
        View::Processes => "Processes",
        View::ThreeWays => "Three programs",
        View::Arrivals => "Arrivals",
        View::Counts => "Counts",
        View::Cumulative => "In and out",
        View::Seen => "What arrivals see",
        View::Intervals => "100 intervals",
        View::WarmUp => "Warm-up",
        View::Batches => "Batches",
        View::Precision => "Until ±5%",
        View::Paired | View::FluidPaired => "Difference",
        View::Layouts => "Compare",
        View::Stations | View::StationsOverTime => "Stations",
        View::Shares => "Time shares",
        View::Allocation if is_closed => "Best split",
        View::Allocation => "Best buffers",
        View::Methods | View::Deviations => "All methods",
        View::Classes | View::ClassesOverTime => "Job types",
        View::MeanValues => "Step by step",
        View::ThroughputOverTime => "Throughput",
        View::OutputOverTime => "Output",
        View::FlowTimeOverTime => "Flow time",
        View::Circuit => "Circuit",
        View::NetStock => "Stock",
        View::TradeOff => "Service for stock",
        View::Stores => "Stores",
        View::BestStock => "Best stock",
        View::PolicyMap => "Policy map",
        View::NoisyFluid => "Noisy fluid",
        View::FluidTest => "t-test",
    }
    .into()
}

/// The station that the views look at: that of the lab's measure, or else the last.
fn station_in_view(scene: &Scene) -> usize {
    scene.shop().measure.station.unwrap_or(usize::MAX).min(scene.model().stations.len() - 1)
}

/// Of the lab's measure.
fn exact_value(shop: &Shop) -> Option<f64> {
    Some(shop.measure.of(shop.exact().ok()?)?.value)
}

pub(crate) fn number_text(estimate: Option<Estimate>) -> String {
    estimate.map_or("–".into(), |estimate| digits::significant(estimate.value, 3))
}

pub(crate) fn interval_text(estimate: Estimate) -> String {
    let (value, half_width) = digits::interval(estimate, 3);
    half_width
        .map_or(value.clone(), |half_width| format!("{value} ± {half_width}"))
        .replace('-', "−")
}

/// An experiment on the lab's present setting: its work, and what it has found so far.
fn analyse(lab: LiveLab, kind: fn(&Scene) -> AnalysisKind) -> (Work, Memo<Option<AnalysisResult>>) {
    let work = Work::following(move || {
        let (scene, mut options) = (lab.scene.get(), lab.options(0.0));
        options.measure = Some(scene.shop().measure);
        Task::Analyse(kind(&scene), scene.model().clone(), options)
    });
    (work, finding(work))
}

fn finding(work: Work) -> Memo<Option<AnalysisResult>> {
    Memo::new(move |_| match work.update.get() {
        Some(Update::AnalysisResult(finding)) => Some(finding),
        _ => None,
    })
}

/// What to say where a task has given nothing to show.
pub(crate) fn excuse(work: Work) -> String {
    match work.update.get() {
        Some(Update::Failed(message)) => message,
        _ if work.is_done.get() => "The runs ended with nothing to measure.".into(),
        _ => "Working…".into(),
    }
}

/// Something from the latest answer of the lab's simulation.
pub(crate) fn simulated<T>(simulation: Work, pick: impl FnOnce(&Answer) -> Option<T>) -> Option<T> {
    match &*simulation.update.read() {
        Some(Update::Report(report)) => pick(report.answers.first()?),
        _ => None,
    }
}

pub(crate) fn exact_line(points: Vec<(f64, f64)>, label: &str) -> Mark {
    Mark::Line { points, ink: Ink::Exact, label: label.into() }
}

fn pinned_line(points: Vec<(f64, f64)>) -> Mark {
    Mark::Line { points, ink: Ink::Reference, label: "pinned".into() }
}

pub(crate) fn simulation_dots(estimates: impl IntoIterator<Item = (f64, Estimate)>) -> Mark {
    let dot = |(at, estimate): (f64, Estimate)| {
        ((at, estimate.value), estimate.half_width.unwrap_or(0.0))
    };
    Mark::Dots { dots: estimates.into_iter().map(dot).collect(), label: "simulation".into() }
}

fn level_line(level: Option<f64>, x: &Range<f64>, label: &str) -> Mark {
    exact_line(level.iter().flat_map(|&level| [(x.start, level), (x.end, level)]).collect(), label)
}
