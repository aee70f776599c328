//! What the caller has said about a series' steps.

use super::aggregate::Aggregate;
use crate::calendar::{Calendar, Frequency, Zone};

/// What is known about the steps beforehand.
pub(crate) struct Spacing {
    pub frequency: Option<Frequency>,
    pub zone: Option<Zone>,
    pub aggregate: Option<Aggregate>,
    /// A calendar that these rows continue.
    pub calendar: Option<Calendar>,
    /// The t of the first step.
    pub start: i64,
    pub most_steps: usize,
}
