//! What comes every season, or among others like it, is no outlier: a nightly backup, every December, a stormy week.

use super::regression::Found;
use crate::estimate::descriptive::robust_scale;
use crate::estimate::period::Period;

/// An outlier must be this many times the usual error of its season, and of its neighbours.
const TIMES_THE_USUAL: f64 = 4.0;
/// So many values on each side are compared, of either sort.
const PEERS: usize = 10;
/// A habit need not be punctual: it may come early or late by one such part of its season.
const LEEWAYS_IN_A_SEASON: usize = 24;

/// The outliers that stand out among their peers. `errors` are every value's, in standard deviations, with the
/// outliers taken out.
pub(super) fn stands_out(mut found: Vec<Found>, errors: Vec<f64>, period: Period) -> Vec<Found> {
    let mut with_outliers = errors.clone();
    let leeway = period.whole / LEEWAYS_IN_A_SEASON;
    for outlier in &found {
        let near = outlier.index.saturating_sub(leeway)..=(outlier.index + leeway).min(errors.len() - 1);
        for error in &mut with_outliers[near] {
            *error = error.max(outlier.strength);
        }
    }
    let cycles: Vec<f64> = [period.exact].into_iter().filter(|&length| length > 1.0).chain(period.week).collect();
    found.retain(|outlier| {
        // A run of outliers is one event, so neighbours count without theirs.
        let mut usual = usual_error(&errors, outlier.index, 1.0);
        for &cycle in &cycles {
            usual = usual.max(usual_error(&with_outliers, outlier.index, cycle));
        }
        outlier.strength > TIMES_THE_USUAL * usual
    });
    found
}

/// The robust scale of the errors at multiples of `stride` from `index`.
fn usual_error(errors: &[f64], index: usize, stride: f64) -> f64 {
    let mut peers = Vec::new();
    for multiple in 1..=PEERS {
        let distance = (multiple as f64 * stride).round() as usize;
        peers.extend(errors.get(index + distance));
        peers.extend(index.checked_sub(distance).map(|earlier| errors[earlier]));
    }
    robust_scale(peers)
}
