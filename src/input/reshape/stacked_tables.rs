//! Several tables one below another in one file, each under a heading of its own. Each becomes a sheet.

use std::collections::HashSet;
use std::ops::Range;

use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, Sheet, WORK_PER_CELL};
use crate::input::number::{is_missing, is_number};
use crate::input::quantity::is_quantity;
use crate::input::time::{TimeFormat, is_time};
use crate::text::shortened;

/// The most tables in a sheet. With more headings than this, they are more likely part of one table.
const MOST_TABLES: usize = 1000;
/// How many rows of a table are searched for a time that another table has too.
const ROWS_COMPARED: usize = 1000;
const LONGEST_NAME: usize = 100;

#[derive(Clone, Copy)]
struct Start {
    /// The first row of any titles and comments above the heading.
    top: usize,
    /// The row above the first that has data.
    heading: usize,
}

/// Splits a `sheet` into its tables, or returns it unchanged if it has only one.
pub(in crate::input) fn split_into_tables(sheet: Sheet, allowance: &Allowance) -> Result<Vec<Sheet>> {
    let Some(grid) = sheet.grid.as_ref().ok().filter(|grid| grid.hints().column_names.is_none()) else {
        return Ok(vec![sheet]);
    };
    let starts = find_starts(grid, allowance)?;
    if !(2..=MOST_TABLES).contains(&starts.len()) {
        return Ok(vec![sheet]);
    }
    let mut tables = Vec::new();
    for (index, name) in names(grid, &starts).into_iter().enumerate() {
        let end = starts.get(index + 1).map_or(grid.row_count(), |next| next.top);
        let top = if index == 0 { 0 } else { starts[index].top };
        let name = if sheet.name.is_empty() { name } else { format!("{}/{name}", sheet.name) };
        tables.push(Sheet { name, grid: copy_of(grid, top..end, allowance) });
    }
    Ok(tables)
}

fn find_starts(grid: &Grid, allowance: &Allowance) -> Result<Vec<Start>> {
    let mut starts: Vec<Start> = Vec::new();
    let mut after_data = 0;
    for row in 0..grid.row_count() {
        allowance.budget.spend(WORK_PER_CELL)?;
        if !has_data(grid, row) {
            continue;
        }
        if row > after_data && is_heading(grid, row - 1) {
            // A table's notes follow it closely, and an empty line comes before the next one's titles.
            let after_empty_line = (after_data..row).find(|&text| follows_an_empty_line(grid, text));
            let start = Start { top: after_empty_line.unwrap_or(after_data), heading: row - 1 };
            allowance.budget.spend(WORK_PER_CELL * ROWS_COMPARED.min(grid.row_count()))?;
            let is_set_apart = after_empty_line.is_some() || start.top < start.heading;
            if starts.last().is_none_or(|&previous| starts_new_table(grid, previous, start, is_set_apart)) {
                starts.push(start);
            }
        }
        after_data = row + 1;
    }
    Ok(starts)
}

fn follows_an_empty_line(grid: &Grid, row: usize) -> bool {
    row > 0 && grid.line(row) > grid.line(row - 1) + 1
}

/// Whether the row has a number or a time. Every row is tested, so a cell with a digit at both ends counts without
/// being parsed.
fn has_data(grid: &Grid, row: usize) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    let is_plain = |cell: &str| cell.starts_with(is_digit) && cell.ends_with(is_digit);
    let is_data = |cell: &str| is_number(cell) || is_time(cell) || (is_quantity(cell) && !cell.contains(' '));
    grid.width(row) > 1 && (grid.cells(row).any(is_plain) || grid.cells(row).any(is_data))
}

fn is_heading(grid: &Grid, row: usize) -> bool {
    grid.width(row) > 1 && grid.cells(row).skip(1).any(|cell| !is_missing(cell))
}

/// Whether `next` starts a new table, and not just the next page of the table at `previous`.
fn starts_new_table(grid: &Grid, previous: Start, next: Start, is_set_apart: bool) -> bool {
    let (old, new) = (previous.heading, next.heading);
    if !grid.cells(old).eq(grid.cells(new)) {
        return is_set_apart || (grid.cell(old, 0) == grid.cell(new, 0) && !grid.cell(new, 0).is_empty());
    }
    if !is_set_apart {
        return false;
    }
    // Under the same heading, a table is new if it repeats the earlier times. Without times, it is new if it repeats
    // the first keys or has a different title.
    let first_cell = grid.cell(new + 1, 0);
    if is_time(first_cell)
        || TimeFormat::of_numbers(&[first_cell], false).is_some_and(|format| format != TimeFormat::Counter)
    {
        let comes_again = |row: usize, others: Range<usize>| {
            others.take(ROWS_COMPARED).any(|other| have_the_same_keys(grid, row, other))
        };
        return comes_again(new + 1, old + 1..new) || comes_again(old + 1, new + 1..grid.row_count());
    }
    // Digits are left out of the titles, so that page numbers do not make them differ.
    let title = |start: Start| {
        (start.top < start.heading).then(|| grid.cell(start.heading - 1, 0).replace(char::is_numeric, ""))
    };
    have_the_same_keys(grid, old + 1, new + 1)
        || matches!((title(previous), title(next)), (Some(old), Some(new)) if old != new)
}

/// Whether two rows agree in their first cell, and in all others but numbers.
fn have_the_same_keys(grid: &Grid, row: usize, other: usize) -> bool {
    let agrees = |(column, cell): (usize, &str)| grid.cell(other, column) == cell || (column > 0 && is_quantity(cell));
    grid.cells(row).enumerate().all(agrees)
}

/// The tables' headings if those differ, else their titles, else their numbers.
fn names(grid: &Grid, starts: &[Start]) -> Vec<String> {
    let text_of = |row: usize| {
        let cells: Vec<&str> = grid.cells(row).filter(|cell| !cell.is_empty()).take(LONGEST_NAME).collect();
        shortened(cells.join(", ").trim_start_matches(['#', ' ']), LONGEST_NAME)
    };
    let headings: Vec<String> = starts.iter().map(|start| text_of(start.heading)).collect();
    let titles: Vec<String> =
        starts.iter().map(|start| text_of(start.heading.saturating_sub(1).max(start.top))).collect();
    let are_distinct = |names: &Vec<String>| names.iter().collect::<HashSet<_>>().len() == names.len();
    let numbered = || (1..=starts.len()).map(|number| format!("table {number}")).collect();
    [headings, titles].into_iter().find(are_distinct).unwrap_or_else(numbered)
}

fn copy_of(grid: &Grid, rows: Range<usize>, allowance: &Allowance) -> Result<Grid> {
    let mut builder = GridBuilder::new(allowance);
    for row in rows {
        builder.push_row(grid.line(row) as usize, grid.cells(row))?;
    }
    Ok(builder.finish(grid.hints().clone()))
}
