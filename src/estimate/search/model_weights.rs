//! Weighs the best model of each family, and picks one to stand for them all.
//!
//! An information criterion cannot compare models that are differenced differently, since they describe different
//! values. Their one-step forecasts of the same values can be compared.

use std::f64::consts::TAU;

use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::candidate::{Candidate, Verdict};
use crate::estimate::criteria::criterion;
use crate::estimate::fit::Fit;
use crate::estimate::plan::{Criterion, Plan};
use crate::estimate::residuals::Residuals;
use crate::estimate::sample::Sample;
use crate::forecast::Regressors;
use crate::model::MeanFunction;

/// A finalist's weight is exp(−Δ²/(this·n)), for a criterion Δ above the best. Between models that are all somewhat
/// wrong, Δ varies by chance in proportion to √n (Vuong 1989), so only a Δ well beyond that rules a model out.
const TOLERANCE: f64 = 5.0;
/// Beyond this many seasons, or values where there is no season, a history is long enough to decide by itself, and the
/// tolerance shrinks away.
const DECISIVE_CYCLES: f64 = 100.0;
/// Beside the heaviest finalist's weight: the least that is kept at all, and the least that may be the pick.
const NEGLIGIBLE: f64 = 0.02;
const CONTENDER: f64 = 0.3;
/// Forecasts are compared over two seasons, and at least this many steps, whatever horizon was asked for.
const SHORTEST_SPAN: usize = 8;

pub(super) struct Finalist {
    pub weight: f64,
    pub fit: Fit,
    /// Its place among the candidates, once it has been weighed.
    pub entry: usize,
    residuals: Residuals,
    /// Forecasts on the transformed scale, with each regressor held at its last value.
    path: Vec<f64>,
}

impl Finalist {
    pub fn new(fit: Fit, sample: &Sample, budget: &Budget) -> Result<Self> {
        let residuals = Residuals::of(&fit, sample, budget)?;
        let mean = MeanFunction::of(&fit.effects);
        let last_regressor = |index: usize| sample.regressor_values[index][sample.len() - 1];
        let span = SHORTEST_SPAN.max(2 * fit.orders().period.min(sample.len()));
        let deviations = residuals.forecaster.centres(span, &Regressors::default(), budget)?;
        let mut path = Vec::with_capacity(span);
        for (t, u) in (residuals.forecaster.next_t()..).zip(deviations) {
            path.push(u + mean.at(t, last_regressor));
        }
        Ok(Self { weight: 1.0, fit, entry: 0, residuals, path })
    }

    /// The criterion for the last `count` values, given those before.
    fn score(&self, count: usize, which: Criterion) -> f64 {
        let Residuals { standardised, variances, .. } = &self.residuals;
        let squares: f64 = standardised.iter().rev().take(count).map(|z| z * z).sum();
        let log_determinant: f64 = variances.iter().rev().take(count).map(|variance| variance.ln()).sum();
        // A model that happens to miss nothing in these values is not infinitely better than the others.
        let sigma2 = self.fit.sigma2 * (squares / count as f64).max(0.01);
        let log_likelihood = -0.5 * (count as f64 * ((TAU * sigma2).ln() + 1.0) + log_determinant);
        let coefficients = self.fit.coefficients();
        criterion(which, log_likelihood, coefficients, count.max(coefficients + 3)).unwrap_or(f64::INFINITY)
    }
}

/// Sets the weights, and drops the finalists that have next to none.
pub(super) fn weigh(finalists: &mut Vec<Finalist>, plan: &Plan, log: &mut Vec<Candidate>) {
    let count = finalists.iter().map(|finalist| finalist.residuals.standardised.len()).min().unwrap_or(0).max(1);
    let scores: Vec<f64> = finalists.iter().map(|finalist| finalist.score(count, plan.criterion)).collect();
    let best = scores.iter().copied().fold(f64::INFINITY, f64::min);
    let cycles = finalists.first().map_or(0.0, |first| count as f64 / first.fit.orders().period as f64);
    let tolerance = TOLERANCE * count as f64 / (1.0 + (cycles / DECISIVE_CYCLES).powi(2));
    let mut weights = Vec::new();
    for &score in &scores {
        let weight = if score == best { 1.0 } else { (-(score - best).powi(2) / tolerance).exp() };
        weights.push(if weight >= NEGLIGIBLE { weight } else { 0.0 });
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

/// Puts first the heaviest finalist for a blend, and otherwise the contender whose forecasts are nearest to the
/// blend's.
pub(super) fn rank(finalists: &mut [Finalist], is_blend: bool) {
    finalists.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    if is_blend || finalists.is_empty() {
        return;
    }
    let least_weight = CONTENDER * finalists[0].weight;
    let mut pick = 0;
    let mut nearest = distance_from_blend(&finalists[0], finalists);
    for (index, finalist) in finalists.iter().enumerate().skip(1) {
        if finalist.weight < least_weight {
            break;
        }
        let distance = distance_from_blend(finalist, finalists);
        // A near tie goes to the heavier, so that rounding cannot decide.
        if distance < 0.999 * nearest {
            pick = index;
            nearest = distance;
        }
    }
    finalists[..=pick].rotate_right(1);
}

/// The absolute differences between one finalist's forecasts and the weighted average of all, summed over the leads.
fn distance_from_blend(one: &Finalist, all: &[Finalist]) -> f64 {
    let mut distance = 0.0;
    for (step, own) in one.path.iter().enumerate() {
        let gap: f64 = all.iter().map(|other| other.weight * (other.path[step] - own)).sum();
        distance += gap.abs();
    }
    distance
}
