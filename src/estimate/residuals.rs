//! A fit's one-step errors.

use super::fit::Fit;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::Result;
use crate::forecast::{Forecaster, Series, Start};
use crate::model::Model;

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

impl Residuals {
    pub fn of(fit: &Fit, sample: &Sample, budget: &Budget) -> Result<Self> {
        budget.spend(40 * sample.len() * fit.effects.len())?;
        let mut deviations = Vec::with_capacity(sample.len());
        for (value, &is_observed) in sample.less(&fit.effects).into_iter().zip(&sample.observed) {
            deviations.push(if is_observed { Some(value) } else { None });
        }
        let model = Model::new(fit.shape.arma.terms(&fit.point))?;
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
                variances.push(forecast.variance);
            }
        })?;
        Ok(Self { standardised, times, variances, forecaster })
    }
}
