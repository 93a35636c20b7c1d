//! A row for each thing that she may decide. A choice shows its price, and waits for her confirmation.

use leptos::{html, prelude::*};
use queuelab_course::{counted, typed_number};
use queuelab_game::{Decision, Lever, LeverKind, Period, Play};
use queuelab_model::{digits::money, limits};
use queuelab_web_ui::controls::{button, menu};
use wasm_bindgen::JsCast;

use crate::live_game::LiveGame;

/// Of her earlier decisions.
const MOST_LISTED: usize = 8;

pub(crate) fn show(game: LiveGame) -> AnyView {
    let rules = game.rules();
    let rows = rules.levers.iter().enumerate().map(|(index, lever)| row(game, index, lever));
    let last = Memo::new(move |_| {
        game.read(|play| {
            let last = play.decisions().last().filter(|last| last.day == play.day())?;
            Some(format!(
                "Decided today: {}. ",
                play.game().levers[last.lever].describe(last.value, &play.game().model)
            ))
        })
    });
    let earlier = Memo::new(move |_| {
        game.read(|play| {
            let all = play.decisions();
            let has_one_today = all.last().is_some_and(|last| last.day == play.day());
            all.iter()
                .rev()
                .skip(has_one_today.into())
                .take(MOST_LISTED)
                .map(|own| described(play, own))
                .collect::<Vec<_>>()
        })
    });
    let take_back = move |_| {
        game.pause();
        game.state
            .write()
            .change(|play| play.with_last_decision_taken_back().map(|earlier| *play = earlier));
    };
    view! {
        <section class="card decisions" aria-label="Decisions">
            <div class="heading"><h2>"Decisions"</h2></div>
            {rows.collect_view()}
            <p class="decided"><span role="status">{last}</span><button type="button" class="plain" hidden=move || last.read().is_none() on:click=take_back>"Undo"</button></p>
            <ul class="earlier" aria-label="Earlier decisions">{move || earlier.get().into_iter().map(|text| view! { <li>{text}</li> }).collect_view()}</ul>
        </section>
    }
    .into_any()
}

pub(crate) fn described(play: &Play, decision: &Decision) -> String {
    format!(
        "Day {}: {}",
        decision.day,
        play.game().levers[decision.lever].describe(decision.value, &play.game().model)
    )
}

fn row(game: LiveGame, index: usize, lever: &Lever) -> AnyView {
    let form = NodeRef::<html::Form>::new();
    let proposed = Memo::new(move |_| {
        game.proposals.read().iter().find(|own| own.lever == index).map(|own| own.value.clone())
    });
    let quote =
        Memo::new(move |_| Some(proposed.get()?.and_then(|value| game.offer(index, value))));
    let close = move || {
        game.propose(index, None);
        let first = form
            .get_untracked()
            .and_then(|form| form.query_selector("button, input, select").ok()?);
        first.and_then(|control| control.unchecked_into::<web_sys::HtmlElement>().focus().ok());
    };
    let confirm = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        let Some(Ok(value)) = proposed.get_untracked() else { return };
        game.pause();
        let outcome = game.state.write().change(|play| play.decide(index, value));
        if outcome == Some(Ok(())) {
            close();
        }
    };
    let offer = move || {
        quote.get().map(|quote| {
            let cancel = button("Cancel", close);
            match quote {
                Ok((decision, terms)) => view! {
                    <div class="offer"><p><b>{decision}". "</b>{terms}</p><button type="submit" class="main">"Confirm"</button>{cancel}</div>
                }
                .into_any(),
                Err(cause) => view! { <div class="offer refused"><p>{cause}</p>{cancel}</div> }.into_any(),
            }
        })
    };
    view! {
        <form class="lever" aria-label=lever.label.clone() node_ref=form on:submit=confirm>
            <span class="name">{lever.label.clone()}{detail(game, index, lever.kind)}</span>
            {control(game, index, lever, proposed)}
            <div class="offer-place" aria-live="polite">{offer}</div>
        </form>
    }
    .into_any()
}

/// What she needs to know for this decision, at a glance.
fn detail(game: LiveGame, index: usize, kind: LeverKind) -> AnyView {
    let text = move |play: &Play| match kind {
        LeverKind::Contract => {
            Some(format!("now: {}", play.game().contracts[play.contract()].terms()))
        }
        LeverKind::Machines(_) => {
            let trade = play.game().levers[index].trade?;
            Some(format!("{}, comes in {}", money(trade.price), counted(trade.delay.into(), "day")))
        }
        LeverKind::Cap => {
            Some(format!("WIP now: {}. At the cap, orders are turned away.", play.snapshot().wip))
        }
        LeverKind::Operators(pool) => {
            let load = Some(Period::last(play.days(), 7).operator_load(pool))
                .filter(|own| own.is_finite())?;
            let coming = play
                .deliveries_of(index)
                .next()
                .map(|own| format!("; one more on day {}", own.day));
            Some(format!("load {:.0}%{}", 100.0 * load, coming.unwrap_or_default()))
        }
        _ => None,
    };
    view! { <small>{move || game.read(text)}</small> }.into_any()
}

fn control(
    game: LiveGame,
    index: usize,
    lever: &Lever,
    proposed: Memo<Option<Result<i32, String>>>,
) -> AnyView {
    let value = Memo::new(move |_| game.read(|play| play.value(index)));
    let propose = move |value: Option<Result<i32, String>>| {
        game.pause();
        game.propose(index, value);
    };
    let set = move |new: Result<i32, String>| {
        propose(Some(new).filter(|new| *new != Ok(value.get_untracked())))
    };
    if lever.trade.is_some() {
        let [more, fewer] = if matches!(lever.kind, LeverKind::Machines(_)) {
            ["Buy", "Sell"]
        } else {
            ["Hire", "Dismiss"]
        };
        let count = move || match game.read(|play| play.planned_value(index)) - value.get() {
            0 => value.get().to_string(),
            coming => format!("{} + {coming}", value.get()),
        };
        return view! { <b>{count}</b>{button(more, move || propose(Some(Ok(1))))}{button(fewer, move || propose(Some(Ok(-1))))} }.into_any();
    }
    if !lever.choices.is_empty() {
        let options: Vec<_> = lever
            .choices
            .iter()
            .enumerate()
            .map(|(place, (_, label))| (place.to_string(), label.clone()))
            .collect();
        let chosen = Signal::derive(move || {
            proposed.get().and_then(Result::ok).unwrap_or(value.get()).to_string()
        });
        return menu(&lever.label, options.into(), chosen, move |place| {
            set(Ok(place.parse().unwrap_or(0)))
        });
    }
    let (label, least, most) = (lever.label.clone(), lever.least as u64, lever.most as u64);
    let read = move |event| {
        let number = typed_number(&event_target_value(&event))
            .and_then(|number| limits::whole(number, least, most));
        set(number.map(|number| number as i32).map_err(|error| format!("{label} {error}.")));
    };
    let field = NodeRef::<html::Input>::new();
    // What she is typing stays, until it is confirmed or given up.
    let is_typing = Memo::new(move |_| proposed.read().is_some());
    Effect::new(move |_| {
        field
            .get()
            .filter(|_| !is_typing.get())
            .map(|field| field.set_value(&value.get().to_string()))
    });
    view! { <input type="text" inputmode="numeric" aria-label=lever.label.clone() node_ref=field on:input=read /> }.into_any()
}
