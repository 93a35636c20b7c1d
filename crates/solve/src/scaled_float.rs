//! Positive numbers far outside the range of `f64`, as the weights of a closed network are.

use std::ops::{Add, AddAssign, Mul};

/// `mantissa * BASE^exponent`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScaledFloat {
    mantissa: f64,
    exponent: i32,
}

/// 2^256, so that scaling by it loses nothing.
const BASE: f64 = f64::from_bits((1023 + 256) << 52);

impl ScaledFloat {
    pub(crate) const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };
    pub(crate) const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    #[inline]
    fn new(mut mantissa: f64, mut exponent: i32) -> Self {
        while mantissa > BASE && mantissa.is_finite() {
            mantissa /= BASE;
            exponent += 1;
        }
        while mantissa < 1.0 / BASE && mantissa > 0.0 {
            mantissa *= BASE;
            exponent -= 1;
        }
        Self { mantissa, exponent }
    }

    /// The quotient, as an ordinary number.
    #[inline]
    pub(crate) fn over(self, other: Self) -> f64 {
        scaled(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

#[inline]
fn scaled(mantissa: f64, exponent: i32) -> f64 {
    if exponent == 0 { mantissa } else { libm::scalbn(mantissa, 256 * exponent.clamp(-8, 8)) }
}

impl Mul for ScaledFloat {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Mul<f64> for ScaledFloat {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.mantissa * factor, self.exponent)
    }
}

impl Add for ScaledFloat {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let is_larger =
            other.mantissa == 0.0 || (self.mantissa > 0.0 && self.exponent >= other.exponent);
        let (large, small) = if is_larger { (self, other) } else { (other, self) };
        Self::new(
            large.mantissa + scaled(small.mantissa, small.exponent - large.exponent),
            large.exponent,
        )
    }
}

impl AddAssign for ScaledFloat {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
