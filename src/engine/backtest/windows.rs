//! Runs a backtest, one window after another. A window is given nothing after its origin.

use std::borrow::Cow;

use super::origins::Windows;
use super::scores::{BacktestReport, Scores};
use crate::budget::Budget;
use crate::engine::Engine;
use crate::engine::history::History;
use crate::engine::options::ForecastOptions;
use crate::engine::specification::{ModelSource, Specification};
use crate::error::{Error, FaultKind, Result};
use crate::forecast::{Ensemble, Forecaster, Series, Start};
use crate::warning::Warning;

impl Engine<'_> {
    /// Runs a backtest, whose last window ends at the last value. A window that fails is only a warning, unless all of
    /// them do.
    pub fn backtest(
        self,
        history: &History,
        specification: &Specification,
        options: &ForecastOptions,
        windows: &Windows,
    ) -> Result<BacktestReport> {
        windows.ensure_compatible(history, specification)?;
        let period = history.season(specification.period());
        let horizon = options.leads(None, period, self.limits)?;
        let origins = windows.origins(history.values.len(), horizon, self.limits)?;
        // The count is doubled, because the baseline has as many forecasts as the model.
        let numbers = 2 * (origins.lengths.len() + origins.left_out) * horizon * options.numbers_in_a_row();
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
            scores: Scores::new(specification.warnings(history), &origins),
        };
        backtest.run(&origins.lengths)?;
        backtest.scores.into_report(history, specification, options, horizon)
    }
}

impl Windows {
    /// Refuses a request that no window could answer without using information from after its origin.
    pub(in crate::engine) fn ensure_compatible(&self, history: &History, specification: &Specification) -> Result<()> {
        if let Start::Shocks(_) = specification.start {
            let detail = "A backtest cannot use `shocks`, because they end at the last value, which it withholds.";
            return Err(FaultKind::Invalid.at("shocks", detail, "Leave them out."));
        }
        for (index, name) in self.past_only.iter().enumerate() {
            history.ensure_has_numbers(name, &format!("past_only[{index}]"))?;
            if matches!(specification.source, ModelSource::Known(_))
                && !specification.needs_no_future_values(name, history)
            {
                let hint = "A regressor in `past_only` must be forecast: add a model for it.";
                return Err(Error::missing(&format!("model.inputs.{name}"), hint));
            }
        }
        history.ensure_regressors_agree(|name| {
            specification.needs_no_future_values(name, history) || self.past_only.iter().any(|own| own == name)
        })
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
    scores: Scores,
}

/// Forecasters that have seen the first `length` values.
struct Window {
    length: usize,
    /// How many values their models were estimated from.
    sample_length: usize,
    forecasters: Ensemble<Forecaster>,
}

impl<'a> Backtest<'a> {
    fn run(&mut self, lengths: &[usize]) -> Result<()> {
        for (index, &length) in lengths.iter().enumerate() {
            let origin = self.origin(length);
            let mut caveats = Vec::new();
            let history = self.history_for_window(length)?;
            let window = self.window(&history, length, lengths.len() - index, &mut caveats);
            match window.and_then(|window| self.score(&history, window)) {
                Ok(()) => {}
                Err(error) if error.is_interruption() => return Err(error),
                Err(error) => self.scores.fail(self.history, origin, history.locate(error)),
            }
            self.scores.note(self.history.when(origin), caveats);
        }
        Ok(())
    }

    /// The t of the last of `length` values.
    fn origin(&self, length: usize) -> i64 {
        self.series.start + length as i64 - 1
    }

    /// The history as one window may see it. An estimated model knows only those words of a regressor that occur before
    /// its origin.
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

    /// Prepares the window that has seen `length` values. The remaining time is shared among the `windows_left`, which
    /// include this one.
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
        let own_period = window.forecasters.model().terms().period_in_steps();
        let period = if own_period > 1 { own_period } else { self.period };
        let leads = distribution.summaries(wanted, self.budget)?;
        self.scores.add(self.history, self.origin(window.length), leads, period, wanted, self.budget)?;
        self.latest = Some(window);
        Ok(())
    }
}
