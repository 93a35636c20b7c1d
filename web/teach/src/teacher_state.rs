//! The lecturer's state, as signals.

use leptos::prelude::*;
use queuelab_course::Assignment;
use queuelab_grading::Found;
use queuelab_state::{Assignments, Drafts, Gradings};
use queuelab_web_ui::{
    random::random_number,
    storage::{on_change_in_another_tab, storage},
    tab_state::for_this_tab,
};

#[derive(Clone, Copy)]
pub(crate) struct TeacherState {
    pub assignments: RwSignal<Assignments>,
    /// The one that is open, as it is given out and graded.
    pub assignment: Memo<Assignment>,
    /// The same with a change that waits for consent, as the form shows it.
    pub edited: Memo<Assignment>,
    pub drafts: RwSignal<Drafts>,
    pub gradings: RwSignal<Gradings>,
    /// Of the assignment that is open.
    pub packed_grading: Memo<Option<String>>,
    /// Text that was pasted for its hand-in codes, and could not all be read.
    pub pasted: RwSignal<String>,
    /// What became of the files or codes that were last brought, with the id of the assignment that was open.
    pub news: RwSignal<(Option<String>, String)>,
}

impl TeacherState {
    /// `open` is the id of the assignment that was being graded. The error is a sentence.
    pub(crate) fn keep(self, open: Option<String>, found: Found) -> Result<(), String> {
        let open = self.assignments.write().import_saved_with(&found).or(open);
        let mut sentences = found.other_versions(&self.assignments.read_untracked().edited());
        if !sentences.is_empty() {
            sentences.push("To take that version, choose the file with “Open a file”.".into());
        }
        sentences.insert(0, self.gradings.write().take(open.as_deref(), found)?);
        self.news.set((open, sentences.join(" ")));
        Ok(())
    }

    pub(crate) fn of_this_tab() -> Self {
        for_this_tab(|| {
            let assignments = RwSignal::new(Assignments::open(storage(), random_number));
            let drafts = RwSignal::new(Drafts::open(storage()));
            let gradings = RwSignal::new(Gradings::open(storage()));
            on_change_in_another_tab(move || {
                assignments.notify();
                drafts.write().refresh();
                gradings.notify();
            });
            Self {
                assignments,
                assignment: Memo::new(move |_| assignments.read().current()),
                edited: Memo::new(move |_| assignments.read().edited()),
                drafts,
                gradings,
                packed_grading: Memo::new(move |_| {
                    gradings.read().packed(&assignments.read().current().id)
                }),
                pasted: RwSignal::default(),
                news: RwSignal::default(),
            }
        })
    }
}
