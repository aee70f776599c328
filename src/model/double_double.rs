//! Numbers of about 32 digits, each the sum of two doubles (Dekker 1971).
//!
//! Near a repeated root, or a root close to the unit circle, a recursion on a polynomial can lose all 16 digits of a
//! double.

use std::ops::{Add, Div, Mul, Sub};

use super::real::Real;

/// About how many operations on doubles one operation on these numbers costs.
pub(super) const COST: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct DoubleDouble {
    /// The nearest double.
    high: f64,
    low: f64,
}

impl DoubleDouble {
    pub fn list(values: &[f64]) -> Vec<Self> {
        values.iter().map(|&value| Self::from(value)).collect()
    }

    /// a + b exactly (Knuth's two-sum).
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let part_of_b = high - a;
        Self { high, low: (a - (high - part_of_b)) + (b - part_of_b) }
    }
}

impl From<f64> for DoubleDouble {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl From<DoubleDouble> for f64 {
    fn from(number: DoubleDouble) -> Self {
        number.high
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let highs = Self::sum(self.high, other.high);
        Self::sum(highs.high, highs.low + (self.low + other.low))
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { high: -other.high, low: -other.low })
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = self.high * other.high;
        let rounding = self.high.mul_add(other.high, -product);
        Self::sum(product, rounding + (self.high * other.low + self.low * other.high))
    }
}

impl Div for DoubleDouble {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let quotient = self.high / other.high;
        let remainder = self - other * Self::from(quotient);
        Self::sum(quotient, remainder.high / other.high)
    }
}

impl Real for DoubleDouble {
    const ZERO: Self = Self { high: 0.0, low: 0.0 };
    const ONE: Self = Self { high: 1.0, low: 0.0 };

    fn all(self, test: impl Fn(f64) -> bool) -> bool {
        test(self.high)
    }
}
