//! Finds a first or last step whose rows cover only a part of it, so that its sum is too low.

use super::timeline::Timeline;
use crate::calendar::{Calendar, InferredCalendar, Moment, infer};

/// How many neighbouring steps are used to see how much of a step usually has no rows, and the fewest that are enough.
const NEIGHBOURS: usize = 12;
const FEWEST_NEIGHBOURS: usize = 3;

#[derive(Clone, Copy)]
enum End {
    First,
    Last,
}

/// The t of the first and of the last step of `calendar`, where the rows cover them only in part.
pub(super) fn find_partial_steps(timeline: &Timeline, calendar: &Calendar) -> Vec<i64> {
    let mut moments = Vec::new();
    for &row in &timeline.order {
        if timeline.rows.values[row].is_some() {
            moments.push(timeline.moments[row]);
        }
    }
    moments.dedup_by_key(|moment| moment.instant());
    // Rows that lie on the steps each stand for a whole one.
    if moments.iter().all(|&moment| calendar.step_at(moment).is_some()) {
        return Vec::new();
    }
    let own = infer(&moments, None).ok();
    let mut partial = Vec::new();
    for end in [End::First, End::Last] {
        let outermost = outermost_moments(&moments, calendar, end);
        let by_calendar = own.as_ref().map(|own| own_calendar_continues(own, moments.len(), calendar, end));
        let by_neighbours = has_unusual_margin(&outermost, calendar, end);
        // Either test may be unable to tell. A step is partial if one test says so and the other does not disagree.
        if let (Some(true), Some(true) | None) | (None, Some(true)) = (by_calendar, by_neighbours) {
            partial.push(calendar.step_holding(outermost[0]));
        }
    }
    // The first may also be the last.
    partial.dedup();
    partial
}

/// Whether the calendar that the `count` rows themselves follow would put one more row inside the step at this end.
fn own_calendar_continues(own: &InferredCalendar, count: usize, calendar: &Calendar, end: End) -> bool {
    let last_t = count as i64 - 1 + own.skipped;
    let (at_end, beyond) = match end {
        End::First => (0, -1),
        End::Last => (last_t, last_t + 1),
    };
    let step_of = |t: i64| own.calendar.moment(t).map(|moment| calendar.step_holding(moment));
    step_of(at_end) == step_of(beyond)
}

/// The moment nearest to this end in each step, beginning with the outermost step and going on to its neighbours.
fn outermost_moments(moments: &[Moment], calendar: &Calendar, end: End) -> Vec<Moment> {
    let mut outermost: Vec<Moment> = Vec::new();
    for index in 0..moments.len() {
        let moment = match end {
            End::First => moments[index],
            End::Last => moments[moments.len() - 1 - index],
        };
        if outermost.last().is_none_or(|&other| calendar.step_holding(other) != calendar.step_holding(moment)) {
            outermost.push(moment);
        }
        if outermost.len() > NEIGHBOURS {
            break;
        }
    }
    outermost
}

/// Whether the rows stop further from the step's edge than they do in its neighbours. A shop's week that ends on
/// Saturday is whole if all its weeks do.
fn has_unusual_margin(outermost: &[Moment], calendar: &Calendar, end: End) -> Option<bool> {
    let (&own, neighbours) = outermost.split_first()?;
    if neighbours.len() < FEWEST_NEIGHBOURS {
        return None;
    }
    let mut margins = Vec::new();
    for &moment in neighbours {
        margins.push(margin(moment, calendar, end)?);
    }
    margins.sort_unstable();
    let median = margins[margins.len() / 2];
    let wide = margins[margins.len() * 9 / 10];
    // Margins vary where rows come at random, so the limit lies as far above their 90th percentile as that is above the
    // median.
    Some(margin(own, calendar, end)? > wide + (wide - median))
}

/// The time between `moment` and the edge of its step.
fn margin(moment: Moment, calendar: &Calendar, end: End) -> Option<i64> {
    let position = |moment: Moment| if calendar.is_absolute() { moment.instant() } else { moment.local };
    let t = calendar.step_holding(moment);
    Some(match end {
        End::First => position(moment) - position(calendar.moment(t)?),
        End::Last => position(calendar.moment(t + 1)?) - position(moment),
    })
}
