//! What each day or week would have been, to judge by those around it. Medians ignore other special days and shifts.

use super::units::Units;
use crate::calendar::weekday;
use crate::estimate::descriptive::median;

/// So many on each side give the level of a day, that of a longer unit, and a weekday's usual distance from the level.
const DAYS_AROUND: usize = 14;
const UNITS_AROUND: usize = 4;
const WEEKS_AROUND: usize = 6;

/// NaN where nothing is around.
pub(super) fn expected(units: &Units) -> Vec<f64> {
    if units.length() > 1 {
        return running_median(&units.values, UNITS_AROUND, 1);
    }
    let by_weekday = weekday_effects(units);
    let usual: Vec<f64> = units.days.iter().map(|days| by_weekday[weekday(days.start)].unwrap_or(0.0)).collect();
    let level = running_median(&less(&units.values, &usual), DAYS_AROUND, 1);
    let nearby = running_median(&less(&units.values, &level), WEEKS_AROUND, 7);
    (0..level.len()).map(|at| level[at] + if nearby[at].is_nan() { usual[at] } else { nearby[at] }).collect()
}

/// Each weekday's median distance from the mean of the week around it; `None` for one that has no value.
pub(super) fn weekday_effects(units: &Units) -> [Option<f64>; 7] {
    let mut distances: [Vec<f64>; 7] = Default::default();
    for (first, week) in units.values.windows(7).enumerate() {
        let Some(middle) = week[3] else { continue };
        let mean = week.iter().flatten().sum::<f64>() / week.iter().flatten().count() as f64;
        distances[weekday(units.days[first + 3].start)].push(middle - mean);
    }
    distances.map(|distances| (!distances.is_empty()).then(|| median(distances)))
}

pub(super) fn less(values: &[Option<f64>], parts: &[f64]) -> Vec<Option<f64>> {
    values.iter().zip(parts).map(|(value, part)| Some((*value)? - part).filter(|rest| rest.is_finite())).collect()
}

/// At each place, the median of up to `reach` values on each side, `stride` apart, without its own.
fn running_median(values: &[Option<f64>], reach: usize, stride: usize) -> Vec<f64> {
    let mut medians = vec![f64::NAN; values.len()];
    for first in 0..stride {
        let line: Vec<Option<f64>> = values.iter().skip(first).step_by(stride).copied().collect();
        let mut window: Vec<f64> = line.iter().take(reach).flatten().copied().collect();
        window.sort_unstable_by(f64::total_cmp);
        let place = |window: &[f64], value: f64| window.partition_point(|other| other.total_cmp(&value).is_lt());
        for (at, own) in line.iter().enumerate() {
            if let Some(&Some(entering)) = line.get(at + reach) {
                window.insert(place(&window, entering), entering);
            }
            if let Some(leaving) = at.checked_sub(reach + 1).and_then(|earlier| line[earlier]) {
                window.remove(place(&window, leaving));
            }
            let own_place = own.map_or(window.len(), |own| place(&window, own));
            let count = window.len() - usize::from(own.is_some());
            let other = |rank: usize| window[rank + usize::from(rank >= own_place)];
            if count > 1 {
                medians[first + at * stride] = other((count - 1) / 2).midpoint(other(count / 2));
            }
        }
    }
    medians
}
