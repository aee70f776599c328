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
use crate::model::real::{add_scaled, long_dot};

/// A model returns quickly to its mean if no disturbance keeps more than this share of itself from step to step.
const QUICK_RETURN: f64 = 0.95;
/// Forecasts are compared over two seasons, and at least this many steps, whatever horizon was asked for.
pub(super) const SHORTEST_SPAN: usize = 8;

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

    /// The root mean square error of its forecasts over so many `leads`, from every origin within the history. The last
    /// values count, with these `weights`.
    pub fn error_ahead(&self, leads: usize, weights: &[f64], budget: &Budget) -> Result<f64> {
        let Residuals { standardised, variances, forecaster, .. } = &self.residuals;
        budget.spend(4 * leads * weights.len())?;
        let first = standardised.len().saturating_sub(weights.len());
        let shocks: Vec<f64> =
            standardised[first..].iter().zip(&variances[first..]).map(|(z, own)| z * own.sqrt()).collect();
        // The error at lead l is ψ₀aₜ + … + ψₗ₋₁aₜ₋ₗ₊₁.
        let mut errors = vec![0.0; shocks.len()];
        let mut sums = errors.clone();
        for (lag, psi) in forecaster.model().psi_weights(leads, budget)?.into_iter().enumerate() {
            add_scaled(errors.get_mut(lag..).unwrap_or_default(), psi, &shocks);
            for (sum, error) in sums.iter_mut().zip(&errors) {
                *sum += error * error;
            }
        }
        let mean_square = long_dot(&sums, weights) / (leads as f64 * weights.iter().sum::<f64>());
        Ok(self.fit.sigma2.sqrt() * mean_square.sqrt())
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::fit::Specification;
    use crate::estimate::made_up::assert_within;
    use crate::estimate::orders::Orders;

    #[test]
    fn errors_ahead_are_those_of_the_values_that_have_weight() {
        // A random walk's forecast of a line of slope 2 misses by 2, 4 and 6. The steeper beginning has no weight.
        let sample = Sample::of_values((0..40).map(|t| f64::from(2 * t + 9 * t.min(15))).collect());
        let budget = Budget::default();
        let walk = Specification::new(Orders::new([0, 1, 0], [0; 3], 1), Vec::new());
        let finalist = Finalist::new(Fit::near(&sample, walk, Vec::new(), &budget).unwrap(), &sample, &budget).unwrap();
        let weights = [[0.0; 20], [1.0; 20]].concat()[1..].to_vec();
        assert_within(finalist.error_ahead(3, &weights, &budget).unwrap(), (56.0_f64 / 3.0).sqrt(), 1e-9);
    }
}
