//! What a data file gives.

use queuelab_data::{Choices, Doubt, Fit, Preview, Sentence, Sheet, Unit};
use queuelab_discovery::Discovery;
use serde::{Deserialize, Serialize};

/// The values as a time that replays them, and their count.
pub(crate) type Replay = (String, usize);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub preview: Preview,
    /// Empty if the reading did not get so far.
    pub sentence: Sentence,
    pub outcome: Result<Content, Doubt>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Content {
    Times { fit: Box<Fit>, replay: Replay },
    Log(Box<Discovery>),
}

impl Reading {
    /// `unit` is that of the model.
    pub(crate) fn of(name: &str, bytes: Vec<u8>, mut choices: Choices, unit: Unit) -> Self {
        choices.unit.get_or_insert(unit);
        let (mut preview, mut sentence) = Default::default();
        let read = || {
            let sheet = Sheet::read(&bytes, &choices)?;
            drop(bytes);
            preview = sheet.preview();
            if choices.is_log.unwrap_or_else(|| sheet.looks_like_log()) {
                match sheet.event_log(&choices) {
                    Ok(log) => {
                        sentence = log.sentence.clone();
                        drop(sheet);
                        return Ok(Content::Log(Box::new(Discovery::new(
                            log,
                            choices.unit.unwrap_or(unit),
                        )?)));
                    }
                    // Its headings misled, but a column may still be fitted.
                    Err(Doubt::Refused(_)) if choices.is_log.is_none() => {}
                    Err(doubt) => return Err(doubt),
                }
            }
            let sample = sheet.sample(&choices)?;
            sentence = sample.sentence.clone();
            let mut fit = Box::new(Fit::new(sample)?);
            fit.file = name.into();
            fit.filter_values = choices.filters.iter().map(|(_, value)| value.clone()).collect();
            Ok(Content::Times { replay: fit.replay(Some(unit)), fit })
        };
        let outcome = read();
        Self { preview, sentence, outcome }
    }
}
