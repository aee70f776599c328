//! Gives each row its step, refuses duplicates, and finds the gaps.

use super::rows::MOST_FULL_REGRESSORS;
use super::spacing::Spacing;
use super::timeline::Timeline;
use crate::calendar::Calendar;
use crate::error::{FaultKind, Result};
use crate::warning::Warning;

/// For each row in order of time, its step counted from the first.
pub(super) fn assign_steps(timeline: &Timeline, calendar: &Calendar, spacing: &Spacing) -> Result<Vec<usize>> {
    let mut steps = Vec::with_capacity(timeline.order.len());
    let mut latest_step = 0;
    for (index, &row) in timeline.order.iter().enumerate() {
        let step = step_of(row, timeline, calendar, spacing)?;
        if index > 0 && step == latest_step && spacing.aggregate.is_none() {
            let previous = timeline.rows.place(timeline.order[index - 1]);
            let detail = format!("{} repeats the time of {previous}.", timeline.describe(row));
            let hint = "Set `aggregate` (sum, mean or last). If the table holds several series, set `series_id` or post it to /v1/batch. If clocks went back then, set `time_zone`.";
            return Err(timeline.fault(FaultKind::Duplicate, detail, hint));
        }
        // A later instant can have an earlier date where offsets differ, but steps never go back.
        latest_step = latest_step.max(step);
        steps.push(latest_step);
    }
    let cells = latest_step.saturating_mul(timeline.rows.regressors.len());
    if cells > MOST_FULL_REGRESSORS * spacing.most_steps {
        let detail = format!("The gaps make for {cells} regressor values.");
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
        let detail = format!("{} is not new: the next step is {next}.", timeline.describe(row));
        let hint = "Send only the values that came after the last update.";
        return Err(timeline.fault(FaultKind::Duplicate, detail, hint));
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

/// Steps that have no row.
pub(super) struct Gaps {
    count: usize,
    first_step: usize,
}

impl Gaps {
    /// `None` if the `steps`, which are in order, skip none.
    pub fn among(steps: &[usize]) -> Option<Self> {
        let mut gaps = None;
        let mut expected = 0;
        for &step in steps {
            if step > expected {
                let so_far = gaps.get_or_insert(Self { count: 0, first_step: expected });
                so_far.count += step - expected;
            }
            expected = step + 1;
        }
        gaps
    }

    /// `start` is the t of step 0. Without a calendar, the first gap is named by its number.
    pub fn warning(&self, calendar: Option<&Calendar>, start: i64) -> Warning {
        let label = calendar.and_then(|calendar| calendar.label(start + self.first_step as i64));
        let first = label.unwrap_or_else(|| format!("number {}", self.first_step + 1));
        Warning::GapsFilled { count: self.count, first }
    }
}
