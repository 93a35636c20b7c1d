//! Positive numbers far outside the range of `f64`, as the weights of a closed network are.

use std::ops::{Add, AddAssign, Mul};

/// `digits * STEP^steps`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScaledFloat {
    digits: f64,
    steps: i32,
}

/// 2^256, so that scaling by it loses nothing.
const STEP: f64 = f64::from_bits((1023 + 256) << 52);

impl ScaledFloat {
    pub(crate) const ZERO: Self = Self { digits: 0.0, steps: 0 };
    pub(crate) const ONE: Self = Self { digits: 1.0, steps: 0 };

    #[inline]
    fn new(mut digits: f64, mut steps: i32) -> Self {
        while digits > STEP && digits.is_finite() {
            (digits, steps) = (digits / STEP, steps + 1);
        }
        while digits < 1.0 / STEP && digits > 0.0 {
            (digits, steps) = (digits * STEP, steps - 1);
        }
        Self { digits, steps }
    }

    #[inline]
    pub(crate) fn over(self, other: Self) -> f64 {
        scaled(self.digits / other.digits, self.steps - other.steps)
    }
}

#[inline]
fn scaled(digits: f64, steps: i32) -> f64 {
    if steps == 0 { digits } else { libm::scalbn(digits, 256 * steps.clamp(-8, 8)) }
}

impl Mul for ScaledFloat {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.steps + other.steps)
    }
}

impl Mul<f64> for ScaledFloat {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.digits * factor, self.steps)
    }
}

impl Add for ScaledFloat {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let is_larger = other.digits == 0.0 || (self.digits > 0.0 && self.steps >= other.steps);
        let (large, small) = if is_larger { (self, other) } else { (other, self) };
        Self::new(large.digits + scaled(small.digits, small.steps - large.steps), large.steps)
    }
}

impl AddAssign for ScaledFloat {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
