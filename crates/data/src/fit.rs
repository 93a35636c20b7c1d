//! A sample's moments and histogram, and the family that is nearest to it among those with the same two moments.

use queuelab_model::{
    Family, Time, Warning,
    digits::{self, rounded},
    limits,
};
use queuelab_study::{lag_correlation, quantiles};
use serde::{Deserialize, Serialize};

use crate::{Sample, Unit, counted};

/// At which the distributions are compared.
const SHARES: usize = 200;
const FAMILIES: [(&str, Family); 5] = [
    ("gamma", Family::Gamma),
    ("lognormal", Family::Lognormal),
    ("weibull", Family::Weibull),
    ("uniform", Family::Uniform),
    ("", Family::TwoMoment),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    pub count: usize,
    pub mean: f64,
    /// From the sample variance, whose divisor is `count - 1`.
    pub scv: f64,
    pub min: f64,
    pub median: f64,
    pub max: f64,
    /// As a model's `family` takes it; empty for the default family.
    pub family: String,
    /// The largest gap between the sample's distribution function and the family's.
    pub distance: f64,
    /// Of each value with the next.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub correlation: Option<f64>,
    pub warnings: Vec<Warning>,
    /// Each bin's lower end, its count, and the count that the family expects. The last takes all that is larger.
    pub histogram: Vec<(f64, usize, f64)>,
    /// The family's, and the sample's.
    pub quantiles: Vec<(f64, f64)>,
    /// In a project: the name of its file, the values by which its rows were chosen, and what the model uses it for.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub file: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub filter_values: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub uses: Vec<String>,
    #[serde(flatten)]
    pub sample: Sample,
}

/// The mean, and the sample variance.
fn moments(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (
        mean,
        values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>()
            / (values.len() - 1) as f64,
    )
}

fn evenly(count: usize) -> Vec<f64> {
    (0..count).map(|index| (index as f64 + 0.5) / count as f64).collect()
}

impl Fit {
    /// Of values that come from no column of their own.
    pub fn of_values(values: Vec<f64>) -> Result<Self, String> {
        Self::new(Sample { values, ..Sample::default() })
    }

    /// The error is a sentence.
    pub fn new(sample: Sample) -> Result<Self, String> {
        let (values, count) = (&sample.values, sample.values.len());
        if count < 2 {
            Err(format!(
                "A fit needs two values or more, and “{}” gives {count}.",
                crate::shortened(&sample.column)
            ))?;
        }
        let (mean, variance) = moments(values);
        limits::positive(mean).map_err(|error| format!("The mean of the values {error}."))?;
        let (scv, mut sorted) = (
            Some(variance / (mean * mean)).filter(|&scv| scv >= 1e-12).unwrap_or(0.0),
            values.clone(),
        );
        // No value is negative, so the bits sort as the numbers do.
        sorted.sort_unstable_by_key(|value| (value + 0.0).to_bits());
        let (below, at) = (
            |time: f64| sorted.partition_point(|&value| value < time),
            |share: f64| sorted[(share * count as f64) as usize],
        );

        let shares = evenly(SHARES);
        let candidate = |(name, family): (&'static str, Family)| {
            let time = Time::new(mean, scv.min(limits::SCV), family)?;
            let gaps = quantiles(&time, &shares)
                .into_iter()
                .zip(&shares)
                .map(|(time, share)| (below(time) as f64 / count as f64 - share).abs());
            Some((
                if scv == 0.0 { 0.0 } else { gaps.fold(0.0, f64::max) },
                if scv == 0.0 { "constant" } else { name },
                time,
            ))
        };
        let nearest = FAMILIES.into_iter().filter_map(candidate).min_by(|a, b| a.0.total_cmp(&b.0));
        let (distance, family, time) = nearest.ok_or("No family has this mean and scv.")?;

        let (low, high) = (sorted[0], at(0.99).max(sorted[0] + 1e-9 * mean));
        let bins = ((count as f64).sqrt().ceil() as usize).clamp(4, 24);
        let rough = (high - low) / bins as f64;
        let power = libm::pow(10.0, libm::log10(rough).floor());
        let width = [1.0, 2.0, 2.5, 5.0]
            .map(|digit| digit * power)
            .into_iter()
            .find(|&width| width >= rough)
            .unwrap_or(10.0 * power);
        let ends: Vec<f64> = (0..=bins + 1)
            .map(|bin| ((low / width).floor() + bin as f64) * width)
            .take_while(|&end| end <= high)
            .collect();
        let fine = quantiles(&time, &evenly(20 * SHARES));
        let bin = |(index, &start): (usize, &f64)| {
            let (from, to) = (
                if index == 0 { f64::MIN } else { start - 1e-9 * width },
                ends.get(index + 1).map_or(f64::MAX, |end| end - 1e-9 * width),
            );
            let expected =
                fine.partition_point(|&time| time < to) - fine.partition_point(|&time| time < from);
            (start, below(to) - below(from), (expected * count) as f64 / fine.len() as f64)
        };
        let points = evenly(count.min(60));
        let mut fit = Self {
            count,
            mean,
            scv,
            min: low,
            median: (sorted[(count - 1) / 2] + sorted[count / 2]) / 2.0,
            max: sorted[count - 1],
            family: family.into(),
            distance,
            correlation: lag_correlation(values),
            warnings: Vec::new(),
            histogram: ends.iter().enumerate().map(bin).collect(),
            quantiles: quantiles(&time, &points)
                .into_iter()
                .zip(points.iter().map(|&share| at(share)))
                .collect(),
            file: String::new(),
            filter_values: Vec::new(),
            uses: Vec::new(),
            sample,
        };
        fit.warnings = fit.doubts(sorted[count - 2]);
        Ok(fit)
    }

    /// The limits are passed by chance about one time in a hundred, and by nothing too small to matter.
    fn doubts(&self, second_largest: f64) -> Vec<Warning> {
        let (values, root, mut doubts) =
            (&self.sample.values, (self.count as f64).sqrt(), Vec::new());
        let mut doubt = |code, message: String| doubts.push(Warning::new(code, message));
        if let Some((nights, mean)) = self.sample.nights {
            let message = format!(
                "Nights or weekends make {} far longer than the others, whose mean is {}. If your model counts only working time, leave them out.",
                counted(nights, "gap"),
                digits::significant(mean, 3)
            );
            doubt("nights", message);
        }
        if self.count < 30 {
            doubt(
                "few_values",
                format!("{} values give only a rough mean, and a rougher scv.", self.count),
            );
        }
        if let Some(correlation) =
            self.correlation.filter(|found| found.abs() > (2.6 / root).max(0.05))
        {
            doubt(
                "correlated",
                format!(
                    "Each value is correlated with the one before ({correlation:.2}). A fit takes them as independent, which changes the queues: replay the values instead."
                ),
            );
        }
        let third = self.count / 3;
        if third >= 5 {
            let [(early, first), (late, last)] =
                [&values[..third], &values[self.count - third..]].map(moments);
            if (late - early).abs()
                > (2.8 * ((first + last) / third as f64).sqrt()).max(0.05 * self.mean)
            {
                let [early, late] = [early, late].map(|mean| digits::significant(mean, 3));
                doubt(
                    "drift",
                    format!(
                        "The values drift: the first third has a mean of {early}, and the last of {late}. One fit describes neither."
                    ),
                );
            }
        }
        let squares = self.scv * self.mean * self.mean * (self.count - 1) as f64;
        let sways = self.count >= 100
            && 3.0 * (self.max - self.mean) * (self.max - self.mean) > squares
            && self.scv > 0.0;
        if sways || (self.count >= 10 && self.max > 5.0 * second_largest) {
            doubt(
                "outlier",
                format!(
                    "The largest value, {}, is far above all others and sways the scv. Check that it is no break, night or slip.",
                    digits::short(self.max, 4)
                ),
            );
        }
        if self.scv > limits::SCV {
            doubt(
                "poor_fit",
                "The scv is above 25, the most that a family can have. Use the values themselves."
                    .into(),
            );
        } else if self.sample.nights.is_some() {
            doubt("poor_fit", "No family fits gaps that hold nights.".into());
        } else if self.distance > (1.3 / root).max(0.05) {
            doubt("poor_fit", "No family fits well: see the Q-Q plot. The mean and scv still hold, or use the values themselves.".into());
        }
        doubts
    }

    /// Where its values come from, and where they went.
    pub fn history(&self) -> String {
        let uses = (!self.uses.is_empty()).then(|| format!("used for {}", self.uses.join(" and ")));
        let parts = [&self.file].into_iter().chain(&self.filter_values).chain(&uses);
        parts.filter(|part| !part.is_empty()).cloned().collect::<Vec<_>>().join(", ")
    }

    pub fn is_of_same_values(&self, other: &Self) -> bool {
        let figures = |fit: &Self| (fit.count, fit.mean, fit.scv, fit.sample.unit);
        self.sample.column == other.sample.column && figures(self) == figures(other)
    }

    /// For a reader.
    pub fn family_name(&self) -> String {
        let family = FAMILIES
            .into_iter()
            .find(|(name, _)| *name == self.family)
            .map_or(Family::TwoMoment, |(_, family)| family);
        Time::new(self.mean, self.scv.min(limits::SCV), family)
            .map_or(String::new(), |time| time.describe())
    }

    /// By which its times are multiplied in a model with this unit. Values of no known unit are taken as they are.
    fn factor(&self, unit: Option<Unit>) -> f64 {
        self.sample.unit.zip(unit).map_or(1.0, |(own, other)| own.seconds() / other.seconds())
    }

    /// As it stands in a model with this unit, or else in its own.
    pub fn time(&self, unit: Option<Unit>) -> String {
        let family = if self.family.is_empty() {
            String::new()
        } else {
            format!(", family = \"{}\"", self.family)
        };
        let scv = self.scv.min(if self.family == "uniform" { 0.333 } else { limits::SCV });
        format!(
            "{{ mean = {}, scv = {}{family} }}",
            rounded(self.mean * self.factor(unit), 4),
            rounded(scv, 3)
        )
    }

    /// The same for the values themselves, as many as a model has room for.
    pub fn replay(&self, unit: Option<Unit>) -> (String, usize) {
        let values: Vec<String> = self
            .sample
            .values
            .iter()
            .take(20_000)
            .map(|&value| rounded(value * self.factor(unit), 5).to_string())
            .collect();
        (format!("{{ values = [{}], replay = true }}", values.join(", ")), values.len())
    }
}
