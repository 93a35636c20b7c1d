//! The top of the file, and the sentence that says how it is read.

use leptos::prelude::*;
use queuelab_data::{Choices, Phrase, Preview, Sentence};
use queuelab_web_lab::table::Table;
use queuelab_web_ui::controls::menu;

use crate::table::flowing;

pub(super) fn show(
    preview: Memo<Preview>,
    sentence: Signal<Sentence>,
    choices: RwSignal<Choices>,
    is_in_doubt: Signal<bool>,
    is_stale: Signal<bool>,
) -> AnyView {
    let table = move || {
        let (preview, read) = (preview.get(), sentence.get().columns);
        let column = |(index, name)| (if read.contains(&index) { "read" } else { "" }, name);
        let row = |(line, cells): (usize, Vec<String>)| [vec![line.to_string()], cells].concat();
        Table {
            head: [("", "row".into())]
                .into_iter()
                .chain(preview.columns.into_iter().map(column))
                .collect(),
            rows: preview.rows.into_iter().map(row).collect(),
            ..Table::default()
        }
    };
    let names = move || sentence.get().phrases.into_iter().map(|phrase| phrase.name).enumerate();
    let part = move |(index, name): (usize, String)| {
        phrase(
            &name,
            Signal::derive(move || sentence.read().phrases.get(index).cloned()),
            choices,
            is_stale,
        )
    };
    let has_chosen = move || *choices.read() != Choices::default();
    view! {
        <section class="card experiment file" aria-label="The file" hidden=move || preview.read().columns.is_empty() && !has_chosen()>
            {flowing("First rows", Signal::stored(false), table)}
            <div class="sentence" class:doubted=is_in_doubt role="group" aria-label="How the file is read" hidden=move || sentence.read().phrases.is_empty()>
                <For each=names key=Clone::clone children=part />"."
            </div>
            <button type="button" class="plain" hidden=move || !has_chosen() on:click=move |_| choices.set(Choices::default())>"Forget my choices"</button>
        </section>
    }
    .into_any()
}

fn phrase(
    name: &str,
    phrase: Signal<Option<Phrase>>,
    choices: RwSignal<Choices>,
    is_stale: Signal<bool>,
) -> AnyView {
    // It stands in the menu until the file has been read again.
    let picked = RwSignal::new(None::<String>);
    Effect::watch(move || phrase.track(), move |_, _, _| picked.set(None), false);
    let text = move || phrase.get().map(|phrase| phrase.text).unwrap_or_default();
    let replies = move || phrase.get().map(|phrase| phrase.options).unwrap_or_default();
    let present = move || {
        replies()
            .iter()
            .position(|reply| reply.label == text())
            .map_or(String::new(), |place| place.to_string())
    };
    let options = Signal::derive(move || {
        let others = replies()
            .into_iter()
            .enumerate()
            .map(|(place, reply)| (place.to_string(), reply.label));
        present().is_empty().then(|| (String::new(), text())).into_iter().chain(others).collect()
    });
    let choose = move |value: String| {
        if let Some(reply) = value.parse().ok().and_then(|place| replies().into_iter().nth(place)) {
            picked.set(Some(value));
            choices.set(reply.choices);
        }
    };
    let chosen = Signal::derive(move || picked.get().unwrap_or_else(present));
    let (name, is_fixed) = (name.to_owned(), Memo::new(move |_| replies().is_empty()));
    view! {
        {move || phrase.get().map(|phrase| phrase.lead)}
        // Until the file has been read again, its options would undo the last choice.
        <fieldset disabled=move || is_stale.get() && picked.read().is_none()>
            {move || if is_fixed.get() { text.into_any() } else { menu(&name, options, chosen, choose) }}
        </fieldset>
    }
    .into_any()
}
