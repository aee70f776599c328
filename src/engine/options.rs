//! The options for what a forecast reports, and an estimate of the report's size.

use super::Engine;
use super::history::History;
use super::limits::{Limits, count_within, ensure_within};
use crate::calendar::CalendarPeriod;
use crate::error::{FaultKind, Result};
use crate::forecast::{Level, Wanted};
use crate::model::{Point, Terms};

const DEFAULT_LEVELS: [f64; 2] = [80.0, 95.0];
const MOST_QUANTILES: usize = 99;
/// The smallest tail probability of a quantile. No history is long enough to say anything about rarer events.
const LEAST_TAIL: f64 = 1e-6;
/// The default horizon of a series without a season. With a season, the default is two seasons.
const DEFAULT_HORIZON: usize = 10;
/// How many numbers are reported for one value and its one-step forecast.
pub(super) const NUMBERS_IN_A_STEP: usize = 6;

#[derive(Clone)]
pub(crate) struct ForecastOptions {
    pub(super) horizon: Option<usize>,
    /// The intervals' probabilities in percent, without repeats.
    pub levels: Vec<f64>,
    /// The quantiles as fractions, without repeats.
    pub quantiles: Vec<f64>,
    pub point: Point,
    pub include: Include,
    pub threshold: Option<f64>,
    /// The calendar periods to give totals for, without repeats.
    pub periods: Vec<CalendarPeriod>,
    /// How many of the last values a later update may replace. `None` keeps the previous state's setting.
    pub revisable: Option<usize>,
}

/// The optional parts of a forecast's report.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Include {
    pub state: bool,
    pub fitted: bool,
    pub covariance: bool,
    pub cumulative: bool,
    pub components: bool,
    pub eventual: bool,
    pub effects: bool,
    pub anomalies: bool,
}

impl Include {
    pub(super) fn anything(self) -> bool {
        self != Self::default()
    }
}

impl ForecastOptions {
    /// Options for mean forecasts, with no optional parts.
    pub fn new(horizon: Option<usize>, levels: Option<&[f64]>, limits: &Limits) -> Result<Self> {
        let levels = checked_levels(levels.unwrap_or(&DEFAULT_LEVELS), limits)?;
        if let Some(horizon) = horizon {
            count_within("horizon", "leads", horizon, limits.horizon)?;
        }
        Ok(Self {
            horizon,
            levels,
            quantiles: Vec::new(),
            point: Point::Mean,
            include: Include::default(),
            threshold: None,
            periods: Vec::new(),
            revisable: None,
        })
    }

    /// These options with the `given` quantiles added.
    pub fn with_quantiles(mut self, given: &[f64]) -> Result<Self> {
        ensure_within("quantiles", "quantiles", given.len(), MOST_QUANTILES)?;
        for (index, &fraction) in given.iter().enumerate() {
            if !(LEAST_TAIL..=1.0 - LEAST_TAIL).contains(&fraction) {
                let detail = format!("A quantile is a fraction from 0.000001 to 0.999999, but got {fraction:?}.");
                let percent = if (1.0..100.0).contains(&fraction) { fraction } else { 95.0 };
                let hint = format!("Write {} for {percent}%.", (percent * 1e6).round() / 1e8);
                return Err(FaultKind::Invalid.at(format!("quantiles[{index}]"), detail, hint));
            }
            // It is rounded to the digits that its key in a row shows, so that no two keys are the same.
            let fraction = (fraction * 1e12).round() / 1e12;
            if !self.quantiles.contains(&fraction) {
                self.quantiles.push(fraction);
            }
        }
        Ok(self)
    }

    /// These options with totals for the `given` calendar periods, in years that begin in the month `year_starts`.
    pub fn with_periods(mut self, given: &[String], year_starts: usize) -> Result<Self> {
        for (index, text) in given.iter().enumerate() {
            let period = CalendarPeriod::parse(text, year_starts, &format!("period_totals[{index}]"))?;
            if !self.periods.contains(&period) {
                self.periods.push(period);
            }
        }
        Ok(self)
    }

    pub(super) fn wanted(&self) -> Wanted<'_> {
        Wanted { point: self.point, levels: &self.levels, quantiles: &self.quantiles }
    }

    /// The horizon asked for, else `implied`, else the default for a season of length `period`.
    pub fn leads(&self, implied: Option<usize>, period: usize, limits: &Limits) -> Result<usize> {
        let default = if period > 1 { period.saturating_mul(2) } else { DEFAULT_HORIZON };
        let horizon = self.horizon.or(implied).unwrap_or(default.min(limits.horizon));
        ensure_within("horizon", "leads", horizon, limits.horizon)?;
        Ok(horizon)
    }

    pub(super) fn numbers_in_a_row(&self) -> usize {
        6 + 2 * self.levels.len() + self.quantiles.len() + 2 * usize::from(self.threshold.is_some())
    }

    /// Roughly how many numbers the report will hold, for a history of this many `values`.
    pub fn numbers(&self, values: usize, horizon: usize) -> usize {
        let in_rows = horizon * self.numbers_in_a_row();
        let mut numbers = in_rows * (1 + self.periods.len());
        if self.include.fitted {
            numbers += values * NUMBERS_IN_A_STEP;
        }
        if self.include.covariance {
            numbers += horizon * horizon;
        }
        if self.include.components {
            numbers += in_rows;
        }
        if self.include.cumulative {
            numbers += in_rows;
        }
        numbers
    }
}

fn checked_levels(given: &[f64], limits: &Limits) -> Result<Vec<f64>> {
    ensure_within("levels", "levels", given.len(), limits.levels)?;
    let mut levels = Vec::with_capacity(given.len());
    for (index, &percent) in given.iter().enumerate() {
        if !Level::PERCENTS.contains(&percent) {
            let detail = format!("A level is a percentage, at least 1 and below 100, but got {percent:?}.");
            let is_a_fraction = percent > 0.01 && percent < 1.0;
            let example = if is_a_fraction { (percent * 1e8).round() / 1e6 } else { 95.0 };
            let hint = format!("Write {example} for {example}%.");
            return Err(FaultKind::Invalid.at(format!("levels[{index}]"), detail, hint));
        }
        if !levels.contains(&percent) {
            levels.push(percent);
        }
    }
    Ok(levels)
}

impl Engine<'_> {
    /// The horizon for `history` under a season of length `period`, if the report will be within the limits.
    pub(super) fn horizon(
        self,
        history: &History,
        period: usize,
        needs_no_future_values: impl Fn(&str) -> bool,
        options: &ForecastOptions,
    ) -> Result<usize> {
        let horizon = options.leads(history.future_steps(), history.season(period), self.limits)?;
        if options.include.covariance {
            ensure_within("horizon", "rows of the covariance matrix", horizon, self.limits.matrix)?;
        }
        if !options.periods.is_empty() {
            history.calendar_for(&options.periods)?;
        }
        let numbers = options.numbers(history.values.len(), horizon);
        self.limits.ensure_reply_fits("include", numbers)?;
        history.ensure_covers(horizon, needs_no_future_values)?;
        self.expect_numbers(numbers)?;
        Ok(horizon)
    }

    /// The horizon for `history` under a model with these `terms`, if the report will be within the limits.
    pub(super) fn horizon_under(self, terms: &Terms, history: &History, options: &ForecastOptions) -> Result<usize> {
        self.horizon(history, terms.period_in_steps(), |name| terms.needs_no_future_values(name), options)
    }
}
