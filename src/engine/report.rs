//! The report of a forecast, whether it came from a history or from an update.

use super::Engine;
use super::anomalies::Anomaly;
use super::effects::DescribedEffect;
use super::fit::blend_members;
use super::history::History;
use super::json::ModelJson;
use super::limits::ensure_within;
use super::observed_sums::ObservedSums;
use super::options::ForecastOptions;
use super::period_totals::PeriodTotal;
use super::specification::ModelWithJson;
use super::state::State;
use crate::error::Result;
use crate::estimate::{EffectErrors, Report};
use crate::forecast::{Component, Crossing, Eventual, Forecast, Forecaster, Intervals, Member, Step, Summary};
use crate::model::Point;
use crate::warning::Warning;

pub(crate) struct ForecastReport {
    pub distribution: Forecast,
    pub levels: Vec<f64>,
    pub quantiles: Vec<f64>,
    /// The distribution at each lead, with a band for each of the `levels`.
    pub leads: Vec<Summary>,
    /// The model's own means, before they were adjusted to make a table's totals add up.
    pub unreconciled: Option<Vec<f64>>,
    pub crossing: Option<Crossing>,
    pub psi: Vec<f64>,
    pub model: ModelWithJson,
    pub intervals: Intervals,
    pub members: Option<Vec<Member<ModelJson>>>,
    pub estimation: Option<Report>,
    pub warnings: Vec<Warning>,
    /// An update's new values.
    pub innovations: Option<Vec<OneStep>>,
    pub fitted: Option<Vec<OneStep>>,
    pub covariance: Option<Vec<Vec<f64>>>,
    pub cumulative: Option<Vec<Summary>>,
    pub period_totals: Option<Vec<PeriodTotal>>,
    pub components: Option<Vec<Component>>,
    pub eventual: Option<Eventual>,
    pub effects: Option<Vec<DescribedEffect>>,
    pub anomalies: Option<Vec<Anomaly>>,
    pub state: Option<String>,
}

/// What a report needs to know about the values before the forecast.
#[derive(Clone, Copy)]
pub(super) struct Past<'a> {
    /// The latest values. In an update, these are not the whole history.
    pub history: &'a History,
    pub last_value: Option<f64>,
    pub observed: Option<&'a ObservedSums>,
}

/// A value beside its one-step forecast. `None` is unknown: in the diffuse start, or at a gap.
#[derive(Clone, Copy)]
pub(crate) struct OneStep {
    pub t: i64,
    pub actual: Option<f64>,
    pub value: Option<f64>,
    pub standard_error: Option<f64>,
    /// The error on the transformed scale, and the same in standard deviations.
    pub innovation: Option<f64>,
    pub standardised: Option<f64>,
    is_unbounded: bool,
}

impl OneStep {
    pub(super) fn new(step: &Step, point: Point) -> Self {
        let value = step.forecast.and_then(|forecast| forecast.value(point));
        let standard_error = step.forecast.and_then(|forecast| forecast.standard_error());
        Self {
            t: step.t,
            actual: step.actual,
            value,
            standard_error,
            innovation: step.innovation,
            standardised: step.standardised(),
            is_unbounded: step.forecast.is_some() && (value.is_none() || standard_error.is_none()),
        }
    }
}

pub(super) fn is_unbounded(summary: &Summary) -> bool {
    let has_open_band = summary.bands.iter().any(|band| band.lower.is_none() || band.upper.is_none());
    summary.value.is_none() || summary.standard_error.is_none() || has_open_band || summary.quantiles.contains(&None)
}

impl ForecastReport {
    /// Adds the warning that explains any unbounded number. It comes last, once all parts are there.
    pub(super) fn explain_unbounded_numbers(&mut self) {
        self.warnings.retain(|warning| *warning != Warning::UnboundedLimit);
        let periods = self.period_totals.iter().flatten().map(|total| &total.summary);
        let mut leads = self.leads.iter().chain(self.cumulative.iter().flatten()).chain(periods);
        let mut steps = self.fitted.iter().chain(&self.innovations).flatten();
        if leads.any(is_unbounded) || steps.any(|step| step.is_unbounded) {
            self.warnings.push(Warning::UnboundedLimit);
        }
    }
}

impl Engine<'_> {
    /// The parts of a report that need no filter.
    pub(super) fn report(
        self,
        distribution: Forecast,
        model: ModelWithJson,
        past: Past,
        options: &ForecastOptions,
    ) -> Result<ForecastReport> {
        let mut covariance = None;
        if options.include.covariance {
            covariance = Some(distribution.covariance(self.budget)?);
        }
        let mut report = ForecastReport {
            crossing: None,
            levels: Vec::new(),
            quantiles: Vec::new(),
            leads: Vec::new(),
            unreconciled: None,
            psi: model.model.psi_weights(distribution.leads().len(), self.budget)?,
            distribution,
            model,
            intervals: Intervals::Model,
            members: None,
            estimation: None,
            warnings: Vec::new(),
            innovations: None,
            fitted: None,
            covariance,
            cumulative: None,
            period_totals: None,
            components: None,
            eventual: None,
            effects: None,
            anomalies: None,
            state: None,
        };
        self.summarise(&mut report, past, options)?;
        Ok(report)
    }

    /// Fills in the parts of a `report` that follow from its distribution.
    pub(super) fn summarise(self, report: &mut ForecastReport, past: Past, options: &ForecastOptions) -> Result<()> {
        let distribution = &report.distribution;
        report.levels.clone_from(&options.levels);
        report.quantiles.clone_from(&options.quantiles);
        report.leads = distribution.summaries(options.wanted(), self.budget)?;
        if options.include.cumulative {
            report.cumulative = Some(distribution.running_totals(options.wanted(), self.budget)?);
        }
        if !options.periods.is_empty() {
            let totals =
                self.period_totals(distribution, past.history, past.observed, options, &mut report.warnings)?;
            report.period_totals = Some(totals);
        }
        if let Some(threshold) = options.threshold {
            report.crossing = Some(distribution.crossing(threshold, past.last_value, self.budget)?);
        }
        Ok(())
    }

    /// The report from a `state` that has just taken in all of `history`. The caller adds the encoded state to it.
    pub(super) fn report_from_state(
        self,
        state: &State,
        history: &History,
        options: &ForecastOptions,
    ) -> Result<ForecastReport> {
        let forecasters = &state.updater.forecasters;
        let horizon = self.horizon_under(forecasters.model().terms(), history, options)?;
        let distribution = forecasters.forecast(horizon, &history.series().future(), self.budget)?;
        let model = ModelWithJson { model: forecasters.model().clone(), json: state.json.clone() };
        let past = Past { history, last_value: state.last_value, observed: state.observed.as_ref() };
        let mut report = self.report(distribution, model, past, options)?;
        report.intervals = forecasters.intervals;
        report.members = blend_members(forecasters, history, Forecaster::model);
        report.warnings.extend(history.unknown_holidays_warning(forecasters.model().terms(), horizon));
        if options.include.components {
            let terms = forecasters.model().terms();
            self.limits
                .ensure_reply_fits("include", horizon * (terms.regressor_names().len() + terms.harmonics.len()))?;
            let future = history.series().future();
            report.components = Some(forecasters.components(&report.distribution, &future, self.budget)?);
        }
        if options.include.eventual {
            report.eventual = Some(forecasters.eventual(self.budget)?);
            let averages_models = forecasters.is_blend && !forecasters.alternatives.is_empty();
            if averages_models && forecasters.model().terms().transform.lambda().is_some() {
                report.warnings.push(Warning::EventualOfTransformedBlend);
            }
        }
        if options.include.effects {
            let regressors = history.regressors.len().max(forecasters.model().terms().regressor_names().len());
            ensure_within("include", "effects of regressors", regressors, self.limits.mean_terms)?;
            report.effects = Some(history.effects(forecasters.model().terms(), &EffectErrors::default()));
        }
        Ok(report)
    }
}
