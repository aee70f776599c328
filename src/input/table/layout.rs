//! A grid's layout: its header, its first row of data, and the name and kind of each column.

use super::column::{Column, Kind};
use super::first_row::find_first_data_row;
use super::header::{find_header, named_columns};
use crate::budget::Budget;
use crate::error::{FaultKind, Result};
use crate::input::duration::seconds_in;
use crate::input::grid::{Grid, WORK_PER_CELL};
use crate::input::number::is_missing;
use crate::input::quantity::is_quantity;
use crate::input::sampling::sample;
use crate::text::{listed, quoted};

/// The most empty cells in a table. Those beyond a short row's end cost time and memory, though they take no bytes of
/// the body.
const MOST_EMPTY_CELLS: usize = 10_000_000;
/// With fewer rows, a column may be constant by chance.
const FEWEST_FOR_A_CONSTANT: usize = 5;

/// A grid whose layout is known.
pub(super) struct Table {
    pub grid: Grid,
    pub columns: Vec<Column>,
    pub header: Option<usize>,
    pub first_data_row: usize,
}

impl Table {
    pub fn new(grid: Grid) -> Result<Self> {
        ensure_not_too_sparse(&grid)?;
        let kinds = column_kinds(&grid);
        let first_data_row =
            if grid.hints().column_names.is_some() { Some(0) } else { find_first_data_row(&grid, &kinds) };
        let first_data_row = match first_data_row {
            Some(row) if !kinds.is_empty() => row,
            _ => {
                let detail = "No row of the table has a number, from line 1, column 1 to the end.";
                let hint = "Send a column of numbers, with or without a column of dates, one row to a line.";
                return Err(FaultKind::Malformed.at("history", detail, hint));
            }
        };
        let header = find_header(&grid, first_data_row, &kinds);
        let columns = named_columns(&grid, header, first_data_row, &kinds);
        Ok(Self { grid, columns, header, first_data_row })
    }

    /// The number of columns up to the last that has a name, or of all columns if none has.
    pub fn heading_count(&self) -> usize {
        match self.columns.iter().rposition(|column| !column.name.is_empty()) {
            Some(last_named) => last_named + 1,
            None => self.columns.len(),
        }
    }

    /// A column's name, or its number from 1 where it has none.
    pub fn title(&self, column: usize) -> String {
        let name = &self.columns[column].name;
        if name.is_empty() { (column + 1).to_string() } else { name.clone() }
    }

    pub fn has_column(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.name == name)
    }

    /// The titles of `columns`, for a message.
    pub fn list_titles(&self, columns: &[usize]) -> String {
        listed(columns.iter().map(|&column| self.title(column)))
    }

    /// The cells of a column in some `rows`. They stop early if the `budget` runs out, so the caller must check it
    /// afterwards.
    pub fn cells_within_budget<'a>(
        &'a self,
        column: usize,
        rows: &'a [usize],
        budget: &'a Budget,
    ) -> impl Iterator<Item = &'a str> {
        rows.iter().take_while(|_| budget.spend(WORK_PER_CELL).is_ok()).map(move |&row| self.grid.cell(row, column))
    }

    /// Where the user will find a cell.
    pub fn place(&self, row: usize, column: usize) -> String {
        format!("row {}, column {}", self.grid.line(row), quoted(&self.title(column)))
    }

    /// The cells that are not empty in a sample of the column's data.
    pub fn sample_cells(&self, column: usize) -> Vec<&str> {
        let mut cells = Vec::new();
        for index in sample(self.grid.row_count() - self.first_data_row) {
            let cell = self.grid.cell(self.first_data_row + index, column);
            if !cell.is_empty() {
                cells.push(cell);
            }
        }
        cells
    }

    pub fn sample_size(&self) -> usize {
        sample(self.grid.row_count() - self.first_data_row).count()
    }

    /// Whether the column's sample has one value over and over.
    pub fn is_constant(&self, column: usize) -> bool {
        let cells = self.sample_cells(column);
        cells.len() >= FEWEST_FOR_A_CONSTANT && cells.iter().all(|cell| *cell == cells[0])
    }

    /// Whether a column that is not plain numbers has them with units or marks.
    pub fn has_quantities(&self, column: usize) -> bool {
        let is_text = self.columns[column].kind == Kind::Text && column >= self.grid.hints().key_count;
        let cells = if is_text { self.sample_cells(column) } else { Vec::new() };
        let given = cells.iter().filter(|cell| !is_missing(cell));
        2 * given.clone().filter(|cell| is_quantity(cell)).count() > given.count()
    }

    pub fn has_durations(&self, column: usize) -> bool {
        self.most_cells(column, |cell| is_missing(cell) || seconds_in(cell).is_some())
    }

    /// Whether more than half of the column's sample passes `test`.
    pub fn most_cells(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let cells = self.sample_cells(column);
        let passed = cells.iter().filter(|cell| test(cell)).count();
        2 * passed > cells.len()
    }
}

fn ensure_not_too_sparse(grid: &Grid) -> Result<()> {
    let rows = grid.row_count();
    let widest = (0..rows).map(|row| grid.width(row)).max().unwrap_or(0);
    if widest * rows <= MOST_EMPTY_CELLS + grid.cell_count() {
        return Ok(());
    }
    let detail = format!(
        "The table is too sparse: its {rows} rows of up to {widest} columns leave more than {MOST_EMPTY_CELLS} cells \
         empty."
    );
    Err(FaultKind::OverLimit.at("history", detail, "Send a long table, with one row for each value."))
}

/// The kind of each column, judged from a sample of the rows that have a number or a time. It is empty if no row has.
fn column_kinds(grid: &Grid) -> Vec<Kind> {
    let mut data_rows = Vec::new();
    let mut width = 0;
    for row in sample(grid.row_count()) {
        if grid.cells(row).any(|cell| matches!(Kind::of(cell), Kind::Number | Kind::Time)) {
            data_rows.push(row);
            width = width.max(grid.width(row));
        }
    }
    let mut kinds = Vec::with_capacity(width);
    for column in 0..width {
        let cells = data_rows.iter().map(|&row| grid.cell(row, column));
        kinds.push(if column < grid.hints().key_count { Kind::Text } else { Kind::commonest(cells) });
    }
    kinds
}
