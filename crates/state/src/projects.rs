//! The workbench's projects, and which of them this tab shows.

use std::collections::BTreeMap;

use queuelab_storage::{Kind, Storage};
use queuelab_workbench::Project;

use crate::{
    history::{Conflict, Direction, History},
    merge,
};

/// Typing with shorter pauses is undone as one.
const PAUSE_MS: f64 = 1000.0;

pub struct Projects {
    storage: Storage,
    /// Later keys sort after earlier ones.
    new_key: fn() -> String,
    key: String,
    /// As this tab last saw it. A blank one is stored at its first change.
    project: Project,
    /// By key.
    histories: BTreeMap<String, History>,
    last_typed_ms: Option<f64>,
}

/// Every error here is a sentence.
impl Projects {
    pub fn open(storage: Storage, new_key: fn() -> String) -> Self {
        let mut projects = Self {
            storage,
            new_key,
            key: String::new(),
            project: Project::blank(),
            histories: BTreeMap::new(),
            last_typed_ms: None,
        };
        projects.show_last_open();
        projects
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    pub fn current(&self) -> &Project {
        &self.project
    }

    pub fn is_saved(&self) -> bool {
        self.storage.is_saved(Kind::Project)
    }

    pub fn has_step(&self, direction: Direction) -> bool {
        self.histories.get(&self.key).is_some_and(|history| history.has_step(direction))
    }

    /// Each key with its title, for a menu. Equal titles are numbered.
    pub fn titles(&self) -> Vec<(String, String)> {
        let mut stored = self.storage.all(Kind::Project);
        stored.entry(self.key.clone()).or_insert_with(|| self.project.to_json());
        let mut counts = BTreeMap::<String, u32>::new();
        let titled = |(key, json): (String, String)| {
            let title = Project::from_json(&json).map(|project| project.title());
            let title = title.unwrap_or("(does not open)".into());
            let count = counts.entry(title.clone()).or_default();
            *count += 1;
            (key, if *count == 1 { title } else { format!("{title} ({count})") })
        };
        stored.into_iter().map(titled).collect()
    }

    pub fn choose(&mut self, key: &str) -> Result<(), String> {
        let json = self.storage.get(Kind::Project, key).ok_or("That project is gone.")?;
        let project = Project::from_json(&json)
            .map_err(|cause| format!("That project {cause}. It stays stored as it is."))?;
        self.show(key.into(), project);
        Ok(())
    }

    /// Beside the others. An equal one is opened instead, so that a link opened twice makes one project.
    pub fn add(&mut self, project: Project) {
        let json = project.to_json();
        let twin = self.storage.all(Kind::Project).into_iter().find(|(_, stored)| *stored == json);
        self.show(twin.map_or_else(self.new_key, |(key, _)| key), project);
        self.store();
    }

    pub fn duplicate(&mut self) {
        self.show((self.new_key)(), self.project.clone());
        self.store();
    }

    pub fn delete(&mut self) {
        self.storage.remove(Kind::Project, &self.key);
        self.histories.remove(&self.key);
        self.show_last_open();
    }

    /// Takes what another tab has stored.
    pub fn refresh(&mut self) {
        if let Some(Ok(theirs)) = self.stored() {
            self.project = theirs;
        }
    }

    /// `edited` was made from [`Self::current`]. The error says where it was saved instead.
    pub fn change(&mut self, edited: Project) -> Result<(), String> {
        self.last_typed_ms = None;
        self.commit(edited, false)
    }

    /// Letters that follow one another closely are undone together.
    pub fn type_text(
        &mut self,
        change: impl FnOnce(&mut Project),
        now_ms: f64,
    ) -> Result<(), String> {
        let last_ms = self.last_typed_ms.replace(now_ms);
        let mut edited = self.project.clone();
        change(&mut edited);
        self.commit(edited, last_ms.is_some_and(|last_ms| now_ms - last_ms < PAUSE_MS))
    }

    pub fn step(&mut self, direction: Direction) -> Result<(), String> {
        self.refresh();
        self.last_typed_ms = None;
        let history = self.histories.entry(self.key.clone()).or_default();
        let stepped = history.step(direction, &self.project).map_err(|Conflict| {
            format!("{direction:?} would erase a change that was made in another tab, so nothing was done.")
        })?;
        self.commit_beside_stored(stepped).1
    }

    fn commit(&mut self, edited: Project, continues: bool) -> Result<(), String> {
        let (before, outcome) = self.commit_beside_stored(edited);
        if before != self.project {
            let history = self.histories.entry(self.key.clone()).or_default();
            history.record(before, self.project.clone(), continues);
        }
        outcome
    }

    /// Stores the change together with any that this tab has not yet heard of. Also returns the project without it.
    fn commit_beside_stored(&mut self, edited: Project) -> (Project, Result<(), String>) {
        let seen = self.project.clone();
        if edited == seen {
            return (seen, Ok(()));
        }
        let theirs = self.stored().unwrap_or(Ok(seen.clone())).ok();
        let merged = theirs.as_ref().and_then(|theirs| merge::projects(&seen, &edited, theirs));
        let result = match theirs.zip(merged) {
            Some((theirs, merged)) => {
                self.project = merged;
                (theirs, Ok(()))
            }
            None => {
                self.show((self.new_key)(), edited);
                let news = "Another tab has changed the same part of this project. Your change is saved in a copy, which is open now.";
                (seen, Err(news.into()))
            }
        };
        self.store();
        result
    }

    fn stored(&self) -> Option<Result<Project, String>> {
        Some(Project::from_json(&self.storage.get(Kind::Project, &self.key)?))
    }

    fn store(&self) {
        self.storage.set(Kind::Project, &self.key, &self.project.to_json());
    }

    fn show(&mut self, key: String, project: Project) {
        self.storage.set_last_open(Kind::Project, &key);
        self.key = key;
        self.project = project;
        self.last_typed_ms = None;
    }

    /// Or else the newest that opens, or else a blank one.
    fn show_last_open(&mut self) {
        let newest_first = self.storage.all(Kind::Project).into_keys().rev();
        let mut keys = self.storage.last_open(Kind::Project).into_iter().chain(newest_first);
        if !keys.any(|key| self.choose(&key).is_ok()) {
            self.show((self.new_key)(), Project::blank());
        }
    }
}
