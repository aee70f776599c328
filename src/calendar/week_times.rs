//! Times of the week on the local clock, such as opening hours.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::moment::{DAY, DAYS_SINCE_MONDAY, MINUTE, WEEK};

const DAY_NAMES: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const MINUTES_IN_A_DAY: usize = (DAY / MINUTE) as usize;

/// A set of times of the week, as one flag for each minute from Monday 00:00 on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WeekTimes(Arc<[bool]>);

/// The weekday of a `day` counted from 1970, where Monday is 0.
pub(crate) fn weekday(day: i64) -> usize {
    (day + DAYS_SINCE_MONDAY).rem_euclid(7) as usize
}

/// Which of a week's `slots`, all of one length and the first on Monday at 00:00, holds the time `local`.
pub(crate) fn slot_of(local: i64, slots: usize) -> usize {
    let seconds = (local + DAYS_SINCE_MONDAY * DAY).rem_euclid(WEEK) / (MINUTE / 60);
    (seconds * slots as i64 / (7 * 86_400)) as usize
}

/// Groups consecutive weekdays that have equal values, and names each group, as in "Mon-Fri".
pub(crate) fn named_runs<T: PartialEq>(days: &[T]) -> Vec<(String, &T)> {
    runs_of(days, &DAY_NAMES)
}

/// Groups consecutive equal `items`, and names each group by the `names` of its first and last item.
pub(super) fn runs_of<'a, T: PartialEq>(items: &'a [T], names: &[&str]) -> Vec<(String, &'a T)> {
    let mut runs = Vec::new();
    let mut first = 0;
    for run in items.chunk_by(|a, b| a == b) {
        let last = first + run.len() - 1;
        let end = if last > first { format!("-{}", names[last]) } else { String::new() };
        runs.push((format!("{}{end}", names[first]), &run[0]));
        first = last + 1;
    }
    runs
}

/// The weekdays of "Sat" or "Mon-Fri". Those of "Sun-Thu" go on past 6, into the next week.
pub(crate) fn named_days(text: &str) -> Option<RangeInclusive<usize>> {
    named_range(text, &DAY_NAMES)
}

/// Reads one name, or a range such as "May-Sep", as indices into `names`. A range that wraps around runs past the end.
pub(super) fn named_range(text: &str, names: &[&str]) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let place = |name: &str| names.iter().position(|known| known.eq_ignore_ascii_case(name));
    let (first, last) = (place(first)?, place(last)?);
    Some(first..=if last < first { last + names.len() } else { last })
}

impl WeekTimes {
    /// From a flag for each slot of the week. A slot is a whole number of minutes.
    pub fn of_slots(slots: &[bool]) -> Self {
        let minutes = 7 * MINUTES_IN_A_DAY;
        Self((0..minutes).map(|minute| slots[minute * slots.len() / minutes]).collect())
    }

    /// Reads entries such as "Sun" and "Mon-Fri 09:00-18:00". `Err` has the index of one that cannot be read.
    pub fn parse(entries: &[String]) -> Result<Self, usize> {
        let mut minutes = vec![false; 7 * MINUTES_IN_A_DAY];
        for (index, entry) in entries.iter().enumerate() {
            let (days, hours) = entry.split_once(' ').unwrap_or((entry, "00:00-24:00"));
            let hours = minutes_of(hours).ok_or(index)?;
            for day in named_days(days).ok_or(index)? {
                minutes[day % 7 * MINUTES_IN_A_DAY..][hours.clone()].fill(true);
            }
        }
        Ok(Self(minutes.into()))
    }

    /// Writes the times in the form that [`Self::parse`] reads.
    pub fn entries(&self) -> Vec<String> {
        let days: Vec<&[bool]> = self.0.chunks(MINUTES_IN_A_DAY).collect();
        let clock = |minute: usize| format!("{:02}:{:02}", minute / 60, minute % 60);
        let mut entries = Vec::new();
        for (name, minutes) in named_runs(&days) {
            let mut first = 0;
            for run in minutes.chunk_by(|a, b| a == b) {
                if run[0] && run.len() == MINUTES_IN_A_DAY {
                    entries.push(name.clone());
                } else if run[0] {
                    entries.push(format!("{name} {}-{}", clock(first), clock(first + run.len())));
                }
                first += run.len();
            }
        }
        entries
    }

    pub fn contains(&self, local: i64) -> bool {
        self.0[slot_of(local, self.0.len())]
    }

    pub fn always() -> Self {
        Self::of_slots(&[true])
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(other.0.iter()).map(|(own, other)| *own && !other).collect())
    }
}

/// The minutes of the day in "09:00-18:00".
fn minutes_of(hours: &str) -> Option<Range<usize>> {
    let minute = |clock: &str| {
        let (hour, minute) = clock.split_once(':')?;
        let (hour, minute): (u8, u8) = (hour.parse().ok()?, minute.parse().ok()?);
        (minute < 60).then_some(60 * usize::from(hour) + usize::from(minute))
    };
    let (from, to) = hours.split_once('-')?;
    Some(minute(from)?..minute(to)?).filter(|range| !range.is_empty() && range.end <= MINUTES_IN_A_DAY)
}
