//! One round of the selector: a regression that takes proposals in, and drops them again.

use super::column::Changes;
use super::proposal::{Noise, Proposal, Selected};
use super::scores::Scores;
use super::sweep::SweepTable;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::evidence::{Evidence, pooled_variance};

/// This keeps a model short enough to be read.
pub(super) const MOST_EFFECTS: usize = 200;
/// With fewer degrees of freedom than this left, nothing can be told from noise.
pub(super) const LEAST_DEGREES_OF_FREEDOM: f64 = 3.0;

/// The proposals of one round, in a regression that holds some of them.
pub(super) struct Round<'a> {
    proposals: &'a [Proposal],
    table: SweepTable,
    /// For each proposal, the variance that its occasions show. It is 0 for one that has a single occasion.
    among_occasions: Vec<f64>,
    /// With nothing selected.
    degrees_of_freedom: f64,
    least_variance: f64,
    budget: &'a Budget,
}

impl<'a> Round<'a> {
    pub fn new(
        proposals: &'a [Proposal],
        scores: &Scores<'a>,
        degrees_of_freedom: f64,
        least_variance: f64,
    ) -> Result<Self> {
        let budget = scores.budget;
        let mut series = scores.pilot.residuals.clone();
        for one in scores.selected {
            one.proposal.column.add_to(&mut series, one.size);
        }
        let columns: Vec<&Changes> = proposals.iter().map(|proposal| &proposal.column).collect();
        let regression = scores.pilot.regression(&columns, &series, budget)?;
        let mut among_occasions = Vec::new();
        for apart in regression.disagreements {
            let pooled = pooled_variance(scores.trial_variance, apart.squares, apart.degrees_of_freedom);
            among_occasions.push(if apart.degrees_of_freedom > 0.0 { pooled } else { 0.0 });
        }
        Ok(Self { proposals, table: regression.table, among_occasions, degrees_of_freedom, least_variance, budget })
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

    /// The variance that a proposal is measured against, if the shocks have the `usual` one.
    fn variance_for(&self, index: usize, usual: f64) -> f64 {
        match self.proposals[index].noise {
            Noise::Usual => usual.max(self.among_occasions[index]),
            Noise::OfPeers(variance) => usual.max(variance),
            Noise::Own(variance) => variance,
        }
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
    pub fn add_forward(&mut self, scores: &Scores, mut room_for_outliers: usize) -> Result<()> {
        let mut left = self.degrees_of_freedom - LEAST_DEGREES_OF_FREEDOM;
        let bar_share = scores.bar(1.0);
        for _ in 0..MOST_EFFECTS {
            let mut surpluses = Vec::new();
            for (index, proposal) in self.proposals.iter().enumerate() {
                let fits = proposal.degrees_of_freedom <= left && proposal.term.outlying_values() <= room_for_outliers;
                let chi_square = self.table.explained_by(index) / scores.trial_variance;
                let penalty = bar_share * proposal.penalty;
                if fits && self.table.can_enter(index) && proposal.sizes.contains(&self.table.estimate(index)) {
                    // A wild value makes its own peers look noisy, until a trial has taken it out.
                    let ignores_peers = scores.is_a_trial && matches!(proposal.noise, Noise::OfPeers(_));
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
                if self.proposals[index].sizes.contains(&self.table.coefficient(index)) { chi_square } else { 0.0 };
            balances.push(Balance {
                index,
                chi_square,
                price: self.price(index, chi_square, self.noisiness(index, variance), penalty),
            });
        }
        balances
    }

    /// Drops the proposal that is furthest below its price, until none is.
    pub fn drop_backward(&mut self) -> Result<()> {
        while let Some(worst) = self.balances().into_iter().min_by(|a, b| a.surplus().total_cmp(&b.surplus()))
            && worst.surplus() <= 0.0
        {
            self.budget.spend(self.proposals.len().pow(2))?;
            self.table.sweep(worst.index);
        }
        Ok(())
    }

    /// The penalised −2 ln L, less the pilot's log-determinant.
    pub fn score(&self) -> f64 {
        let prices: f64 = self.balances().iter().map(|balance| balance.price).sum();
        self.degrees_of_freedom * self.residual_squares().ln() + prices
    }

    pub fn selection(&self) -> Vec<Selected> {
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
