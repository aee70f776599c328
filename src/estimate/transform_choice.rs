//! Chooses among no transform, the square root and the log, by a pilot model's likelihood of the untransformed values.

use super::calendar::profile_part;
use super::descriptive::{centred, median};
use super::fit::{Fit, Shape};
use super::likelihood::LONG;
use super::period::Period;
use super::plan::Plan;
use super::sample::{LONGEST_SAMPLE, Sample};
use super::search::ENOUGH_FOR_EVIDENCE;
use super::time_limit::TimeLimit;
use crate::budget::Budget;
use crate::error::Result;
use crate::forecast::Series;
use crate::model::real::{add_scaled, dot};
use crate::model::{Column, OutlierKind, Transform, summed_effects};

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
/// Many seasons show how the swings grow with the level, which a trend alone cannot. So with each value of a seasonal
/// series the log needs less evidence, until it needs only this much more than the root.
const LOG_BEYOND_A_ROOT: f64 = 2.0;
/// With more variance than this in one step on logs, the forecast's mean exp(z + v/2) soon runs away.
const WILDEST_LOGS: f64 = 0.5;
/// Steps that grow as level^b call for λ = 1 − b. Above this b even the log is too mild. The scale on which outliers are
/// sought gains by their removal, so a weaker hint would tilt the choice.
const BEYOND_LOGS: f64 = 1.25;
/// So many values show one level and its usual step.
const STRETCH: usize = 25;

/// Whether a transform is left to choose, and the values allow one.
pub(super) fn is_open(series: &Series, plan: &Plan) -> bool {
    let values = series.values.iter().flatten().copied();
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(0.0, f64::max);
    plan.transform.is_none() && least >= 0.0 && most > NARROW_RANGE * least && !series.is_mostly_zeros()
}

/// A guess at an open choice: the root, unless a long series' steps grow faster than its level.
pub(super) fn likely(series: &Series, plan: &Plan) -> Transform {
    let is_long_and_positive = series.observed() >= LONG && series.zeros() == 0 && !plan.needs_zero;
    if is_long_and_positive && spread_level_slope(series.values) > BEYOND_LOGS { Transform::Log } else { SQUARE_ROOT }
}

/// The slope of Tukey's spread-level plot: ln(median step) on ln(median value), over stretches of positive `values`.
fn spread_level_slope(values: &[Option<f64>]) -> f64 {
    let values: Vec<f64> = values.iter().flatten().copied().collect();
    let (mut levels, mut spreads) = (Vec::new(), Vec::new());
    for stretch in values.chunks_exact(STRETCH) {
        let spread = median(stretch.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect());
        if spread > 0.0 {
            levels.push(median(stretch.to_vec()).ln());
            spreads.push(spread.ln());
        }
    }
    let levels = centred(&levels);
    dot(&levels, &spreads) / dot(&levels, &levels).max(f64::MIN_POSITIVE)
}

/// The outliers that `found` has had taken out have no say.
pub(super) fn choose(
    series: &Series,
    found: &Sample,
    period: Period,
    plan: &Plan,
    mut pilot: Shape,
    time_limit: &TimeLimit,
) -> Result<Transform> {
    let has_zeros = series.zeros() > 0 || plan.needs_zero;
    let is_open_as_posted = is_open(series, plan);
    let cleaned = without_passing_outliers(series, found);
    let series = &Series { values: &cleaned, ..series.clone() };
    // A shift's size depends on the scale, so it is estimated on each.
    for shift in found.findings.outliers.iter().filter(|outlier| outlier.kind == OutlierKind::Shift) {
        pilot.columns.push(Column::Outlier { kind: shift.kind, t: shift.t });
    }
    let pilot = &pilot;
    let needed = pilot.arma.orders.start_values() + pilot.arma.dimension() + pilot.columns.len() + 5;
    if !is_open_as_posted || !is_open(series, plan) || series.observed() < needed {
        return Ok(plan.transform.unwrap_or_default());
    }
    let most = series.values.iter().flatten().copied().fold(0.0, f64::max);
    let root_handicap = if series.regressors.count() == 0 { -BENEFIT_OF_THE_DOUBT } else { STRONG_EVIDENCE };
    let shown = if period.whole > 1 { (found.len() as f64 / ENOUGH_FOR_EVIDENCE as f64).min(1.0) } else { 0.0 };
    let log_handicap = (1.0 - shown) * STRONG_EVIDENCE + shown * (root_handicap + LOG_BEYOND_A_ROOT);
    let handicaps = [(Transform::None, 0.0), (SQUARE_ROOT, root_handicap), (Transform::Log, log_handicap)];
    let mut best = Transform::None;
    let mut best_score = f64::INFINITY;
    for (transform, handicap) in handicaps {
        if (transform == SQUARE_ROOT && most <= TOO_SMALL_FOR_A_ROOT) || (transform == Transform::Log && has_zeros) {
            continue;
        }
        let Some(score) = time_limit.attempt(|budget| deviance(series, transform, period, pilot, budget))? else {
            continue;
        };
        if score + handicap < best_score {
            best = transform;
            best_score = score + handicap;
        }
    }
    Ok(best)
}

/// The values of `series`, less the spikes, fading changes and dates' effects that were found in a sample of it.
fn without_passing_outliers(series: &Series, found: &Sample) -> Vec<Option<f64>> {
    let mut values = series.values.to_vec();
    let mut passing = found.findings.outliers.clone();
    passing.retain(|outlier| outlier.kind != OutlierKind::Shift);
    let mut effects = summed_effects(&passing, found.start, found.len());
    add_scaled(&mut effects, 1.0, &found.calendar.of_dates);
    for (value, effect) in values[(found.start - series.start) as usize..].iter_mut().zip(effects) {
        if effect != 0.0 {
            *value = value.and_then(|y| found.transform.invert(found.transform.apply(y, 0).ok()? - effect));
        }
    }
    values
}

/// −2 ln L, with the Jacobian that puts every transform on the data's scale.
fn deviance(series: &Series, transform: Transform, period: Period, pilot: &Shape, budget: &Budget) -> Result<f64> {
    let orders = pilot.arma.orders;
    let sample = Sample::new(series, transform, LONGEST_SAMPLE)?.filled(orders.period);
    let has_shifts = pilot.columns.iter().any(|column| matches!(column, Column::Outlier { .. }));
    let fit = if has_shifts { Fit::alternating } else { Fit::near };
    let mut adjusted = sample.clone();
    if period.is_profiled {
        add_scaled(&mut adjusted.values, -1.0, &profile_part(series, &sample, budget)?);
    }
    let fit = fit(&adjusted, pilot.clone(), pilot.arma.smoothing_start(), budget)?;
    if transform == Transform::Log && fit.sigma2 > WILDEST_LOGS {
        return Ok(f64::INFINITY);
    }
    // ln dz/dy = (λ − 1)·ln y. That is infinite at 0, which gets the root's average slope up to the smaller values.
    let positive: Vec<f64> = series.values.iter().flatten().copied().filter(|&y| y > 0.0).collect();
    let least = if positive.len() < series.observed() { lower_decile(positive) / 4.0 } else { 0.0 };
    let log_slope = |&z: &f64| match transform.lambda() {
        None => 0.0,
        Some(0.0) => -z,
        Some(lambda) => (lambda - 1.0) * ((lambda * z).ln_1p() / lambda).max(least.ln()),
    };
    let jacobian: f64 = sample.values[orders.start_values()..].iter().map(log_slope).sum();
    Ok(-2.0 * (fit.log_likelihood.unwrap_or(f64::INFINITY) + jacobian))
}

fn lower_decile(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 10).copied().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slope_is_the_power_by_which_steps_grow_with_the_level() {
        for power in [0.0, 0.5, 1.0] {
            let value = |t: usize| {
                let level = 100.0 * (1 + t / STRETCH) as f64;
                Some(level + 0.01 * level.powf(power) * (t % STRETCH % 2) as f64)
            };
            let values: Vec<_> = (0..500).map(value).collect();
            assert!((spread_level_slope(&values) - power).abs() < 1e-6);
        }
    }
}
