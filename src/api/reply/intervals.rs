//! The names of the kinds of interval, in a request and in its reply.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::forecast::Intervals;

/// `model`: future shocks, taking the model as true. `parameter`: also the estimates' uncertainty. `calibrated`: also
/// that the model was chosen from the data and is only approximate. None of them changes `value`.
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
