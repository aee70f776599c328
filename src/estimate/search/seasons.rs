//! How a search treats the seasons: by seasonal factors, by season effects, or by harmonics.

use super::harmonics::fit_with_harmonics;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::decomposition::Decomposition;
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::sample::Sample;
use crate::estimate::time_limit::TimeLimit;
use crate::model::{Column, Effect, is_harmonic_of, season_at};

/// Season effects are used when they explain this many times what chance would.
const LEAST_F_RATIO: f64 = 2.0;
/// A season that explains this share of the detrended variance is differenced.
const STRONG_SEASON: f64 = 0.5;

/// Seasonal terms, estimated once for all candidates.
pub(super) struct Seasons {
    /// The period's own pattern, for candidates without seasonal factors.
    pub own: Vec<Effect>,
    /// Harmonics of other periods, for every candidate.
    pub other: Vec<Effect>,
    /// The share of the detrended variance that the season explains; `None` where no seasonal factor is tried.
    pub strength: Option<f64>,
    /// The regressors' part, roughly.
    pub regression: Vec<Effect>,
}

impl Seasons {
    pub fn new(
        sample: &Sample,
        period: Period,
        plan: &Plan,
        regressors: &[Column],
        time_limit: &TimeLimit,
    ) -> Result<Self> {
        let mut seasons = Self { own: Vec::new(), other: Vec::new(), strength: None, regression: Vec::new() };
        let waves_are_its_season = period.is_long && plan.harmonics.is_none();
        for effect in pilot_effects(sample, period, plan, regressors, time_limit)? {
            if let Column::Wave { period: wave, .. } = effect.column {
                if waves_are_its_season && is_harmonic_of(period.exact, wave) {
                    seasons.own.push(effect);
                } else {
                    seasons.other.push(effect);
                }
            } else if let Column::Regressor(_) = effect.column {
                seasons.regression.push(effect);
            }
        }
        if !period.takes_factors && plan.season_effects != Some(true) {
            return Ok(seasons);
        }

        let adjusted = sample.less(&[&seasons.other[..], &seasons.regression].concat());
        let Some(decomposition) = Decomposition::new(&adjusted, period.whole) else { return Ok(seasons) };
        seasons.strength = Some(decomposition.strength);
        if plan
            .season_effects
            .unwrap_or(!period.is_long && !period.is_profiled && decomposition.f_ratio > LEAST_F_RATIO)
        {
            seasons.own = season_effects(&decomposition, sample.start, plan.season_effects != Some(true));
        }
        Ok(seasons)
    }

    pub fn is_strong(&self) -> bool {
        self.strength.is_some_and(|strength| strength > STRONG_SEASON)
    }

    pub fn all(&self) -> Vec<Effect> {
        [&self.own[..], &self.other].concat()
    }
}

/// The effects of a sample that begins at `start`. Shrinking takes off what chance alone would explain (James and Stein).
pub(super) fn season_effects(decomposition: &Decomposition, start: i64, are_shrunk: bool) -> Vec<Effect> {
    let shrinkage = if are_shrunk { (1.0 - 1.0 / decomposition.f_ratio).max(0.0) } else { 1.0 };
    let period = decomposition.effects.len();
    let mut by_season = decomposition.effects.clone();
    by_season.rotate_right(season_at(start, period));
    let mut effects = Vec::new();
    for (column, effect) in Column::season_contrasts(period).zip(by_season) {
        effects.push(Effect { column, coefficient: effect * shrinkage });
    }
    effects
}

/// The mean function of the pilot model with its harmonics; empty if there is nothing to estimate, or the fit fails.
fn pilot_effects(
    sample: &Sample,
    period: Period,
    plan: &Plan,
    regressors: &[Column],
    time_limit: &TimeLimit,
) -> Result<Vec<Effect>> {
    let mut long_periods = Vec::new();
    if plan.harmonics.is_none() {
        if period.is_long && !period.is_profiled && plan.season_effects != Some(true) {
            long_periods.push(period.exact);
        }
        if let Some(outer) = period.outer(sample.len()) {
            long_periods.push(outer);
        }
        if long_periods.is_empty() && regressors.is_empty() {
            return Ok(Vec::new());
        }
    }
    let fit = |budget: &Budget| fit_with_harmonics(sample, period.pilot(plan, regressors), &long_periods, budget);
    // Harmonics that were asked for are not optional.
    let fit = if plan.harmonics.is_some() { fit(time_limit.budget).ok() } else { time_limit.attempt(fit)? };
    Ok(fit.map(|fit| fit.effects).unwrap_or_default())
}
