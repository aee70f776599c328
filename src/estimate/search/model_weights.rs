//! Weighs the best model of each family, and picks one to stand for them all.
//!
//! The weights lean to the simple methods for trending series, since real series seldom follow any one model. Where
//! there are enough values to show that one does, evidence overrules that leaning.

use super::finalists::Finalist;
use crate::estimate::candidate::{Candidate, Verdict};
use crate::estimate::plan::{Criterion, Plan};

/// A finalist's weight is exp(−Δ²/(this·n)), for a criterion Δ above the best. Between models that are all somewhat
/// wrong, Δ varies by chance in proportion to √n (Vuong 1989), so only a Δ well beyond that rules a model out.
const TOLERANCE: f64 = 5.0;
/// Beside the heaviest finalist's weight: the least that is kept at all, and the least that may be the pick.
const NEGLIGIBLE: f64 = 0.02;
const CONTENDER: f64 = 0.3;
/// From this many values on, evidence may overrule the leaning.
pub(in crate::estimate) const ENOUGH_FOR_EVIDENCE: usize = 120;
/// A model that returns to its mean, and is within this of the best, rules out the differenced ones that it beats; and
/// if the KPSS test doubts it, those that it beats by as much.
const BEYOND_A_WALK: f64 = 6.0;
/// In picking, each unit of BIC counts as this distance from the blend, in standard errors. It shrinks with n beyond
/// that many values, as chance differences in BIC grow.
const PARSIMONY: f64 = 0.06;
const PARSIMONY_UNTIL: f64 = 150.0;

/// Sets the weights, and drops the finalists that have next to none. `is_level` is what the KPSS test says.
pub(super) fn weigh(finalists: &mut Vec<Finalist>, plan: &Plan, is_level: bool, log: &mut Vec<Candidate>) {
    let count = shared_count(finalists);
    let scores: Vec<f64> = finalists.iter().map(|finalist| finalist.score(count, plan.criterion)).collect();
    let scored = || finalists.iter().zip(scores.iter().copied());
    let best = scores.iter().copied().fold(f64::INFINITY, f64::min);
    let mut best_returning = f64::INFINITY;
    for (finalist, score) in scored() {
        if count >= ENOUGH_FOR_EVIDENCE && score < best + BEYOND_A_WALK && finalist.returns_quickly() {
            best_returning = best_returning.min(score);
        }
    }
    let margin = if is_level { 0.0 } else { BEYOND_A_WALK };

    let mut weights = Vec::new();
    for (finalist, score) in scored() {
        let is_overruled = finalist.is_differenced() && best_returning + margin < score;
        let weight = if score == best { 1.0 } else { (-(score - best).powi(2) / (TOLERANCE * count as f64)).exp() };
        weights.push(if weight >= NEGLIGIBLE && !is_overruled { weight } else { 0.0 });
    }
    let total: f64 = weights.iter().sum();

    for ((finalist, score), weight) in finalists.iter_mut().zip(scores).zip(weights) {
        finalist.weight = weight / total;
        let verdict =
            if score.is_finite() { Verdict::Finalist { score, weight: finalist.weight } } else { Verdict::NOT_FINITE };
        finalist.entry = log.len();
        log.push(Candidate::new(&finalist.fit.shape, verdict));
    }
    finalists.retain(|finalist| finalist.weight > 0.0);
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
    if contenders.iter().any(|&index| !finalists[index].has_cancelling_factors()) {
        contenders.retain(|&index| !finalists[index].has_cancelling_factors());
    }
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
