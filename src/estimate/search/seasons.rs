//! The season effects of a short period, and how strong its season is.

use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::decomposition::Decomposition;
use crate::estimate::evidence::penalty_if_expected;
use crate::estimate::fit::Fit;
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::sample::Sample;
use crate::estimate::time_limit::TimeLimit;
use crate::model::real::add_scaled;
use crate::model::{Column, Effect, season_at};

/// A season that explains this share of the detrended variance is differenced.
const STRONG_SEASON: f64 = 0.5;

/// Seasonal terms, estimated once for all candidates.
pub(super) struct Seasons {
    /// The period's own pattern, for candidates without seasonal factors.
    pub own: Vec<Effect>,
    /// The harmonics that were asked for, which every candidate has.
    pub other: Vec<Effect>,
    /// The share of the detrended variance that the season explains; `None` where no seasonal factor is tried.
    pub strength: Option<f64>,
    /// The regressors' part, roughly.
    pub regression: Vec<Effect>,
}

impl Seasons {
    pub fn new(sample: &Sample, period: Period, plan: &Plan, time_limit: &TimeLimit) -> Result<Self> {
        let mut seasons = Self { own: Vec::new(), other: Vec::new(), strength: None, regression: Vec::new() };
        let regressors = sample.regressor_columns();
        if plan.harmonics.is_some() || !regressors.is_empty() {
            let pilot = period.pilot(plan, &regressors);
            let fit = |budget: &Budget| Fit::near(sample, pilot.clone(), pilot.arma.smoothing_start(), budget);
            // Harmonics that were asked for are not optional.
            let fit = if plan.harmonics.is_some() { fit(time_limit.budget).ok() } else { time_limit.attempt(fit)? };
            for effect in fit.map(|fit| fit.effects).unwrap_or_default() {
                match effect.column {
                    Column::Wave { .. } => seasons.other.push(effect),
                    Column::Regressor(_) => seasons.regression.push(effect),
                    _ => {}
                }
            }
        }
        if !period.takes_factors && plan.season_effects != Some(true) {
            return Ok(seasons);
        }

        let mut adjusted = sample.less(&[&seasons.other[..], &seasons.regression].concat());
        if period.is_long {
            // Its harmonics have been taken out, and are part of its strength.
            add_scaled(&mut adjusted, 1.0, &sample.effects.harmonics_along(sample.start, sample.len()));
        }
        let Some(decomposition) = Decomposition::new(&adjusted, period.whole) else { return Ok(seasons) };
        seasons.strength = Some(decomposition.strength);
        let is_evident = decomposition.evidence.gain() > penalty_if_expected(1);
        if plan.season_effects.unwrap_or(!period.is_long && !period.is_profiled && is_evident) {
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

/// The effects of a sample that begins at `start`.
pub(super) fn season_effects(decomposition: &Decomposition, start: i64, are_shrunk: bool) -> Vec<Effect> {
    let shrinkage = if are_shrunk { decomposition.evidence.shrinkage() } else { 1.0 };
    let period = decomposition.effects.len();
    let mut by_season = decomposition.effects.clone();
    by_season.rotate_right(season_at(start, period));
    let mut effects = Vec::new();
    for (column, effect) in Column::season_contrasts(period).zip(by_season) {
        effects.push(Effect { column, coefficient: effect * shrinkage });
    }
    effects
}
