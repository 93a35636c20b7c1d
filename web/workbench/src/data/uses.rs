//! Putting the last fit into the model.

use leptos::prelude::*;
use queuelab_data::Fit;
use queuelab_web_ui::controls::{button, listed, named_menu};
use queuelab_workbench::{Edit, TimePlace, time_places};

use crate::{reading::Replay, workbench::Workbench};

/// `read` is from the file that is open, since a project does not keep the values.
pub(super) fn show(workbench: Workbench, read: Memo<Option<(Fit, Replay)>>) -> AnyView {
    let chosen = RwSignal::new(None::<String>);
    // With the model's text at that time, since it holds only for that one.
    let outcome = RwSignal::new((String::new(), String::new()));
    let tell = move |message: String| outcome.set((workbench.text.get(), message));
    let done = move || {
        Some(outcome.get())
            .filter(|(text, _)| *text == *workbench.text.read())
            .map(|(_, message)| message)
    };
    let fit = workbench.part(|project| project.fit.clone());
    let places = Memo::new(move |_| match workbench.model.get() {
        Some(model) => time_places(&model),
        None => vec![(TimePlace::Arrivals, "the gaps between arrivals".into())],
    });
    let place = Memo::new(move |_| {
        let are_gaps = fit.read().as_ref().is_some_and(|fit| fit.sample.are_gaps);
        let is_usual = |place: &TimePlace| match *place {
            TimePlace::Station(station) | TimePlace::OfClass { station, .. } => {
                !are_gaps && workbench.selected_station() == Some(station)
            }
            _ => are_gaps && *place == TimePlace::Arrivals,
        };
        let places = places.read();
        let by_choice = places.iter().find(|(_, name)| Some(name) == chosen.read().as_ref());
        let named = |name: &str| {
            fit.read()
                .iter()
                .flat_map(|fit| &fit.filter_values)
                .filter(|value| name.to_lowercase().contains(&value.to_lowercase()))
                .count()
        };
        let likely = places
            .iter()
            .rev()
            .max_by_key(|(place, name)| (if are_gaps { 0 } else { named(name) }, is_usual(place)));
        by_choice.or(likely).cloned()
    });
    let put = move |time: String, how: String| {
        let Some((fit, (place, name))) = fit.get().zip(place.get()) else { return };
        let source = format!("{how} of “{}”", fit.sample.column);
        let mut project = workbench.project();
        if let Err(refusal) = project.edit(&Edit::Time(place, time, source.clone())) {
            return tell(refusal);
        }
        project.note_use_of_fit(&name);
        let converted = match fit.sample.unit.filter(|&unit| unit != project.unit) {
            Some(unit) => {
                format!(" Its {} were converted to {}.", unit.plural(), project.unit.plural())
            }
            None => String::new(),
        };
        workbench.change(|old| *old = project);
        tell(format!("The {source} is now used for {name}.{converted}"));
    };
    let use_fit = move || {
        let unit = workbench.project().unit;
        fit.get()
            .into_iter()
            .for_each(|fit| put(fit.time(Some(unit)), format!("fit to {} values", fit.count)))
    };
    let replay = move || {
        read.get()
            .filter(|(own, _)| fit.read().as_ref().is_some_and(|fit| fit.is_of_same_values(own)))
            .map(|(_, replay)| replay)
    };
    let names = Signal::derive(move || listed(places.get().into_iter().map(|(_, name)| name)));
    view! {
        <div class="fields wide uses">
            {named_menu("Use for", names, Signal::derive(move || place.get().map(|(_, name)| name).unwrap_or_default()), move |name| chosen.set(Some(name)))}
            {button("Use the fit", use_fit)}
            <button type="button" hidden=move || replay().is_none() on:click=move |_| replay().into_iter().for_each(|(time, count)| put(time, format!("list of the first {count} values")))>"Replay the values"</button>
        </div>
        <p class="remark" role="status">{done}</p>
    }
    .into_any()
}
