//! The state equation: how a polynomial over φ*(B) moves on by one step.

use crate::model::real::{Real, add_scaled};

/// The difference equation in state form: X ← (X + `shock`·`ma` − `value`·`ar`)/B.
#[inline(always)]
pub(crate) fn advance<R: Real>(state: &mut [R], ma: &[R], shock: R, ar: &[R], value: R) {
    let (ma, ar) = (&ma[..state.len()], &ar[..state.len()]);
    for j in 1..state.len() {
        state[j - 1] = state[j] + shock * ma[j] - value * ar[j];
        R::end_iteration();
    }
}

/// Drops the first coefficient: division by B.
pub(super) fn shift(polynomial: &mut [f64]) {
    polynomial.copy_within(1.., 0);
    if let Some(last) = polynomial.last_mut() {
        *last = 0.0;
    }
}

/// Advances a column by one step without an observation: C ← (C − C₀·`ar`)/B.
pub(super) fn propagate(column: &mut [f64], ar: &[f64]) {
    add_scaled(column, -column[0], ar);
    shift(column);
}
