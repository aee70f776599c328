//! The fields that say which model forecasts, and how its filter starts.

use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::fit_fields::FitJson;
use super::history::{HistoryReader, Reading};
use super::lists::list;
use super::series_fields::{SeriesFields, Values};
use crate::api::reply::IntervalsName;
use crate::api::{Context, Problem, Result};
use crate::engine::json::{ModelJson, Object};
use crate::engine::{Engine, History, ModelWithJson, Specification};
use crate::estimate::Plan;
use crate::forecast::{Intervals, Start};
use crate::input::anchored;
use crate::warning::Warning;

pub(in crate::api) const MODEL_HINT: &str = r#"Add a model, such as {"ar":[0.6],"mean":9,"sigma2":0.1}."#;

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct ModelFields<'a> {
    /// A model whose coefficients you already know. It cannot be combined with `fit`. Default: a model is chosen and
    /// estimated from the history.
    #[schema(value_type = Option<ModelJson>)]
    model: Option<Object<Box<ModelJson>>>,
    /// The options for choosing and estimating the model. Default: everything is chosen from the data, unless you give
    /// `model`.
    #[schema(value_type = Option<FitJson>)]
    fit: Option<Object<Box<FitJson>>>,
    /// What the forecast assumes about the time before the history. Change it to reproduce the numbers of a textbook or
    /// another program. Default: `exact`.
    initialization: Option<Initialization>,
    /// The latest shocks a_t if you know them, oldest first and ending at the last value. Earlier shocks count as 0. It
    /// needs `model`, and cannot be combined with `initialization`. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<Vec<f64>>)]
    shocks: Option<&'a RawValue>,
    /// Which uncertainty the prediction intervals allow for. Default: `calibrated` if the search chooses the orders,
    /// and otherwise `model`.
    intervals: Option<IntervalsName>,
}

/// What is assumed about the time before the history. `exact` assumes nothing, and is the only choice that allows
/// missing values. `conditional` assumes that the differenced series was at its mean, and that the shocks were 0.
/// `backcast` estimates the earlier values by forecasting backwards.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Initialization {
    Exact,
    Conditional,
    Backcast,
}

impl ModelFields<'_> {
    /// The regressors that a known model needs.
    pub fn regressor_names(&self) -> Vec<&str> {
        self.model.as_ref().map(|Object(model)| model.regressor_names()).unwrap_or_default()
    }

    /// How to estimate a batch's totals. A given model describes only the series, so the totals' models are then
    /// searched for.
    pub fn for_totals(&self) -> Result<(Plan, Option<Intervals>)> {
        let plan = self.fit.as_ref().map(|Object(fit)| fit.to_plan()).transpose()?;
        Ok((plan.unwrap_or_default(), self.intervals.filter(|_| self.model.is_none()).map(Intervals::from)))
    }

    /// Reads the model's fields together with the history, since a given model says which columns it needs and which
    /// step is t = 1.
    pub fn read(self, values: Values, series: &SeriesFields, context: &Context) -> Result<(Specification, Reading)> {
        let reader = match (&self.model, &self.fit) {
            (Some(Object(model)), _) => HistoryReader::for_model(series, model, context)?,
            (None, Some(Object(fit))) => HistoryReader::planned(series, &fit.to_plan()?, context),
            (None, None) => HistoryReader::planned(series, &Plan::default(), context),
        };
        let mut reading = reader.read(values)?;
        if let Some(anchor) = self.model.as_ref().and_then(|Object(model)| model.anchor()) {
            align(&mut reading.history, anchor, series.start.is_some())?;
        }
        Ok((self.specification(&reading.history, context.engine())?, reading))
    }

    fn specification(self, history: &History, engine: Engine) -> Result<Specification> {
        let start = self.start(engine.limits.history)?;
        let intervals = self.intervals.map(Intervals::from);
        let Some(Object(model)) = self.model else {
            let Object(fit) = self.fit.unwrap_or_default();
            return Ok(Specification::estimated(fit.to_plan()?, start, intervals, history, engine)?);
        };
        if self.fit.is_some() {
            return Err(Problem::conflict(
                "fit",
                "model",
                "Give `model` to use known coefficients, or `fit` to estimate them.",
            ));
        }
        if intervals.is_some_and(|intervals| intervals != Intervals::Model) {
            let hint = "Only an estimated model has such intervals. Use `fit`, or pass its `state` to /v1/update.";
            return Err(Problem::conflict("intervals", "model", hint));
        }
        Ok(Specification::known(ModelWithJson::read(*model, engine)?, start, history))
    }

    fn start(&self, most_shocks: usize) -> Result<Start> {
        let Some(shocks) = self.shocks else {
            return Ok(match self.initialization {
                None | Some(Initialization::Exact) => Start::Exact,
                Some(Initialization::Conditional) => Start::Conditional,
                Some(Initialization::Backcast) => Start::Backcast,
            });
        };
        if self.initialization.is_some() {
            let hint = "Both say how the forecast starts, so give only one of them.";
            return Err(Problem::conflict("shocks", "initialization", hint));
        }
        if self.model.is_none() {
            return Err(Problem::missing("model", "Add the model that the shocks belong to."));
        }
        Ok(Start::Shocks(list("shocks", shocks.get(), most_shocks)?))
    }
}

/// Numbers the steps so that the timestamp `anchor` is t = 1.
fn align(history: &mut History, anchor: &str, has_start: bool) -> Result<()> {
    let Some(calendar) = &history.calendar else {
        if !has_start {
            history.warnings.push(Warning::AnchorWithoutEffect);
        }
        return Ok(());
    };
    if has_start {
        let hint = "Leave `start` out: the anchor and the timestamps determine it.";
        return Err(Problem::conflict("start", "model.anchor", hint));
    }
    history.renumber(anchored(calendar, anchor)?);
    Ok(())
}

/// The `model` of the routes that take no data.
#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct ModelField {
    /// The model. On this route, `sigma2` is optional and is 1 by default.
    #[schema(value_type = ModelJson)]
    model: Option<Object<ModelJson>>,
}

impl ModelField {
    pub fn read(self, engine: Engine) -> Result<ModelWithJson> {
        let Object(mut json) = self.model.ok_or_else(|| Problem::missing("model", MODEL_HINT))?;
        json.sigma2.get_or_insert(1.0);
        Ok(ModelWithJson::read(json, engine)?)
    }
}
