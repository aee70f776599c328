//! The one selector: it takes the proposals of any kind that gain most, for as long as they are worth their penalties.
//!
//! Each round fits the pilot without the effects so far, asks the proposers, and selects from nothing among all that is
//! on offer. So one block that recurs beats the eight level shifts that would also describe it.

use super::pilot::Pilot;
use super::proposal::{Proposal, Selected, Term};
use super::round::{LEAST_DEGREES_OF_FREEDOM, MOST_EFFECTS, Round};
use super::scores::{Proposer, Scores};
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::evidence::penalty;

/// The first rounds also try what may be hidden. Later ones seldom add more than one small effect.
const TRIAL_ROUNDS: usize = 2;
const MOST_ROUNDS: usize = 4;
/// At most one of so many values is set aside as an outlier.
const VALUES_PER_OUTLIER: usize = 5;

pub(super) struct Selector<'a> {
    pub proposers: Vec<Box<dyn Proposer + 'a>>,
    /// That of rounding, in the pilot's units. The shocks' variance is never taken to be less.
    pub least_variance: f64,
    pub budget: &'a Budget,
}

impl Selector<'_> {
    /// The selection with the best penalised likelihood, starting from the `current` one. `pilot` is left as it was then.
    pub fn select(&self, pilot: &mut Pilot, mut current: Vec<Selected>) -> Result<Vec<Selected>> {
        let degrees_of_freedom = pilot.degrees_of_freedom();
        if degrees_of_freedom <= LEAST_DEGREES_OF_FREEDOM {
            return Ok(current);
        }
        let most_outliers = MOST_EFFECTS.min(pilot.sample.observed_count() / VALUES_PER_OUTLIER);
        let given: Vec<Proposal> = current.iter().map(|one| one.proposal.clone()).collect();
        let (mut best, mut best_point, mut best_score) = (Vec::new(), pilot.point.clone(), f64::INFINITY);
        for number in 0..MOST_ROUNDS {
            let pilot_fit = pilot.fit(&current, self.budget)?;
            let used: f64 = current.iter().map(|one| one.proposal.degrees_of_freedom).sum();
            let left = (degrees_of_freedom - used).max(LEAST_DEGREES_OF_FREEDOM);
            let (observed, is_a_trial) = (&pilot.sample.observed, number < TRIAL_ROUNDS);
            let scores =
                Scores::new(&pilot_fit, &current, observed, left, self.least_variance, is_a_trial, self.budget);
            let proposals = self.on_offer(&given, &scores)?;
            if proposals.is_empty() && number == 0 {
                return Ok(Vec::new());
            }

            let mut round = Round::new(&proposals, &scores, degrees_of_freedom, self.least_variance)?;
            round.add_forward(&scores, most_outliers)?;
            let tried = is_a_trial.then(|| round.selection());
            round.drop_backward()?;
            let score = round.score() + pilot_fit.precision.log_determinant;
            let improvement = best_score - score;
            if improvement > 0.0 {
                (best, best_point, best_score) = (round.selection(), pilot.point.clone(), score);
            }
            let has_more_to_try = tried.as_ref().is_some_and(|tried| tried.len() > current.len());
            current = tried.unwrap_or_else(|| round.selection());
            if current.is_empty() || (improvement < 2.0 * penalty(1) && !has_more_to_try) {
                break;
            }
        }
        pilot.point = best_point;
        Ok(best)
    }

    /// The `given` proposals, the dates that are selected now, and what each proposer offers.
    fn on_offer(&self, given: &[Proposal], scores: &Scores) -> Result<Vec<Proposal>> {
        let dates = scores.selected.iter().map(|one| &one.proposal).filter(|one| matches!(one.term, Term::Dates(_)));
        let mut proposals: Vec<Proposal> = given.iter().chain(dates).cloned().collect();
        for proposer in &self.proposers {
            self.budget.spend(100 * scores.len())?;
            for proposal in proposer.propose(scores)? {
                match proposals.iter_mut().find(|known| known.term == proposal.term) {
                    Some(known) => known.penalty = known.penalty.min(proposal.penalty),
                    None => proposals.push(proposal),
                }
            }
        }
        Ok(proposals)
    }
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;
    use crate::model::OutlierKind::*;

    #[test]
    fn clean_series_seldom_get_any_effect() {
        let has_effects = |&seed: &u64| !MadeUp::of(noise(seed, 200), 1.0).effects().is_empty();
        assert!((0..100).filter(has_effects).count() <= 3);
    }

    #[test]
    fn outliers_that_hide_each_other_are_all_found() {
        let times = [5, 12, 18, 24, 31];
        let series = MadeUp::noisy(40, 1.0, |t| 30.0 * f64::from(times.contains(&t)));
        assert_eq!(series.outliers(), times.map(|t| (t, Spike)));
    }

    #[test]
    fn units_change_nothing() {
        let series = MadeUp::noisy(100, 1.0, |t| 9.0 * f64::from(t == 30) + 7.0 * f64::from(t > 60));
        for unit in [1e-100, 3.0, 1e100] {
            let scaled = MadeUp::of(series.values.iter().flatten().map(|value| unit * value).collect(), 1.0);
            assert_eq!(scaled.outliers(), [(30, Spike), (61, Shift)]);
        }
    }
}
