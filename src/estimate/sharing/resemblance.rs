//! What a series' own values add to the pattern that was expected of it.
//!
//! Its logarithms are a local level, plus the expected pattern, plus some of each direction in which the lenders differ
//! from what was expected of them. The amounts are standard Gaussian beforehand, so their posterior is a ridge
//! regression. It is averaged over a grid of smoothing constants and variances.

use super::lender::LEAST_VARIANCE;
use super::local_level::{LocalLevelFilter, SMOOTHING};
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::evidence::PRIOR_DEGREES_OF_FREEDOM;
use crate::estimate::likelihood::Gram;
use crate::model::real::{add_scaled, dot};

/// The standard deviations of the logarithms of a series' smoothing constant and variance, about its siblings'.
const SPREAD_OF_SMOOTHING: f64 = 0.6;
const SPREAD_OF_VARIANCE: f64 = 1.0;
/// The variances that are tried reach this factor beyond the siblings' and the series' own.
const BEYOND: f64 = 16.0;
const VARIANCES: usize = 9;

/// What is believed about a series.
#[derive(Clone, Debug)]
pub(super) struct Belief {
    pub smoothing: f64,
    pub variance: f64,
    /// One for each direction.
    pub amounts: Vec<f64>,
}

impl Belief {
    /// The posterior means, after the `logs` less the expected pattern. Only those at the `indices` are observed.
    pub fn after(self, logs: &[f64], indices: &[usize], directions: &[&[f64]], budget: &Budget) -> Result<Self> {
        if indices.len() < 2 {
            return Ok(self);
        }
        let mut deviances = Vec::new();
        let mut beliefs = Vec::new();
        for smoothing in SMOOTHING {
            let filter = LocalLevelFilter::new(smoothing, indices);
            let errors: Vec<Vec<f64>> = directions.iter().chain([&logs]).map(|values| filter.errors(values)).collect();
            let gram = Gram::of_lists(&errors.iter().map(Vec::as_slice).collect::<Vec<_>>(), budget)?;
            let (last, count) = (directions.len(), indices.len() - 1);
            for variance in self.variances_around(dot(&errors[last], &errors[last]) / count as f64) {
                budget.spend(gram.size.pow(3) / 3)?;
                let mut ridge = gram.clone();
                for direction in 0..last {
                    ridge.add_to_diagonal(direction, variance);
                }
                ridge.factor();
                let log_determinant: f64 = (0..last).map(|direction| (ridge.pivot(direction) / variance).ln()).sum();
                let of_values = ridge.pivot(last).max(0.0) / variance + count as f64 * variance.ln() + log_determinant;
                let deviance = of_values + filter.log_determinant + self.prior_deviance(smoothing, variance);
                if deviance.is_finite() {
                    let amounts = ridge.residual_weights(last)[..last].iter().map(|weight| -weight).collect();
                    deviances.push(deviance);
                    beliefs.push(Self { smoothing, variance, amounts });
                }
            }
        }
        Ok(if beliefs.is_empty() { self } else { Self::average(&beliefs, &deviances) })
    }

    /// Evenly spaced on the log scale.
    fn variances_around(&self, own: f64) -> impl Iterator<Item = f64> {
        let least = (self.variance.min(own) / BEYOND).max(self.variance / BEYOND.powi(3)).max(LEAST_VARIANCE);
        let ratio = (self.variance.max(own) * BEYOND / least).powf(1.0 / (VARIANCES - 1) as f64);
        (0..VARIANCES as i32).map(move |step| least * ratio.powi(step))
    }

    /// −2 ln of the prior density. That of the variance has Student's tails, since small series are far noisier.
    fn prior_deviance(&self, smoothing: f64, variance: f64) -> f64 {
        let of_smoothing = (smoothing / self.smoothing).ln() / SPREAD_OF_SMOOTHING;
        let of_variance = (variance / self.variance).ln() / SPREAD_OF_VARIANCE;
        let tails = PRIOR_DEGREES_OF_FREEDOM;
        of_smoothing.powi(2) + (tails + 1.0) * (of_variance.powi(2) / tails).ln_1p()
    }

    /// The smoothing constants and the variances are averaged as logarithms.
    fn average(beliefs: &[Self], deviances: &[f64]) -> Self {
        let lowest = deviances.iter().copied().fold(f64::INFINITY, f64::min);
        let weights: Vec<f64> = deviances.iter().map(|deviance| ((lowest - deviance) / 2.0).exp()).collect();
        let total: f64 = weights.iter().sum();
        let mut average = Self { smoothing: 1.0, variance: 1.0, amounts: vec![0.0; beliefs[0].amounts.len()] };
        for (belief, weight) in beliefs.iter().zip(weights) {
            average.smoothing *= belief.smoothing.powf(weight / total);
            average.variance *= belief.variance.powf(weight / total);
            add_scaled(&mut average.amounts, weight / total, &belief.amounts);
        }
        average
    }
}

/// At most `most` directions whose outer products add up to the mean outer product of the `residuals`, largest first.
/// This is Cholesky's method with pivots, done without writing out the covariance.
pub(super) fn directions_of(mut residuals: Vec<Vec<f64>>, most: usize, budget: &Budget) -> Result<Vec<Vec<f64>>> {
    let (count, size) = (residuals.len() as f64, residuals.first().map_or(0, Vec::len));
    let mut directions = Vec::new();
    while directions.len() < most {
        budget.spend(6 * residuals.len() * size)?;
        let variance = |place: usize| residuals.iter().map(|residual| residual[place].powi(2)).sum::<f64>() / count;
        let largest = (0..size).map(|place| (place, variance(place))).max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((place, variance)) = largest.filter(|&(_, variance)| variance > LEAST_VARIANCE) else { break };
        let amounts: Vec<f64> = residuals.iter().map(|residual| residual[place] / variance.sqrt()).collect();
        let mut direction = vec![0.0; size];
        for (residual, amount) in residuals.iter().zip(&amounts) {
            add_scaled(&mut direction, amount / count, residual);
        }
        for (residual, amount) in residuals.iter_mut().zip(amounts) {
            add_scaled(residual, -amount, &direction);
        }
        directions.push(direction);
    }
    Ok(directions)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_directions_have_the_residuals_covariance() {
        let residuals = vec![vec![1.0, 2.0, 3.0], vec![-1.0, 0.0, -1.0], vec![0.0, 4.0, 4.0]];
        let directions = directions_of(residuals.clone(), 9, &Budget::default()).unwrap();
        assert_eq!(directions.len(), 2);
        for (i, j) in [(0, 0), (0, 1), (1, 2), (2, 2)] {
            let products = |lists: &[Vec<f64>]| lists.iter().map(|list| list[i] * list[j]).sum::<f64>();
            assert!((products(&directions) - products(&residuals) / 3.0).abs() < 1e-12);
        }
    }

    #[test]
    fn clear_values_overrule_the_expected_pattern_and_two_of_a_noisy_kind_do_not() {
        let direction = [0.3, -0.1, -0.3, 0.2, 0.0];
        let logs = direction.map(|effect| 5.0 - 1.5 * effect);
        let amount = |variance, indices: &[usize]| {
            let prior = Belief { smoothing: 0.3, variance, amounts: vec![0.0] };
            prior.after(&logs, indices, &[&direction], &Budget::default()).unwrap().amounts[0]
        };
        assert!((amount(1e-4, &[0, 1, 2, 3, 4]) + 1.5).abs() < 0.01);
        assert!(amount(10.0, &[0, 1]).abs() < 0.3);
    }
}
