//! Proposes that the trend has slowed, as when growth stops.
//!
//! A trend that has quickened is not proposed. Real growth seldom keeps up a new pace, and extending it made the
//! forecasts of the M3 series worse.

use crate::error::Result;
use crate::estimate::descriptive::slope;
use crate::estimate::effects::column::Changes;
use crate::estimate::effects::precision::Pattern;
use crate::estimate::effects::proposal::{Proposal, Term};
use crate::estimate::effects::scores::{Proposer, Scores};
use crate::estimate::evidence::penalty;

/// The share of the sample at each end in which no slope changes, as in the tests of Andrews (1993). A slope that has
/// held for less would be extended much further than it has been seen.
const TRIMMED: f64 = 0.15;

pub(in crate::estimate::effects) struct SlopeChanges;

impl Proposer for SlopeChanges {
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        let length = scores.len();
        let penalty = penalty(length);
        let margin = (TRIMMED * length as f64).ceil() as usize;
        let mut places = Vec::new();
        let mut views = vec![scores.pilot.weighted.clone()];
        for one in scores.selected {
            if let Term::SlopeChange { index } = one.proposal.term {
                places.push(index);
                // Under a better pilot, its place may turn out to be another.
                views.push(scores.weighted_with(|other| other.proposal.term == one.proposal.term)?);
            }
        }
        for (view, weighted) in views.into_iter().enumerate() {
            let explained = scores.explained_by(Pattern::Ramp, &weighted);
            let best = (margin + 1..length - margin).max_by(|&a, &b| explained[a].total_cmp(&explained[b]));
            // A ramp that begins at a place bends the line at the place before.
            let best =
                best.filter(|&index| explained[index] > scores.promising_squares(penalty)).map(|index| index - 1);
            let values = &scores.pilot.cleaned.values;
            let has_slowed = |&index: &usize| slope(&values[index..]).abs() < slope(&values[..=index]).abs();
            places.extend(best.filter(|index| view > 0 || has_slowed(index)));
        }
        let proposal = |index: usize| {
            Proposal::new(Term::SlopeChange { index }, Changes::starting_at(1, vec![-1.0; index], length), penalty)
        };
        Ok(places.into_iter().map(proposal).collect())
    }
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;

    #[test]
    fn growth_that_stops_is_a_change_of_slope() {
        let effects = MadeUp::noisy(80, 1.0, |t| 2.0 * t.min(60) as f64).effects();
        assert_within(effects.distance_from(100, |t| -2.0 * (60 - t).max(0) as f64), 0.0, 6.0);
    }

    #[test]
    fn growth_that_quickens_is_left_to_the_model() {
        assert_eq!(MadeUp::noisy(80, 1.0, |t| 2.0 * t.max(60) as f64).effects().in_t, []);
    }
}
