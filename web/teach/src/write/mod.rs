//! Writing a lesson, beside its live preview.

mod draft;
mod entries;
mod picture;
mod section;
mod whole_text;

use leptos::{prelude::*, task::spawn_local};
use queuelab_authoring::{NewQuestion, Section, add_question, library, sections};
use queuelab_course::{AssignedLesson, Assignment, Lesson, Route, catalog, file_stem};
use queuelab_web_ui::{
    controls::{button, commands, confirmed, fault, listed, menu},
    files, host, location,
};

use crate::teacher_state::TeacherState;
use draft::Draft;

const BLANK: &str = include_str!("../../blank.md");
const EMPTY: &str = "+++\ntitle = \"My questions\"\n+++\n";

/// An address may name the section to open: `?lab`, or `?question=0`.
fn asked_section() -> Option<Section> {
    let query = Route::parse(&location().hash().ok()?).query?;
    location::replace("#/teach/write");
    match query.strip_prefix("question=") {
        Some(index) => index.parse().ok().map(Section::Question),
        None => Some(Section::Lab),
    }
}

pub(crate) fn page(teacher: TeacherState) -> AnyView {
    let drafts = teacher.drafts;
    drafts.write().follow_choice();
    // For the next draft that opens.
    let first_section = StoredValue::new(asked_section());
    let error = RwSignal::new(None::<String>);
    let stems = Memo::new(move |_| drafts.read().stems());
    let stem = Memo::new(move |_| drafts.read().current());
    let opened_stem = stem_at_opening(teacher, stem);
    let starts = [
        (String::new(), "New, from…".into()),
        ("?".into(), "A blank lesson".into()),
        ("!".into(), "Questions alone".into()),
    ];
    let starts: Vec<_> = starts
        .into_iter()
        .chain(catalog::COURSE.iter().map(|entry| (entry.stem.into(), entry.heading.title.clone())))
        .collect();
    let start = move |from: String| match catalog::source(&from) {
        Some(source) => drafts.write().add(&format!("my-{from}"), source),
        None if from.is_empty() => {}
        None if from == "!" => drafts.write().add("my-questions", EMPTY),
        None => drafts.write().add("my-lesson", BLANK),
    };
    let open = move |chosen: Vec<web_sys::File>| {
        spawn_local(async move {
            for file in chosen {
                let name = file.name();
                let lessons =
                    files::read(&file).await.and_then(|bytes| library::from_file(&name, &bytes));
                let added = lessons
                    .map(|all| all.iter().for_each(|(name, text)| drafts.write().add(name, text)));
                error.set(added.err().map(|cause| format!("“{name}” {cause}.")));
            }
        })
    };
    let first_question = move |_| {
        first_section.set_value(Some(Section::Question(0)));
        drafts.write().add("my-questions", &add_question(EMPTY, NewQuestion::Number));
    };
    let options = Signal::derive(move || listed(stems.get()));
    view! {
        <div class="row library">
            {move || stem.get().map(|stem| menu("Draft", options, stem.into(), move |stem| drafts.write().choose(&stem)))}
            {move || stems.with(|_| menu("New lesson", starts.clone().into(), String::new().into(), start))}
            {files::chooser("Open a file", false, open)}
            {move || stem.get().map(|stem| actions(teacher, stem, error))}
        </div>
        {fault(error)}
        {deletion_notice(teacher)}
        {move || match opened_stem.get() {
            Some(stem) => untrack(|| workshop(Draft::new(teacher, stem, error), first_section.write_value().take())),
            None => view! {
                <div class="card invitation">
                    <p>"Write your own questions in a form, or a whole lesson with a text, a lab and exercises. Your drafts are kept in this browser."</p>
                    <div class="row">
                        <button type="button" class="main" on:click=first_question>"Write a question"</button>
                        {button("Start a blank lesson", move || start("?".into()))}
                    </div>
                </div>
            }
            .into_any(),
        }}
    }
    .into_any()
}

/// It changes with the draft, but not with the draft's name. So the form, the cursor and Undo outlast a new name.
fn stem_at_opening(teacher: TeacherState, stem: Memo<Option<String>>) -> Memo<Option<String>> {
    let shown = StoredValue::new(None::<String>);
    Memo::new_owning(move |opened: Option<Option<String>>| {
        let current = stem.get();
        let renamed = shown.get_value().and_then(|shown| teacher.drafts.read().stored_stem(&shown));
        shown.set_value(current.clone());
        if current.is_some() && renamed == current {
            (opened.flatten(), false)
        } else {
            (current, true)
        }
    })
}

fn deletion_notice(teacher: TeacherState) -> AnyView {
    let drafts = teacher.drafts;
    let deleted = Memo::new(move |_| drafts.read().deleted_in_another_tab());
    let notice = move |stem: String| {
        view! {
            <p class="card notice" role="alert">
                {format!("Another tab has deleted the draft “{stem}”. ")}
                {button("Restore it", move || drafts.write().restore_deleted())}
                " "
                {button("Leave it deleted", move || drafts.write().choose_current())}
            </p>
        }
    };
    (move || deleted.get().map(notice)).into_any()
}

fn actions(teacher: TeacherState, stem: String, error: RwSignal<Option<String>>) -> AnyView {
    let stem = StoredValue::new(stem);
    let source = move || teacher.drafts.read().text(&stem.read_value()).unwrap_or_default();
    let rename = move || {
        let typed = window().prompt_with_message_and_default(
            "The lesson’s name, which is part of its address:",
            &stem.read_value(),
        );
        if let Ok(Some(name)) = typed {
            error.set(teacher.drafts.write().rename(&stem.read_value(), &name).err());
        }
    };
    let delete = move || {
        if confirmed(&format!("Delete the draft “{}”?", stem.read_value())) {
            teacher.drafts.write().delete(&stem.read_value());
        }
    };
    let course = move || {
        let title = Lesson::read_heading(&source()).map_or(String::new(), |lesson| lesson.title);
        let mut course = Assignment::new("course", &title);
        course.lessons.push(AssignedLesson::new(&stem.read_value(), Some(source())));
        course
    };
    let open_as_student = move |_| match course().to_link_code() {
        Some(code) => {
            let link = format!("{}/{}", Route::of_assignment(&code), stem.read_value());
            window().open_with_url(&location::in_full(&link)).ok();
        }
        None if confirmed(
            "This lesson is too large for a link. Save it as one page, which you can open and send?",
        ) =>
        {
            let course = course();
            spawn_local(async move {
                let page = host::single_file().await.and_then(|page| course.to_html(&page));
                let saved = page.map(|page| {
                    files::save(&format!("{}.html", file_stem(course.heading())), page.as_bytes())
                });
                error.set(saved.err().map(|cause| format!("The file could not be made: {cause}.")));
            });
        }
        None => {}
    };
    let assign = move |_| {
        let added = teacher.assignments.write().assign_draft(&stem.read_value());
        error.set(added.map(|()| location().set_hash("#/teach")).err());
    };
    view! {
        {[button("Save file", move || files::save(&format!("{}.md", stem.read_value()), source().as_bytes())), button("Rename", rename), button("Delete", delete)]}
        <button type="button" class="push" title="In a new tab, whose address you can share or present from" on:click=open_as_student>"Open as a student"</button>
        <button type="button" class="main" on:click=assign>"Assign it"</button>
    }
    .into_any()
}

/// With no section, the whole text shows.
fn workshop(draft: Draft, first: Option<Section>) -> AnyView {
    let listed = Memo::new(move |_| sections(&draft.text.read()));
    let chosen = RwSignal::new(first);
    let shown = Memo::new(move |_| {
        chosen.get().filter(|section| listed.read().iter().any(|own| own.0 == *section))
    });
    let chip = move |section: Option<Section>, name: String| {
        view! { <button type="button" aria-pressed=move || (shown.get() == section).to_string() on:click=move |_| chosen.set(section)>{name}</button> }
    };
    let add = move |index: usize| {
        draft.step(add_question(&draft.text.get_untracked(), NewQuestion::ALL[index].0));
        chosen.set(listed.read().last().map(|last| last.0));
    };
    let kinds = Signal::stored(NewQuestion::ALL.map(|kind| kind.1.into()).into());
    view! {
        <div class="row sections">
            <div class="layouts" role="group" aria-label="Section">
                {chip(None, "Whole text".into())}
                <For each=move || listed.get() key=|own| own.0 children=move |(section, name)| chip(Some(section), name) />
            </div>
            {commands("Add a question", kinds, add)}
            <button type="button" class="push" title="Takes back what a button or a menu has changed. To take back typing, press Ctrl+Z in the field." aria-disabled=move || (!draft.can_undo()).to_string() on:click=move |_| draft.undo()>"Undo"</button>
        </div>
        <div class="workshop" class:by-form=move || shown.get().is_some()>
            {move || match shown.get() {
                Some(section) => untrack(|| section::show(draft, section, move || chosen.set(None))),
                None => untrack(|| whole_text::show(draft)),
            }}
        </div>
    }
    .into_any()
}
