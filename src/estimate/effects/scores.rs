//! What the pilot's residuals say for every simple effect at once, so that proposers can screen their candidates.
//!
//! A column x would take (xᵀQe)²/xᵀQx off the residuals' squares. The first factor is its score, and the second its
//! information. One pass over the series gives both for a pattern at every place (Chen and Liu 1993).

use std::cell::OnceCell;

use super::column::summed;
use super::pilot::PilotFit;
use super::precision::Pattern;
use super::proposal::{Proposal, Selected};
use super::stretch::Stretch;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::descriptive::robust_scale;
use crate::estimate::evidence::{Evidence, pooled_variance};
use crate::estimate::residuals::Residuals;
use crate::model::real::add_scaled;

/// Effects hide each other, and the pilot adapts to those that it lacks. So at first a proposal is tried if it gains
/// this share of its penalty, and it is judged once the pilot has been fitted without it.
const WORTH_TRYING: f64 = 0.5;

/// One kind of effect.
pub(super) trait Proposer {
    /// Its candidates that are promising, and those that are selected now, in their revised shape. The selector itself
    /// remembers the selected dates, whose columns never change.
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>>;
}

/// Sums over the occasions of an effect, which lie far enough apart to be independent.
#[derive(Clone, Copy, Default)]
pub(super) struct Occasions {
    count: f64,
    score: f64,
    information: f64,
    /// The squares that they would explain with a coefficient each.
    explained_apart: f64,
}

impl Occasions {
    pub fn add(&mut self, score: f64, information: f64) {
        self.count += 1.0;
        self.score += score;
        self.information += information;
        self.explained_apart += score * score / information.max(f64::EPSILON);
    }
}

pub(super) struct Scores<'a> {
    pub pilot: &'a PilotFit,
    /// The effects that the residuals are without.
    pub selected: &'a [Selected],
    pub observed: &'a [bool],
    /// The score and the information of a spike at each place.
    pub of_spikes: Vec<f64>,
    pub spike_information: Vec<f64>,
    /// Each value's distance from what all the others say of it, in the units of one shock.
    pub interpolation_errors: Vec<f64>,
    /// The mean square of the shocks.
    pub variance: f64,
    /// The same by their median size, in a round that tries what may be hidden.
    pub trial_variance: f64,
    pub is_a_trial: bool,
    innovations: OnceCell<Vec<f64>>,
    pub budget: &'a Budget,
}

impl<'a> Scores<'a> {
    /// The residuals have so many `degrees_of_freedom`, and the shocks at least the `least_variance`.
    pub fn new(
        pilot: &'a PilotFit,
        selected: &'a [Selected],
        observed: &'a [bool],
        degrees_of_freedom: f64,
        least_variance: f64,
        is_a_trial: bool,
        budget: &'a Budget,
    ) -> Self {
        let of_spikes = scores_of(Pattern::Spike, &pilot.weighted);
        let spike_information = pilot.precision.information(Pattern::Spike);
        let mut interpolation_errors = Vec::with_capacity(of_spikes.len());
        for (score, information) in of_spikes.iter().zip(&spike_information) {
            interpolation_errors.push(score.abs() / information.max(f64::EPSILON).sqrt());
        }
        let mean_square = pilot.residuals.dot(&pilot.weighted).max(0.0) / degrees_of_freedom;
        let mut trial_variance = mean_square;
        if is_a_trial {
            let seen = interpolation_errors.iter().zip(observed).filter(|(_, is_observed)| **is_observed);
            trial_variance = mean_square.min(robust_scale(seen.map(|(error, _)| *error).collect()).powi(2));
        }
        Self {
            pilot,
            selected,
            observed,
            of_spikes,
            spike_information,
            interpolation_errors,
            variance: mean_square + least_variance,
            trial_variance: trial_variance + least_variance,
            is_a_trial,
            innovations: OnceCell::new(),
            budget,
        }
    }

    pub fn len(&self) -> usize {
        self.observed.len()
    }

    /// The pilot's one-step errors in the units of one shock. They end with the sample, and a perfect fit has zeros.
    pub fn innovations(&self) -> Result<&[f64]> {
        if let Some(innovations) = self.innovations.get() {
            return Ok(innovations);
        }
        let innovations = self.innovations_with(|_| false)?;
        Ok(self.innovations.get_or_init(|| innovations))
    }

    /// The same with the selected effects that pass `is_put_back` in the series again.
    pub fn innovations_with(&self, is_put_back: impl Fn(&Selected) -> bool) -> Result<Vec<f64>> {
        let PilotFit { fit, cleaned, .. } = self.pilot;
        let put_back = self.selected.iter().filter(|one| is_put_back(one)).map(|one| (&one.proposal.column, one.size));
        let mut sample = cleaned.clone();
        add_scaled(&mut sample.values, 1.0, &summed(put_back, self.len()));
        let mut innovations = vec![0.0; fit.observations];
        add_scaled(&mut innovations, fit.sigma2.sqrt(), &Residuals::of(fit, &sample, self.budget)?.standardised);
        Ok(innovations)
    }

    /// The gain that this round asks of a proposal with this `penalty`.
    pub fn bar(&self, penalty: f64) -> f64 {
        if self.is_a_trial { WORTH_TRYING * penalty } else { penalty }
    }

    /// The squares that one coefficient must explain to be worth proposing: those whose gain is the bar.
    pub fn promising_squares(&self, penalty: f64) -> f64 {
        let bar = self.bar(penalty);
        (bar + Evidence::single(bar).cost()) * self.trial_variance
    }

    /// How far the squares that one coefficient for all the `occasions` explains are beyond the promising ones. As in the
    /// selector, it is measured against the scatter among them if that is larger than the shocks'.
    pub fn promise_of(&self, occasions: Occasions, penalty: f64) -> f64 {
        let Occasions { count, score, information, explained_apart } = occasions;
        if information <= 0.0 {
            return 0.0;
        }
        let explained = score * score / information;
        let among_occasions = pooled_variance(self.trial_variance, explained_apart - explained, count - 1.0);
        explained - self.promising_squares(penalty) * (among_occasions / self.trial_variance).max(1.0)
    }

    /// For each place, the squares that a `pattern` which begins there would explain beside the pilot's drift.
    /// `weighted` is P·c of the residuals.
    pub fn explained_by(&self, pattern: Pattern, weighted: &Stretch) -> Vec<f64> {
        let mut explained = scores_of(pattern, weighted);
        let information = match pattern {
            Pattern::Spike => self.spike_information.clone(),
            _ => self.pilot.precision.information(pattern),
        };
        let mut shared = vec![0.0; self.len()];
        if let (Pattern::Shift | Pattern::Ramp, Some(drift)) = (pattern, &self.pilot.unit_drift) {
            shared = scores_of(pattern, drift);
        }
        for ((score, whole), shared) in explained.iter_mut().zip(information).zip(shared) {
            let left = whole - shared * shared;
            *score = if left > 1e-6 * whole.max(1.0) { *score * *score / left } else { 0.0 };
        }
        explained
    }

    /// P·c of the residuals, with the selected effects that pass `is_put_back` among them again.
    pub fn weighted_with(&self, is_put_back: impl Fn(&Selected) -> bool) -> Result<Stretch> {
        let mut weighted = self.pilot.weighted.clone();
        for one in self.selected.iter().filter(|one| is_put_back(one)) {
            for piece in &one.proposal.column.pieces {
                weighted.add(one.size, &self.pilot.precision.times(piece, self.budget)?);
            }
        }
        Ok(weighted)
    }
}

/// From P·c of a series to the score of the `pattern` that begins at each place.
pub(super) fn scores_of(pattern: Pattern, weighted: &Stretch) -> Vec<f64> {
    let mut scores = weighted.values.clone();
    add_scaled(&mut scores, -1.0, weighted.values.get(1..).unwrap_or_default());
    if pattern != Pattern::Spike {
        scores.reverse();
        pattern.apply(&mut scores);
        scores.reverse();
    }
    scores
}
