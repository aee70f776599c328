//! Which times of the week are no steps, and the rows that lie there all the same.

use super::timeline::Timeline;
use crate::calendar::Calendar;
use crate::warning::Warning;

const MOST_EXAMPLES: usize = 3;

/// Takes the rows at closed times out of the `timeline`.
pub(super) fn leave_out_strays(timeline: &mut Timeline, calendar: &Calendar) -> Option<Warning> {
    let open = calendar.open.as_ref()?;
    let (strays, kept): (Vec<usize>, Vec<usize>) =
        timeline.order.iter().partition(|&&row| calendar.is_closed(timeline.moments[row]));
    timeline.order = kept;
    let mut examples: Vec<String> = strays.iter().take(MOST_EXAMPLES).map(|&row| timeline.describe(row)).collect();
    if strays.len() > MOST_EXAMPLES {
        examples.push("…".to_owned());
    }
    let open = open.times.entries().join(", ");
    (!strays.is_empty()).then(|| Warning::ClosedRows { count: strays.len(), examples: examples.join(", "), open })
}
