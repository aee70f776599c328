//! A backtest's measures as JSON.

use serde::Serialize;
use utoipa::ToSchema;

use super::number::Finite;
use super::row_writer::level_suffix;
use crate::engine::Accuracy;
use crate::engine::json::Named;

/// Measures of forecast error. There is also a `coverage_L` for each level L, such as `coverage_95`, which is the
/// percentage of actual values that fell inside that interval. A measure is null if there are no values to compute it
/// from.
#[derive(Serialize, ToSchema)]
#[schema(as = Accuracy)]
pub(crate) struct AccuracyRow {
    /// The lead that these measures are for. It is present only in `by_lead`.
    #[serde(skip_serializing_if = "Option::is_none")]
    lead: Option<usize>,
    /// The mean absolute error, in the data's units.
    #[schema(value_type = Option<f64>, required)]
    mae: Option<Finite>,
    /// The root mean squared error, in the data's units.
    #[schema(value_type = Option<f64>, required)]
    rmse: Option<Finite>,
    /// The mean absolute percentage error. Actual values of 0 are left out.
    #[schema(value_type = Option<f64>, required)]
    mape: Option<Finite>,
    /// The symmetric mean absolute percentage error, from 0 to 200. Each error is a percentage of the average of the
    /// actual value and its forecast.
    #[schema(value_type = Option<f64>, required)]
    smape: Option<Finite>,
    /// The mean absolute scaled error. Each error is divided by the mean absolute error that the one-step seasonal
    /// naive forecast made before the origin. Use it to compare series of different sizes.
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
            mae: accuracy.mae().map(Finite),
            rmse: accuracy.rmse().map(Finite),
            mape: accuracy.percentage.mean().map(Finite),
            smape: accuracy.symmetric.mean().map(Finite),
            mase: accuracy.mase().map(Finite),
            coverage: Named(coverage),
        }
    }
}
