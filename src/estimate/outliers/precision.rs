//! The inverse covariance Q of a stretch of an ARIMA process, with diffuse start values.
//!
//! With a(B) the differences times the differenced series' best predictor, Q = AᵀA − RᵀR, where A applies a(B) and R
//! its reverse, rₖ = aₙ₋ₖ (Gohberg and Semencul 1972). So Q needs no matrix, and it is as exact at both ends of the
//! series as in the middle, where it is Chen and Liu's π(F)π(B).
//!
//! Q ignores the level, so xᵀQx = cᵀPc for the changes c of x. An outlier's changes, and so P·c, fill a short stretch.

use super::stretch::Stretch;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::autocovariances::Autocovariances;
use crate::model::polynomial::{accumulate, multiply};
use crate::model::real::{dot, sliding_dots};
use crate::model::{Model, levinson};

/// The predictor reaches back this many seasons and steps. What it leaves out hardly changes a test.
const SEASONS_OF_MEMORY: usize = 8;
const STEPS_OF_MEMORY: usize = 60;
/// It ends sooner once a season's partial autocorrelations are all below this.
const FORGOTTEN: f64 = 1e-5;
/// After so many steps a fading change is below rounding.
pub(super) const FADING_STEPS: usize = 104;

pub(super) struct Precision {
    length: usize,
    /// a(B), scaled to unit shocks.
    filter: Vec<f64>,
    /// That, and its reverse, over 1 − B.
    forward_step: Vec<f64>,
    reverse_step: Vec<f64>,
    /// A row of P away from the ends, from lag 1 − degree to degree − 1.
    middle_row: Vec<f64>,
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
        let backwards = reversed(gamma);

        let mut predictor = vec![1.0];
        let mut variance = gamma[0];
        let mut log_determinant = 0.0;
        let mut last_remembered = 0;
        for lag in 1..=order {
            if order < count && lag > last_remembered + model.state_length() {
                break;
            }
            log_determinant += variance.ln();
            let partial = dot(&predictor, &backwards[order - lag..]) / variance;
            variance *= 1.0 - partial * partial;
            if partial.abs() > FORGOTTEN {
                last_remembered = lag;
            }
            predictor.push(-partial);
            levinson::step_up(&mut predictor);
        }
        log_determinant += (count + 1 - predictor.len()) as f64 * variance.ln();
        if !(log_determinant + variance.ln()).is_finite() {
            return Err(Error::NotStationary);
        }
        let filter: Vec<f64> = multiply(model.diffuse_ar(), &predictor).iter().map(|a| a / variance.sqrt()).collect();
        let mut forward_step = filter[..filter.len() - 1].to_vec();
        let mut reverse_step = reversed(&filter[1..]);
        accumulate(&mut forward_step);
        accumulate(&mut reverse_step);
        let middle_row = convolved(&forward_step, &reversed(&forward_step));
        Ok(Self { length, filter, forward_step, reverse_step, middle_row, log_determinant })
    }

    /// P·c. Its entry at t is the sum of Q·x from t on.
    pub fn times(&self, changes: &Stretch, budget: &Budget) -> Result<Stretch> {
        let degree = self.forward_step.len();
        budget.spend(degree * (changes.values.len() + degree))?;
        if changes.first >= degree && changes.places().end + degree <= self.length {
            let values = convolved(&changes.values, &self.middle_row);
            return Ok(Stretch { first: changes.first + 1 - degree, values });
        }
        let mut product = there_and_back(&self.forward_step, changes, self.length);
        if changes.first < degree {
            product.add(-1.0, &there_and_back(&self.reverse_step, changes, degree));
        }
        Ok(product)
    }

    /// For each t: xᵀQx, where x is 1 at t and then shrinks by the factor `kept` each step.
    pub fn of_patterns(&self, kept: f64) -> Vec<f64> {
        let degree = self.filter.len() - 1;
        let mut squares = vec![0.0; self.length];
        // A response has died out by then, and the reverse one does not begin before the last few lags.
        let mut response = 0.0;
        for (lag, square) in squares.iter_mut().enumerate().take(degree + FADING_STEPS) {
            response = kept * response + self.filter.get(lag).copied().unwrap_or_default();
            *square = response * response;
        }
        response = 0.0;
        for (square, coefficient) in squares[self.length - degree..].iter_mut().zip(self.filter.iter().rev()) {
            response = kept * response + coefficient;
            *square -= response * response;
        }
        accumulate(&mut squares);
        squares.reverse();
        squares
    }
}

/// TᵀT·c from place 1 on, where T applies the `polynomial` and keeps the places before `end`.
fn there_and_back(polynomial: &[f64], changes: &Stretch, end: usize) -> Stretch {
    let reach = polynomial.len() - 1;
    let end = end.min(changes.places().end + reach);
    let mut there = Stretch { first: changes.first, values: convolved(&changes.values, polynomial) };
    there.values.truncate(end.saturating_sub(there.first));
    let first = changes.first.saturating_sub(reach).max(1);
    Stretch { first, values: sliding_dots(&there.over(first..end + reach).values, polynomial) }
}

fn reversed(values: &[f64]) -> Vec<f64> {
    values.iter().rev().copied().collect()
}

/// The product of two polynomials, by the quicker way round.
fn convolved(a: &[f64], b: &[f64]) -> Vec<f64> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let zeros = vec![0.0; short.len().saturating_sub(1)];
    sliding_dots(&[&zeros, long, &zeros].concat(), &reversed(short))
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
        let changes = Stretch::changes_of(&x);
        assert!((changes.dot(&precision.times(&changes, &budget).unwrap()) - by_filter(&x)).abs() < 1e-9);
        for kept in [0.0, 0.7, 1.0] {
            for (t, information) in (0..).zip(precision.of_patterns(kept)) {
                let pattern: Vec<f64> = (0..23).map(|s| if s < t { 0.0 } else { kept.powi(s - t) }).collect();
                assert!((information - by_filter(&pattern)).abs() < 1e-10, "{kept} {t}");
            }
        }
    }
}
