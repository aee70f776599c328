//! Finds a season's length in the values alone.

use multiversion::multiversion;

use super::evidence::{Evidence, penalty, penalty_if_expected};
use super::periodogram::periodogram;
use crate::estimate::descriptive::{centred, slope};
use crate::model::real::{add_scaled, long_dot, max_abs};

/// Periods that calendars and clocks make.
const USUAL: [usize; 15] = [4, 5, 6, 7, 12, 24, 48, 52, 60, 96, 144, 168, 288, 365, 1440];
/// Any other period is tried up to this length.
const LONGEST_UNUSUAL: usize = 200;
/// Enough for three of the longest usual period.
pub(super) const MOST_VALUES: usize = 4500;

/// The period whose season means best explain the series, once a line and a first-order dependence are removed; or 1.
pub(super) fn detect(values: &[f64]) -> usize {
    let Some(whitened) = whitened(values) else { return 1 };
    let is_tried = |period: &usize| *period <= LONGEST_UNUSUAL || USUAL.contains(period);
    let periods = (2..=whitened.len().div_ceil(2)).filter(is_tried);
    let penalty_of = |period: usize| {
        if USUAL.contains(&period) { penalty_if_expected(USUAL.len()) } else { penalty(LONGEST_UNUSUAL) }
    };
    strongest_period(&whitened, periods, |period, evidence| evidence.gain() - penalty_of(period))
        .or_else(|| smooth_season(&whitened))
        .unwrap_or(1)
}

/// Among some `periods`, the one whose season means have the largest positive surplus in the latest `whitened` values.
pub(super) fn strongest_period(
    whitened: &[f64],
    periods: impl Iterator<Item = usize>,
    surplus_of: impl Fn(usize, Evidence) -> f64,
) -> Option<usize> {
    let values = centred(&whitened[whitened.len().saturating_sub(MOST_VALUES)..]);
    let total = long_dot(&values, &values);
    let (mut best, mut best_surplus) = (None, 0.0);
    let mut sums = Vec::new();
    for period in periods {
        fold(&values, period, &mut sums);
        let (seen_more, seen_less) = sums.split_at(values.len() % period);
        let cycles = (values.len() / period) as f64;
        let explained = long_dot(seen_more, seen_more) / (cycles + 1.0) + long_dot(seen_less, seen_less) / cycles;
        // The likelihood ratio, with Bartlett's correction.
        let degrees_of_freedom = period as f64 - 1.0;
        let count = values.len() as f64 - 1.0 - degrees_of_freedom / 2.0;
        let chi_square = -count * (1.0 - explained / total).max(1e-12).ln();
        let surplus = surplus_of(period, Evidence { chi_square, degrees_of_freedom });
        if surplus > best_surplus && total > 0.0 {
            (best, best_surplus) = (Some(period), surplus);
        }
    }
    best
}

/// Sets `sums` to the sum of the `values` in each season.
#[multiversion(targets("x86_64+avx2"))]
fn fold(values: &[f64], period: usize, sums: &mut Vec<f64>) {
    sums.clear();
    sums.resize(period, 0.0);
    for cycle in values.chunks(period) {
        add_scaled(sums, 1.0, cycle);
    }
}

/// The latest values less a line and a first-order dependence; `None` if the line explains them all.
fn whitened(values: &[f64]) -> Option<Vec<f64>> {
    let mut values = centred(&values[values.len().saturating_sub(MOST_VALUES)..]);
    let largest = max_abs(&values);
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
    (Evidence { chi_square: best_power, degrees_of_freedom: 2.0 }.gain() > penalty(LONGEST_UNUSUAL)).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::*;

    #[test]
    fn a_season_gets_its_own_period_and_no_multiple() {
        for period in [4, 9, 24, 131] {
            let pattern = noise(2, period);
            let values: Vec<f64> =
                (0..).zip(noise(1, 600)).map(|(t, error)| 3.0 * pattern[t % period] + error).collect();
            assert_eq!(detect(&values), period);
        }
    }

    #[test]
    fn noise_seldom_gets_a_period() {
        assert!((0..200).filter(|&seed| detect(&noise(seed, 100)) > 1).count() <= 8);
    }
}
