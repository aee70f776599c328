//! Which columns hold the times, the values, the regressors and the series' names.

use super::choices::Choices;
use super::column::Kind;
use super::free_columns::FreeColumns;
use super::layout::Table;
use super::time_detection::{find_time_columns, numeric_times};
use crate::error::{FaultKind, Result};

const VALUE_NAMES: &str = "y value values target actual";
const SERIES_NAMES: &str = "unique_id id series series_id item_id key name";
const LABEL_NAMES: &str = "id index idx row #";

/// The columns of each role, by index.
pub(super) struct Roles {
    /// Several where a timestamp is spread over columns: year, month and day, or date and time of day.
    pub time: Vec<usize>,
    /// At least one. Several only in a batch with one column for each series.
    pub values: Vec<usize>,
    pub regressors: Vec<usize>,
    pub series: Option<usize>,
}

impl Roles {
    /// The columns that the caller has named come first. The other roles are then found among those left.
    pub fn assign(table: &Table, choices: &Choices) -> Result<Self> {
        let mut free = FreeColumns::all_of(table);
        let chosen_time = free.take_if_given("time_column", choices.time_column)?;
        let chosen_value = free.take_if_given("value_column", choices.value_column)?;
        let mut series = free.take_if_given("series_column", choices.series_column)?;
        let mut regressors = Vec::new();
        for name in choices.regressor_columns {
            regressors.push(free.take("regressor_columns", name)?);
        }
        regressors.extend(free.take_all_wanted(choices.wanted_regressors));

        let time = match chosen_time {
            Some(column) => vec![column],
            None => find_time_columns(&free, chosen_value.is_some())?,
        };
        free.remove(&time);

        if choices.has_several_series && series.is_none() {
            series = find_series_column(&free)?;
            free.remove(series.as_slice());
        }

        let is_column_for_each_series = choices.has_several_series && series.is_none();
        let values = match chosen_value {
            Some(column) => vec![column],
            None => find_value_columns(&free, is_column_for_each_series)?,
        };
        Ok(Self { time, values, regressors, series })
    }
}

/// By its name, or else as the only column of text.
fn find_series_column(free: &FreeColumns) -> Result<Option<usize>> {
    let mut candidates = free.named(SERIES_NAMES);
    if candidates.is_empty() {
        candidates = free.of_kind(Kind::Text);
    }
    if candidates.is_empty() {
        return Ok(None);
    }
    match free.obvious_among(&candidates, "unique_id") {
        Some(column) => Ok(Some(column)),
        None => Err(free.ambiguous("series_column", "series' names", &candidates)),
    }
}

fn find_value_columns(free: &FreeColumns, may_take_several: bool) -> Result<Vec<usize>> {
    let candidates = value_candidates(free);
    if candidates.is_empty() {
        return Err(FaultKind::Missing.at(
            "value_column",
            "No column is left for the values.",
            "Add a column of numbers.",
        ));
    }
    match free.obvious_among(&candidates, VALUE_NAMES) {
        Some(column) => Ok(vec![column]),
        None if may_take_several => Ok(candidates),
        None => Err(free.ambiguous("value_column", "values", &candidates)),
    }
}

/// The columns of numbers that are not labels; else all columns of numbers; else any one column.
fn value_candidates(free: &FreeColumns) -> Vec<usize> {
    let numbers = free.of_kind(Kind::Number);
    let mut measurements = numbers.clone();
    measurements.retain(|&column| !is_label(free.table, column));
    if !measurements.is_empty() {
        return measurements;
    }
    if !numbers.is_empty() {
        return numbers;
    }
    // Reading it will say which cell is no number.
    let mut others = free.of_kind(Kind::Text);
    others.extend(free.of_kind(Kind::Empty));
    others.truncate(1);
    others
}

/// Whether a column's numbers only identify the rows.
fn is_label(table: &Table, index: usize) -> bool {
    let column = &table.columns[index];
    let name = column.name.to_lowercase();
    let is_row_index = index == 0 && table.header.is_some() && (name.is_empty() || name.starts_with("unnamed"));
    is_row_index || name.ends_with("_id") || column.is_named(LABEL_NAMES) || numeric_times(table, index).is_some()
}
