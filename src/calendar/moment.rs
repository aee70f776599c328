//! Moments, counted in microseconds from 1970.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};

pub(crate) const SECOND: i64 = 1_000_000;
pub(super) const MINUTE: i64 = 60 * SECOND;
pub(crate) const DAY: i64 = 86_400 * SECOND;
pub(super) const WEEK: i64 = 7 * DAY;
/// 1970 began on a Thursday.
pub(super) const DAYS_SINCE_MONDAY: i64 = 3;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// A timestamp as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    /// What the clock on the wall showed.
    pub(crate) local: i64,
    /// Seconds ahead of UTC, if known.
    pub(crate) offset: Option<i32>,
    pub(crate) has_time: bool,
    /// 1, 3, 6 or 12 where a month, quarter, half or year was named; else 0.
    pub(crate) months: u8,
}

impl Moment {
    /// The start of `date`.
    pub(crate) fn on(date: Date, months: u8) -> Self {
        Self { local: day_of(date) * DAY, offset: None, has_time: false, months }
    }

    /// Microseconds from 1970: in UTC if the offset is known, and otherwise in local time.
    pub(crate) fn instant(self) -> i64 {
        self.local - i64::from(self.offset.unwrap_or(0)) * SECOND
    }

    /// Days from 1970.
    pub(crate) fn day(self) -> i64 {
        self.local.div_euclid(DAY)
    }

    /// Microseconds from midnight.
    pub(crate) fn time_of_day(self) -> i64 {
        self.local.rem_euclid(DAY)
    }

    /// The timestamp in ISO 8601; empty outside the years 1 to 9999.
    pub(crate) fn label(self) -> String {
        let Some(time) = date_time(self.local) else { return String::new() };
        match self.offset {
            None if self.has_time => time.to_string(),
            None => time.date().to_string(),
            Some(0) => format!("{time}Z"),
            Some(offset) => {
                let sign = if offset < 0 { '-' } else { '+' };
                let hours = offset.abs() / 3600;
                let minutes = offset.abs() / 60 % 60;
                format!("{time}{sign}{hours:02}:{minutes:02}")
            }
        }
    }
}

/// The number of days from 1970-01-01 to `date`.
pub(super) fn day_of(date: Date) -> i64 {
    date.duration_since(EPOCH.date()).as_hours() / 24
}

/// The date and time that lie `local` microseconds after 1970 began; `None` outside the years 1 to 9999.
pub(crate) fn date_time(local: i64) -> Option<DateTime> {
    let time = EPOCH.checked_add(SignedDuration::from_micros(local)).ok()?;
    if time.year() > 0 { Some(time) } else { None }
}

/// The date, if there is such a day in the years 1 to 9999.
pub(crate) fn civil(year: i64, month: i64, day: i64) -> Option<Date> {
    if year < 1 {
        return None;
    }
    let year = i16::try_from(year).ok()?;
    let month = i8::try_from(month).ok()?;
    let day = i8::try_from(day).ok()?;
    Date::new(year, month, day).ok()
}

/// The month, counted from January 1970, that holds the time `local`; 0 outside the years 1 to 9999.
pub(crate) fn month_of(local: i64) -> i64 {
    date_time(local).map_or(0, |time| 12 * (i64::from(time.year()) - 1970) + i64::from(time.month()) - 1)
}

/// The local time at which a `month`, counted from January 1970, begins; `None` outside the years 1 to 9999.
pub(crate) fn start_of_month(month: i64) -> Option<i64> {
    Some(day_of(civil(1970 + month.div_euclid(12), month.rem_euclid(12) + 1, 1)?) * DAY)
}
