//! How much of a series one wave explains.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// The periodogram at one wavelength. For white noise of variance 1 it is χ² on two degrees of freedom.
pub(super) fn periodogram(values: &[f64], wavelength: f64) -> f64 {
    let turn = Complex64::cis(TAU / wavelength);
    let mut sum = Complex64::ZERO;
    for value in values {
        sum = sum * turn + value;
    }
    2.0 * sum.norm_sqr() / values.len().max(1) as f64
}
