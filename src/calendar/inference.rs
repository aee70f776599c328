//! Finds the grid that some moments lie on.

use super::frequency::Frequency;
use super::moment::{DAY, Moment, SECOND, date_time};
use super::steps::{Calendar, DAYS_SINCE_MONDAY, FIRST_WEEKDAY, LAST_WEEKDAY, Style};

/// A step that is rarer than this beside the usual distance is only the trace of a stray time.
const RARE: usize = 5;

pub(crate) struct Fit {
    /// Its t = 0 is the first moment.
    pub calendar: Calendar,
    pub skipped: i64,
}

/// The `moments` are distinct and in order. `Err` has the index of one that is out of step.
pub(crate) fn infer(moments: &[Moment], frequency: Option<Frequency>) -> Result<Fit, usize> {
    let first = *moments.first().ok_or(0_usize)?;
    let fit = |frequency: Frequency| {
        let days = if let Frequency::Months(_) = frequency { days_of_month(moments) } else { vec![1] };
        let fits = days.into_iter().map(|day_of_month| {
            let calendar = Calendar { day_of_month, ..Calendar::through(first, frequency, moments) };
            let mut last = -1;
            for (index, &moment) in moments.iter().enumerate() {
                last = calendar.step_at(moment).filter(|&t| t > last).ok_or(index)?;
            }
            Ok(Fit { calendar, skipped: last + 1 - moments.len() as i64 })
        });
        fits.reduce(|best, next| best.or(next)).unwrap_or(Err(0))
    };
    if let Some(frequency) =
        frequency.or((moments.len() == 1 && first.months > 0).then(|| Frequency::Months(first.months.into())))
    {
        return fit(frequency);
    }
    if let Ok(monthly) = step(moments, Frequency::Months(1)).and_then(|months| fit(Frequency::Months(months))) {
        return Ok(monthly);
    }
    // When clocks go back, one day shows the same time twice.
    if moments.windows(2).all(|pair| pair[0].time_of_day() == pair[1].time_of_day() && pair[0].day() != pair[1].day()) {
        let daily = fit(Frequency::Days(step(moments, Frequency::Days(1))?))?;
        let weekdays =
            (daily.calendar.frequency == Frequency::Days(1)).then(|| fit(Frequency::Weekdays).ok()).flatten();
        return Ok(weekdays.filter(|weekdays| weekdays.skipped < daily.skipped).unwrap_or(daily));
    }
    fit(Frequency::Microseconds(step(moments, Frequency::Microseconds(1))?))
}

/// The shortest distance between neighbours, in the unit of `kind`, provided that it is no accident.
fn step(moments: &[Moment], kind: Frequency) -> Result<i64, usize> {
    let distance = |pair: &[Moment]| kind.unit_of(pair[1]) - kind.unit_of(pair[0]);
    let mut distances: Vec<i64> = moments.windows(2).map(distance).collect();
    distances.sort_unstable();
    let mut runs = distances.chunk_by(|a, b| a == b);
    let shortest = runs.next().ok_or(0_usize)?;
    let usual = runs.max_by_key(|run| run.len()).filter(|run| run.len() > RARE * shortest.len()).unwrap_or(shortest)[0];
    let is_out_of_step = |pair: &[Moment]| usual <= 0 || distance(pair) <= 0 || distance(pair) % usual != 0;
    moments.windows(2).position(is_out_of_step).map_or(Ok(usual), |index| Err(index + 1))
}

/// The rules that monthly moments might follow. The 30th of April is taken for a month's end until another differs.
fn days_of_month(moments: &[Moment]) -> Vec<i8> {
    let latest = moments.iter().filter_map(|moment| date_time(moment.local)).map(|time| time.day()).max().unwrap_or(1);
    if latest < 28 { vec![latest, FIRST_WEEKDAY] } else { vec![31, latest, LAST_WEEKDAY] }
}

impl Calendar {
    /// The grid whose t = 0 is `first`, written as the last of the `moments` is.
    pub fn through(first: Moment, frequency: Frequency, moments: &[Moment]) -> Self {
        let is_absolute = matches!(frequency, Frequency::Microseconds(_));
        let style = match moments.last().and_then(|last| last.offset) {
            Some(offset) => Style::Offset(offset),
            None if is_absolute || first.time_of_day() != 0 => Style::Clock,
            None => Style::Date,
        };
        let (origin, time_of_day) = (frequency.unit_of(first), first.time_of_day());
        Self { frequency, origin, origin_t: 0, time_of_day, day_of_month: 1, style, day_first: None }
    }

    /// Steps to aggregate into. They begin at midnight, on a Monday, on the first of a month, and in January.
    pub(crate) fn of_buckets(frequency: Frequency, first: Moment, moments: &[Moment]) -> Self {
        let mut calendar = Self::through(Moment { local: first.day() * DAY, ..first }, frequency, moments);
        let into_step = match frequency {
            Frequency::Days(days) if days % 7 == 0 => (calendar.origin + DAYS_SINCE_MONDAY).rem_euclid(7),
            Frequency::Months(months) => calendar.origin.rem_euclid(months),
            Frequency::Microseconds(step) => -(first.time_of_day() / step.max(SECOND) * step.max(SECOND)),
            _ => 0,
        };
        calendar.origin -= into_step;
        calendar
    }
}
