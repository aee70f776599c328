//! The inverse covariance Q of a stretch of an ARIMA process, with diffuse start values.
//!
//! With a(B) the differences times the differenced series' best predictor, Q = AᵀA − RᵀR, where A applies a(B) and R
//! its reverse, rₖ = aₙ₋ₖ (Gohberg and Semencul 1972). So Q needs no matrix, and it is as exact at both ends of the
//! series as in the middle, where it is Chen and Liu's π(F)π(B).

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::autocovariances::Autocovariances;
use crate::model::polynomial::{accumulate, multiply, resized};
use crate::model::real::{add_scaled, dot};
use crate::model::{Model, levinson};

/// The predictor reaches back this many seasons and steps. What it leaves out hardly changes a test.
const SEASONS_OF_MEMORY: usize = 8;
const STEPS_OF_MEMORY: usize = 60;

pub(super) struct Precision {
    length: usize,
    /// a(B), scaled to unit shocks.
    filter: Vec<f64>,
    /// The same from its last coefficient to its first.
    reversed: Vec<f64>,
    /// ln det of the differenced series' covariance over σ².
    pub log_determinant: f64,
}

impl Precision {
    /// For `length` values of a `model` with at least one ordinary difference.
    pub fn new(model: &Model, length: usize, budget: &Budget) -> Result<Self> {
        let count = length.saturating_sub(model.start_values());
        let order = count.min(STEPS_OF_MEMORY + SEASONS_OF_MEMORY * model.state_length());
        budget.spend(4 * order * order)?;
        let mut autocovariances = Autocovariances::new();
        let gamma = autocovariances.compute(model.stationary_ar(), model.full_ma(), order + 1);
        let backwards: Vec<f64> = gamma.iter().rev().copied().collect();

        let mut predictor = vec![1.0];
        let mut variance = gamma[0];
        let mut log_determinant = 0.0;
        for lag in 1..=order {
            log_determinant += variance.ln();
            let partial = dot(&predictor, &backwards[order - lag..]) / variance;
            variance *= 1.0 - partial * partial;
            predictor.push(-partial);
            levinson::step_up(&mut predictor);
        }
        log_determinant += (count - order) as f64 * variance.ln();
        if !(log_determinant + variance.ln()).is_finite() {
            return Err(Error::NotStationary);
        }
        let filter: Vec<f64> = multiply(model.diffuse_ar(), &predictor).iter().map(|a| a / variance.sqrt()).collect();
        Ok(Self { length, reversed: filter.iter().rev().copied().collect(), filter, log_determinant })
    }

    /// Q·x. It goes by x's changes, so a level costs no digits, and a spike or a step little time.
    pub fn times(&self, x: &[f64], budget: &Budget) -> Result<Vec<f64>> {
        let n = self.length;
        let degree = self.filter.len() - 1;
        let mut forward_step = self.filter[..degree].to_vec();
        let mut reverse_step = self.reversed[..degree].to_vec();
        accumulate(&mut forward_step);
        accumulate(&mut reverse_step);

        let mut forward = vec![0.0; n];
        let mut reverse = vec![0.0; n];
        for t in (1..n).filter(|&t| x[t] != x[t - 1]) {
            budget.spend(degree)?;
            add_scaled(&mut forward[t..], x[t] - x[t - 1], &forward_step);
            if t < degree {
                add_scaled(&mut reverse[t + n - degree..], x[t] - x[t - 1], &reverse_step);
            }
        }
        let mut product = vec![0.0; n];
        for t in (0..n).filter(|&t| forward[t] != 0.0 || reverse[t] != 0.0) {
            budget.spend(degree)?;
            let reach = degree.min(t);
            add_scaled(&mut product[t - reach..], forward[t], &self.reversed[degree - reach..]);
            add_scaled(&mut product[..=t], -reverse[t], self.filter.get(n - t..).unwrap_or_default());
        }
        Ok(product)
    }

    /// For each t: xᵀQx, where x is 1 at t and then shrinks by the factor `kept` each step.
    pub fn of_patterns(&self, kept: f64) -> Vec<f64> {
        let forward = resized(&self.filter, self.length + 1);
        let mut response = 0.0;
        let mut reverse_response = 0.0;
        let mut squares = Vec::with_capacity(self.length);
        for lag in 0..self.length {
            response = carried(response, kept) + forward[lag];
            reverse_response = carried(reverse_response, kept) + forward[self.length - lag];
            squares.push(response * response - reverse_response * reverse_response);
        }
        accumulate(&mut squares);
        squares.reverse();
        squares
    }
}

/// `kept` · `value`, which ends at 0 before its square can become a slow, tiny float.
#[inline]
pub(super) fn carried(value: f64, kept: f64) -> f64 {
    if value.abs() < 1e-140 { 0.0 } else { kept * value }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forecast::{Forecaster, Series, Start};
    use crate::model::Terms;

    #[test]
    fn its_quadratic_forms_are_the_kalman_filters() {
        let terms = Terms {
            ar: vec![0.4],
            ma: vec![-0.7],
            seasonal_ma: vec![-0.95],
            d: 1,
            seasonal_d: 1,
            period: 4,
            ..Terms::default()
        };
        let model = Model::new(terms).unwrap();
        let budget = Budget::default();
        let by_filter = |x: &[f64]| {
            let values: Vec<Option<f64>> = x.iter().copied().map(Some).collect();
            let mut squares = 0.0;
            Forecaster::traced(model.clone(), &Series::new(&values), &Start::Exact, &budget, &mut |step| {
                squares += step.standardised().unwrap_or_default().powi(2);
            })
            .unwrap();
            squares
        };
        let precision = Precision::new(&model, 23, &budget).unwrap();
        let x: Vec<f64> = (0..23).map(|t| 50.0 + f64::from(t * t).sin()).collect();
        assert!((dot(&x, &precision.times(&x, &budget).unwrap()) - by_filter(&x)).abs() < 1e-9);
        for kept in [0.0, 0.7, 1.0] {
            for (t, information) in (0..).zip(precision.of_patterns(kept)) {
                let pattern: Vec<f64> = (0..23).map(|s| if s < t { 0.0 } else { kept.powi(s - t) }).collect();
                assert!((information - by_filter(&pattern)).abs() < 1e-10, "{kept} {t}");
            }
        }
    }
}
