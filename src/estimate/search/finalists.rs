//! The best model of a family, with what it is compared by.
//!
//! An information criterion cannot compare models that are differenced differently, since they describe different
//! values. Their one-step forecasts of the same values can be compared.

use std::f64::consts::TAU;

use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::arma::has_root_within;
use crate::estimate::criteria::criterion;
use crate::estimate::fit::Fit;
use crate::estimate::plan::Criterion;
use crate::estimate::residuals::Residuals;
use crate::estimate::sample::Sample;
use crate::forecast::Regressors;
use crate::model::MeanFunction;
use crate::model::polynomial::Factor;

/// A model returns quickly to its mean if no disturbance keeps more than this share of itself from step to step.
const QUICK_RETURN: f64 = 0.95;
/// A factor whose value at B = 1 is below this share of its opposite's undoes a difference, or stands in for one.
const CANCELLING: f64 = 0.02;
/// Forecasts are compared over two seasons, and at least this many steps, whatever horizon was asked for.
const SHORTEST_SPAN: usize = 8;

pub(super) struct Finalist {
    pub weight: f64,
    pub fit: Fit,
    /// Its place among the candidates, once it has been weighed.
    pub entry: usize,
    residuals: Residuals,
    /// Forecasts on the transformed scale, with each regressor held at its last value.
    pub path: Vec<f64>,
    /// Their root mean square standard error.
    pub standard_error: f64,
}

impl Finalist {
    pub fn new(fit: Fit, sample: &Sample, budget: &Budget) -> Result<Self> {
        let residuals = Residuals::of(&fit, sample, budget)?;
        let mean = MeanFunction::of(&fit.effects);
        let last_regressor = |index: usize| sample.regressor_values[index][sample.len() - 1];
        let span = SHORTEST_SPAN.max(2 * fit.orders().period.min(sample.len()));
        let deviations = residuals.forecaster.centres(span, &Regressors::default(), budget)?;
        let mut path = Vec::with_capacity(span);
        for (t, u) in (residuals.forecaster.next_t()..).zip(deviations) {
            path.push(u + mean.at(t, last_regressor));
        }
        let psi = residuals.forecaster.model().psi_weights(span, budget)?;
        let variances: f64 = psi.iter().enumerate().map(|(lag, psi)| (span - lag) as f64 * psi * psi).sum();
        let standard_error = (fit.sigma2 * variances / span as f64).sqrt();
        Ok(Self { weight: 1.0, fit, entry: 0, residuals, path, standard_error })
    }

    /// How many one-step errors it has.
    pub fn errors(&self) -> usize {
        self.residuals.standardised.len()
    }

    pub fn is_differenced(&self) -> bool {
        self.fit.orders().start_values() > 0
    }

    pub fn returns_quickly(&self) -> bool {
        let is_slow = |factor: &Factor| {
            has_root_within(&factor.coefficients[1..], QUICK_RETURN.powf(-(factor.stride as f64)).min(1e3))
        };
        !self.is_differenced() && !self.residuals.forecaster.model().terms().ar_factors().iter().any(is_slow)
    }

    /// Whether an MA factor undoes a difference, or a seasonal AR factor is one in all but name.
    pub fn has_cancelling_factors(&self) -> bool {
        let terms = self.residuals.forecaster.model().terms();
        let at_one = |factor: Factor| factor.coefficients.iter().sum::<f64>();
        let [ar, seasonal_ar] = terms.ar_factors().map(at_one);
        let [ma, seasonal_ma] = terms.ma_factors().map(at_one);
        (terms.d > 0 && ma < CANCELLING / 2.0 * ar)
            || (terms.seasonal_d > 0 && seasonal_ma < CANCELLING / 2.0 * seasonal_ar)
            || (seasonal_ar < CANCELLING && !terms.seasonal_ma.is_empty())
    }

    /// The criterion for the last `count` values, given those before.
    pub fn score(&self, count: usize, which: Criterion) -> f64 {
        let Residuals { standardised, variances, .. } = &self.residuals;
        let squares: f64 = standardised.iter().rev().take(count).map(|z| z * z).sum();
        let log_determinant: f64 = variances.iter().rev().take(count).map(|variance| variance.ln()).sum();
        // A model that happens to miss nothing in these values is not infinitely better than the others.
        let sigma2 = self.fit.sigma2 * (squares / count as f64).max(0.01);
        let log_likelihood = -0.5 * (count as f64 * ((TAU * sigma2).ln() + 1.0) + log_determinant);
        let coefficients = self.fit.coefficients();
        criterion(which, log_likelihood, coefficients, count.max(coefficients + 3)).unwrap_or(f64::INFINITY)
    }
}
