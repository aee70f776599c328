//! Runs a backtest, one window after another. A window is given nothing after its origin.

use std::borrow::Cow;

use super::accuracy::{Accuracy, Scored};
use super::seasonal_naive::SeasonalNaive;
use crate::budget::Budget;
use crate::engine::Engine;
use crate::engine::history::History;
use crate::engine::limits::count_within;
use crate::engine::options::ForecastOptions;
use crate::engine::report::is_unbounded;
use crate::engine::specification::{ModelSource, Specification};
use crate::error::{Error, FaultKind, Result};
use crate::forecast::{Ensemble, Forecaster, Intervals, Series, Start, Summariser, Tails};
use crate::warning::Warning;

const DEFAULT_WINDOWS: usize = 3;

/// The origins to forecast from.
pub(crate) struct Windows {
    pub count: Option<usize>,
    /// From one origin to the next; by default the horizon.
    pub step: Option<usize>,
    /// Whether to estimate afresh at each origin.
    pub refit: bool,
    /// The regressors whose values after an origin are withheld too.
    pub past_only: Vec<String>,
}

pub(crate) struct BacktestReport {
    pub forecasts: Vec<Scored>,
    pub accuracy: Accuracy,
    pub by_lead: Vec<Accuracy>,
    /// The seasonal naive forecast's.
    pub baseline: Accuracy,
    pub intervals: Intervals,
    pub warnings: Vec<Warning>,
}

impl Engine<'_> {
    /// The last window ends at the last value. A window that fails is a warning, unless every one does.
    pub fn backtest(
        self,
        history: &History,
        specification: &Specification,
        options: &ForecastOptions,
        windows: Windows,
    ) -> Result<BacktestReport> {
        if let Start::Shocks(_) = specification.start {
            let detail = "Shocks end at the last value, which a backtest withholds.";
            return Err(FaultKind::Invalid.at("shocks", detail, "Leave them out."));
        }
        for (index, name) in windows.past_only.iter().enumerate() {
            history.ensure_has_numbers(name, &format!("past_only[{index}]"))?;
            if matches!(specification.source, ModelSource::Known(_))
                && !specification.does_without_future(name, history)
            {
                let hint = "A regressor in `past_only` must be forecast: add a model for it.";
                return Err(Error::missing(&format!("model.inputs.{name}"), hint));
            }
        }
        history.ensure_regressors_agree(|name| {
            specification.does_without_future(name, history) || windows.past_only.iter().any(|own| own == name)
        })?;
        let period = history.season(specification.period());
        let horizon = options.leads(None, period, self.limits)?;
        let count = count_within("windows", "windows", windows.count.unwrap_or(DEFAULT_WINDOWS), self.limits.windows)?;
        let step = count_within("step", "steps", windows.step.unwrap_or(horizon), self.limits.history)?;
        // Twice, for the baseline.
        let numbers = 2 * count * horizon * options.numbers_in_a_row();
        self.limits.ensure_reply_fits("windows", numbers)?;
        self.expect_numbers(numbers)?;

        let mut backtest = Backtest {
            history,
            series: history.series(),
            specification,
            options,
            horizon,
            period,
            refit: windows.refit,
            past_only: &windows.past_only,
            filter_numbers: self.limits.filter_numbers(),
            budget: self.budget,
            latest: None,
            forecasts: Vec::new(),
            baseline: Vec::new(),
            warnings: specification.warnings(history),
        };
        backtest.run(count, step)?;
        Ok(backtest.into_report())
    }
}

/// A backtest under way.
struct Backtest<'a> {
    history: &'a History,
    series: Series<'a>,
    specification: &'a Specification,
    options: &'a ForecastOptions,
    horizon: usize,
    /// The baseline's period, where the model has none.
    period: usize,
    refit: bool,
    past_only: &'a [String],
    filter_numbers: usize,
    budget: &'a Budget,
    /// The last window that succeeded.
    latest: Option<Window>,
    forecasts: Vec<Scored>,
    baseline: Vec<Scored>,
    warnings: Vec<Warning>,
}

/// Forecasters that have seen the first `length` values.
struct Window {
    length: usize,
    /// How many values their models were estimated from.
    sample_length: usize,
    forecasters: Ensemble<Forecaster>,
}

impl<'a> Backtest<'a> {
    fn run(&mut self, count: usize, step: usize) -> Result<()> {
        let mut lengths = Vec::new();
        for later_windows in (0..count).rev() {
            let withheld = later_windows.saturating_mul(step).saturating_add(self.horizon);
            if withheld < self.series.values.len() {
                lengths.push(self.series.values.len() - withheld);
            }
        }
        if lengths.len() < count {
            self.warnings.push(Warning::WindowsBeforeHistory(count - lengths.len()));
        }

        let mut failure = None;
        for (index, &length) in lengths.iter().enumerate() {
            let origin = self.history.when(self.origin(length));
            let mut caveats = Vec::new();
            let history = self.history_for_window(length)?;
            let window = self.window(&history, length, lengths.len() - index, &mut caveats);
            match window.and_then(|window| self.score(&history, window)) {
                Ok(()) => {}
                Err(error) if error.is_interruption() => return Err(error),
                Err(error) => {
                    let error = history.locate(error);
                    let reason = match self.history.timestamp_of(&error) {
                        Some(timestamp) => format!("{error} ({timestamp})"),
                        None => error.to_string().trim_end_matches('.').to_owned(),
                    };
                    self.warnings.push(Warning::WindowFailed { origin: origin.clone(), reason });
                    failure = Some(error);
                }
            }
            for caveat in caveats {
                self.warnings.push(Warning::InWindow(origin.clone(), Box::new(caveat)));
            }
        }
        if !self.forecasts.is_empty() {
            return Ok(());
        }
        let given = self.series.observed();
        Err(match failure {
            None => Error::HistoryTooShort { given, needed: self.horizon + 2 },
            Some(Error::HistoryTooShort { needed, .. }) => {
                Error::HistoryTooShort { given, needed: needed + self.horizon }
            }
            Some(error) => error,
        })
    }

    /// The t of the last of `length` values.
    fn origin(&self, length: usize) -> i64 {
        self.series.start + length as i64 - 1
    }

    /// An estimated model knows only the words that came before its origin.
    fn history_for_window(&self, length: usize) -> Result<Cow<'a, History>> {
        let history = self.history;
        if history.provenance.word_columns.is_empty() || matches!(self.specification.source, ModelSource::Known(_)) {
            return Ok(Cow::Borrowed(history));
        }
        self.budget.spend(history.values.len() * history.regressors.len())?;
        Ok(match &self.latest {
            Some(latest) if !self.refit => history.with_words_of_first(latest.sample_length),
            _ => history.with_words_of_first(length),
        })
    }

    /// `windows_left`, this one included, share the time.
    fn window(
        &self,
        history: &History,
        length: usize,
        windows_left: usize,
        caveats: &mut Vec<Warning>,
    ) -> Result<Window> {
        let Specification { source, start, intervals } = self.specification;
        let past = Series { values: &history.values[..length], ..history.series() };
        let keeps_model = !self.refit || matches!(source, ModelSource::Known(_));
        if keeps_model && let Some(latest) = &self.latest {
            let regressors = past.regressors.after(latest.length);
            let forecasters = latest.forecasters.clone().updated(
                &past.values[latest.length..],
                &regressors,
                self.filter_numbers,
                self.budget,
                None,
            )?;
            return Ok(Window { length, sample_length: latest.sample_length, forecasters });
        }
        let models = match source {
            ModelSource::Known(known) => Ensemble::single(known.model.clone()),
            ModelSource::Estimated(plan) => {
                let share = self.budget.time_for_one_of(if self.refit { windows_left } else { 1 });
                let mut plan = plan.clone();
                plan.inputs = self.past_only.to_vec();
                plan.time_limit = [plan.time_limit, share].into_iter().flatten().min();
                let estimate = history.estimate(length, &plan, *intervals, self.budget)?;
                caveats.extend(estimate.warnings.into_iter().filter(Warning::changes_the_model));
                estimate.ensemble
            }
        };
        let forecasters = models.filter(&past, start, self.filter_numbers, self.budget, None)?;
        Ok(Window { length, sample_length: length, forecasters })
    }

    /// Sets the window's forecasts, and the baseline's, beside what happened.
    fn score(&mut self, history: &History, window: Window) -> Result<()> {
        let wanted = self.options.wanted();
        let mut regressors = history.regressors().after(window.length);
        regressors.0.retain(|(name, _)| self.past_only.iter().all(|own| own != name));
        let distribution = window.forecasters.forecast(self.horizon, &regressors, self.budget)?;
        let (past, future) = self.series.values.split_at(window.length);
        self.budget.spend(10 * window.length + 200 * self.horizon)?;

        let own_period = window.forecasters.model().terms().period_in_steps();
        let naive = SeasonalNaive::new(past, if own_period > 1 { own_period } else { self.period });
        let naive = naive.ok_or(Error::HistoryTooShort { given: 0, needed: 1 })?;
        let gaussian = Summariser::new(wanted, Tails::GAUSSIAN);
        let origin = self.origin(window.length);
        let scale = naive.mean_absolute_error;
        for (index, summary) in distribution.summaries(wanted, self.budget)?.into_iter().enumerate() {
            let lead = index + 1;
            let actual = future[index];
            self.forecasts.push(Scored { origin, lead, summary, actual, scale });
            let summary = gaussian.of(&naive.forecast(lead), self.budget)?;
            self.baseline.push(Scored { origin, lead, summary, actual, scale });
        }
        self.latest = Some(window);
        Ok(())
    }

    fn into_report(mut self) -> BacktestReport {
        if self.forecasts.iter().any(|forecast| is_unbounded(&forecast.summary)) {
            self.warnings.push(Warning::UnboundedLimit);
        }
        if self.options.include.anything() {
            self.warnings.push(Warning::OptionWithoutEffect("include"));
        }
        let levels = self.options.levels.len();
        let mut by_lead = Vec::with_capacity(self.horizon);
        for index in 0..self.horizon {
            by_lead.push(Accuracy::of(self.forecasts[index..].iter().step_by(self.horizon), levels));
        }
        BacktestReport {
            accuracy: Accuracy::of(&self.forecasts, levels),
            by_lead,
            baseline: Accuracy::of(&self.baseline, levels),
            forecasts: self.forecasts,
            intervals: self.specification.intervals,
            warnings: self.warnings,
        }
    }
}
