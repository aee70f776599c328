//! Finds a season's length in the values alone.

use super::periodogram::periodogram;
use crate::estimate::descriptive::{SeasonMeans, centred, slope};
use crate::model::real::{largest_size, long_dot};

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
    let length = values.len().min(MOST_VALUES);
    let periods = (2..=length / 2).filter(|period| *period <= LONGEST_UNUSUAL || USUAL.contains(period));
    strongest_period(values, periods).or_else(|| smooth_season(&whitened(values)?)).unwrap_or(1)
}

/// The same among some `periods`.
pub(super) fn strongest_period(values: &[f64], periods: impl Iterator<Item = usize>) -> Option<usize> {
    let whitened = whitened(values)?;
    let n = whitened.len() as f64;
    let total = long_dot(&whitened, &whitened);
    let mut best = None;
    let mut best_score = 0.0;
    for period in periods {
        let left = SeasonMeans::of(&whitened, period, 0).residual_squares;
        let k = period as f64 - 1.0;
        let margin = if USUAL.contains(&period) { USUAL_MARGIN } else { UNUSUAL_MARGIN };
        let score = n * (left / total).max(1e-12).ln() + 2.0 * k * n / (n - k - 2.0).max(0.5) + margin;
        if score < best_score {
            best = Some(period);
            best_score = score;
        }
    }
    best
}

/// The latest values less a line and a first-order dependence; `None` if the line explains them all.
fn whitened(values: &[f64]) -> Option<Vec<f64>> {
    let mut values = centred(&values[values.len().saturating_sub(MOST_VALUES)..]);
    let largest = largest_size(&values);
    let trend = slope(&values);
    let middle = (values.len() as f64 - 1.0) / 2.0;
    for (t, value) in values.iter_mut().enumerate() {
        *value = (*value - trend * (t as f64 - middle)) / largest;
    }
    let total = long_dot(&values, &values);
    // Less than rounding error is left of a straight line, and that could repeat in any pattern.
    if total.is_nan() || total < 1e-20 {
        return None;
    }
    let persistence = (long_dot(&values, &values[1..]) / total).max(0.0);
    let innovations: Vec<f64> = values.windows(2).map(|pair| pair[1] - persistence * pair[0]).collect();
    Some(centred(&innovations))
}

/// A long, smooth season is lost among its many means, but shows as one wave.
fn smooth_season(whitened: &[f64]) -> Option<usize> {
    let total = long_dot(whitened, whitened);
    let mut best = 1;
    let mut best_power = 0.0;
    for period in USUAL {
        if period <= 24 || 2 * period > whitened.len() {
            continue;
        }
        let power = periodogram(whitened, period as f64) * whitened.len() as f64 / total;
        if power >= best_power {
            best = period;
            best_power = power;
        }
    }
    (best_power > 2.0 * UNUSUAL_MARGIN).then_some(best)
}
