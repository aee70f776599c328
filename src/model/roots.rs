//! Roots of a model's factors.

use std::f64::consts::TAU;

use faer::Mat;
use num_complex::Complex64;

use super::polynomial::{Factor, trimmed};
use crate::budget::Budget;
use crate::error::{Error, Result};

/// The reciprocals of the roots of 1 + c₁x + …: the eigenvalues of its companion matrix.
pub(crate) fn inverse_roots(polynomial: &[f64], budget: &Budget) -> Result<Vec<Complex64>> {
    let c = trimmed(polynomial);
    match *c {
        [] | [_] => Ok(Vec::new()),
        [_, c1] => Ok(vec![Complex64::from(-c1)]),
        [_, c1, c2] => {
            // The larger first and the other from their product, to avoid cancellation.
            let discriminant = c1 * c1 - 4.0 * c2;
            let larger = -(c1 + c1.signum() * Complex64::from(discriminant).sqrt()) / 2.0;
            Ok(vec![larger, if discriminant < 0.0 { larger.conj() } else { Complex64::from(c2 / larger.re) }])
        }
        _ => {
            let degree = c.len() - 1;
            budget.spend(100 * degree.pow(3))?;
            // Scaling x so that the last coefficient is ±1 balances the matrix.
            let scale = c[degree].abs().powf(1.0 / degree as f64);
            let companion = Mat::from_fn(degree, degree, |row, column| match row {
                0 => -c[column + 1] / scale.powi(column as i32 + 1),
                _ => f64::from(row == column + 1),
            });
            let eigenvalues = companion.eigenvalues().map_err(|_| Error::Overflow)?;
            Ok(eigenvalues.into_iter().map(|eigenvalue| eigenvalue * scale).collect())
        }
    }
}

/// All `n` solutions of xⁿ = `value`.
pub(crate) fn nth_roots(value: Complex64, n: usize) -> impl Iterator<Item = Complex64> {
    let modulus = value.norm().powf(1.0 / n as f64);
    let angle = value.arg();
    // Removes what rounding leaves of sin π and cos π/2.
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
