//! Turns a method's own steps into a series, and into means up to the horizon.

use queuelab_model::{Horizon, Series};

use crate::chain::Budget;

pub(super) struct History {
    end: f64,
    times: Vec<f64>,
    paths: Vec<String>,
    columns: Vec<Vec<Option<f64>>>,
    areas: Vec<f64>,
    now: f64,
    /// Empty until the first has been recorded.
    latest: Vec<f64>,
}

impl History {
    pub(super) fn new(
        horizon: Horizon,
        paths: Vec<String>,
        budget: &mut Budget,
    ) -> Result<Self, String> {
        budget.spend(2.0 * Budget::STORED * paths.len() as f64 * horizon.end / horizon.every())?;
        let columns = vec![Vec::new(); paths.len()];
        let areas = vec![0.0; paths.len()];
        Ok(Self {
            end: horizon.end,
            times: horizon.times(),
            paths,
            columns,
            areas,
            now: 0.0,
            latest: Vec::new(),
        })
    }

    /// A value for each path, NaN where there is none. Values move in a straight line from those
    /// before; two records at one time make a jump.
    pub(super) fn record(&mut self, time: f64, values: &[f64]) {
        if self.latest.is_empty() {
            self.latest = values.to_vec();
        }
        let start = self.now;
        let slack = 1e-12 * time;
        let between = |at: f64, old: f64, new: f64| {
            if at >= time - slack { new } else { old + (new - old) * (at - start) / (time - start) }
        };
        while let Some(&point) =
            self.times.get(self.columns[0].len()).filter(|&&point| point <= time + slack)
        {
            for ((column, &old), &new) in self.columns.iter_mut().zip(&self.latest).zip(values) {
                let value = between(point, old, new);
                column.push(value.is_finite().then_some(if value < 1e-15 { 0.0 } else { value }));
            }
        }
        self.now = time.min(self.end);
        for ((area, old), &new) in self.areas.iter_mut().zip(&mut self.latest).zip(values) {
            let new = between(self.now, *old, new);
            if self.now > start {
                *area += (self.now - start) * (*old + new) / 2.0;
            }
            *old = new;
        }
    }

    fn pick(&self, values: &[f64], path: &str) -> f64 {
        self.paths.iter().position(|known| known == path).map_or(f64::NAN, |index| values[index])
    }

    /// NaN if the value was ever missing.
    pub(super) fn mean(&self, path: &str) -> f64 {
        self.pick(&self.areas, path) / self.end
    }

    /// Of a count: its growth per unit time.
    pub(super) fn growth_rate(&self, path: &str) -> f64 {
        self.pick(&self.latest, path) / self.end
    }

    pub(super) fn series(mut self) -> Series {
        // A last step may fall short of the horizon by rounding.
        let latest = self.latest.clone();
        self.record(self.end, &latest);
        let mut series = Series::new(self.times);
        series.values = self.paths.into_iter().zip(self.columns).collect();
        series
    }
}
