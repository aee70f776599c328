//! What a reply says about how its history was read.

use serde::Serialize;
use utoipa::ToSchema;

use crate::engine::History;

/// What was read from a table, or from timestamps.
#[derive(Clone, Serialize, ToSchema)]
#[schema(as = Input)]
pub(in crate::api) struct InputReport {
    /// The column of times, by its name or else its number; null if there is none.
    #[schema(required)]
    time_column: Option<String>,
    /// The column of values, likewise.
    #[schema(required)]
    value_column: Option<String>,
    /// The steps that have a value.
    observations: usize,
    /// The steps before the last value that have none, skipped ones included.
    missing: usize,
    /// The frequency; null without timestamps.
    #[schema(required)]
    frequency: Option<String>,
}

impl InputReport {
    pub fn new(history: &History, time_column: Option<String>, value_column: Option<String>) -> Self {
        let observations = history.values.iter().flatten().count();
        let frequency = history.calendar.as_ref().map(|calendar| calendar.frequency.to_string());
        Self { time_column, value_column, observations, missing: history.values.len() - observations, frequency }
    }

    /// The column of values, if it has a name and not only a number.
    pub fn series_name(&self) -> Option<&str> {
        self.value_column.as_deref().filter(|name| name.parse::<usize>().is_err())
    }
}
