//! The lessons that a lecturer is writing.

use std::collections::BTreeMap;

use queuelab_authoring::{lesson_of_model, library};
use queuelab_course::{catalog, stem_for};
use queuelab_storage::{Changed, Kind, Storage};
use queuelab_workbench::Project;

use crate::merge;

const DELETED: &str = "That draft has been deleted.";

/// Questions by their lesson's stem, and their places among its questions.
pub type Chosen = BTreeMap<String, Vec<usize>>;

pub struct Drafts {
    storage: Storage,
    open_stem: String,
    /// The chosen draft, in case another tab deletes it.
    last_seen: Seen,
}

#[derive(Default)]
struct Seen {
    text: String,
    former_stems: Vec<String>,
}

/// Every error here is a sentence.
impl Drafts {
    pub fn open(storage: Storage) -> Self {
        let mut drafts = Self { storage, open_stem: String::new(), last_seen: Seen::default() };
        drafts.follow_choice();
        drafts
    }

    pub fn stems(&self) -> Vec<String> {
        self.storage.all(Kind::Draft).into_keys().collect()
    }

    /// The stem of the chosen one, or else of the first.
    pub fn current(&self) -> Option<String> {
        self.stored_stem(&self.open_stem).or_else(|| self.stems().into_iter().next())
    }

    pub fn text(&self, stem: &str) -> Option<String> {
        self.storage.get(Kind::Draft, stem)
    }

    pub fn is_saved(&self) -> bool {
        self.storage.is_saved(Kind::Draft)
    }

    pub fn choose(&mut self, stem: &str) {
        self.open_stem = stem.into();
        self.storage.set_last_open(Kind::Draft, stem);
        self.refresh();
    }

    /// Chooses the draft that is shown. It then stays open when another tab adds a new first draft.
    pub fn choose_current(&mut self) {
        self.choose(&self.current().unwrap_or_default());
    }

    /// After the storage has changed.
    pub fn refresh(&mut self) {
        if let Some(stem) = self.stored_stem(&self.open_stem) {
            let text = self.text(&stem).unwrap_or_default();
            self.last_seen = Seen { text, former_stems: self.former_stems(&stem) };
            self.open_stem = stem;
        }
    }

    /// Another tab may have renamed the draft since this tab showed it. `None` if it is deleted.
    pub fn stored_stem(&self, stem: &str) -> Option<String> {
        let stems = [stem.into(), present_stem(&self.storage, stem)];
        stems.into_iter().find(|stem| self.text(stem).is_some())
    }

    /// The same, but a deleted draft keeps its stem.
    pub fn latest_stem(&self, stem: &str) -> String {
        self.stored_stem(stem).unwrap_or_else(|| stem.into())
    }

    /// The stem of the chosen draft, if another tab has deleted it.
    pub fn deleted_in_another_tab(&self) -> Option<String> {
        let is_deleted = !self.open_stem.is_empty() && self.stored_stem(&self.open_stem).is_none();
        is_deleted.then(|| self.open_stem.clone())
    }

    /// With its former stems, by which assignments find it.
    pub fn restore_deleted(&mut self) {
        let Some(stem) = self.deleted_in_another_tab() else { return };
        self.storage.set(Kind::Draft, &stem, &self.last_seen.text);
        for former in self.last_seen.former_stems.iter().filter(|former| self.is_free(former)) {
            self.storage.set(Kind::FormerStem, former, &stem);
        }
    }

    /// Under this name, or the first like it that is free.
    pub fn add(&mut self, name: &str, text: &str) {
        let name = stem_for(name);
        let numbered = (2..).map(|number| format!("{name}-{number}"));
        let mut stems = [name.clone()].into_iter().chain(numbered);
        let stem = stems.find(|stem| self.is_free(stem)).unwrap_or_default();
        self.storage.set(Kind::Draft, &stem, text);
        self.choose(&stem);
    }

    /// A lesson with the project's model as its lab. `measure` is a path.
    pub fn add_of_project(&mut self, project: &Project, measure: &str) -> Result<(), String> {
        let title = project.title();
        self.add(&title, &lesson_of_model(&project.model, &title, project.unit.name(), measure)?);
        Ok(())
    }

    /// Opens the draft that this tab chose last, also on another page.
    pub fn follow_choice(&mut self) {
        let stem = self.storage.last_open(Kind::Draft).unwrap_or_default();
        let offers_to_restore = self.deleted_in_another_tab().is_some();
        if offers_to_restore && self.stored_stem(&stem).is_none() {
            return;
        }
        self.open_stem = stem;
        self.choose_current();
    }

    /// A draft, or else a lesson of the course.
    pub fn source(&self, stem: &str) -> Option<String> {
        self.text(stem).or_else(|| catalog::source(stem).map(String::from))
    }

    /// Each lesson's stem, with a lesson of only those of its questions that are `chosen`.
    pub fn excerpts(&self, chosen: &Chosen) -> Vec<(String, String)> {
        let excerpt = |(stem, indexes): (&String, &Vec<usize>)| {
            Some((stem.clone(), library::excerpt(&self.source(stem)?, indexes)))
        };
        chosen.iter().filter_map(excerpt).collect()
    }

    /// Into the draft `target`, or else into a new draft for each lesson. That draft is then open.
    pub fn copy_questions(&mut self, chosen: &Chosen, target: Option<&str>) -> Result<(), String> {
        let Some(target) = target else {
            for (stem, text) in self.excerpts(chosen) {
                self.add(&format!("my-{}", stem.trim_start_matches("my-")), &text);
            }
            return Ok(());
        };
        let target = &self.stored_stem(target).ok_or(DELETED)?;
        let mut text = self.text(target).unwrap_or_default();
        for (stem, indexes) in chosen {
            text = library::copied(&self.source(stem).unwrap_or_default(), indexes, &text)?;
        }
        self.storage.set(Kind::Draft, target, &text);
        self.choose(target);
        Ok(())
    }

    /// `seen` is the text that the editor showed before. The error says where the text was saved instead.
    pub fn edit(&mut self, stem: &str, seen: &str, text: &str) -> Result<(), String> {
        let stem = &self.latest_stem(stem);
        let Err(Changed(theirs)) = self.storage.replace(Kind::Draft, stem, seen, text) else {
            self.refresh();
            return Ok(());
        };
        if let Some(merged) = merge::texts(seen, text, &theirs) {
            self.storage.set(Kind::Draft, stem, &merged);
            self.refresh();
            return Ok(());
        }
        self.add(stem, text);
        Err(format!(
            "Another tab has changed the same lines of “{stem}”. Your text is saved as “{}”.",
            self.open_stem
        ))
    }

    /// Undoes the change from `before` to `after`, and keeps what was changed since.
    pub fn take_back(&mut self, stem: &str, before: &str, after: &str) -> Result<(), String> {
        let stem = &self.latest_stem(stem);
        let now = self.text(stem).unwrap_or_else(|| after.into());
        let undone = merge::texts(after, before, &now);
        let undone = undone
            .ok_or("That cannot be undone, since you have typed in the same place after it.")?;
        self.storage.set(Kind::Draft, stem, &undone);
        self.refresh();
        Ok(())
    }

    /// An assignment keeps the former stem, because its students' numbers depend on it.
    pub fn rename(&mut self, stem: &str, name: &str) -> Result<(), String> {
        let stem = &self.stored_stem(stem).ok_or(DELETED)?;
        let new_stem = stem_for(name);
        // Such a name would silently become “untitled”.
        if new_stem == stem_for("") && !name.trim().eq_ignore_ascii_case(&new_stem) {
            return Err("The name needs a Latin letter or a digit. The lesson’s title may use any alphabet.".into());
        }
        if new_stem == *stem {
            return Ok(());
        }
        let mut former_stems = self.former_stems(stem);
        if !self.is_free(&new_stem) && !former_stems.contains(&new_stem) {
            return Err(format!("The name “{new_stem}” is in use. Choose another."));
        }
        self.storage.set(Kind::Draft, &new_stem, &self.text(stem).unwrap_or_default());
        self.choose(&new_stem);
        // A full browser may have refused the new one. Then the old one is all that outlasts the tab.
        if self.is_saved() {
            former_stems.push(stem.into());
            for former in former_stems.iter().filter(|former| **former != new_stem) {
                self.storage.set(Kind::FormerStem, former, &new_stem);
            }
            // Last, so that no other tab takes the draft for deleted.
            self.delete(stem);
        }
        Ok(())
    }

    pub fn delete(&mut self, stem: &str) {
        self.storage.remove(Kind::Draft, stem);
        for former in self.former_stems(stem) {
            self.storage.remove(Kind::FormerStem, &former);
        }
        self.choose_current();
    }

    fn former_stems(&self, stem: &str) -> Vec<String> {
        let all = self.storage.all(Kind::FormerStem).into_iter();
        all.filter(|(_, present)| present == stem).map(|(former, _)| former).collect()
    }

    fn is_free(&self, stem: &str) -> bool {
        !catalog::has(stem) && self.text(&present_stem(&self.storage, stem)).is_none()
    }
}

/// Of the draft that had this stem.
pub(crate) fn present_stem(storage: &Storage, stem: &str) -> String {
    storage.get(Kind::FormerStem, stem).unwrap_or_else(|| stem.into())
}
