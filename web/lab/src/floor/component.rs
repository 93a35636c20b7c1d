//! The floor of a shop of queues, and the line above every floor.

use leptos::prelude::*;
use queuelab_chart::Point;
use queuelab_course::{Scene, Shop};
use queuelab_floor::{
    arcs::{Arc, Side},
    layout::{self, Layout},
    sketch,
    snapshot::{self, Snapshot},
    tokens::{Key, Token, tokens},
};
use queuelab_model::digits;
use queuelab_study::Event;

use super::picker::Picker;
use crate::{deferred::deferred, live_lab::LiveLab, size::measure};

/// With more stations, jobs jump and machines show no progress: that would not fit into a frame.
const MOST_GLIDING: usize = 24;
/// Wider than a machine of a vast shop, with its buffer and aisle.
const MARGIN_EMS: f64 = 16.0;

#[component]
pub(crate) fn FloorCaption(lab: LiveLab) -> impl IntoView {
    let (playback, unit) = (lab.playback, lab.words().time_unit);
    let clock = Memo::new(move |_| match playback.is_paused.get() {
        _ if playback.time.get() > 1e6 => digits::significant(playback.time.get(), 4),
        true => format!("{:.2}", playback.time.get()),
        false => format!("{:.1}", playback.time.get()),
    });
    let event = move || {
        if let Some(frame) = playback.path.read().frame(playback.last_event.get())
            && frame.event != Event::Quiet
        {
            return sketch::describe(lab.scene.read().model(), frame.event);
        }
        snapshot::describe_event(
            lab.scene.read().model(),
            &playback.path.read(),
            playback.last_event.get(),
            &lab.words().job,
        )
    };
    view! { <small class="caption"><span>{unit}" "{clock}{move || event().map(|event| format!(" · {event}"))}</span></small> }
}

#[component]
pub(crate) fn Floor(
    lab: LiveLab,
    /// For the machines and the routes. Under a moving slider it may be newer than the lab's, which gives the jobs.
    scene: Memo<std::sync::Arc<Scene>>,
) -> impl IntoView {
    let (playback, node) = (lab.playback, NodeRef::new());
    let size = measure(node);
    let picker = use_context::<Picker>();
    let shows_scvs =
        picker.is_none() && lab.definition().approximations.iter().any(|name| name == BY_ARCS);
    let layout = Memo::new(move |_| Layout::new(scene.read().model(), size.get(), shows_scvs));
    let snapshot = Memo::new(move |_| {
        Snapshot::at(lab.scene.read().model(), &playback.path.read(), playback.last_event.get())
    });
    let is_vast = Memo::new(move |_| layout.read().stations.len() > MOST_GLIDING);
    let scrolled = RwSignal::new(0.0);
    // Of a vast shop only this part is drawn. Its margin lets the Tab key reach the next machine.
    let in_sight = Memo::new(move |_| {
        if !is_vast.get() {
            return f64::NEG_INFINITY..f64::INFINITY;
        }
        let margin = MARGIN_EMS * size.get().font;
        let left = (scrolled.get() / margin).floor() * margin;
        left - margin..left + size.get().width + 2.0 * margin
    });
    let tokens = Memo::new(move |_| {
        // Without classes, the second colour is free for the jobs that need extra work.
        let colours_extra_work = lab.scene.read().model().classes.is_empty();
        let mut tokens = tokens(&layout.read(), &snapshot.read(), colours_extra_work);
        let in_sight = in_sight.get();
        tokens.retain(|token| in_sight.contains(&token.at.0));
        tokens
    });
    // Moving the jobs is the most expensive part of a slider's step, and the least telling.
    let tokens = deferred(tokens, lab.is_deferred.into());
    let drawn = move || {
        let (layout, in_sight) = (layout.read(), in_sight.get());
        (0..layout.stations.len())
            .filter(|&index| in_sight.contains(&layout.stations[index].at.0))
            .collect::<Vec<_>>()
    };
    let bottleneck = Memo::new(move |_| queuelab_study::bottleneck(scene.read().model()));

    let station = move |index: usize| {
        let place =
            Memo::new(move |_| layout.read().stations.get(index).cloned().unwrap_or_default());
        let buffers = Memo::new(move |_| place.read().buffers.clone());
        let here =
            Memo::new(move |_| snapshot.read().stations.get(index).cloned().unwrap_or_default());
        let progress = move || {
            if is_vast.get() {
                return String::new();
            }
            let done = here.read().held.first().map_or(0.0, |visit| {
                snapshot::progress(&playback.path.read(), visit, playback.time.get())
            });
            format!("scaleX({done:.3})")
        };
        let buffer = move |(inlet, buffer): (usize, layout::Buffer)| {
            let waiting = move || {
                let is_short = layout.read().is_tiny;
                match (here.read().queue(inlet, &buffer).1.len(), buffer.places) {
                    (_, Some(0)) if is_short => String::new(),
                    (_, Some(0)) => "no buffer".into(),
                    // Under a moving slider, the jobs may still be those of a larger buffer.
                    (waiting, Some(places))
                        if waiting > places as usize && lab.is_sliding.get() =>
                    {
                        String::new()
                    }
                    (waiting, Some(places)) => {
                        format!("{waiting}{}{places}", if is_short { "/" } else { " of " })
                    }
                    (waiting, None) if is_short || buffer.width < 3.5 * layout.read().font => {
                        waiting.to_string()
                    }
                    (waiting, None) => format!("{waiting} waiting"),
                }
            };
            view! {
                <div class="buffer" class:unlimited=buffer.places.is_none() class:absent={buffer.places == Some(0)} style=span(buffer.at, buffer.width)>
                    <span class="label">{waiting}</span>
                </div>
            }
        };
        let store = move || {
            let cell = here.get().cell.filter(|_| place.read().has_store)?;
            let (stock, orders) = (cell.stock, cell.orders);
            let text = match (orders, layout.read().is_compact) {
                (0, true) => format!("store {stock}"),
                (0, false) => format!("{stock} in store"),
                (_, true) => format!("owes {orders}"),
                (_, false) if stock == 0 => format!("store owes {orders}"),
                (_, false) => format!("{stock} in store, {orders} others owed"),
            };
            Some(view! { <span class="label store" class:owing={orders > 0}>{text}</span> })
        };
        let note = move || {
            let text = here.read().note(lab.scene.read().model().stations.get(index)?)?;
            (!layout.read().is_tiny).then(|| view! { <span class="label forming">{text}</span> })
        };
        view! {
            {move || buffers.get().into_iter().enumerate().map(buffer).collect_view()}
            <div class=move || format!("machine {}{}", here.read().state().class(), if place.read().is_group { " group" } else { "" }) style=move || span(place.read().at, layout.read().machine_width)>
                <span class="status">{move || here.read().status()}</span>
                <span class="progress"><span style:transform=progress></span></span>
                <span class="label">{move || place.get().name}</span>
                {store}
                {note}
                <span class="bottleneck" hidden=move || bottleneck.get() != Some(index)>"bottleneck"</span>
                {picker.map(|picker| picker.button(index, Signal::derive(move || place.get().name)))}
            </div>
        }
    };
    let token = move |key: Key| {
        // One that is on its way out keeps its last place.
        let token = Memo::new(move |last: Option<&Token>| {
            tokens
                .read()
                .iter()
                .find(|token| token.key == key)
                .or(last)
                .copied()
                .unwrap_or_default()
        });
        view! {
            <div class=move || format!("job {} class-{}", token.get().state, token.get().class % 3) style:transform=move || format!("translate({:.1}px,{:.1}px)", token.get().at.0, token.get().at.1) aria-hidden="true">
                <span>{(key.0 < 1000).then_some(key.0)}</span>
            </div>
        }
    };
    let keys = move || tokens.read().iter().map(|token| token.key).collect::<Vec<_>>();
    let source = move || match snapshot.read().lost {
        0 if layout.read().is_fed => "arriving".into(),
        _ if lab.scene.read().model().stores.is_some() => "raw parts".into(),
        0 => "stock".into(),
        lost => format!("{lost} lost"),
    };
    let sink = move || {
        let Snapshot { finished, lost, discarded, .. } = *snapshot.read();
        match (lab.scene.read().model().stores.is_some(), lost) {
            (false, _) if discarded > 0 && !layout.read().is_compact => {
                format!("{finished} of {} done", finished + discarded)
            }
            (false, _) => format!("{finished} done"),
            (true, 0) => format!("{finished} served"),
            (true, _) => format!("{finished} served, {lost} lost"),
        }
    };
    let end = move |side: usize, label: Signal<String>| {
        let place = move || {
            let Layout { end_widths, width, middle, .. } = *layout.read();
            span((side as f64 * (width - end_widths[1]), middle), end_widths[side])
        };
        view! { <div class="end" hidden=move || layout.read().end_widths[side] == 0.0 style=place><span class="label">{label}</span></div> }
    };
    // The keyboard can scroll only what takes the focus.
    let is_scrolling = Memo::new(move |_| {
        layout.read().width > size.get().width + 1.0
            || layout.read().height > size.get().height + 1.0
    });
    let ways = Memo::new(move |_| ways(&layout.read(), scene.read().shop(), shows_scvs));
    let operators = move || {
        let pools = snapshot::operators(lab.scene.read().model(), &snapshot.read());
        (!pools.is_empty()).then(|| view! { <p class="operators">{pools.into_iter().map(|pool| view! { <span>{pool}</span> }).collect_view()}</p> })
    };
    let style = move || {
        let Layout { width, height, machine_height, .. } = *layout.read();
        format!(
            "width:{width:.0}px;height:{height:.0}px;--machine:{machine_height:.1}px;--speed:{}",
            playback.speed.get().max(1.0)
        )
    };
    view! {
        <div class="floor" node_ref=node tabindex=move || is_scrolling.get().then_some("0") on:scroll=move |event| scrolled.set(event_target::<web_sys::Element>(&event).scroll_left().into())>
            <div class="plan" class:compact=move || layout.read().is_compact class:tiny=move || layout.read().is_tiny class:vast=is_vast class:sliding=lab.is_sliding class:line=move || layout.read().is_line style=style>
                <div class="ways-between" inner_html=ways></div>
                {end(0, Signal::derive(source))}
                <For each=drawn key=|&index| index children=station />
                {end(1, Signal::derive(sink))}
                <For each=keys key=|&key| key children=token />
            </div>
            {operators}
            <p class="remark" hidden=move || !layout.read().is_tangled>"The moves between these stations are too many to draw."</p>
        </div>
    }
}

/// The method that gives each arc an scv.
const BY_ARCS: &str = "network-decomposition";

/// The arcs as SVG, each with its share, and perhaps its scv.
fn ways(layout: &Layout, shop: &Shop, shows_scvs: bool) -> String {
    let flows = shows_scvs
        .then(|| shop.answer(BY_ARCS).ok())
        .flatten()
        .map_or(&[][..], |answer| &answer.arcs);
    let (mut paths, mut labels) = (String::new(), String::new());
    for arc in layout.routes.iter().map(|route| Arc::new(route, layout)) {
        paths += &format!("<path d=\"{}\"/>", arc.path);
        let [from, to] = arc.ends.map(|end| end.map(|index| &layout.stations[index].name));
        let flow = flows.iter().find(|flow| (flow.from.as_ref(), flow.to.as_ref()) == (from, to));
        let scv = flow
            .map(|flow| format!("{}{:.2}", if layout.is_cramped { "" } else { "scv " }, flow.scv));
        let share = (arc.share < 1.0).then(|| {
            format!("{}%", digits::short(100.0 * arc.share, if arc.share > 0.985 { 3 } else { 2 }))
        });
        let (x, y) = arc.label_at;
        let apart = if scv.is_some() && share.is_some() { layout.font } else { 0.0 };
        let line = |lines: f64| (x, y + lines * layout.font);
        let places = match (arc.label_side, apart > 0.0) {
            (Side::On, _) => [(x - 2.0 * apart, y), (x + 1.2 * apart, y)],
            (Side::Astride, true) => [line(-0.7), line(0.75)],
            (Side::Above, true) => [line(-1.3), line(-0.3)],
            (Side::Below, true) => [line(0.3), line(1.3)],
            (Side::Astride | Side::Above, false) => [line(-0.7); 2],
            (Side::Below, false) => [line(0.75); 2],
        };
        for ((text, class), (x, y)) in [(share, "share"), (scv, "scv")].into_iter().zip(places) {
            labels.extend(text.map(|text| {
                format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{text}</text>")
            }));
        }
    }
    format!("<svg>{paths}{labels}</svg>")
}

fn span((left, middle): Point, width: f64) -> String {
    format!("left:{left:.1}px;top:{middle:.1}px;width:{width:.1}px")
}
