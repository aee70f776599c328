//! The flat rows of a reply. Every row of a list has the same keys.

use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::number::Finite;
use crate::forecast::{Step, Summary};
use crate::model::Point;

/// The keys of each level's limits, such as `lower_99_5` and `upper_99_5`.
pub(crate) type LimitKeys = Arc<[[String; 2]]>;

/// 99.5 as `99_5`.
pub(crate) fn level_suffix(percent: f64) -> String {
    percent.to_string().replace('.', "_")
}

pub(crate) fn limit_keys(percents: &[f64]) -> LimitKeys {
    percents
        .iter()
        .copied()
        .map(level_suffix)
        .map(|suffix| [format!("lower_{suffix}"), format!("upper_{suffix}")])
        .collect()
}

/// The forecast for one lead. It also has `lower_L` and `upper_L` for each level L, such as `lower_80` and
/// `upper_99_5`. A number is null only where a Box–Cox transform with λ < 0 leaves it unbounded.
#[derive(Clone, Serialize, ToSchema)]
pub(crate) struct ForecastRow {
    /// In a backtest: the t of the last value used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<i64>,
    /// Steps after the last value.
    #[schema(minimum = 1)]
    pub lead: usize,
    /// The time index.
    pub t: i64,
    /// When the history has timestamps: this step's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timestamp: Option<String>,
    /// In a backtest: the value observed, and null at a gap.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>)]
    pub actual: Option<Option<f64>>,
    /// The point forecast.
    #[schema(value_type = Option<f64>, required)]
    pub value: Option<Finite>,
    /// The standard error, on the data's scale.
    #[schema(value_type = Option<f64>, required, minimum = 0)]
    pub se: Option<Finite>,
    #[serde(flatten)]
    #[schema(value_type = HashMap<String, Option<f64>>)]
    pub limits: Bands,
    /// Under a transform: the forecast on that scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>)]
    pub transformed_value: Option<Finite>,
    /// Under a transform: the standard error on that scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 0)]
    pub transformed_se: Option<Finite>,
}

/// A row's limits, lower and upper for each level.
#[derive(Clone)]
pub(crate) struct Bands {
    pub keys: LimitKeys,
    pub limits: Vec<(Option<f64>, Option<f64>)>,
}

impl Serialize for Bands {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for ([lower_key, upper_key], (lower, upper)) in self.keys.iter().zip(&self.limits) {
            map.serialize_entry(lower_key, &lower.map(Finite))?;
            map.serialize_entry(upper_key, &upper.map(Finite))?;
        }
        map.end()
    }
}

impl ForecastRow {
    pub fn new(lead: usize, (t, timestamp): (i64, Option<String>), summary: Summary, keys: &LimitKeys) -> Self {
        Self {
            origin: None,
            lead,
            t,
            timestamp,
            actual: None,
            value: summary.value.map(Finite),
            se: summary.standard_error.map(Finite),
            limits: Bands {
                keys: Arc::clone(keys),
                limits: summary.bands.into_iter().map(|band| (band.lower, band.upper)).collect(),
            },
            transformed_value: summary.transformed.map(|z| Finite(z.value)),
            transformed_se: summary.transformed.map(|z| Finite(z.standard_error)),
        }
    }

    pub fn is_unbounded(&self) -> bool {
        let has_open_band = self.limits.limits.iter().any(|(lower, upper)| lower.is_none() || upper.is_none());
        self.value.is_none() || self.se.is_none() || has_open_band
    }
}

/// One value beside its one-step forecast. A number is null where nothing is known: in the diffuse start, or at a gap.
#[derive(Clone, Serialize, ToSchema)]
pub(crate) struct StepRow {
    /// The time index.
    t: i64,
    /// When the history has timestamps: this step's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timestamp: Option<String>,
    /// The value observed.
    #[schema(required)]
    actual: Option<f64>,
    /// Its forecast from the step before.
    #[schema(value_type = Option<f64>, required)]
    value: Option<Finite>,
    /// That forecast's standard error.
    #[schema(value_type = Option<f64>, required, minimum = 0)]
    se: Option<Finite>,
    /// The forecast's error, on the transformed scale.
    #[schema(value_type = Option<f64>, required)]
    innovation: Option<Finite>,
    /// The error in standard deviations. Beyond ±3 it is a surprise.
    #[schema(value_type = Option<f64>, required)]
    z: Option<Finite>,
    #[serde(skip)]
    pub is_unbounded: bool,
}

impl StepRow {
    pub const NUMBERS: usize = 6;

    pub fn new(step: &Step, timestamp: Option<String>, point: Point) -> Self {
        let value = step.forecast.and_then(|forecast| forecast.value(point)).map(Finite);
        let se = step.forecast.and_then(|forecast| forecast.standard_error()).map(Finite);
        Self {
            t: step.t,
            timestamp,
            actual: step.actual,
            value,
            se,
            innovation: step.innovation.map(Finite),
            z: step.standardised().map(Finite),
            is_unbounded: step.forecast.is_some() && (value.is_none() || se.is_none()),
        }
    }
}
