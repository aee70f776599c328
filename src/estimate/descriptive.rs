//! Descriptive statistics of a series: its mean, median, slope and season means.

use crate::model::real::add_scaled;

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(super) fn centred(values: &[f64]) -> Vec<f64> {
    let mean = mean(values);
    values.iter().map(|value| value - mean).collect()
}

/// 0 for no values.
pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    let count = values.len();
    if count == 0 {
        return 0.0;
    }
    let (lower, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 { middle } else { lower.iter().copied().fold(f64::MIN, f64::max).midpoint(middle) }
}

/// The standard deviation of Gaussian errors that have this median size.
pub(super) fn robust_scale(sizes: Vec<f64>) -> f64 {
    median(sizes) / 0.6745
}

/// The least-squares slope per step.
pub(super) fn slope(values: &[f64]) -> f64 {
    let n = values.len() as f64;
    let deviations = centred(values);
    let covariance: f64 = deviations.iter().enumerate().map(|(t, value)| (t as f64 - (n - 1.0) / 2.0) * value).sum();
    12.0 * covariance / (n * (n * n - 1.0)).max(1.0)
}

/// A series explained by one mean for each season.
pub(super) struct SeasonMeans {
    /// 0 for a season that has no value.
    pub means: Vec<f64>,
    pub residual_squares: f64,
}

impl SeasonMeans {
    /// The first value falls in `first_season`, counted from 0.
    pub fn of(values: &[f64], period: usize, first_season: usize) -> Self {
        let mut means = vec![0.0; period];
        for cycle in values.chunks(period) {
            add_scaled(&mut means, 1.0, cycle);
        }
        for (place, sum) in means.iter_mut().enumerate() {
            *sum /= values.len().saturating_sub(place).div_ceil(period).max(1) as f64;
        }
        let mut squares = vec![0.0; period];
        for cycle in values.chunks(period) {
            for ((sum, value), mean) in squares.iter_mut().zip(cycle).zip(&means) {
                *sum += (value - mean) * (value - mean);
            }
        }
        means.rotate_right(first_season % period);
        let residual_squares = squares.iter().sum();
        Self { means, residual_squares }
    }
}
