//! The arithmetic that the recursions need.

use std::ops::{Add, Div, Mul, Sub};

/// A number, or several that go through the same recursion side by side.
pub(crate) trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    /// Whether the number, or each of the numbers, passes `test`.
    fn all(self, test: impl Fn(f64) -> bool) -> bool;

    /// Called in each turn of a hot loop. Several numbers fill a vector register already, and use this to keep the
    /// compiler from vectorising across turns as well.
    #[inline(always)]
    fn end_turn() {}
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline(always)]
    fn all(self, test: impl Fn(f64) -> bool) -> bool {
        test(self)
    }
}

/// Σ aᵢbᵢ over the shorter of the two.
#[inline(always)]
pub(crate) fn dot<R: Real>(a: &[R], b: &[R]) -> R {
    let mut sum = R::ZERO;
    for (&a, &b) in a.iter().zip(b) {
        sum = sum + a * b;
        R::end_turn();
    }
    sum
}

/// `target` += `scale` · `source`, over the shorter of the two.
#[inline(always)]
pub(crate) fn add_scaled<R: Real>(target: &mut [R], scale: R, source: &[R]) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target = *target + scale * source;
        R::end_turn();
    }
}

/// The largest absolute value; 0 for none.
pub(crate) fn largest_size(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| largest.max(value.abs()))
}
