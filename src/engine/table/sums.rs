//! A total's history: the sum of its parts' values, beside the average of their regressors.

use super::timeline::last_t;
use crate::budget::Budget;
use crate::calendar::Calendar;
use crate::engine::history::History;
use crate::error::Result;
use crate::estimate::filled;
use crate::model::real::add_scaled;
use crate::warning::Warning;

/// One series as a part of totals. It counts as 0 before its first value.
pub(super) struct Part<'a> {
    history: &'a History,
    /// What to add to its t to get the table's time index.
    offset: i64,
    /// The index of its first observed value.
    first: usize,
    /// Its values from `first` on, with estimates in the gaps.
    filled: Vec<f64>,
    has_ended: bool,
}

impl<'a> Part<'a> {
    pub fn new(history: &'a History, offset: i64, has_ended: bool) -> Self {
        let first = history.values.iter().position(Option::is_some).unwrap_or(history.values.len());
        Self { history, offset, first, filled: filled(&history.values[first..], history.season(1)), has_ended }
    }

    /// The step of its first value, on the table's time index.
    fn start(&self) -> i64 {
        self.history.start + self.offset + self.first as i64
    }
}

pub(super) struct Sum {
    /// The total's history, whose t = 1 is the first step of any part. A step is missing if estimates would make up
    /// most of it.
    pub history: History,
    /// The sums of the values that the parts do have.
    pub observed: History,
    /// What to add to the t of both histories to get the table's time index.
    pub offset: i64,
}

/// The sum of `parts` that all end at the same step of the table's `calendar`. Its regressors run to the `horizon`.
pub(super) fn sum_of(parts: &[&Part], calendar: Option<&Calendar>, horizon: usize, budget: &Budget) -> Result<Sum> {
    let first = parts.iter().map(|part| part.start()).min().unwrap_or(1);
    let last = parts.iter().map(|part| last_t(part.history) + part.offset).max().unwrap_or(0);
    let length = (last + 1 - first).max(0) as usize;
    let [mut sums, mut observed, mut sizes, mut estimated_sizes] = std::array::from_fn(|_| vec![0.0; length]);
    let mut estimates = 0;
    for part in parts {
        budget.spend(8 * part.filled.len())?;
        let steps = (part.start() - first) as usize..;
        for (step, (&value, given)) in steps.zip(part.filled.iter().zip(&part.history.values[part.first..])) {
            sums[step] += value;
            sizes[step] += value.abs();
            observed[step] += given.unwrap_or(0.0);
            if given.is_none() {
                estimated_sizes[step] += value.abs();
                estimates += 1;
            }
        }
    }
    let values = (0..length).map(|step| (2.0 * estimated_sizes[step] <= sizes[step]).then_some(sums[step]));
    let mut history = History::new(values);
    let offset = first - history.start;
    history.calendar = calendar.map(|calendar| Calendar { origin_t: calendar.origin_t - offset, ..calendar.clone() });
    let observed = History { calendar: history.calendar.clone(), ..History::new(observed) };
    if estimates > 0 {
        history.warnings.push(Warning::PartsHaveGaps(estimates));
    }
    let live: Vec<&Part> = parts.iter().copied().filter(|part| !part.has_ended).collect();
    for (name, _) in live.first().iter().flat_map(|part| &part.history.regressors) {
        budget.spend(8 * live.len() * (length + horizon))?;
        history
            .regressors
            .extend(average_regressor(name, &live, first, length, horizon).map(|column| (name.clone(), column)));
    }
    Ok(Sum { history, observed, offset })
}

/// The average of the parts' regressor `name`, weighted by their sizes. It covers `length` steps from `first`, and as
/// much of the horizon as all parts know. It is `None` unless every part has the regressor, and some part has a value
/// at every step.
fn average_regressor(
    name: &str,
    parts: &[&Part],
    first: i64,
    length: usize,
    horizon: usize,
) -> Option<Vec<Option<f64>>> {
    let mut sums = vec![0.0; length + horizon];
    let mut weights = vec![0.0; length + horizon];
    let mut future = horizon;
    for part in parts {
        let column = part.history.values_of(name)?;
        future = future.min(column.iter().skip(part.history.values.len()).take_while(|value| value.is_some()).count());
        let weight = part.filled.iter().map(|value| value.abs()).sum::<f64>() / part.filled.len().max(1) as f64;
        let column = column.get(part.first..)?;
        let place = (part.start() - first) as usize;
        let values: Vec<f64> = column.iter().map(|value| value.unwrap_or(0.0)).collect();
        let presence: Vec<f64> = column.iter().map(|value| f64::from(value.is_some())).collect();
        add_scaled(sums.get_mut(place..)?, weight, &values);
        add_scaled(weights.get_mut(place..)?, weight, &presence);
    }
    let average = |(sum, weight): (&f64, &f64)| (*weight > 0.0).then(|| Some(sum / weight));
    sums.iter().zip(&weights).take(length + future).map(average).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_gap_is_estimated_a_large_one_stays_and_regressors_are_weighted_by_size() {
        let large =
            History::new([Some(30.0), Some(30.0), None, Some(30.0), Some(30.0)]).with_regressor("price", [1.0; 6]);
        let young = History::new([Some(10.0), Some(10.0), None, Some(10.0)]).with_regressor("price", [5.0; 6]);
        let parts = [Part::new(&large, 0, false), Part::new(&young, 1, false)];
        let sum = sum_of(&[&parts[0], &parts[1]], None, 2, &Budget::default()).unwrap();
        assert_eq!(sum.history.values, [Some(30.0), Some(40.0), None, Some(40.0), Some(40.0)]);
        assert_eq!(sum.observed.values, [30.0, 40.0, 10.0, 30.0, 40.0].map(Some));
        assert_eq!(sum.history.regressors[0].1, [1.0, 2.0, 2.0, 2.0, 2.0, 2.0].map(Some));
    }
}
