//! One series' forecasts from several origins, beside what happened and beside the seasonal naive forecast.

use super::accuracy::{Accuracy, Scored};
use super::origins::Origins;
use super::seasonal_naive::SeasonalNaive;
use crate::budget::Budget;
use crate::engine::history::History;
use crate::engine::options::ForecastOptions;
use crate::engine::report::is_unbounded;
use crate::engine::specification::Specification;
use crate::error::{Error, Result};
use crate::forecast::{Intervals, Summariser, Summary, Tails, Wanted};
use crate::warning::{Warning, When};

pub(crate) struct BacktestReport {
    pub forecasts: Vec<Scored>,
    /// The seasonal naive forecast of each of them.
    pub naive_forecasts: Vec<Option<f64>>,
    pub accuracy: Accuracy,
    pub by_lead: Vec<Accuracy>,
    /// The accuracy of the seasonal naive forecast.
    pub baseline: Accuracy,
    pub intervals: Intervals,
    pub warnings: Vec<Warning>,
}

/// The forecasts and warnings of the windows that have been run so far.
pub(in crate::engine) struct Scores {
    forecasts: Vec<Scored>,
    baseline: Vec<Scored>,
    pub warnings: Vec<Warning>,
    /// The error of the last window that failed. An earlier interruption is kept in preference.
    failure: Option<Error>,
}

impl Scores {
    pub fn new(mut warnings: Vec<Warning>, origins: &Origins) -> Self {
        warnings.extend((origins.left_out > 0).then_some(Warning::WindowsBeforeHistory(origins.left_out)));
        Self { forecasts: Vec::new(), baseline: Vec::new(), warnings, failure: None }
    }

    /// Adds the forecasts of the `leads` after t = `origin`, and those of the baseline with this `period`.
    pub fn add(
        &mut self,
        history: &History,
        origin: i64,
        leads: Vec<Summary>,
        period: usize,
        wanted: Wanted,
        budget: &Budget,
    ) -> Result<()> {
        let length = (origin + 1 - history.start).max(0) as usize;
        budget.spend(10 * length + 200 * leads.len())?;
        let mut past = history.values[..length.min(history.values.len())].to_vec();
        past.resize(length, None);
        let naive = SeasonalNaive::new(&past, period).ok_or(Error::HistoryTooShort { given: 0, needed: 1 })?;
        let gaussian = Summariser::new(wanted, Tails::GAUSSIAN);
        let scale = naive.mean_absolute_error;
        for (lead, summary) in (1..).zip(leads) {
            let actual = history.values.get(length + lead - 1).copied().flatten();
            self.forecasts.push(Scored { origin, lead, summary, actual, scale });
            let summary = gaussian.of(&naive.forecast(lead), budget)?;
            self.baseline.push(Scored { origin, lead, summary, actual, scale });
        }
        Ok(())
    }

    /// Notes that the window after t = `origin` has failed.
    pub fn fail(&mut self, history: &History, origin: i64, error: Error) {
        let reason = match history.timestamp_of(&error) {
            Some(timestamp) => format!("{error} ({timestamp})"),
            None => error.to_string().trim_end_matches('.').to_owned(),
        };
        self.warnings.push(Warning::WindowFailed { origin: history.when(origin), reason });
        self.failure = self.failure.take().filter(Error::is_interruption).or(Some(error));
    }

    pub fn note(&mut self, origin: When, caveats: impl IntoIterator<Item = Warning>) {
        self.warnings.extend(caveats.into_iter().map(|caveat| Warning::InWindow(origin.clone(), Box::new(caveat))));
    }

    /// Makes the report. A window that failed is only a warning, unless all of them failed or time ran out.
    pub fn into_report(
        self,
        history: &History,
        specification: &Specification,
        options: &ForecastOptions,
        horizon: usize,
    ) -> Result<BacktestReport> {
        let Self { forecasts, baseline, mut warnings, failure } = self;
        if forecasts.is_empty() || failure.as_ref().is_some_and(Error::is_interruption) {
            let given = history.series().observed();
            return Err(match failure {
                None => Error::HistoryTooShort { given, needed: horizon + 2 },
                Some(Error::HistoryTooShort { needed, .. }) => {
                    Error::HistoryTooShort { given, needed: needed + horizon }
                }
                Some(error) => error,
            });
        }
        if forecasts.iter().any(|forecast| is_unbounded(&forecast.summary)) {
            warnings.push(Warning::UnboundedLimit);
        }
        if options.include.anything() {
            warnings.push(Warning::OptionWithoutEffect("include"));
        }
        let levels = &options.levels;
        let by_lead = (0..horizon).map(|index| Accuracy::of(forecasts[index..].iter().step_by(horizon), levels));
        Ok(BacktestReport {
            accuracy: Accuracy::of(&forecasts, levels),
            by_lead: by_lead.collect(),
            baseline: Accuracy::of(&baseline, levels),
            naive_forecasts: baseline.iter().map(|naive| naive.summary.value).collect(),
            forecasts,
            intervals: specification.intervals,
            warnings,
        })
    }
}
