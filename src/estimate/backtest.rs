//! Forecasts from earlier origins, beside what then happened. A window is given nothing after its origin.

use super::{Plan, estimate};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::forecast::{Distribution, Ensemble, Forecaster, Intervals, Level, Series, Start, Summary, Tails};
use crate::model::{Model, Point, Transform};
use crate::warning::Warning;

/// Where a model comes from.
pub(crate) enum Source {
    Known(Box<Model>),
    Estimated(Plan),
}

pub(crate) struct Backtest<'a> {
    pub source: &'a Source,
    pub start: &'a Start,
    pub intervals: Intervals,
    pub horizon: usize,
    pub windows: usize,
    pub step: usize,
    pub refit: bool,
    /// The baseline's period, where the model has none.
    pub period: usize,
    pub point: Point,
    pub percents: &'a [f64],
}

/// One forecast beside its outcome.
pub(crate) struct Scored {
    /// The t of the last value used.
    pub origin: i64,
    pub lead: usize,
    pub summary: Summary,
    pub actual: Option<f64>,
    /// The seasonal naive forecast's mean absolute one-step error before the origin.
    pub scale: f64,
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub forecasts: Vec<Scored>,
    pub baseline: Vec<Scored>,
    pub warnings: Vec<Warning>,
}

impl Backtest<'_> {
    /// Fails only if every window does.
    pub fn run(&self, series: &Series, budget: &Budget) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        let mut failure = Error::HistoryTooShort { given: series.observed(), needed: self.horizon + 2 };
        let mut last: Option<(usize, Ensemble<Forecaster>)> = None;
        let length =
            |later: usize| series.values.len().checked_sub(later.checked_mul(self.step)?.checked_add(self.horizon)?);
        let lengths: Vec<usize> = (0..self.windows).rev().filter_map(length).filter(|&length| length > 0).collect();
        if lengths.len() < self.windows {
            outcome.warnings.push(Warning::WindowsBeforeHistory(self.windows - lengths.len()));
        }
        for (index, &length) in lengths.iter().enumerate() {
            let origin = series.start + length as i64 - 1;
            let mut caveats = Vec::new();
            let window = self.forecaster(series, length, last.as_ref(), lengths.len() - index, &mut caveats, budget);
            match window.and_then(|window| self.score(series, length, &window, &mut outcome, budget).map(|()| window)) {
                Ok(window) => last = Some((length, window)),
                Err(error) if error.is_interruption() => return Err(error),
                Err(error) => {
                    outcome.warnings.push(Warning::WindowFailed { origin, reason: error.to_string() });
                    failure = error;
                }
            }
            outcome.warnings.extend(caveats.into_iter().map(|caveat| Warning::InWindow(origin, Box::new(caveat))));
        }
        match failure {
            _ if !outcome.forecasts.is_empty() => Ok(outcome),
            Error::HistoryTooShort { needed, .. } if !lengths.is_empty() => {
                Err(Error::HistoryTooShort { given: series.observed(), needed: needed + self.horizon })
            }
            failure => Err(failure),
        }
    }

    /// A forecaster that has seen the first `length` values. `left` windows, this one included, share the time.
    fn forecaster(
        &self,
        series: &Series,
        length: usize,
        last: Option<&(usize, Ensemble<Forecaster>)>,
        left: usize,
        caveats: &mut Vec<Warning>,
        budget: &Budget,
    ) -> Result<Ensemble<Forecaster>> {
        let past = Series { values: &series.values[..length], ..series.clone() };
        let models = match (self.source, last) {
            (source, Some((seen, last))) if !self.refit || matches!(source, Source::Known(_)) => {
                return last.updated(&past.values[*seen..], &series.regressors.after(*seen), budget, None);
            }
            (Source::Known(model), _) => Ensemble::single(Model::clone(model)),
            (Source::Estimated(plan), _) => {
                let time_limit =
                    plan.time_limit.into_iter().chain(budget.time_for_one_of(if self.refit { left } else { 1 })).min();
                let estimate = estimate(&past, &Plan { time_limit, ..plan.clone() }, self.intervals, budget)?;
                caveats.extend(estimate.warnings.into_iter().filter(Warning::changes_the_model));
                estimate.ensemble
            }
        };
        models.filter(&past, self.start, budget, None)
    }

    fn score(
        &self,
        series: &Series,
        length: usize,
        window: &Ensemble<Forecaster>,
        outcome: &mut Outcome,
        budget: &Budget,
    ) -> Result<()> {
        let forecast = window.forecast(self.horizon, &series.regressors.after(length), budget)?;
        let (past, future) = series.values.split_at(length);
        budget.spend(10 * length + 200 * self.horizon)?;
        let period = Some(window.model().terms().period).filter(|&period| period > 1).unwrap_or(self.period);
        let naive = Naive::new(past, if period < length { period } else { 1 });
        let levels = Level::all(self.percents, Tails::GAUSSIAN);
        let baseline: Option<Vec<Summary>> =
            (1..=self.horizon).map(|lead| Some(naive.forecast(lead)?.summary(self.point, &levels))).collect();
        let rows = |summaries: Vec<Summary>| {
            let (origin, scale) = (series.start + length as i64 - 1, naive.mean_absolute_error);
            (1..).zip(summaries).zip(future).map(move |((lead, summary), &actual)| Scored {
                origin,
                lead,
                summary,
                actual,
                scale,
            })
        };
        outcome.baseline.extend(rows(baseline.ok_or(Error::HistoryTooShort { given: 0, needed: 1 })?));
        outcome.forecasts.extend(rows(forecast.summaries(self.point, self.percents)));
        Ok(())
    }
}

/// The seasonal naive forecast: the last value observed in the same season, or failing that in any.
struct Naive {
    /// For each of the next `period` steps, that value and how many seasons back it lies.
    latest: Vec<Option<(f64, usize)>>,
    mean_absolute_error: f64,
    mean_squared_error: f64,
}

impl Naive {
    fn new(past: &[Option<f64>], period: usize) -> Self {
        let changes = || past.iter().zip(&past[period..]).filter_map(|(old, new)| Some((*new)? - (*old)?));
        let count = changes().count().max(1) as f64;
        let last = past.iter().rev().flatten().next().map(|&value| (value, 1));
        let latest = |step: usize| {
            let same_season = past.iter().rev().skip(period - 1 - step).step_by(period);
            same_season.zip(1..).find_map(|(value, age)| Some(((*value)?, age))).or(last)
        };
        Self {
            latest: (0..period).map(latest).collect(),
            mean_absolute_error: changes().map(f64::abs).sum::<f64>() / count,
            mean_squared_error: changes().map(|change| change * change).sum::<f64>() / count,
        }
    }

    fn forecast(&self, lead: usize) -> Option<Distribution> {
        let (value, age) = self.latest[(lead - 1) % self.latest.len()]?;
        let seasons = age + (lead - 1) / self.latest.len();
        Some(Distribution::new(Transform::None, value, seasons as f64 * self.mean_squared_error))
    }
}
