//! How a history is to be forecast: by a known model, or by one that is estimated from it.

use std::sync::Arc;

use super::Engine;
use super::history::History;
use super::holidays::holiday_years_warning;
use super::json::ModelJson;
use super::options::ForecastOptions;
use super::plan;
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use crate::estimate::Plan;
use crate::forecast::{Intervals, Start};
use crate::model::Model;
use crate::warning::Warning;

/// A model beside its JSON, which keeps the caller's own MA sign and anchor for the reply and the state.
#[derive(Clone)]
pub(crate) struct ModelWithJson {
    pub model: Model,
    pub json: Arc<ModelJson>,
}

impl ModelWithJson {
    pub fn read(json: ModelJson, engine: Engine) -> Result<Self> {
        Ok(Self { model: json.to_model(engine)?, json: Arc::new(json) })
    }

    /// This model without the bounds, or other limits on its values, that `values` contradict.
    pub(super) fn admitting(&self, values: &[Option<f64>]) -> Self {
        let mut model = self.model.clone();
        model.admit(values);
        Self { json: self.json.shared_with_support(model.terms().support), model }
    }
}

#[derive(Clone)]
pub(super) enum ModelSource {
    Known(Box<ModelWithJson>),
    Estimated(Box<Plan>),
}

#[derive(Clone)]
pub(crate) struct Specification {
    pub(super) source: ModelSource,
    pub(super) start: Start,
    pub(super) intervals: Intervals,
}

impl Specification {
    pub fn known(mut model: ModelWithJson, start: Start, history: &History) -> Self {
        model.model.follow(history.calendar.as_ref());
        Self { source: ModelSource::Known(Box::new(model)), start, intervals: Intervals::Model }
    }

    /// The specification of a model to estimate. A search's intervals are calibrated unless the caller says otherwise.
    pub fn estimated(
        plan: Plan,
        start: Start,
        intervals: Option<Intervals>,
        history: &History,
        engine: Engine,
    ) -> Result<Self> {
        let plan = plan::checked(plan, history, engine.limits)?;
        let default = if plan.order.is_some() { Intervals::Model } else { Intervals::Calibrated };
        Ok(Self { source: ModelSource::Estimated(Box::new(plan)), start, intervals: intervals.unwrap_or(default) })
    }

    /// `None` if the model is known.
    pub(super) fn plan(&self) -> Option<&Plan> {
        if let ModelSource::Estimated(plan) = &self.source { Some(plan) } else { None }
    }

    pub(super) fn plan_mut(&mut self) -> Option<&mut Plan> {
        if let ModelSource::Estimated(plan) = &mut self.source { Some(plan) } else { None }
    }

    /// Adapts the specification to a history that is moved from the `old` calendar to the `new` one.
    pub(super) fn follow_steps(&mut self, old: &Calendar, new: &Calendar) {
        match &mut self.source {
            ModelSource::Known(known) => known.model.follow(Some(new)),
            ModelSource::Estimated(plan) if plan.period == Some(old.period()) => plan.period = Some(new.period()),
            ModelSource::Estimated(_) => {}
        }
    }

    /// Refuses the option `field` unless the start is exact, since that option stops the filter and resumes it.
    pub(super) fn ensure_exact_start(&self, field: &str) -> Result<()> {
        let other = match self.start {
            Start::Exact => return Ok(()),
            Start::Shocks(_) => "shocks",
            _ => "initialization",
        };
        Err(Error::conflict(field, other, "This option needs the exact initialization. Leave one of the two out."))
    }

    pub(super) fn is_a_search(&self) -> bool {
        self.plan().is_some_and(Plan::is_a_search)
    }

    /// The season's length, as far as it is known before any estimation.
    pub(super) fn period(&self) -> usize {
        match &self.source {
            ModelSource::Known(known) => known.model.terms().period_in_steps(),
            ModelSource::Estimated(plan) => plan.whole_period(),
        }
    }

    /// Whether a forecast can be made without the future values of a regressor of `history`. Words cannot be forecast.
    pub(super) fn needs_no_future_values(&self, regressor: &str, history: &History) -> bool {
        match &self.source {
            ModelSource::Known(known) => known.model.terms().needs_no_future_values(regressor),
            ModelSource::Estimated(plan) => {
                let takes_inputs = plan.is_a_search() || plan.transfer_orders(regressor).is_some();
                takes_inputs && history.provenance.word_column_of(regressor).is_none()
            }
        }
    }

    /// The horizon as far as it is known before any estimation, if the job is within the limits.
    pub(super) fn horizon(&self, history: &History, options: &ForecastOptions, engine: Engine) -> Result<usize> {
        engine.horizon(history, self.period(), |name| self.needs_no_future_values(name, history), options)
    }

    /// A warning if the history lies outside the years of the holidays that are used.
    fn unknown_holidays_warning(&self, history: &History) -> Option<Warning> {
        let times = history.start..history.start + history.values.len() as i64;
        match &self.source {
            ModelSource::Known(known) => history.unknown_holidays_warning(known.model.terms(), 0),
            ModelSource::Estimated(plan) => {
                holiday_years_warning(plan.holidays.region, history.calendar.as_ref(), times)
            }
        }
    }

    /// The warnings that are known before any estimation.
    pub(super) fn warnings(&self, history: &History) -> Vec<Warning> {
        let mut warnings = match &self.source {
            ModelSource::Known(known) => history.warnings_with(&known.model),
            ModelSource::Estimated(_) => [history.warnings.clone(), history.partial_step_warnings(&[])].concat(),
        };
        warnings.extend(self.unknown_holidays_warning(history));
        warnings
    }
}
