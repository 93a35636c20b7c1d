//! The birth-death diagram of one queue or of two machines, with the floor's state marked.

use leptos::prelude::*;
use queuelab_floor::state_diagram::{shown_states, state_at};
use queuelab_model::{Measure, digits};
use queuelab_study::BirthDeath;

use super::distribution::Known;
use crate::{live_lab::LiveLab, size::measure};

pub(super) fn show(lab: LiveLab) -> AnyView {
    let (known, node, playback) = (Known::of(lab), NodeRef::new(), lab.playback);
    let size = measure(node);
    let chain = Memo::new(move |_| BirthDeath::of(lab.scene.read().model()).ok());
    let now = Memo::new(move |_| {
        let is_two_machines = chain.get().is_some_and(|chain| chain.is_two_machines);
        state_at(&playback.path.read(), playback.last_event.get(), is_two_machines)
    });
    let shares = Memo::new(move |_| {
        let scene = lab.scene.get();
        let mut shares: Vec<f64> =
            known.exact.read().jobs.iter().map(|share| share.value).collect();
        // With two machines, a full second station is two states: the first is blocked, or not yet.
        let blocked =
            scene.shop().exact().ok().and_then(|answer| answer.get(Some(0), Measure::Blocked));
        let is_split = chain
            .get()
            .is_some_and(|chain| chain.is_two_machines && chain.top == Some(shares.len()));
        if let Some((blocked, full)) = blocked.filter(|_| is_split).zip(shares.pop_if(|_| is_split))
        {
            shares.extend([(full - blocked.value).max(0.0), blocked.value]);
        }
        shares
    });

    let states = Memo::new(move |_| {
        shown_states(
            chain.get().and_then(|chain| chain.top),
            (size.get().width / (5.0 * size.get().font)) as usize,
            now.get(),
        )
    });
    let rungs = Memo::new(move |_| {
        chain.get().map_or(Vec::new(), |chain| rungs(chain, &states.read(), &shares.read()))
    });
    // Each keeps its elements, so that a slider changes only their text.
    let rung = move |place: usize| {
        let own = Memo::new(move |_| rungs.read().get(place).cloned().unwrap_or_default());
        // A memo, because `own` follows from `now`, and an effect could then miss a change of `now`.
        let is_here = Memo::new(move |_| own.read().state == Some(now.get()));
        let share = move || own.read().share.clone().unwrap_or_default();
        view! {
            {(place > 0).then(|| view! {
                <li class="arrows" aria-hidden="true"><span class="up">{move || own.read().rates[0].clone()}</span><span class="down">{move || own.read().rates[1].clone()}</span></li>
            })}
            <li class="state" class:gap=move || own.read().state.is_none() class:here=is_here>
                <span class="share">
                    {move || share().0}<span class="column" hidden=move || own.read().share.is_none() style:height=move || share().1></span>
                </span>
                <span class="circle">{move || own.read().state.map_or("…".into(), |state| state.to_string())}</span>
                <small>{move || own.read().meaning}</small>
            </li>
        }
    };
    let unit = lab.words().time_unit;
    let remark = move || match chain.get() {
        None => "This diagram is for one station, or for two machines and a buffer.".into(),
        Some(chain) if !chain.is_markov => {
            "These times have a memory, so the steps have no fixed rates.".into()
        }
        Some(_) if shares.read().is_empty() => {
            "Steps up are at least as likely as steps down, so no state keeps a share of the time."
                .into()
        }
        Some(_) => {
            format!("Bars: exact share of time. Arrows: steps per {unit}. Black: the floor now.")
        }
    };
    view! { <div class="states" node_ref=node><ol><For each=move || 0..rungs.read().len() key=|&place| place children=rung /></ol><p class="remark">{remark}</p></div> }
        .into_any()
}

/// A state as it is drawn, or a gap.
#[derive(Clone, Default, PartialEq)]
struct Rung {
    state: Option<usize>,
    /// Up to it from the one before, and down again.
    rates: [String; 2],
    /// Of the time, and its bar's height, which leaves a line free for that.
    share: Option<(String, String)>,
    meaning: &'static str,
}

fn rungs(chain: BirthDeath, states: &[Option<usize>], shares: &[f64]) -> Vec<Rung> {
    let highest = shares.iter().copied().fold(0.0, f64::max);
    let rate = |rate: f64| if chain.is_markov { digits::short(rate, 3) } else { String::new() };
    let [bottom, top] =
        if chain.is_two_machines { ["starved", "blocked"] } else { ["empty", "full"] };
    let rung = |(place, &state): (usize, &Option<usize>)| {
        let below = place.checked_sub(1).and_then(|below| states[below]);
        let upper = state.or(below.map(|below| below + 1)).unwrap_or(0);
        let share = state.and_then(|state| shares.get(state));
        Rung {
            state,
            rates: [rate(chain.rate_up), rate(chain.rate_down(upper))],
            share: share.map(|share| {
                (
                    format!("{:.1}%", 100.0 * share),
                    format!("calc({:.3} * (100% - 1.8em))", share / highest),
                )
            }),
            meaning: match state {
                Some(0) => bottom,
                Some(_) if state == chain.top => top,
                _ => "",
            },
        }
    };
    states.iter().enumerate().map(rung).collect()
}
