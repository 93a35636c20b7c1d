//! A lab: its layouts of a shop, the sliders that move them, and the views that show them.

mod names;
mod read;
mod slider;
mod view;

pub use names::check_name;
pub(crate) use names::{check_id, named};
pub use slider::{Slider, slider_text};
pub use view::View;

use std::sync::Arc;

use queuelab_model::{Choice, Model, Parameter, nearest};
use queuelab_study::{Options, Target, USUAL_APPROXIMATIONS};

use crate::{Scene, Shop, Value};

/// Of sliders, presets and definitions, each.
pub(crate) const MOST_NAMES: usize = 64;

#[derive(Debug)]
#[non_exhaustive]
pub struct Lab {
    /// In the singular: "minute", "part".
    pub time_unit: String,
    pub job_name: String,
    pub approximations: Vec<String>,
    pub sliders: Vec<Slider>,
    /// The first is the lab's own `model`.
    pub layouts: Vec<Layout>,
    pub views: Vec<View>,
    pub curve: Option<Curve>,
    /// The first is `start`, the model as written.
    pub presets: Vec<Preset>,
    pub(crate) definitions: Vec<(String, Value)>,
    /// The jobs, the warm-up and the replications of a simulation, in terms of the sliders.
    run: [Option<Value>; 3],
}

/// One way to arrange the shop.
#[derive(Debug)]
#[non_exhaustive]
pub struct Layout {
    /// Empty for the first.
    pub name: String,
    pub label: String,
    pub(crate) model: Model,
    measure: Target,
    /// For each slider, what it moves here.
    parameters: Vec<Option<Parameter>>,
    /// Parameters that follow from the sliders, each with its path.
    settings: Vec<(String, Parameter, Value)>,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Curve {
    /// The index of the slider that runs along the bottom.
    pub slider: usize,
    pub bottom: f64,
    pub top: f64,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Preset {
    pub name: String,
    pub scene: Arc<Scene>,
    /// Brought to the front with it.
    pub views: Vec<View>,
    /// Of a lab over time: the index of the approximation that it brings to the front.
    pub approximation: Option<usize>,
}

impl Lab {
    /// Then all its layouts have a horizon.
    pub fn is_over_time(&self) -> bool {
        self.model().horizon.is_some()
    }
    pub fn start(&self) -> &Arc<Scene> {
        &self.presets[0].scene
    }

    pub(crate) fn model(&self) -> &Model {
        &self.layouts[0].model
    }

    /// With these values on the sliders, or a sentence on the first that is refused.
    pub fn scene(&self, values: &[f64], layout: usize) -> Result<Scene, String> {
        for (slider, &value) in self.sliders.iter().zip(values) {
            slider.check(value).map_err(|error| format!("{} {error}.", slider.label))?;
        }
        let shops = (0..self.layouts.len()).map(|layout| self.shop(values, layout));
        let mut scene = Scene::new(values.into(), shops.collect::<Result<_, _>>()?);
        scene.layout = layout.min(self.layouts.len() - 1);
        scene.run = self.run.iter().any(Option::is_some).then(|| {
            let mut run = Options::default();
            [run.jobs, run.warmup, run.replications] =
                self.run.each_ref().map(|value| Some(value.as_ref()?.of_sliders(values)?.round()));
            run
        });
        Ok(scene)
    }

    /// The same, with the reader's changes to a crew's own policy.
    pub fn chosen(
        &self,
        values: &[f64],
        layout: usize,
        choices: &[Choice],
    ) -> Result<Scene, String> {
        Ok(self.scene(values, layout)?.with_choices(choices))
    }

    /// The scene with one slider moved. A refusal names that slider, if the model gives it cause.
    pub fn moved(&self, scene: &Scene, index: usize, value: f64) -> Result<Scene, String> {
        let mut values = scene.values.clone();
        values[index] = value;
        self.chosen(&values, scene.layout, &scene.choices).map_err(|error| {
            let own = self.layouts.iter().zip(&scene.shops).find_map(|(layout, shop)| {
                shop.model.clone().set(layout.parameters[index]?, value).err()
            });
            own.map_or(error, |own| format!("{} {own}.", self.sliders[index].label))
        })
    }

    /// One layout of [`Self::scene`].
    pub fn shop(&self, values: &[f64], layout: usize) -> Result<Shop, String> {
        let Layout { model, measure, parameters, settings, .. } = &self.layouts[layout];
        let mut model = model.clone();
        for ((slider, parameter), &value) in self.sliders.iter().zip(parameters).zip(values) {
            parameter
                .map_or(Ok(()), |parameter| model.set(parameter, value))
                .map_err(|error| format!("{} {error}.", slider.label))?;
        }
        for (path, parameter, value) in settings {
            let value = value.of_sliders(values).ok_or("has no value".into());
            value
                .and_then(|value| model.set(*parameter, value))
                .map_err(|error| format!("At this setting, {path} {error}."))?;
        }
        Ok(Shop::new(model, *measure))
    }

    /// Whether a slider has any effect on a layout.
    pub fn is_moved(&self, layout: usize, slider: usize) -> bool {
        let Layout { parameters, settings, .. } = &self.layouts[layout];
        let mut values =
            settings.iter().map(|(_, _, value)| value).chain(self.run.iter().flatten());
        parameters[slider].is_some() || values.any(|value| value.names_local(slider))
    }

    /// Whether a slider moves other layouts, and not this one.
    pub fn is_idle(&self, layout: usize, slider: usize) -> bool {
        !self.is_moved(layout, slider)
            && (0..self.layouts.len()).any(|other| self.is_moved(other, slider))
    }

    /// The line under a slider.
    pub fn slider_note(&self, scene: &Scene, slider: usize) -> String {
        if self.is_idle(scene.layout, slider) {
            return "not in this layout".into();
        }
        self.sliders[slider].note(&scene.shops[0].model, scene.model())
    }

    /// The layout and the sliders of `scene`, where they differ from `other`: "arrival rate 0.9, buffer size 3".
    pub fn differences(&self, scene: &Scene, other: &Scene) -> Option<String> {
        let mut named = Vec::new();
        if scene.layout != other.layout {
            named.push(self.layouts[scene.layout].label.to_lowercase());
        }
        for (index, slider) in self.sliders.iter().enumerate() {
            if scene.values[index] != other.values[index] {
                let value = slider_text(scene.values[index]);
                // The value must not run into a label such as "Speed of worker 1".
                let ends_in_digit = slider.label.ends_with(|last: char| last.is_ascii_digit());
                let between = if ends_in_digit { " = " } else { " " };
                named.push(format!("{}{between}{value}", slider.label.to_lowercase()));
            }
        }
        (!named.is_empty()).then(|| named.join(", "))
    }

    /// The sliders that stand in a card, each with its index. The others are points that are dragged on a chart.
    pub fn sliders_in_card(&self) -> impl Iterator<Item = (usize, &Slider)> {
        let shows_demand = self.views.iter().any(|view| view.shows_demand());
        let is_on_chart = move |slider: &Slider| {
            shows_demand && slider.parameter.and_then(Parameter::profile_point).is_some()
        };
        self.sliders.iter().enumerate().filter(move |(_, slider)| !is_on_chart(slider))
    }

    /// A lab without sliders, with the views and approximations that suit the model.
    pub fn of_model(model: Model, time_unit: &str) -> Self {
        use View::*;
        let suits = |view: &View| {
            view.why_unsupported(&model).is_none()
                && (!matches!(view, Classes | ClassesOverTime) || !model.classes.is_empty())
        };
        let views = [
            NetStock,
            Timeline,
            Wip,
            Waits,
            Stations,
            Shares,
            Classes,
            Distribution,
            WaitDistribution,
            Stores,
            PolicyMap,
            WipOverTime,
            ThroughputOverTime,
            StationsOverTime,
            ClassesOverTime,
            Deviations,
        ];
        let approximations =
            if model.horizon.is_some() { &["onbtm", "fluid"][..] } else { &USUAL_APPROXIMATIONS };
        Self {
            time_unit: time_unit.into(),
            job_name: "job".into(),
            approximations: approximations.iter().map(|&name| name.into()).collect(),
            views: views.into_iter().filter(suits).collect(),
            ..Self::around(model)
        }
    }

    /// A lab without sliders or views, in which a question's own model can be named.
    pub(crate) fn around(model: Model) -> Self {
        let measure = Target::usual(&model);
        let scene = Arc::new(Scene::of_model(model.clone(), measure));
        let (name, label) = Default::default();
        Self {
            time_unit: String::new(),
            job_name: String::new(),
            approximations: Vec::new(),
            sliders: Vec::new(),
            layouts: vec![Layout {
                name,
                label,
                model,
                measure,
                parameters: Vec::new(),
                settings: Vec::new(),
            }],
            views: Vec::new(),
            curve: None,
            presets: vec![Preset {
                name: "start".into(),
                scene,
                views: Vec::new(),
                approximation: None,
            }],
            definitions: Vec::new(),
            run: Default::default(),
        }
    }

    pub(crate) fn preset_index(&self, name: &str) -> Result<usize, String> {
        let names = self.presets.iter().map(|preset| preset.name.as_str());
        (names.clone().position(|known| known == name))
            .ok_or_else(|| format!("there is no preset `{name}`; {}", nearest(name, names)))
    }

    pub(crate) fn layout_index(&self, name: &str) -> Option<usize> {
        self.layouts.iter().position(|layout| layout.name == name)
    }
}
