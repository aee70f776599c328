//! The classical decomposition of a series into trend, season and remainder.

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(super) fn centred(values: &[f64]) -> Vec<f64> {
    let mean = mean(values);
    values.iter().map(|value| value - mean).collect()
}

/// The least-squares slope per step.
pub(super) fn slope(values: &[f64]) -> f64 {
    let (n, deviations) = (values.len() as f64, centred(values));
    let covariance: f64 = deviations.iter().enumerate().map(|(t, value)| (t as f64 - (n - 1.0) / 2.0) * value).sum();
    12.0 * covariance / (n * (n * n - 1.0)).max(1.0)
}

/// The mean of each season's entries, and 0 for a season that has none.
pub(super) fn season_means(entries: impl Iterator<Item = (usize, f64)>, period: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); period];
    for (season, value) in entries {
        sums[season] = (sums[season].0 + value, sums[season].1 + 1.0);
    }
    sums.into_iter().map(|(sum, count): (f64, f64)| sum / count.max(1.0)).collect()
}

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
        let spare = values.len().checked_sub(period + period / 2 * 2).filter(|&spare| spare > 0 && period > 1)?;
        let detrended = detrended(values, period);
        let seasons = || (0..period).cycle().skip(period / 2).zip(detrended.iter().copied());
        let means = season_means(seasons(), period);
        let total: f64 = centred(&detrended).iter().map(|value| value * value).sum();
        let left: f64 = seasons().map(|(season, value)| (value - means[season]).powi(2)).sum();
        let noise = (left / spare as f64).max(f64::MIN_POSITIVE);
        Some(Self {
            effects: centred(&means),
            strength: (1.0 - noise * (detrended.len() - 1) as f64 / total).max(0.0),
            f_ratio: (total - left) / (period - 1) as f64 / noise,
        })
    }
}

/// The values from index `period`/2 on, less their centred moving average.
fn detrended(values: &[f64], period: usize) -> Vec<f64> {
    let (half, mut sums) = (period / 2, centred(values));
    let deviations = sums.clone();
    sums.insert(0, 0.0);
    crate::model::polynomial::accumulate(&mut sums);
    let window = |first: usize| (sums[first + period] - sums[first]) / period as f64;
    let trend = |t: usize| (window(t - half) + window(t + half + 1 - period)) / 2.0;
    (half..values.len().saturating_sub(half)).map(|t| deviations[t] - trend(t)).collect()
}

/// Fills each gap with a straight line between its seasonally adjusted ends. The first and last value are observed.
pub(super) fn interpolate(values: &[f64], observed: &[bool], period: usize) -> Vec<f64> {
    let known: Vec<usize> = (0..values.len()).filter(|&t| observed[t]).collect();
    let (mut filled, mut effects) = (values.to_vec(), vec![0.0; period]);
    // The first round ignores the season, and each later one refines it.
    for _ in 0..4 {
        let adjusted = |t: usize| values[t] - effects[t % period];
        for (&before, &after) in known.iter().zip(known.iter().skip(1)) {
            let step = (adjusted(after) - adjusted(before)) / (after - before) as f64;
            (before + 1..after)
                .for_each(|t| filled[t] = adjusted(before) + step * (t - before) as f64 + effects[t % period]);
        }
        match Decomposition::new(&filled, period) {
            Some(decomposition) => effects = decomposition.effects,
            None => break,
        }
    }
    filled
}
