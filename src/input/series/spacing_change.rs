//! Rows that change their spacing for good, as when monthly totals give way to daily ones.
//!
//! A month's total is not a day's value with gaps around it, so only the last stretch is used.

use super::spacing::Spacing;
use super::timeline::{Timeline, are_similar_distances};
use crate::calendar::{Moment, infer};
use crate::input::sampling::median;
use crate::warning::Warning;

/// How many distances at an end of the rows are used to judge the spacing there. The last stretch must have at least as
/// many.
const DISTANCES_AT_AN_END: usize = 7;
/// A change of spacing is accepted only if the chance that randomly missing rows made the wider stretch so even is
/// below this.
const SIGNIFICANCE_LEVEL: f64 = 1e-4;

/// Takes the rows before such a change out of the `timeline`, unless the caller has said how to read them.
pub(super) fn keep_last_stretch(timeline: &mut Timeline, spacing: &Spacing) -> Option<Warning> {
    let is_settled = spacing.aggregate.is_some() || spacing.gaps.is_some() || spacing.calendar.is_some();
    if is_settled || timeline.is_counter {
        return None;
    }
    let instants = timeline.instants();
    let distances: Vec<i64> = instants.array_windows().map(|[earlier, later]| later - earlier).collect();
    let first_kept = start_of_last_stretch(&distances, |index| timeline.rows.values[timeline.order[index]])?;
    if let Some(frequency) = spacing.frequency {
        let kept: Vec<Moment> = timeline.order[first_kept..].iter().map(|&row| timeline.moments[row]).collect();
        infer(&kept, None).ok().filter(|inferred| inferred.calendar.frequency == frequency)?;
    }
    timeline.order.drain(..first_kept);
    Some(Warning::SpacingChanged { count: first_kept, first_kept: timeline.describe(timeline.order[0]) })
}

/// The index of the last stretch's first row, from the `distances` between the rows and the `value` of each.
fn start_of_last_stretch(distances: &[i64], value: impl Fn(usize) -> Option<f64>) -> Option<usize> {
    let reversed: Vec<i64> = distances.iter().rev().copied().collect();
    let shared_row = wider_start(distances).or_else(|| Some(distances.len() - wider_start(&reversed)?))?;
    if distances.len() - shared_row < DISTANCES_AT_AN_END {
        return None;
    }
    // The row between the two spacings may be the last total or the first day. It goes with the nearer value.
    let is_like_the_earlier = match [shared_row - 1, shared_row, shared_row + 1].map(value) {
        [Some(earlier), Some(own), Some(later)] => (own - earlier).abs() < (own - later).abs(),
        _ => false,
    };
    Some(shared_row + usize::from(is_like_the_earlier))
}

/// The number of `distances` at the start that are even, and wider than those at the end.
fn wider_start(distances: &[i64]) -> Option<usize> {
    let narrow = median(&distances[distances.len().checked_sub(DISTANCES_AT_AN_END)?..])?;
    let count = distances.iter().position(|&distance| distance < narrow || are_similar_distances(distance, narrow))?;
    let (start, rest) = distances.split_at(count);
    let even = start.array_windows().filter(|&&[a, b]| are_similar_distances(a, b)).count();
    let wide = median(start)?;
    // Laplace's rule of succession estimates how often gaps alone make such a distance, from the rest of the rows.
    let by_gaps = rest.iter().filter(|&&distance| are_similar_distances(distance, wide)).count();
    let chance = ((by_gaps + 1) as f64 / (rest.len() + 2) as f64).powf(even as f64);
    (narrow > 0 && 2 * even >= count && chance < SIGNIFICANCE_LEVEL).then_some(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    const MONTHS: [i64; 9] = [31, 28, 31, 30, 31, 30, 31, 31, 30];

    #[test]
    fn the_last_stretch_begins_with_its_own_first_row() {
        let months_then_days = [&MONTHS[..], &[1; 60]].concat();
        let with_totals = |count: usize| move |row: usize| Some(if row < count { 3000.0 } else { 100.0 });
        assert_eq!(start_of_last_stretch(&months_then_days, with_totals(9)), Some(9), "months by their first days");
        assert_eq!(start_of_last_stretch(&months_then_days, with_totals(10)), Some(10), "months by their last days");
        let days_then_months = [&[1; 60], &MONTHS[..]].concat();
        assert_eq!(start_of_last_stretch(&days_then_months, |_| None), Some(60));
    }

    #[test]
    fn gaps_are_no_change_of_spacing() {
        let sparse_start = [&[9, 4, 17, 2, 30, 5][..], &[1; 60]].concat();
        let short_end = [&[1; 200][..], &[2; 4]].concat();
        let often_skipping = [&[2; 5][..], &[1, 1, 2].repeat(30)].concat();
        for distances in [sparse_start, short_end, often_skipping, MONTHS.repeat(4), [1, 1, 1, 1, 3].repeat(20)] {
            assert_eq!(start_of_last_stretch(&distances, |_| None), None, "{distances:?}");
        }
    }
}
