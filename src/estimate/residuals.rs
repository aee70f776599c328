//! A fit's one-step errors.

use std::f64::consts::TAU;

use super::fit::Fit;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::forecast::{Forecaster, Series, Start};
use crate::model::Model;
use crate::model::real::dot;

pub(super) struct Residuals {
    /// Innovations over their standard deviations. Start values and gaps have none, and neither has a perfect fit.
    pub standardised: Vec<f64>,
    /// Each one's t.
    pub times: Vec<i64>,
    /// Each one's variance over σ².
    pub variances: Vec<f64>,
    /// The filter of the series less its mean function, after the last value.
    pub forecaster: Forecaster,
}

/// `fit`, which was made roughly or with the gaps filled in, with the σ² and the exact likelihood of the values observed.
pub(super) fn rescored(mut fit: Fit, sample: &Sample, budget: &Budget) -> Result<Fit> {
    let Residuals { standardised, variances, .. } = Residuals::of(&fit, sample, budget)?;
    let count = standardised.len() as f64;
    fit.observations = standardised.len();
    fit.sigma2 *= dot(&standardised, &standardised) / count;
    let log_determinant: f64 = variances.iter().map(|variance| variance.ln()).sum();
    let log_likelihood = -0.5 * (count * ((TAU * fit.sigma2).ln() + 1.0) + log_determinant);
    if fit.observations <= fit.coefficients() || !log_likelihood.is_finite() {
        return Err(Error::EstimationFailed { reason: "the gaps leave too few values" });
    }
    Ok(Fit { log_likelihood: Some(log_likelihood), ..fit })
}

impl Residuals {
    pub fn of(fit: &Fit, sample: &Sample, budget: &Budget) -> Result<Self> {
        budget.spend(4 * sample.len() * fit.effects.len())?;
        let mut deviations = Vec::with_capacity(sample.len());
        for (value, &is_observed) in sample.less(&fit.effects).into_iter().zip(&sample.observed) {
            deviations.push(if is_observed { Some(value) } else { None });
        }
        let model = Model::new(fit.specification.arma.terms(&fit.point))?;
        let sigma = fit.sigma2.sqrt();
        let mut standardised = Vec::new();
        let mut times = Vec::new();
        let mut variances = Vec::new();
        let series = Series::new(&deviations).starting_at(sample.start);
        let forecaster = Forecaster::traced(model, &series, &Start::Exact, budget, &mut |step| {
            if sigma > 0.0
                && let Some(error) = step.standardised()
                && let Some(forecast) = step.forecast
            {
                standardised.push(error / sigma);
                times.push(step.t);
                variances.push(forecast.variance());
            }
        })?;
        Ok(Self { standardised, times, variances, forecaster })
    }
}
