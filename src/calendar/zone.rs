//! Time zones.

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::moment::{Moment, SECOND, date_time};
use crate::error::{FaultKind, Result};
use crate::text::quoted;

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

    pub(crate) fn offset_at(&self, instant: i64) -> Option<i32> {
        Some(self.0.to_offset(Timestamp::from_microsecond(instant).ok()?).seconds())
    }

    /// The offsets at which clocks here show `local`, earlier instant first; the same twice, unless they were just put
    /// back. `Err` has the offset before clocks skipped that time.
    pub(crate) fn offsets_showing(&self, local: i64) -> Option<std::result::Result<[i32; 2], i32>> {
        Some(match self.0.to_ambiguous_timestamp(date_time(local)?).offset() {
            AmbiguousOffset::Unambiguous { offset } => Ok([offset.seconds(); 2]),
            AmbiguousOffset::Fold { before, after } => Ok([before, after].map(Offset::seconds)),
            AmbiguousOffset::Gap { before, .. } => Err(before.seconds()),
        })
    }

    /// Puts each clock time in this zone. Of two equal ones in a repeated hour, the first is the earlier.
    /// `Err` has the index of a time that clocks here never showed.
    pub(crate) fn adopt(&self, moments: &mut [Moment]) -> std::result::Result<(), usize> {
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
