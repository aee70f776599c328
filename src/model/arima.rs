//! A valid seasonal ARIMA model, with its lag polynomials multiplied out.

use std::sync::Arc;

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
    /// Both parts are shared, since every filter and report has a copy of its model.
    terms: Arc<Terms>,
    derived: Arc<Derived>,
}

/// What follows from a model's terms.
#[derive(Debug)]
struct Derived {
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
        let derived =
            Derived { mean_function, stationary_ar, diffuse_ar, full_ar, full_ma, ar_is_stationary, is_invertible };
        Ok(Self { terms: Arc::new(terms), derived: Arc::new(derived) })
    }

    /// The coefficients that the model was made from.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Whether u_t has a fixed mean and variance: no differences, and every AR root outside the unit circle.
    pub fn is_stationary(&self) -> bool {
        self.derived.diffuse_ar.len() == 1
    }

    /// Whether every MA root lies outside the unit circle.
    pub fn is_invertible(&self) -> bool {
        self.derived.is_invertible
    }

    /// Relaxes the model's support wherever `values` contradict it, as by dropping a bound that they cross.
    pub(crate) fn admit(&mut self, values: &[Option<f64>]) {
        if self.terms.support == Support::ANY {
            return;
        }
        let mut support = values.iter().flatten().copied().fold(self.terms.support, Support::admitting);
        support.never_falls = support.never_falls && values.iter().flatten().is_sorted();
        if support != self.terms.support {
            Arc::make_mut(&mut self.terms).support = support;
        }
    }

    pub(crate) fn set_calendar(&mut self, calendar: Option<CalendarTerms>) {
        Arc::make_mut(&mut self.terms).calendar = calendar;
    }

    /// Gives the calendar terms of the model and of its inputs the `steps` of a history, if that has timestamps.
    pub(crate) fn follow(&mut self, steps: Option<&Calendar>) {
        let Some(steps) = steps else { return };
        let terms = Arc::make_mut(&mut self.terms);
        if let Some(calendar) = &mut terms.calendar {
            calendar.follow(steps);
        }
        for (_, input) in &mut terms.inputs {
            if let Some(calendar) = &mut input.calendar {
                calendar.follow(steps);
            }
        }
    }

    pub(crate) fn mean_function(&self) -> &MeanFunction {
        &self.derived.mean_function
    }

    pub(crate) fn ar_is_stationary(&self) -> bool {
        self.derived.ar_is_stationary
    }

    pub(crate) fn stationary_ar(&self) -> &[f64] {
        &self.derived.stationary_ar
    }

    pub(crate) fn diffuse_ar(&self) -> &[f64] {
        &self.derived.diffuse_ar
    }

    pub(crate) fn full_ar(&self) -> &[f64] {
        &self.derived.full_ar
    }

    pub(crate) fn full_ma(&self) -> &[f64] {
        &self.derived.full_ma
    }

    /// r + 1, where r = max(p + sP + d + sD, q + sQ, 1) is the size of the filter's state.
    pub(crate) fn state_length(&self) -> usize {
        self.derived.full_ar.len().max(self.derived.full_ma.len()).max(2)
    }

    /// How many start values are diffuse: d + sD, plus p + sP when the AR part is not stationary.
    pub(crate) fn start_values(&self) -> usize {
        self.derived.diffuse_ar.len() - 1
    }

    /// The mean of the differenced series, constant / φ(1)Φ(1).
    pub(crate) fn differenced_mean(&self) -> f64 {
        self.terms.constant / self.derived.stationary_ar.iter().sum::<f64>()
    }

    /// The first `count` terms of `numerator`(B) / φ*(B).
    pub(crate) fn expand(&self, numerator: &[f64], count: usize, budget: &Budget) -> Result<Vec<f64>> {
        polynomial::Divisor::new(&self.derived.full_ar).series(numerator, count, budget)
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if !self.derived.ar_is_stationary {
            warnings.push(Warning::NonstationaryAr);
        }
        if !self.derived.is_invertible {
            warnings.push(Warning::NoninvertibleMa);
        }
        if self.terms.drift != 0.0 && self.terms.d + self.terms.seasonal_d >= 2 {
            warnings.push(Warning::DriftWithoutEffect);
        }
        warnings
    }
}
