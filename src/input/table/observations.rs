//! Tells a table's observations from its titles, totals, repeated headers and footnotes.

use super::column::Kind;
use super::layout::Table;
use super::roles::Roles;
use super::time_parts::{cell_of, is_total};
use crate::budget::Budget;
use crate::error::{FaultKind, Result};
use crate::input::grid::{Grid, WORK_PER_CELL};
use crate::input::number::{NumberParts, is_missing};
use crate::input::quantity::is_quantity;
use crate::input::time::is_time;
use crate::text::quoted;
use crate::warning::Warning;

const SUMMARY_WORDS: [&str; 12] =
    ["total", "totals", "subtotal", "sum", "summe", "gesamt", "totaal", "totale", "average", "avg", "mean", "ergebnis"];

/// Finds the rows that are observations. Any other row with text, except the header, draws a warning.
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
    warnings.extend(table.grid.rows_ignored(&ignored));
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
        return has_time(table, roles, row) && !is_row_count(grid, row) && !is_numbered_note(table, roles, row);
    }
    let has_value = roles.values.iter().any(|&column| is_quantity(grid.cell(row, column)));
    let is_gap = roles.values.iter().all(|&column| is_missing(grid.cell(row, column)));
    has_value || is_gap || grid.width(row) > 1 || table.columns.len() == 1
}

fn is_observation(table: &Table, roles: &Roles, row: usize) -> bool {
    let grid = &table.grid;
    if has_time(table, roles, row) {
        return !is_total(table, &roles.time, row);
    }
    // Without a column of times, a row of missing values is a gap.
    let is_blank = !roles.time.is_empty() && (grid.cells(row).all(is_missing) || is_subtitle(table, row));
    let is_something_else = is_blank
        || is_summary(table, roles, row)
        || is_row_count(grid, row)
        || repeats_header(table, row)
        || is_comment(grid, row);
    !is_something_else
}

/// Whether the row is meant to have a time. Any cell that begins with a digit counts, so that a mistyped time is
/// reported and not skipped.
fn has_time(table: &Table, roles: &Roles, row: usize) -> bool {
    let Some(&part) = roles.time.first() else { return false };
    let cell = cell_of(table, &roles.time, part, row);
    cell.starts_with(|c: char| c.is_ascii_digit() || c == '-') || is_time(cell)
}

/// Whether the row is a footnote such as "1. Provisional", with words in the place of its date or its value.
fn is_numbered_note(table: &Table, roles: &Roles, row: usize) -> bool {
    let grid = &table.grid;
    let time = cell_of(table, &roles.time, roles.time[0], row);
    let is_words = |cell: &str| Kind::of(cell) == Kind::Text && cell.chars().filter(|c| c.is_alphabetic()).count() > 4;
    let has_value = roles.values.iter().any(|&column| is_quantity(grid.cell(row, column)));
    let is_bare_mark = time.len() <= 3
        && grid.width(row) == 2
        && is_words(grid.cell(row, 1))
        && table.most_cells(roles.time[0].column, |cell| cell.len() > 3);
    !has_value && !is_time(time) && (is_words(time) || is_bare_mark)
}

/// Whether the row is one cell alone, like a subtitle between two blocks of a table.
fn is_subtitle(table: &Table, row: usize) -> bool {
    table.columns.len() > 1 && table.grid.width(row) == 1
}

/// Whether the row is a total or an average. Series' names are not searched, since they may contain such a word.
fn is_summary(table: &Table, roles: &Roles, row: usize) -> bool {
    for (column, cell) in table.grid.cells(row).enumerate().skip(table.grid.hints().key_count) {
        let mut words = cell.split(|c: char| !c.is_alphabetic());
        if !roles.series.contains(&column)
            && words.any(is_summary_word)
            && !is_regressors_word(table, roles, row, column)
        {
            return true;
        }
    }
    false
}

/// Whether a word such as "average" is a regressor's value, like "good" or "poor". It labels a total only if it first
/// appears in the last row.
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

/// Whether the row is a database's footer, such as "(12 rows)".
fn is_row_count(grid: &Grid, row: usize) -> bool {
    grid.width(row) == 1 && grid.cell(row, 0).split([' ', '(', ')']).any(|word| word == "rows" || word == "row")
}

fn repeats_header(table: &Table, row: usize) -> bool {
    let Some(header) = table.header else { return false };
    table.grid.cells(row).eq(table.grid.cells(header))
}

/// Whether the row is a # comment. A spreadsheet's #N/A, #DIV/0! and #NAME? begin alike, but are not comments.
fn is_comment(grid: &Grid, row: usize) -> bool {
    let cell = grid.cell(row, 0);
    cell.starts_with('#') && !is_missing(cell) && !cell.ends_with(['!', '?'])
}

/// Refuses a row with a number beyond the last heading. That is usually the rest of a number that a comma has split.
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
            let hint = "If a number contains the separator, as 1,200 contains a comma, put it in quotation marks. \
                Otherwise give every column a heading.";
            return Err(FaultKind::Ambiguous.at("history", detail, hint));
        }
    }
    Ok(())
}
