//! The calendar: regular steps in time, numbered by t.

use std::sync::Arc;

use jiff::civil::{Date, DateTime, Weekday};

use super::frequency::Frequency;
use super::moment::{DAY, DAYS_SINCE_MONDAY, Moment, SECOND, WEEK, civil, date_time, day_of};
use super::open_steps::OpenSteps;
use super::open_times::OpenTimes;
use super::week_times::WeekTimes;
use super::zone::Zone;

// The special values of `day_of_month`. Any other value is the day's own number.
pub(super) const LAST_DAY: i8 = 31;
pub(super) const FIRST_WEEKDAY: i8 = -1;
pub(super) const LAST_WEEKDAY: i8 = -2;

pub(super) const BUSINESS_WEEK: [bool; 7] = [true, true, true, true, true, false, false];

/// How timestamps are written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Style {
    Date,
    Clock,
    /// Seconds ahead of UTC.
    Offset(i32),
    Zoned(Zone),
}

/// An offset from UTC that timestamps had until the clocks changed at the instant `until`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EarlierOffset {
    pub until: i64,
    pub offset: i32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Calendar {
    pub frequency: Frequency,
    /// The numbering of the open steps, if closed times are left out.
    pub open: Option<OpenSteps>,
    /// The position of one reference step, whose t is `origin_t`. It is counted from 1970, in open steps if there are
    /// closed times and otherwise in the frequency's unit.
    pub origin: i64,
    pub origin_t: i64,
    /// The time of day of steps of a day or more.
    pub time_of_day: i64,
    /// The day of the month of steps of months.
    pub day_of_month: i8,
    pub style: Style,
    /// The offsets before each clock change, in order of time. Only `Style::Offset` uses them.
    pub earlier_offsets: Arc<[EarlierOffset]>,
    /// Whether the day was written before the month, if that had to be decided.
    pub day_first: Option<bool>,
}

impl Calendar {
    /// The calendar whose t = 0 is `first`, and whose timestamps are written like the last of the `moments`.
    pub fn through(first: Moment, frequency: Frequency, moments: &[Moment]) -> Self {
        let style = match moments.last().and_then(|last| last.offset) {
            Some(offset) => Style::Offset(offset),
            None if frequency.is_absolute() || first.time_of_day() != 0 => Style::Clock,
            None => Style::Date,
        };
        Self {
            frequency,
            open: None,
            origin: frequency.unit_of(first),
            origin_t: 0,
            time_of_day: first.time_of_day(),
            day_of_month: 1,
            style,
            earlier_offsets: Arc::default(),
            day_first: None,
        }
    }

    /// Steps to aggregate into. They begin at midnight, on a Monday, on the first of a month, and in January.
    pub(crate) fn of_buckets(frequency: Frequency, first: Moment, moments: &[Moment]) -> Self {
        let midnight = Moment { local: first.day() * DAY, ..first };
        let mut calendar = Self::through(midnight, frequency, moments);
        match frequency {
            Frequency::Days(days) if days % 7 == 0 => {
                calendar.origin -= (calendar.origin + DAYS_SINCE_MONDAY).rem_euclid(7);
            }
            Frequency::Months(months) => calendar.origin -= calendar.origin.rem_euclid(months),
            Frequency::Microseconds(step) => {
                let length = step.max(SECOND);
                let steps_since_midnight = first.time_of_day() / length;
                calendar.origin += steps_since_midnight * length;
            }
            Frequency::Days(_) | Frequency::Weekdays => {}
        }
        calendar
    }

    /// This calendar with steps only at these `times`. Its origin moves on to the next open step. `None` if there is
    /// none, or if steps have no fixed place in the week or the year.
    pub fn open_at(&self, times: OpenTimes) -> Option<Self> {
        self.open_from(times, self.moment(self.origin_t)?.local, self.origin_t)
    }

    /// This calendar without its steps at these `times`. Its t = 1 is the first remaining step from the time `local`
    /// on.
    pub fn skipping(&self, times: &WeekTimes, local: i64) -> Option<Self> {
        let open = self.open.as_ref().map(|open| &open.times);
        let week = match open.and_then(|open| open.week.clone()) {
            Some(week) => week,
            None if self.frequency == Frequency::Weekdays => WeekTimes::of_slots(&BUSINESS_WEEK),
            None => WeekTimes::always(),
        };
        let months = open.and_then(|open| open.months);
        self.open_from(OpenTimes { week: Some(week.without(times)), months }, local, 1)
    }

    fn open_from(&self, times: OpenTimes, local: i64, origin_t: i64) -> Option<Self> {
        let open = self.steps_at(times)?;
        let origin = open.number(local) + i64::from(open.is_closed(local));
        Some(Self { open: Some(open), origin, origin_t, ..self.clone() })
    }

    /// The steps of this calendar that lie at these `times`.
    pub fn steps_at(&self, mut times: OpenTimes) -> Option<OpenSteps> {
        let length = match self.frequency {
            Frequency::Months(_) => return OpenSteps::monthly(times),
            // A weekly step falls on the weekday that `times` name.
            Frequency::Days(7) if times.months.is_some() => {
                return OpenSteps::within_days(times, DAY, 0).filter(|steps| steps.in_a_week() == Some(1));
            }
            frequency => frequency.slot_length()?,
        };
        if self.frequency == Frequency::Weekdays {
            times.week.get_or_insert_with(|| WeekTimes::of_slots(&BUSINESS_WEEK));
        }
        OpenSteps::within_days(times, length, if length < DAY { self.time_of_day.rem_euclid(length) } else { 0 })
    }

    pub fn is_closed(&self, moment: Moment) -> bool {
        self.open.as_ref().is_some_and(|open| open.is_closed(moment.local))
    }

    /// Whether `moment` lies at a time when the calendar is open. A calendar of weekdays is closed at weekends.
    pub fn is_open(&self, moment: Moment) -> bool {
        let is_weekend = date_time(moment.local).is_some_and(|time| !is_weekday(&time.date()));
        !(self.is_closed(moment) || (self.frequency == Frequency::Weekdays && self.open.is_none() && is_weekend))
    }

    /// This calendar with steps at its closed times too.
    pub fn with_all_steps(&self) -> Self {
        let frequency = if self.frequency == Frequency::Weekdays { Frequency::Days(1) } else { self.frequency };
        let origin = self.moment(self.origin_t).map_or(0, |moment| frequency.unit_of(moment));
        Self { frequency, open: None, origin, ..self.clone() }
    }

    /// The t of the open step that holds the time `local`.
    pub fn open_step_at(&self, local: i64) -> Option<i64> {
        let open = self.open.as_ref().filter(|open| !open.is_closed(local))?;
        Some(self.origin_t + open.number(local) - self.origin)
    }

    /// Whether steps are of elapsed time, and not of what clocks show.
    pub fn is_absolute(&self) -> bool {
        self.frequency.is_absolute() && self.open.is_none()
    }

    /// The number of steps in the shortest natural season; 1 if there is none.
    pub fn period(&self) -> f64 {
        self.open.as_ref().map_or(self.frequency.period(), OpenSteps::period)
    }

    /// The steps in a week, where they have fixed places in it.
    pub fn steps_in_a_week(&self) -> Option<usize> {
        match (&self.open, self.frequency) {
            (Some(open), _) => open.in_a_week().filter(|_| self.frequency.slot_length().is_some()),
            (None, Frequency::Weekdays) => Some(5),
            (None, frequency) => Some((WEEK / frequency.slot_length()?) as usize),
        }
    }

    /// The mean number of steps in a year, if some months are closed.
    pub fn steps_in_open_months(&self) -> Option<f64> {
        self.open.as_ref()?.in_a_year()
    }

    /// The t of the step that holds `moment`. A closed time goes with the step before it.
    pub(crate) fn step_holding(&self, moment: Moment) -> i64 {
        let steps = match &self.open {
            Some(open) => open.number(moment.local) - self.origin,
            None => (self.frequency.unit_of(moment) - self.origin).div_euclid(self.frequency.length()),
        };
        self.origin_t + steps
    }

    /// The t of `moment`, if it is exactly on a step.
    pub(crate) fn step_at(&self, moment: Moment) -> Option<i64> {
        let t = self.step_holding(moment);
        // A time written as "March" is that month's step, whichever day of the month the other steps fall on.
        if moment.months > 0 && self.frequency == Frequency::Months(moment.months.into()) {
            return Some(t);
        }
        let position = if self.is_absolute() { moment.instant() } else { moment.local };
        if self.position(t)? == position { Some(t) } else { None }
    }

    /// The time of step `t`: an instant in UTC for steps of elapsed time, and a local time for all others.
    pub(super) fn position(&self, t: i64) -> Option<i64> {
        let steps = t.checked_sub(self.origin_t)?;
        if let Some(open) = &self.open {
            let mut beginning = open.beginning(steps.checked_add(self.origin)?)?;
            if let Frequency::Months(_) = self.frequency {
                beginning = day_of(self.day_in(date_time(beginning)?.date())?) * DAY;
            }
            return beginning.checked_add(if self.frequency.is_absolute() { 0 } else { self.time_of_day });
        }
        let unit = steps.checked_mul(self.frequency.length())?.checked_add(self.origin)?;
        let day = match self.frequency {
            Frequency::Microseconds(_) => return Some(unit),
            Frequency::Days(_) => unit,
            Frequency::Weekdays => {
                let weeks = unit.div_euclid(5);
                let weekday = unit.rem_euclid(5);
                weeks.checked_mul(7)?.checked_add(weekday - DAYS_SINCE_MONDAY)?
            }
            Frequency::Months(_) => {
                let month = civil(1970 + unit.div_euclid(12), unit.rem_euclid(12) + 1, 1)?;
                day_of(self.day_in(month)?)
            }
        };
        day.checked_mul(DAY)?.checked_add(self.time_of_day)
    }

    fn day_in(&self, month: Date) -> Option<Date> {
        let date = |day: i8| month.with().day(day).build().ok();
        let mut dates = (1..=month.days_in_month()).filter_map(date);
        match self.day_of_month {
            FIRST_WEEKDAY => dates.find(is_weekday),
            LAST_WEEKDAY => dates.rfind(is_weekday),
            day => date(day.min(month.days_in_month())),
        }
    }

    /// The time of step `t`; `None` outside the years 1 to 9999.
    pub(crate) fn moment(&self, t: i64) -> Option<Moment> {
        let position = self.position(t)?;
        let is_absolute = self.is_absolute();
        let offset = match &self.style {
            Style::Date | Style::Clock => None,
            Style::Offset(offset) => Some(*offset),
            Style::Zoned(zone) if is_absolute => Some(zone.offset_at(position)?),
            Style::Zoned(zone) => Some(zone.first_offset_showing(position)?),
        };
        let local = match offset {
            Some(offset) if is_absolute => position.checked_add(i64::from(offset) * SECOND)?,
            _ => position,
        };
        // Only a time within those years has a date.
        date_time(local)?;
        Some(Moment { local, offset, has_time: self.style != Style::Date, months: 0 })
    }

    /// The timestamp of step `t`; `None` outside the years 1 to 9999.
    pub fn label(&self, t: i64) -> Option<String> {
        self.moment(t).map(Moment::label)
    }

    /// The local date and time of step `t`.
    pub fn local_time(&self, t: i64) -> Option<DateTime> {
        date_time(self.moment(t)?.local)
    }

    /// The same steps, renumbered so that `anchor` is t = 1; `None` if `anchor` is not a step. A step of one day or of
    /// months may be named by any moment within it.
    pub fn anchored_at(&self, anchor: Moment) -> Option<Self> {
        let t = match self.frequency {
            Frequency::Months(1) if self.open.is_some() && !self.is_closed(anchor) => self.step_holding(anchor),
            Frequency::Months(length) if self.open.is_none() => {
                let steps = self.frequency.unit_of(anchor).div_euclid(length) - self.origin.div_euclid(length);
                self.step_at(anchor).unwrap_or(self.origin_t + steps)
            }
            Frequency::Days(1) if !self.is_closed(anchor) => self.step_holding(anchor),
            _ => self.step_at(anchor)?,
        };
        Some(Self { origin_t: self.origin_t + 1 - t, ..self.clone() })
    }

    /// Whether the fields are small enough that no arithmetic on them overflows. It checks a calendar read from
    /// outside.
    pub fn is_sound(&self) -> bool {
        if let Style::Offset(offset) = self.style
            && offset.unsigned_abs() >= 86_400
        {
            return false;
        }
        let is_in_range = |number: i64| number.unsigned_abs() < 1 << 60;
        is_in_range(self.origin) && is_in_range(self.origin_t) && (0..DAY).contains(&self.time_of_day)
    }
}

fn is_weekday(date: &Date) -> bool {
    !matches!(date.weekday(), Weekday::Saturday | Weekday::Sunday)
}
