//! A holiday or a user's own event, with all its dates.

use std::sync::Arc;

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use super::moment::{DAY, Moment, day_of};
use crate::error::{FaultKind, Result};
use crate::text::quoted;

const MOST_DATES: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NamedDays {
    pub name: String,
    /// The days, counted from 1970, in order and without repeats.
    pub days: Arc<[i64]>,
}

impl NamedDays {
    pub(super) fn new(name: &str, mut days: Vec<i64>) -> Self {
        days.sort_unstable();
        days.dedup();
        Self { name: name.to_owned(), days: days.into() }
    }

    /// Reads the ISO 8601 `dates` that were given in a request's `field`.
    pub fn parse(name: &str, dates: &[String], field: &str) -> Result<Self> {
        if dates.len() > MOST_DATES {
            let detail = format!("`{field}` has {} dates, but at most {MOST_DATES} are allowed.", dates.len());
            return Err(FaultKind::OverLimit.at(field, detail, "For an event with so many dates, use a regressor."));
        }
        let mut days = Vec::with_capacity(dates.len());
        for (index, text) in dates.iter().enumerate() {
            let Some(date) = text.trim().parse::<Date>().ok().filter(|date| date.year() > 0) else {
                let detail = format!("{} is not a date.", quoted(text));
                return Err(FaultKind::Invalid.at(format!("{field}[{index}]"), detail, "Write it as 2024-12-25."));
            };
            days.push(day_of(date));
        }
        Ok(Self::new(name, days))
    }

    pub fn dates(&self) -> Vec<String> {
        self.days.iter().map(|&day| date_of(day)).collect()
    }
}

/// Writes a `day`, counted from 1970, as an ISO 8601 date.
pub(crate) fn date_of(day: i64) -> String {
    Moment { local: day * DAY, offset: None, has_time: false, months: 0 }.label()
}

/// Writes a local time in ISO 8601.
pub(crate) fn time_of(local: i64) -> String {
    Moment { local, offset: None, has_time: true, months: 0 }.label()
}

/// Reads an ISO 8601 date, or date and time, as a local time.
pub(crate) fn local_time(text: &str) -> Option<i64> {
    let time = text.parse::<DateTime>().ok().filter(|time| time.year() > 0)?;
    Some(Offset::UTC.to_timestamp(time).ok()?.as_microsecond())
}
