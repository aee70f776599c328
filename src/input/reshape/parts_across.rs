//! A year in each row with its months or quarters across, or a day in each row with its times of day.

use super::heading::Heading;
use super::long_table::{Block, RowTimes, TimedColumn, bare_time, columns_beside};
use crate::input::grid::Grid;
use crate::input::number::is_missing;
use crate::input::quantity::is_quantity;
use crate::input::time::{is_time, is_time_of_day, is_year, month_of, quarter_of};
use crate::warning::Warning;

/// How many rows are checked to find the column of years or dates.
const ROWS_TRIED: usize = 10;
const FEWEST_TIMES_OF_DAY: usize = 12;

pub(super) fn find(grid: &Grid, heading: &Heading) -> Option<Block> {
    let is_a_year: fn(&str) -> bool = |cell| is_year(bare_time(cell));
    let (columns, is_beginning) = match months(&heading.cells).or_else(|| quarters(&heading.cells)) {
        Some(columns) => (columns, is_a_year),
        None => match times_of_day(&heading.cells) {
            Some(columns) => (columns, is_time as fn(&str) -> bool),
            None => return without_heading(grid, heading.row?),
        },
    };
    let first_row = heading.first_row_below();
    let tried = first_row..grid.row_count().min(first_row + ROWS_TRIED);
    let holds_beginnings =
        |&column: &usize| 2 * tried.clone().filter(|&row| is_beginning(grid.cell(row, column))).count() > tried.len();
    let column = columns_beside(&columns, heading)
        .into_iter()
        .find(holds_beginnings)
        .filter(|&column| !is_beginning(heading.name(column)))?;
    let last_row = (first_row..grid.row_count()).rfind(|&row| is_beginning(grid.cell(row, column)))?;
    let heading_rows = heading.row.unwrap_or(0)..first_row;
    Some(Block {
        heading_rows,
        rows: first_row..last_row + 1,
        columns,
        row_times: RowTimes::Beginning(column),
        warning: None,
    })
}

/// The index of the first run of cells that count up from 1, if that run has exactly `count` cells.
fn start_of_run(cells: &[&str], count: usize, number_of: impl Fn(&str) -> Option<i64>) -> Option<usize> {
    let counts_up =
        |first: usize| (1..).zip(&cells[first..]).take_while(|(n, cell)| number_of(cell) == Some(*n)).count();
    (0..cells.len()).find(|&first| counts_up(first) > 1).filter(|&first| counts_up(first) == count)
}

fn numbered_from(first: usize, letter: char, count: usize) -> Vec<TimedColumn> {
    (0..count).map(|offset| TimedColumn { index: first + offset, time: format!("{letter}{}", offset + 1) }).collect()
}

fn months(cells: &[&str]) -> Option<Vec<TimedColumn>> {
    if let Some(first) = start_of_run(cells, 12, |cell| month_of(cell).or(cell.parse().ok())) {
        return Some(numbered_from(first, 'M', 12));
    }
    // The months may also run backwards from December. Any other order may be a fiscal year, whose months lie in two
    // years.
    let backwards: Vec<&str> = cells.iter().rev().copied().collect();
    let last = cells.len() - start_of_run(&backwards, 12, month_of)? - 1;
    Some((0..12).rev().map(|month| TimedColumn { index: last - month, time: format!("M{}", month + 1) }).collect())
}

fn quarters(cells: &[&str]) -> Option<Vec<TimedColumn>> {
    // T1 to T4 are more often four temperatures.
    let first = start_of_run(cells, 4, |cell| quarter_of(cell).filter(|_| !cell.starts_with(['T', 't'])))?;
    Some(numbered_from(first, 'Q', 4))
}

fn times_of_day(cells: &[&str]) -> Option<Vec<TimedColumn>> {
    let mut columns = Vec::new();
    for (index, cell) in cells.iter().enumerate().filter(|(_, cell)| is_time_of_day(cell)) {
        let start = cell.split(['-', '–']).next().unwrap_or_default().trim();
        columns.push(TimedColumn { index, time: start.to_owned() });
    }
    // A last column headed 00:00 is the end of the same day, which is 24:00.
    if let Some(last) = columns.last_mut().filter(|last| last.time.chars().all(|c| c == '0' || c == ':')) {
        "24:00".clone_into(&mut last.time);
    }
    (columns.len() >= FEWEST_TIMES_OF_DAY).then_some(columns)
}

/// Finds a block without a heading: consecutive years from `first_row` on, each with twelve values and perhaps their
/// total.
fn without_heading(grid: &Grid, first_row: usize) -> Option<Block> {
    let year_of = |row: usize| -> Option<usize> {
        let has_twelve = grid.cells(row).skip(1).all(|cell| is_quantity(cell) || is_missing(cell));
        let year = grid.cell(row, 0);
        if (13..=14).contains(&grid.width(row)) && is_year(year) && has_twelve { year.parse().ok() } else { None }
    };
    let first_year = year_of(first_row)?;
    let follow_on = (first_row..grid.row_count().min(first_row + 3))
        .filter(|&row| year_of(row) == Some(first_year + row - first_row));
    if follow_on.count() < 3 || (first_row.saturating_sub(2)..first_row).any(|row| grid.width(row) >= 12) {
        return None;
    }
    let last_row = (first_row..grid.row_count()).rfind(|&row| is_year(grid.cell(row, 0)))?;
    Some(Block {
        heading_rows: 0..0,
        rows: first_row..last_row + 1,
        columns: numbered_from(1, 'M', 12),
        row_times: RowTimes::Beginning(0),
        warning: Some(Warning::MonthsAssumed),
    })
}
