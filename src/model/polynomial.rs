//! Polynomials in the backshift operator B, as their coefficients from B⁰ up.

use super::double_double::DoubleDouble;
use super::levinson;
use super::real::{Real, add_scaled};
use crate::budget::Budget;
use crate::error::Result;

/// A root this close to the unit circle counts as on it: rounding hides the unit root of 1 − 1.43B + 0.43B².
const UNIT_CIRCLE_TOLERANCE: f64 = 1e-9;

/// One factor of a model, 1 + c₁x + c₂x² + … with x = B^`stride`.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub coefficients: Vec<f64>,
    pub stride: usize,
}

impl Factor {
    pub fn ar(phi: &[f64], stride: usize) -> Self {
        let coefficients = std::iter::once(1.0).chain(phi.iter().map(|phi| -phi)).collect();
        Self { coefficients, stride }
    }

    pub fn ma(theta: &[f64], stride: usize) -> Self {
        Self { coefficients: [&[1.0], theta].concat(), stride }
    }

    /// Whether it is the constant 1, as the factors that a model does not have are.
    pub fn is_one(&self) -> bool {
        self.coefficients.iter().skip(1).all(|&coefficient| coefficient == 0.0)
    }

    /// Whether every root in B lies outside the unit circle.
    pub fn is_stable(&self) -> bool {
        self.has_all_roots_beyond(1.0 + UNIT_CIRCLE_TOLERANCE)
    }

    /// Whether some root in B lies inside the unit circle.
    pub fn is_explosive(&self) -> bool {
        !self.has_all_roots_beyond(1.0 - UNIT_CIRCLE_TOLERANCE)
    }

    /// The Schur–Cohn test. In plain doubles it would take a triple root at 1.0005 for one inside the circle.
    fn has_all_roots_beyond(&self, radius: f64) -> bool {
        if self.is_one() {
            return true;
        }
        let radius_in_x = DoubleDouble::from(radius.powf(self.stride as f64));
        let mut shrunk = DoubleDouble::list(trimmed(&self.coefficients));
        let mut power = DoubleDouble::ONE;
        let mut total_size = 0.0;
        for coefficient in &mut shrunk[1..] {
            power = power * radius_in_x;
            *coefficient = *coefficient * power;
            total_size += f64::from(*coefficient).abs();
        }
        // If the other coefficients' sizes sum to less than 1, they cannot cancel the leading 1.
        if total_size < 1.0 {
            return true;
        }
        levinson::reflect(&mut shrunk);
        // 1 − |κ| may be lost in rounding to a double, so 1 − κ² is formed in double-double arithmetic.
        shrunk[1..].iter().all(|&kappa| f64::from(DoubleDouble::ONE - kappa * kappa) > 0.0)
    }

    pub fn product<R: Real + From<f64>>(factors: &[Self]) -> Vec<R> {
        let mut product = vec![R::ONE];
        for factor in factors.iter().filter(|factor| factor.coefficients.len() > 1) {
            product = multiply_strided(&factor.coefficients, factor.stride, &product);
        }
        product
    }
}

pub(crate) fn multiply(a: &[f64], b: &[f64]) -> Vec<f64> {
    multiply_strided(a, 1, b)
}

/// a(B^`stride`) · b(B).
fn multiply_strided<R: Real + From<f64>>(a: &[f64], stride: usize, b: &[R]) -> Vec<R> {
    let mut product = vec![R::ZERO; a.len().saturating_sub(1) * stride + b.len()];
    for (power, &coefficient) in a.iter().enumerate().filter(|(_, c)| **c != 0.0) {
        add_scaled(&mut product[power * stride..], R::from(coefficient), b);
    }
    product
}

/// (1 − B)ᵈ (1 − Bˢ)ᴰ.
pub(crate) fn differences(d: usize, seasonal_d: usize, period: usize) -> Vec<f64> {
    let mut product = vec![1.0];
    for _ in 0..d {
        product = multiply(&[1.0, -1.0], &product);
    }
    for _ in 0..seasonal_d {
        product = multiply_strided(&[1.0, -1.0], period, &product);
    }
    product
}

/// `polynomial`(B) applied to a series. The result is shorter by the polynomial's degree.
pub(crate) fn apply(polynomial: &[f64], series: &[f64]) -> Vec<f64> {
    let degree = polynomial.len() - 1;
    let mut result = vec![0.0; series.len().saturating_sub(degree)];
    for (lag, &coefficient) in polynomial.iter().enumerate().filter(|(_, c)| **c != 0.0) {
        add_scaled(&mut result, coefficient, series.get(degree - lag..).unwrap_or_default());
    }
    result
}

/// The first `length` coefficients, with zeros added as needed.
pub(crate) fn resized(polynomial: &[f64], length: usize) -> Vec<f64> {
    let mut result = vec![0.0; length];
    let shared = length.min(polynomial.len());
    result[..shared].copy_from_slice(&polynomial[..shared]);
    result
}

/// The polynomial without trailing zeros.
pub(crate) fn trimmed(polynomial: &[f64]) -> &[f64] {
    match polynomial.iter().rposition(|&c| c != 0.0) {
        Some(degree) => &polynomial[..=degree],
        None => &[],
    }
}

/// Division by 1 − B: running totals.
pub(crate) fn accumulate(series: &mut [f64]) {
    let mut total = 0.0;
    for value in series {
        total += *value;
        *value = total;
    }
}

/// `coefficient` · B^`lag`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LagTerm {
    pub lag: usize,
    pub coefficient: f64,
}

/// The terms after the first that are not zero, lowest lag first.
pub(crate) fn lag_terms(polynomial: &[f64]) -> Vec<LagTerm> {
    let mut terms = Vec::new();
    for (lag, &coefficient) in polynomial.iter().enumerate().skip(1) {
        if coefficient != 0.0 {
            terms.push(LagTerm { lag, coefficient });
        }
    }
    terms
}

/// A polynomial 1 + c₁B + … to divide by. Seasonal ones are mostly zeros, so only the other terms are kept.
#[derive(Clone, Debug)]
pub(crate) struct Divisor {
    terms: Vec<LagTerm>,
}

impl Divisor {
    pub fn new(polynomial: &[f64]) -> Self {
        Self { terms: lag_terms(polynomial) }
    }

    /// Divides a power series by this polynomial in place, by running the difference equation.
    pub fn divide(&self, series: &mut [f64], budget: &Budget) -> Result<()> {
        for t in 0..series.len() {
            budget.spend(2 * self.terms.len() + 2)?;
            let in_reach = self.terms.iter().take_while(|term| term.lag <= t);
            let past: f64 = in_reach.map(|term| term.coefficient * series[t - term.lag]).sum();
            series[t] -= past;
        }
        Ok(())
    }

    /// The first `count` terms of `numerator` over this polynomial.
    pub fn series(&self, numerator: &[f64], count: usize, budget: &Budget) -> Result<Vec<f64>> {
        let mut series = resized(numerator, count);
        self.divide(&mut series, budget)?;
        Ok(series)
    }
}
