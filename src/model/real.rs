//! The arithmetic that the recursions need.

use std::ops::{Add, Div, Mul, Sub};

use multiversion::multiversion;

/// A number, or several that go through the same recursion side by side.
pub(crate) trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    /// Whether the number, or each of the numbers, passes `test`.
    fn all(self, test: impl Fn(f64) -> bool) -> bool;

    /// Marks the end of one iteration of a hot loop. A type that holds several numbers fills a vector register already,
    /// and uses this to stop the compiler from vectorising across iterations as well.
    #[inline(always)]
    fn end_iteration() {}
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
        R::end_iteration();
    }
    sum
}

/// `target` += `scale` · `source`, over the shorter of the two.
#[inline(always)]
pub(crate) fn add_scaled<R: Real>(target: &mut [R], scale: R, source: &[R]) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target = *target + scale * source;
        R::end_iteration();
    }
}

/// The largest absolute value; 0 for none.
pub(crate) fn max_abs(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<8>();
    let mut sizes = [0.0; 8];
    for group in groups {
        for (size, value) in sizes.iter_mut().zip(group) {
            *size = if value.abs() > *size { value.abs() } else { *size };
        }
    }
    sizes.iter().chain(rest).fold(0.0, |largest, value| largest.max(value.abs()))
}

/// [`dot`] for long lists. It keeps several running sums to fill the vector registers, and gives the same bits with or
/// without AVX2.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    const SUMS: usize = 16;
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<SUMS>(), b[..length].as_chunks::<SUMS>());
    let mut sums = [0.0; SUMS];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..SUMS {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + dot(a_rest, b_rest)
}

/// For each place at which `weights` fit within `values`, the dot product of the two.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn sliding_dots(values: &[f64], weights: &[f64]) -> Vec<f64> {
    const TOGETHER: usize = 32;
    let count = (values.len() + 1).saturating_sub(weights.len());
    let mut dots = Vec::with_capacity(count + TOGETHER);
    let mut padded = Vec::new();
    for first in (0..count).step_by(TOGETHER) {
        let mut values = &values[first..];
        if first + TOGETHER > count {
            padded.extend(values.iter().chain(&[0.0; TOGETHER]));
            values = &padded;
        }
        let mut sums = [0.0; TOGETHER];
        for (window, weight) in values.array_windows::<TOGETHER>().zip(weights) {
            for lane in 0..TOGETHER {
                sums[lane] += weight * window[lane];
            }
        }
        dots.extend(sums);
    }
    dots.truncate(count);
    dots
}
