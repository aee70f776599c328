//! What one long series has to lend: its pattern as log ratios, and how its level moves on the log scale.

use super::local_level::{LocalLevelFilter, SMOOTHING};
use super::sibling::{LEAST_RATIO, Life, Sibling, TableSteps};
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::borrowed::SeasonalPattern;
use crate::estimate::decomposition::detrended;
use crate::estimate::descriptive::{SeasonMeans, centred, mean};
use crate::estimate::evidence::Evidence;
use crate::estimate::interpolation::filled;
use crate::estimate::period::LONGEST_SHORT_PERIOD;
use crate::model::real::dot;
use crate::model::{CalendarEffects, Terms, season_at};

/// Seasons change, so only the latest are used; but at least so many steps.
pub(super) const LATEST_SEASONS: usize = 9;
const FEWEST_STEPS: usize = 40;
/// A series with zeros is raised by this share of its mean before logarithms are taken.
const RAISE: f64 = 0.25;
/// A smaller variance of logarithms is rounding.
pub(super) const LEAST_VARIANCE: f64 = 1e-12;

pub(crate) struct Lender<'a> {
    pub(super) keys: &'a [(String, String)],
    /// In the table's numbering of the steps.
    pub(super) pattern: SeasonalPattern,
    pub(super) smoothing: f64,
    /// Of a shock.
    pub(super) variance: f64,
    /// In each step.
    pub(super) growth: f64,
    /// The number of its values.
    pub(super) length: usize,
}

impl<'a> Lender<'a> {
    /// `None` if the series is too short, or has no ratios.
    pub fn of(sibling: &Sibling<'a>, steps: TableSteps, budget: &Budget) -> Result<Option<Self>> {
        let Some(life) = sibling.life(steps).filter(|life| life.observed() >= steps.fewest_to_lend()) else {
            return Ok(None);
        };
        let (period, terms) = (steps.whole_period(), sibling.terms);
        let mut pattern = life.as_log_ratios(pattern_of(terms, steps), terms.transform).renumbered(sibling.offset);
        let recent = life.latest(FEWEST_STEPS.max((LATEST_SEASONS as f64 * steps.period) as usize));
        budget.spend(400 * recent.values.len())?;
        let (mut logs, raise) = logs_beside(&pattern, &recent, steps, budget)?;

        // The season is taken from the values. A model drops one that is weak, though many weak ones add up to evidence.
        let takes_effects = period <= LONGEST_SHORT_PERIOD || terms.has_seasonal_factor();
        if period > 1 && takes_effects && logs.len() >= 2 * period {
            let first_season = season_at(recent.start + (period / 2) as i64, period);
            let effects = centred(&SeasonMeans::of(&detrended(&logs, period), period, first_season).means);
            for (t, log) in (recent.start..).zip(&mut logs) {
                *log -= effects[season_at(t, period)];
            }
            pattern.season_effects = if raise > 0.0 { without_raise(&effects) } else { effects };
        }
        let (smoothing, variance) = best_smoothing(&logs);
        let growth = growth_of(&logs, period, smoothing * smoothing * variance);
        let lender = Self { keys: sibling.keys, pattern, smoothing, variance, growth, length: life.observed() };
        Ok((variance + growth).is_finite().then_some(lender))
    }
}

/// The model's harmonics, its profile of the week and its dates.
fn pattern_of(terms: &Terms, steps: TableSteps) -> SeasonalPattern {
    let mut pattern = SeasonalPattern::default();
    // Beside times that are always zero, t counts only the other steps.
    if !terms.has_zero_times() {
        pattern.harmonics.clone_from(&terms.harmonics);
    }
    if let Some(calendar) = terms.calendar.as_ref().filter(|_| steps.calendar.is_some()) {
        pattern.calendar =
            CalendarEffects { cycles: Vec::new(), restart: None, ..CalendarEffects::clone(&calendar.effects) };
    }
    pattern
}

/// The logarithms of the values less the `pattern`, with gaps filled; and the amount by which they were first raised.
fn logs_beside(pattern: &SeasonalPattern, life: &Life, steps: TableSteps, budget: &Budget) -> Result<(Vec<f64>, f64)> {
    let mut values = filled(life.values, steps.whole_period());
    for (value, effect) in
        values.iter_mut().zip(pattern.along(life.start, life.values.len(), steps.calendar, budget)?)
    {
        *value /= effect.exp();
    }
    let raise = if life.is_positive() { 0.0 } else { RAISE * mean(&values) };
    Ok((values.into_iter().map(|value| (value + raise).ln()).collect(), raise))
}

/// From the season `effects` of raised values to those of the values themselves.
fn without_raise(effects: &[f64]) -> Vec<f64> {
    let ratios: Vec<f64> = effects.iter().map(|effect| effect.exp()).collect();
    let scale = (1.0 + RAISE) / mean(&ratios);
    ratios.iter().map(|ratio| (ratio * scale - RAISE).max(LEAST_RATIO).ln()).collect()
}

/// The likeliest smoothing constant, and the variance of the shocks under it.
fn best_smoothing(logs: &[f64]) -> (f64, f64) {
    let indices: Vec<usize> = (0..logs.len()).collect();
    let count = logs.len().saturating_sub(1).max(1) as f64;
    let mut best = (1.0, f64::NAN);
    let mut lowest_deviance = f64::INFINITY;
    for smoothing in SMOOTHING {
        let filter = LocalLevelFilter::new(smoothing, &indices);
        let errors = filter.errors(logs);
        let variance = dot(&errors, &errors) / count + LEAST_VARIANCE;
        let deviance = count * variance.ln() + filter.log_determinant;
        if deviance < lowest_deviance {
            (lowest_deviance, best) = (deviance, (smoothing, variance));
        }
    }
    best
}

/// From the first season to the last, shrunk as far as a level whose steps have this `variance` could have wandered.
fn growth_of(logs: &[f64], period: usize, variance: f64) -> f64 {
    let ends = period.max(3).min(logs.len() / 2);
    let distance = (logs.len() - ends) as f64;
    let rise = mean(&logs[logs.len() - ends..]) - mean(&logs[..ends]);
    rise / distance * Evidence::single(rise * rise / (distance * variance)).shrinkage()
}
