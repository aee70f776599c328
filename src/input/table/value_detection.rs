//! Finds the columns that hold the values.

use super::choices::Choices;
use super::column::Kind;
use super::free_columns::FreeColumns;
use super::layout::Table;
use super::time_detection::numeric_times;
use crate::budget::Budget;
use crate::error::{FaultKind, Result};

const VALUE_NAMES: &str = "y value values target actual obs_value";
const LABEL_NAMES: &str = "id index idx row #";

/// The series that the caller has asked for. The file's layout decides whether a name heads a column or stands in a key
/// cell, so `value_column` and `series_id` each accept both.
pub(super) struct RequestedSeries {
    pub value_column: Option<usize>,
    pub series_ids: Vec<String>,
}

impl RequestedSeries {
    pub fn take(free: &mut FreeColumns, choices: &Choices, budget: &Budget) -> Result<Self> {
        let table = free.table;
        let mut name = choices.value_column;
        let mut candidates = match name {
            Some(name) => free.meant_by(name),
            None if choices.series_ids.is_empty() => Vec::new(),
            None => measurements(free),
        };
        let mut series_ids = Vec::new();
        if let Some(text) = name
            && candidates.is_empty()
            && is_a_key(free, text, budget)?
        {
            series_ids.push(text.to_owned());
            name = None;
        }
        for id in choices.series_ids {
            budget.spend(1000 * candidates.len())?;
            let heads = |column: &usize| table.columns[*column].answers_to(id);
            if candidates.iter().any(heads) && !is_a_key(free, id, budget)? {
                candidates.retain(heads);
                name = name.or(Some(id));
            } else {
                series_ids.push(id.clone());
            }
        }
        let value_column = name.map(|name| free.take_among("value_column", name, &candidates)).transpose()?;
        Ok(Self { value_column, series_ids })
    }
}

fn is_a_key(free: &FreeColumns, text: &str, budget: &Budget) -> Result<bool> {
    let table = free.table;
    for column in free.of_kind(Kind::Text) {
        budget.spend(10 * table.grid.row_count())?;
        if (table.first_data_row..table.grid.row_count()).any(|row| table.grid.cell(row, column) == text) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The columns of numbers that are not labels, and then those of numbers with units.
fn measurements(free: &FreeColumns) -> Vec<usize> {
    let mut columns = free.of_kind(Kind::Number);
    let table = free.table;
    // A rising column named n is a count and not a row number, if it has no 0 or 1 and no other column varies.
    let is_all_constant = columns.iter().all(|&column| is_label(table, column) || table.is_constant(column));
    let is_a_count = |column: usize| {
        table.columns[column].is_named("n x obs")
            && !table.sample_cells(column).iter().any(|&cell| cell == "0" || cell == "1")
    };
    columns.retain(|&column| !is_label(table, column) || (is_all_constant && is_a_count(column)));
    columns.extend(free.all().iter().filter(|&&column| free.table.has_quantities(column)));
    columns
}

pub(super) fn find_value_columns(free: &FreeColumns, may_take_several: bool) -> Result<Vec<usize>> {
    let table = free.table;
    let mut candidates = measurements(free);
    if candidates.is_empty() {
        candidates = fallback_columns(free);
    }
    if candidates.is_empty() {
        return Err(FaultKind::Missing.at(
            "value_column",
            "The table has no column left that could hold the values to forecast.",
            "Add a column of numbers.",
        ));
    }
    if let Some(column) = free.obvious_among(&candidates, VALUE_NAMES) {
        return Ok(vec![column]);
    }
    if may_take_several {
        return Ok(candidates);
    }
    // Columns that vary are preferred, since a constant is something like a station's number or height. So are plain
    // numbers, beside which "10 kg" is a remark.
    candidates.sort_by_key(|&column| table.is_constant(column));
    let varying: Vec<usize> = candidates.iter().copied().filter(|&column| !table.is_constant(column)).collect();
    let plain: Vec<usize> =
        varying.iter().copied().filter(|&column| table.columns[column].kind == Kind::Number).collect();
    match (&varying[..], &plain[..]) {
        (&[only], _) | (_, &[only]) => Ok(vec![only]),
        _ => Err(free.ambiguous("value_column", "values", &candidates)),
    }
}

/// The columns to try when none looks like values: those of durations, else those of numbers, else any one column,
/// whose reading will then report a cell that is not a number.
fn fallback_columns(free: &FreeColumns) -> Vec<usize> {
    let mut durations = free.of_kind(Kind::Text);
    durations.retain(|&column| free.table.has_durations(column));
    if !durations.is_empty() {
        return durations;
    }
    let numbers = free.of_kind(Kind::Number);
    if !numbers.is_empty() {
        return numbers;
    }
    free.of_kind(Kind::Text).into_iter().chain(free.of_kind(Kind::Empty)).take(1).collect()
}

/// Whether a column's numbers only identify the rows.
fn is_label(table: &Table, index: usize) -> bool {
    let column = &table.columns[index];
    let name = column.name.to_lowercase();
    let is_row_index = index == 0 && table.header.is_some() && (name.is_empty() || name.starts_with("unnamed"));
    is_row_index || name.ends_with("_id") || column.is_named(LABEL_NAMES) || numeric_times(table, index).is_some()
}
