//! A backtest's measures as JSON.

use serde::Serialize;
use utoipa::ToSchema;

use super::number::Finite;
use super::rows::level_suffix;
use crate::engine::Accuracy;
use crate::engine::json::Named;

/// Measures of error. `coverage_L` is the percentage of values inside the limits of level L. A measure is null where
/// no value defines it.
#[derive(Serialize, ToSchema)]
#[schema(as = Accuracy)]
pub(crate) struct AccuracyRow {
    /// In `by_lead`: the lead.
    #[serde(skip_serializing_if = "Option::is_none")]
    lead: Option<usize>,
    /// The mean absolute error.
    #[schema(value_type = Option<f64>, required)]
    mae: Option<Finite>,
    /// The root mean squared error.
    #[schema(value_type = Option<f64>, required)]
    rmse: Option<Finite>,
    /// The mean absolute error in percent of the value, where that is not 0.
    #[schema(value_type = Option<f64>, required)]
    mape: Option<Finite>,
    /// The same in percent of the mean of value and forecast, from 0 to 200.
    #[schema(value_type = Option<f64>, required)]
    smape: Option<Finite>,
    /// The mean absolute error over that of the one-step seasonal naive forecast before the origin.
    #[schema(value_type = Option<f64>, required)]
    mase: Option<Finite>,
    #[serde(flatten)]
    #[schema(value_type = HashMap<String, Option<f64>>)]
    coverage: Named<Option<f64>>,
}

impl AccuracyRow {
    pub fn new(lead: Option<usize>, accuracy: &Accuracy) -> Self {
        let mut coverage = Vec::new();
        for &(percent, share) in &accuracy.coverage {
            coverage.push((format!("coverage_{}", level_suffix(percent)), share.mean()));
        }
        Self {
            lead,
            mae: accuracy.absolute.mean().map(Finite),
            rmse: accuracy.squared.mean().map(f64::sqrt).map(Finite),
            mape: accuracy.percentage.mean().map(Finite),
            smape: accuracy.symmetric.mean().map(Finite),
            mase: accuracy.scaled.mean().map(Finite),
            coverage: Named(coverage),
        }
    }
}
