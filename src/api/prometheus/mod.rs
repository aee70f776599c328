//! Prometheus's query API, with forecasts for answers. The server calls the upstream and keeps the snapshots.

mod envelope;
mod expression;
mod failure;
mod limit;
mod line_label;
mod lines;
mod listing;
mod notation;
mod parameters;
mod question;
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
pub(crate) use question::{Question, Subject};
pub(crate) use samples::Samples;
pub(crate) use snapshot::Snapshot;
pub(crate) use timetable::Span;
