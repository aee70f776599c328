//! Finds the times at which a series has no rows: Sundays, nights, weekends, and closed months.

use super::closed_months::open_months;
use super::frequency::Frequency;
use super::inference::{are_whole_days_apart, infer};
use super::moment::{DAY, Moment, WEEK};
use super::open_times::OpenTimes;
use super::steps::{BUSINESS_WEEK, Calendar};
use super::week_times::{WeekTimes, slot_of, weekday};

/// A time of the week counts as closed only if it has had no row in at least this many weeks.
const FEWEST_WEEKS: i64 = 3;
/// A time of the week is rarely open if it has a row in at most this share of the weeks.
const RARELY_OPEN: f64 = 0.25;
/// Rows at rarely open times are ignored as strays if they make up at most this share of all rows.
const MOST_STRAYS: f64 = 0.02;
/// If more than this share of the open times has no row, an empty time is no evidence of closing.
const MOST_MISSING: f64 = 0.25;
/// Times count as closed only if the probability that random gaps would leave some time empty is below this.
const SIGNIFICANCE_LEVEL: f64 = 0.05;

/// How many weeks of the series contain a given time of the week, and how many rows fall at that time.
#[derive(Clone, Copy, Default)]
struct Slot {
    weeks: i64,
    rows: i64,
}

/// The frequency and the open times of `moments`, which are distinct and in order; `None` if no time is closed.
pub(crate) fn find_open_times(moments: &[Moment]) -> Option<(Frequency, OpenTimes)> {
    let of_week = open_week_times(moments);
    let only_of_week = of_week.clone().map(|(frequency, week)| (frequency, OpenTimes::of_week(week)));
    with_closed_months(moments, of_week).or(only_of_week)
}

fn with_closed_months(moments: &[Moment], of_week: Option<(Frequency, WeekTimes)>) -> Option<(Frequency, OpenTimes)> {
    // Most series have no month-long gap, so this cheap test saves the work below.
    moments.array_windows().find(|[earlier, later]| later.local - earlier.local > 4 * WEEK)?;
    let first = *moments.first()?;
    let (frequency, week) = match of_week {
        Some((frequency, week)) => (frequency, Some(week)),
        None => {
            let frequency = infer(moments, None).ok()?.calendar.frequency;
            let days = match frequency {
                Frequency::Weekdays => Some(BUSINESS_WEEK),
                Frequency::Days(7) => Some(std::array::from_fn(|day| day == weekday(first.day()))),
                _ => None,
            };
            (frequency, days.map(|days| WeekTimes::of_slots(&days)))
        }
    };
    let times = OpenTimes { week, months: Some(open_months(moments, frequency)?) };
    let calendar = Calendar::with_open_times(moments, frequency, times.clone())?;
    has_a_step_for_each(&calendar, moments).then_some((frequency, times))
}

/// Like [`find_open_times`], but it looks only for closed times of the week.
pub(crate) fn open_week_times(moments: &[Moment]) -> Option<(Frequency, WeekTimes)> {
    let (&first, &last) = (moments.first()?, moments.last()?);
    if last.local - first.local < (FEWEST_WEEKS - 1) * WEEK {
        return None;
    }
    let frequency = match infer(moments, None) {
        Ok(inferred) if inferred.skipped == 0 && inferred.calendar.frequency != Frequency::Weekdays => return None,
        Ok(inferred) => inferred.calendar.frequency,
        // The days are unevenly spaced, as in a series of Mondays and Thursdays.
        Err(_) if are_whole_days_apart(moments) => Frequency::Days(1),
        Err(_) => return None,
    };
    let length = frequency.slot_length()?;
    let open = open_slots(&tally(moments, length))?;
    let is_business_week = length == DAY && open == BUSINESS_WEEK;
    let frequency = match frequency {
        _ if is_business_week => Frequency::Weekdays,
        Frequency::Weekdays => Frequency::Days(1),
        other => other,
    };
    let times = WeekTimes::of_slots(&open);
    let calendar = Calendar::with_open_times(moments, frequency, OpenTimes::of_week(times.clone()))?;
    has_a_step_for_each(&calendar, moments).then_some((frequency, times))
}

fn tally(moments: &[Moment], length: i64) -> Vec<Slot> {
    let count = WEEK / length;
    let mut slots = vec![Slot::default(); count as usize];
    for moment in moments {
        slots[slot_of(moment.local, count as usize)].rows += 1;
    }
    let first = moments[0].local;
    let steps = (moments[moments.len() - 1].local - first) / length + 1;
    for step in 0..count {
        slots[slot_of(first + step * length, count as usize)].weeks = (steps - step + count - 1) / count;
    }
    slots
}

fn open_slots(slots: &[Slot]) -> Option<Vec<bool>> {
    let is_rare = |slot: &Slot| slot.rows as f64 <= RARELY_OPEN * slot.weeks as f64;
    let rows: i64 = slots.iter().map(|slot| slot.rows).sum();
    let strays: i64 = slots.iter().filter(|slot| is_rare(slot)).map(|slot| slot.rows).sum();
    let drops_strays = strays as f64 <= MOST_STRAYS * rows as f64;
    let open: Vec<bool> = slots.iter().map(|slot| if drops_strays { !is_rare(slot) } else { slot.rows > 0 }).collect();

    let mut in_open_times = Slot::default();
    let mut weeks_closed = 0;
    for (slot, &is_open) in slots.iter().zip(&open) {
        if is_open {
            in_open_times.weeks += slot.weeks;
            in_open_times.rows += slot.rows;
        } else {
            weeks_closed = weeks_closed.max(slot.weeks);
        }
    }
    let missing = (1.0 - in_open_times.rows as f64 / in_open_times.weeks as f64).max(0.0);
    let is_significant =
        missing <= MOST_MISSING && slots.len() as f64 * missing.powf(weeks_closed as f64) < SIGNIFICANCE_LEVEL;
    // One step a week is a weekly series.
    let has_several_open_slots = open.iter().filter(|&&is_open| is_open).count() > 1;
    (weeks_closed >= FEWEST_WEEKS && is_significant && has_several_open_slots).then_some(open)
}

/// Whether each open moment has a step of its own. That fails in an hour that clocks repeat, because open steps follow
/// the local clock.
fn has_a_step_for_each(calendar: &Calendar, moments: &[Moment]) -> bool {
    let mut last_t = i64::MIN;
    for &moment in moments.iter().filter(|&&moment| !calendar.is_closed(moment)) {
        match calendar.step_at(moment) {
            Some(t) if t > last_t => last_t = t,
            _ => return false,
        }
    }
    true
}
