//! Steps that exist only at some times of the week. They follow the local clock.

use std::sync::Arc;

use super::moment::{DAY, DAYS_SINCE_MONDAY, WEEK};
use super::week_times::WeekTimes;

/// The local time of a Monday's beginning.
const MONDAY: i64 = -DAYS_SINCE_MONDAY * DAY;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OpenSteps {
    pub times: WeekTimes,
    length: i64,
    /// When each step of a week begins, from Monday 00:00. There is at least one.
    beginnings: Arc<[i64]>,
}

impl OpenSteps {
    /// Steps of `length`, which divides a day, at `phase` past its multiples. `None` if `times` hold none.
    pub(super) fn new(times: WeekTimes, length: i64, phase: i64) -> Option<Self> {
        let all = (0..WEEK / length).map(|slot| slot * length + phase);
        let beginnings: Arc<[i64]> = all.filter(|beginning| times.contains(MONDAY + beginning)).collect();
        (!beginnings.is_empty()).then_some(Self { times, length, beginnings })
    }

    pub(super) fn in_a_week(&self) -> usize {
        self.beginnings.len()
    }

    /// The steps of an open day if all have as many, and else those of a week.
    pub(super) fn period(&self) -> usize {
        let days: Vec<&[i64]> = self.beginnings.chunk_by(|a, b| a / DAY == b / DAY).collect();
        let are_alike = days.iter().all(|day| day.len() == days[0].len());
        if are_alike && days[0].len() > 1 { days[0].len() } else { self.in_a_week() }
    }

    /// The number, from 1970, of the last step that has begun by `local`.
    pub(super) fn number(&self, local: i64) -> i64 {
        let in_week = (local - MONDAY).rem_euclid(WEEK);
        let begun = self.beginnings.partition_point(|&beginning| beginning <= in_week);
        (local - MONDAY).div_euclid(WEEK) * self.in_a_week() as i64 + begun as i64 - 1
    }

    /// The local time at which the step of this `number` begins.
    pub(super) fn beginning(&self, number: i64) -> Option<i64> {
        let count = self.in_a_week() as i64;
        let week = number.div_euclid(count).checked_mul(WEEK)?;
        week.checked_add(MONDAY + self.beginnings[number.rem_euclid(count) as usize])
    }

    /// Whether `local` lies within no step.
    pub(super) fn is_closed(&self, local: i64) -> bool {
        self.beginning(self.number(local)).is_none_or(|beginning| local - beginning >= self.length)
    }
}
