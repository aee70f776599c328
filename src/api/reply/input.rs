//! What a reply says about how its history was read.

use serde::Serialize;
use utoipa::ToSchema;

use crate::engine::History;
use crate::input::Origin;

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
    /// The sheet, or the entry of an archive, in a file that has those.
    #[serde(skip_serializing_if = "Option::is_none")]
    sheet: Option<String>,
    /// The series' name, in a table that holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    series_id: Option<String>,
    /// The values' unit, if it was written beside them.
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
}

impl InputReport {
    pub fn new(history: &History, origin: Origin) -> Self {
        let Origin { sheet, series_id, time_column, value_column, unit, .. } = origin;
        let observations = history.values.iter().flatten().count();
        let frequency = history.calendar.as_ref().map(|calendar| calendar.frequency.to_string());
        let missing = history.values.len() - observations;
        Self { time_column, value_column, observations, missing, frequency, sheet, series_id, unit }
    }

    /// Its own; or its column's, if that has a name and not only a number.
    pub fn series_name(&self) -> Option<&str> {
        self.series_id.as_deref().or(self.value_column.as_deref().filter(|name| name.parse::<usize>().is_err()))
    }
}
