//! The classical decomposition of a series into trend, season and remainder.

use super::descriptive::{SeasonMeans, centred};
use super::evidence::Evidence;
use crate::model::polynomial::accumulate;

pub(super) struct Decomposition {
    /// By index mod the period. They sum to zero.
    pub effects: Vec<f64>,
    /// The share of the detrended variance that the effects explain, adjusted for their number.
    pub strength: f64,
    pub evidence: Evidence,
}

impl Decomposition {
    /// The trend is a centred moving average over one period. `None` unless some season is seen twice beside it.
    pub fn new(values: &[f64], period: usize) -> Option<Self> {
        let spare = values.len().saturating_sub(period + period / 2 * 2);
        if spare == 0 || period < 2 {
            return None;
        }
        let detrended = detrended(values, period);
        let SeasonMeans { means, residual_squares: left } = SeasonMeans::of(&detrended, period, period / 2);
        let total: f64 = centred(&detrended).iter().map(|value| value * value).sum();
        let noise = (left / spare as f64).max(f64::MIN_POSITIVE);
        Some(Self {
            effects: centred(&means),
            strength: (1.0 - noise * (detrended.len() - 1) as f64 / total).max(0.0),
            evidence: Evidence { chi_square: (total - left) / noise, degrees_of_freedom: (period - 1) as f64 },
        })
    }
}

/// The values from index `period`/2 on, less their centred moving average.
pub(super) fn detrended(values: &[f64], period: usize) -> Vec<f64> {
    let half = period / 2;
    let deviations = centred(values);
    let mut sums = vec![0.0];
    sums.extend(&deviations);
    accumulate(&mut sums);
    let window = |first: usize| (sums[first + period] - sums[first]) / period as f64;
    let trend = |t: usize| (window(t - half) + window(t + half + 1 - period)) / 2.0;
    (half..values.len().saturating_sub(half)).map(|t| deviations[t] - trend(t)).collect()
}
