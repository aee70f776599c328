//! Leaves out the few rows that fall at closed times, such as weekends, which are not steps of the series.

use super::spacing::Spacing;
use super::timeline::Timeline;
use crate::calendar::{Calendar, Frequency, Moment, OpenTimes, open_week_times};
use crate::warning::Warning;

const MOST_EXAMPLES: usize = 3;

/// Takes the rows at closed times out of the `timeline`.
pub(super) fn leave_out_strays(timeline: &mut Timeline, calendar: &Calendar) -> Option<Warning> {
    let open = calendar.open.as_ref()?;
    let strays = take_out(timeline, |moment| calendar.is_closed(moment));
    rows_left_out(&strays, timeline, &open.times)
}

/// Takes out the weekends of a table that has values on business days, and only a stray few on others.
pub(super) fn leave_out_weekends(timeline: &mut Timeline, spacing: &Spacing) -> Option<Warning> {
    let is_settled = spacing.frequency.is_some() || spacing.calendar.is_some() || spacing.aggregate.is_some();
    if is_settled || spacing.keeps_weekends || timeline.is_counter || timeline.rows.lines.is_empty() {
        return None;
    }
    let values = &timeline.rows.values;
    let observed = timeline.order.iter().filter(|&&row| values[row].is_some());
    let moments: Vec<Moment> = observed.map(|&row| timeline.moments[row]).collect();
    if !moments.array_windows().all(|[a, b]| a.day() < b.day()) {
        return None;
    }
    let (Frequency::Weekdays, business_days) = open_week_times(&moments)? else { return None };
    let mut strays = take_out(timeline, |moment| !business_days.contains(moment.local));
    strays.retain(|&row| values[row].is_some());
    rows_left_out(&strays, timeline, &OpenTimes::of_week(business_days))
}

fn take_out(timeline: &mut Timeline, is_closed: impl Fn(Moment) -> bool) -> Vec<usize> {
    let moments = timeline.moments;
    timeline.order.extract_if(.., |row| is_closed(moments[*row])).collect()
}

fn rows_left_out(strays: &[usize], timeline: &Timeline, open: &OpenTimes) -> Option<Warning> {
    let mut examples: Vec<String> = strays.iter().take(MOST_EXAMPLES).map(|&row| timeline.describe(row)).collect();
    if strays.len() > MOST_EXAMPLES {
        examples.push("…".to_owned());
    }
    let open = open.entries().join(", ");
    (!strays.is_empty()).then(|| Warning::ClosedRows { count: strays.len(), examples: examples.join(", "), open })
}
