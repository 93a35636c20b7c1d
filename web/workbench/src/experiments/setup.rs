//! What the experiments share: their measure, their runs, and their menus.

use leptos::prelude::*;
use queuelab_course::typed_number;
use queuelab_model::{Estimate, Parameter};
use queuelab_study::{Options, Target};
use queuelab_web_lab::interval_text;
use queuelab_web_ui::controls::{field, listed, named_menu};
use queuelab_workbench::{ParameterLabel, Project, Scenario, parameter_labels};

use crate::{
    tasks::{Experiment, Task, Work},
    workbench::Workbench,
};

#[derive(Clone, Copy)]
pub(crate) struct Experiments {
    pub workbench: Workbench,
    pub measure: Memo<String>,
    pub sweep: Work,
    pub comparison: Work,
    pub search: Work,
    pub design: Work,
    /// The search for the cheapest design can take minutes.
    pub is_design_stopped: RwSignal<bool>,
    labels: Memo<Vec<ParameterLabel>>,
}

impl Experiments {
    pub(crate) fn new(workbench: Workbench, is_wanted: Memo<bool>) -> Self {
        let (measure, seed) =
            (Memo::new(move |_| workbench.measure()), workbench.part(|project| project.seed));
        let work = move |effort: f64, plan: fn(&Project) -> Option<Experiment>| {
            let plan = workbench.part(plan);
            let task = move || {
                let (model, mut plan, mut options) = (
                    workbench.model.get().filter(|_| is_wanted.get())?,
                    plan.get()?,
                    Options::default(),
                );
                (options.seed, options.effort) = (Some(seed.get() as f64), Some(effort));
                let target = Target::find(&model, &measure.get()).unwrap_or_else(|reason| {
                    plan = Experiment::Refused(reason);
                    Target::FLOW_TIME
                });
                Some(Task::Experiment(plan, Box::new((*model).clone()), target, Box::new(options)))
            };
            Work::keyed(task, |task| task)
        };
        let compare = |project: &Project| {
            let read = project.scenarios.iter().map(Scenario::read).collect::<Result<_, _>>();
            (!project.scenarios.is_empty())
                .then(|| read.map_or_else(Experiment::Refused, Experiment::Compare))
        };
        let is_design_stopped = RwSignal::new(false);
        Effect::watch(
            move || workbench.key.track(),
            move |_, _, _| is_design_stopped.set(false),
            false,
        );
        let question = workbench
            .part(|project| project.design.clone().filter(|design| !design.ranges.is_empty()));
        let design = move || {
            let model =
                workbench.model.get().filter(|_| is_wanted.get() && !is_design_stopped.get())?;
            let mut options = Options::default();
            options.seed = Some(seed.get() as f64);
            Some(Task::Design(question.get()?, Box::new((*model).clone()), Box::new(options)))
        };
        let labels = Memo::new(move |_| {
            workbench
                .model
                .get()
                .map(|model| parameter_labels(&workbench.text.read(), &model))
                .unwrap_or_default()
        });
        Self {
            workbench,
            design: Work::keyed(design, |task| task),
            is_design_stopped,
            labels,
            measure,
            sweep: work(1e6, |project| {
                (!project.sweep.is_empty()).then(|| Experiment::Sweep(project.sweep.clone()))
            }),
            comparison: work(5e6, compare),
            search: work(4e6, |project| project.goal.clone().map(Experiment::Least)),
        }
    }

    pub(super) fn measure_menu(
        self,
        name: &'static str,
        nothing: Option<&'static str>,
        chosen: Signal<String>,
        choose: impl Fn(String) + 'static,
    ) -> AnyView {
        let workbench = self.workbench;
        let options = Memo::new(move |_| {
            let Some(model) = workbench.model.get() else { return Vec::new() };
            let paths = queuelab_study::offered_measures(&model).into_iter();
            let measures = paths.map(|path| (path.clone(), workbench.words(&path).measure()));
            with_chosen(
                nothing
                    .map(|label| (String::new(), label.into()))
                    .into_iter()
                    .chain(measures)
                    .collect(),
                chosen.get(),
            )
        });
        named_menu(name, options.into(), chosen, choose)
    }

    /// With `nothing`, that is the first option, and its value is empty.
    pub(super) fn parameter_menu(
        self,
        name: &'static str,
        (nothing, fits): (Option<&'static str>, fn(Parameter) -> bool),
        chosen: Signal<String>,
        choose: impl Fn(String) + 'static,
    ) -> AnyView {
        let options = Memo::new(move |_| {
            let parameters =
                self.workbench.model.get().map(|model| model.parameters()).unwrap_or_default();
            let is_offered = |own: &ParameterLabel| {
                parameters.iter().any(|(path, parameter)| *path == own.path && fits(*parameter))
            };
            let offered =
                self.labels.get().into_iter().filter(is_offered).map(|own| (own.path, own.label));
            with_chosen(
                nothing
                    .map(|label| (String::new(), label.into()))
                    .into_iter()
                    .chain(offered)
                    .collect(),
                chosen.get(),
            )
        });
        named_menu(name, options.into(), chosen, choose)
    }

    /// What the form calls a parameter.
    pub(super) fn label(self, path: &str) -> String {
        self.labels
            .read()
            .iter()
            .find(|own| own.path == path)
            .map_or(path.into(), |own| own.label.clone())
    }

    /// Why an experiment cannot run, in the words of the form.
    pub(super) fn explain(self, reason: &str) -> String {
        let labels = self.labels.read();
        let reason = labels.iter().fold(reason.to_owned(), |text, own| {
            text.replace(&format!("`{}`", own.path), &format!("“{}”", own.label))
        });
        // Something that was removed from the model is no slip of the pen.
        let reason = reason
            .split_once("; did you mean")
            .map_or(reason.clone(), |(cause, _)| format!("{cause}; choose something else above"));
        format!("This cannot run: {}.", reason.trim_end_matches('.'))
    }

    /// The side of a target that is usually wished for, and a first level.
    pub(super) fn usual_target(self, measure: &str) -> (bool, f64) {
        let target =
            self.workbench.model.get().and_then(|model| Target::find(&model, measure).ok());
        let is_at_least = target.is_some_and(|target| target.measure.is_better_high());
        (is_at_least, if is_at_least { 0.9 } else { 10.0 })
    }

    /// As "an on-time share of at least 0.9".
    pub(super) fn wish(self, measure: &str, is_at_least: bool, level: f64) -> String {
        let measure = self.workbench.words(measure).measure_in_text();
        let article = if measure.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" };
        format!("{article} {measure} of {} {level}", side(is_at_least))
    }

    pub(super) fn number_field(
        self,
        label: &str,
        value: impl Fn(&Project) -> Option<f64> + Send + Sync + 'static,
        set: impl Fn(&mut Project, f64) + 'static,
    ) -> AnyView {
        let shown = self
            .workbench
            .part(move |project| value(project).map_or(String::new(), |value| value.to_string()));
        field(label, shown.into(), "", move |typed| {
            let value = typed_number(&typed)
                .and_then(queuelab_model::limits::finite)
                .map_err(|error| format!("This {error}."))?;
            self.workbench.change(|project| set(project, value));
            Ok(())
        })
    }

    /// As a heading, with its unit.
    pub(super) fn measure_axis(self) -> String {
        self.workbench.words(&self.measure.get()).measure_axis()
    }
}

/// A choice that the model no longer has stays in view.
fn with_chosen(mut options: Vec<(String, String)>, chosen: String) -> Vec<(String, String)> {
    if !options.iter().any(|option| option.0 == chosen) {
        options.push((chosen.clone(), chosen));
    }
    options
}

fn side(is_at_least: bool) -> &'static str {
    if is_at_least { "at least" } else { "at most" }
}

pub(super) fn side_menu(is_at_least: Memo<bool>, choose: impl Fn(bool) + 'static) -> AnyView {
    let options = Signal::stored(listed([false, true].map(|own| side(own).into())));
    named_menu(
        "Is",
        options,
        Signal::derive(move || side(is_at_least.get()).into()),
        move |chosen| choose(chosen == side(true)),
    )
}

pub(super) fn estimate_text(estimate: Option<Estimate>) -> String {
    estimate.map_or("–".into(), interval_text)
}

/// Where a finding is shown.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Medium {
    Screen,
    Paper,
}
