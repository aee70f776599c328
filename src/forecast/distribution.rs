//! Forecast distributions: one lead's, and all leads' together.

use super::error_distribution::{ErrorDistribution, Widening};
use super::tails::Tails;
use crate::budget::Budget;
use crate::error::{Result, ensure_finite};
use crate::model::{Point, Transform};

/// A central interval's probability, with its half-width in standard deviations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub percent: f64,
    pub quantile: f64,
}

impl Level {
    fn new(percent: f64, tails: Tails) -> Self {
        Self { percent, quantile: tails.quantile(percent) }
    }

    pub fn all(percents: &[f64], tails: Tails) -> Vec<Self> {
        percents.iter().map(|&percent| Self::new(percent, tails)).collect()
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
    /// The same before any widening of the intervals.
    pub(super) model_variance: f64,
    pub(super) tails: Tails,
    /// These two point forecasts, where they do not follow from `variance`: in a blend, or under wider intervals.
    pub(super) mean_and_mode: Option<MeanAndMode>,
}

/// On the data's scale. `None` is unbounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct MeanAndMode {
    pub mean: Option<f64>,
    pub mode: Option<f64>,
}

impl Distribution {
    pub(crate) fn new(transform: Transform, centre: f64, variance: f64) -> Self {
        Self { transform, centre, variance, model_variance: variance, tails: Tails::GAUSSIAN, mean_and_mode: None }
    }

    /// The point forecast, on the data's scale.
    pub fn value(&self, point: Point) -> Option<f64> {
        match (point, self.mean_and_mode) {
            (Point::Mean, Some(fixed)) => fixed.mean,
            (Point::Mode, Some(fixed)) => fixed.mode,
            _ => self.transform.point(point, self.centre, self.variance),
        }
    }

    /// The standard error, on the data's scale.
    pub fn standard_error(&self) -> Option<f64> {
        self.transform.standard_error(self.centre, self.variance, self.model_variance)
    }

    /// The lower and upper limits of the central interval of probability `percent`, such as 95.
    pub fn limits(&self, percent: f64) -> (Option<f64>, Option<f64>) {
        self.limits_at(Level::new(percent, self.tails))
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
    pub(super) errors: ErrorDistribution,
}

impl Forecast {
    pub(super) fn new(first_t: i64, centres: Vec<f64>, errors: ErrorDistribution, budget: &Budget) -> Result<Self> {
        let variances = errors.variances(centres.len(), budget)?;
        ensure_finite(&centres)?;
        ensure_finite(&variances)?;
        let mut leads = Vec::with_capacity(centres.len());
        for (centre, variance) in centres.into_iter().zip(variances) {
            leads.push(Distribution::new(errors.transform, centre, variance));
        }
        Ok(Self { first_t, leads, errors })
    }

    /// The same errors, widened, around other `leads`.
    pub(super) fn revised(
        mut self,
        mut leads: Vec<Distribution>,
        widening: Option<Widening>,
        budget: &Budget,
    ) -> Result<Self> {
        self.errors.widening = widening;
        let variances = self.errors.variances(leads.len(), budget)?;
        ensure_finite(&variances)?;
        for (lead, variance) in leads.iter_mut().zip(variances) {
            lead.variance = variance;
        }
        Ok(Self { leads, ..self })
    }

    /// Whether there are several leads, and all have the same median as far as anyone could tell.
    pub(crate) fn is_flat(&self) -> bool {
        let [first, later @ ..] = self.leads.as_slice() else { return false };
        !later.is_empty() && later.iter().all(|lead| (lead.centre - first.centre).abs() <= 1e-3 * first.variance.sqrt())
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
