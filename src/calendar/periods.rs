//! The calendar's own periods, such as quarters and financial years, over which steps are added up.

use std::fmt;

use super::frequency::Frequency;
use super::moment::{DAY, DAYS_SINCE_MONDAY, MINUTE, WEEK, month_of, start_of_month};
use crate::error::{FaultKind, Result};
use crate::text::quoted;

const HOUR: i64 = 60 * MINUTE;

/// Months that divide a year, a week from Monday, a day, or hours that divide a day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CalendarPeriod {
    length: Frequency,
    /// The month in which years begin, where January is 0.
    first_month: i64,
}

impl CalendarPeriod {
    pub const HOUR: Self = Self { length: Frequency::Microseconds(HOUR), first_month: 0 };
    pub const DAY: Self = Self { length: Frequency::Days(1), first_month: 0 };
    pub const MONTH: Self = Self { length: Frequency::Months(1), first_month: 0 };

    /// Reads an ISO 8601 duration that was given in `field`. Years begin in the month `year_starts`, where January is
    /// 1.
    pub fn parse(text: &str, year_starts: usize, field: &str) -> Result<Self> {
        if !(1..=12).contains(&year_starts) {
            let detail = format!("`year_starts` is a month from 1 to 12, but got {year_starts}.");
            return Err(FaultKind::Invalid.at("year_starts", detail, "Use 4 for a year that begins in April."));
        }
        let length = Frequency::parse(text).ok().filter(|length| match *length {
            Frequency::Months(months) => 12 % months == 0,
            Frequency::Days(days) => days == 1 || days == 7,
            Frequency::Microseconds(time) => time % HOUR == 0 && DAY % time == 0,
            Frequency::Weekdays => false,
        });
        let Some(length) = length else {
            let detail = format!("{} is not a period of the calendar.", quoted(text));
            let hint =
                "Use P1Y for years, P3M for quarters, P1M for months, P1W for weeks, P1D for days or PT1H for hours.";
            return Err(FaultKind::Invalid.at(field, detail, hint));
        };
        Ok(Self { length, first_month: year_starts as i64 - 1 })
    }

    /// The local time at which the period that holds the time `local` begins.
    pub fn start_of(self, local: i64) -> i64 {
        match self.length {
            Frequency::Months(months) => {
                let month = month_of(local);
                start_of_month(month - (month - self.first_month).rem_euclid(months)).unwrap_or(i64::MIN)
            }
            Frequency::Days(7) => local - (local + DAYS_SINCE_MONDAY * DAY).rem_euclid(WEEK),
            Frequency::Microseconds(time) => local - local.rem_euclid(time),
            Frequency::Days(_) | Frequency::Weekdays => local - local.rem_euclid(DAY),
        }
    }

    /// Whether it is counted in hours, so that its start has a time of day.
    pub fn has_time(self) -> bool {
        self.length.is_absolute()
    }

    pub fn is_shorter_than(self, step: Frequency) -> bool {
        let days = |length: Frequency| match length {
            Frequency::Microseconds(time) => time as f64 / DAY as f64,
            other => other.usual_days(),
        };
        days(self.length) < days(step)
    }
}

impl fmt::Display for CalendarPeriod {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.length.fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calendar::local_time;

    #[test]
    fn a_period_begins_where_the_calendar_says() {
        // 14 February 2024 was a Wednesday.
        let cases = [
            ("P1Y", 1, "2024-01-01"),
            ("P1Y", 4, "2023-04-01"),
            ("P3M", 12, "2023-12-01"),
            ("P1M", 7, "2024-02-01"),
            ("P1W", 1, "2024-02-12"),
            ("P1D", 1, "2024-02-14"),
            ("PT6H", 1, "2024-02-14T12:00"),
        ];
        for (text, year_starts, expected) in cases {
            let period = CalendarPeriod::parse(text, year_starts, "period").unwrap();
            assert_eq!(
                period.start_of(local_time("2024-02-14T17:30").unwrap()),
                local_time(expected).unwrap(),
                "{text}"
            );
        }
        for text in ["P5M", "P2Y", "P2W", "PT5H", "PT30M", "weekdays", "quarter"] {
            assert!(CalendarPeriod::parse(text, 1, "period").is_err(), "{text}");
        }
    }
}
