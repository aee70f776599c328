//! What the caller has said about a series' steps.

use super::aggregate::Aggregate;
use crate::calendar::{Calendar, Frequency, OpenTimes, Zone};

/// What a step without a row is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GapMeaning {
    Zero,
    Missing,
}

/// What is known about the steps beforehand.
#[derive(Clone)]
pub(crate) struct Spacing {
    pub frequency: Option<Frequency>,
    pub zone: Option<Zone>,
    pub aggregate: Option<Aggregate>,
    pub gaps: Option<GapMeaning>,
    /// The only times that are steps, if a model says so.
    pub open: Option<OpenTimes>,
    /// Whether to treat times of the week, and months, that never have a row as closed. It applies only if no frequency
    /// is given.
    pub seeks_closed_times: bool,
    /// Whether weekends count as steps even if they hardly ever have a value, as they must for a season of weeks.
    pub keeps_weekends: bool,
    /// A calendar that these rows continue.
    pub calendar: Option<Calendar>,
    /// The t of the first step.
    pub start: i64,
    /// How many steps before `start` may have a row too, which then replaces an earlier value.
    pub revisable: usize,
    pub most_steps: usize,
}
