//! Weighs the best model of each family, and picks one to stand for them all.
//!
//! A model is used several steps ahead, and on the present. So its weight goes by its errors at those leads, with the
//! recent ones counting most. A short history has too few such errors, and there the weight goes by the criterion.

use super::finalists::{Finalist, SHORTEST_SPAN};
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::candidate::{Candidate, Verdict};
use crate::estimate::plan::Criterion;

/// By the criterion, a finalist's weight is exp(−Δ²/(this·n)), for a Δ above the best. Between models that are all
/// somewhat wrong, Δ varies by chance in proportion to √n (Vuong 1989), so only a Δ well beyond that rules one out.
const TOLERANCE: f64 = 5.0;
/// By its errors ahead, the weight is their root mean square to the power −this·√m, where m is the number of stretches
/// of leads that do not overlap. On real series, values from 3 to 10 did equally well.
const SHARPNESS: f64 = 5.0;
/// At so many values the two weights count equally. The share of the errors ahead is n²/(n² + this²).
const EVEN_SHARES: f64 = 200.0;
/// Errors ahead are measured on at most so many values. Error i of n has the weight (i/n)³.
const MOST_ERRORS: usize = 2_000;
/// They reach four weeks of days or two seasons ahead, within two days of hours and a sixth of the history.
const MOST_LEADS: usize = 48;
const VALUES_PER_LEAD: usize = 6;
/// Beside the heaviest finalist's weight: the least that is kept at all, and the least that may be the pick.
const NEGLIGIBLE: f64 = 0.02;
const CONTENDER: f64 = 0.3;
/// The weights lean to the simple methods for trending series, since real series seldom follow any one model. From this
/// many values on, evidence that one does may overrule that leaning.
pub(in crate::estimate) const ENOUGH_FOR_EVIDENCE: usize = 120;
/// A model that returns to its mean, and is within this of the best, rules out the differenced ones that it beats; and
/// if the KPSS test doubts it, those that it beats by as much. It is strong evidence (Kass and Raftery 1995).
const BEYOND_A_WALK: f64 = 6.0;
/// In picking, each unit of BIC counts as this distance from the blend, in standard errors. Without it, a random walk
/// is seldom recognised. It shrinks with n beyond that many values, as chance differences in BIC grow.
const PARSIMONY: f64 = 0.06;
const PARSIMONY_UNTIL: f64 = 150.0;

pub(super) struct Weighing {
    pub criterion: Criterion,
    pub period: usize,
    /// Whether the KPSS test accepts a constant level.
    pub is_level: bool,
}

impl Weighing {
    /// Sets the weights, and drops the finalists that have next to none.
    pub fn weigh(&self, finalists: &mut Vec<Finalist>, log: &mut Vec<Candidate>, budget: &Budget) -> Result<()> {
        let count = shared_count(finalists);
        let scores: Vec<f64> = finalists.iter().map(|finalist| finalist.score(count, self.criterion)).collect();
        let best = scores.iter().copied().fold(f64::INFINITY, f64::min);
        let worst_if_differenced = self.worst_score_if_differenced(finalists, &scores, best);
        let share_ahead = 1.0 / (1.0 + (EVEN_SHARES / count as f64).powi(2));

        let mut log_weights = self.log_weights_by_errors_ahead(finalists, budget)?;
        for ((finalist, &score), log_weight) in finalists.iter().zip(&scores).zip(&mut log_weights) {
            let by_criterion = if score == best { 0.0 } else { -(score - best).powi(2) / (TOLERANCE * count as f64) };
            *log_weight = share_ahead * *log_weight + (1.0 - share_ahead) * by_criterion;
            if !log_weight.is_finite() || (finalist.is_differenced() && score > worst_if_differenced) {
                *log_weight = f64::MIN;
            }
        }
        let heaviest = log_weights.iter().copied().fold(f64::MIN, f64::max);
        let mut weights = Vec::new();
        for log_weight in log_weights {
            let weight = (log_weight - heaviest).exp();
            weights.push(if weight >= NEGLIGIBLE { weight } else { 0.0 });
        }
        let total: f64 = weights.iter().sum();

        for ((finalist, score), weight) in finalists.iter_mut().zip(scores).zip(weights) {
            finalist.weight = weight / total;
            let verdict = if score.is_finite() {
                Verdict::Finalist { score, weight: finalist.weight }
            } else {
                Verdict::NOT_FINITE
            };
            finalist.entry = log.len();
            log.push(Candidate::new(&finalist.fit.specification, verdict));
        }
        finalists.retain(|finalist| finalist.weight > 0.0);
        Ok(())
    }

    /// Infinite, unless a model that returns to its mean is among the `best`.
    fn worst_score_if_differenced(&self, finalists: &[Finalist], scores: &[f64], best: f64) -> f64 {
        let mut best_returning = f64::INFINITY;
        for (finalist, &score) in finalists.iter().zip(scores) {
            if shared_count(finalists) >= ENOUGH_FOR_EVIDENCE
                && score < best + BEYOND_A_WALK
                && finalist.returns_quickly()
            {
                best_returning = best_returning.min(score);
            }
        }
        if self.is_level { best_returning } else { best_returning + BEYOND_A_WALK }
    }

    fn log_weights_by_errors_ahead(&self, finalists: &[Finalist], budget: &Budget) -> Result<Vec<f64>> {
        let count = shared_count(finalists);
        let measured = count.min(MOST_ERRORS);
        let recency: Vec<f64> = (1..=measured).map(|i| (i as f64 / measured as f64).powi(3)).collect();
        let effective_count =
            recency.iter().sum::<f64>().powi(2) / recency.iter().map(|weight| weight * weight).sum::<f64>();
        let leads = self.leads(measured);
        let mut log_weights = Vec::new();
        for finalist in finalists {
            // Each coefficient has fitted some of these errors, and adds as much to future ones (Akaike 1970).
            let optimism = finalist.fit.coefficients() as f64 / count as f64;
            let log_error = finalist.error_ahead(leads, &recency, budget)?.ln() + optimism;
            log_weights.push(-SHARPNESS * (effective_count / leads as f64).sqrt() * log_error);
        }
        Ok(log_weights)
    }

    /// They do not depend on the horizon that was asked for, so neither does the model. A long history is taken to be
    /// forecast further, whatever its season.
    fn leads(&self, count: usize) -> usize {
        let seasons = if [5, 7].contains(&self.period) { 4 } else { 2 };
        let wanted = (seasons * self.period).max(SHORTEST_SPAN).max(count / (10 * VALUES_PER_LEAD));
        wanted.min(MOST_LEADS).min(count / VALUES_PER_LEAD).max(1)
    }
}

/// The number of one-step errors that every finalist has.
fn shared_count(finalists: &[Finalist]) -> usize {
    finalists.iter().map(Finalist::errors).min().unwrap_or(0).max(1)
}

/// Puts first the heaviest finalist for a blend. Otherwise it is the contender whose forecasts are nearest to the
/// blend's; or, given enough values, a simpler one that is nearly as near.
pub(super) fn rank(finalists: &mut [Finalist], is_blend: bool) {
    finalists.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    if is_blend || finalists.is_empty() {
        return;
    }
    let count = shared_count(finalists);
    let mut contenders: Vec<usize> = (0..finalists.len()).collect();
    contenders.retain(|&index| finalists[index].weight >= CONTENDER * finalists[0].weight);
    let standard_error = contenders.iter().map(|&index| finalists[index].standard_error).fold(f64::INFINITY, f64::min);
    let parsimony =
        if count >= ENOUGH_FOR_EVIDENCE { PARSIMONY * (PARSIMONY_UNTIL / count as f64).min(1.0) } else { 0.0 };

    let mut pick = 0;
    let mut least_cost = f64::INFINITY;
    for index in contenders {
        let finalist = &finalists[index];
        let cost = distance_from_blend(finalist, finalists) / standard_error
            + parsimony * finalist.score(count, Criterion::Bic);
        // A near tie goes to the heavier, so that rounding cannot decide.
        if cost < least_cost - 1e-4 {
            pick = index;
            least_cost = cost;
        }
    }
    finalists[..=pick].rotate_right(1);
}

/// The mean absolute difference between one finalist's forecasts and the weighted average of all.
fn distance_from_blend(one: &Finalist, all: &[Finalist]) -> f64 {
    let mut distance = 0.0;
    for (step, own) in one.path.iter().enumerate() {
        let gap: f64 = all.iter().map(|other| other.weight * (other.path[step] - own)).sum();
        distance += gap.abs();
    }
    distance / one.path.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_are_measured_as_far_ahead_as_such_data_is_forecast() {
        let leads = |period, count| Weighing { criterion: Criterion::Aicc, period, is_level: false }.leads(count);
        assert_eq!(
            [leads(7, 1000), leads(24, 2000), leads(288, 2000), leads(12, 60), leads(1, 5)],
            [28, 48, 48, 10, 1]
        );
    }
}
