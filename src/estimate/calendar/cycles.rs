//! Finds a cycle that is not the calendar's, such as a payday every 14 days or a rota of 28.

use super::surroundings::weekday_effects;
use super::units::Units;
use crate::calendar::weekday;
use crate::estimate::descriptive::{centred, median};
use crate::estimate::interpolation::interpolate;
use crate::estimate::period_detection::strongest_period;
use crate::model::Cycle;
use crate::model::polynomial::accumulate;

const LONGEST_DAYS: usize = 120;
const FEWEST_CYCLES: usize = 4;

pub(super) fn find(units: &Units) -> Option<Cycle> {
    let first = units.values.iter().position(Option::is_some)?;
    let end = units.values.iter().rposition(Option::is_some)? + 1;
    let is_daily = units.length() == 1;
    let by_weekday = if is_daily { weekday_effects(units) } else { [None; 7] };
    let mut values = Vec::new();
    for (value, days) in units.values[first..end].iter().zip(&units.days[first..]) {
        values.push(value.unwrap_or_default() - by_weekday[weekday(days.start)].unwrap_or_default());
    }
    let observed: Vec<bool> = units.values[first..end].iter().map(Option::is_some).collect();
    let values = centred(&interpolate(&values, &observed, 1));

    let longest = (LONGEST_DAYS / units.length() as usize).min(values.len() / FEWEST_CYCLES);
    let period = strongest_period(&values, (2..=longest).filter(|&period| !is_daily || period != 7))?;
    let mut sums = [&[0.0], &values[..]].concat();
    accumulate(&mut sums);
    let mut by_phase = vec![Vec::new(); period];
    for (index, value) in values.iter().enumerate().filter(|&(index, _)| observed[index]) {
        let from = index.saturating_sub(period / 2).min(values.len() - period);
        by_phase[index % period].push(value - (sums[from + period] - sums[from]) / period as f64);
    }
    Some(Cycle { days: period as i64 * units.length(), first_day: units.days[first].start, sizes: shrunk(by_phase)? })
}

/// Each phase's mean without its outer quarters, less what chance would explain; `None` if that is most of it.
fn shrunk(by_phase: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let mut means = Vec::new();
    let mut variances = Vec::new();
    for mut values in by_phase {
        values.sort_unstable_by(f64::total_cmp);
        let count = values.len().max(1) as f64;
        let middle = &values[values.len() / 4..values.len() - values.len() / 4];
        let mean = middle.iter().sum::<f64>() / middle.len().max(1) as f64;
        variances.push(values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count * count));
        means.push(mean);
    }
    let means = centred(&means);
    let power = means.iter().map(|mean| mean * mean).sum::<f64>() / means.len() as f64;
    let factor = 1.0 - median(variances) / power;
    (factor > 0.5).then(|| means.iter().map(|mean| factor * mean).collect())
}
