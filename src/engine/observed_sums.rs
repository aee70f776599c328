//! The sums of the last twelve months' values, in just enough detail to give the total so far of any calendar period.

use super::history::History;
use crate::budget::Budget;
use crate::calendar::{CalendarPeriod, DAY, month_of, start_of_month};
use crate::error::Result;

/// About how many operations it takes to find a step's time and its month.
const WORK_PER_STEP: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct ObservedSums {
    /// The local time of the last step about which nothing is known.
    pub known_after: i64,
    /// The sums in order of time: one for each earlier month, for each day of the last week, and for each hour of the
    /// last day.
    pub sums: Vec<ObservedSum>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ObservedSum {
    /// The local time from which it counts.
    pub start: i64,
    pub sum: f64,
    /// The number of steps without a value.
    pub missing: u64,
}

impl ObservedSums {
    /// The sums of a series that counts as 0 before its history begins.
    pub const FROM_NOTHING: Self = Self { known_after: i64::MIN, sums: Vec::new() };

    /// The sums of `history`, added to the `earlier` ones that it follows on from. It is `None` if the history has no
    /// dates.
    pub fn of(history: &History, earlier: Option<&Self>, budget: &Budget) -> Result<Option<Self>> {
        let Some(calendar) = &history.calendar else { return Ok(None) };
        let end = history.start + history.values.len() as i64;
        let Some(latest) = calendar.clock(end - 1) else { return Ok(None) };
        let today = CalendarPeriod::DAY.start_of(latest);
        let oldest = start_of_month(month_of(latest) - 11).unwrap_or(i64::MIN);

        let mut sums: Vec<ObservedSum> = Vec::new();
        let mut add = |own: ObservedSum| {
            let period = match today - own.start {
                ..=0 => CalendarPeriod::HOUR,
                age if age <= 6 * DAY => CalendarPeriod::DAY,
                _ => CalendarPeriod::MONTH,
            };
            let start = period.start_of(own.start);
            match sums.last_mut().filter(|later| later.start == start) {
                Some(later) => {
                    *later = ObservedSum { start, sum: later.sum + own.sum, missing: later.missing + own.missing }
                }
                None => sums.push(ObservedSum { start, ..own }),
            }
        };
        for (step, value) in history.values.iter().enumerate().rev() {
            budget.spend(WORK_PER_STEP)?;
            let Some(start) = calendar.clock(history.start + step as i64).filter(|&local| local >= oldest) else {
                break;
            };
            add(ObservedSum { start, sum: value.unwrap_or(0.0), missing: u64::from(value.is_none()) });
        }
        for &own in earlier.iter().flat_map(|earlier| earlier.sums.iter().rev()).filter(|own| own.start >= oldest) {
            add(own);
        }
        sums.reverse();
        let before_the_history = calendar.clock(history.start - 1).unwrap_or(i64::MIN);
        Ok(Some(Self { known_after: earlier.map_or(before_the_history, |earlier| earlier.known_after), sums }))
    }

    /// The sum from the `start` of a calendar period on. `None` if the period began before what is known.
    pub fn since(&self, start: i64) -> Option<ObservedSum> {
        let mut total = ObservedSum { start, ..ObservedSum::default() };
        for own in self.sums.iter().filter(|own| own.start >= start) {
            total.sum += own.sum;
            total.missing += own.missing;
        }
        (self.known_after < start).then_some(total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calendar::local_time;

    #[test]
    fn sums_are_the_same_whether_the_values_come_at_once_or_in_pieces() {
        // One for each hour from 2023 to Saturday 2 March 2024, 10:00.
        let hours = 24 * (365 + 31 + 29 + 1) + 11;
        let whole = History::new(vec![1.0; hours]).dated("2023-01-01T00:00", "PT1H").unwrap();
        let budget = Budget::default();
        let mut in_pieces = None;
        for first in (0..hours).step_by(37) {
            let piece =
                History { values: vec![Some(1.0); 37.min(hours - first)], start: 1 + first as i64, ..whole.clone() };
            in_pieces = ObservedSums::of(&piece, in_pieces.as_ref(), &budget).unwrap();
        }
        for sums in [ObservedSums::of(&whole, None, &budget).unwrap().unwrap(), in_pieces.unwrap()] {
            assert!(sums.sums.len() <= 12 + 6 + 24);
            let since = |start| sums.since(local_time(start).unwrap()).unwrap().sum;
            let expected = [5.0, 11.0, 35.0, 5.0 * 24.0 + 11.0, 61.0 * 24.0 + 11.0, 336.0 * 24.0 + 11.0];
            let starts = ["2024-03-02T06:00", "2024-03-02", "2024-03-01", "2024-02-26", "2024-01-01", "2023-04-01"];
            assert_eq!(starts.map(since), expected);
        }
    }
}
