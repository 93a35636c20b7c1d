//! From the results of independent replications to a value with its 95% interval.

use std::f64::consts::FRAC_PI_2;

use queuelab_model::Estimate;
use serde::{Deserialize, Serialize};

/// A running mean and variance (Welford).
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    count: u64,
    mean: f64,
    squares: f64,
}

impl Tally {
    pub(crate) fn of_zeros(count: u64) -> Self {
        Self { count, ..Self::default() }
    }

    pub(crate) fn add(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count();
        self.squares += step * (value - self.mean);
    }

    pub(crate) fn count(&self) -> f64 {
        self.count as f64
    }

    /// NaN if there is none.
    pub(crate) fn mean(&self) -> f64 {
        if self.count > 0 { self.mean } else { f64::NAN }
    }

    pub(crate) fn variance(&self) -> f64 {
        self.squares / (self.count() - 1.0)
    }

    /// Without the rounding that is all the spread of a clockwork stream.
    pub(crate) fn scv(&self) -> f64 {
        let scv = self.variance() / (self.mean * self.mean);
        if scv < 1e-12 { 0.0 } else { scv }
    }

    /// `mean ± t(0.975, n - 1) s / sqrt(n)`. Replications that all agree say nothing about their
    /// spread, so they get no interval.
    pub(crate) fn estimate(&self) -> Option<Estimate> {
        let standard_error = (self.variance() / self.count()).sqrt();
        let half_width = (standard_error > 1e-11 * self.mean.abs())
            .then(|| student_t(u32::try_from(self.count - 1).unwrap_or(u32::MAX)) * standard_error);
        (self.count > 0).then_some(Estimate { value: self.mean, half_width })
    }
}

/// One total over another, with the interval of the delta method.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ratio {
    above: Tally,
    below: Tally,
    products: f64,
}

impl Ratio {
    pub(crate) fn add(&mut self, above: f64, below: f64) {
        let step = above - self.above.mean;
        self.above.add(above);
        self.below.add(below);
        self.products += step * (below - self.below.mean);
    }

    pub(crate) fn estimate(&self) -> Option<Estimate> {
        let Self { above, below, products } = self;
        let ratio = self.above.mean / self.below.mean;
        let squares = (above.squares - 2.0 * ratio * products + ratio * ratio * below.squares)
            .max(0.0)
            / (below.mean * below.mean);
        ratio.is_finite().then(|| Tally { count: above.count, mean: ratio, squares }.estimate())?
    }
}

/// The shares of 0, 1, 2, … of something, over replications.
#[derive(Clone, Default)]
pub(crate) struct Shares {
    tallies: Vec<Tally>,
    replications: u64,
}

impl Shares {
    /// A number that a replication never saw had a share of 0 in it.
    pub(crate) fn add(&mut self, shares: impl Iterator<Item = f64>) {
        let shares: Vec<f64> = shares.collect();
        self.tallies
            .resize(self.tallies.len().max(shares.len()), Tally::of_zeros(self.replications));
        self.tallies
            .iter_mut()
            .zip(shares.into_iter().chain(std::iter::repeat(0.0)))
            .for_each(|(tally, share)| tally.add(share));
        self.replications += 1;
    }

    pub(crate) fn estimates(&self) -> Vec<Estimate> {
        self.tallies.iter().filter_map(Tally::estimate).collect()
    }
}

/// The mean of independent values, with its interval. Those that are NaN do not count.
pub fn interval(values: &[f64]) -> Option<Estimate> {
    let mut tally = Tally::default();
    values.iter().filter(|value| !value.is_nan()).for_each(|&value| tally.add(value));
    tally.estimate()
}

/// Student's test of whether paired values differ, at 95%.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PairedTest {
    pub difference: Estimate,
    /// `None` where the differences do not vary.
    pub t: Option<f64>,
}

impl PairedTest {
    /// Of the first less the second.
    pub fn of(first: &[f64], second: &[f64]) -> Option<Self> {
        let differences: Vec<f64> = first
            .iter()
            .zip(second)
            .map(|(a, b)| a - b)
            .filter(|difference| !difference.is_nan())
            .collect();
        let difference = interval(&differences)?;
        let t = difference
            .half_width
            .map(|reach| difference.value / reach * student_t(differences.len() as u32 - 1));
        Some(Self { difference, t })
    }

    pub fn is_significant(self) -> bool {
        self.difference.half_width.is_some_and(|reach| self.difference.value.abs() > reach)
    }
}

/// The interval after each value.
pub fn running_intervals(values: &[f64]) -> impl Iterator<Item = Option<Estimate>> {
    values.iter().scan(Tally::default(), |tally, &value| {
        if !value.is_nan() {
            tally.add(value);
        }
        Some(tally.estimate())
    })
}

/// Between each value and the next. `None` if they do not vary.
pub fn lag_correlation(values: &[f64]) -> Option<f64> {
    let mut tally = Tally::default();
    values.iter().for_each(|&value| tally.add(value));
    let products: f64 =
        values.windows(2).map(|pair| (pair[0] - tally.mean) * (pair[1] - tally.mean)).sum();
    tally.estimate()?.half_width.map(|_| products / tally.squares)
}

/// White's marginal standard error rule: how many values to drop from the start, so that the rest
/// has the least variance over its count. The search stays in the first half, since a short tail
/// can look steady by chance.
pub(crate) fn mser(values: &[f64]) -> usize {
    let mut tail = Tally::default();
    let mut best = (f64::INFINITY, 0);
    for (dropped, &value) in values.iter().enumerate().rev() {
        tail.add(value);
        let error = tail.squares / (tail.count() * tail.count());
        if 2 * dropped <= values.len() && error <= best.0 {
            best = (error, dropped);
        }
    }
    best.1
}

/// The 97.5% point of Student's distribution.
fn student_t(degrees: u32) -> f64 {
    let n = f64::from(degrees);
    // Abramowitz and Stegun 26.7.5, about the normal distribution's point.
    let z: f64 = 1.959_963_984_540_054;
    let x = z * z;
    let terms = [
        (x + 1.0) / 4.0,
        ((5.0 * x + 16.0) * x + 3.0) / 96.0,
        (((3.0 * x + 19.0) * x + 17.0) * x - 15.0) / 384.0,
        ((((79.0 * x + 776.0) * x + 1482.0) * x - 1920.0) * x - 945.0) / 92160.0,
    ];
    let expansion = z * (1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / n));
    if degrees > 60 {
        return expansion;
    }
    // With t = sqrt(n) tan(angle), the density is cos^(n-1). Newton's method on its integral.
    let whole = cosine_power_integral(degrees - 1, FRAC_PI_2);
    let mut angle = libm::atan(expansion / n.sqrt());
    for _ in 0..4 {
        let excess = cosine_power_integral(degrees - 1, angle) - 0.95 * whole;
        angle -= excess / libm::pow(libm::cos(angle), n - 1.0);
    }
    n.sqrt() * libm::tan(angle)
}

/// The integral of `cos^power` from 0 to `angle`, by parts.
fn cosine_power_integral(power: u32, angle: f64) -> f64 {
    let (sine, cosine) = libm::sincos(angle);
    let (mut integral, mut edge) = if power.is_multiple_of(2) {
        (angle, sine * cosine)
    } else {
        (sine, sine * cosine * cosine)
    };
    for n in (2 + power % 2..=power).step_by(2).map(f64::from) {
        integral = (edge + (n - 1.0) * integral) / n;
        edge *= cosine * cosine;
    }
    integral
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, StudentsT};

    use super::*;

    fn estimate(values: &[f64]) -> Estimate {
        interval(values).unwrap()
    }

    #[test]
    fn mser_drops_a_start_that_differs_and_nothing_of_a_steady_series() {
        let steady = [1.0, 3.0].repeat(20);
        assert_eq!(mser(&steady), 0);
        assert_eq!(mser(&[&[30.0, 20.0, 10.0], &steady[..]].concat()), 3);
    }

    /// Each of the 39 products is -1, and each of the 40 squares 1.
    #[test]
    fn an_alternating_series_has_a_negative_correlation() {
        assert!((lag_correlation(&[1.0, 3.0].repeat(20)).unwrap() + 39.0 / 40.0).abs() < 1e-12);
        assert_eq!(lag_correlation(&[2.0; 5]), None);
    }

    #[test]
    fn the_t_quantile_leaves_two_and_a_half_percent_above_it() {
        for degrees in (1..200).chain([1000, 100_000]) {
            let below = StudentsT::new(0.0, 1.0, degrees.into()).unwrap().cdf(student_t(degrees));
            assert!((below - 0.975).abs() < 1e-9, "{degrees}: {below}");
        }
    }

    /// The run means are those of Adan's lecture, at 50% and at 90% load.
    #[test]
    fn ten_run_means_give_the_student_interval() {
        let light = [0.995, 1.002, 0.959, 1.037, 0.902, 1.011, 1.125, 1.007, 1.075, 1.044];
        let heavy = [7.373, 8.496, 8.574, 7.752, 8.637, 7.404, 9.556, 8.863, 8.537, 11.0];
        // With his own, which have 1.96 and a variance with divisor n, and with the sample deviation.
        let cases = [
            (light, [1.0157, 0.0436921795, 0.03591354376, 0.06107745538]),
            (heavy, [8.6192, 0.7694031318, 0.6324242315, 1.075551414]),
        ];
        for (values, expected) in cases {
            let Estimate { value, half_width: Some(half_width) } = estimate(&values) else {
                panic!()
            };
            let deviation = half_width * 10.0_f64.sqrt() / 2.262157163;
            let found = [value, half_width, 1.96 * deviation * 0.09_f64.sqrt(), deviation];
            assert!(
                found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-9),
                "{found:?}"
            );
        }
    }

    #[test]
    fn the_paired_test_gives_the_reference_values() {
        let first = [9.64, 10.26, 9.72, 10.29, 9.83, 9.75, 10.16, 10.44, 9.66, 10.32];
        let second = [10.34, 10.59, 10.42, 10.16, 10.34, 10.13, 10.6, 10.31, 10.21, 10.78];
        let test = PairedTest::of(&first, &second).unwrap();
        let found = [test.difference.value, test.t.unwrap(), test.difference.half_width.unwrap()];
        assert!(
            found
                .iter()
                .zip([-0.381, -4.084, 0.211])
                .all(|(found, expected)| (found - expected).abs() < 0.001),
            "{found:?}"
        );
        assert!(
            test.is_significant()
                && !PairedTest::of(&first[2..4], &second[2..4]).unwrap().is_significant()
        );
    }

    #[test]
    fn without_spread_there_is_no_interval() {
        assert_eq!(estimate(&[3.0]).half_width, None);
        assert_eq!(estimate(&[0.0, 0.0]).half_width, None);
    }
}
