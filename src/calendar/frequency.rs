//! The step from one value to the next.

use std::fmt;

use jiff::Span;

use super::moment::{DAY, SECOND};
use crate::error::{FaultKind, Result};
use crate::text::quoted;

const HOUR: i64 = 3600 * SECOND;
const DAYS_IN_A_YEAR: f64 = 365.25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frequency {
    /// In absolute time, whatever the clocks do.
    Microseconds(i64),
    Days(i64),
    Weekdays,
    Months(i64),
}

impl Frequency {
    /// An ISO 8601 duration, or "weekdays".
    pub fn parse(text: &str) -> Result<Self> {
        let of_span = |span: Span| {
            let months = 12 * i64::from(span.get_years()) + i64::from(span.get_months());
            let days = 7 * i64::from(span.get_weeks()) + i64::from(span.get_days());
            let time = jiff::SignedDuration::try_from(span.years(0).months(0).weeks(0).days(0)).ok()?.as_micros();
            match (months, days, i64::try_from(time).ok()?) {
                (1.., 0, 0) => Some(Self::Months(months)),
                (0, 1.., 0) => Some(Self::Days(days)),
                (0, 0, time @ 1..) => Some(Self::Microseconds(time)),
                _ => None,
            }
        };
        let duration = || Some(text).filter(|text| text.starts_with(['P', 'p']))?.parse().ok().and_then(of_span);
        (text == "weekdays").then_some(Self::Weekdays).or_else(duration).ok_or_else(|| {
            let hint = "Give an ISO 8601 duration of months, of days or of time, such as P1Y, P3M, P1M, P1W, P1D or PT1H; or weekdays.";
            FaultKind::Invalid.at("frequency", format!("{} is no frequency.", quoted(text)), hint)
        })
    }

    /// The steps in the shortest natural cycle; 1 if there is none.
    pub fn period(self) -> f64 {
        let period = match self {
            Self::Microseconds(step) => {
                let cycles = [(SECOND, 60 * SECOND), (60 * SECOND - 1, HOUR), (12 * HOUR, DAY), (DAY, 7 * DAY)];
                cycles
                    .into_iter()
                    .find(|&(longest, _)| step <= longest)
                    .map_or(1.0, |(_, cycle)| cycle as f64 / step as f64)
            }
            Self::Days(1) => 7.0,
            Self::Days(days) => (100.0 * DAYS_IN_A_YEAR / days as f64).round() / 100.0,
            Self::Weekdays => 5.0,
            Self::Months(months) => 12.0 / months as f64,
        };
        if (2.0..=10_000.0).contains(&period) { period } else { 1.0 }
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
            Self::Microseconds(step) => write!(out, "{}", jiff::SignedDuration::from_micros(step)),
        }
    }
}
