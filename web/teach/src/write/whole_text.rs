//! A lesson's whole text, and its preview.

use std::sync::Arc;

use leptos::prelude::*;
use queuelab_authoring::pictures;
use queuelab_course::Lesson;
use queuelab_web_learn::{Course, LessonPage, Session};
use queuelab_web_ui::editor::{Problems, editor};

use super::draft::{Draft, settled};
use crate::tasks::{Task, Update, Work};

/// The lesson's errors, and its preview.
pub(super) fn checked(draft: Draft) -> (Memo<Problems>, AnyView) {
    let settled = settled(draft.text);
    let check = Work::following(move || Task::CheckLesson { source: settled.get() });
    let problems = Memo::new(move |_| match check.update.get() {
        Some(Update::Problems(problems)) => problems,
        Some(Update::Failed(cause)) => vec![(0, cause)],
        _ => Vec::new(),
    });
    // The last text without errors stays on screen.
    let valid = Memo::new(move |last: Option<&Option<String>>| {
        let is_sound = !check.is_stale.get() && problems.read().is_empty();
        if is_sound { Some(settled.get_untracked()) } else { last.cloned().flatten() }
    });
    let preview = move || {
        let lesson = Arc::new(Lesson::read(&valid.get()?).ok()?);
        let stem = draft.stem.get();
        Some(untrack(
            || view! { <LessonPage stem lesson course=Course::new(Session::for_preview(), None, None) /> },
        ))
    };
    let preview = view! {
        <section class="preview" aria-label="Preview">
            <p class="card notice" hidden=move || problems.read().is_empty()>
                {move || if valid.read().is_some() { "This is the last version without errors." } else { "The preview shows once the errors are corrected." }}
            </p>
            {preview}
        </section>
    };
    (problems, preview.into_any())
}

pub(super) fn show(draft: Draft) -> AnyView {
    let (problems, preview) = checked(draft);
    let body = Memo::new(move |_| pictures::split(&draft.text.read()).0.to_owned());
    let edit = move |edited: String| {
        let text = edited + pictures::split(&draft.text.read_untracked()).1;
        draft.write(&text);
    };
    [editor("Lesson source", body, problems, edit), preview].into_any()
}
