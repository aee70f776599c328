//! A wave in the mean function.

use std::f64::consts::TAU;

/// The wave `cos`·cos(2πt/`period`) + `sin`·sin(2πt/`period`).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Harmonic {
    /// The wavelength in steps, which may be fractional.
    pub period: f64,
    /// The cosine's coefficient.
    pub cos: f64,
    /// The sine's coefficient.
    pub sin: f64,
}

impl Harmonic {
    /// The wave's height at `t`.
    #[inline]
    pub(crate) fn at(&self, t: i64) -> f64 {
        let (sin, cos) = Self::phase(self.period, t);
        self.cos * cos + self.sin * sin
    }

    /// sin and cos of 2πt/`period`. Whole cycles go first, so that a large t costs no precision.
    pub(crate) fn phase(period: f64, t: i64) -> (f64, f64) {
        let t = t as f64;
        (TAU * (-(t / period).round()).mul_add(period, t) / period).sin_cos()
    }
}

/// Whether a whole number of waves of this `length` fill a `season`.
pub(crate) fn is_harmonic_of(season: f64, length: f64) -> bool {
    (season / length - (season / length).round()).abs() < 1e-9
}
