//! The step from one value to the next.

use std::fmt;

use jiff::{SignedDuration, Span};

use super::moment::{DAY, DAYS_SINCE_MONDAY, MINUTE, Moment, SECOND, WEEK, month_of};
use crate::error::{FaultKind, Result};
use crate::text::quoted;

const HOUR: i64 = 60 * MINUTE;
const DAYS_IN_A_YEAR: f64 = 365.25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Frequency {
    /// A length of elapsed time, which clock changes do not affect.
    Microseconds(i64),
    Days(i64),
    Weekdays,
    Months(i64),
}

impl Frequency {
    /// Reads an ISO 8601 duration, or "weekdays".
    pub fn parse(text: &str) -> Result<Self> {
        if text == "weekdays" {
            return Ok(Self::Weekdays);
        }
        if let Some(frequency) = Self::of_iso_duration(text) {
            return Ok(frequency);
        }
        let hint = "Give an ISO 8601 duration of months, of days or of time, such as P1Y, P3M, P1M, P1W, P1D or \
                    PT1H; or weekdays.";
        Err(FaultKind::Invalid.at("frequency", format!("{} is not a frequency.", quoted(text)), hint))
    }

    /// `None` unless the duration is positive, and is of months only, of days only or of time only.
    fn of_iso_duration(text: &str) -> Option<Self> {
        if !text.starts_with(['P', 'p']) {
            return None;
        }
        let span: Span = text.parse().ok()?;
        let months = 12 * i64::from(span.get_years()) + i64::from(span.get_months());
        let days = 7 * i64::from(span.get_weeks()) + i64::from(span.get_days());
        let time = SignedDuration::try_from(span.years(0).months(0).weeks(0).days(0)).ok()?;
        let microseconds = i64::try_from(time.as_micros()).ok()?;
        match (months, days, microseconds) {
            (1.., 0, 0) => Some(Self::Months(months)),
            (0, 1.., 0) => Some(Self::Days(days)),
            (0, 0, 1..) => Some(Self::Microseconds(microseconds)),
            _ => None,
        }
    }

    /// The number of steps in the shortest natural season, such as 24 for hours; 1 if there is none.
    pub fn period(self) -> f64 {
        let period = match self {
            Self::Microseconds(step) if step <= SECOND => MINUTE as f64 / step as f64,
            Self::Microseconds(step) if step < MINUTE => HOUR as f64 / step as f64,
            Self::Microseconds(step) if step <= 12 * HOUR => DAY as f64 / step as f64,
            Self::Microseconds(step) if step <= DAY => WEEK as f64 / step as f64,
            Self::Microseconds(_) => 1.0,
            Self::Days(1) => 7.0,
            Self::Days(days) => (100.0 * DAYS_IN_A_YEAR / days as f64).round() / 100.0,
            Self::Weekdays => 5.0,
            Self::Months(months) => 12.0 / months as f64,
        };
        if (2.0..=10_000.0).contains(&period) { period } else { 1.0 }
    }

    /// The length of a step that has a fixed place in the week: a day, or whole minutes that divide one.
    pub fn slot_length(self) -> Option<i64> {
        match self {
            Self::Days(1) | Self::Weekdays => Some(DAY),
            Self::Microseconds(step) if step % MINUTE == 0 && DAY % step == 0 && step < DAY => Some(step),
            _ => None,
        }
    }

    /// The number of days that a step covers on average.
    pub fn usual_days(self) -> f64 {
        match self {
            Self::Microseconds(_) | Self::Weekdays => 1.0,
            Self::Days(days) => days as f64,
            Self::Months(months) => months as f64 * DAYS_IN_A_YEAR / 12.0,
        }
    }

    /// Whether steps are of elapsed time, and not of the dates that clocks show.
    pub(crate) fn is_absolute(self) -> bool {
        matches!(self, Self::Microseconds(_))
    }

    /// The length of a step in its own unit: microseconds, days, weekdays or months.
    pub(crate) fn length(self) -> i64 {
        match self {
            Self::Microseconds(length) | Self::Days(length) | Self::Months(length) => length,
            Self::Weekdays => 1,
        }
    }

    /// The number, counted from 1970, of the microsecond, day, weekday or month that contains `moment`. A weekend
    /// counts as the Friday before it.
    pub(crate) fn unit_of(self, moment: Moment) -> i64 {
        match self {
            Self::Microseconds(_) => moment.instant(),
            Self::Days(_) => moment.day(),
            Self::Weekdays => {
                let days = moment.day() + DAYS_SINCE_MONDAY;
                5 * days.div_euclid(7) + days.rem_euclid(7).min(4)
            }
            Self::Months(_) => month_of(moment.local),
        }
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Months(months) if months % 12 == 0 => write!(out, "P{}Y", months / 12),
            Self::Months(months) => write!(out, "P{months}M"),
            Self::Days(days) if days % 7 == 0 => write!(out, "P{}W", days / 7),
            Self::Days(days) => write!(out, "P{days}D"),
            Self::Weekdays => out.write_str("weekdays"),
            Self::Microseconds(step) => write!(out, "{}", SignedDuration::from_micros(step)),
        }
    }
}
