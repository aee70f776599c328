//! The request fields that say how to forecast.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::fields::list;
use super::wire::model::ModelSpec;
use super::wire::object::Object;
use super::{Limits, Problem, Result};
use crate::forecast::Start;
use crate::model::Model;

#[derive(Deserialize, ToSchema)]
pub(super) struct MethodFields<'a> {
    /// The model, with known coefficients.
    #[schema(value_type = ModelSpec)]
    model: Option<Object<ModelSpec>>,
    /// What is assumed about the time before the history. Default: `exact`.
    initialization: Option<Initialization>,
    /// The last shocks a_t, oldest first, ending at the last value; earlier ones count as 0. It excludes
    /// `initialization`. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<Vec<f64>>)]
    shocks: Option<&'a RawValue>,
    /// What the intervals cover. Default: `model`.
    intervals: Option<Intervals>,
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

/// `model`: future shocks, taking the model as true.
#[derive(Clone, Copy, Default, Deserialize, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Intervals {
    #[default]
    Model,
}

pub(super) struct Method {
    pub spec: ModelSpec,
    pub model: Model,
    pub start: Start,
    pub intervals: Intervals,
}

impl MethodFields<'_> {
    pub fn read(self, limits: &Limits) -> Result<Method> {
        let Object(spec) = self.model.ok_or_else(|| Problem::missing("model", ModelSpec::HINT))?;
        let start = match (self.shocks, self.initialization) {
            (Some(_), Some(_)) => {
                return Err(Problem::conflict(
                    "shocks",
                    "initialization",
                    "Known shocks are a start of their own: keep one.",
                ));
            }
            (Some(shocks), None) => Start::Shocks(list("shocks", shocks, limits.history)?),
            (None, None | Some(Initialization::Exact)) => Start::Exact,
            (None, Some(Initialization::Conditional)) => Start::Conditional,
            (None, Some(Initialization::Backcast)) => Start::Backcast,
        };
        Ok(Method { model: spec.to_model(limits)?, spec, start, intervals: self.intervals.unwrap_or_default() })
    }
}
