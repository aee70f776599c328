//! The inverse covariance Q of a stretch of an ARIMA process, with diffuse start values.
//!
//! With a(B) the differences times the differenced series' best predictor, Q = AᵀA − RᵀR, where A applies a(B) and R
//! its reverse, rₖ = aₙ₋ₖ (Gohberg and Semencul 1972). So Q needs no matrix, and it is as exact at both ends of the
//! series as in the middle, where it is Chen and Liu's π(F)π(B).
//!
//! Q ignores the level, so xᵀQx = cᵀPc for the changes c of x. An outlier's changes, and so P·c, fill a short stretch.
//! P is the same along each diagonal, apart from two corners that mirror each other.

use std::ops::Range;

use super::stretch::Stretch;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::autocovariances::Autocovariances;
use crate::model::polynomial::{accumulate, multiply, resized};
use crate::model::real::{add_scaled, dot, sliding_dots};
use crate::model::{Model, levinson};

/// The predictor reaches back this many seasons and steps. What it leaves out hardly changes a test.
const SEASONS_OF_MEMORY: usize = 6;
const STEPS_OF_MEMORY: usize = 40;
/// It ends sooner once a season's partial autocorrelations are all below this.
const FORGOTTEN: f64 = 1e-5;

pub(super) struct Precision {
    length: usize,
    /// a(B), scaled to unit shocks.
    filter: Vec<f64>,
    /// A row of P away from the ends, from lag 1 − degree to degree − 1.
    middle_row: Vec<f64>,
    /// What P lacks of that between two places near an end, by their distances from it. It is the same at both ends.
    corner: Vec<Vec<f64>>,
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
        let mut step_response = filter[..filter.len() - 1].to_vec();
        accumulate(&mut step_response);
        let corner = corner_of(&step_response);
        let middle_row = [reversed(&corner[0][1..]), corner[0].clone()].concat();
        Ok(Self { length, filter, middle_row, corner, log_determinant })
    }

    /// P·c. Its entry at t is the sum of Q·x from t on.
    pub fn times(&self, changes: &Stretch, budget: &Budget) -> Result<Stretch> {
        let degree = self.corner.len();
        budget.spend(2 * degree * (changes.values.len() + 1))?;
        let places = changes.places();
        let mut values = convolved(&changes.values, &self.middle_row);
        let first = (places.start + 1).saturating_sub(degree).max(1);
        values.drain(..(first + degree - 1 - places.start).min(values.len()));
        values.truncate(self.length.saturating_sub(first));
        let mut product = Stretch { first, values };

        if places.start < degree {
            let mut lacking = Stretch::zeros(0..degree);
            for (row, &change) in self.corner[places.start..].iter().zip(&changes.values) {
                add_scaled(&mut lacking.values, change, row);
            }
            product.add(-1.0, &lacking);
        }
        if places.end + degree > self.length + 1 {
            let mut lacking = vec![0.0; degree];
            for (row, &change) in self.corner.iter().skip(self.length + 1 - places.end).zip(changes.values.iter().rev())
            {
                add_scaled(&mut lacking, change, row);
            }
            product.add(-1.0, &Stretch { first: self.length + 1 - degree, values: reversed(&lacking) });
        }
        Ok(product)
    }

    /// The places at which P·c may differ from 0, if c does so only at `places`.
    pub fn reach_of(&self, places: Range<usize>) -> Range<usize> {
        let degree = self.corner.len();
        places.start.saturating_sub(degree)..(places.end + degree).min(self.length)
    }

    /// For each t: xᵀQx, where x is the `pattern` that begins at t.
    pub fn information(&self, pattern: Pattern) -> Vec<f64> {
        let degree = self.filter.len() - 1;
        let mut squares = resized(&self.filter, self.length);
        pattern.apply(&mut squares);
        for square in &mut squares {
            *square *= *square;
        }
        // The reverse response does not begin before the last few lags.
        let mut reverse = reversed(&self.filter[1..]);
        pattern.apply(&mut reverse);
        for (square, response) in squares[self.length - degree..].iter_mut().zip(reverse) {
            *square -= response * response;
        }
        accumulate(&mut squares);
        squares.reverse();
        squares
    }

    /// xᵀQx away from the ends, where x is a shift.
    pub fn information_of_shift(&self) -> f64 {
        self.corner[0][0]
    }

    /// xᵀQx away from the ends, where x is 1 for so many `steps`.
    pub fn information_of_run(&self, steps: usize) -> f64 {
        let middle = self.middle_row.len() / 2;
        2.0 * (self.middle_row[middle] - self.middle_row.get(middle + steps).unwrap_or(&0.0))
    }
}

/// How an effect goes on after the step at which it begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pattern {
    Spike,
    Shift,
    /// This share of it is left after each step.
    Fading(f64),
    Ramp,
}

impl Pattern {
    /// Replaces each of the `impulses` by the pattern that begins with it, and adds those up.
    pub fn apply(self, impulses: &mut [f64]) {
        match self {
            Self::Spike => {}
            Self::Shift => accumulate(impulses),
            Self::Ramp => {
                accumulate(impulses);
                accumulate(impulses);
            }
            Self::Fading(rate) => {
                let mut left: f64 = 0.0;
                for impulse in impulses {
                    // It ends at 0 before its square can become a tiny float, which is slow.
                    left = *impulse + if left.abs() < 1e-140 { 0.0 } else { rate * left };
                    *impulse = left;
                }
            }
        }
    }
}

/// Σ fᵢ₊ₖ·fⱼ₊ₖ over k ≥ 0, for each i and j.
fn corner_of(f: &[f64]) -> Vec<Vec<f64>> {
    let mut rows: Vec<Vec<f64>> = Vec::with_capacity(f.len());
    for &own in f.iter().rev() {
        let mut row = resized(rows.last().map_or(&[], |next| &next[1..]), f.len());
        add_scaled(&mut row, own, f);
        rows.push(row);
    }
    rows.reverse();
    rows
}

fn reversed(values: &[f64]) -> Vec<f64> {
    values.iter().rev().copied().collect()
}

/// The product of two polynomials, by the quicker way round.
fn convolved(a: &[f64], b: &[f64]) -> Vec<f64> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    // A spike, a shift or a block has too few changes to fill the vector registers the other way.
    if short.iter().filter(|&&weight| weight != 0.0).count() <= 2 {
        let mut product = vec![0.0; (a.len() + b.len()).saturating_sub(1)];
        for (lag, &weight) in short.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            add_scaled(&mut product[lag..], weight, long);
        }
        return product;
    }
    let zeros = vec![0.0; short.len() - 1];
    sliding_dots(&[&zeros, long, &zeros].concat(), &reversed(short))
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
        type ByAge = fn(i32) -> f64;
        let patterns: [(Pattern, ByAge); 4] = [
            (Pattern::Spike, |age| f64::from(age == 0)),
            (Pattern::Fading(0.7), |age| 0.7_f64.powi(age)),
            (Pattern::Shift, |_| 1.0),
            (Pattern::Ramp, |age| f64::from(age + 1)),
        ];
        for (pattern, value_at) in patterns {
            for (t, information) in (0..).zip(precision.information(pattern)) {
                let column: Vec<f64> = (0..23).map(|s| if s < t { 0.0 } else { value_at(s - t) }).collect();
                assert!((information - by_filter(&column)).abs() < 1e-10, "{pattern:?} {t}");
            }
        }
    }
}
