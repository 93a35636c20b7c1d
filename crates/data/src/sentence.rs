//! One sentence that says how a file is read. Its parts can be changed.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Choices, Reply, choices::Switch};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sentence {
    pub phrases: Vec<Phrase>,
    /// The indexes of the columns that are read.
    pub columns: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Phrase {
    /// The fixed words in front of it.
    pub lead: String,
    /// What it decides, for a screen reader.
    pub name: String,
    pub text: String,
    /// The readings to choose from, which may include the present one.
    pub options: Vec<Reply>,
}

impl Sentence {
    pub(crate) fn add(&mut self, lead: &str, name: &str, text: &str, options: Vec<Reply>) {
        self.phrases.push(Phrase {
            lead: lead.into(),
            name: name.into(),
            text: text.into(),
            options,
        });
    }

    /// The labels are for `true` and for `false`.
    pub(crate) fn add_switch(
        &mut self,
        (lead, name): (&str, &str),
        (switch, is_on): (&Switch, bool),
        labels: [&str; 2],
        choices: &Choices,
    ) {
        // Two columns can share one choice.
        if self.phrases.iter().all(|phrase| phrase.name != name) {
            self.add(lead, name, labels[usize::from(!is_on)], switch.replies(choices, labels));
        }
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for phrase in &self.phrases {
            write!(out, "{}{}", phrase.lead, phrase.text)?;
        }
        out.write_str(".")
    }
}
