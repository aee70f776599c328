//! Finds the columns that hold the times, when the caller has named none.

use super::column::{DATE_NAMES, Kind};
use super::free_columns::FreeColumns;
use super::layout::Table;
use crate::error::Result;
use crate::input::time::{TimeFormat, month};

const STEP_NAMES: &str = "t step index idx row n no nr # obs x epoch ts unix hour minute";
/// These pick one among several columns of dates.
const MAIN_DATE_NAMES: &str = "date ds timestamp datetime time";

/// What a column of numbers may hold in place of values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumericTimes {
    Dates,
    StepNumbers,
}

/// Several if a timestamp is spread over columns, and none if the table has no times.
pub(super) fn find_time_columns(free: &FreeColumns, has_value_column: bool) -> Result<Vec<usize>> {
    let dates = free.of_kind(Kind::Time);
    if !dates.is_empty() {
        return date_and_clock(free, &dates);
    }
    if let Some(columns) = year_and_its_parts(free) {
        return Ok(columns);
    }
    let mut numbers = free.of_kind(Kind::Number);
    // The last column of numbers is needed for the values.
    if numbers.len() == 1 && !has_value_column {
        numbers.clear();
    }
    if let Some(column) = first_holding(free.table, &numbers, NumericTimes::Dates) {
        return Ok(vec![column]);
    }
    // Dates that cannot be read must not pass for labels, or rows in the wrong order would go unnoticed.
    if let Some(column) = unreadable_dates(free) {
        return Ok(vec![column]);
    }
    if let Some(column) = first_holding(free.table, &numbers, NumericTimes::StepNumbers) {
        return Ok(vec![column]);
    }
    Ok(Vec::new())
}

/// One of the columns of `dates`; and a column of times of day, if the dates have none.
fn date_and_clock(free: &FreeColumns, dates: &[usize]) -> Result<Vec<usize>> {
    let Some(date) = free.obvious_among(dates, MAIN_DATE_NAMES) else {
        return Err(free.ambiguous("time_column", "times", dates));
    };
    let has_time_of_day = free.table.most_cells(date, |cell| cell.contains(':'));
    match clock_column(free) {
        Some(clock) if !has_time_of_day => Ok(vec![date, clock]),
        _ => Ok(vec![date]),
    }
}

/// A year and a quarter; or a year, a month, a day and a time of day, for as long as each is there.
fn year_and_its_parts(free: &FreeColumns) -> Option<Vec<usize>> {
    let year = named_and_holding(free, "year yr jahr année año", |cell| cell.len() == 4)?;
    let Some(month) = named_and_holding(free, "month mon period monat mois mes", is_month) else {
        return match named_and_holding(free, "quarter qtr q period", is_quarter) {
            Some(quarter) => Some(vec![year, quarter]),
            None => Some(vec![year]),
        };
    };
    let mut columns = vec![year, month];
    if let Some(day) = named_and_holding(free, "day tag jour", |cell| is_from_one_to(31, cell)) {
        columns.push(day);
        if let Some(clock) = clock_column(free) {
            columns.push(clock);
        }
    }
    Some(columns)
}

/// The first column that has one of the `names`, and whose cells mostly pass `test`.
fn named_and_holding(free: &FreeColumns, names: &str, test: fn(&str) -> bool) -> Option<usize> {
    free.named(names).into_iter().find(|&column| free.table.most_cells(column, test))
}

fn clock_column(free: &FreeColumns) -> Option<usize> {
    free.of_kind(Kind::Text).into_iter().find(|&column| free.table.most_cells(column, is_time_of_day))
}

/// A column of text that is named as dates are, and has digits in it.
fn unreadable_dates(free: &FreeColumns) -> Option<usize> {
    let table = free.table;
    let texts = free.of_kind(Kind::Text);
    texts.into_iter().find(|&column| table.columns[column].has_date_name() && table.most_cells(column, has_digit))
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}

fn is_time_of_day(cell: &str) -> bool {
    matches!(cell.find(':'), Some(1 | 2))
}

fn is_month(cell: &str) -> bool {
    is_from_one_to(12, cell.trim_start_matches('M')) || month(cell).is_some()
}

fn is_quarter(cell: &str) -> bool {
    is_from_one_to(4, cell.trim_start_matches(['Q', 'q']))
}

fn is_from_one_to(highest: u32, cell: &str) -> bool {
    cell.parse().is_ok_and(|number| (1..=highest).contains(&number))
}

fn first_holding(table: &Table, columns: &[usize], wanted: NumericTimes) -> Option<usize> {
    columns.iter().copied().find(|&column| numeric_times(table, column) == Some(wanted))
}

/// Whether a column of numbers is one of dates, or else of numbered steps: by its name, or by rising steadily.
pub(super) fn numeric_times(table: &Table, index: usize) -> Option<NumericTimes> {
    let column = &table.columns[index];
    let cells = table.sample_cells(index);
    let format = TimeFormat::of_numbers(&cells, column.has_date_name())?;

    let numbers: Vec<f64> = cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    let is_sorted = is_strictly_monotonic(&numbers);
    let has_time_name = column.has_date_name() || column.is_named(STEP_NAMES);
    let is_first_and_unnamed = index == 0 && (table.header.is_none() || column.name.is_empty());

    if format != TimeFormat::Counter {
        let are_dates = column.is_named(DATE_NAMES) || (is_sorted && (has_time_name || is_first_and_unnamed));
        return if are_dates { Some(NumericTimes::Dates) } else { None };
    }
    let are_whole = numbers.iter().all(|number| number.fract() == 0.0);
    let is_row_index = is_first_and_unnamed && numbers.iter().any(|&number| number <= 1.0);
    let are_steps = column.is_named("ds t") || (is_sorted && (has_time_name || is_row_index));
    if are_whole && are_steps { Some(NumericTimes::StepNumbers) } else { None }
}

fn is_strictly_monotonic(numbers: &[f64]) -> bool {
    let rises = numbers.is_sorted_by(|a, b| a < b);
    let falls = numbers.is_sorted_by(|a, b| a > b);
    numbers.len() > 1 && (rises || falls)
}
