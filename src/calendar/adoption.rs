//! Assigns times to a time zone, whose clocks skip some local times and show others twice.
//!
//! A step of a day or more keeps its time of day when clocks skip it. It then has the offset from before the change,
//! so that in New York 02:30−05:00 stands for the instant that clocks showed as 03:30−04:00.

use std::collections::HashSet;

use super::frequency::Frequency;
use super::moment::{DAY, Moment, SECOND};
use super::steps::Calendar;
use super::zone::{Shown, Zone};

/// What is known in advance about the steps that a list of times should fall on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Expected {
    /// Whether the steps are known to be lengths of elapsed time, such as an hour.
    is_absolute: bool,
    /// The steps' time of day, if the calendar is known and its steps are a day or longer.
    time_of_day: Option<i64>,
    /// Where the times should begin.
    next_step: Option<Moment>,
}

impl Expected {
    pub fn every(frequency: Option<Frequency>) -> Self {
        Self { is_absolute: frequency.is_some_and(Frequency::is_absolute), ..Self::default() }
    }

    /// Expects the steps of `calendar`, beginning at `next_t` if that is given.
    pub fn steps_of(calendar: &Calendar, next_t: Option<i64>) -> Self {
        let is_absolute = calendar.frequency.is_absolute();
        Self {
            is_absolute,
            time_of_day: (!is_absolute).then_some(calendar.time_of_day),
            next_step: next_t.and_then(|t| calendar.moment(t)),
        }
    }
}

/// A row whose time has no offset and occurs twice, because clocks were put back.
struct AmbiguousTime {
    index: usize,
    second_offset: i32,
}

impl Zone {
    /// Gives each time its offset in this zone. `Err` has the index of a time that clocks skipped, unless the steps are
    /// a day or longer and that is their usual time of day.
    pub(crate) fn adopt(&self, moments: &mut [Moment], expected: Expected) -> Result<(), usize> {
        let is_newest_first = matches!(moments, [first, .., last] if first.local > last.local);
        let mut repeated = Vec::new();
        let mut skipped = Vec::new();
        for (index, moment) in moments.iter_mut().enumerate() {
            let shown = self.shown(moment.local).ok_or(index)?;
            if let Some(written) = moment.offset {
                *moment = self.converted(*moment, written, shown).ok_or(index)?;
                continue;
            }
            moment.offset = Some(shown.first_offset());
            match shown {
                Shown::Once { .. } => {}
                Shown::Twice { second_offset, .. } => repeated.push(AmbiguousTime { index, second_offset }),
                Shown::Never { .. } => skipped.push(index),
            }
        }
        if !repeated.is_empty() && !self.disambiguate_by_order(moments, &repeated, expected.next_step) {
            disambiguate_by_occurrence(moments, &repeated, is_newest_first);
        }

        let time_of_day = match expected.time_of_day {
            None if !expected.is_absolute => self.shared_time_of_day(moments),
            known => known,
        };
        if let Some(&index) = skipped.iter().find(|&&index| Some(moments[index].time_of_day()) != time_of_day) {
            return Err(index);
        }
        if let Some(time_of_day) = time_of_day {
            for moment in moments {
                *moment = self.with_time_of_day(*moment, time_of_day).unwrap_or(*moment);
            }
        }
        Ok(())
    }

    /// Converts a time that was given with the offset `written` to this zone.
    fn converted(&self, moment: Moment, written: i32, shown: Shown) -> Option<Moment> {
        let second_offset = if let Shown::Twice { second_offset, .. } = shown { Some(second_offset) } else { None };
        for offset in [Some(shown.first_offset()), second_offset].into_iter().flatten() {
            // RFC 3339 has no place for the seconds that some old offsets have.
            if offset / 60 == written / 60 {
                return Some(Moment { offset: Some(offset), ..moment });
            }
        }
        Some(at_offset(moment, self.offset_at(moment.instant())?))
    }

    /// Resolves each ambiguous time to its earliest occurrence after the previous row. If that does not put all the
    /// rows in order, it changes nothing and returns false.
    fn disambiguate_by_order(
        &self,
        moments: &mut [Moment],
        repeated: &[AmbiguousTime],
        next_step: Option<Moment>,
    ) -> bool {
        // Once a series has reached the second occurrence of a repeated hour, it cannot return to the first.
        let resumed = next_step.filter(|next| self.first_offset_showing(next.local) != next.offset);
        let mut earliest = resumed.map_or(i64::MIN, Moment::instant);
        let mut settled = moments.to_vec();
        let mut repeated = repeated.iter().peekable();
        for (index, moment) in settled.iter_mut().enumerate() {
            if let Some(row) = repeated.next_if(|row| row.index == index)
                && moment.instant() < earliest
            {
                moment.offset = Some(row.second_offset);
            }
            if moment.instant() < earliest {
                return false;
            }
            earliest = moment.instant() + 1;
        }
        moments.copy_from_slice(&settled);
        true
    }

    /// The time of day that all the `moments` share, allowing for clock changes.
    fn shared_time_of_day(&self, moments: &[Moment]) -> Option<i64> {
        let mut candidates = moments.iter().take(2).map(|moment| moment.time_of_day());
        candidates
            .find(|&time_of_day| moments.iter().all(|&moment| self.with_time_of_day(moment, time_of_day).is_some()))
    }

    /// The same instant written with this `time_of_day`, if it can be. Just after clocks skip, an instant can be
    /// written with the old offset or with the new one.
    fn with_time_of_day(&self, moment: Moment, time_of_day: i64) -> Option<Moment> {
        if moment.time_of_day() == time_of_day {
            return Some(moment);
        }
        for instant in [moment.instant(), moment.instant() - DAY] {
            let reading = at_offset(moment, self.offset_at(instant)?);
            if reading.time_of_day() == time_of_day && self.first_offset_showing(reading.local) == reading.offset {
                return Some(reading);
            }
        }
        None
    }
}

/// Of two equal times in a repeated hour, the first is the earlier, unless the rows run newest first.
fn disambiguate_by_occurrence(moments: &mut [Moment], repeated: &[AmbiguousTime], is_newest_first: bool) {
    let mut seen = HashSet::new();
    for row in repeated {
        let moment = &mut moments[row.index];
        let is_new = seen.insert(moment.local);
        if is_new == is_newest_first {
            moment.offset = Some(row.second_offset);
        }
    }
}

/// The same instant at another offset.
fn at_offset(moment: Moment, offset: i32) -> Moment {
    Moment { local: moment.instant() + i64::from(offset) * SECOND, offset: Some(offset), ..moment }
}
