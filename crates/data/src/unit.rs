//! Units of time.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    Millisecond,
    Second,
    #[default]
    Minute,
    Hour,
    Day,
}

impl Unit {
    /// Those that a file can have.
    pub const ALL: [Self; 5] =
        [Self::Millisecond, Self::Second, Self::Minute, Self::Hour, Self::Day];
    /// Those that a model can have.
    pub const OF_MODELS: [Self; 4] = [Self::Second, Self::Minute, Self::Hour, Self::Day];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|unit| unit.name() == name)
    }

    /// From any usual spelling.
    pub(crate) fn spelled(word: &str) -> Option<Self> {
        const SPELLINGS: [&[&str]; 5] = [
            &["ms", "millisecond", "milliseconds"],
            &["s", "sec", "secs", "second", "seconds"],
            &["min", "mins", "minute", "minutes"],
            &["h", "hr", "hrs", "hour", "hours"],
            &["d", "day", "days"],
        ];
        let is_meant = |own: &&[&str]| own.iter().any(|own| word.eq_ignore_ascii_case(own));
        SPELLINGS.iter().position(is_meant).map(|index| Self::ALL[index])
    }

    pub fn name(self) -> &'static str {
        ["millisecond", "second", "minute", "hour", "day"][self as usize]
    }

    pub fn plural(self) -> String {
        format!("{}s", self.name())
    }

    pub fn seconds(self) -> f64 {
        [0.001, 1.0, 60.0, crate::HOUR, crate::DAY][self as usize]
    }
}
