//! Changing the model without typing its text.

use leptos::prelude::*;
use queuelab_course::typed_number;
use queuelab_data::Unit;
use queuelab_model::digits;
use queuelab_workbench::{Edit, Entry, Owner, form};

use super::{Bench, listed};
use crate::{
    controls::{button, commands, field, named_menu},
    views::Picker,
};

/// It also gives the floor its picker.
pub(super) fn show(bench: Bench) -> AnyView {
    let is_connecting = RwSignal::new(false);
    Effect::watch(move || bench.selected.track(), move |_, _, _| is_connecting.set(false), false);
    let connect = move |(from, to)| {
        bench.edit(Edit::Connect { from, to: Some(to), share: None });
        bench.selected.set(Owner::Station(from));
    };
    let pick = move |station| match (bench.selected.get(), is_connecting.get()) {
        (Owner::Station(from), true) => connect((from, station)),
        (Owner::Class(class), true) => {
            bench.edit(Edit::Visit { class, station });
        }
        _ => bench.selected.set(Owner::Station(station)),
    };
    let on_pick =
        Callback::new(move |station| bench.place_in_text(station).into_iter().for_each(pick));
    let on_drag = Callback::new(move |(from, to)| {
        bench.place_in_text(from).zip(bench.place_in_text(to)).into_iter().for_each(connect)
    });
    provide_context(Picker::new(
        Memo::new(move |_| bench.selected_on_floor()).into(),
        is_connecting.into(),
        on_pick,
        on_drag,
    ));

    let chip = move |owner: Owner| {
        let name = move || {
            bench
                .owners
                .read()
                .iter()
                .find(|known| known.0 == owner)
                .map_or("Whole model".into(), |known| known.1.clone())
        };
        view! { <button type="button" class:class=matches!(owner, Owner::Class(_)) aria-pressed=move || (bench.selected.get() == owner).to_string() on:click=move |_| bench.selected.set(owner)>{name}</button> }
    };
    let add_station = move || {
        let (after, count) = (bench.selected_station(), bench.station_names().len());
        if bench.edit(Edit::AddStation(after)) {
            bench.selected.set(Owner::Station(after.map_or(count, |after| after + 1)));
        }
    };
    let add_class = move || {
        if bench.edit(Edit::AddClass) {
            bench.selected.set(bench.owners.read().last().map_or(Owner::Model, |last| last.0));
        }
    };
    let entries = Memo::new(move |_| form(&bench.text.read(), bench.selected.get()));
    let entry = move |(owner, first): (Owner, Entry)| {
        let key = StoredValue::new(first.key);
        let value = Signal::derive(move || {
            entries
                .read()
                .iter()
                .find(|entry| entry.key == *key.read_value())
                .map_or(String::new(), |entry| entry.value.clone())
        });
        let fill = move |typed| Edit::Fill(owner, key.get_value(), typed);
        match first.options {
            [] => {
                let field = field(&first.label, value, &first.default, move |typed| {
                    bench.try_edit(fill(typed))
                });
                view! { <div class="explained" title=first.help>{field}</div> }.into_any()
            }
            options => named_menu(
                "Jobs come from",
                Signal::stored(listed(options.iter().map(|&option| option.into()))),
                value,
                move |chosen| {
                    bench.edit(fill(chosen));
                },
            ),
        }
    };
    let (is_whole, station) = (
        Memo::new(move |_| bench.selected.get() == Owner::Model),
        Memo::new(move |_| bench.selected_station()),
    );
    let hint = move || match station.get() {
        _ if is_connecting.get() => "Now choose a machine on the floor.",
        Some(_) => "Or drag from one machine to another.",
        None => "",
    };
    view! {
        <section class="card inspector" aria-label="Build">
            <div class="layouts" role="group" aria-label="Part to edit">
                <For each=move || [Owner::Model].into_iter().chain(bench.owners.get().into_iter().map(|known| known.0)) key=|&owner| owner children=chip />
            </div>
            <div class="row">
                {button("Add station", add_station)}
                {button("Add job class", add_class)}
                <button type="button" class="push" hidden=is_whole on:click=move |_| { bench.edit(Edit::Remove(bench.selected.get())); }>"Remove"</button>
            </div>
            <div class="fields">
                <For each=move || entries.get().into_iter().map(move |entry| (bench.selected.get(), entry)) key=|(owner, entry)| (*owner, entry.key.clone()) children=entry />
                {move || is_whole.get().then(|| settings(bench))}
                {move || station.get().map(|from| ways(bench, from))}
            </div>
            <div class="row" hidden=is_whole>
                {move || station.get().map(|from| {
                    let targets = Signal::derive(move || [bench.station_names(), vec!["the exit".into()]].concat());
                    commands("Send jobs to", targets, move |to| { bench.edit(Edit::Connect { from, to: (to < bench.station_names().len()).then_some(to), share: None }); })
                })}
                <button type="button" aria-pressed=move || is_connecting.get().to_string() on:click=move |_| is_connecting.set(!is_connecting.get())>
                    {move || if station.get().is_some() { "Connect" } else { "Add stops" }}
                </button>
                <small aria-live="polite">{hint}</small>
            </div>
        </section>
    }
    .into_any()
}

fn settings(bench: Bench) -> [AnyView; 2] {
    let units = Signal::stored(listed(Unit::NAMES.map(|(name, _)| name.into())));
    let set_seed = move |typed: String| {
        let seed = typed.trim().parse().ok().filter(|&seed| seed <= queuelab_model::limits::SEED);
        seed.map(|seed| bench.change(|project| project.seed = seed))
            .ok_or("A seed is a whole number, such as 7.".into())
    };
    [
        named_menu(
            "Unit of time",
            units,
            bench.part(|project| project.unit.name().into()).into(),
            move |name| {
                bench.change(|project| project.unit = Unit::named(&name).unwrap_or_default())
            },
        ),
        field("Seed", bench.part(|project| project.seed.to_string()).into(), "", set_seed),
    ]
}

/// The share of a station's jobs that takes each way. A way without jobs goes.
fn ways(bench: Bench, from: usize) -> AnyView {
    let routes = Memo::new(move |_| {
        bench
            .model
            .get()
            .filter(|model| {
                model.classes.is_empty() && model.stations.len() == bench.station_names().len()
            })
            .and_then(|model| Some(model.stations.get(from)?.next.clone()))
            .unwrap_or_default()
    });
    let named = move || {
        let names = bench.station_names();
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
            bench.try_edit(Edit::Connect { from, to, share: Some(share) })
        })
    };
    view! { <For each=named key=Clone::clone children=way /> }.into_any()
}
