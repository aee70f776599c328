//! How a search treats the seasons: by seasonal factors, by season effects, or by harmonics.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::arma::Orders;
use crate::estimate::decomposition::Decomposition;
use crate::estimate::fit::{Fit, Shape};
use crate::estimate::plan::Plan;
use crate::estimate::residuals::Residuals;
use crate::estimate::sample::{Column, Effects, Sample};
use crate::estimate::time_limit::TimeLimit;

/// Up to this period, every season gets an effect of its own; beyond it, harmonics take their place.
const LONGEST_SHORT_PERIOD: usize = 24;
/// Beyond this period, no seasonal factor is tried.
const LONGEST_FACTOR: usize = 400;
/// Steps in a day of hourly and finer data, which may have a weekly season as well.
const DAYS: [usize; 7] = [24, 48, 72, 96, 144, 288, 1440];
const DAYS_IN_A_YEAR: f64 = 365.25;
/// Season effects are used when they explain this many times what chance would.
const LEAST_F_RATIO: f64 = 2.0;
/// A season that explains this share of the detrended variance is differenced.
const STRONG_SEASON: f64 = 0.5;
/// The highest harmonic tried, and the most that are kept of one period.
const HIGHEST_HARMONIC: usize = 60;
const MOST_HARMONICS: usize = 20;
/// The χ² on two degrees of freedom that earns a harmonic its place.
const SIGNIFICANT: f64 = 9.0;

/// What the period and the sample's length allow.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub exact: f64,
    pub whole: usize,
    /// Whether seasonal factors can be estimated, quickly and without a fraction of a step adding up.
    pub takes_factors: bool,
    /// Whether harmonics stand in for season effects.
    pub is_long: bool,
}

impl Period {
    pub fn new(exact: f64, length: usize) -> Self {
        let whole = exact.round() as usize;
        let is_whole = exact.fract() == 0.0 && whole > 1;
        let least_length = if whole <= LONGEST_SHORT_PERIOD { 2 * whole } else { 3 * whole }.max(whole + 6);
        Self {
            exact,
            whole,
            takes_factors: is_whole && whole <= LONGEST_FACTOR && length >= least_length,
            is_long: whole > 1 && (whole > LONGEST_SHORT_PERIOD || !is_whole) && length as f64 >= 1.5 * exact,
        }
    }

    /// Whether a season has as many steps as a day has hours.
    pub fn is_finely_sampled(self) -> bool {
        self.whole >= DAYS[0]
    }

    /// The week of sub-daily data, or the year of daily data, if it has been seen twice.
    fn outer(self, length: usize) -> Option<f64> {
        let outer = match self.whole {
            7 => DAYS_IN_A_YEAR,
            5 => DAYS_IN_A_YEAR * 5.0 / 7.0,
            day if DAYS.contains(&day) => 7.0 * self.exact,
            _ => return None,
        };
        (length as f64 >= 2.0 * outer).then_some(outer)
    }

    /// A model that suits most series well enough to judge transforms and further terms by.
    pub fn pilot(self, plan: &Plan, regressors: &[Column]) -> Shape {
        let mut columns: Vec<Column> = regressors.iter().copied().chain(plan.wave_columns()).collect();
        if self.takes_factors && !self.is_long {
            return Shape::new(Orders::new([0, 1, 1], [0, 1, 1], self.whole), columns);
        }
        columns.push(Column::Drift);
        let waves = (1..=2).flat_map(|k| Column::waves(self.exact / f64::from(k)));
        columns.extend(waves.filter(|_| self.is_long && plan.harmonics.is_none()));
        Shape::new(Orders::new([0, 1, 1], [0; 3], self.whole), columns)
    }
}

/// Seasonal terms, estimated once for all candidates.
pub(super) struct Seasons {
    /// The period's own pattern, for candidates without seasonal factors.
    pub own: Effects,
    /// Harmonics of other periods, for every candidate.
    pub other: Effects,
    pub is_strong: bool,
    /// The regressors' part, roughly.
    pub regression: Effects,
}

impl Seasons {
    pub fn new(
        sample: &Sample,
        period: Period,
        plan: &Plan,
        regressors: &[Column],
        time_limit: &TimeLimit,
    ) -> Result<Self> {
        let mut long_periods = Vec::new();
        if plan.harmonics.is_none() {
            long_periods.extend((period.is_long && plan.season_effects != Some(true)).then_some(period.exact));
            long_periods.extend(period.outer(sample.len()));
        }
        let mut effects = Effects::new();
        if !(long_periods.is_empty() && regressors.is_empty() && plan.harmonics.is_none()) {
            let pilot = period.pilot(plan, regressors);
            let fit = |budget: &Budget| with_harmonics(sample, pilot.clone(), &long_periods, budget);
            // Harmonics that were asked for are not optional.
            let fit = if plan.harmonics.is_some() { fit(time_limit.budget).ok() } else { time_limit.attempt(fit)? };
            effects = fit.map(|fit| fit.effects).unwrap_or_default();
        }
        let is_own = |wave: f64| period.is_long && plan.harmonics.is_none() && is_multiple(period.exact, wave);
        let pick = |wanted: &dyn Fn(Column) -> bool| {
            effects.iter().copied().filter(|&(column, _)| wanted(column)).collect::<Effects>()
        };
        let mut own = pick(&|column| matches!(column, Column::Wave { period, .. } if is_own(period)));
        let other = pick(&|column| matches!(column, Column::Wave { period, .. } if !is_own(period)));
        let regression = pick(&|column| matches!(column, Column::Regressor(_)));

        let decomposition = Decomposition::new(&sample.less(&[&other[..], &regression].concat()), period.whole);
        let decomposition = decomposition.filter(|_| period.takes_factors || plan.season_effects == Some(true));
        let is_wanted =
            |season: &&Decomposition| plan.season_effects.unwrap_or(!period.is_long && season.f_ratio > LEAST_F_RATIO);
        if let Some(season) = decomposition.as_ref().filter(is_wanted) {
            // James and Stein: what chance alone would explain is taken off.
            let shrinkage = if plan.season_effects == Some(true) { 1.0 } else { 1.0 - 1.0 / season.f_ratio };
            let mut by_season = season.effects.clone();
            by_season.rotate_right(sample.seasons(period.whole).next().unwrap_or(0));
            own = Column::seasons(period.whole).zip(by_season.into_iter().map(|effect| effect * shrinkage)).collect();
        }
        Ok(Self {
            own,
            other,
            is_strong: decomposition.is_some_and(|season| season.strength > STRONG_SEASON),
            regression,
        })
    }

    pub fn all(&self) -> Effects {
        [&self.own[..], &self.other].concat()
    }
}

fn is_multiple(period: f64, wave: f64) -> bool {
    (period / wave - (period / wave).round()).abs() < 1e-9
}

/// Adds to the pilot, in a few rounds, the harmonics of `periods` that stand out in its residuals.
fn with_harmonics(sample: &Sample, mut shape: Shape, periods: &[f64], budget: &Budget) -> Result<Fit> {
    let mut fit = Fit::near(sample, shape.clone(), shape.arma.smoothing_start(), budget)?;
    for _ in 0..if periods.is_empty() { 0 } else { 3 } {
        let (residuals, before) = (Residuals::of(&fit, sample, budget)?, shape.columns.len());
        for &period in periods {
            budget.spend(50 * HIGHEST_HARMONIC * sample.len())?;
            let is_known = |wave: f64| {
                shape
                    .columns
                    .iter()
                    .any(|column| matches!(column, Column::Wave { period, .. } if (period - wave).abs() < 1e-9))
            };
            let is_differenced =
                |wave: f64| shape.arma.orders.seasonal_d > 0 && is_multiple(shape.arma.orders.period as f64, wave);
            let waves =
                (1..=HIGHEST_HARMONIC).map(|k| period / k as f64).filter(|&wave| wave >= 2.0 && !is_differenced(wave));
            let (known, new): (Vec<f64>, Vec<f64>) = waves.partition(|&wave| is_known(wave));
            let mut powers: Vec<(f64, f64)> =
                new.into_iter().map(|wave| (wave, power(&residuals.standardised, wave))).collect();
            powers.sort_by(|a, b| b.1.total_cmp(&a.1));
            let significant = powers.into_iter().take_while(|&(_, power)| power > SIGNIFICANT);
            let room = MOST_HARMONICS.min(sample.len() / 10).saturating_sub(known.len());
            shape.columns.extend(significant.take(room).flat_map(|(wave, _)| Column::waves(wave)));
        }
        if shape.columns.len() == before {
            break;
        }
        fit = Fit::alternating(sample, shape.clone(), fit.point, budget)?;
    }
    Ok(fit)
}

/// The periodogram at one wavelength. For white noise of variance 1 it is χ² on two degrees of freedom.
pub(super) fn power(values: &[f64], wavelength: f64) -> f64 {
    let turn = Complex64::cis(TAU / wavelength);
    2.0 * values.iter().fold(Complex64::ZERO, |sum, value| sum * turn + value).norm_sqr() / values.len().max(1) as f64
}
