use leptos::{html, prelude::*};
use queuelab_course::{Scene, Slider, typed_number};
use queuelab_model::digits;
use queuelab_study::Traffic;

use super::LiveLab;

#[component]
pub(crate) fn SliderControl(
    lab: LiveLab,
    index: usize,
    slider: Slider,
    /// Tells a second control of the same slider from the first.
    #[prop(optional)]
    place: String,
) -> impl IntoView {
    let value = Memo::new(move |_| lab.scene.read().values[index]);
    let error = RwSignal::new(None::<String>);
    let typed = NodeRef::<html::Input>::new();
    // Only a new value or a preset replaces what was typed, so a refused text stays to be mended.
    let show_value = move || {
        error.set(None);
        typed.get().inspect(|field| field.set_value(&slider_text(value.get())));
    };
    Effect::new(move || {
        lab.replaced.track();
        show_value()
    });

    let last_stop = slider.max + if slider.reaches_unlimited { slider.step } else { 0.0 };
    let slide = move |event| {
        let Ok(stop) = event_target_value(&event).parse::<f64>() else { return };
        let is_unlimited = slider.reaches_unlimited && stop > slider.max;
        error.set(lab.slide(index, if is_unlimited { f64::INFINITY } else { stop }).err());
    };
    let label = slider.label.clone();
    let enter = move |event| {
        let number =
            typed_number(&event_target_value(&event)).map_err(|error| format!("{label} {error}."));
        match number.and_then(|number| lab.set(index, number + 0.0)) {
            Ok(()) => untrack(show_value),
            Err(message) => error.set(Some(message)),
        }
    };

    let stop = move || {
        if value.get().is_finite() { value.get().clamp(slider.min, slider.max) } else { last_stop }
    };
    let (id, error_id) =
        (format!("slider-{place}{}", slider.id), format!("error-{place}{}", slider.id));
    let is_idle = Memo::new(move |_| {
        let (definition, layout) = (lab.definition(), lab.scene.read().layout);
        !definition.is_moved(layout, index)
            && (0..definition.layouts.len()).any(|other| definition.is_moved(other, index))
    });
    let described = slider.clone();
    let note = Memo::new(move |_| {
        if is_idle.get() {
            "not in this layout".into()
        } else {
            note(&described, &lab.scene.read())
        }
    });
    let spoken = move || {
        if value.get().is_finite() {
            format!("{} {}", slider_text(value.get()), note.get())
        } else {
            note.get()
        }
    };
    view! {
        <div class="slider" class:idle=is_idle>
            <label for=id.clone()>{slider.label.clone()}</label>
            <input
                type="text"
                inputmode="decimal"
                autocomplete="off"
                spellcheck="false"
                aria-label=format!("{}, typed", slider.label)
                aria-invalid=move || error.read().is_some().to_string()
                aria-describedby=error_id.clone()
                node_ref=typed
                on:change=enter
                on:keydown=move |event| if event.key() == "Escape" { untrack(show_value) }
            />
            <input
                type="range"
                id=id
                min=slider.min
                max=last_stop
                step=slider.step
                prop:value=stop
                style=("--filled", move || ((stop() - slider.min) / (last_stop - slider.min)).to_string())
                aria-valuetext=spoken
                on:input=slide
                on:change=move |_| lab.let_go()
            />
            <small>{note}</small>
            <p class="error" id=error_id role="alert">{move || error.get()}</p>
        </div>
    }
}

/// A slider that stands upright on a chart.
#[component]
pub(crate) fn Handle(lab: LiveLab, index: usize, slider: Slider) -> impl IntoView {
    let value = Memo::new(move |_| lab.scene.read().values[index]);
    let slide = move |event| {
        event_target_value(&event).parse().ok().and_then(|value| lab.slide(index, value).ok());
    };
    view! {
        <input type="range" aria-label=slider.label min=slider.min max=slider.max step=slider.step prop:value=value on:input=slide on:change=move |_| lab.let_go() />
        <output aria-hidden="true">{move || slider_text(value.get())}</output>
    }
}

pub(crate) fn slider_text(value: f64) -> String {
    if value.is_finite() { queuelab_model::limits::quoted(value) } else { "∞".into() }
}

/// The unit, and what the value amounts to.
fn note(slider: &Slider, scene: &Scene) -> String {
    let (Some(parameter), model) = (slider.parameter, &scene.shops[0].model) else {
        return slider.unit.clone();
    };
    let meaning = if parameter.is_scv() {
        model.time_of(parameter).map(|time| time.describe())
    } else if parameter.is_buffer() && model.get(parameter).is_infinite() {
        return "unlimited".into();
    } else if model.parameter("arrival.rate").is_ok_and(|rate| rate.overlaps(parameter)) {
        let load =
            Traffic::of(scene.model()).offered_loads().into_iter().flatten().fold(0.0, f64::max);
        Some(format!(
            "load\u{a0}{}%",
            digits::short(100.0 * load, if (0.995..1.005).contains(&load) { 6 } else { 3 })
        ))
    } else {
        None
    };
    let unit = Some(slider.unit.clone()).filter(|unit| !unit.is_empty());
    unit.into_iter().chain(meaning).collect::<Vec<_>>().join(" · ")
}
