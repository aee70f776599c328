//! The request fields that say how to forecast, and the models that they lead to.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::data::{SeriesFields, Values};
use super::fields::list;
use super::history::History;
use super::wire::estimation::Estimation;
use super::wire::fit::FitSpec;
use super::wire::model::ModelSpec;
use super::wire::object::Object;
use super::{Context, Limits, Problem, Result};
use crate::estimate::{Source, estimate};
use crate::forecast::{Ensemble, Intervals, Start};
use crate::model::Model;
use crate::warning::Warning;

#[derive(Deserialize, ToSchema)]
pub(super) struct MethodFields<'a> {
    /// The model, with known coefficients. It excludes `fit`. Default: one is chosen and estimated.
    #[schema(value_type = Option<ModelSpec>)]
    model: Option<Object<ModelSpec>>,
    /// What to estimate. Default: everything, unless there is a `model`.
    #[schema(value_type = Option<FitSpec>)]
    fit: Option<Object<FitSpec>>,
    /// What is assumed about the time before the history. Default: `exact`.
    initialization: Option<Initialization>,
    /// The last shocks a_t, oldest first, ending at the last value; earlier ones count as 0. It needs a `model`, and
    /// excludes `initialization`. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<Vec<f64>>)]
    shocks: Option<&'a RawValue>,
    /// What the intervals cover. Default: `calibrated` when orders are searched, else `model`.
    intervals: Option<IntervalsName>,
}

/// `exact`: nothing, and only this start takes gaps. `conditional`: the differenced series was at its mean, and the
/// shocks were 0. `backcast`: it equalled its backforecasts.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Initialization {
    Exact,
    Conditional,
    Backcast,
}

/// `model`: future shocks, taking the model as true. `parameter`: also the estimates' uncertainty. `calibrated`: also
/// that the model was chosen from the data and is only approximate. None of them changes `value`.
#[derive(Clone, Copy, Deserialize, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Intervals)]
pub(super) enum IntervalsName {
    Model,
    Parameter,
    Calibrated,
}

impl IntervalsName {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Model => "The bands take the model as true.",
            Self::Parameter => "The bands allow for the estimates' uncertainty.",
            Self::Calibrated => "The bands are calibrated: they allow for the model being only approximate.",
        }
    }
}

impl From<Intervals> for IntervalsName {
    fn from(intervals: Intervals) -> Self {
        match intervals {
            Intervals::Model => Self::Model,
            Intervals::Parameter => Self::Parameter,
            Intervals::Calibrated => Self::Calibrated,
        }
    }
}

pub(super) struct Method {
    pub source: Source,
    /// A known model as it was written.
    spec: Option<ModelSpec>,
    pub start: Start,
    pub intervals: Intervals,
}

/// The models that a request forecasts with, and what is said about them.
pub(super) struct Basis {
    pub models: Ensemble<Model>,
    pub spec: ModelSpec,
    pub estimation: Option<Estimation>,
    pub warnings: Vec<Warning>,
}

/// One model of a blend.
#[derive(Serialize, ToSchema)]
pub(super) struct Member {
    /// Its share of the forecast. The shares sum to 1.
    #[schema(minimum = 0, maximum = 1)]
    weight: f64,
    /// The model, which can be posted back as it is.
    model: ModelSpec,
}

impl MethodFields<'_> {
    /// The regressors that a known model needs.
    pub fn regressor_names(&self) -> Vec<&str> {
        self.model.as_ref().map(|Object(spec)| spec.regressor_names()).unwrap_or_default()
    }

    /// Reads the history too, since a model says which columns it needs and where its t = 1 is.
    pub fn read_with(self, values: Values, series: &SeriesFields, context: &Context) -> Result<(Method, History)> {
        let mut history = series.read(values, &self.regressor_names(), None, context)?;
        match self.model.as_ref().and_then(|Object(spec)| spec.anchor.as_deref()) {
            Some(_) if series.start.is_some() && history.calendar.is_some() => {
                return Err(Problem::conflict(
                    "start",
                    "model.anchor",
                    "Leave `start` out: the anchor and the timestamps settle it.",
                ));
            }
            Some(anchor) if series.start.is_none() => history.align(anchor)?,
            _ => {}
        }
        Ok((self.read(&history, context)?, history))
    }

    fn read(self, history: &History, context: &Context) -> Result<Method> {
        let (limits, start) = (context.limits, self.start(context.limits)?);
        let intervals = self.intervals.map(|name| match name {
            IntervalsName::Model => Intervals::Model,
            IntervalsName::Parameter => Intervals::Parameter,
            IntervalsName::Calibrated => Intervals::Calibrated,
        });
        match (self.model, self.fit) {
            (Some(_), Some(_)) => {
                Err(Problem::conflict("fit", "model", "Give known coefficients, or what to estimate."))
            }
            (Some(_), None) if intervals.is_some_and(|intervals| intervals != Intervals::Model) => {
                let hint = "Only an estimate has such intervals. Use `fit`, or keep them in a `state` for /v1/update.";
                Err(Problem::conflict("intervals", "model", hint))
            }
            (Some(Object(spec)), None) => {
                let source = Source::Known(Box::new(spec.to_model(context)?));
                Ok(Method { source, spec: Some(spec), start, intervals: Intervals::Model })
            }
            (None, fit) => Method::estimating(&fit.unwrap_or_default().0, start, intervals, history, limits),
        }
    }

    fn start(&self, limits: &Limits) -> Result<Start> {
        match (self.shocks, self.initialization) {
            (Some(_), Some(_)) => {
                Err(Problem::conflict("shocks", "initialization", "Known shocks are a start of their own: keep one."))
            }
            (Some(_), None) if self.model.is_none() => {
                Err(Problem::missing("model", "Add the model that the shocks belong to."))
            }
            (Some(shocks), None) => Ok(Start::Shocks(list("shocks", shocks, limits.history)?)),
            (None, None | Some(Initialization::Exact)) => Ok(Start::Exact),
            (None, Some(Initialization::Conditional)) => Ok(Start::Conditional),
            (None, Some(Initialization::Backcast)) => Ok(Start::Backcast),
        }
    }
}

impl Method {
    pub fn estimating(
        fit: &FitSpec,
        start: Start,
        intervals: Option<Intervals>,
        history: &History,
        limits: &Limits,
    ) -> Result<Self> {
        let plan = fit.to_plan(history, limits)?;
        let intervals =
            intervals.unwrap_or(if plan.order.is_some() { Intervals::Model } else { Intervals::Calibrated });
        Ok(Self { source: Source::Estimated(plan), spec: None, start, intervals })
    }

    /// The season's length, as far as it is known before any estimation.
    pub fn period(&self) -> usize {
        match &self.source {
            Source::Known(model) => model.terms().period,
            Source::Estimated(plan) => plan.whole_period(),
        }
    }

    /// Warnings about the history as it was read, and about a known model.
    pub fn warnings(&self, history: &History) -> Vec<Warning> {
        match &self.source {
            Source::Known(model) => {
                [history.warnings.clone(), model.warnings(), history.idle_regressors(model)].concat()
            }
            Source::Estimated(_) => history.warnings.clone(),
        }
    }

    pub fn resolve(self, history: &History, context: &Context) -> Result<(Basis, Start)> {
        let warnings = self.warnings(history);
        let basis = match self.source {
            Source::Known(model) => Basis {
                spec: self.spec.unwrap_or_default(),
                models: Ensemble::single(*model),
                estimation: None,
                warnings,
            },
            Source::Estimated(plan) => {
                let estimate =
                    estimate(&history.series(), &plan, self.intervals, context.budget).map_err(Problem::in_fit)?;
                let model = &estimate.ensemble.principal.model;
                Basis {
                    spec: ModelSpec::of(model).anchored(history.label(1)),
                    // An estimated MA root on the circle has a warning of its own, which does not blame `ma_sign`.
                    warnings: warnings
                        .into_iter()
                        .chain(estimate.warnings)
                        .chain((!model.ar_is_stationary()).then_some(Warning::NonstationaryAr))
                        .collect(),
                    estimation: Some(estimate.report.into()),
                    models: estimate.ensemble,
                }
            }
        };
        Ok((basis, self.start))
    }
}

impl Member {
    /// The members of a blend, heaviest first.
    pub fn list<T>(ensemble: &Ensemble<T>, history: &History, model: impl Fn(&T) -> &Model) -> Option<Vec<Self>> {
        let member = |crate::forecast::Member { weight, model: item }: &crate::forecast::Member<T>| Self {
            weight: *weight,
            model: ModelSpec::of(model(item)).anchored(history.label(1)),
        };
        ensemble.is_blend.then(|| ensemble.members().map(member).collect())
    }
}
