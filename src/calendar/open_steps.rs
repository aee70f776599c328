//! Numbers the steps of a calendar that has closed times. Such steps follow the local clock.

use std::sync::Arc;

use super::moment::{DAY, DAYS_SINCE_MONDAY, WEEK, month_of, start_of_month};
use super::open_times::OpenTimes;

/// The local time of midnight on the last Monday before 1970.
const MONDAY: i64 = -DAYS_SINCE_MONDAY * DAY;
/// After 400 years, every date falls on the same weekday again.
const YEARS_IN_A_CYCLE: i64 = 400;
const MONTHS_IN_A_CYCLE: i64 = 12 * YEARS_IN_A_CYCLE;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OpenSteps {
    pub times: OpenTimes,
    pattern: Pattern,
    /// If some months are closed, the number of steps before each month of the 400-year cycle that begins in 1970. The
    /// last entry is the number in the whole cycle.
    steps_before: Option<Arc<[i64]>>,
}

/// The steps that there would be if no month were closed.
#[derive(Clone, Debug, PartialEq)]
enum Pattern {
    Monthly,
    /// `beginnings` says when each step of a week begins, from Monday 00:00. There is at least one.
    Weekly {
        length: i64,
        beginnings: Arc<[i64]>,
    },
}

impl Pattern {
    /// The number, from 1970, of the last step that has begun by `local`.
    fn number(&self, local: i64) -> i64 {
        let Self::Weekly { beginnings, .. } = self else { return month_of(local) };
        let in_week = (local - MONDAY).rem_euclid(WEEK);
        let begun = beginnings.partition_point(|&beginning| beginning <= in_week);
        (local - MONDAY).div_euclid(WEEK) * beginnings.len() as i64 + begun as i64 - 1
    }

    fn beginning(&self, number: i64) -> Option<i64> {
        let Self::Weekly { beginnings, .. } = self else { return start_of_month(number) };
        let count = beginnings.len() as i64;
        let week = number.div_euclid(count).checked_mul(WEEK)?;
        week.checked_add(MONDAY + beginnings[number.rem_euclid(count) as usize])
    }

    /// The number of the first step that begins in this `month` from 1970.
    fn first_in(&self, month: i64) -> Option<i64> {
        let Self::Weekly { .. } = self else { return Some(month) };
        Some(self.number(start_of_month(month)? - 1) + 1)
    }
}

impl OpenSteps {
    /// Steps of a `length` that divides a day, each beginning `phase` after a multiple of that length. `None` if no
    /// step falls within `times`.
    pub(super) fn within_days(times: OpenTimes, length: i64, phase: i64) -> Option<Self> {
        let is_open = |beginning: &i64| times.week.as_ref().is_none_or(|week| week.contains(MONDAY + beginning));
        let beginnings: Arc<[i64]> = (0..WEEK / length).map(|slot| slot * length + phase).filter(is_open).collect();
        if beginnings.is_empty() {
            return None;
        }
        Self::new(times, Pattern::Weekly { length, beginnings })
    }

    /// One step in each open month. `None` unless `times` name months, and nothing else.
    pub(super) fn monthly(times: OpenTimes) -> Option<Self> {
        if times.week.is_some() || times.months.is_none() {
            return None;
        }
        Self::new(times, Pattern::Monthly)
    }

    fn new(times: OpenTimes, pattern: Pattern) -> Option<Self> {
        let Some(is_open) = times.months else { return Some(Self { times, pattern, steps_before: None }) };
        let mut steps_before = vec![0];
        let mut total = 0;
        for month in 0..MONTHS_IN_A_CYCLE {
            if is_open[month as usize % 12] {
                total += pattern.first_in(month + 1)? - pattern.first_in(month)?;
            }
            steps_before.push(total);
        }
        (total > 0).then(|| Self { times, pattern, steps_before: Some(steps_before.into()) })
    }

    /// The number of steps in a week; `None` for steps of months.
    pub(super) fn in_a_week(&self) -> Option<usize> {
        if let Pattern::Weekly { beginnings, .. } = &self.pattern { Some(beginnings.len()) } else { None }
    }

    /// The mean number of steps in a year, if some months are closed.
    pub fn in_a_year(&self) -> Option<f64> {
        let total = *self.steps_before.as_ref()?.last()?;
        Some((100.0 * total as f64 / YEARS_IN_A_CYCLE as f64).round() / 100.0)
    }

    /// The length of the season in steps. It is a day if every open day has the same number of steps, and more than
    /// one. Otherwise it is a week; or a year, for steps of a week or longer.
    pub(super) fn period(&self) -> f64 {
        let beginnings = match &self.pattern {
            Pattern::Weekly { beginnings, .. } if beginnings.len() > 1 => beginnings,
            _ => return self.in_a_year().unwrap_or(1.0),
        };
        let days: Vec<&[i64]> = beginnings.chunk_by(|a, b| a / DAY == b / DAY).collect();
        let are_alike = days.iter().all(|day| day.len() == days[0].len());
        (if are_alike && days[0].len() > 1 { days[0].len() } else { beginnings.len() }) as f64
    }

    fn is_open_in(&self, month: i64) -> bool {
        self.times.months.is_none_or(|is_open| is_open[month.rem_euclid(12) as usize])
    }

    /// The number, from 1970, of the last step that has begun by `local`.
    pub(super) fn number(&self, local: i64) -> i64 {
        let Some(steps_before) = &self.steps_before else { return self.pattern.number(local) };
        let month = month_of(local);
        let in_earlier_cycles = month.div_euclid(MONTHS_IN_A_CYCLE) * steps_before[MONTHS_IN_A_CYCLE as usize];
        let in_earlier_months = steps_before[month.rem_euclid(MONTHS_IN_A_CYCLE) as usize];
        let in_this_month = match self.pattern.first_in(month) {
            Some(first) if self.is_open_in(month) => self.pattern.number(local) + 1 - first,
            _ => 0,
        };
        in_earlier_cycles + in_earlier_months + in_this_month - 1
    }

    /// The local time at which the step of this `number` begins. A step of months begins on the first.
    pub(super) fn beginning(&self, number: i64) -> Option<i64> {
        let Some(steps_before) = &self.steps_before else { return self.pattern.beginning(number) };
        let in_a_cycle = steps_before[MONTHS_IN_A_CYCLE as usize];
        let place = number.rem_euclid(in_a_cycle);
        let month_in_cycle = steps_before.partition_point(|&before| before <= place) - 1;
        let month = number.div_euclid(in_a_cycle).checked_mul(MONTHS_IN_A_CYCLE)?.checked_add(month_in_cycle as i64)?;
        self.pattern.beginning(self.pattern.first_in(month)?.checked_add(place - steps_before[month_in_cycle])?)
    }

    /// Whether `local` lies within no step.
    pub(super) fn is_closed(&self, local: i64) -> bool {
        match self.pattern {
            Pattern::Monthly => !self.is_open_in(month_of(local)),
            Pattern::Weekly { length, .. } => {
                self.beginning(self.number(local)).is_none_or(|beginning| local - beginning >= length)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::{Weekday, date};

    use super::*;
    use crate::calendar::Moment;

    #[test]
    fn open_days_are_numbered_one_after_another() {
        let times = OpenTimes::parse(&["Mon-Sat".to_owned(), "Dec-Feb".to_owned()]).unwrap();
        let steps = OpenSteps::within_days(times, DAY, 0).unwrap();
        let mut latest = None;
        // The years around 1970 and 2370 are where one cycle ends and the next begins.
        for day in date(1965, 1, 1).series(jiff::Span::new().days(1)).take(150_000) {
            let local = Moment::on(day, 0).local;
            let is_open = day.weekday() != Weekday::Sunday && [12, 1, 2].contains(&day.month());
            assert_eq!(steps.is_closed(local), !is_open, "{day}");
            let number = steps.number(local);
            assert!(latest.is_none_or(|latest| number == latest + i64::from(is_open)), "{day}");
            assert!(!is_open || steps.beginning(number) == Some(local), "{day}");
            latest = Some(number);
        }
    }
}
