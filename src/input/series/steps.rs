//! Gives each row its step, refuses duplicates, and finds the gaps.

use super::rows::MOST_FULL_REGRESSORS;
use super::spacing::Spacing;
use super::timeline::Timeline;
use crate::calendar::Calendar;
use crate::error::{FaultKind, Result};

/// For each row in order of time, its step counted from the first.
pub(super) fn assign_steps(timeline: &Timeline, calendar: &Calendar, spacing: &Spacing) -> Result<Vec<usize>> {
    let mut steps = Vec::with_capacity(timeline.order.len());
    let mut latest_step = 0;
    for (index, &row) in timeline.order.iter().enumerate() {
        let step = step_of(row, timeline, calendar, spacing)?;
        if index > 0 && step == latest_step && spacing.aggregate.is_none() {
            let previous = timeline.rows.place(timeline.order[index - 1]);
            let detail = format!("{} repeats the time of {previous}.", timeline.describe(row));
            let hint = "To combine values of the same time, set `aggregate` (sum, mean, last or count). If the table \
                holds several series, set `series_id` or post it to /v1/batch. If clocks went back then, set \
                `time_zone`.";
            return Err(timeline.fault(FaultKind::Duplicate, detail, hint));
        }
        // A later instant can have an earlier date where offsets differ, but steps never go back.
        latest_step = latest_step.max(step);
        steps.push(latest_step);
    }
    let cells = latest_step.saturating_mul(timeline.rows.regressors.len());
    if cells > MOST_FULL_REGRESSORS * spacing.most_steps {
        let detail = format!(
            "With the gaps between the times filled in, the regressors would have {cells} values, which is too many."
        );
        return Err(timeline.fault(FaultKind::OverLimit, detail, "Look for a mistyped date."));
    }
    Ok(steps)
}

fn step_of(row: usize, timeline: &Timeline, calendar: &Calendar, spacing: &Spacing) -> Result<usize> {
    let moment = timeline.moments[row];
    let t = match calendar.step_at(moment) {
        Some(t) => t,
        None if spacing.aggregate.is_some() => calendar.step_holding(moment),
        None => return Err(timeline.out_of_step(row, Some(calendar.frequency))),
    };
    let Ok(step) = usize::try_from(t - spacing.start) else {
        let next = calendar.label(spacing.start).unwrap_or_default();
        let detail = format!(
            "{} is not new: the state is already past that time, and the next step is {next}.",
            timeline.describe(row)
        );
        let hint = match spacing.revisable {
            0 => "Send only new values. To replace recent ones too, ask for `revisable` when you make the state."
                .to_owned(),
            steps => format!(
                "This state can replace only its last {steps} values. Raise `revisable`, or post the whole history \
                 again."
            ),
        };
        return Err(timeline.fault(FaultKind::Duplicate, detail, &hint));
    };
    if step >= spacing.most_steps {
        let detail = format!(
            "{} is {step} steps of {} after the first time, but at most {} are allowed.",
            timeline.describe(row),
            calendar.frequency,
            spacing.most_steps
        );
        let hint = "Look for a mistyped date, or set a longer `frequency` with `aggregate`.";
        return Err(timeline.fault(FaultKind::OverLimit, detail, hint));
    }
    Ok(step)
}
