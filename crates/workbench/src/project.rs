//! All that the workbench keeps: the model's text, the experiments on it, what was measured, and the report's text.

use queuelab_course::{View, stored};
use queuelab_data::{Fit, Unit};
use queuelab_discovery::Observed;
use queuelab_model::{Model, keys};
use queuelab_study::{Change, DesignQuestion, Goal, Span};
use serde::{Deserialize, Serialize};

use crate::{
    Edit,
    document::{Document, set},
    form::SOURCE,
    owners,
};

const MOST_FITS: usize = 20;
/// Of the rows that an earlier fit left out. A project must stay small.
const MOST_ROWS_KEPT: usize = 20;

/// Each with its title.
pub const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Project {
    format: u32,
    /// As it was typed, with any errors.
    pub model: String,
    #[serde(default)]
    pub unit: Unit,
    #[serde(default = "first_seed")]
    pub seed: u64,
    /// The path of the one that the experiments are about. Empty for the model's usual one.
    #[serde(default)]
    pub measure: String,
    #[serde(default)]
    pub sweep: Vec<Span>,
    #[serde(default)]
    pub scenarios: Vec<Scenario>,
    #[serde(default)]
    pub goal: Option<Goal>,
    #[serde(default)]
    pub fit: Option<Fit>,
    /// Those before `fit`, the oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub earlier_fits: Vec<Fit>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub design: Option<DesignQuestion>,
    /// The figures of the log that the model is held against.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub observed: Option<Observed>,
    #[serde(default, skip_serializing_if = "ReportText::is_empty")]
    pub report: ReportText,
    /// The names of the views that the report leaves out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub omitted_charts: Vec<String>,
    /// The `arrival` or `population` that the model had before its jobs came from elsewhere, as TOML.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub earlier_sources: Vec<(String, String)>,
}

/// What the student has written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReportText {
    pub authors: String,
    pub question: String,
    pub findings: String,
    pub recommendation: String,
}

impl ReportText {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    pub name: String,
    /// Each parameter's path, and its value as it was typed.
    pub changes: Vec<(String, String)>,
}

fn first_seed() -> u64 {
    1
}

impl Project {
    pub fn new(model: &str) -> Self {
        Self {
            format: stored::FORMAT,
            model: model.into(),
            unit: Unit::default(),
            seed: first_seed(),
            measure: String::new(),
            sweep: Vec::new(),
            scenarios: Vec::new(),
            goal: None,
            fit: None,
            earlier_fits: Vec::new(),
            design: None,
            observed: None,
            report: ReportText::default(),
            omitted_charts: Vec::new(),
            earlier_sources: Vec::new(),
        }
    }

    /// One with no station yet.
    pub fn blank() -> Self {
        Self::new("title = \"My line\"\narrival = { rate = 0.5 }\n")
    }

    /// Each error here completes a sentence that begins with what was read.
    pub fn from_json(text: &str) -> Result<Self, String> {
        let project: Self = stored::from_json(text, "a QueueLab project")?;
        (project.seed <= queuelab_model::limits::SEED)
            .then_some(project)
            .ok_or("is damaged: its seed is too large".into())
    }

    /// A project's file, or a model's.
    pub fn from_file(bytes: &[u8]) -> Result<Self, String> {
        let text = stored::file_text(bytes)?;
        if text.trim_start().starts_with('{') {
            Self::from_json(&text)
        } else {
            Ok(Self::new(&text))
        }
    }

    pub fn from_code(code: &str) -> Result<Self, String> {
        Self::from_json(&stored::from_code(code)?)
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// For its link, `#/workbench/<code>`.
    pub fn to_code(&self) -> String {
        stored::to_code(&self.to_json())
    }

    /// The error is a sentence.
    pub fn edit(&mut self, edit: &Edit) -> Result<(), String> {
        let edited = edit.apply(&self.model)?;
        let before = std::mem::replace(&mut self.model, edited);
        match edit {
            Edit::Fill(_, key, _) if key == SOURCE && before != self.model => {
                self.swap_source(&before)
            }
            Edit::Fill(_, key, _) if key.ends_with(keys::station::NAME.name) => {
                self.follow_new_name(&before)
            }
            _ => None,
        };
        Ok(())
    }

    /// Keeps the source that the model had, and brings back the one that it has again.
    fn swap_source(&mut self, before: &str) -> Option<()> {
        let source = |document: &mut Document| {
            let own = [keys::model::ARRIVAL, keys::model::POPULATION].into_iter();
            let mut values = own.filter_map(|key| {
                Some((key.name, document.root().get(key.name)?.clone().into_value().ok()?))
            });
            values.find(|(_, value)| !value.is_str())
        };
        if let Some((key, value)) = source(&mut Document::open(before).ok()?) {
            self.earlier_sources.retain(|(own, _)| own != key);
            self.earlier_sources.push((key.into(), value.decorated("", "").to_string()));
        }
        let mut document = Document::open(&self.model).ok()?;
        let (key, _) = source(&mut document)?;
        let place = self.earlier_sources.iter().position(|(own, _)| own == key)?;
        let mut value: toml_edit::Value = self.earlier_sources.remove(place).1.parse().ok()?;
        value.decor_mut().clear();
        set(document.root(), key, value);
        self.model = Some(document.close()).filter(|text| Model::read(text).is_ok())?;
        Some(())
    }

    /// The experiments and the log's figures follow a station, a class or a pool that is renamed.
    fn follow_new_name(&mut self, before: &str) -> Option<()> {
        let names = |text: &str| {
            let parts = owners(text)?.into_iter().map(|(_, name)| name);
            Some(parts.chain(Document::open(text).ok()?.operator_names()).collect::<Vec<_>>())
        };
        let (old, new) =
            names(before)?.into_iter().zip(names(&self.model)?).find(|(old, new)| old != new)?;
        let [old_parameters, new_parameters] = [before, &self.model]
            .map(|text| Model::read(text).map_or(Vec::new(), |model| model.parameters()));
        let spans = self.sweep.iter_mut().map(|span| &mut span.path);
        let changes = self
            .scenarios
            .iter_mut()
            .flat_map(|scenario| &mut scenario.changes)
            .map(|change| &mut change.0);
        let goal = self.goal.iter_mut().flat_map(|goal| [&mut goal.path, &mut goal.measure]);
        let design = self.design.iter_mut().flat_map(|design| {
            design
                .ranges
                .iter_mut()
                .map(|range| &mut range.path)
                .chain(design.target.iter_mut().map(|target| &mut target.measure))
        });
        for path in spans.chain(changes).chain(goal).chain(design).chain([&mut self.measure]) {
            // A name can hold a point, or be a word such as "mean", so a parameter is found by its place in the list.
            let place = old_parameters.iter().position(|(own, _)| own == path);
            *path = match (
                place.and_then(|place| new_parameters.get(place)),
                path.strip_prefix(&format!("{old}.")),
            ) {
                (Some((renamed, _)), _) => renamed.clone(),
                (_, Some(rest)) => format!("{new}.{rest}"),
                _ => path.replacen(&format!(".{old}."), &format!(".{new}."), 1),
            };
        }
        self.observed.as_mut()?.rename(&old, &new);
        Some(())
    }

    /// It takes the place of another reading of its file, unless the model has used that one.
    pub fn add_fit(&mut self, mut fit: Fit) {
        if let Some(mut last) = self.fit.take() {
            last.sample.left_out.truncate(MOST_ROWS_KEPT);
            self.earlier_fits.push(last);
        }
        if let Some(place) = self.earlier_fits.iter().position(|own| own.is_of_same_values(&fit)) {
            fit.uses = self.earlier_fits.remove(place).uses;
        }
        self.earlier_fits.retain(|other| other.file != fit.file || !other.uses.is_empty());
        self.earlier_fits.drain(..self.earlier_fits.len().saturating_sub(MOST_FITS - 1));
        self.fit = Some(fit);
    }

    pub fn note_use_of_fit(&mut self, place: &str) {
        if let Some(fit) = self.fit.as_mut().filter(|fit| fit.uses.iter().all(|own| own != place)) {
            fit.uses.push(place.into());
        }
    }

    /// The oldest first.
    pub fn fits(&self) -> Vec<Fit> {
        self.earlier_fits.iter().chain(&self.fit).cloned().collect()
    }

    /// By its place among [`Self::fits`].
    pub fn remove_fit(&mut self, place: usize) {
        if place < self.earlier_fits.len() {
            self.earlier_fits.remove(place);
        } else {
            self.fit = self.earlier_fits.pop();
        }
    }

    /// In the report.
    pub fn has_chart(&self, view: View) -> bool {
        self.omitted_charts.iter().all(|name| name != view.name())
    }

    pub fn choose_chart(&mut self, view: View, is_chosen: bool) {
        self.omitted_charts.retain(|name| name != view.name());
        self.omitted_charts.extend((!is_chosen).then(|| view.name().into()));
    }

    /// Found without reading the model, which may have errors. Never empty.
    pub fn title(&self) -> String {
        let line = self.model.lines().find(|line| line.trim_start().starts_with("title"));
        let title = line.and_then(|line| {
            Some(
                line.parse::<toml_edit::DocumentMut>()
                    .ok()?
                    .get("title")?
                    .as_str()?
                    .trim()
                    .to_owned(),
            )
        });
        title.filter(|title| !title.is_empty()).unwrap_or("Untitled".into())
    }
}

impl Scenario {
    /// The error is a sentence without its full stop.
    pub fn read(&self) -> Result<Vec<Change>, String> {
        let change = |(path, typed): &(String, String)| {
            Ok((
                path.clone(),
                queuelab_course::typed_number(typed)
                    .map_err(|error| format!("`{path}` {error}"))?,
            ))
        };
        self.changes.iter().map(change).collect()
    }
}
