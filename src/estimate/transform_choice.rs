//! Chooses among no transform, the square root and the log, by a pilot model's likelihood of the untransformed values.

use std::ops::Range;

use super::descriptive::{centred, median};
use super::effects::SelectedColumns;
use super::fit::{Fit, Specification};
use super::period::Period;
use super::plan::Plan;
use super::profile;
use super::sample::Sample;
use super::search::ENOUGH_FOR_EVIDENCE;
use super::time_limit::TimeLimit;
use crate::budget::Budget;
use crate::error::Result;
use crate::forecast::Series;
use crate::model::real::{add_scaled, dot};
use crate::model::{OutlierKind, StepTimes, Transform};

const SQUARE_ROOT: Transform = Transform::BoxCox(0.5);
/// Over a narrower range than this ratio, every transform is nearly a straight line.
const NARROW_RANGE: f64 = 1.5;
/// Below this, y^½ − 1 keeps too few of a value's digits.
const TOO_SMALL_FOR_A_ROOT: f64 = 1e-16;
/// The −2 ln L by which the log must win. On logs a trend compounds, which real growth seldom goes on doing.
const STRONG_EVIDENCE: f64 = 25.0;
/// Under any transform a regressor's coefficient loses its units, so there the root must win by this much.
const TO_LOSE_UNITS: f64 = 6.0;
/// The square root may lose by this much. Positive series mostly vary more as they rise, and it keeps limits above 0.
const BENEFIT_OF_THE_DOUBT: f64 = 4.0;
/// Many seasons show how the swings grow with the level, which a trend alone cannot. So with each value of a seasonal
/// series the log needs less evidence, until it needs only this much more than the root.
const LOG_BEYOND_A_ROOT: f64 = 2.0;
/// With more variance than this in one step on logs, the forecast's mean exp(z + v/2) soon runs away.
const WILDEST_LOGS: f64 = 0.5;
/// So many values show one level and its usual step.
const STRETCH: usize = 25;
/// With fewer stretches than this, two standard errors would cover much less than 95%.
const FEWEST_STRETCHES: usize = 8;

/// Whether a transform is left to choose, and the values allow one.
pub(super) fn is_open(series: &Series, plan: &Plan) -> bool {
    let values = series.values.iter().flatten().copied();
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(0.0, f64::max);
    plan.transform.is_none() && least >= 0.0 && most > NARROW_RANGE * least && !plan.is_intermittent
}

/// A guess at an open choice: the root, unless the series' steps clearly call for another scale. The scale on which
/// effects are first selected gains by their removal, so a weaker hint would tilt the choice.
pub(super) fn likely(series: &Series, plan: &Plan) -> Transform {
    // Steps that grow as level^b call for λ = 1 − b. The root's b is ½, and those of the others are 0 and 1.
    let Some(powers) = spread_level_slope(series.values) else { return SQUARE_ROOT };
    if powers.end < 0.25 {
        Transform::None
    } else if powers.start > 0.75 && series.zeros() == 0 && !plan.needs_zero {
        Transform::Log
    } else {
        SQUARE_ROOT
    }
}

/// Two standard errors around the slope of Tukey's spread-level plot: ln(median step) on ln(median value), over
/// stretches of the `values`. `None` if they are too few.
fn spread_level_slope(values: &[Option<f64>]) -> Option<Range<f64>> {
    let values: Vec<f64> = values.iter().flatten().copied().collect();
    let (mut levels, mut spreads) = (Vec::new(), Vec::new());
    for stretch in values.chunks_exact(STRETCH) {
        let level = median(stretch.to_vec());
        let spread = median(stretch.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect());
        if spread > 0.0 && level > 0.0 {
            levels.push(level.ln());
            spreads.push(spread.ln());
        }
    }
    let (levels, spreads) = (centred(&levels), centred(&spreads));
    let slope = dot(&levels, &spreads) / dot(&levels, &levels);
    let residual_squares = (dot(&spreads, &spreads) - slope * dot(&levels, &spreads)).max(0.0);
    let standard_error = (residual_squares / (levels.len() as f64 - 2.0) / dot(&levels, &levels)).sqrt();
    (levels.len() >= FEWEST_STRETCHES).then_some(slope - 2.0 * standard_error..slope + 2.0 * standard_error)
}

pub(super) struct TransformChoice<'a> {
    pub series: &'a Series<'a>,
    pub plan: &'a Plan,
    pub period: Period,
    pub pilot: Specification,
    /// The most steps in a sample.
    pub longest: usize,
    /// An effect's size depends on the scale, so these are estimated on each.
    pub columns: Option<&'a SelectedColumns>,
}

impl TransformChoice<'_> {
    /// The spikes that were found in the `adjusted` sample have no say.
    pub fn best(&self, adjusted: &Sample, time_limit: &TimeLimit) -> Result<Transform> {
        let Self { plan, ref pilot, .. } = *self;
        let has_zeros = self.series.zeros() > 0 || plan.needs_zero;
        let cleaned = without_spikes(self.series, adjusted);
        let series = &Series { values: &cleaned, ..self.series.clone() };
        let needed = pilot.arma.orders.start_values() + pilot.arma.dimension() + pilot.columns.len() + 5;
        if !is_open(self.series, plan) || !is_open(series, plan) || series.observed() < needed {
            return Ok(plan.transform.unwrap_or_default());
        }
        let most = series.values.iter().flatten().copied().fold(0.0, f64::max);
        let root_handicap = if adjusted.regressor_terms.is_empty() { -BENEFIT_OF_THE_DOUBT } else { TO_LOSE_UNITS };
        let shown =
            if self.period.whole > 1 { (adjusted.len() as f64 / ENOUGH_FOR_EVIDENCE as f64).min(1.0) } else { 0.0 };
        let log_handicap = (1.0 - shown) * STRONG_EVIDENCE + shown * (root_handicap + LOG_BEYOND_A_ROOT);
        let handicaps = [(Transform::None, 0.0), (SQUARE_ROOT, root_handicap), (Transform::Log, log_handicap)];
        let mut best = Transform::None;
        let mut best_score = f64::INFINITY;
        for (transform, handicap) in handicaps {
            if (transform == SQUARE_ROOT && most <= TOO_SMALL_FOR_A_ROOT) || (transform == Transform::Log && has_zeros)
            {
                continue;
            }
            let Some(score) = time_limit.attempt(|budget| self.deviance(series, transform, adjusted, budget))? else {
                continue;
            };
            if score + handicap < best_score {
                best = transform;
                best_score = score + handicap;
            }
        }
        Ok(best)
    }

    /// −2 ln L, with the Jacobian that puts every transform on the data's scale. The `first` sample shows which
    /// effects there are.
    fn deviance(&self, series: &Series, transform: Transform, first: &Sample, budget: &Budget) -> Result<f64> {
        let orders = self.pilot.arma.orders;
        let sample = Sample::new(series, transform, self.longest)?.with_terms(series, first.regressor_terms.clone());
        let sample = sample.filled(orders.period);
        let mut adjusted = sample.clone();
        if let Some(steps) = series.calendar.filter(|_| first.effects.calendar.profile.is_some()) {
            let times = StepTimes::new(steps, sample.start, sample.len(), budget)?;
            if let Some(profile) = profile::estimate(&sample, steps, &times, true, budget)? {
                add_scaled(&mut adjusted.values, -1.0, &profile.week.along(&times.clock));
            }
        }
        if let Some(columns) = self.columns {
            columns.remove_from(&mut adjusted, budget)?;
        }
        let fit = Fit::near(&adjusted, self.pilot.clone(), self.pilot.arma.smoothing_start(), budget)?;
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
}

/// The values of `series`, less the spikes that were found in the `adjusted` sample of it.
fn without_spikes(series: &Series, adjusted: &Sample) -> Vec<Option<f64>> {
    let mut values = series.values.to_vec();
    let transform = adjusted.transform;
    for spike in adjusted.effects.outliers.iter().filter(|outlier| outlier.kind == OutlierKind::Spike) {
        let usual = transform.apply(spike.value, 0).ok().and_then(|z| transform.invert(z - spike.size));
        // What is left of a spike may lie below the transform's range, and the value then stays as it is.
        values[(spike.t - series.start) as usize] = usual.filter(|&y| y > 0.0).or(Some(spike.value));
    }
    values
}

fn lower_decile(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 10).copied().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::{MadeUp, noise};

    #[test]
    fn the_scale_is_the_one_on_which_the_noise_is_even() {
        for (power, transform) in [(0.0, Transform::None), (0.5, SQUARE_ROOT), (1.0, Transform::Log)] {
            let level = |t: i32| 100.0 + 5.0 * f64::from(t);
            let values =
                (0..).zip(noise(1, 600)).map(|(t, error)| level(t) + 20.0 * (level(t) / 600.0).powf(power) * error);
            assert_eq!(MadeUp::of(values.collect(), 1.0).search().sample.transform, transform, "{power}");
        }
    }

    #[test]
    fn a_block_is_sized_anew_on_each_scale() {
        let first = jiff::civil::date(2020, 1, 1);
        let mut series = MadeUp::days(first, 1200, |day| 40.0 * f64::from((2..=3).contains(&day.month())));
        for value in series.values.iter_mut().flatten() {
            *value = (*value / 10.0).exp();
        }
        assert_eq!(series.search().sample.transform, Transform::Log);
    }

    #[test]
    fn the_slope_is_the_power_by_which_steps_grow_with_the_level() {
        for power in [0.0, 0.5, 1.0] {
            let value = |t: usize| {
                let level = 100.0 * (1 + t / STRETCH) as f64;
                Some(level + 0.01 * level.powf(power) * (t % STRETCH % 2) as f64)
            };
            let values: Vec<_> = (0..500).map(value).collect();
            let powers = spread_level_slope(&values).unwrap();
            assert!((powers.start - power).abs() < 1e-6 && (powers.end - power).abs() < 1e-6);
        }
    }
}
