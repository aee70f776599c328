//! A fit's one-step errors, and the Ljung–Box test of them.

use statrs::function::gamma::checked_gamma_ur;

use super::decomposition::centred;
use super::fit::Fit;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::Result;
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct LjungBox {
    pub lag: usize,
    pub statistic: f64,
    pub degrees_of_freedom: usize,
    pub p_value: f64,
}

impl Residuals {
    pub fn of(fit: &Fit, sample: &Sample, budget: &Budget) -> Result<Self> {
        budget.spend(40 * sample.len() * fit.effects.len())?;
        let deviations = sample.less(&fit.effects).into_iter().zip(&sample.observed);
        let deviations: Vec<Option<f64>> = deviations.map(|(value, seen)| seen.then_some(value)).collect();
        let (model, sigma) = (Model::new(fit.shape.arma.terms(&fit.point))?, fit.sigma2.sqrt());
        let (mut standardised, mut times, mut variances) = (Vec::new(), Vec::new(), Vec::new());
        let series = Series::new(&deviations).starting_at(sample.start);
        let forecaster = Forecaster::traced(model, &series, &Start::Exact, budget, &mut |step| {
            if let Some((error, forecast)) = step.standardised().zip(step.forecast).filter(|_| sigma > 0.0) {
                standardised.push(error / sigma);
                times.push(step.t);
                variances.push(forecast.variance);
            }
        })?;
        Ok(Self { standardised, times, variances, forecaster })
    }

    /// At two seasons or 10 lags, but no more than a fifth of the sample, and leaving 3 degrees of freedom.
    pub fn ljung_box(&self, coefficients: usize, period: usize) -> Option<LjungBox> {
        let (errors, n) = (centred(&self.standardised), self.standardised.len());
        let lag = (if period > 1 { 2 * period } else { 10 }).min(n / 5).min(MOST_LAGS).max(coefficients + 3);
        let total = Some(dot(&errors, &errors)).filter(|&total| total > 0.0 && lag < n)?;
        let term = |k: usize| (dot(&errors, &errors[k..]) / total).powi(2) / (n - k) as f64;
        let statistic = n as f64 * (n as f64 + 2.0) * (1..=lag).map(term).sum::<f64>();
        let degrees_of_freedom = lag - coefficients;
        let p_value = checked_gamma_ur(degrees_of_freedom as f64 / 2.0, statistic / 2.0).ok()?;
        Some(LjungBox { lag, statistic, degrees_of_freedom, p_value })
    }
}

/// More lags would only dilute the test, and cost length × lags.
const MOST_LAGS: usize = 200;
