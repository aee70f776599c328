//! The grid of cells that every file format ends in. Whatever reads a grid does not know which format it came from.

use std::ops::Range;

use crate::budget::Budget;
use crate::error::{Error, FaultKind, Result};

pub(super) const MOST_COLUMNS: usize = 10_000;
/// About how many operations it takes to cut out a cell, or to read one.
pub(super) const WORK_PER_CELL: usize = 200;

/// Cells as trimmed text, in one buffer. Empty rows are not kept, nor are the empty cells at a row's end.
#[derive(Default)]
pub(crate) struct Grid {
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    /// Where each row ends in `cell_ends`.
    row_ends: Vec<u32>,
    lines: Vec<u32>,
    hints: Hints,
}

/// What a format may know besides the cells.
#[derive(Default)]
pub(super) struct Hints {
    /// The columns' names, where they are not a row of the grid.
    pub column_names: Option<Vec<String>>,
    /// What stood between the cells, which says something about the decimal mark.
    pub delimiter: Option<u8>,
}

impl Grid {
    pub(super) fn row_count(&self) -> usize {
        self.row_ends.len()
    }

    pub(super) fn cell_count(&self) -> usize {
        self.cell_ends.len()
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn width(&self, row: usize) -> usize {
        extent(&self.row_ends, row).len()
    }

    /// Empty beyond the row's end.
    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        let cells = extent(&self.row_ends, row);
        if column >= cells.len() {
            return "";
        }
        &self.text[extent(&self.cell_ends, cells.start + column)]
    }

    pub(super) fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// Whether the row is more than punctuation, such as a rule.
    pub(super) fn has_letters_or_digits(&self, row: usize) -> bool {
        self.cells(row).any(|cell| cell.contains(char::is_alphanumeric))
    }

    /// The row's number, as an editor or a spreadsheet shows it.
    pub(super) fn line(&self, row: usize) -> u32 {
        self.lines[row]
    }

    pub(super) fn hints(&self) -> &Hints {
        &self.hints
    }
}

/// Where an item lies, given the `ends` of items that lie one after another.
fn extent(ends: &[u32], index: usize) -> Range<usize> {
    let start = if index == 0 { 0 } else { ends[index - 1] };
    start as usize..ends[index] as usize
}

/// Fills a [`Grid`] row by row, and holds it to the limits.
pub(super) struct GridBuilder<'b> {
    grid: Grid,
    most_rows: usize,
    budget: &'b Budget,
}

impl<'b> GridBuilder<'b> {
    pub fn new(most_rows: usize, budget: &'b Budget) -> Self {
        Self { grid: Grid::default(), most_rows, budget }
    }

    /// Adds a row, unless all its cells are empty. `line` counts from 1, and rises from row to row.
    pub fn push_row<'a>(&mut self, line: usize, cells: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let row_start = self.grid.cell_count();
        let mut row_end = row_start;
        for (column, cell) in cells.into_iter().enumerate() {
            self.budget.spend(WORK_PER_CELL + cell.len())?;
            let cell = cell.trim_matches(is_invisible);
            if !self.has_room_for(column, cell) {
                // An empty cell is not kept unless a full one follows, and that has no room either.
                if cell.is_empty() {
                    continue;
                }
                return Err(self.too_large());
            }
            self.grid.text.push_str(cell);
            self.grid.cell_ends.push(self.grid.text.len() as u32);
            if !cell.is_empty() {
                row_end = self.grid.cell_count();
            }
        }
        self.grid.cell_ends.truncate(row_end);
        if row_end > row_start {
            self.grid.row_ends.push(row_end as u32);
            self.grid.lines.push(line as u32);
        }
        Ok(())
    }

    pub fn finish(self, hints: Hints) -> Grid {
        Grid { hints, ..self.grid }
    }

    /// The refusal of a table that is over the limits.
    pub fn too_large(&self) -> Error {
        let detail = format!("A table may have at most {} rows and {MOST_COLUMNS} columns.", self.most_rows);
        FaultKind::OverLimit.at("history", detail, "Send fewer, or aggregate them first.")
    }

    fn has_room_for(&self, column: usize, cell: &str) -> bool {
        // Positions are kept in 32 bits.
        let size = self.grid.text.len() + self.grid.cell_count() + cell.len();
        column < MOST_COLUMNS && self.grid.row_count() < self.most_rows && u32::try_from(size).is_ok()
    }
}

/// White space, a byte-order mark, a zero-width space, or the end-of-file mark of DOS.
fn is_invisible(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}
