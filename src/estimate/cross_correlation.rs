//! The cross-correlations of a regressor and a series after prewhitening (Box and Jenkins, chapter 11).
//!
//! The filter that turns the regressor into white noise is applied to both. Their correlations are then proportional to
//! the weights of the transfer function.

use super::correlogram::{deviations, differenced};
use super::identification::WorkingSeries;
use super::input_model;
use super::orders::Orders;
use super::time_limit::TimeLimit;
use crate::budget::Budget;
use crate::error::{Result, ok_unless_interrupted};
use crate::forecast::{Forecaster, Series, Start, Tails};
use crate::model::real::{long_dot, max_abs};
use crate::model::{Model, Terms};

pub(crate) struct CrossCorrelations {
    /// Of the series with the regressor 0, 1, … steps earlier. Empty if either has no noise.
    pub by_lag: Vec<f64>,
    /// Unrelated series have 95% of their correlations within ± this.
    pub limit: f64,
    pub delay: Option<usize>,
}

impl CrossCorrelations {
    /// `x` is the regressor. It gets the differences of `orders`, which the `working` series has had.
    pub fn of(x: &Series, working: &WorkingSeries, orders: Orders, last_lag: usize, budget: &Budget) -> Result<Self> {
        let first = (working.start - x.start) as usize - orders.start_values();
        let steps = first..first + orders.start_values() + working.values.len();
        let values = differenced(steps.map(|step| x.values.get(step).copied().flatten()).collect(), orders);
        let x = Series::new(&values).starting_at(working.start);
        let Some([x, y]) = ok_unless_interrupted(whitened(&x, &working.values, orders.period, budget))?.flatten()
        else {
            return Ok(Self { by_lag: Vec::new(), limit: working.white_noise_limit(), delay: None });
        };
        budget.spend(last_lag * x.len())?;
        let pairs = x.iter().zip(&y).filter(|(x, y)| x.is_some() && y.is_some()).count();
        let [x, y] = [x, y].map(|values| standardised(&values));
        let mut by_lag = Vec::new();
        for lag in (0..=last_lag.min(x.len() - 1)).filter(|_| pairs > 1) {
            by_lag.push(long_dot(&x[..x.len() - lag], &y[lag..]));
        }
        by_lag.retain(|correlation| correlation.is_finite());
        let standard_error = (pairs.max(1) as f64).sqrt().recip();
        let limit = Tails::GAUSSIAN.quantile(95.0) * standard_error;
        Ok(Self { delay: delay(&by_lag, limit, standard_error), by_lag, limit })
    }
}

/// The one-step errors of `x` and of `y` under the model of `x`. `None` if `x` has no noise.
fn whitened(x: &Series, y: &[Option<f64>], period: usize, budget: &Budget) -> Result<Option<[Vec<Option<f64>>; 2]>> {
    let own = input_model::choose(x, Some(period as f64), &TimeLimit::new(budget, None))?;
    if own.sigma2 == 0.0 {
        return Ok(None);
    }
    let Terms { ar, ma, seasonal_ar, seasonal_ma, d, seasonal_d, period, .. } = own.clone();
    let filter = Terms { ar, ma, seasonal_ar, seasonal_ma, d, seasonal_d, period, ..Terms::default() };
    let errors = |terms: Terms, series: &Series| -> Result<Vec<Option<f64>>> {
        let mut errors = Vec::new();
        Forecaster::traced(Model::new(terms)?, series, &Start::Exact, budget, &mut |step| {
            errors.push(step.standardised())
        })?;
        Ok(errors)
    };
    Ok(Some([errors(own, x)?, errors(filter, &Series::new(&deviations(y)))?]))
}

/// Less their mean, with 0 at the gaps, and with squares that sum to 1.
fn standardised(values: &[Option<f64>]) -> Vec<f64> {
    let centred: Vec<f64> = deviations(values).into_iter().map(Option::unwrap_or_default).collect();
    let largest = max_abs(&centred);
    let length = largest * centred.iter().map(|value| (value / largest).powi(2)).sum::<f64>().sqrt();
    centred.into_iter().map(|value| value / length).collect()
}

/// One correlation in twenty passes the `limit` by chance. So the delay is where the first run of them begins that
/// also passes the limit for all lags together (Bonferroni).
fn delay(by_lag: &[f64], limit: f64, standard_error: f64) -> Option<usize> {
    let joint_limit = Tails::GAUSSIAN.quantile(100.0 - 5.0 / by_lag.len().max(1) as f64) * standard_error;
    let clear = by_lag.iter().position(|correlation| correlation.abs() > joint_limit)?;
    let is_in_the_run = |correlation: &&f64| **correlation * by_lag[clear].signum() > limit;
    Some(clear - by_lag[..clear].iter().rev().take_while(is_in_the_run).count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_correlation_near_the_limit_is_no_delay() {
        assert_eq!(delay(&[0.21, 0.0, 0.22, 0.5, 0.3, 0.0], 0.196, 0.1), Some(2));
        assert_eq!(delay(&[0.21, 0.0, 0.0, -0.22, 0.1, 0.0], 0.196, 0.1), None);
    }
}
