//! What the local clock shows at each step, and which days a step covers.

use std::ops::Range;

use super::frequency::Frequency;
use super::moment::{DAY, Moment, SECOND, month_of, start_of_month};
use super::steps::{Calendar, EarlierOffset, Style};

/// From the year 1 to the year 9999.
const DAYS_WITH_A_DATE: Range<i64> = -719_162..2_932_897;
/// Clocks change by no more than so many seconds. Offsets that differ by more are other ways to write a time.
const LARGEST_CHANGE: i32 = 3600;

impl Calendar {
    /// Notes where the offsets of `moments`, which are in order of time, change.
    pub fn follow_offsets(&mut self, moments: impl Iterator<Item = Moment>) {
        let Style::Offset(latest) = self.style else { return };
        let mut earlier = Vec::new();
        let mut current = None;
        for moment in moments {
            let Some(offset) = moment.offset.filter(|offset| (offset - latest).abs() <= LARGEST_CHANGE) else {
                continue;
            };
            if let Some(before) = current.replace(offset).filter(|&before| before != offset) {
                earlier.push(EarlierOffset { until: moment.instant(), offset: before });
            }
        }
        self.earlier_offsets = earlier.into();
    }

    /// The local time of step `t`; `None` outside the years 1 to 9999.
    pub fn clock(&self, t: i64) -> Option<i64> {
        let mut local = self.position(t)?;
        if self.is_absolute() {
            local = local.checked_add(i64::from(self.offset_at(local)?) * SECOND)?;
        }
        DAYS_WITH_A_DATE.contains(&local.div_euclid(DAY)).then_some(local)
    }

    fn offset_at(&self, instant: i64) -> Option<i32> {
        match &self.style {
            Style::Date | Style::Clock => Some(0),
            Style::Zoned(zone) => zone.offset_at(instant),
            Style::Offset(latest) => {
                let past = self.earlier_offsets.partition_point(|earlier| earlier.until <= instant);
                Some(self.earlier_offsets.get(past).map_or(*latest, |earlier| earlier.offset))
            }
        }
    }

    /// The same steps on the clock of `known`, where that is a zone's, or these times are written for another place.
    pub fn on_clock_of(&self, known: &Self) -> Self {
        let is_foreign = match (&self.style, &known.style) {
            (Style::Date | Style::Clock, _) | (_, Style::Date | Style::Clock) => false,
            (_, Style::Zoned(_)) => true,
            (_, Style::Offset(offset)) => {
                self.offset_at(self.origin).is_some_and(|own| (own - offset).abs() > LARGEST_CHANGE)
            }
        };
        if is_foreign && self.is_absolute() {
            return Self { style: known.style.clone(), earlier_offsets: Default::default(), ..self.clone() };
        }
        self.clone()
    }

    /// The days, from 1970, of the step at the time `local`. A step of several days begins with its date, and a step
    /// of months is the calendar's month, quarter or half that holds it.
    pub fn days_of_step(&self, local: i64) -> Range<i64> {
        let day = local.div_euclid(DAY);
        let Frequency::Months(length) = self.frequency else {
            return day..day + if let Frequency::Days(days) = self.frequency { days } else { 1 };
        };
        let month = month_of(local);
        let first = month - month.rem_euclid(length);
        let beginning = |month: i64| start_of_month(month).map(|start| start / DAY);
        beginning(first).unwrap_or(day)..beginning(first + length).unwrap_or(DAYS_WITH_A_DATE.end)
    }
}
