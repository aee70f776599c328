//! What a series' own errors say about its model's intervals. `docs/accuracy.md` gives the method and its results.
//!
//! On a long series that does follow its model, every factor here tends to 1 and the tails to the Gaussian's.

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
/// Those errors are measured up to a third of the history ahead, and no further than this.
const MOST_LEADS: usize = 64;
/// 1/ν = this over n. The variance is known about as well as from a seventh of the values, since it drifts.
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
    let n = errors.len() as f64;
    let moment = |power| errors.iter().map(|z| z.powi(power)).sum::<f64>();
    if moment(2) == 0.0 {
        return Ok(Calibration::default());
    }
    // A t distribution has the excess kurtosis 6/(ν − 4).
    let excess = (n * moment(4) / moment(2).powi(2) - 3.0).max(0.0);
    let observed_tails = Tails::new(excess / (6.0 + 4.0 * excess));
    let tails = Tails::new(observed_tails.heaviness() + SHORT_HISTORY_TAILS / n);
    // The errors' own tails are already in their variance. Only the uncertainty of that variance adds to it.
    let for_the_variance = tails.variance_ratio() / observed_tails.variance_ratio();

    // A profile and waves have fitted some of the past's noise, and add as much to the future's (Akaike 1970).
    let for_estimation = for_the_variance * (n + degrees_of_freedom) / (n - degrees_of_freedom).max(n / 2.0);
    let sizes: Vec<f64> = errors.iter().map(|error| error.abs()).collect();
    let recent_weights = weights(errors.len(), RECENT_POWER);
    let recent = long_dot(&sizes, &recent_weights) / recent_weights.iter().sum::<f64>() / observed_tails.mean_size();
    let weights = weights(errors.len(), EARLIER_ORIGINS_POWER);
    let ratios = Ratios::of(errors, &weights, model, budget)?;
    let mut inflation = Vec::new();
    for ratio in ratios.by_lead {
        let earlier = ratio / observed_tails.mean_size();
        let size = 1.0 + RECENT_SHARE * (recent - 1.0) + EARLIER_ORIGINS_SHARE * (earlier - 1.0);
        inflation.push(for_estimation * size * size);
    }
    let mut sizes = Vec::with_capacity(errors.len());
    for ((&t, size), weight) in times.iter().zip(ratios.by_target).zip(weights) {
        sizes.push(ErrorSize { t, size, weight });
    }
    Ok(Calibration {
        inflation,
        by_season: spread_by_season::estimate(&sizes, model, period),
        tails,
        ..Calibration::default()
    })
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
