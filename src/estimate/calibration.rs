//! What a series' own errors say about its model's intervals. `docs/accuracy.md` gives the method and its results.
//!
//! On a long series that does follow its model, the errors' mean size tends to the model's own.

use std::f64::consts::FRAC_PI_2;

use super::evidence::PRIOR_DEGREES_OF_FREEDOM;
use super::spread_by_season::{self, ErrorSize};
use crate::budget::Budget;
use crate::error::Result;
use crate::forecast::{Calibration, Tails};
use crate::model::Model;
use crate::model::real::{add_scaled, long_dot};

/// The errors' size is a weighted mean of three: the model's own, that of the latest one-step errors, and that of the
/// errors made at the same lead from earlier origins. Sizes and not squares are averaged, since real errors have heavy
/// tails. Error i of n has the weight (i/n)^power, so "latest" is always about the last thirtieth.
const RECENT_SHARE: f64 = 0.4;
const RECENT_POWER: i32 = 32;
const EARLIER_ORIGINS_SHARE: f64 = 0.48;
const EARLIER_ORIGINS_POWER: i32 = 6;
/// Each part of the season has few errors, so they are weighted more evenly.
const SEASON_POWER: i32 = 2;
/// Errors are measured up to a third of the history ahead, and no further than this.
const MOST_LEADS: usize = 64;
/// The errors' spread will not stay as it is, and that adds this to 1/ν. It hardly moves an 80% limit, and moves a 95%
/// limit out by 3%.
const CHANGING_SPREAD_TAILS: f64 = 0.07;
/// A short history adds this over n. The variance is known about as well as from a seventh of the values, since it drifts.
const SHORT_HISTORY_TAILS: f64 = 3.5;

/// A model's one-step errors within its history.
pub(super) struct PastErrors<'a> {
    /// In standard deviations.
    pub errors: &'a [f64],
    pub times: &'a [i64],
    pub period: f64,
    /// The degrees of freedom of the model's profile and waves.
    pub degrees_of_freedom: f64,
}

/// The sizes of the errors from every origin within the history, in the model's standard errors.
struct Ratios {
    by_lead: Vec<f64>,
    /// By the step that was forecast, over all leads.
    by_target: Vec<f64>,
}

pub(super) fn calibrate(model: &Model, past: &PastErrors, budget: &Budget) -> Result<Calibration> {
    let PastErrors { errors, times, period, degrees_of_freedom } = *past;
    if errors.iter().all(|&error| error == 0.0) {
        return Ok(Calibration::default());
    }
    let ratios = Ratios::of(errors, &weights(errors.len(), EARLIER_ORIGINS_POWER), model, budget)?;
    let mut sizes = Vec::with_capacity(errors.len());
    for ((&t, size), weight) in times.iter().zip(ratios.by_target).zip(weights(errors.len(), SEASON_POWER)) {
        sizes.push(ErrorSize { t, size, weight });
    }
    let by_season = spread_by_season::estimate(&sizes, model, period);
    let seasonal_scales: Vec<f64> =
        times.iter().map(|&t| by_season.as_ref().map_or(1.0, |spread| spread.scale_at(t, model))).collect();
    let evened: Vec<f64> = errors.iter().zip(&seasonal_scales).map(|(error, scale)| error / scale).collect();

    let n = errors.len() as f64;
    let long_run_tails = tails_of(&evened);
    let tails = Tails::new(long_run_tails.heaviness() + SHORT_HISTORY_TAILS / n);
    // The long run's tails are already in the variance. Only the uncertainty of that variance adds to it.
    let for_the_variance = tails.variance_ratio() / long_run_tails.variance_ratio();
    // A profile and waves have fitted some of the past's noise, and add as much to the future's (Akaike 1970).
    let for_estimation = for_the_variance * (n + degrees_of_freedom) / (n - degrees_of_freedom).max(n / 2.0);

    let expected_size = long_run_tails.mean_size() * seasonal_scales.iter().sum::<f64>() / n;
    let from_recent = recent_excess(errors, expected_size);
    let mut inflation = Vec::new();
    for size in ratios.by_lead {
        let factor = 1.0 + from_recent + EARLIER_ORIGINS_SHARE * (size / expected_size - 1.0);
        inflation.push(for_estimation * factor * factor);
    }
    Ok(Calibration { inflation, by_season, tails, ..Calibration::default() })
}

/// For a young series of so many `observations`, whose variance was pooled with its siblings'.
pub(super) fn without_past_errors(observations: usize) -> Calibration {
    let tails = Tails::new(CHANGING_SPREAD_TAILS + 1.0 / (observations as f64 + PRIOR_DEGREES_OF_FREEDOM));
    // The variance is itself an estimate, which gives the errors the wider spread of Student's t.
    Calibration { inflation: vec![tails.variance_ratio()], tails, ..Calibration::default() }
}

fn tails_of(errors: &[f64]) -> Tails {
    let moment = |power| errors.iter().map(|z| z.powi(power)).sum::<f64>();
    // A t distribution has the excess kurtosis 6/(ν − 4).
    let excess = (errors.len() as f64 * moment(4) / moment(2).powi(2) - 3.0).max(0.0);
    Tails::new(excess / (6.0 + 4.0 * excess) + CHANGING_SPREAD_TAILS)
}

/// The share by which the latest `errors` raise the `expected_size`, or lower it.
fn recent_excess(errors: &[f64], expected_size: f64) -> f64 {
    let weights = weights(errors.len(), RECENT_POWER);
    let sizes: Vec<f64> = errors.iter().map(|error| error.abs() / expected_size).collect();
    let total: f64 = weights.iter().sum();
    let excess = long_dot(&sizes, &weights) / total - 1.0;
    // A Gaussian error's size varies by √(π/2 − 1) of its mean.
    let by_chance = ((FRAC_PI_2 - 1.0) * long_dot(&weights, &weights)).sqrt() / total;
    // A storm that is beyond chance counts in full, since it is likelier to go on than a calm.
    RECENT_SHARE * excess + (1.0 - RECENT_SHARE) * (excess - by_chance).max(0.0)
}

impl Ratios {
    fn of(errors: &[f64], weights: &[f64], model: &Model, budget: &Budget) -> Result<Self> {
        let psi = model.psi_weights((errors.len() / 3).clamp(1, MOST_LEADS), budget)?;
        budget.spend((100 + 7 * psi.len()) * errors.len())?;
        let mut ahead = vec![0.0; errors.len()];
        let mut sizes = ahead.clone();
        let mut total_weight: f64 = weights.iter().sum();
        let mut expected = 0.0;
        let mut ratios = Self { by_lead: Vec::with_capacity(psi.len()), by_target: vec![0.0; errors.len()] };
        for (lag, &weight) in psi.iter().enumerate() {
            add_scaled(&mut ahead[lag..], weight, errors);
            expected += weight * weight;
            let share = 1.0 / (expected.sqrt() * psi.len() as f64);
            for ((size, sum), error) in sizes.iter_mut().zip(&mut ratios.by_target).zip(&ahead) {
                *size = error.abs();
                *sum += share * *size;
            }
            ratios.by_lead.push(long_dot(&sizes[lag..], &weights[lag..]) / total_weight / expected.sqrt());
            total_weight -= weights[lag];
        }
        Ok(ratios)
    }
}

fn weights(count: usize, power: i32) -> Vec<f64> {
    (1..=count).map(|i| (i as f64 / count as f64).powi(power)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::{assert_within, noise};
    use crate::model::Terms;

    /// The 95% limit one step ahead, after errors of 1 whose last 500 of 2,000 have this `size`.
    fn limit_after(size: f64) -> f64 {
        let errors: Vec<f64> = (0..).zip(noise(1, 2000)).map(|(t, z)| if t < 1500 { z } else { size * z }).collect();
        let times: Vec<i64> = (1..=2000).collect();
        let past = PastErrors { errors: &errors, times: &times, period: 1.0, degrees_of_freedom: 0.0 };
        let calibration = calibrate(&Model::new(Terms::default()).unwrap(), &past, &Budget::default()).unwrap();
        calibration.inflation[0].sqrt() * calibration.tails.quantile(95.0)
    }

    #[test]
    fn the_limit_is_nearly_the_gaussians_and_follows_a_storm_and_a_calm() {
        assert_within(limit_after(1.0), 1.96, 0.2);
        assert!(limit_after(3.0) > 3.0 * 1.96 && limit_after(0.1) < 0.35 * 1.96);
    }
}
