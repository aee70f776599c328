//! Chooses the rows' calendar: the one that they continue, the one that their times follow, or else buckets to
//! aggregate them into.

use super::spacing::Spacing;
use super::timeline::Timeline;
use crate::calendar::{Calendar, Frequency, Moment, OpenTimes, find_open_times, infer};
use crate::error::{FaultKind, Result};

/// Chooses the calendar for a `timeline`, which must have at least one row.
pub(super) fn choose_calendar(timeline: &Timeline, spacing: &Spacing) -> Result<Calendar> {
    if let Some(continued) = &spacing.calendar {
        return Ok(continued.clone());
    }
    let mut distinct_rows = timeline.order.clone();
    distinct_rows.dedup_by_key(|row| timeline.moments[*row].instant());
    let moments: Vec<Moment> = distinct_rows.iter().map(|&row| timeline.moments[row]).collect();
    let first = moments[0];

    if !timeline.is_counter
        && let Some((frequency, times)) = known_or_sought_times(&moments, spacing)
    {
        let Some(calendar) = Calendar::with_open_times(&moments, frequency, times) else {
            let hint = "Correct `model.calendar.open`, or leave it out.";
            return Err(timeline.fault(
                FaultKind::Irregular,
                "No step of the series lies within the times that the model lists as open.".into(),
                hint,
            ));
        };
        return Ok(Calendar { origin_t: spacing.start, ..calendar });
    }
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
        (Err(_), Some(frequency)) if spacing.aggregate.is_some() => Calendar::of_buckets(frequency, first, &moments),
        (Err(_), None) if moments.len() == 1 => {
            let detail = "The data has only one timestamp, so its frequency cannot be inferred.";
            return Err(FaultKind::Missing.at("frequency", detail, "Set `frequency`, such as P1D for daily data."));
        }
        (Err(index), _) => return Err(timeline.out_of_step(distinct_rows[index], frequency)),
    };
    calendar.origin_t = spacing.start - calendar.step_holding(first);
    Ok(calendar)
}

fn known_or_sought_times(moments: &[Moment], spacing: &Spacing) -> Option<(Frequency, OpenTimes)> {
    match spacing.frequency {
        Some(frequency) => Some((frequency, spacing.open.clone()?)),
        None if spacing.seeks_closed_times => find_open_times(moments),
        None => None,
    }
}
