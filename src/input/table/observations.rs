//! Tells a table's observations from its titles, totals, repeated headers and footnotes.

use super::column::Kind;
use super::layout::Table;
use super::roles::Roles;
use crate::budget::Budget;
use crate::error::{FaultKind, Result};
use crate::input::grid::{Grid, WORK_PER_CELL};
use crate::input::number::{NumberParts, is_missing};
use crate::input::time::is_time;
use crate::text::quoted;
use crate::warning::Warning;

const SUMMARY_WORDS: [&str; 12] =
    ["total", "totals", "subtotal", "sum", "summe", "gesamt", "totaal", "totale", "average", "avg", "mean", "ergebnis"];
/// How many of the rows that were left out a warning shows, and how many cells of each.
const EXAMPLE_ROWS: usize = 5;
const EXAMPLE_CELLS: usize = 4;

/// The rows that are observations. Any other row with text, but for the header, draws a warning.
pub(super) fn find_observations(
    table: &Table,
    roles: &Roles,
    warnings: &mut Vec<Warning>,
    budget: &Budget,
) -> Result<Vec<usize>> {
    let data_rows = table.first_data_row..end_of_data(table, roles);
    let mut observations = Vec::new();
    let mut ignored = Vec::new();
    for row in 0..table.grid.row_count() {
        budget.spend(WORK_PER_CELL)?;
        if data_rows.contains(&row) && is_observation(table, roles, row) {
            observations.push(row);
        } else if Some(row) != table.header && table.grid.has_letters_or_digits(row) {
            ignored.push(row);
        }
    }
    if !ignored.is_empty() {
        warnings.push(rows_ignored(&table.grid, &ignored));
    }
    ensure_rows_fit_header(table, &observations)?;
    Ok(observations)
}

/// The row at which any footnotes begin.
fn end_of_data(table: &Table, roles: &Roles) -> usize {
    let row_count = table.grid.row_count();
    match (table.first_data_row..row_count).rfind(|&row| could_end_data(table, roles, row)) {
        Some(last) => last + 1,
        None => row_count,
    }
}

fn could_end_data(table: &Table, roles: &Roles, row: usize) -> bool {
    let grid = &table.grid;
    if !roles.time.is_empty() {
        return has_time(grid, roles, row) && !is_row_count(grid, row);
    }
    let has_value = roles.values.iter().any(|&column| NumberParts::of(grid.cell(row, column)).is_some());
    let is_gap = roles.values.iter().all(|&column| is_missing(grid.cell(row, column)));
    has_value || is_gap || grid.width(row) > 1 || table.columns.len() == 1
}

fn is_observation(table: &Table, roles: &Roles, row: usize) -> bool {
    let grid = &table.grid;
    if has_time(grid, roles, row) {
        return true;
    }
    // Without a column of times, a row of missing values is a gap.
    let is_blank = !roles.time.is_empty() && grid.cells(row).all(is_missing);
    let is_something_else = is_blank
        || is_summary(table, roles, row)
        || is_row_count(grid, row)
        || repeats_header(table, row)
        || is_comment(grid, row);
    !is_something_else
}

/// A cell that begins with a digit is meant as a time, and if it is none, that is a fault to report.
fn has_time(grid: &Grid, roles: &Roles, row: usize) -> bool {
    let Some(&column) = roles.time.first() else { return false };
    let cell = grid.cell(row, column);
    cell.starts_with(|c: char| c.is_ascii_digit() || c == '-') || is_time(cell)
}

/// A total or an average. A series may have such a word in its name.
fn is_summary(table: &Table, roles: &Roles, row: usize) -> bool {
    for (column, cell) in table.grid.cells(row).enumerate() {
        let mut words = cell.split(|c: char| !c.is_alphabetic());
        if Some(column) != roles.series && words.any(is_summary_word) && !is_regressors_word(table, roles, row, column)
        {
            return true;
        }
    }
    false
}

/// A regressor may be "good", "average" or "poor". Only a word that first comes in the last row is a total's label.
fn is_regressors_word(table: &Table, roles: &Roles, row: usize, column: usize) -> bool {
    let grid = &table.grid;
    if !roles.time.is_empty() || !roles.regressors.contains(&column) || table.columns[column].kind != Kind::Text {
        return false;
    }
    row + 1 < grid.row_count() || (0..row).any(|earlier| grid.cell(earlier, column) == grid.cell(row, column))
}

fn is_summary_word(word: &str) -> bool {
    SUMMARY_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// A database's "(12 rows)".
fn is_row_count(grid: &Grid, row: usize) -> bool {
    grid.width(row) == 1 && grid.cell(row, 0).split([' ', '(', ')']).any(|word| word == "rows" || word == "row")
}

fn repeats_header(table: &Table, row: usize) -> bool {
    let Some(header) = table.header else { return false };
    table.grid.cells(row).eq(table.grid.cells(header))
}

/// A spreadsheet's #N/A, #DIV/0! and #NAME? begin as comments do, but are none.
fn is_comment(grid: &Grid, row: usize) -> bool {
    let cell = grid.cell(row, 0);
    cell.starts_with('#') && !is_missing(cell) && !cell.ends_with(['!', '?'])
}

fn rows_ignored(grid: &Grid, rows: &[usize]) -> Warning {
    let mut examples = Vec::new();
    for &row in rows.iter().take(EXAMPLE_ROWS) {
        let cells: Vec<&str> = grid.cells(row).take(EXAMPLE_CELLS).collect();
        examples.push(format!("row {} {}", grid.line(row), quoted(&cells.join(" "))));
    }
    Warning::RowsIgnored { count: rows.len(), examples: examples.join(", ") }
}

/// A cell beyond the last heading is usually the rest of a number that a comma has split.
fn ensure_rows_fit_header(table: &Table, rows: &[usize]) -> Result<()> {
    let headings = table.heading_count();
    for &row in rows {
        let left_over = table.grid.cell(row, headings);
        if !left_over.is_empty() && NumberParts::of(left_over).is_some() {
            let detail = format!(
                "Row {} has more cells than the table has headings: {} in column {} is left over.",
                table.grid.line(row),
                quoted(left_over),
                headings + 1
            );
            let hint = "Put numbers that contain the separator in quotation marks, or name every column.";
            return Err(FaultKind::Ambiguous.at("history", detail, hint));
        }
    }
    Ok(())
}
