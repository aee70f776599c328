//! Finds the calendar that some moments follow.
//!
//! Every `Err` in here has the index of a moment that is out of step.

use super::frequency::Frequency;
use super::moment::{Moment, date_time};
use super::open_times::OpenTimes;
use super::steps::{Calendar, FIRST_WEEKDAY, LAST_DAY, LAST_WEEKDAY};

/// If the commonest distance between times is more than this many times as frequent as the shortest, the shortest is
/// put down to a stray time.
const RARITY_RATIO: usize = 5;

pub(crate) struct InferredCalendar {
    /// Its t = 0 is the first moment.
    pub calendar: Calendar,
    /// The number of steps between the first moment and the last at which there is no moment.
    pub skipped: i64,
}

/// Finds the calendar of `moments`, which are distinct and in order. `Err` has the index of one that is out of step.
pub(crate) fn infer(moments: &[Moment], frequency: Option<Frequency>) -> Result<InferredCalendar, usize> {
    if let Some(frequency) = frequency {
        return with_frequency(moments, frequency);
    }
    if let [only] = moments
        && only.months > 0
    {
        return with_frequency(moments, Frequency::Months(only.months.into()));
    }
    if let Ok(monthly) = in_months(moments) {
        return Ok(monthly);
    }
    if are_whole_days_apart(moments) {
        return in_days(moments);
    }
    let microseconds = step_length(moments, Frequency::Microseconds(1))?;
    with_frequency(moments, Frequency::Microseconds(microseconds))
}

impl Calendar {
    /// The calendar of `moments` that has steps only at these `times`. Its t = 0 is the first moment that is open.
    /// `None` if the times hold no step of this `frequency`.
    pub fn with_open_times(moments: &[Moment], frequency: Frequency, times: OpenTimes) -> Option<Self> {
        let is_open = |moment: &&Moment| times.week.as_ref().is_none_or(|week| week.contains(moment.local));
        let first = *moments.iter().find(is_open).or(moments.first())?;
        let mut every_step = Self::through(first, frequency, moments);
        if let Frequency::Months(_) = frequency
            && let Ok(monthly) = with_frequency(moments, Frequency::Months(1))
        {
            every_step.day_of_month = monthly.calendar.day_of_month;
        }
        every_step.open_at(times)
    }
}

fn in_months(moments: &[Moment]) -> Result<InferredCalendar, usize> {
    let months = step_length(moments, Frequency::Months(1))?;
    with_frequency(moments, Frequency::Months(months))
}

pub(super) fn are_whole_days_apart(moments: &[Moment]) -> bool {
    // When clocks go back, one day shows the same time twice.
    moments.array_windows().all(|[a, b]| a.time_of_day() == b.time_of_day() && a.day() != b.day())
}

/// The calendar in steps of days; or of weekdays, if that leaves fewer gaps.
fn in_days(moments: &[Moment]) -> Result<InferredCalendar, usize> {
    let days = step_length(moments, Frequency::Days(1))?;
    let daily = with_frequency(moments, Frequency::Days(days))?;
    if days == 1
        && let Ok(weekdays) = with_frequency(moments, Frequency::Weekdays)
        && weekdays.skipped < daily.skipped
    {
        return Ok(weekdays);
    }
    Ok(daily)
}

fn with_frequency(moments: &[Moment], frequency: Frequency) -> Result<InferredCalendar, usize> {
    let Some(&first) = moments.first() else { return Err(0) };
    let days = if let Frequency::Months(_) = frequency { possible_days_of_month(moments) } else { vec![1] };
    let mut out_of_step = 0;
    for day_of_month in days {
        let calendar = Calendar { day_of_month, ..Calendar::through(first, frequency, moments) };
        match skipped_steps(&calendar, moments) {
            Ok(skipped) => return Ok(InferredCalendar { calendar, skipped }),
            Err(index) => out_of_step = index,
        }
    }
    Err(out_of_step)
}

/// Counts the steps that have no moment. It fails unless each moment has a step of its own.
fn skipped_steps(calendar: &Calendar, moments: &[Moment]) -> Result<i64, usize> {
    let mut last_t = -1;
    for (index, &moment) in moments.iter().enumerate() {
        match calendar.step_at(moment) {
            Some(t) if t > last_t => last_t = t,
            _ => return Err(index),
        }
    }
    Ok(last_t + 1 - moments.len() as i64)
}

/// The length of a step in `unit`: the shortest distance between neighbours, unless that is rare. It must divide every
/// distance.
fn step_length(moments: &[Moment], unit: Frequency) -> Result<i64, usize> {
    let distances = || moments.array_windows().map(|&[earlier, later]| unit.unit_of(later) - unit.unit_of(earlier));
    let Some(length) = shortest_unless_rare(distances().collect()) else { return Err(0) };
    for (index, distance) in distances().enumerate() {
        if length <= 0 || distance <= 0 || distance % length != 0 {
            return Err(index + 1);
        }
    }
    Ok(length)
}

/// The shortest of the `distances`; or the commonest, if the shortest is rare by comparison.
fn shortest_unless_rare(mut distances: Vec<i64>) -> Option<i64> {
    distances.sort_unstable();
    let mut runs_of_equals = distances.chunk_by(|a, b| a == b);
    let shortest = runs_of_equals.next()?;
    match runs_of_equals.max_by_key(|run| run.len()) {
        Some(commonest) if commonest.len() > RARITY_RATIO * shortest.len() => Some(commonest[0]),
        _ => Some(shortest[0]),
    }
}

/// The values of `day_of_month` to try for monthly moments, in order. The 30th of April is taken for the end of the
/// month unless another date contradicts that.
fn possible_days_of_month(moments: &[Moment]) -> Vec<i8> {
    let mut latest = 1;
    for moment in moments {
        if let Some(time) = date_time(moment.local) {
            latest = latest.max(time.day());
        }
    }
    if latest < 28 { vec![latest, FIRST_WEEKDAY] } else { vec![LAST_DAY, latest, LAST_WEEKDAY] }
}
