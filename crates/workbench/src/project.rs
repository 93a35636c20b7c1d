//! All that the workbench keeps: the model's text, the experiments on it, and the last fit.

use queuelab_course::stored;
use queuelab_data::{Fit, Unit};
use queuelab_study::{Change, Goal, Span};
use serde::{Deserialize, Serialize};

use crate::{Edit, owners};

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

    /// The experiments follow a station or class that is renamed. The error is a sentence.
    pub fn edit(&mut self, edit: &Edit) -> Result<(), String> {
        let names = owners(&self.model).unwrap_or_default();
        self.model = edit.apply(&self.model)?;
        let Edit::Fill(owner, key, new) = edit else { return Ok(()) };
        let is_name = key == queuelab_model::keys::station::NAME.name;
        let Some((_, old)) = names.iter().find(|(known, _)| known == owner && is_name) else {
            return Ok(());
        };
        let spans = self.sweep.iter_mut().map(|span| &mut span.path);
        let changes = self
            .scenarios
            .iter_mut()
            .flat_map(|scenario| &mut scenario.changes)
            .map(|change| &mut change.0);
        for path in spans
            .chain(changes)
            .chain(self.goal.iter_mut().flat_map(|goal| [&mut goal.path, &mut goal.measure]))
            .chain([&mut self.measure])
        {
            *path = path
                .split('.')
                .map(|part| if part == old { new.trim() } else { part })
                .collect::<Vec<_>>()
                .join(".");
        }
        Ok(())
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
