//! Which function draws each view, and in which part of the page's code it is. All else about a view is in [`View`].

use std::cell::Cell;

use leptos::prelude::*;
use queuelab_course::{Lab, LabState, View};
use queuelab_study::FluidTimes;
use queuelab_web_ui::on_demand::when_loaded;
use wasm_split_helpers::wasm_split;

use super::{
    allocation, arrivals, comparison,
    control::{policy_map, stock, trade_off},
    cumulative, curve, distribution, mean_values, method,
    over_time::{
        answers::{self, AnswersOverTime},
        charts::{self, Subject},
        circuit,
        curves::Curves,
        fluid,
    },
    programs, recursion, states, stations, timeline, traces, way_up,
};
use crate::{floor::sketched::SketchedFloor, live_lab::LiveLab, tasks::update::Work};

type Draw = fn(LiveLab) -> AnyView;

/// Each block becomes a function that is loaded on demand, except for the first.
macro_rules! drawing_functions {
    ({ $($view:ident => $draw:expr,)* } $($part:ident { $($own_view:ident => $own_draw:expr,)* })*) => {
        async fn load(view: View) -> Draw {
            match view {
                $(View::$view => $draw,)*
                $($(View::$own_view)|* => $part(view).await,)*
            }
        }
        $(
            #[wasm_split($part)]
            fn $part(view: View) -> Draw {
                match view {
                    $(View::$own_view => $own_draw,)*
                    _ => unreachable!("`load` asks each part only for its own views"),
                }
            }
        )*
    };
}

drawing_functions! {
    {
        Waits => traces::waits,
        Wip => traces::wip,
        Curve => curve::show,
        Distribution => distribution::of_jobs,
    }
    queue_views {
        WaitDistribution => distribution::of_waits,
        FlowTimes => distribution::of_flow_times,
        Seen => distribution::as_seen,
        States => states::show,
        WayUp => way_up::show,
        Recursion => recursion::show,
    }
    method_views {
        Events => programs::events,
        Processes => programs::processes,
        ThreeWays => programs::waits,
        Arrivals => arrivals::ticks,
        Counts => arrivals::counts,
        Cumulative => cumulative::show,
        Intervals => method::intervals,
        WarmUp => method::warm_up,
        Batches => method::batches,
        Precision => method::precision,
    }
    network_views {
        Timeline => timeline::show,
        Paired => |lab| comparison::difference(lab, None),
        FluidPaired => |lab| comparison::difference(lab, Some(FluidTimes::Uniform)),
        Layouts => comparison::layouts,
        Methods => comparison::methods,
        Stations => stations::table,
        Shares => stations::shares,
        Classes => stations::classes,
        Allocation => allocation::show,
        MeanValues => mean_values::show,
    }
    time_views {
        WipOverTime => |lab| charts::show(lab, Subject::Wip),
        ThroughputOverTime => |lab| charts::show(lab, Subject::Throughput),
        OutputOverTime => |lab| charts::show(lab, Subject::Output),
        FlowTimeOverTime => |lab| charts::show(lab, Subject::FlowTime),
        StationsOverTime => |lab| charts::show(lab, Subject::Stations),
        ClassesOverTime => |lab| charts::show(lab, Subject::Classes),
        Deviations => answers::deviations,
        Circuit => circuit::show,
        NoisyFluid => fluid::path,
        FluidTest => fluid::test,
    }
    control_views {
        NetStock => stock::over_time,
        Stores => stock::table,
        BestStock => stock::best,
        TradeOff => trade_off::show,
        PolicyMap => policy_map::show,
    }
}

#[wasm_split(control_views)]
fn load_control_floor() -> Draw {
    |lab| view! { <SketchedFloor lab /> }.into_any()
}

#[wasm_split(time_views)]
fn load_over_time() -> OverTime {
    OverTime {
        follow: |lab, simulation| provide_context(Curves::new(lab, simulation)),
        answers: |lab| view! { <AnswersOverTime lab curves=expect_context() /> }.into_any(),
    }
}

#[derive(Clone, Copy)]
struct OverTime {
    follow: fn(LiveLab, Work),
    answers: Draw,
}

thread_local! {
    static OVER_TIME: Cell<Option<OverTime>> = const { Cell::new(None) };
}

/// A lab can be shown once this is done. Its other views are loaded when they are asked for.
pub async fn load_opening_of(lab: &Lab) {
    for view in LabState::of_lab(Some(lab)).views {
        load(view).await;
    }
    if lab.start().model().is_controlled() {
        load_control_floor().await;
    }
    if lab.is_over_time() {
        load_for_any_model().await;
    }
}

/// For a page on which the user writes the model.
pub async fn load_for_any_model() {
    crate::load_later_solvers().await;
    OVER_TIME.set(Some(load_over_time().await));
}

pub(crate) fn show(view: View, lab: LiveLab) -> AnyView {
    when_loaded(load(view), lab)
}

pub fn title(view: View, lab: LiveLab) -> String {
    let title = view.title(lab.definition().start().model());
    match view {
        View::Curve => curve::title(lab),
        View::Distribution | View::WaitDistribution => {
            let scene = lab.scene.read();
            match &scene.model().stations[..] {
                [_] => title.into(),
                stations => {
                    format!("{title} at {}", stations[super::results::station_in_view(&scene)].name)
                }
            }
        }
        _ => title.into(),
    }
}

pub(crate) fn control_floor(lab: LiveLab) -> AnyView {
    when_loaded(load_control_floor(), lab)
}

/// For a lab over time: starts its solvers, whose curves the views find as context. Returns what draws its answers.
pub fn follow_over_time(lab: LiveLab, simulation: Work) -> Option<fn(LiveLab) -> AnyView> {
    let over_time = OVER_TIME.get().filter(|_| lab.definition().is_over_time())?;
    (over_time.follow)(lab, simulation);
    Some(over_time.answers)
}
