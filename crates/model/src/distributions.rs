//! The distributions of the jobs present and of the wait.

use serde::{Deserialize, Serialize};

use crate::Estimate;

/// A station's distributions. A method leaves empty what it does not know.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distributions {
    /// Shares of time with 0, 1, 2, … jobs present, as far as [`Self::MOST_JOBS`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub jobs: Vec<Estimate>,
    /// Shares of the arrivals that find 0, 1, 2, … jobs present.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub seen: Vec<Estimate>,
    /// At each of [`Self::PROBABILITIES`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub wait: Vec<Quantile>,
}

/// A share `probability` of the jobs waits no longer than this.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quantile {
    pub probability: f64,
    #[serde(flatten)]
    pub estimate: Estimate,
}

impl Distributions {
    pub const MOST_JOBS: usize = 1000;
    pub const PROBABILITIES: [f64; 12] =
        [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99];

    /// For arrivals that see time averages.
    pub fn as_seen(&self) -> Self {
        Self { seen: self.jobs.clone(), ..self.clone() }
    }

    /// `waits` has one value for each of [`Self::PROBABILITIES`], or none.
    pub fn new(
        jobs: impl IntoIterator<Item = Estimate>,
        waits: impl IntoIterator<Item = Estimate>,
    ) -> Self {
        let quantile = |(probability, estimate)| Quantile { probability, estimate };
        Self {
            jobs: jobs.into_iter().take(Self::MOST_JOBS + 1).collect(),
            seen: Vec::new(),
            wait: Self::PROBABILITIES.into_iter().zip(waits).map(quantile).collect(),
        }
    }
}
