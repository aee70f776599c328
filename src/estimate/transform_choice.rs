//! Chooses among no transform, the square root and the log, by a pilot model's likelihood of the untransformed values.

use super::fit::{Fit, Shape};
use super::plan::Plan;
use super::sample::{LONGEST_SAMPLE, Sample};
use super::time_limit::TimeLimit;
use crate::budget::Budget;
use crate::error::Result;
use crate::forecast::Series;
use crate::model::Transform;

const SQUARE_ROOT: Transform = Transform::BoxCox(0.5);
/// Over a narrower range than this ratio, every transform is nearly a straight line.
const NARROW_RANGE: f64 = 1.5;
/// Below this, y^½ − 1 keeps too few of a value's digits.
const TOO_SMALL_FOR_A_ROOT: f64 = 1e-16;
/// The −2 ln L by which a bold transform must win. On logs a trend compounds, which real growth seldom goes on doing;
/// and under any transform a regressor's coefficient loses its units.
const STRONG_EVIDENCE: f64 = 25.0;
/// The square root may lose by this much. Positive series mostly vary more as they rise, and it keeps limits above 0.
const BENEFIT_OF_THE_DOUBT: f64 = 4.0;
/// With more variance than this in one step on logs, the forecast's mean exp(z + v/2) soon runs away.
const WILDEST_LOGS: f64 = 0.5;

pub(super) fn choose(series: &Series, plan: &Plan, pilot: &Shape, time_limit: &TimeLimit) -> Result<Transform> {
    if let Some(transform) = plan.transform {
        return Ok(transform);
    }
    let values = series.values.iter().flatten().copied();
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(0.0, f64::max);
    let needed = pilot.arma.orders.start_values() + pilot.arma.dimension() + pilot.columns.len() + 5;
    if least <= 0.0 || most < NARROW_RANGE * least || series.observed() < needed {
        return Ok(Transform::None);
    }
    let root_handicap = if series.regressors.count() == 0 { -BENEFIT_OF_THE_DOUBT } else { STRONG_EVIDENCE };
    let handicaps = [(Transform::None, 0.0), (SQUARE_ROOT, root_handicap), (Transform::Log, STRONG_EVIDENCE)];
    let mut best = Transform::None;
    let mut best_score = f64::INFINITY;
    for (transform, handicap) in handicaps {
        if transform == SQUARE_ROOT && most <= TOO_SMALL_FOR_A_ROOT {
            continue;
        }
        let Some(score) = time_limit.attempt(|budget| deviance(series, transform, pilot, budget))? else { continue };
        if score + handicap < best_score {
            best = transform;
            best_score = score + handicap;
        }
    }
    Ok(best)
}

/// −2 ln L, with the Jacobian that puts every transform on the data's scale.
fn deviance(series: &Series, transform: Transform, pilot: &Shape, budget: &Budget) -> Result<f64> {
    let orders = pilot.arma.orders;
    let sample = Sample::new(series, transform, LONGEST_SAMPLE)?.filled(orders.period);
    let fit = Fit::near(&sample, pilot.clone(), pilot.arma.smoothing_start(), budget)?;
    if transform == Transform::Log && fit.sigma2 > WILDEST_LOGS {
        return Ok(f64::INFINITY);
    }
    // ln dz/dy = (λ − 1)·ln y.
    let log_slope = |&z: &f64| match transform.lambda() {
        None => 0.0,
        Some(0.0) => -z,
        Some(lambda) => (lambda - 1.0) / lambda * (lambda * z).ln_1p(),
    };
    let jacobian: f64 = sample.values[orders.start_values()..].iter().map(log_slope).sum();
    Ok(-2.0 * (fit.log_likelihood.unwrap_or(f64::INFINITY) + jacobian))
}
