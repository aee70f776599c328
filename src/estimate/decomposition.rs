//! The classical decomposition of a series into trend, season and remainder.

use super::descriptive::{SeasonMeans, centred, median};
use crate::model::polynomial::accumulate;

pub(super) struct Decomposition {
    /// By index mod the period. They sum to zero.
    pub effects: Vec<f64>,
    /// The share of the detrended variance that the effects explain, adjusted for their number.
    pub strength: f64,
    /// The same against what chance would explain: an F ratio.
    pub f_ratio: f64,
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
            f_ratio: (total - left) / (period - 1) as f64 / noise,
        })
    }
}

/// For each value, the median of its season's detrended values. The `period` may be fractional.
pub(super) fn median_profile(values: &[f64], period: f64) -> Vec<f64> {
    let whole = period.round() as usize;
    let season = |index: usize| ((index as f64 % period) as usize).min(whole - 1);
    let mut by_season = vec![Vec::new(); whole];
    // Within half a period of either end, the nearest trend stands in, so that every cycle has its say.
    let middle = detrended(values, whole);
    for (index, value) in values.iter().enumerate() {
        let nearest = index.saturating_sub(whole / 2).min(middle.len() - 1);
        by_season[season(index)].push(value - values[nearest + whole / 2] + middle[nearest]);
    }
    let medians: Vec<f64> = by_season.into_iter().map(median).collect();
    (0..values.len()).map(|index| medians[season(index)]).collect()
}

/// The values from index `period`/2 on, less their centred moving average.
fn detrended(values: &[f64], period: usize) -> Vec<f64> {
    let half = period / 2;
    let deviations = centred(values);
    let mut sums = vec![0.0];
    sums.extend(&deviations);
    accumulate(&mut sums);
    let window = |first: usize| (sums[first + period] - sums[first]) / period as f64;
    let trend = |t: usize| (window(t - half) + window(t + half + 1 - period)) / 2.0;
    (half..values.len().saturating_sub(half)).map(|t| deviations[t] - trend(t)).collect()
}
