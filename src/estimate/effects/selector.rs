//! The one selector: it takes the proposals of any kind that gain most, for as long as they are worth their penalties.
//!
//! Each round fits the pilot without the effects so far, asks the proposers, and selects from nothing among all that is
//! on offer. So one block that recurs beats the eight level shifts that would also describe it.

use super::column::Changes;
use super::pilot::Pilot;
use super::proposal::{Proposal, Selected};
use super::scores::{Proposer, Scores};
use super::sweep::SweepTable;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::evidence::{Evidence, penalty, pooled_variance};

/// The first rounds also try what may be hidden. Later ones seldom add more than one small effect.
const TRIAL_ROUNDS: usize = 2;
const MOST_ROUNDS: usize = 4;
/// These keep a model short enough to be read. Outliers may also be no more than one value in five.
const MOST_EFFECTS: usize = 200;
const VALUES_PER_OUTLIER: usize = 5;
/// With fewer degrees of freedom than this left, nothing can be told from noise.
const LEAST_DEGREES_OF_FREEDOM: f64 = 3.0;

pub(super) struct Selector<'a> {
    pub proposers: Vec<Box<dyn Proposer + 'a>>,
    /// That of rounding, in the pilot's units. The shocks' variance is never taken to be less.
    pub least_variance: f64,
    pub budget: &'a Budget,
}

/// The proposals of one round, in a regression that holds some of them.
struct Round<'a> {
    proposals: &'a [Proposal],
    table: SweepTable,
    /// For each proposal, the variance of the shocks that it is measured against, unless the usual one is larger.
    local_variances: Vec<f64>,
    /// With nothing selected.
    degrees_of_freedom: f64,
    least_variance: f64,
    budget: &'a Budget,
}

impl Selector<'_> {
    /// The selection with the best penalised likelihood, starting from the `current` one. `pilot` is left as it was then.
    pub fn select(&self, pilot: &mut Pilot, mut current: Vec<Selected>) -> Result<Vec<Selected>> {
        let degrees_of_freedom = pilot.degrees_of_freedom();
        if degrees_of_freedom <= LEAST_DEGREES_OF_FREEDOM {
            return Ok(current);
        }
        let most_outliers = MOST_EFFECTS.min(pilot.sample.observed_count() / VALUES_PER_OUTLIER);
        let mut proposals: Vec<Proposal> = current.iter().map(|one| one.proposal.clone()).collect();
        let (mut best, mut best_point, mut best_score) = (Vec::new(), pilot.point.clone(), f64::INFINITY);
        for number in 0..MOST_ROUNDS {
            let pilot_fit = pilot.fit(&current, self.budget)?;
            let used: f64 = current.iter().map(|one| one.proposal.degrees_of_freedom).sum();
            let left = (degrees_of_freedom - used).max(LEAST_DEGREES_OF_FREEDOM);
            let (observed, is_a_trial) = (&pilot.sample.observed, number < TRIAL_ROUNDS);
            let scores =
                Scores::new(&pilot_fit, &current, observed, left, self.least_variance, is_a_trial, self.budget);
            self.renew(&mut proposals, &scores)?;
            if proposals.is_empty() && number == 0 {
                return Ok(Vec::new());
            }

            let mut round = Round::new(&proposals, &scores, degrees_of_freedom, self)?;
            round.add_forward(&scores, most_outliers)?;
            let tried = round.selection();
            round.drop_backward()?;
            let score = round.score() + pilot_fit.precision.log_determinant;
            let improvement = best_score - score;
            if improvement > 0.0 {
                (best, best_point, best_score) = (round.selection(), pilot.point.clone(), score);
            }
            let has_more_to_try = is_a_trial && tried.len() > current.len();
            current = if is_a_trial { tried } else { round.selection() };
            if current.is_empty() || (improvement < 2.0 * penalty(1) && !has_more_to_try) {
                break;
            }
        }
        pilot.point = best_point;
        Ok(best)
    }

    /// Keeps the `proposals` that go by the calendar, and adds those of every proposer.
    fn renew(&self, proposals: &mut Vec<Proposal>, scores: &Scores) -> Result<()> {
        proposals.retain(|proposal| proposal.term.goes_by_the_calendar());
        for proposer in &self.proposers {
            self.budget.spend(100 * scores.len())?;
            for proposal in proposer.propose(scores)? {
                match proposals.iter_mut().find(|known| known.term == proposal.term) {
                    Some(known) => known.penalty = known.penalty.min(proposal.penalty),
                    None => proposals.push(proposal),
                }
            }
        }
        Ok(())
    }
}

impl<'a> Round<'a> {
    fn new(
        proposals: &'a [Proposal],
        scores: &Scores,
        degrees_of_freedom: f64,
        selector: &Selector<'a>,
    ) -> Result<Self> {
        let mut series = scores.pilot.residuals.clone();
        for one in scores.selected {
            one.proposal.column.add_to(&mut series, one.size);
        }
        let columns: Vec<&Changes> = proposals.iter().map(|proposal| &proposal.column).collect();
        let regression = scores.pilot.regression(&columns, &series, selector.budget)?;
        // An effect must show at each of its occasions, so one wild value cannot make one.
        let mut local_variances = Vec::new();
        for (proposal, apart) in proposals.iter().zip(regression.disagreements) {
            let among_occasions = pooled_variance(scores.trial_variance, apart.squares, apart.degrees_of_freedom);
            let is_recurring = apart.degrees_of_freedom > 0.0;
            local_variances.push(proposal.local_variance.max(if is_recurring { among_occasions } else { 0.0 }));
        }
        let Selector { least_variance, budget, .. } = *selector;
        Ok(Self { proposals, table: regression.table, local_variances, degrees_of_freedom, least_variance, budget })
    }

    fn selected(&self) -> impl Iterator<Item = usize> {
        (0..self.proposals.len()).filter(|&index| self.table.is_in(index))
    }

    fn degrees_of_freedom_left(&self) -> f64 {
        self.degrees_of_freedom - self.selected().map(|index| self.proposals[index].degrees_of_freedom).sum::<f64>()
    }

    fn residual_squares(&self) -> f64 {
        self.table.residual_squares() + self.degrees_of_freedom * self.least_variance
    }

    /// The variance that a proposal is measured against. A season's octave has a measure of its own, from how well its
    /// cycles agree. Any other effect must stand out both from its peers and from the `usual` shocks.
    fn variance_for(&self, index: usize, usual: f64) -> f64 {
        let local = self.local_variances[index];
        if self.proposals[index].term.period().is_some() { local } else { local.max(usual) }
    }

    /// That variance over the `usual` one.
    fn noisiness(&self, index: usize, usual: f64) -> f64 {
        self.variance_for(index, usual) / usual
    }

    /// What a proposal's `chi_square` must pay for: its coefficients and its `penalty`.
    fn price(&self, index: usize, chi_square: f64, noisiness: f64, penalty: f64) -> f64 {
        let degrees_of_freedom = self.proposals[index].degrees_of_freedom;
        noisiness * (Evidence { chi_square: chi_square / noisiness, degrees_of_freedom }.cost() + penalty)
    }

    /// Takes in the proposal that is furthest above its price, until none is.
    fn add_forward(&mut self, scores: &Scores, mut room_for_outliers: usize) -> Result<()> {
        let mut left = self.degrees_of_freedom - LEAST_DEGREES_OF_FREEDOM;
        let bar_share = scores.bar(1.0);
        for _ in 0..MOST_EFFECTS {
            let mut surpluses = Vec::new();
            for (index, proposal) in self.proposals.iter().enumerate() {
                let fits = proposal.degrees_of_freedom <= left && proposal.term.outlying_values() <= room_for_outliers;
                let chi_square = self.table.explained_by(index) / scores.trial_variance;
                let penalty = bar_share * proposal.penalty;
                if fits && self.table.can_enter(index) && proposal.term.allows(self.table.estimate(index)) {
                    // An outlier's echo makes its own peers look noisy, until it has been taken out.
                    let ignores_peers = scores.is_a_trial && proposal.term.outlying_values() > 0;
                    let noisiness = if ignores_peers { 1.0 } else { self.noisiness(index, scores.trial_variance) };
                    let surplus = chi_square - self.price(index, chi_square, noisiness, penalty);
                    surpluses.extend((surplus > 0.0).then_some((index, surplus)));
                }
            }
            let Some(index) = self.strongest(&surpluses) else { break };
            self.budget.spend(self.proposals.len().pow(2))?;
            self.table.sweep(index);
            left -= self.proposals[index].degrees_of_freedom;
            room_for_outliers -= self.proposals[index].term.outlying_values();
        }
        Ok(())
    }

    /// The proposal with the largest of these `surpluses`. A part of a season also has those of all its parts.
    fn strongest(&self, surpluses: &[(usize, f64)]) -> Option<usize> {
        let period_of = |index: usize| self.proposals[index].term.period();
        let (mut best, mut best_surplus) = (None, 0.0);
        for &(index, mut surplus) in surpluses {
            if let Some(period) = period_of(index) {
                let together: f64 =
                    surpluses.iter().filter(|(other, _)| period_of(*other) == Some(period)).map(|(_, own)| own).sum();
                surplus += together;
            }
            // A near tie goes to the first, so that rounding cannot decide.
            if surplus > (1.0 + 1e-9) * best_surplus {
                (best, best_surplus) = (Some(index), surplus);
            }
        }
        best
    }

    /// For each selected proposal: its place, its likelihood ratio with Bartlett's correction, and its price.
    fn balances(&self) -> Vec<Balance> {
        let (squares, left) = (self.residual_squares(), self.degrees_of_freedom_left());
        let mut balances = Vec::new();
        for index in self.selected() {
            let Proposal { degrees_of_freedom, penalty, .. } = self.proposals[index];
            let explained = self.table.explained_by(index);
            let chi_square = (left + degrees_of_freedom / 2.0) * (explained / squares).ln_1p();
            // The ratio measures the effect against a variance between those with it and without it.
            let variance = explained / chi_square;
            let chi_square =
                if self.proposals[index].term.allows(self.table.coefficient(index)) { chi_square } else { 0.0 };
            balances.push(Balance {
                index,
                chi_square,
                price: self.price(index, chi_square, self.noisiness(index, variance), penalty),
            });
        }
        balances
    }

    /// Drops the proposal that is furthest below its price, until none is.
    fn drop_backward(&mut self) -> Result<()> {
        while let Some(worst) = self.balances().into_iter().min_by(|a, b| a.surplus().total_cmp(&b.surplus()))
            && worst.surplus() <= 0.0
        {
            self.budget.spend(self.proposals.len().pow(2))?;
            self.table.sweep(worst.index);
        }
        Ok(())
    }

    /// The penalised −2 ln L, less the pilot's log-determinant.
    fn score(&self) -> f64 {
        let prices: f64 = self.balances().iter().map(|balance| balance.price).sum();
        self.degrees_of_freedom * self.residual_squares().ln() + prices
    }

    fn selection(&self) -> Vec<Selected> {
        let variance = self.residual_squares() / self.degrees_of_freedom_left();
        let mut selection = Vec::new();
        for index in self.selected() {
            let proposal = self.proposals[index].clone();
            let chi_square = self.table.explained_by(index) / self.variance_for(index, variance);
            let evidence = Evidence { chi_square, degrees_of_freedom: proposal.degrees_of_freedom };
            selection.push(Selected { proposal, size: self.table.coefficient(index), evidence });
        }
        selection
    }
}

struct Balance {
    index: usize,
    chi_square: f64,
    price: f64,
}

impl Balance {
    fn surplus(&self) -> f64 {
        self.chi_square - self.price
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
