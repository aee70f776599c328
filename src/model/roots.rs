//! Roots of a model's factors.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::aberth;
use super::polynomial::{Factor, trimmed};
use crate::budget::Budget;
use crate::error::{Result, ensure_finite};

/// The reciprocals of the roots of 1 + c₁x + ….
pub(crate) fn inverse_roots(polynomial: &[f64], budget: &Budget) -> Result<Vec<Complex64>> {
    let c = trimmed(polynomial);
    ensure_finite(c)?;
    match *c {
        [] | [_] => Ok(Vec::new()),
        [_, c1] => Ok(vec![Complex64::from(-c1)]),
        // Within these bounds the discriminant neither overflows nor underflows.
        [_, c1, c2] if c1.abs() < 1e150 && (1e-150..1e150).contains(&c2.abs()) => {
            // The larger first and the other from their product, to avoid cancellation.
            let discriminant = c1 * c1 - 4.0 * c2;
            let larger = -(c1 + c1.signum() * Complex64::from(discriminant).sqrt()) / 2.0;
            Ok(vec![larger, if discriminant < 0.0 { larger.conj() } else { Complex64::from(c2 / larger.re) }])
        }
        _ => aberth::roots(c, budget),
    }
}

/// Π(1 − root·x), for `roots` that are real or come in conjugate pairs.
pub(crate) fn with_inverse_roots(roots: &[Complex64]) -> Vec<f64> {
    let mut product = vec![Complex64::ZERO; roots.len() + 1];
    product[0] = Complex64::ONE;
    for root in roots {
        for j in (1..product.len()).rev() {
            product[j] = product[j] - root * product[j - 1];
        }
    }
    product.iter().map(|coefficient| coefficient.re).collect()
}

/// Refines the `estimate` of a repeated inverse root by Newton's method. A root of `multiplicity` m is a simple root of
/// the (m − 1)th derivative.
pub(crate) fn repeated_inverse_root(polynomial: &[f64], estimate: Complex64, multiplicity: usize) -> Complex64 {
    let mut derivative = trimmed(polynomial).to_vec();
    for _ in 1..multiplicity {
        derivative.pop();
        for (power, coefficient) in (1..).zip(derivative.iter_mut().rev()) {
            *coefficient *= f64::from(power);
        }
    }
    let mut root = estimate;
    // Each step doubles the digits, and the estimate has at least three.
    for _ in 0..3 {
        root *= 1.0 - aberth::newton_step(&derivative, root);
    }
    if root.is_finite() { root } else { estimate }
}

/// All `n` solutions of xⁿ = `value`.
pub(crate) fn nth_roots(value: Complex64, n: usize) -> impl Iterator<Item = Complex64> {
    let modulus = value.norm().powf(1.0 / n as f64);
    let angle = value.arg();
    // Removes the rounding error in sin π and cos π/2, which should be 0.
    let snap = move |part: f64| if part.abs() < 1e-15 * modulus { 0.0 } else { part };
    (0..n).map(move |k| {
        if n == 1 {
            return value;
        }
        let root = Complex64::from_polar(modulus, (angle + TAU * k as f64) / n as f64);
        Complex64::new(snap(root.re), snap(root.im))
    })
}

/// The roots in B of a product of factors, smallest modulus first.
pub(crate) fn of_factors(factors: &[Factor], budget: &Budget) -> Result<Vec<Complex64>> {
    let mut roots = Vec::new();
    for factor in factors {
        for inverse in inverse_roots(&factor.coefficients, budget)? {
            // Adding zero turns −0 into 0.
            roots.extend(nth_roots(inverse.finv() + Complex64::ZERO, factor.stride));
        }
    }
    roots.sort_by(|a, b| a.norm().total_cmp(&b.norm()).then(b.im.total_cmp(&a.im)));
    Ok(roots)
}
