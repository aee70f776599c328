//! What a file's writer says about a column, where Parquet's own types cannot say it.

use std::collections::HashMap;

use super::period::Period;
use crate::calendar::Zone;
use crate::input::time::read_offset;

/// The annotation of each column, by the column's name.
pub(super) type Annotations = HashMap<String, Annotation>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Annotation {
    /// The timestamps are instants, to be shown in this time zone or at this offset.
    Clock(Clock),
    Duration(TimeUnit),
    Period(Period),
    /// An extension or other type that is not supported. Its stored values only look like plain ones.
    Unknown,
}

impl Annotation {
    pub fn of_period(frequency: &str) -> Self {
        Period::named(frequency).map_or(Self::Unknown, Self::Period)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Clock {
    /// The times are local wall-clock times, with no known offset from UTC.
    Local,
    /// Seconds ahead of UTC.
    Offset(i32),
    Zoned(Zone),
}

impl Clock {
    pub const UTC: Self = Self::Offset(0);

    /// Parses an IANA name or an offset such as "+05:30". An unknown name gives UTC, in which the instants are still
    /// right.
    pub fn named(name: &str) -> Self {
        let name = name.strip_prefix("dateutil/").unwrap_or(name);
        match Zone::named(name) {
            Ok(zone) if name != "UTC" => Self::Zoned(zone),
            _ => read_offset(name).map_or(Self::UTC, Self::Offset),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TimeUnit {
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
}

impl TimeUnit {
    pub fn in_microseconds(self, count: i64) -> i64 {
        match self {
            Self::Seconds => count.saturating_mul(1_000_000),
            Self::Milliseconds => count.saturating_mul(1000),
            Self::Microseconds => count,
            Self::Nanoseconds => count.div_euclid(1000),
        }
    }
}
