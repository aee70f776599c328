//! What a valid model is, and what follows from it alone.
//!
//! ```text
//! z_t = g(y_t)        z_t = m_t + u_t
//! φ(B) Φ(Bˢ) (1−B)ᵈ (1−Bˢ)ᴰ u_t = constant + θ(B) Θ(Bˢ) a_t
//! ```

mod equation;
pub(crate) mod levinson;
mod mean;
pub(crate) mod moments;
pub(crate) mod polynomial;
pub(crate) mod real;
pub(crate) mod roots;
mod terms;
mod transform;
mod weights;

pub(crate) use equation::rounded;
pub use mean::Harmonic;
pub use terms::Terms;
pub use transform::{Point, Transform};

use crate::budget::Budget;
use crate::error::{Result, ensure_finite};
use crate::warning::Warning;
use polynomial::Factor;

/// A valid seasonal ARIMA model with known coefficients.
#[derive(Clone, Debug)]
pub struct Model {
    terms: Terms,
    /// φ(B)Φ(Bˢ), or 1 when that is not stationary.
    stationary_ar: Vec<f64>,
    /// The rest of the left side: the differences, and a nonstationary AR part.
    diffuse_ar: Vec<f64>,
    /// The whole left side, φ*(B).
    full_ar: Vec<f64>,
    /// θ(B)Θ(Bˢ).
    full_ma: Vec<f64>,
    ar_is_stationary: bool,
    is_invertible: bool,
}

impl Model {
    /// Checks `terms` and multiplies out their factors.
    ///
    /// # Errors
    /// A term is out of range, or two terms exclude each other.
    pub fn new(terms: Terms) -> Result<Self> {
        terms.validate()?;
        let (ar_factors, ma_factors) = (terms.ar_factors(), terms.ma_factors());
        let ar_is_stationary = ar_factors.iter().all(Factor::is_stable);
        let is_invertible = ma_factors.iter().all(Factor::is_stable);
        let (ar, full_ma) = (Factor::product(&ar_factors), Factor::product(&ma_factors));
        let differences = polynomial::differences(terms.d, terms.seasonal_d, terms.period);
        let full_ar = polynomial::multiply(&ar, &differences);
        ensure_finite(&full_ar)?;
        ensure_finite(&full_ma)?;
        let (stationary_ar, diffuse_ar) =
            if ar_is_stationary { (ar, differences) } else { (vec![1.0], full_ar.clone()) };
        Ok(Self { terms, stationary_ar, diffuse_ar, full_ar, full_ma, ar_is_stationary, is_invertible })
    }

    /// The coefficients that the model was made from.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Whether u_t has a fixed mean and variance: no differences, and every AR root outside the unit circle.
    pub fn is_stationary(&self) -> bool {
        self.diffuse_ar.len() == 1
    }

    /// Whether every MA root lies outside the unit circle.
    pub fn is_invertible(&self) -> bool {
        self.is_invertible
    }

    pub(crate) fn ar_is_stationary(&self) -> bool {
        self.ar_is_stationary
    }

    pub(crate) fn stationary_ar(&self) -> &[f64] {
        &self.stationary_ar
    }

    pub(crate) fn diffuse_ar(&self) -> &[f64] {
        &self.diffuse_ar
    }

    pub(crate) fn full_ar(&self) -> &[f64] {
        &self.full_ar
    }

    pub(crate) fn full_ma(&self) -> &[f64] {
        &self.full_ma
    }

    /// r + 1, where r = max(p + sP + d + sD, q + sQ, 1) is the size of the filter's state.
    pub(crate) fn state_length(&self) -> usize {
        self.full_ar.len().max(self.full_ma.len()).max(2)
    }

    /// How many start values are diffuse: d + sD, plus p + sP when the AR part is not stationary.
    pub(crate) fn start_values(&self) -> usize {
        self.diffuse_ar.len() - 1
    }

    /// The mean of the differenced series, constant / φ(1)Φ(1).
    pub(crate) fn differenced_mean(&self) -> f64 {
        self.terms.constant / self.stationary_ar.iter().sum::<f64>()
    }

    /// The first `count` terms of `numerator`(B) / φ*(B).
    pub(crate) fn expand(&self, numerator: &[f64], count: usize, budget: &Budget) -> Result<Vec<f64>> {
        polynomial::Divisor::new(&self.full_ar).series(numerator, count, budget)
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let idle_drift = self.terms.drift != 0.0 && self.terms.d + self.terms.seasonal_d >= 2;
        [
            (!self.ar_is_stationary, Warning::NonstationaryAr),
            (!self.is_invertible, Warning::NoninvertibleMa),
            (idle_drift, Warning::DriftWithoutEffect),
        ]
        .into_iter()
        .filter_map(|(applies, warning)| applies.then_some(warning))
        .collect()
    }
}
