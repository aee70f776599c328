//! A valid seasonal ARIMA model, with its lag polynomials multiplied out.

use super::calendar_terms::CalendarTerms;
use super::mean::MeanFunction;
use super::polynomial::{self, Factor};
use super::support::Support;
use super::terms::Terms;
use crate::budget::Budget;
use crate::calendar::Calendar;
use crate::error::{Result, ensure_finite};
use crate::warning::Warning;

/// A valid seasonal ARIMA model with known coefficients.
#[derive(Clone, Debug)]
pub struct Model {
    terms: Terms,
    mean_function: MeanFunction,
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
        let ar_factors = terms.ar_factors();
        let ma_factors = terms.ma_factors();
        let ar_is_stationary = ar_factors.iter().all(Factor::is_stable);
        let is_invertible = ma_factors.iter().all(Factor::is_stable);
        let ar = Factor::product(&ar_factors);
        let full_ma = Factor::product(&ma_factors);
        let differences = polynomial::differences(terms.d, terms.seasonal_d, terms.period);
        let full_ar = polynomial::multiply(&ar, &differences);
        ensure_finite(&full_ar)?;
        ensure_finite(&full_ma)?;
        let (stationary_ar, diffuse_ar) =
            if ar_is_stationary { (ar, differences) } else { (vec![1.0], full_ar.clone()) };
        let mean_function = MeanFunction::of(&terms.effects());
        Ok(Self { terms, mean_function, stationary_ar, diffuse_ar, full_ar, full_ma, ar_is_stationary, is_invertible })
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

    /// Relaxes the model's support wherever `values` contradict it, as by dropping a bound that they cross.
    pub(crate) fn admit(&mut self, values: &[Option<f64>]) {
        if self.terms.support != Support::ANY {
            self.terms.support = values.iter().flatten().copied().fold(self.terms.support, Support::admitting);
            self.terms.support.never_falls = self.terms.support.never_falls && values.iter().flatten().is_sorted();
        }
    }

    pub(crate) fn set_calendar(&mut self, calendar: Option<CalendarTerms>) {
        self.terms.calendar = calendar;
    }

    /// Gives the calendar terms of the model and of its inputs the `steps` of a history, if that has timestamps.
    pub(crate) fn follow(&mut self, steps: Option<&Calendar>) {
        if let (Some(terms), Some(steps)) = (&mut self.terms.calendar, steps) {
            terms.follow(steps);
        }
        for (_, input) in &mut self.terms.inputs {
            if let (Some(terms), Some(steps)) = (&mut input.calendar, steps) {
                terms.follow(steps);
            }
        }
    }

    pub(crate) fn mean_function(&self) -> &MeanFunction {
        &self.mean_function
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
        let mut warnings = Vec::new();
        if !self.ar_is_stationary {
            warnings.push(Warning::NonstationaryAr);
        }
        if !self.is_invertible {
            warnings.push(Warning::NoninvertibleMa);
        }
        if self.terms.drift != 0.0 && self.terms.d + self.terms.seasonal_d >= 2 {
            warnings.push(Warning::DriftWithoutEffect);
        }
        warnings
    }
}
