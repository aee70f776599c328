//! The part of the series that is a known function of time.

use std::f64::consts::TAU;

use super::Terms;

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
    /// sin and cos of 2πt/`period`. Whole cycles go first, so that a large t costs no precision.
    pub(crate) fn phase(period: f64, t: i64) -> (f64, f64) {
        let t = t as f64;
        (TAU * (-(t / period).round()).mul_add(period, t) / period).sin_cos()
    }
}

impl Terms {
    /// m_t without the regressors' part.
    pub(crate) fn mean_at(&self, t: i64) -> f64 {
        let mut mean = self.mean + self.drift * t as f64;
        if !self.season_effects.is_empty() {
            mean += self.season_effects[(t - 1).rem_euclid(self.season_effects.len() as i64) as usize];
        }
        for wave in &self.harmonics {
            let (sin, cos) = Harmonic::phase(wave.period, t);
            mean += wave.cos * cos + wave.sin * sin;
        }
        mean
    }

    /// About how many operations m_t costs.
    pub(crate) fn mean_cost(&self) -> usize {
        10 + 40 * self.harmonics.len() + 2 * self.regressors.len()
    }
}
