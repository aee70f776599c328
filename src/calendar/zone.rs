//! Time zones. Offsets are in seconds ahead of UTC.

use std::collections::HashSet;

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, TimeZone};

use super::moment::{Moment, SECOND, date_time};
use crate::error::{Error, FaultKind};
use crate::text::quoted;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Zone(TimeZone);

/// How often a zone's clocks show some local time, and at which offsets.
enum Shown {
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

    pub(crate) fn offset_at(&self, instant: i64) -> Option<i32> {
        let timestamp = Timestamp::from_microsecond(instant).ok()?;
        Some(self.0.to_offset(timestamp).seconds())
    }

    /// The offset when clocks here first show `local`; or, if they skip that time, the offset before they do.
    pub(super) fn first_offset_showing(&self, local: i64) -> Option<i32> {
        match self.shown(local)? {
            Shown::Once { offset } => Some(offset),
            Shown::Twice { first_offset, .. } => Some(first_offset),
            Shown::Never { offset_before } => Some(offset_before),
        }
    }

    /// `None` outside the years 1 to 9999.
    fn shown(&self, local: i64) -> Option<Shown> {
        let time = date_time(local)?;
        Some(match self.0.to_ambiguous_timestamp(time).offset() {
            AmbiguousOffset::Unambiguous { offset } => Shown::Once { offset: offset.seconds() },
            AmbiguousOffset::Fold { before, after } => {
                Shown::Twice { first_offset: before.seconds(), second_offset: after.seconds() }
            }
            AmbiguousOffset::Gap { before, .. } => Shown::Never { offset_before: before.seconds() },
        })
    }

    /// Puts each clock time in this zone. Of two equal ones in a repeated hour, the first is the earlier.
    /// `Err` has the index of a time that clocks here never showed.
    pub(crate) fn adopt(&self, moments: &mut [Moment]) -> Result<(), usize> {
        let is_newest_first = matches!(moments, [first, .., last] if first.local > last.local);
        let mut seen_in_repeated_hours = HashSet::new();
        for (index, moment) in moments.iter_mut().enumerate() {
            if moment.offset.is_some() {
                let offset = self.offset_at(moment.instant()).ok_or(index)?;
                moment.local = moment.instant() + i64::from(offset) * SECOND;
                moment.offset = Some(offset);
                continue;
            }
            let offset = match self.shown(moment.local) {
                Some(Shown::Once { offset }) => offset,
                Some(Shown::Twice { first_offset, second_offset }) => {
                    let is_new = seen_in_repeated_hours.insert(moment.local);
                    let is_earlier = if is_newest_first { !is_new } else { is_new };
                    if is_earlier { first_offset } else { second_offset }
                }
                Some(Shown::Never { .. }) | None => return Err(index),
            };
            moment.offset = Some(offset);
        }
        Ok(())
    }
}
