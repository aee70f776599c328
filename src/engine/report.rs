//! All that is said of a forecast, whether it came from a history or from an update.

use super::Engine;
use super::effects::DescribedEffect;
use super::fit::blend_members;
use super::history::History;
use super::json::ModelJson;
use super::limits::ensure_within;
use super::options::ForecastOptions;
use super::specification::WrittenModel;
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
    pub crossing: Option<Crossing>,
    pub psi: Vec<f64>,
    pub model: WrittenModel,
    pub intervals: Intervals,
    pub members: Option<Vec<Member<ModelJson>>>,
    pub estimation: Option<Report>,
    pub warnings: Vec<Warning>,
    /// An update's new values.
    pub innovations: Option<Vec<OneStep>>,
    pub fitted: Option<Vec<OneStep>>,
    pub covariance: Option<Vec<Vec<f64>>>,
    pub cumulative: Option<Vec<Summary>>,
    pub components: Option<Vec<Component>>,
    pub eventual: Option<Eventual>,
    pub effects: Option<Vec<DescribedEffect>>,
    pub state: Option<String>,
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
        let mut leads = self.leads.iter().chain(self.cumulative.iter().flatten());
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
        model: WrittenModel,
        last_value: Option<f64>,
        options: &ForecastOptions,
    ) -> Result<ForecastReport> {
        let mut covariance = None;
        if options.include.covariance {
            covariance = Some(distribution.covariance(self.budget)?);
        }
        let mut cumulative = None;
        if options.include.cumulative {
            cumulative = Some(distribution.totals(options.wanted(), self.budget)?);
        }
        let mut crossing = None;
        if let Some(threshold) = options.threshold {
            crossing = Some(distribution.crossing(threshold, last_value, self.budget)?);
        }
        Ok(ForecastReport {
            crossing,
            levels: options.levels.clone(),
            quantiles: options.quantiles.clone(),
            leads: distribution.summaries(options.wanted(), self.budget)?,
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
            cumulative,
            components: None,
            eventual: None,
            effects: None,
            state: None,
        })
    }

    /// The report from a `state` that has just taken in `history`.
    pub(super) fn report_from_state(
        self,
        state: &State,
        history: &History,
        options: &ForecastOptions,
    ) -> Result<ForecastReport> {
        let forecasters = &state.forecasters;
        let horizon = self.horizon_under(forecasters.model().terms(), history, options)?;
        let distribution = forecasters.forecast(horizon, &history.series().future(), self.budget)?;
        let model = WrittenModel { model: forecasters.model().clone(), json: state.json.clone() };
        let mut report = self.report(distribution, model, state.last_value, options)?;
        report.intervals = forecasters.intervals;
        report.members = blend_members(forecasters, history, Forecaster::model);
        report.warnings.extend(history.beyond_the_holidays(forecasters.model().terms(), horizon));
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
        if options.include.state {
            report.state = Some(state.encode(self)?);
        }
        Ok(report)
    }
}
