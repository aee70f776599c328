//! The names of the kinds of interval, in a request and in its reply.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::forecast::Intervals;

/// Which uncertainty the prediction intervals allow for. `model` allows only for future shocks, and assumes that the
/// model is correct. `parameter` also allows for errors in the estimated coefficients. `calibrated` also allows for the
/// model having been chosen from the data, and being only approximate. The choice never changes `value`.
#[derive(Clone, Copy, Deserialize, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Intervals)]
pub(in crate::api) enum IntervalsName {
    Model,
    Parameter,
    Calibrated,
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

impl From<IntervalsName> for Intervals {
    fn from(name: IntervalsName) -> Self {
        match name {
            IntervalsName::Model => Self::Model,
            IntervalsName::Parameter => Self::Parameter,
            IntervalsName::Calibrated => Self::Calibrated,
        }
    }
}
