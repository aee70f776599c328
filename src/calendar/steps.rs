//! A regular grid of moments, numbered by t.

use jiff::civil::{Date, Weekday};

use super::frequency::Frequency;
use super::moment::{DAY, Moment, SECOND, civil, date_time, day_of};
use super::zone::Zone;

/// Besides the days 1 to 31, where 31 is every month's last.
pub(crate) const FIRST_WEEKDAY: i8 = -1;
pub(crate) const LAST_WEEKDAY: i8 = -2;
/// 1970 began on a Thursday.
pub(crate) const DAYS_SINCE_MONDAY: i64 = 3;

/// How timestamps are written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Style {
    Date,
    Clock,
    /// Seconds ahead of UTC.
    Offset(i32),
    Zoned(Zone),
}

#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    pub frequency: Frequency,
    /// One step, in the frequency's own unit from 1970, and its t.
    pub origin: i64,
    pub origin_t: i64,
    /// For steps of a day or more.
    pub time_of_day: i64,
    /// For steps of months.
    pub day_of_month: i8,
    pub style: Style,
    /// The order in which the dates were written, if that had to be decided.
    pub day_first: Option<bool>,
}

impl Frequency {
    /// The number of units in a step.
    pub(crate) fn length(self) -> i64 {
        match self {
            Self::Microseconds(length) | Self::Days(length) | Self::Months(length) => length,
            Self::Weekdays => 1,
        }
    }

    /// The microsecond, day, weekday or month that holds `moment`. A weekend goes with its Friday.
    pub(crate) fn unit_of(self, moment: Moment) -> i64 {
        match self {
            Self::Microseconds(_) => moment.instant(),
            Self::Days(_) => moment.day(),
            Self::Weekdays => {
                let days = moment.day() + DAYS_SINCE_MONDAY;
                5 * days.div_euclid(7) + days.rem_euclid(7).min(4)
            }
            Self::Months(_) => date_time(moment.local)
                .map_or(0, |time| 12 * (i64::from(time.year()) - 1970) + i64::from(time.month()) - 1),
        }
    }
}

impl Calendar {
    /// The t of the step that holds `moment`.
    pub(crate) fn step_holding(&self, moment: Moment) -> i64 {
        self.origin_t + (self.frequency.unit_of(moment) - self.origin).div_euclid(self.frequency.length())
    }

    /// The t of `moment`, if it is on the grid.
    pub(crate) fn step_at(&self, moment: Moment) -> Option<i64> {
        let t = self.step_holding(moment);
        let own = if let Frequency::Microseconds(_) = self.frequency { moment.instant() } else { moment.local };
        // "March" is that month's step, on whichever day the others fall.
        let is_named = moment.months > 0 && self.frequency == Frequency::Months(moment.months.into());
        (is_named || self.position(t) == Some(own)).then_some(t)
    }

    /// The instant of a step in absolute time, and the local time of any other.
    fn position(&self, t: i64) -> Option<i64> {
        let unit = t.checked_sub(self.origin_t)?.checked_mul(self.frequency.length())?.checked_add(self.origin)?;
        let day = match self.frequency {
            Frequency::Microseconds(_) => return Some(unit),
            Frequency::Days(_) => unit,
            Frequency::Weekdays => {
                unit.div_euclid(5).checked_mul(7)?.checked_add(unit.rem_euclid(5) - DAYS_SINCE_MONDAY)?
            }
            Frequency::Months(_) => {
                day_of(self.day_in(civil(1970 + unit.div_euclid(12), unit.rem_euclid(12) + 1, 1)?)?)
            }
        };
        day.checked_mul(DAY)?.checked_add(self.time_of_day)
    }

    fn day_in(&self, month: Date) -> Option<Date> {
        let mut days = (1..=month.days_in_month()).filter_map(|day| month.with().day(day).build().ok());
        let is_weekday = |date: &Date| !matches!(date.weekday(), Weekday::Saturday | Weekday::Sunday);
        match self.day_of_month {
            FIRST_WEEKDAY => days.find(is_weekday),
            LAST_WEEKDAY => days.rfind(is_weekday),
            day => month.with().day(day.min(month.days_in_month())).build().ok(),
        }
    }

    /// `None` outside the years 1 to 9999.
    pub(crate) fn moment(&self, t: i64) -> Option<Moment> {
        let position = self.position(t)?;
        let is_absolute = matches!(self.frequency, Frequency::Microseconds(_));
        let offset = match &self.style {
            Style::Date | Style::Clock => None,
            Style::Offset(offset) => Some(*offset),
            Style::Zoned(zone) if is_absolute => Some(zone.offset_at(position)?),
            Style::Zoned(zone) => {
                Some(zone.offsets_showing(position)?.map_or_else(|before| before, |[earlier, _]| earlier))
            }
        };
        let local = position.checked_add(if is_absolute { i64::from(offset.unwrap_or(0)) * SECOND } else { 0 })?;
        date_time(local).map(|_| Moment { local, offset, has_time: self.style != Style::Date, months: 0 })
    }

    /// The timestamp of step `t`; `None` outside the years 1 to 9999.
    pub fn label(&self, t: i64) -> Option<String> {
        self.moment(t).map(Moment::label)
    }

    /// The local date and time of step `t`.
    pub fn local_time(&self, t: i64) -> Option<jiff::civil::DateTime> {
        date_time(self.moment(t)?.local)
    }

    /// The same grid, numbered so that `anchor` is t = 1; `None` if that is no step of it. A step of a day or of months
    /// is the same step whichever of its moments names it.
    pub fn anchored_at(&self, anchor: Moment) -> Option<Self> {
        let t = match self.frequency {
            Frequency::Months(length) => {
                let steps = self.frequency.unit_of(anchor).div_euclid(length) - self.origin.div_euclid(length);
                self.step_at(anchor).unwrap_or(self.origin_t + steps)
            }
            Frequency::Days(1) => self.step_holding(anchor),
            _ => self.step_at(anchor)?,
        };
        Some(Self { origin_t: self.origin_t + 1 - t, ..self.clone() })
    }

    /// Whether no sum in here can overflow, for a calendar that was read from outside.
    pub fn is_sound(&self) -> bool {
        let is_near = |number: i64| number.unsigned_abs() < 1 << 60;
        let has_sound_offset = !matches!(self.style, Style::Offset(offset) if offset.unsigned_abs() >= 86_400);
        is_near(self.origin) && is_near(self.origin_t) && (0..DAY).contains(&self.time_of_day) && has_sound_offset
    }
}
