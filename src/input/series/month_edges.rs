//! Monthly dates that follow no single rule, such as first days of the month and later last days, or last trading days.

use super::spacing::Spacing;
use crate::calendar::{Moment, date_time, infer};
use crate::warning::Warning;

/// A date within this many days of its month's start or end stands for the month.
const DAYS_FROM_EDGE: i8 = 3;
/// Among fewer dates, one that is out of step may as well be a mistake.
const FEWEST_DATES: usize = 24;

/// Moves all `moments` to the first or the last day of their months, whichever the latest is nearer to. It does so only
/// if that gives each month or quarter exactly one.
pub(super) fn move_to_one_edge(moments: &mut [Moment], spacing: &Spacing) -> Option<Warning> {
    if moments.len() < FEWEST_DATES || spacing.aggregate.is_some() || spacing.calendar.is_some() {
        return None;
    }
    let latest = moments.iter().max_by_key(|moment| moment.local)?;
    let to_the_end = date_time(latest.local)?.day() > 15;
    let mut moved = Vec::new();
    for moment in &*moments {
        let date = date_time(moment.local)?.date();
        if moment.has_time || (date.day() - 1).min(date.days_in_month() - date.day()) > DAYS_FROM_EDGE {
            return None;
        }
        moved.push(Moment::on(if to_the_end { date.last_of_month() } else { date.first_of_month() }, 0));
    }
    if skipped_steps(moments, spacing).is_some() || skipped_steps(&moved, spacing) != Some(0) {
        return None;
    }
    moments.copy_from_slice(&moved);
    Some(Warning::DayOfMonthAssumed(if to_the_end { "last" } else { "first" }))
}

/// `None` if the moments follow no calendar.
fn skipped_steps(moments: &[Moment], spacing: &Spacing) -> Option<i64> {
    let mut sorted = moments.to_vec();
    sorted.sort_unstable_by_key(|moment| moment.local);
    Some(infer(&sorted, spacing.frequency).ok()?.skipped)
}
