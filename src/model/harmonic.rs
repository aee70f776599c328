//! A wave in the mean function.

use std::f64::consts::TAU;

use num_complex::Complex64;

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

    /// Adds the wave's heights from `start` on to `sums`.
    ///
    /// Sines are slow to compute, so t is split as 256a + 16b + c, and the phases of the three parts are reused.
    pub(crate) fn add_along(&self, start: i64, sums: &mut [f64]) {
        const BASE: usize = 16;
        let turn = |t: i64| {
            let (sin, cos) = Self::phase(self.period, t);
            Complex64::new(cos, sin)
        };
        let base = BASE as i64;
        let ones: [Complex64; BASE] = std::array::from_fn(|c| turn(c as i64));
        let (cosines, sines) = (ones.map(|turn| turn.re), ones.map(|turn| turn.im));
        let sixteens: [Complex64; BASE] = std::array::from_fn(|b| turn(base * b as i64));
        let mut coarse = Complex64::ZERO;
        let (mut t, mut rest) = (start, sums);
        while !rest.is_empty() {
            let place = t.rem_euclid(base * base) as usize;
            if place == 0 || t == start {
                coarse = Complex64::new(self.cos, -self.sin) * turn(t - place as i64);
            }
            let height = coarse * sixteens[place / BASE];
            let c = place % BASE;
            let (block, later) = rest.split_at_mut(rest.len().min(BASE - c));
            for ((sum, cos), sin) in block.iter_mut().zip(&cosines[c..]).zip(&sines[c..]) {
                *sum += height.re * cos - height.im * sin;
            }
            t += block.len() as i64;
            rest = later;
        }
    }

    /// sin and cos of 2πt/`period`. Whole cycles are removed first, so that a large t costs no precision.
    pub(crate) fn phase(period: f64, t: i64) -> (f64, f64) {
        let t = t as f64;
        (TAU * (-(t / period).round()).mul_add(period, t) / period).sin_cos()
    }
}

/// Whether a whole number of waves of this `length` fill a `season`.
pub(crate) fn is_harmonic_of(season: f64, length: f64) -> bool {
    (season / length - (season / length).round()).abs() < 1e-9
}
