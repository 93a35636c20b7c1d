use leptos::prelude::*;
use queuelab_course::{LabState, Slider, View};
use queuelab_model::{Parameter, limits};

use super::{LiveLab, slider::SliderControl};
use crate::{
    views::{
        self, Answers, AnswersOverTime, ControlFloor, Curves, Floor, FloorCaption,
        has_control_floor,
    },
    work::{Task, Work},
};

/// How many jobs the lab simulates at each setting: a second or two, so that the interval can be
/// seen to narrow.
pub(crate) const EFFORT: f64 = 2e7;

#[component]
pub(crate) fn LabPanel(lab: LiveLab) -> impl IntoView {
    let definition = lab.definition();
    let distributions = definition.start().shop().measure.measure.is_detail()
        || (definition.views.iter()).any(|view| {
            matches!(view, View::Distribution | View::WaitDistribution | View::States | View::Seen)
        });
    let simulation = Work::following(move || {
        let mut options = lab.options(EFFORT);
        options.distributions = distributions;
        Task::Simulate { model: lab.scene.read().model().clone(), options, is_watched: true }
    });
    provide_context(simulation);
    let curves = definition.is_over_time().then(|| Curves::new(lab, simulation));
    curves.into_iter().for_each(provide_context);
    let shows_demand = definition.views.iter().any(|view| view.shows_demand());
    let is_dragged = |slider: &Slider| {
        shows_demand && slider.parameter.and_then(Parameter::profile_point).is_some()
    };
    let sliders = definition
        .sliders
        .iter()
        .cloned()
        .enumerate()
        .filter(|(_, slider)| !is_dragged(slider))
        .map(|(index, slider)| view! { <SliderControl lab index slider /> });
    let has_charts = definition.views.iter().any(|view| !view.is_trace());
    view! {
        <section class="lab" class:tall=curves.is_some() || definition.start().model().is_controlled() aria-label="Lab">
            <div class="card sliders" hidden=definition.sliders.iter().all(is_dragged)>{sliders.collect_view()}</div>
            <FloorCard lab />
            {has_charts.then(|| view! { <section class="card charts" aria-label=if curves.is_some() { "Over time" } else { "The long run" }><Views lab traces=false /></section> })}
            {match curves {
                Some(curves) => view! { <AnswersOverTime lab curves /> }.into_any(),
                None => view! { <Answers lab simulation /> }.into_any(),
            }}
        </section>
    }
}

#[component]
pub(crate) fn FloorCard(
    lab: LiveLab,
    /// The traces are drawn only on request.
    #[prop(optional)]
    is_folded: bool,
) -> impl IntoView {
    let is_open = RwSignal::new(!is_folded);
    let playback = lab.playback;
    let new_luck = move |_| {
        // A short seed is one that a lecturer can read out.
        let fresh = getrandom::u32().map(|seed| u64::from(seed % 1_000_000));
        lab.state.update(|state| state.seed = fresh.unwrap_or((state.seed + 1) % limits::SEED));
    };
    let speeds = LabState::SPEEDS.map(|speed| {
        view! { <option value=speed prop:selected=move || playback.speed.get() == speed>{format!("{speed}×")}</option> }
    });
    let layouts = lab.definition().layouts.iter().enumerate().map(|(index, layout)| {
        view! { <button type="button" aria-pressed=move || (lab.scene.read().layout == index).to_string() on:click=move |_| lab.show(index)>{layout.label.clone()}</button> }
    }).collect::<Vec<_>>();
    let is_sketched = Memo::new(move |_| has_control_floor(lab.scene.read().model()));
    view! {
        <section class="card shop" class:untraced=!lab.has_traces() aria-label="The floor">
            <div class="heading">
                {match layouts.len() {
                    1 => view! { <h2>"The floor"</h2> }.into_any(),
                    _ => view! { <div class="layouts" role="group" aria-label="Layout">{layouts}</div> }.into_any(),
                }}
                <FloorCaption lab />
                <div class="controls">
                    <button type="button" title=move || format!("Draw other jobs. This is seed {}.", lab.seed.get()) on:click=new_luck>"New luck"</button>
                    <button
                        type="button"
                        title="Keep this setting on screen while you try another"
                        hidden=lab.definition().sliders.is_empty()
                        aria-pressed=move || lab.pinned.read().is_some().to_string()
                        on:click=move |_| lab.state.update(|state| state.pinned = state.scene.clone().filter(|_| state.pinned.is_none()))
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
                true => view! { <ControlFloor lab /> }.into_any(),
                false => view! { <Floor lab /> }.into_any(),
            }}
            {is_folded.then(|| view! { <button type="button" class="plain fold" aria-expanded=move || is_open.get().to_string() on:click=move |_| is_open.set(!is_open.get())>{move || if is_open.get() { "Hide the timelines" } else { "Show the timelines" }}</button> })}
            {move || (lab.has_traces() && is_open.get()).then(|| view! { <Views lab traces=true /> })}
        </section>
    }
}

/// The lab's traces, or its other views: one in front, and a tab for each.
#[component]
pub(crate) fn Views(lab: LiveLab, traces: bool) -> impl IntoView {
    let offered: Vec<View> =
        lab.definition().views.iter().copied().filter(|view| view.is_trace() == traces).collect();
    let front =
        Memo::new(move |_| lab.views.read().iter().copied().find(|view| view.is_trace() == traces));
    let tab = |&view: &View| {
        view! {
            <button type="button" aria-pressed=move || (front.get() == Some(view)).to_string() on:click=move |_| view.bring_to_front(&mut lab.state.write().views)>
                {views::title(view, lab)}
            </button>
        }
    };
    let tabs = match offered[..] {
        [] => None,
        [_] if traces => None,
        [only] => Some(view! { <div class="heading"><h2>{views::title(only, lab)}</h2></div> }.into_any()),
        _ => Some(view! { <div class="tabs" role="group" aria-label="View">{offered.iter().map(tab).collect_view()}</div> }.into_any()),
    };
    view! {
        {tabs}
        <div class="view" data-view=move || front.get().map(View::name)>{move || front.get().map(|view| untrack(|| views::show(view, lab)))}</div>
    }
}
