//! What the local clock shows at each step, and which days a step covers.

use std::ops::Range;

use super::frequency::Frequency;
use super::moment::{DAY, Moment, SECOND, month_of, start_of_month};
use super::steps::{Calendar, EarlierOffset, Style};

/// The days of the years 1 to 9999, counted from 1970.
const DAYS_WITH_A_DATE: Range<i64> = -719_162..2_932_897;
/// The largest clock change, in seconds. Offsets that differ by more are taken to belong to different places.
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

    /// The same steps, written in the time zone or offset of `known`. That applies only to steps of elapsed time, and
    /// only if `known` has a time zone or an offset more than an hour from this calendar's.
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

    /// The days, counted from 1970, that the step at the time `local` covers. A step of several days begins on its
    /// date, and a step of months covers the calendar month, quarter, half or year that contains it.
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
