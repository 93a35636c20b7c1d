//! The cards of a lab.

use std::time::Duration;

use leptos::prelude::*;
use queuelab_course::{LabState, View};
use queuelab_web_ui::{background::QuietTime, delay::Delay, random::random_number};

use crate::{
    chart::component::Sliding,
    floor::component::{Floor, FloorCaption},
    later_solvers::solve_again_when_loaded,
    live_lab::LiveLab,
    size::on_visibility,
    slider::SliderControl,
    tasks::{task::Task, update::Work},
    views::{answers::Answers, registry},
};

/// How many jobs the lab simulates at each setting: a second or two, so that the interval can be
/// seen to narrow.
pub const EFFORT: f64 = 2e7;

#[component]
pub fn LabPanel(lab: LiveLab) -> impl IntoView {
    let definition = lab.definition();
    let distributions = definition.start().shop().measure.measure.is_detail()
        || (definition.views.iter()).any(|view| {
            matches!(
                view,
                View::Distribution
                    | View::WaitDistribution
                    | View::FlowTimes
                    | View::States
                    | View::Seen
            )
        });
    provide_context(QuietTime(lab.rest));
    solve_again_when_loaded(lab);
    Delay::new(Duration::from_millis(100)).run(move || lab.rehearse_steps());
    let simulation = Work::following(move || {
        let mut options = lab.options(EFFORT);
        options.distributions = distributions;
        Task::Simulate { model: lab.scene.read().model().clone(), options, is_watched: true }
    });
    provide_context(simulation);
    provide_context(Sliding(lab.is_sliding.into()));
    let answers_over_time = registry::follow_over_time(lab, simulation);
    let is_over_time = definition.is_over_time();
    let sliders: Vec<_> = (definition.sliders_in_card())
        .map(|(index, slider)| view! { <SliderControl lab index slider=slider.clone() /> })
        .collect();
    let has_sliders = !sliders.is_empty();
    // The main picture is the chart over time, or else the trace, or else the curve, or else the floor.
    let for_charts = if is_over_time { lab.with_deferred_floor() } else { lab.for_other_cards() };
    let for_curve = if is_over_time || lab.has_traces() { for_charts } else { lab };
    let has_charts = definition.views.iter().any(|view| !view.is_trace());
    let shows_map = move || in_front(lab, false) == Some(View::PolicyMap);
    view! {
        <section class="lab" class:with-map=shows_map class:without-trace=!lab.has_traces() class:tall=is_over_time || definition.start().model().is_controlled() aria-label="Lab">
            <div class="card sliders" hidden=!has_sliders>{sliders}</div>
            <FloorCard lab />
            {has_charts.then(|| view! { <section class="card charts" aria-label=if is_over_time { "Over time" } else { "The long run" }><Views lab=for_charts for_curve traces=false /></section> })}
            {match answers_over_time {
                Some(answers) => answers(lab),
                None => view! { <Answers lab simulation /> }.into_any(),
            }}
        </section>
    }
}

#[component]
pub fn FloorCard(
    lab: LiveLab,
    /// The traces are drawn only on request.
    #[prop(optional)]
    is_folded: bool,
) -> impl IntoView {
    let is_open = RwSignal::new(!is_folded);
    let playback = lab.playback;
    // A short seed is one that a lecturer can read out.
    let new_sample = move |_| lab.state.write().seed = random_number() % 1_000_000;
    let card = NodeRef::new();
    on_visibility(card, move |is_in_sight| playback.set_in_sight(is_in_sight));
    let speeds = LabState::SPEEDS.map(|speed| {
        view! { <option value=speed prop:selected=move || playback.speed.get() == speed>{format!("{speed}×")}</option> }
    });
    let layouts = lab.definition().layouts.iter().enumerate().map(|(index, layout)| {
        view! { <button type="button" aria-pressed=move || (lab.scene.read().layout == index).to_string() on:click=move |_| lab.show(index)>{layout.label.clone()}</button> }
    }).collect::<Vec<_>>();
    let is_over_time = lab.definition().is_over_time();
    let is_never_main = lab.has_traces() || is_over_time;
    let is_main = Memo::new(move |_| !is_never_main && in_front(lab, false) != Some(View::Curve));
    let for_jobs =
        lab.deferred_while(Signal::derive(move || lab.is_deferred.get() && !is_main.get()));
    // Only its own slider moves the curve. For the others, the floor's machines and routes follow.
    let for_plan = if is_never_main { for_jobs } else { lab };
    let for_traces = if is_over_time { for_jobs } else { lab };
    let is_sketched =
        Memo::new(move |_| queuelab_floor::sketch::can_show(for_plan.scene.read().model()));
    view! {
        <section class="card shop" class:untraced=!lab.has_traces() aria-label="The floor" node_ref=card>
            <div class="heading">
                {match layouts.len() {
                    1 => view! { <h2>"The floor"</h2> }.into_any(),
                    _ => view! { <div class="layouts" role="group" aria-label="Layout">{layouts}</div> }.into_any(),
                }}
                <FloorCaption lab=for_jobs />
                <div class="controls">
                    <button type="button" title=move || format!("Draw other jobs. This is seed {}.", lab.seed.get()) on:click=new_sample>"New sample"</button>
                    <button
                        type="button"
                        title="Keep this setting on screen while you try another"
                        hidden=lab.definition().sliders.is_empty()
                        aria-pressed=move || lab.pinned.read().is_some().to_string()
                        on:click=move |_| lab.toggle_pin()
                    >
                        "Pin"
                    </button>
                    <select aria-label="Speed" on:change=move |event| playback.set_speed(event_target_value(&event).parse().unwrap_or(1.0))>{speeds}</select>
                    <button type="button" on:click=move |_| playback.step(lab.views.read().contains(&View::Recursion))>"Step"</button>
                    <button type="button" class="main play" on:click=move |_| playback.set_paused(!playback.is_paused.get())>
                        {move || if playback.is_paused.get() { "Play" } else { "Pause" }}
                    </button>
                </div>
            </div>
            {move || match is_sketched.get() {
                true => registry::control_floor(for_plan),
                false => view! { <Floor lab=for_jobs scene=for_plan.scene /> }.into_any(),
            }}
            {is_folded.then(|| view! { <button type="button" class="plain fold" aria-expanded=move || is_open.get().to_string() on:click=move |_| is_open.set(!is_open.get())>{move || if is_open.get() { "Hide the timelines" } else { "Show the timelines" }}</button> })}
            {move || (lab.has_traces() && is_open.get()).then(|| view! { <Views lab=for_traces traces=true /> })}
        </section>
    }
}

/// One view, under its title.
pub fn view_card(view: View, lab: LiveLab) -> AnyView {
    view! {
        <section class="card charts">
            <div class="heading"><h2>{move || registry::title(view, lab)}</h2></div>
            <div class="view" data-view=view.name()>{registry::show(view, lab)}</div>
        </section>
    }
    .into_any()
}

fn in_front(lab: LiveLab, traces: bool) -> Option<View> {
    lab.views.read().iter().copied().find(|view| view.is_trace() == traces)
}

/// The lab's traces, or its other views: one in front, and a tab for each.
#[component]
pub fn Views(
    lab: LiveLab,
    traces: bool,
    #[prop(optional)] for_curve: Option<LiveLab>,
) -> impl IntoView {
    let show =
        move |view| registry::show(view, for_curve.filter(|_| view == View::Curve).unwrap_or(lab));
    let offered: Vec<View> =
        lab.definition().views.iter().copied().filter(|view| view.is_trace() == traces).collect();
    let front = Memo::new(move |_| in_front(lab, traces));
    let title = move |view| Memo::new(move |_| registry::title(view, lab));
    let tab = |&view: &View| {
        view! {
            <button type="button" aria-pressed=move || (front.get() == Some(view)).to_string() on:click=move |_| view.bring_to_front(&mut lab.state.write().views)>
                {title(view)}
            </button>
        }
    };
    let tabs = match offered[..] {
        [] => None,
        [_] if traces => None,
        [only] => Some(view! { <div class="heading"><h2>{title(only)}</h2></div> }.into_any()),
        _ => Some(view! { <div class="tabs" role="group" aria-label="View">{offered.iter().map(tab).collect_view()}</div> }.into_any()),
    };
    view! {
        {tabs}
        <div class="view" data-view=move || front.get().map(View::name)>{move || front.get().map(show)}</div>
    }
}
