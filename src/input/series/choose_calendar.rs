//! Chooses the calendar of some rows: the one that they continue or follow, or else buckets to aggregate into.

use super::aggregate::Aggregate;
use super::spacing::Spacing;
use super::timeline::Timeline;
use crate::calendar::{Calendar, Frequency, InferredCalendar, Moment, infer};
use crate::error::{FaultKind, Result};
use crate::warning::Warning;

/// The `timeline` has at least one row.
pub(super) fn choose_calendar(timeline: &Timeline, spacing: &Spacing, warnings: &mut Vec<Warning>) -> Result<Calendar> {
    if let Some(continued) = &spacing.calendar {
        return Ok(continued.clone());
    }
    let mut distinct_rows = timeline.order.clone();
    distinct_rows.dedup_by_key(|row| timeline.moments[*row].instant());
    let moments: Vec<Moment> = distinct_rows.iter().map(|&row| timeline.moments[row]).collect();
    let first = moments[0];

    let frequency = if !timeline.is_counter {
        spacing.frequency
    } else if moments.len() == 1 {
        // A single number shows no step, so the counter is taken to go up by 1.
        Some(Frequency::Microseconds(1))
    } else {
        None
    };
    let mut calendar = match (infer(&moments, frequency), frequency) {
        (Ok(inferred), _) => inferred.calendar,
        (Err(_), Some(frequency)) if spacing.aggregate.is_some() => {
            let buckets = Calendar::of_buckets(frequency, first, &moments);
            if spacing.aggregate == Some(Aggregate::Sum) {
                warn_of_partial_buckets(&buckets, &moments, warnings);
            }
            buckets
        }
        (Err(_), None) if moments.len() == 1 => {
            let detail = "One time does not show the frequency.";
            return Err(FaultKind::Missing.at("frequency", detail, "Set `frequency`, such as P1D."));
        }
        (Err(index), _) => return Err(timeline.out_of_step(distinct_rows[index], frequency)),
    };
    calendar.origin_t = spacing.start - calendar.step_holding(first);
    Ok(calendar)
}

/// The first and the last bucket are partial where the rows' own calendar goes on inside them.
fn warn_of_partial_buckets(buckets: &Calendar, moments: &[Moment], warnings: &mut Vec<Warning>) {
    let Ok(InferredCalendar { calendar: own, skipped }) = infer(moments, None) else { return };
    let bucket_of = |t: i64| own.moment(t).map(|moment| buckets.step_holding(moment));
    let last_t = moments.len() as i64 - 1 + skipped;
    let mut partial = Vec::new();
    for (end, beyond_end) in [(0, -1), (last_t, last_t + 1)] {
        if bucket_of(end) == bucket_of(beyond_end) {
            partial.extend(bucket_of(end));
        }
    }
    // The first may also be the last.
    partial.dedup();
    for bucket in partial {
        warnings.extend(buckets.label(bucket).map(Warning::PartialStep));
    }
}
