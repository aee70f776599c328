//! The model of intermittent demand without a strong season: exponential smoothing that returns to the long-run mean.
//!
//! The Gaussian likelihood follows the few large orders, and leaves a part that has not sold lately with no demand at
//! all. So the smoothing constant is the mean of its posterior under the Poisson quasi-likelihood.

use super::families::Families;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::descriptive::centred;
use crate::estimate::evidence::FEWEST_CYCLES;
use crate::estimate::fit::Fit;
use crate::estimate::intermittence::PREDICTABLE;
use crate::estimate::plan::Method;
use crate::model::real::long_dot;
use crate::model::{Column, Effect};

/// The smoothing constants that are weighed, evenly spaced on the log scale.
const SMOOTHING: [f64; 10] = [0.02, 0.03, 0.046, 0.07, 0.11, 0.16, 0.25, 0.38, 0.58, 0.9];
/// The prior of their logarithm has the standard deviation 1 about this one, which is the usual advice (Croston 1972).
const USUAL_SMOOTHING: f64 = 0.1;
/// In each step the level returns to the mean by one of these shares of the smoothing constant.
const RETURNS: [f64; 4] = [USUAL_RETURN, 0.05, 0.01, 0.002];
/// The prior of their logarithm has this spread about the usual one, which leaves a fifth of the mean after a long run
/// of zeros. Spare parts are forecast best by it, so only strong evidence overrules it.
const USUAL_RETURN: f64 = 0.25;
const SPREAD_OF_RETURNS: f64 = 0.6;

#[derive(Clone, Copy)]
struct Smoothing {
    constant: f64,
    return_share: f64,
}

/// The ARMA(1,1) with a mean that this smoothing is. `None` if the plan or a strong season asks for another model.
pub(super) fn fit(families: &Families, budget: &Budget) -> Result<Option<Fit>> {
    let Families { sample, plan, seasons, .. } = *families;
    let is_allowed = families.takes_simple_models() && plan.drift != Some(true) && plan.mean != Some(false);
    if !plan.is_intermittent
        || !is_allowed
        || (seasons.is_strong() && sells_in_season(families))
        || plan.method != Method::MaximumLikelihood
    {
        return Ok(None);
    }
    budget.spend(40 * SMOOTHING.len() * RETURNS.len() * sample.len())?;
    // A few orders in the same season are often a coincidence.
    let has_many_seasons = sample.len() >= FEWEST_CYCLES * families.period.whole;
    let seasonal =
        if has_many_seasons || plan.season_effects == Some(true) { seasons.all() } else { seasons.other.clone() };
    let values = families.adjusted(&seasonal);
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let Some(smoothing) = smoothing_of(&values, mean) else { return Ok(None) };
    let persistence = 1.0 - smoothing.return_share * smoothing.constant;

    let held = [vec![Effect { column: Column::Mean, coefficient: mean }], seasonal].concat();
    let specification = families.specification([1, 0, 1], [0; 3], &[], &held);
    Fit::shrunk(sample, specification, vec![persistence, smoothing.constant - persistence], budget).map(Some)
}

/// Whether having sold a season earlier says much about selling now. One large order alone makes a season look strong.
fn sells_in_season(families: &Families) -> bool {
    let has_sold: Vec<f64> = families.sample.values.iter().map(|&value| f64::from(value > 0.0)).collect();
    let deviations = centred(&has_sold);
    let later = deviations.get(families.period.whole..).unwrap_or_default();
    let covariance = long_dot(&deviations, later) / later.len() as f64;
    covariance >= PREDICTABLE * long_dot(&deviations, &deviations) / deviations.len() as f64
}

/// `None` unless the `values` vary about a positive `mean`.
fn smoothing_of(values: &[f64], mean: f64) -> Option<Smoothing> {
    let mut fits = Vec::new();
    for constant in SMOOTHING {
        fits.extend(RETURNS.map(|return_share| QuasiFit::of(values, mean, Smoothing { constant, return_share })));
    }
    let dispersion = fits.iter().map(|fit| fit.squares).fold(f64::INFINITY, f64::min) / values.len() as f64;
    let mut log_weights = Vec::new();
    for QuasiFit { smoothing, log_likelihood, .. } in &fits {
        let distance = (smoothing.constant / USUAL_SMOOTHING)
            .ln()
            .hypot((smoothing.return_share / USUAL_RETURN).ln() / SPREAD_OF_RETURNS);
        log_weights.push(log_likelihood / dispersion - distance * distance / 2.0);
    }
    let highest = log_weights.iter().copied().fold(f64::MIN, f64::max);
    let (mut of_constant, mut of_return, mut total) = (0.0, 0.0, 0.0);
    for (log_weight, fit) in log_weights.into_iter().zip(&fits) {
        let weight = (log_weight - highest).exp();
        of_constant += weight * fit.smoothing.constant.ln();
        of_return += weight * fit.smoothing.return_share.ln();
        total += weight;
    }
    let smoothing = Smoothing { constant: (of_constant / total).exp(), return_share: (of_return / total).exp() };
    (smoothing.constant.is_finite() && mean > 0.0).then_some(smoothing)
}

/// Of one-step forecasts, in units of the mean.
struct QuasiFit {
    smoothing: Smoothing,
    log_likelihood: f64,
    squares: f64,
}

impl QuasiFit {
    fn of(values: &[f64], mean: f64, smoothing: Smoothing) -> Self {
        let Smoothing { constant, return_share } = smoothing;
        let mut fit = Self { smoothing, log_likelihood: 0.0, squares: 0.0 };
        let mut level: f64 = 1.0;
        for value in values {
            // With other effects taken out, a value can be below 0.
            let value = (value / mean).max(0.0);
            fit.log_likelihood += value * level.ln() - level;
            fit.squares += (value - level).powi(2);
            level += constant * (value - level + return_share * (1.0 - level));
            level = level.max(return_share / (1.0 + return_share));
        }
        fit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn demand_that_has_taken_off_hardly_returns_to_its_old_mean() {
        let values: Vec<f64> = (0..150).map(|t| f64::from((t - 120).max(0))).collect();
        assert!(smoothing_of(&values, 2.9).unwrap().return_share < 0.01);
    }

    #[test]
    fn steady_demand_is_smoothed_slowly_and_demand_in_spells_quickly() {
        let smoothing = |has_sales: fn(usize) -> bool| {
            let values: Vec<f64> = (0..120).map(|t| f64::from(has_sales(t))).collect();
            smoothing_of(&values, 0.25).unwrap().constant
        };
        assert!(smoothing(|t| t % 4 == 0) < 0.05);
        assert!(smoothing(|t| t % 40 < 10) > 0.4);
    }
}
