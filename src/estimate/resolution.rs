//! Finds the unit that a series' values were rounded to, such as 1,000 for a counter that moves in thousands.

use super::evidence::FEWEST_CYCLES;
use crate::forecast::Series;
use crate::model::real::max_abs;
use crate::model::to_significant_digits;

/// A remainder below this share of the largest value is the rounding of binary numbers.
const ROUNDING: f64 = 1e-10;
/// A unit must be so many times that, since any numbers have a common divisor that is nearly as small.
const TIMES_THE_ROUNDING: f64 = 1e4;

/// The greatest common divisor of the values, or 0 if they have none. That of their changes counts if it is larger and
/// they show enough of them, since one step or spikes of one size would be their own unit.
pub(super) fn unit_of(series: &Series) -> f64 {
    let values: Vec<f64> = series.values.iter().flatten().copied().collect();
    let tolerance = ROUNDING * max_abs(&values);
    let changes: Vec<f64> =
        values.windows(2).map(|pair| pair[1] - pair[0]).filter(|change| change.abs() > tolerance).collect();
    let of_changes = divisor_of(&changes, tolerance);
    let (least, largest) =
        values.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
    let is_shown = changes.len() >= FEWEST_CYCLES && largest - least > 1.5 * of_changes;
    let unit = if is_shown { of_changes } else { divisor_of(&values, tolerance) };
    unit.max(f64::from(series.is_whole()))
}

fn divisor_of(numbers: &[f64], tolerance: f64) -> f64 {
    let mut unit = 0.0;
    for number in numbers.iter().map(|number| number.abs()).filter(|&number| number > tolerance) {
        unit = common_divisor(number, unit, tolerance);
        if !unit.is_finite() || unit <= TIMES_THE_ROUNDING * tolerance {
            return 0.0;
        }
    }
    to_significant_digits(unit, 7).unwrap_or_default()
}

/// By Euclid's algorithm, with the nearest multiple.
fn common_divisor(mut larger: f64, mut smaller: f64, tolerance: f64) -> f64 {
    while smaller > tolerance {
        (larger, smaller) = (smaller, (larger - smaller * (larger / smaller).round()).abs());
    }
    larger
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit(values: &[f64]) -> f64 {
        unit_of(&Series::new(&values.iter().copied().map(Some).collect::<Vec<_>>()))
    }

    #[test]
    fn a_staircase_has_its_step_in_any_unit() {
        for step in [0.01, 0.5, 1.0, 1024.0] {
            assert_eq!(unit(&[100.0, 100.0, 101.0, 103.0, 103.0, 104.0, 105.0].map(|count| count * step)), step);
        }
    }

    #[test]
    fn a_step_or_a_spike_is_not_its_own_unit_and_unrounded_values_have_none() {
        assert_eq!(unit(&[101.0, 101.0, 200.0, 200.0]), 1.0);
        assert_eq!(unit(&[5.0, 90.0, 5.0, 5.0, 90.0, 5.0]), 5.0);
        assert_eq!(unit(&crate::estimate::made_up::noise(1, 20)), 0.0);
    }
}
