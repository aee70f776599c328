//! The flat rows of a reply. Every row of a list has the same keys.

use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::number::Finite;
use crate::calendar::Calendar;
use crate::engine::{History, OneStep, PeriodTotal};
use crate::forecast::{Band, Summary};

/// The keys of a row's limits and quantiles, which all rows of a list share.
pub(crate) struct RowKeys {
    /// Such as `lower_99_5` and `upper_99_5`.
    limits: Vec<[String; 2]>,
    /// Such as `q_2_5`.
    quantiles: Vec<String>,
}

/// 99.5 as `99_5`.
pub(crate) fn level_suffix(percent: f64) -> String {
    if percent.fract() == 0.0 { (percent as u64).to_string() } else { percent.to_string().replace('.', "_") }
}

impl RowKeys {
    pub fn new(levels: &[f64], quantiles: &[f64]) -> Arc<Self> {
        let limit_keys = |&percent: &f64| {
            let suffix = level_suffix(percent);
            [["lower_", &suffix].concat(), ["upper_", &suffix].concat()]
        };
        // A hundred times 0.07 is not quite 7.
        let quantile_key = |&fraction: &f64| format!("q_{}", level_suffix((fraction * 1e12).round() / 1e10));
        Arc::new(Self {
            limits: levels.iter().map(limit_keys).collect(),
            quantiles: quantiles.iter().map(quantile_key).collect(),
        })
    }
}

/// The forecast for one step ahead. For each level it also has the limits of an interval, such as `lower_80` and
/// `upper_80`, and for each quantile a key such as `q_90`. A number is null only if a Box–Cox transform with λ < 0 makes
/// it infinite.
#[derive(Clone, Serialize, ToSchema)]
pub(crate) struct ForecastRow {
    /// In a backtest, this is the t of the last value that the forecast could see.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<i64>,
    /// The number of steps after the last value.
    #[schema(minimum = 1)]
    pub lead: usize,
    /// The number of this step. The history's first value has t = 1, unless `start` says otherwise.
    pub t: i64,
    /// The time of this step. It is present if the history has timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timestamp: Option<String>,
    /// In a backtest, this is the value that was observed, or null at a gap.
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
    /// The chance that this lead's value exceeds the `threshold`, if you gave one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 0, maximum = 1)]
    pub above: Option<Finite>,
    /// The chance that the series has reached the `threshold` by this lead, coming from the side of its last value.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 0, maximum = 1)]
    pub reached: Option<Finite>,
    /// The forecast on the transformed scale, if the model has a transform.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>)]
    pub transformed_value: Option<Finite>,
    /// The standard error on the transformed scale, if the model has a transform.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>, minimum = 0)]
    pub transformed_se: Option<Finite>,
    /// In a batch with `totals`, this is the forecast of the series' own `model`, before all were made to add up.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>)]
    pub unreconciled: Option<Finite>,
    /// In a backtest, this is the seasonal naive forecast from the same origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<f64>)]
    pub baseline: Option<Finite>,
}

/// The total of one calendar period. It has limits and quantiles under the same keys as a lead.
#[derive(Serialize, ToSchema)]
pub(crate) struct PeriodRow {
    /// Its length, such as `P3M`.
    period: String,
    /// Its first day.
    timestamp: String,
    /// The part that has already happened.
    #[schema(value_type = f64)]
    observed: Finite,
    /// The forecast of the whole period, including the part that has already happened.
    #[schema(value_type = Option<f64>, required)]
    value: Option<Finite>,
    /// The standard error.
    #[schema(value_type = Option<f64>, required, minimum = 0)]
    se: Option<Finite>,
    #[serde(flatten)]
    #[schema(value_type = HashMap<String, Option<f64>>)]
    limits: Bands,
}

impl PeriodRow {
    pub fn new(PeriodTotal { period, timestamp, observed, summary }: PeriodTotal, keys: &Arc<RowKeys>) -> Self {
        Self {
            period: period.to_string(),
            timestamp,
            observed: Finite(observed),
            value: summary.value.map(Finite),
            se: summary.standard_error.map(Finite),
            limits: Bands { keys: Arc::clone(keys), bands: summary.bands, quantiles: summary.quantiles },
        }
    }
}

/// A row's limits, lower and upper for each level, and its quantiles.
#[derive(Clone)]
pub(crate) struct Bands {
    keys: Arc<RowKeys>,
    bands: Vec<Band>,
    quantiles: Vec<Option<f64>>,
}

impl Serialize for Bands {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for ([lower, upper], band) in self.keys.limits.iter().zip(&self.bands) {
            map.serialize_entry(lower, &band.lower.map(Finite))?;
            map.serialize_entry(upper, &band.upper.map(Finite))?;
        }
        for (key, quantile) in self.keys.quantiles.iter().zip(&self.quantiles) {
            map.serialize_entry(key, &quantile.map(Finite))?;
        }
        map.end()
    }
}

impl ForecastRow {
    /// The row for `lead` steps after t = `origin`.
    pub fn new(origin: i64, lead: usize, summary: Summary, history: &History, keys: &Arc<RowKeys>) -> Self {
        let t = origin + lead as i64;
        Self {
            origin: None,
            lead,
            t,
            timestamp: history.label(t),
            actual: None,
            value: summary.value.map(Finite),
            se: summary.standard_error.map(Finite),
            limits: Bands { keys: Arc::clone(keys), bands: summary.bands, quantiles: summary.quantiles },
            above: None,
            reached: None,
            transformed_value: summary.transformed.map(|transformed| Finite(transformed.value)),
            transformed_se: summary.transformed.map(|transformed| Finite(transformed.standard_error)),
            unreconciled: None,
            baseline: None,
        }
    }
}

/// One value beside its one-step forecast. A number is null at a gap, and for the first values of a differenced
/// series, which cannot be forecast.
#[derive(Clone, Serialize, ToSchema)]
pub(crate) struct StepRow {
    /// The number of this step. The history's first value has t = 1, unless `start` says otherwise.
    t: i64,
    /// The time of this step. It is present if the history has timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    timestamp: Option<String>,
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
}

/// There can be a million steps, so each becomes a row only while it is written.
pub(super) struct StepRows {
    pub steps: Vec<OneStep>,
    pub calendar: Option<Calendar>,
}

impl Serialize for StepRows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.steps.iter().map(|step| StepRow {
            t: step.t,
            timestamp: self.calendar.as_ref().and_then(|calendar| calendar.label(step.t)),
            actual: step.actual,
            value: step.value.map(Finite),
            se: step.standard_error.map(Finite),
            innovation: step.innovation.map(Finite),
            z: step.standardised.map(Finite),
        }))
    }
}
