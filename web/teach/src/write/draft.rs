//! The open draft as signals.

use std::time::Duration;

use leptos::prelude::*;
use queuelab_authoring::{Edit, Section};
use queuelab_web_ui::delay::Delay;

use crate::teacher_state::TeacherState;

#[derive(Clone, Copy)]
pub(super) struct Draft {
    teacher: TeacherState,
    /// It follows a new name.
    pub stem: Memo<String>,
    pub text: Memo<String>,
    pub error: RwSignal<Option<String>>,
    /// The texts before and after each button that was pressed, the latest last.
    steps: RwSignal<Vec<[String; 2]>>,
}

impl Draft {
    pub(super) fn new(
        teacher: TeacherState,
        stem: String,
        error: RwSignal<Option<String>>,
    ) -> Self {
        let stem = Memo::new(move |last: Option<&String>| {
            teacher.drafts.read().latest_stem(last.unwrap_or(&stem))
        });
        let text = Memo::new(move |_| {
            let stem = stem.get();
            teacher.drafts.read().text(&stem).unwrap_or_default()
        });
        Self { teacher, stem, text, error, steps: RwSignal::default() }
    }

    pub(super) fn write(self, text: &str) {
        let (stem, seen) = (self.stem.get_untracked(), self.text.get_untracked());
        let outcome = self.teacher.drafts.write().edit(&stem, &seen, text);
        self.error.set(outcome.err());
    }

    /// A change that Undo can take back.
    pub(super) fn step(self, text: String) {
        let before = self.text.get_untracked();
        self.write(&text);
        self.steps.write().push([before, text]);
    }

    /// A field has the browser's own undo. The error is a sentence.
    pub(super) fn edit(self, section: Section, edit: &Edit) -> Result<(), String> {
        let text = edit.apply(&self.text.get_untracked(), section)?;
        if matches!(edit, Edit::Fill(..)) {
            self.write(&text)
        } else {
            self.step(text)
        }
        Ok(())
    }

    pub(super) fn can_undo(self) -> bool {
        !self.steps.read().is_empty()
    }

    /// What has been typed since then stays.
    pub(super) fn undo(self) {
        let Some([before, after]) = self.steps.write().pop() else { return };
        let stem = self.stem.get_untracked();
        let outcome = self.teacher.drafts.write().take_back(&stem, &before, &after);
        self.error.set(outcome.err());
    }
}

/// Follows a text after a pause, since half a word is not yet a mistake.
pub(super) fn settled(text: Memo<String>) -> ReadSignal<String> {
    let ((settled, set), pause) =
        (signal(text.get_untracked()), Delay::new(Duration::from_millis(350)));
    Effect::watch(
        move || text.track(),
        move |(), _, _| pause.run(move || set.set(text.get_untracked())),
        false,
    );
    settled
}
