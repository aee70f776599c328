//! What a reply says about how its history was read.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::engine::History;
use crate::input::{Decimal, Origin};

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
    /// The values' decimal mark, if any of them has a mark.
    #[serde(skip_serializing_if = "Option::is_none")]
    decimal: Option<DecimalName>,
    /// Whether the table's dates were read with the day first, if that makes a difference.
    #[serde(skip_serializing_if = "Option::is_none")]
    day_first: Option<bool>,
    /// Those of `decimal` and `day_first` that were assumed, because the table can be read the other way too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    assumed: Vec<&'static str>,
    /// The columns that vary and were not used. `regressor_columns` can name them. A batch leaves this out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    other_columns: Vec<String>,
}

/// `point`: 1,234.5. `comma`: 1.234,5.
#[derive(Clone, Copy, Deserialize, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Decimal)]
pub(in crate::api) enum DecimalName {
    Point,
    Comma,
}

impl InputReport {
    pub fn new(history: &History, origin: Origin) -> Self {
        let Origin { decimal_mark, date_order, .. } = origin;
        let observations = history.values.iter().flatten().count();
        let mut assumed = Vec::new();
        assumed.extend(decimal_mark.is_assumed.then_some("decimal"));
        assumed.extend(date_order.is_assumed.then_some("day_first"));
        Self {
            time_column: origin.time_column,
            value_column: origin.value_column,
            observations,
            missing: history.values.len() - observations,
            frequency: history.calendar.as_ref().map(|calendar| calendar.frequency.to_string()),
            sheet: origin.sheet,
            series_id: origin.series_id,
            unit: origin.unit,
            decimal: decimal_mark.decimal.map(|decimal| match decimal {
                Decimal::Point => DecimalName::Point,
                Decimal::Comma => DecimalName::Comma,
            }),
            day_first: date_order.day_first,
            assumed,
            other_columns: origin.other_columns,
        }
    }

    /// Its own; or its column's, if that has a name and not only a number.
    pub fn series_name(&self) -> Option<&str> {
        self.series_id.as_deref().or(self.value_column.as_deref().filter(|name| name.parse::<usize>().is_err()))
    }
}
