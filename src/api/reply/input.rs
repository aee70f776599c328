//! What a reply says about how its history was read.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::engine::History;
use crate::input::{Decimal, Origin};

/// How a table or a list of timestamps was read. Check it to confirm that the service understood your data.
#[derive(Clone, Serialize, ToSchema)]
#[schema(as = Input)]
pub(in crate::api) struct InputReport {
    /// The column of times, by its name, or by its number if it has no name. It is null if there is no such column.
    #[schema(required)]
    time_column: Option<String>,
    /// The column of values, by its name, or by its number if it has no name. It is null if there is no such column.
    #[schema(required)]
    value_column: Option<String>,
    /// The number of steps that have a value.
    observations: usize,
    /// The number of steps in the history that have no value, including those that have no row.
    missing: usize,
    /// The length of a step, such as `P1D`. It is null if there are no timestamps.
    #[schema(required)]
    frequency: Option<String>,
    /// The sheet of the workbook, or the file in the zip archive, that was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    sheet: Option<String>,
    /// The name of the series that was read, if the table holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    series_id: Option<String>,
    /// The values' unit, if it was written beside them.
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    /// The decimal mark that the values were read with. It is present if any value contains a point or a comma.
    #[serde(skip_serializing_if = "Option::is_none")]
    decimal: Option<DecimalName>,
    /// Whether dates such as 01/02/2024 were read with the day first. It is present only if that makes a difference.
    #[serde(skip_serializing_if = "Option::is_none")]
    day_first: Option<bool>,
    /// Which of `decimal` and `day_first` had to be guessed, because the table can be read either way. Set that option
    /// if the guess is wrong.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    assumed: Vec<&'static str>,
    /// The columns that vary but were not used. To use one as a regressor, name it in `regressor_columns`. The results
    /// of a batch leave this out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    other_columns: Vec<String>,
}

/// The decimal mark. `point` reads numbers such as 1,234.5, and `comma` reads numbers such as 1.234,5.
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

    /// The series' id, or else the heading of its column, unless that is only a number.
    pub fn series_name(&self) -> Option<&str> {
        self.series_id.as_deref().or(self.value_column.as_deref().filter(|name| name.parse::<usize>().is_err()))
    }
}
