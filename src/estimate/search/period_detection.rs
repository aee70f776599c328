//! Finds a season's length in the values alone.

use crate::estimate::decomposition::{centred, season_means, slope};
use crate::model::real::{dot, largest_size};

/// Periods that calendars and clocks make.
const USUAL: [usize; 15] = [4, 5, 6, 7, 12, 24, 48, 52, 60, 96, 144, 168, 288, 365, 1440];
/// Any other period is tried up to this length.
const LONGEST_UNUSUAL: usize = 200;
/// The AICc by which a season must beat none. White noise then gets a period about once in a hundred series.
const USUAL_MARGIN: f64 = 8.0;
const UNUSUAL_MARGIN: f64 = 14.0;
/// Enough for three of the longest usual period.
const MOST_VALUES: usize = 4500;

/// The period whose season means best explain the series, once a line and a first-order dependence are removed; or 1.
pub(super) fn detect(values: &[f64]) -> usize {
    let mut values = centred(&values[values.len().saturating_sub(MOST_VALUES)..]);
    let (largest, trend) = (largest_size(&values), slope(&values));
    let middle = (values.len() as f64 - 1.0) / 2.0;
    values.iter_mut().enumerate().for_each(|(t, value)| *value = (*value - trend * (t as f64 - middle)) / largest);
    let total = dot(&values, &values);
    // Less than rounding error is left of a straight line, and that could repeat in any pattern.
    if total.is_nan() || total < 1e-20 {
        return 1;
    }
    let persistence = (dot(&values, &values[1..]) / total).max(0.0);
    let whitened = centred(&values.windows(2).map(|pair| pair[1] - persistence * pair[0]).collect::<Vec<_>>());
    let (n, total) = (whitened.len() as f64, dot(&whitened, &whitened));
    let score = |period: usize| {
        let seasons = || (0..period).cycle().zip(whitened.iter().copied());
        let means = season_means(seasons(), period);
        let left: f64 = seasons().map(|(season, value)| (value - means[season]).powi(2)).sum();
        let (k, margin) = (period as f64 - 1.0, if USUAL.contains(&period) { USUAL_MARGIN } else { UNUSUAL_MARGIN });
        n * (left / total).max(1e-12).ln() + 2.0 * k * n / (n - k - 2.0).max(0.5) + margin
    };
    let periods = (2..=values.len() / 2).filter(|period| *period <= LONGEST_UNUSUAL || USUAL.contains(period));
    let best = periods.map(|period| (period, score(period))).min_by(|a, b| a.1.total_cmp(&b.1));
    best.filter(|&(_, score)| score < 0.0).map_or_else(|| smooth_season(&whitened, total), |(period, _)| period)
}

/// A long, smooth season is lost among its many means, but shows as one wave.
fn smooth_season(whitened: &[f64], total: f64) -> usize {
    let periods = USUAL.into_iter().filter(|&period| period > 24 && 2 * period <= whitened.len());
    let power = |period: usize| super::seasons::power(whitened, period as f64) * whitened.len() as f64 / total;
    let best = periods.map(|period| (period, power(period))).max_by(|a, b| a.1.total_cmp(&b.1));
    best.filter(|&(_, power)| power > 2.0 * UNUSUAL_MARGIN).map_or(1, |(period, _)| period)
}
