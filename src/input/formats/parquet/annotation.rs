//! What a file's writer says about a column, where Parquet's own types cannot say it.

use std::collections::HashMap;

use super::period::Period;
use crate::calendar::Zone;
use crate::input::time::read_offset;

/// By the column's name.
pub(super) type Annotations = HashMap<String, Annotation>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Annotation {
    /// Instants that are meant to be shown on this clock.
    Clock(Clock),
    Duration(TimeUnit),
    Period(Period),
    /// A type of the writer's own, which is only stored as if it were a plain one.
    Unknown,
}

impl Annotation {
    pub fn of_period(frequency: &str) -> Self {
        Period::named(frequency).map_or(Self::Unknown, Self::Period)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Clock {
    /// The times are what some clock showed, and no instants.
    Local,
    /// Seconds ahead of UTC.
    Offset(i32),
    Zoned(Zone),
}

impl Clock {
    pub const UTC: Self = Self::Offset(0);

    /// From an IANA name or an offset such as "+05:30". Instants are still right in UTC if the name is unknown.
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
