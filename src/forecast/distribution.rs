//! Forecast distributions: one lead's, and all leads' together.

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc_inv;

use super::errors::Errors;
use crate::budget::Budget;
use crate::error::{Result, ensure_finite};
use crate::model::{Point, Transform};

/// A central interval's probability, with the normal quantile that it needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub percent: f64,
    pub quantile: f64,
}

impl Level {
    pub fn new(percent: f64) -> Self {
        Self { percent, quantile: SQRT_2 * erfc_inv((100.0 - percent) / 100.0) }
    }
}

/// The distribution of one future value.
///
/// A method returns `None` where a Box–Cox transform with λ < 0 leaves the answer unbounded.
#[derive(Clone, Copy, Debug)]
pub struct Distribution {
    pub(crate) transform: Transform,
    /// The mean on the transformed scale.
    pub(crate) centre: f64,
    /// The variance on the transformed scale.
    pub(crate) variance: f64,
}

impl Distribution {
    pub(crate) fn new(transform: Transform, centre: f64, variance: f64) -> Self {
        Self { transform, centre, variance }
    }

    /// The point forecast, on the data's scale.
    pub fn value(&self, point: Point) -> Option<f64> {
        self.transform.point(point, self.centre, self.variance)
    }

    /// The standard error, on the data's scale.
    pub fn standard_error(&self) -> Option<f64> {
        self.transform.standard_error(self.centre, self.variance)
    }

    /// The lower and upper limits of the central interval of probability `percent`, such as 95.
    pub fn limits(&self, percent: f64) -> (Option<f64>, Option<f64>) {
        self.limits_at(Level::new(percent))
    }

    pub(crate) fn limits_at(&self, level: Level) -> (Option<f64>, Option<f64>) {
        let half_width = level.quantile * self.variance.sqrt();
        (self.transform.invert(self.centre - half_width), self.transform.invert(self.centre + half_width))
    }
}

/// The joint distribution of the next values.
#[derive(Clone, Debug)]
pub struct Forecast {
    first_t: i64,
    leads: Vec<Distribution>,
    pub(super) errors: Errors,
}

impl Forecast {
    pub(super) fn new(first_t: i64, centres: Vec<f64>, errors: Errors, budget: &Budget) -> Result<Self> {
        let variances = errors.variances(centres.len(), false, budget)?;
        ensure_finite(&centres)?;
        ensure_finite(&variances)?;
        let lead = |(centre, variance)| Distribution::new(errors.transform, centre, variance);
        Ok(Self { first_t, leads: centres.into_iter().zip(variances).map(lead).collect(), errors })
    }

    /// The distributions at leads 1, 2, ….
    pub fn leads(&self) -> &[Distribution] {
        &self.leads
    }

    /// The t of lead 1.
    pub fn first_t(&self) -> i64 {
        self.first_t
    }

    /// The covariance of the errors between leads, on the transformed scale.
    ///
    /// # Errors
    /// The budget ends.
    pub fn covariance(&self, budget: &Budget) -> Result<Vec<Vec<f64>>> {
        self.errors.covariance(self.leads.len(), budget)
    }
}
