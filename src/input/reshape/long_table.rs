//! Rewrites a block of values whose times are spread over its rows and columns as a long table, with a row for each
//! value.

use std::ops::Range;

use super::heading::Heading;
use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, Hints, WORK_PER_CELL};
use crate::input::quantity::{is_quantity, without_marks};
use crate::input::time::{is_time, is_year};
use crate::warning::Warning;

pub(super) struct Block {
    /// The rows that make up the heading, and those that may have values.
    pub heading_rows: Range<usize>,
    pub rows: Range<usize>,
    pub columns: Vec<TimedColumn>,
    pub row_times: RowTimes,
    pub warning: Option<Warning>,
}

/// A column of values, and the time or the part of a time that heads it.
pub(super) struct TimedColumn {
    pub index: usize,
    pub time: String,
}

/// What a row adds to the times of its values.
pub(super) enum RowTimes {
    Nothing,
    /// This column has the beginning of the time: the year or the date.
    Beginning(usize),
    /// This column has the end of the time: the month or the quarter, which the function spells as M1 or Q1. A row
    /// without one is a total.
    End(usize, fn(&str) -> Option<String>),
}

/// The columns to the left and to the right of the `timed` ones, which are in order.
pub(super) fn columns_beside(timed: &[TimedColumn], heading: &Heading) -> Vec<usize> {
    let (Some(first), Some(last)) = (timed.first(), timed.last()) else { return Vec::new() };
    let named_at_right = (last.index + 1..heading.cells.len()).filter(|&column| !heading.name(column).is_empty());
    (0..first.index).chain(named_at_right).collect()
}

/// Strips what programs add to a year or a date, as in X1960, 1960 [YR1960], 1960.0 and 1960*.
pub(super) fn bare_time(cell: &str) -> &str {
    let cell = without_marks(cell.split(" [").next().unwrap_or_default());
    let year = cell.strip_suffix(".0").or(cell.strip_suffix('年')).filter(|rest| is_year(rest));
    year.or(cell.strip_prefix(['X', 'Y']).filter(|rest| is_year(rest) || is_time(rest))).unwrap_or(cell)
}

impl Block {
    /// The block as a long table: the key columns beside it, and then the columns "time" and "value".
    pub fn rewritten(self, grid: &Grid, heading: &Heading, allowance: &Allowance) -> Result<Grid> {
        let time_column = match self.row_times {
            RowTimes::Nothing => None,
            RowTimes::Beginning(column) | RowTimes::End(column, _) => Some(column),
        };
        let mut keys = columns_beside(&self.columns, heading);
        // Numbers at the right are totals.
        keys.retain(|&column| {
            Some(column) != time_column
                && (column < self.columns[0].index || !is_quantity(grid.cell(self.rows.start, column)))
        });
        let mut builder = GridBuilder::new(allowance);
        let mut ignored = Vec::new();
        for row in (0..grid.row_count()).filter(|row| !self.heading_rows.contains(row)) {
            allowance.budget.spend(WORK_PER_CELL + self.columns.len())?;
            let Some((before, after)) = self.time_of_row(grid, heading, row) else {
                ignored.extend(grid.has_letters_or_digits(row).then_some(row));
                continue;
            };
            builder.set_keys(keys.iter().map(|&column| grid.cell(row, column).to_owned()).collect())?;
            for TimedColumn { index, time } in &self.columns {
                builder.push_row(
                    grid.line(row) as usize,
                    [&*format!("{before} {time} {after}"), grid.cell(row, *index)],
                )?;
            }
        }
        let mut warnings = grid.hints().warnings.clone();
        warnings.extend(grid.rows_ignored(&ignored).into_iter().chain(self.warning));
        let names = keys.iter().map(|&column| heading.name(column)).chain(["time", "value"]);
        Ok(builder.finish(Hints {
            column_names: Some(names.map(str::to_owned).collect()),
            delimiter: grid.hints().delimiter,
            key_count: keys.len(),
            has_series_names: false,
            is_padded: true,
            zones: Vec::new(),
            has_inexact_times: grid.hints().has_inexact_times,
            warnings,
        }))
    }

    /// What comes before and after a column's time in this row; `None` if the row has no observations.
    fn time_of_row<'a>(&self, grid: &'a Grid, heading: &Heading, row: usize) -> Option<(&'a str, String)> {
        let has_values = self.columns.iter().any(|column| is_quantity(grid.cell(row, column.index)));
        let repeats_heading =
            self.columns.iter().all(|column| grid.cell(row, column.index) == heading.name(column.index));
        if !self.rows.contains(&row) || !has_values || repeats_heading {
            return None;
        }
        match self.row_times {
            RowTimes::Nothing => Some(("", String::new())),
            RowTimes::Beginning(column) => Some((bare_time(grid.cell(row, column)), String::new())),
            RowTimes::End(column, write) => Some(("", write(grid.cell(row, column))?)),
        }
    }
}
