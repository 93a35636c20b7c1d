//! Random times, and the distributions that are fitted to them.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use serde::{Deserialize, Serialize};

use crate::{digits, keys};

/// A random duration: a processing time, or the gap between two arrivals.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Time {
    pub mean: f64,
    /// Squared coefficient of variation: variance / mean².
    pub scv: f64,
    pub family: Family,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Family {
    /// Constant at scv 0, mixed Erlang up to 1, hyperexponential above.
    TwoMoment,
    Gamma,
    Uniform,
    Lognormal,
    Weibull,
    /// A negative value is drawn again. The mean and the scv are those of the values that are kept.
    Normal,
    /// `peak` is the place of the mode in the range, from 0 to 1.
    Triangular {
        peak: f64,
    },
    /// Drawn at random, or replayed in order. They are scaled by `mean / listed_mean`.
    Values {
        values: Vec<f64>,
        listed_mean: f64,
        replay: bool,
    },
}

/// A time's distribution with its own parameters, scaled to a mean of 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law<'a> {
    Constant,
    /// `phases - 1` exponential phases with probability `shorter`, otherwise `phases`.
    /// One phase is the exponential distribution.
    MixedErlang {
        phases: f64,
        shorter: f64,
        rate: f64,
    },
    /// One of two exponential branches, each a `(probability, rate)`.
    Hyperexponential([(f64, f64); 2]),
    Gamma {
        shape: f64,
    },
    Uniform {
        half_range: f64,
    },
    /// `sigma` is the standard deviation of the logarithm.
    Lognormal {
        sigma: f64,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    /// Of the normal distribution whose positive part it is.
    Normal {
        center: f64,
        sigma: f64,
    },
    Triangular {
        min: f64,
        mode: f64,
        max: f64,
    },
    /// Kept as listed, so that a replay gives the very numbers: divide by `mean`.
    Values {
        values: &'a [f64],
        mean: f64,
        replay: bool,
    },
}

impl Time {
    /// `None` if the family cannot have this mean or scv.
    pub fn new(mean: f64, scv: f64, family: Family) -> Option<Self> {
        Some(Self {
            mean: keys::time::MEAN.check(mean).ok()?,
            scv: family.check_scv(scv).ok()?,
            family,
        })
    }

    pub fn uniform(low: f64, high: f64) -> Self {
        let half_range = (high - low) / (high + low);
        Self {
            mean: (low + high) / 2.0,
            scv: half_range * half_range / 3.0,
            family: Family::Uniform,
        }
    }

    pub fn listed(values: Vec<f64>, replay: bool) -> Self {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        let scv = squares / (count * mean * mean);
        Self { mean, scv, family: Family::Values { values, listed_mean: mean, replay } }
    }

    pub fn triangular(low: f64, mode: f64, high: f64) -> Self {
        let mean = (low + mode + high) / 3.0;
        let width = high - low;
        let peak = if width > 0.0 { (mode - low) / width } else { 0.5 };
        let variance = width * width * (1.0 - peak + peak * peak) / 18.0;
        Self { mean, scv: variance / (mean * mean), family: Family::Triangular { peak } }
    }

    pub fn law(&self) -> Law<'_> {
        let scv = self.scv;
        match &self.family {
            // A spread below a millionth of the mean is lost in the rounding of the fits below.
            _ if scv < 1e-12 => Law::Constant,
            Family::TwoMoment => two_moment_fit(scv),
            Family::Gamma | Family::Weibull if scv == 1.0 => two_moment_fit(scv),
            Family::Gamma => Law::Gamma { shape: 1.0 / scv },
            Family::Uniform => Law::Uniform { half_range: (3.0 * scv).sqrt().min(1.0) },
            Family::Lognormal => Law::Lognormal { sigma: libm::log1p(scv).sqrt() },
            Family::Weibull => weibull_fit(scv),
            Family::Normal => normal_fit(scv),
            Family::Triangular { peak } => triangular_fit(scv, *peak),
            Family::Values { values, listed_mean, replay } => {
                Law::Values { values, mean: *listed_mean, replay: *replay }
            }
        }
    }

    pub fn is_constant(&self) -> bool {
        self.law() == Law::Constant
    }

    pub fn is_exponential(&self) -> bool {
        matches!(self.law(), Law::MixedErlang { phases: 1.0, .. })
    }

    /// Replayed values are not independent, as every formula assumes.
    pub fn is_replayed(&self) -> bool {
        matches!(self.law(), Law::Values { replay: true, .. })
    }

    /// The distribution's name, for a reader: two moments alone do not fix an answer.
    pub fn describe(&self) -> String {
        match self.law() {
            Law::Constant => "constant".into(),
            Law::MixedErlang { phases: 1.0, .. } => "exponential".into(),
            Law::MixedErlang { phases, shorter: 0.0, .. } => format!("Erlang-{phases}"),
            Law::MixedErlang { .. } => "mixed Erlang".into(),
            Law::Hyperexponential(_) => "hyperexponential".into(),
            Law::Gamma { .. } => "gamma".into(),
            Law::Uniform { .. } => "uniform".into(),
            Law::Lognormal { .. } => "lognormal".into(),
            Law::Weibull { .. } => "Weibull".into(),
            Law::Normal { .. } => "normal".into(),
            Law::Triangular { .. } => "triangular".into(),
            Law::Values { .. } => "listed values".into(),
        }
    }
}

impl Family {
    pub(crate) fn check_scv(&self, scv: f64) -> Result<f64, String> {
        let scv = keys::time::SCV.check(scv)?;
        match self {
            Family::Uniform if scv > 1.0 / 3.0 + 1e-9 => {
                Err(format!("of a uniform time is at most 1/3, not {scv}: it would go negative"))
            }
            Family::Normal if scv > 0.5 => Err(format!(
                "of a normal time is at most 0.5, not {scv}: too much would be negative"
            )),
            Family::Triangular { peak } if scv > largest_triangular_scv(*peak) + 1e-9 => {
                let most = digits::short(largest_triangular_scv(*peak), 3);
                Err(format!(
                    "of this triangular time is at most {most}, not {scv}: it would go negative"
                ))
            }
            Family::Values { .. } => Err("of a list of values is fixed by the list".into()),
            _ => Ok(scv),
        }
    }
}

/// Tijms's fit. It is continuous in the scv, and phase-type, so exact methods apply to it.
fn two_moment_fit(scv: f64) -> Law<'static> {
    if scv > 1.0 {
        let likely = (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
        return Law::Hyperexponential([likely, 1.0 - likely].map(|share| (share, 2.0 * share)));
    }
    let phases = (1.0 / scv - 1e-9).ceil();
    let root = (phases * (1.0 + scv - phases * scv)).max(0.0).sqrt();
    let shorter = ((phases * scv - root) / (1.0 + scv)).min(1.0);
    let shorter = if shorter < 1e-9 { 0.0 } else { shorter };
    Law::MixedErlang { phases, shorter, rate: phases - shorter }
}

/// Solves `1 + scv = Γ(1 + 2x) / Γ(1 + x)²` for `x = 1 / shape` by bisection.
fn weibull_fit(scv: f64) -> Law<'static> {
    let mut low = 0.0;
    let mut high = 8.0;
    for _ in 0..64 {
        let x = (low + high) / 2.0;
        if libm::lgamma(1.0 + 2.0 * x) - 2.0 * libm::lgamma(1.0 + x) < libm::log1p(scv) {
            low = x;
        } else {
            high = x;
        }
    }
    Law::Weibull { shape: 1.0 / high, scale: 1.0 / libm::tgamma(1.0 + high) }
}

/// Solves for `z = center / sigma` by bisection. With the hazard `h` at `-z`, the positive part has the
/// mean `sigma (z + h)` and the variance `sigma² (1 - h (z + h))`.
fn normal_fit(scv: f64) -> Law<'static> {
    let hazard = |z: f64| libm::exp(-z * z / 2.0) / (FRAC_PI_2.sqrt() * libm::erfc(-z / SQRT_2));
    let mut low = 0.0;
    let mut high = 1.0 / scv.sqrt();
    for _ in 0..60 {
        let z = (low + high) / 2.0;
        let mean = z + hazard(z);
        if 1.0 - hazard(z) * mean > scv * mean * mean {
            low = z;
        } else {
            high = z;
        }
    }
    let sigma = 1.0 / (high + hazard(high));
    Law::Normal { center: high * sigma, sigma }
}

/// That of a triangle that begins at 0.
fn largest_triangular_scv(peak: f64) -> f64 {
    (1.0 - peak + peak * peak) / (2.0 * (1.0 + peak) * (1.0 + peak))
}

/// The variance is `width² (1 - peak + peak²) / 18`, and the mean lies `width (1 + peak) / 3` above the least value.
fn triangular_fit(scv: f64, peak: f64) -> Law<'static> {
    let width = (18.0 * scv / (1.0 - peak + peak * peak)).sqrt();
    let min = (1.0 - width * (1.0 + peak) / 3.0).max(0.0);
    Law::Triangular { min, mode: min + peak * width, max: min + width }
}
