//! Measures over time.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::{Estimate, digits};

/// Measures over time, each by its path: `wip`, `mill.wip`, `shaft.output`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    pub time: Vec<f64>,
    #[serde(flatten)]
    pub values: IndexMap<String, Vec<Option<f64>>>,
    /// Of a simulation's 95% band.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub half_widths: IndexMap<String, Vec<Option<f64>>>,
    /// Of a simulation: the same at [`Self::summary_stride`]. A throughput is counted between two
    /// points, so it cannot be picked from the finer series.
    #[serde(skip)]
    pub summary: Option<Box<Series>>,
}

impl Series {
    pub fn new(time: Vec<f64>) -> Self {
        Self { time, ..Self::default() }
    }

    /// From 0 to the horizon. They are rounded, so that three steps of 0.1 make 0.3.
    pub fn times(horizon: f64, every: f64) -> Vec<f64> {
        let steps = (0..=(horizon / every + 1e-9) as u32).map(|step| f64::from(step) * every);
        steps.map(|time| digits::rounded(time, 15).min(horizon)).collect()
    }

    /// A table for people shows every so many points, which makes about twenty.
    pub fn summary_stride(points: usize) -> usize {
        (points - 1).div_ceil(20).max(1)
    }

    /// Each time at which this measure exists, and its value.
    pub fn points(&self, path: &str) -> Vec<(f64, Estimate)> {
        let half_width = |index: usize| *self.half_widths.get(path)?.get(index)?;
        let values = self.values.get(path).into_iter().flatten().zip(&self.time).enumerate();
        values
            .filter_map(|(index, (&value, &time))| {
                Some((time, Estimate { value: value?, half_width: half_width(index) }))
            })
            .collect()
    }
}
