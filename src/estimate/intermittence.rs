//! Tells intermittent demand from other series, and measures how lumpy it is.

use super::descriptive::centred;
use super::resolution::unit_of;
use crate::forecast::Series;
use crate::model::Intermittent;
use crate::model::real::{long_dot, max_abs};

/// With fewer zeros than this share, a square root describes small counts as well.
const FEWEST_ZEROS: f64 = 0.03;
/// Counts are small if their mean is at most so many times the least one above 0.
const LARGEST_SMALL_COUNT: f64 = 20.0;
/// From this autocorrelation on, the level or the season says more about a value than chance does.
pub(super) const PREDICTABLE: f64 = 0.5;
/// A season that was not given is looked for up to this length.
const LONGEST_SEASON: usize = 24;

/// Whether `series` is mostly zeros, or is of small counts whose zeros come by chance.
pub(super) fn is_intermittent(series: &Series, period: usize) -> bool {
    let share_of_zeros = series.zeros() as f64 / series.observed() as f64;
    if !(FEWEST_ZEROS..1.0).contains(&share_of_zeros) || !series.is_never_negative() {
        return false;
    }
    if series.is_mostly_zeros() {
        return true;
    }
    let mut values: Vec<f64> = series.values.iter().flatten().copied().collect();
    let largest = max_abs(&values);
    for value in &mut values {
        *value /= largest;
    }
    let deviations = centred(&values);
    let squares = long_dot(&deviations, &deviations);
    // Zeros that lie far below every other value are outages.
    let least_positive = values.iter().copied().filter(|&value| value > 0.0).fold(1.0, f64::min);
    let are_within_reach = least_positive < 2.0 * (squares / values.len() as f64).sqrt();
    let are_small = values.iter().sum::<f64>() <= LARGEST_SMALL_COUNT * least_positive * values.len() as f64;
    let mut lags = (1..=LONGEST_SEASON).chain([period]).filter(|&lag| 3 * lag <= values.len());
    are_small && are_within_reach && lags.all(|lag| long_dot(&deviations, &deviations[lag..]) < PREDICTABLE * squares)
}

/// The distribution of an intermittent `series`, under a model that made these one-step `errors`.
pub(super) fn lumpiness(series: &Series, errors: &[f64], variance: f64) -> Option<Intermittent> {
    let values: Vec<f64> = series.values.iter().flatten().copied().collect();
    // Value i has the weight i, since the size of orders drifts.
    let recent_mean = |numbers: &[f64]| {
        let sum: f64 = (1..).zip(numbers).map(|(place, number)| f64::from(place) * number).sum();
        2.0 * sum / (numbers.len() * (numbers.len() + 1)) as f64
    };
    let squares: Vec<f64> = errors.iter().map(|error| variance * error * error).collect();
    let unit = unit_of(series);
    let dispersion = (recent_mean(&squares) / recent_mean(&values)).max(unit);
    (dispersion.is_normal() && !errors.is_empty()).then_some(Intermittent { dispersion, unit })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::noise;

    fn is_so(value_at: impl Fn(usize, f64) -> f64) -> bool {
        let values: Vec<_> = noise(1, 140).into_iter().enumerate().map(|(t, error)| Some(value_at(t, error))).collect();
        is_intermittent(&Series::new(&values), 1)
    }

    #[test]
    fn zeros_by_chance_are_intermittent_and_closed_days_outages_and_seasons_are_not() {
        assert!(is_so(|_, error| (1.5 + 1.5 * error).round().max(0.0)));
        assert!(!is_so(|t, error| if t % 7 == 0 { 0.0 } else { 9.0 + 2.0 * error }));
        assert!(!is_so(|_, error| if error < -1.0 { 0.0 } else { 100.0 + error }));
        assert!(!is_so(|t, error| (50.0 * (t as f64 / 8.0).sin() + 20.0 + error).max(0.0)));
    }
}
