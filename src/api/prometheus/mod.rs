//! Prometheus's query API, answered with forecasts. The "upstream" is the real Prometheus that has the history. The
//! `server` layer calls it and caches the snapshots.

mod envelope;
mod expression;
mod failure;
mod limit;
mod line_label;
mod lines;
mod listing;
mod notation;
mod parameters;
mod request;
mod samples;
mod selection;
mod snapshot;
mod timetable;
mod tokens;

pub(crate) use envelope::Envelope;
pub(crate) use failure::{Failure, FailureKind};
pub(crate) use lines::answer;
pub(crate) use listing::{Listed, Listing};
pub(crate) use parameters::Parameters;
pub(crate) use request::{CacheKey, ForecastRequest};
pub(crate) use samples::Samples;
pub(crate) use snapshot::Snapshot;
pub(crate) use timetable::Span;
