//! A row that may be the heading of a table.

use crate::input::grid::Grid;
use crate::input::quantity::is_quantity;

/// The search for a heading stops after this many rows, or after this many rows that look like data.
const MOST_ROWS_ABOVE: usize = 300;
const MOST_DATA_ROWS_ABOVE: usize = 10;

pub(super) struct Heading<'a> {
    pub cells: Vec<&'a str>,
    /// The heading's row. `None` if the format keeps the names apart from the rows.
    pub row: Option<usize>,
}

impl<'a> Heading<'a> {
    /// The rows that could be the heading, from the top down.
    pub fn candidates(grid: &'a Grid) -> Vec<Self> {
        if let Some(names) = &grid.hints().column_names {
            return vec![Self { cells: names.iter().map(String::as_str).collect(), row: None }];
        }
        let mut candidates = Vec::new();
        let mut data_rows = 0;
        for row in 0..grid.row_count().min(MOST_ROWS_ABOVE) {
            let cells: Vec<&str> = grid.cells(row).collect();
            data_rows += usize::from(2 * cells.iter().filter(|cell| is_quantity(cell)).count() >= cells.len());
            if data_rows > MOST_DATA_ROWS_ABOVE {
                break;
            }
            candidates.push(Self { cells, row: Some(row) });
        }
        candidates
    }

    pub fn first_row_below(&self) -> usize {
        self.row.map_or(0, |row| row + 1)
    }

    pub fn name(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or_default()
    }
}
