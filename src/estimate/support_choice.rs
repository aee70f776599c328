//! Chooses what values a model's forecasts may take, and how far it extrapolates.

use super::evidence::FEWEST_CYCLES;
use super::fit::Fit;
use super::intermittence::lumpiness;
use super::plan::{Bounds, Plan};
use super::residuals::Residuals;
use crate::forecast::Series;
use crate::model::{ExtrapolationLimit, Support, Transform, to_significant_digits};

/// After so many steps without a fall, the rule of succession gives the next step a chance of 5% to be one.
const FEWEST_WITHOUT_A_FALL: usize = 20;
/// Growth on logs compounds, so a forecast may rise to only so many times the largest value.
const TIMES_THE_LARGEST: f64 = 4.0;
/// On another scale it may rise above that value by so many times the range of the history.
const RANGES: f64 = 20.0;
/// Growth without any noise is followed until it has multiplied by e to half this power.
const OF_PERFECT_GROWTH: f64 = 100.0;
/// The present level is the mean of so many values.
const LATEST: usize = 4;

/// `recent` is the part of `series` that the model was estimated from.
pub(super) fn choose(series: &Series, recent: &Series, plan: &Plan, fit: &Fit, residuals: &Residuals) -> Support {
    let mut support = Support::ANY;
    match plan.bounds.or(plan.is_a_search().then_some(Bounds::Auto)) {
        Some(Bounds::Given { low, high }) => support = Support { low, high, ..support },
        Some(Bounds::Auto) if series.is_never_negative() => support.low = 0.0,
        Some(Bounds::Auto) | None => {}
    }
    support.is_whole = plan.whole_numbers.unwrap_or(plan.is_a_search()) && series.is_whole();
    if plan.is_a_search() && support.low == 0.0 && fit.transform == Transform::None {
        support.is_mostly_zeros = recent.is_mostly_zeros();
        if plan.is_intermittent {
            support.intermittent = lumpiness(recent, &residuals.standardised, fit.sigma2);
        }
    }
    let values: Vec<f64> = recent.values.iter().flatten().copied().collect();
    let has_risen = values.windows(2).filter(|pair| pair[1] > pair[0]).count() >= FEWEST_CYCLES;
    let has_never_fallen = values.len() >= FEWEST_WITHOUT_A_FALL && series.values.iter().flatten().is_sorted();
    support.never_falls =
        plan.is_a_search() && matches!(plan.bounds, None | Some(Bounds::Auto)) && has_risen && has_never_fallen;
    support
}

/// The distance from the present level to the highest value that a person would still accept.
pub(super) fn extrapolation_limit(series: &Series, plan: &Plan, fit: &Fit) -> ExtrapolationLimit {
    let is_log = fit.transform.lambda() == Some(0.0);
    if !plan.is_a_search() || (fit.log_likelihood.is_none() && !is_log) {
        return ExtrapolationLimit::NONE;
    }
    if fit.log_likelihood.is_none() {
        return ExtrapolationLimit(OF_PERFECT_GROWTH);
    }
    let values = || series.values.iter().flatten().copied();
    let (least, largest) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
    let highest = if is_log { TIMES_THE_LARGEST * largest } else { largest + RANGES * (largest - least) };
    let level = values().rev().take(LATEST).sum::<f64>() / series.observed().min(LATEST) as f64;
    match (fit.transform.apply(highest, 0), fit.transform.apply(level, 0)) {
        (Ok(high), Ok(low)) if (high - low).is_normal() => {
            ExtrapolationLimit(to_significant_digits(high - low, 3).unwrap_or(high - low))
        }
        _ => ExtrapolationLimit::NONE,
    }
}
