//! How much of a series one wave explains.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::model::real::long_dot;

/// The values are summed in blocks, which share one stretch of the wave.
const BLOCK: usize = 128;

/// The periodogram at one wavelength. For white noise of variance 1 it is χ² on two degrees of freedom.
pub(super) fn periodogram(values: &[f64], wavelength: f64) -> f64 {
    let step = Complex64::cis(TAU / wavelength);
    let (mut cosines, mut sines) = ([0.0; BLOCK], [0.0; BLOCK]);
    let mut turn = Complex64::ONE;
    for (cos, sin) in cosines.iter_mut().zip(&mut sines) {
        (*cos, *sin) = (turn.re, turn.im);
        turn *= step;
    }
    let mut sum = Complex64::ZERO;
    for block in values.chunks(BLOCK).rev() {
        sum = sum * turn + Complex64::new(long_dot(block, &cosines), long_dot(block, &sines));
    }
    2.0 * sum.norm_sqr() / values.len().max(1) as f64
}
