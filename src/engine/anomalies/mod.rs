//! Finds the stretches of a series that are not normal. `docs/reference/anomalies.md` is the manual.
//!
//! The `detector` raises alarms from one-step errors. With `hindsight` those come from one model of the whole history,
//! whose own outliers are anomalies too. With `live` they come from models that have seen only earlier values.

mod anomaly;
mod detector;
mod extremes;
mod hindsight;
mod incident;
mod job;
mod live;
mod one_step_error;

pub use anomaly::AnomalyKind;
pub(crate) use anomaly::{Anomaly, Sensitivity};
pub(super) use hindsight::with_hindsight;
pub(crate) use job::AnomalyReport;
pub(super) use live::LiveWatch;
pub(super) use one_step_error::OneStepError;
