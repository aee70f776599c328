//! Polynomials in the backshift operator B, as their coefficients from B⁰ up.

use super::levinson;
use super::real::add_scaled;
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
        Self { coefficients: std::iter::once(1.0).chain(phi.iter().map(|phi| -phi)).collect(), stride }
    }

    pub fn ma(theta: &[f64], stride: usize) -> Self {
        Self { coefficients: [&[1.0], theta].concat(), stride }
    }

    /// Whether every root in B lies outside the unit circle.
    pub fn is_stable(&self) -> bool {
        let margin = (1.0 + UNIT_CIRCLE_TOLERANCE).powf(self.stride as f64);
        let mut shrunk: Vec<f64> = (0..).zip(&self.coefficients).map(|(power, c)| c * margin.powi(power)).collect();
        levinson::reflect(&mut shrunk);
        shrunk[1..].iter().all(|reflection| reflection.abs() < 1.0)
    }

    pub fn product(factors: &[Self]) -> Vec<f64> {
        factors
            .iter()
            .fold(vec![1.0], |product, factor| multiply_strided(&factor.coefficients, factor.stride, &product))
    }
}

pub(crate) fn multiply(a: &[f64], b: &[f64]) -> Vec<f64> {
    multiply_strided(a, 1, b)
}

/// a(B^`stride`) · b(B).
fn multiply_strided(a: &[f64], stride: usize, b: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; a.len().saturating_sub(1) * stride + b.len()];
    for (power, &coefficient) in a.iter().enumerate().filter(|(_, c)| **c != 0.0) {
        add_scaled(&mut product[power * stride..], coefficient, b);
    }
    product
}

/// (1 − B)ᵈ (1 − Bˢ)ᴰ.
pub(crate) fn differences(d: usize, seasonal_d: usize, period: usize) -> Vec<f64> {
    std::iter::repeat_n(1, d)
        .chain(std::iter::repeat_n(period, seasonal_d))
        .fold(vec![1.0], |product, stride| multiply_strided(&[1.0, -1.0], stride, &product))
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
    &polynomial[..polynomial.iter().rposition(|&c| c != 0.0).map_or(0, |degree| degree + 1)]
}

/// Division by 1 − B: running totals.
pub(crate) fn accumulate(series: &mut [f64]) {
    let mut total = 0.0;
    for value in series {
        total += *value;
        *value = total;
    }
}

/// A polynomial 1 + c₁B + … to divide by. Seasonal ones are mostly zeros, so only the other terms are kept.
#[derive(Clone, Debug)]
pub(crate) struct Divisor(Vec<(usize, f64)>);

impl Divisor {
    pub fn new(polynomial: &[f64]) -> Self {
        Self(polynomial.iter().copied().enumerate().skip(1).filter(|&(_, c)| c != 0.0).collect())
    }

    /// Divides a power series in place, which is to run the difference equation.
    pub fn divide(&self, series: &mut [f64], budget: &Budget) -> Result<()> {
        for t in 0..series.len() {
            budget.spend(2 * self.0.len() + 2)?;
            let past = self.0.iter().take_while(|(lag, _)| *lag <= t);
            series[t] -= past.map(|&(lag, c)| c * series[t - lag]).sum::<f64>();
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
