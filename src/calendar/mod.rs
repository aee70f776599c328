//! Converts between a step's number t and its time. This covers frequencies, time zones, opening hours and holidays,
//! and finding the calendar that a list of times follows.

mod adoption;
mod beginning;
mod clock;
mod closed_months;
mod closed_times;
mod frequency;
mod holidays;
mod inference;
mod moment;
mod named_days;
mod open_steps;
mod open_times;
mod periods;
mod rule;
mod steps;
mod week_times;
mod zone;

pub(crate) use adoption::Expected;
pub(crate) use closed_times::{find_open_times, open_week_times};
pub(crate) use frequency::Frequency;
pub(crate) use holidays::Region;
pub(crate) use inference::{InferredCalendar, infer};
pub(crate) use moment::{DAY, Moment, SECOND, civil, date_time, month_of, start_of_month};
pub(crate) use named_days::{NamedDays, date_of, local_time, time_of};
pub(crate) use open_times::OpenTimes;
pub(crate) use periods::CalendarPeriod;
pub(crate) use rule::{MonthDay, Months, Rule};
pub(crate) use steps::{Calendar, Style};
pub(crate) use week_times::{WeekTimes, named_days, named_runs, slot_of, weekday};
pub(crate) use zone::Zone;
