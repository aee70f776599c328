//! Moments and time zones, counted in microseconds from 1970.

use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use crate::input::{FaultKind, Result, quoted};

pub(super) const SECOND: i64 = 1_000_000;
pub(super) const DAY: i64 = 86_400 * SECOND;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// A timestamp as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    /// What the clock on the wall showed.
    pub(super) local: i64,
    /// Seconds ahead of UTC, if known.
    pub(super) offset: Option<i32>,
    pub(super) has_time: bool,
    /// 1, 3, 6 or 12 where a month, quarter, half or year was named; else 0.
    pub(super) months: u8,
}

impl Moment {
    pub(super) fn on(date: Date, months: u8) -> Self {
        Self { local: day_of(date) * DAY, offset: None, has_time: false, months }
    }

    /// In UTC if the offset is known.
    pub fn instant(self) -> i64 {
        self.local - i64::from(self.offset.unwrap_or(0)) * SECOND
    }

    pub fn offset(self) -> Option<i32> {
        self.offset
    }

    pub fn has_time(self) -> bool {
        self.has_time
    }

    pub(super) fn day(self) -> i64 {
        self.local.div_euclid(DAY)
    }

    pub(super) fn time_of_day(self) -> i64 {
        self.local.rem_euclid(DAY)
    }
}

pub(super) fn day_of(date: Date) -> i64 {
    date.duration_since(EPOCH.date()).as_hours() / 24
}

/// `None` outside the years 1 to 9999.
pub(super) fn date_time(local: i64) -> Option<DateTime> {
    EPOCH.checked_add(SignedDuration::from_micros(local)).ok().filter(|time| time.year() > 0)
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Zone(TimeZone);

impl Zone {
    pub fn named(name: &str) -> Result<Self> {
        TimeZone::get(name).ok().filter(|zone| zone.iana_name().is_some()).map(Self).ok_or_else(|| {
            let detail = format!("There is no time zone {}.", quoted(name));
            FaultKind::Invalid.at("time_zone", detail, "Give an IANA name, such as Europe/Berlin or UTC.")
        })
    }

    pub fn name(&self) -> &str {
        self.0.iana_name().unwrap_or_default()
    }

    pub(super) fn offset_at(&self, instant: i64) -> Option<i32> {
        Some(self.0.to_offset(Timestamp::from_microsecond(instant).ok()?).seconds())
    }

    /// The offsets at which clocks here show `local`, earlier instant first; the same twice, unless they were just put
    /// back. `Err` has the offset before clocks skipped that time.
    pub(super) fn offsets_showing(&self, local: i64) -> Option<std::result::Result<[i32; 2], i32>> {
        Some(match self.0.to_ambiguous_timestamp(date_time(local)?).offset() {
            AmbiguousOffset::Unambiguous { offset } => Ok([offset.seconds(); 2]),
            AmbiguousOffset::Fold { before, after } => Ok([before, after].map(Offset::seconds)),
            AmbiguousOffset::Gap { before, .. } => Err(before.seconds()),
        })
    }

    /// Puts each clock time in this zone. Of two equal ones in a repeated hour, the first is the earlier.
    /// `Err` has the index of a time that clocks here never showed.
    pub(in crate::input) fn adopt(&self, moments: &mut [Moment]) -> std::result::Result<(), usize> {
        let is_newest_first = moments.first().zip(moments.last()).is_some_and(|(first, last)| first.local > last.local);
        let mut repeated = std::collections::HashSet::new();
        for (index, moment) in moments.iter_mut().enumerate() {
            if moment.offset.is_some() {
                let offset = self.offset_at(moment.instant()).ok_or(index)?;
                (moment.local, moment.offset) = (moment.instant() + i64::from(offset) * SECOND, Some(offset));
            } else {
                let [earlier, later] =
                    self.offsets_showing(moment.local).and_then(|offsets| offsets.ok()).ok_or(index)?;
                let is_later = earlier != later && repeated.insert(moment.local) == is_newest_first;
                moment.offset = Some(if is_later { later } else { earlier });
            }
        }
        Ok(())
    }
}
