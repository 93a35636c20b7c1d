//! The open project as signals, with the model that it holds.

use std::sync::Arc;

use js_sys::Date;
use leptos::prelude::*;
use queuelab_model::{Measure, Model};
use queuelab_state::{Direction, Projects};
use queuelab_study::Target;
use queuelab_web_lab::Words;
use queuelab_web_ui::{
    editor::Problems,
    random::random_number,
    storage::{on_change_in_another_tab, storage},
    tab_state::for_this_tab,
};
use queuelab_workbench::{Edit, Owner, Project, owners};

#[derive(Clone, Copy)]
pub(crate) struct Workbench {
    pub projects: RwSignal<Projects>,
    pub key: Memo<String>,
    pub text: Memo<String>,
    pub problems: Memo<Problems>,
    /// The last one without errors.
    pub model: Memo<Option<Arc<Model>>>,
    /// As of the last text that was TOML.
    pub owners: Memo<Vec<(Owner, String)>>,
    pub selected: RwSignal<Owner>,
    /// Why the last thing asked for was not done.
    pub refusal: RwSignal<Option<String>>,
}

impl Workbench {
    pub(crate) fn open() -> Self {
        let projects = for_this_tab(|| {
            let new_key = || format!("{}-{}", Date::now(), random_number() as u32);
            let projects = RwSignal::new(Projects::open(storage(), new_key));
            on_change_in_another_tab(move || projects.write().refresh());
            projects
        });
        let key = Memo::new(move |_| projects.read().key().to_owned());
        let text = Memo::new(move |_| projects.read().current().model.clone());
        let read = Memo::new(move |_| {
            let listed = |problems: Vec<queuelab_model::Problem>| {
                problems
                    .iter()
                    .map(|problem| (problem.line, problem.to_string()))
                    .collect::<Problems>()
            };
            Model::read(&text.read()).map(Arc::new).map_err(listed)
        });
        // A stand-in gives the model other stations than its text has.
        let parsed = Memo::new(move |_| {
            match read.get().ok().filter(|_| !text.read().contains("stand_in")) {
                Some(model) => {
                    let stations = (0..)
                        .map(Owner::Station)
                        .zip(model.stations.iter().map(|station| station.name.clone()));
                    Some(
                        stations
                            .chain(
                                (0..)
                                    .map(Owner::Class)
                                    .zip(model.classes.iter().map(|class| class.name.clone())),
                            )
                            .collect(),
                    )
                }
                None => owners(&text.read()),
            }
        });
        let is_blank = move || parsed.read().as_ref().is_some_and(Vec::is_empty);
        let kept = Memo::new(move |last: Option<&(String, Option<Arc<Model>>)>| {
            let last = last
                .filter(|last| last.0 == key.get() && !is_blank())
                .and_then(|last| last.1.clone());
            (key.get(), read.get().ok().or(last))
        });
        let workbench = Self {
            projects,
            key,
            text,
            problems: Memo::new(move |_| {
                read.get()
                    .err()
                    .filter(|_| *text.read() != Project::blank().model)
                    .unwrap_or_default()
            }),
            model: Memo::new(move |_| kept.get().1),
            owners: Memo::new(move |last: Option<&Vec<_>>| {
                parsed.get().or(last.cloned()).unwrap_or_default()
            }),
            selected: RwSignal::new(Owner::Model),
            refusal: RwSignal::new(None),
        };
        Effect::new(move || {
            let selected = workbench.selected.get_untracked();
            let is_gone = !workbench.owners.read().iter().any(|(owner, _)| *owner == selected);
            if is_gone && selected != Owner::Model {
                workbench.selected.set(Owner::Model);
            }
        });
        workbench
    }

    /// Follows one part of the project.
    pub(crate) fn part<T: PartialEq + Send + Sync + 'static>(
        self,
        pick: impl Fn(&Project) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| pick(self.projects.read().current()))
    }

    pub(crate) fn project(self) -> Project {
        self.projects.read_untracked().current().clone()
    }

    /// Shows the action's error, if it has one.
    fn act(self, action: impl FnOnce(&mut Projects) -> Result<(), String>) {
        let outcome = action(&mut self.projects.write());
        self.refusal.set(outcome.err());
    }

    /// For an action that opens another project.
    pub(crate) fn switch(self, action: impl FnOnce(&mut Projects)) {
        action(&mut self.projects.write());
        self.selected.set(Owner::Model);
        self.refusal.set(None);
    }

    pub(crate) fn choose(self, key: &str) {
        self.selected.set(Owner::Model);
        self.act(|projects| projects.choose(key));
    }

    pub(crate) fn add(self, project: Project) {
        self.switch(|projects| projects.add(project));
    }

    pub(crate) fn change(self, change: impl FnOnce(&mut Project)) {
        let mut edited = self.project();
        change(&mut edited);
        if edited != *self.projects.read_untracked().current() {
            self.act(|projects| projects.change(edited));
        }
    }

    /// For a change by one letter.
    pub(crate) fn type_text(self, change: impl FnOnce(&mut Project)) {
        self.act(|projects| projects.type_text(change, Date::now()));
    }

    pub(crate) fn step(self, direction: Direction) {
        self.act(|projects| projects.step(direction));
    }

    /// The error is a sentence.
    pub(crate) fn try_edit(self, edit: Edit) -> Result<(), String> {
        let mut edited = self.project();
        edited.edit(&edit).map(|()| self.change(|project| *project = edited))
    }

    /// Says whether it was made.
    pub(crate) fn edit(self, edit: Edit) -> bool {
        self.try_edit(edit).map_err(|refusal| self.refusal.set(Some(refusal))).is_ok()
    }

    pub(crate) fn selected_station(self) -> Option<usize> {
        if let Owner::Station(index) = self.selected.get() { Some(index) } else { None }
    }

    /// The floor has the last good model, whose stations may be others than those of the text.
    pub(crate) fn selected_on_floor(self) -> Option<usize> {
        let (name, model) =
            (self.station_names().into_iter().nth(self.selected_station()?)?, self.model.get()?);
        model.stations.iter().position(|station| station.name == name)
    }

    /// Of a station on the floor. A stand-in's name begins with that of its group.
    pub(crate) fn place_in_text(self, station: usize) -> Option<usize> {
        let (names, model) = (self.station_names(), self.model.get()?);
        let name = &model.stations.get(station)?.name;
        (0..names.len())
            .filter(|&place| name.starts_with(&names[place]))
            .max_by_key(|&place| names[place].len())
    }

    pub(crate) fn station_names(self) -> Vec<String> {
        self.owners
            .get()
            .into_iter()
            .filter(|(owner, _)| matches!(owner, Owner::Station(_)))
            .map(|(_, name)| name)
            .collect()
    }

    /// The path of the measure that the experiments are about.
    pub(crate) fn measure(self) -> String {
        let usual = || {
            self.model
                .get()
                .map_or(Target::FLOW_TIME, |model| Target::usual(&model))
                .measure
                .name()
                .into()
        };
        Some(self.projects.read().current().measure.clone())
            .filter(|path| !path.is_empty())
            .unwrap_or_else(usual)
    }

    pub(crate) fn words(self, path: &str) -> Words {
        let measure = self
            .model
            .get()
            .and_then(|model| Target::find(&model, path).ok())
            .map_or(Measure::FlowTime, |target| target.measure);
        Words::of(
            measure,
            path.rsplit_once('.').map(|(owner, _)| owner.trim_start_matches("operators.").into()),
            "job".into(),
            self.projects.read().current().unit.name().into(),
        )
    }
}
