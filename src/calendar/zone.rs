//! Time zones. Offsets are in seconds ahead of UTC.

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, TimeZone};

use super::moment::date_time;
use crate::error::{Error, FaultKind};
use crate::text::quoted;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Zone(TimeZone);

/// How often a zone's clocks show some local time, and at which offsets.
#[derive(Clone, Copy)]
pub(super) enum Shown {
    Once {
        offset: i32,
    },
    /// Clocks were put back.
    Twice {
        first_offset: i32,
        second_offset: i32,
    },
    /// Clocks were put forward.
    Never {
        offset_before: i32,
    },
}

impl Shown {
    /// The offset when clocks first show the time; or, if they skip it, the offset before they do.
    pub fn first_offset(self) -> i32 {
        match self {
            Self::Once { offset } => offset,
            Self::Twice { first_offset, .. } => first_offset,
            Self::Never { offset_before } => offset_before,
        }
    }
}

impl Zone {
    pub fn named(name: &str) -> Result<Self, Error> {
        match TimeZone::get(name) {
            Ok(zone) if zone.iana_name().is_some() => Ok(Self(zone)),
            _ => {
                let detail = format!("There is no time zone {}.", quoted(name));
                Err(FaultKind::Invalid.at("time_zone", detail, "Give an IANA name, such as Europe/Berlin or UTC."))
            }
        }
    }

    pub fn name(&self) -> &str {
        self.0.iana_name().unwrap_or_default()
    }

    /// Whether clocks jumped over this time.
    pub(crate) fn skips(&self, local: i64) -> bool {
        matches!(self.shown(local), Some(Shown::Never { .. }))
    }

    pub(crate) fn offset_at(&self, instant: i64) -> Option<i32> {
        let timestamp = Timestamp::from_microsecond(instant).ok()?;
        Some(self.0.to_offset(timestamp).seconds())
    }

    /// The offset of a step of a day or more at the time `local`.
    pub(super) fn first_offset_showing(&self, local: i64) -> Option<i32> {
        self.shown(local).map(Shown::first_offset)
    }

    /// How often clocks show the time `local`; `None` outside the years 1 to 9999.
    pub(super) fn shown(&self, local: i64) -> Option<Shown> {
        let time = date_time(local)?;
        Some(match self.0.to_ambiguous_timestamp(time).offset() {
            AmbiguousOffset::Unambiguous { offset } => Shown::Once { offset: offset.seconds() },
            AmbiguousOffset::Fold { before, after } => {
                Shown::Twice { first_offset: before.seconds(), second_offset: after.seconds() }
            }
            AmbiguousOffset::Gap { before, .. } => Shown::Never { offset_before: before.seconds() },
        })
    }
}
