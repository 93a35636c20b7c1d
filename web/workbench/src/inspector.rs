//! Changing the model without typing its text.

use leptos::prelude::*;
use queuelab_course::typed_number;
use queuelab_data::Unit;
use queuelab_model::digits;
use queuelab_web_lab::Picker;
use queuelab_web_ui::controls::{button, commands, field, listed, named_menu};
use queuelab_workbench::{Edit, Owner, form};

use crate::{
    entries::{entry_fields, folds},
    workbench::Workbench,
};

/// It also gives the floor its picker.
pub(crate) fn show(workbench: Workbench) -> AnyView {
    let is_connecting = RwSignal::new(false);
    Effect::watch(
        move || workbench.selected.track(),
        move |_, _, _| is_connecting.set(false),
        false,
    );
    let connect = move |(from, to)| {
        workbench.edit(Edit::Connect { from, to: Some(to), share: None });
        workbench.selected.set(Owner::Station(from));
    };
    let pick = move |station| match (workbench.selected.get(), is_connecting.get()) {
        (Owner::Station(from), true) => connect((from, station)),
        (Owner::Class(class), true) => {
            workbench.edit(Edit::Visit { class, station });
        }
        _ => workbench.selected.set(Owner::Station(station)),
    };
    let on_pick =
        Callback::new(move |station| workbench.place_in_text(station).into_iter().for_each(pick));
    let on_drag = Callback::new(move |(from, to)| {
        workbench.place_in_text(from).zip(workbench.place_in_text(to)).into_iter().for_each(connect)
    });
    provide_context(Picker::new(
        Memo::new(move |_| workbench.selected_on_floor()).into(),
        is_connecting.into(),
        on_pick,
        on_drag,
    ));

    let chip = move |owner: Owner| {
        let name = move || {
            workbench
                .owners
                .read()
                .iter()
                .find(|known| known.0 == owner)
                .map_or("Whole model".into(), |known| known.1.clone())
        };
        view! { <button type="button" class:class=matches!(owner, Owner::Class(_)) aria-pressed=move || (workbench.selected.get() == owner).to_string() on:click=move |_| workbench.selected.set(owner)>{name}</button> }
    };
    let add_station = move || {
        let (after, count) = (workbench.selected_station(), workbench.station_names().len());
        if workbench.edit(Edit::AddStation(after)) {
            workbench.selected.set(Owner::Station(after.map_or(count, |after| after + 1)));
        }
    };
    let add_class = move || {
        if workbench.edit(Edit::AddClass) {
            workbench
                .selected
                .set(workbench.owners.read().last().map_or(Owner::Model, |last| last.0));
        }
    };
    let entries = Memo::new(move |_| form(&workbench.text.read(), workbench.selected.get()));
    let (is_whole, station) = (
        Memo::new(move |_| workbench.selected.get() == Owner::Model),
        Memo::new(move |_| workbench.selected_station()),
    );
    let hint = move || match station.get() {
        _ if is_connecting.get() => "Now choose a machine on the floor.",
        Some(_) => "Or drag from one machine to another.",
        None => "",
    };
    view! {
        <section class="card inspector" aria-label="Build">
            <div class="layouts" role="group" aria-label="Part to edit">
                <For each=move || [Owner::Model].into_iter().chain(workbench.owners.get().into_iter().map(|known| known.0)) key=|&owner| owner children=chip />
            </div>
            <div class="row">
                {button("Add station", add_station)}
                {button("Add job class", add_class)}
                <button type="button" class="push" hidden=is_whole on:click=move |_| { workbench.edit(Edit::Remove(workbench.selected.get())); }>"Remove"</button>
            </div>
            <div class="fields">
                {entry_fields(workbench, entries, "")}
                {move || is_whole.get().then(|| settings(workbench))}
                {move || station.get().map(|from| ways(workbench, from))}
            </div>
            <div class="row" hidden=is_whole>
                {move || station.get().map(|from| {
                    let targets = Signal::derive(move || [workbench.station_names(), vec!["the exit".into()]].concat());
                    commands("Send jobs to", targets, move |to| { workbench.edit(Edit::Connect { from, to: (to < workbench.station_names().len()).then_some(to), share: None }); })
                })}
                <button type="button" aria-pressed=move || is_connecting.get().to_string() on:click=move |_| is_connecting.set(!is_connecting.get())>
                    {move || if station.get().is_some() { "Connect" } else { "Add stops" }}
                </button>
                <small aria-live="polite">{hint}</small>
            </div>
            <div class="further">{folds(workbench, entries)}</div>
        </section>
    }
    .into_any()
}

fn settings(workbench: Workbench) -> [AnyView; 2] {
    let units = Signal::stored(listed(Unit::OF_MODELS.map(|unit| unit.name().into())));
    let set_seed = move |typed: String| {
        let seed = typed.trim().parse().ok().filter(|&seed| seed <= queuelab_model::limits::SEED);
        seed.map(|seed| workbench.change(|project| project.seed = seed))
            .ok_or("A seed is a whole number, such as 7.".into())
    };
    [
        named_menu(
            "Unit of time",
            units,
            workbench.part(|project| project.unit.name().into()).into(),
            move |name| {
                workbench.change(|project| project.unit = Unit::named(&name).unwrap_or_default())
            },
        ),
        field("Seed", workbench.part(|project| project.seed.to_string()).into(), "", set_seed),
    ]
}

/// The share of a station's jobs that takes each way. A way without jobs goes.
fn ways(workbench: Workbench, from: usize) -> AnyView {
    let routes = Memo::new(move |_| {
        workbench
            .model
            .get()
            .filter(|model| {
                model.classes.is_empty() && model.stations.len() == workbench.station_names().len()
            })
            .and_then(|model| Some(model.stations.get(from)?.next.clone()))
            .unwrap_or_default()
    });
    let named = move || {
        let names = workbench.station_names();
        routes.get().into_iter().map(move |route| {
            (route.to, route.to.and_then(|to| names.get(to).cloned()).unwrap_or("the exit".into()))
        })
    };
    let way = move |(to, name): (Option<usize>, String)| {
        let share = Signal::derive(move || {
            routes
                .read()
                .iter()
                .find(|route| route.to == to)
                .map_or(String::new(), |route| digits::short(route.share, 4))
        });
        field(&format!("Share to {name}"), share, "", move |typed| {
            let share = if typed.trim().is_empty() {
                0.0
            } else {
                typed_number(&typed).map_err(|error| format!("This {error}."))?
            };
            workbench.try_edit(Edit::Connect { from, to, share: Some(share) })
        })
    };
    view! { <For each=named key=Clone::clone children=way /> }.into_any()
}
