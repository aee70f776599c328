//! Keeps only those sudden jumps as level shifts that move the series' level for good.
//!
//! The likelihood sees a few steps around each jump, and cannot tell. A flood drains away by ordinary shocks, and taking
//! its jump out would leave a step in a series that had none. A disk is emptied whenever it is nearly full, and with
//! those jumps taken out it would be forecast to climb for ever.

use super::pilot::Pilot;
use super::proposal::Selected;
use crate::estimate::descriptive::median;
use crate::estimate::evidence::{Evidence, FEWEST_CYCLES, penalty};
use crate::model::polynomial::accumulate;

/// The levels before and after a shift are compared over one such part of the sample.
const PARTS: usize = 10;
/// What is undone by more than this share is nearer to not having happened.
pub(super) const MOST_UNDONE: f64 = 0.5;

/// The `selected` effects without the shifts that are not new levels.
pub(super) fn keep_new_levels(mut selected: Vec<Selected>, pilot: &Pilot) -> Vec<Selected> {
    if !selected.iter().any(Selected::is_a_shift) {
        return selected;
    }
    if are_clearings(&selected, pilot) {
        selected.retain(|one| !one.is_a_shift());
        return selected;
    }
    let cleaned = pilot.less(&selected).values;
    selected.retain(|one| match one.outlier().filter(|_| one.is_a_shift()) {
        Some((index, _)) => change_of_level(&cleaned, index, pilot.period()) / one.size > -MOST_UNDONE,
        None => true,
    });
    selected
}

/// The mean of some whole seasons of `values` from `index` on, less that of as many before it, beyond the usual change.
fn change_of_level(values: &[f64], index: usize, period: usize) -> f64 {
    let steps = (values.len() / PARTS).next_multiple_of(period).min(index).min(values.len() - index) / period * period;
    if steps == 0 {
        return 0.0;
    }
    let mut sums: Vec<f64> = std::iter::once(0.0).chain(values.iter().map(|value| value - values[0])).collect();
    accumulate(&mut sums);
    let change_at = |at: usize| (sums[at + steps] - 2.0 * sums[at] + sums[at - steps]) / steps as f64;
    change_at(index) - median((steps..=values.len() - steps).map(change_at).collect())
}

/// Whether the `selected` shifts undo most of the trend, and come when the series is furthest along it.
///
/// If they came at random times, the share of the values that lie further out than the one before a shift would be
/// uniform, and −2 Σ ln(share) would be χ² on two degrees of freedom for each shift (Fisher 1925).
fn are_clearings(selected: &[Selected], pilot: &Pilot) -> bool {
    let (shifts, others): (Vec<Selected>, Vec<Selected>) = selected.iter().cloned().partition(Selected::is_a_shift);
    let values = pilot.less(&others).values;
    let mut evidence = Evidence { chi_square: 0.0, degrees_of_freedom: 2.0 * shifts.len() as f64 };
    let mut total = 0.0;
    for shift in &shifts {
        let Some((index, _)) = shift.outlier() else { continue };
        let before = values[index.saturating_sub(1)];
        let further_out = values.iter().filter(|&&value| (value - before) * shift.size <= 0.0).count();
        evidence.chi_square -= 2.0 * (further_out as f64 / values.len() as f64).ln();
        total += shift.size;
    }
    let rise_without_shifts = values[values.len() - 1] - values[0] - total;
    shifts.len() >= FEWEST_CYCLES && -total / rise_without_shifts > MOST_UNDONE && evidence.gain() > penalty(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::effects::precision::Pattern;
    use crate::estimate::effects::proposal::Proposal;
    use crate::estimate::made_up::*;
    use crate::estimate::sample::Sample;

    fn cleared_at(times: &[i64]) -> MadeUp {
        let since = |t: i64| t - times.iter().copied().filter(|&time| time <= t).max().unwrap_or(0);
        MadeUp::noisy(300, 1.0, |t| 3.0 * since(t) as f64)
    }

    #[test]
    fn falls_from_a_ceiling_stay_in_the_series() {
        assert_eq!(cleared_at(&[52, 110, 160, 221, 275]).outliers(), []);
    }

    #[test]
    fn a_jump_that_drains_away_is_no_new_level() {
        let shifts_kept = |kept_each_step: f64| {
            let jump = |t: i32| if t >= 500 { kept_each_step.powi(t - 500) } else { 0.0 };
            let pilot = Pilot::new(&Sample::of_values((0..1000).map(jump).collect()), 1, Vec::new());
            let proposal = Proposal::outlier(500, Pattern::Shift, 1000, 0.0);
            keep_new_levels(vec![Selected { proposal, size: 1.0, evidence: Evidence::single(100.0) }], &pilot).len()
        };
        assert_eq!([shifts_kept(0.95), shifts_kept(1.0)], [0, 1]);
    }

    #[test]
    fn three_restarts_of_a_counter_are_no_habit_yet() {
        assert_eq!(cleared_at(&[85, 171, 255]).outliers().len(), 3);
    }

    #[test]
    fn falls_from_any_height_are_shifts() {
        assert_eq!(cleared_at(&[20, 50, 175, 190, 215]).outliers().len(), 5);
    }
}
