//! The grid of cells that every file format ends in. Whatever reads a grid does not know which format it came from.

use std::ops::Range;

use super::allowance::Allowance;
use super::digits::in_ascii;
use crate::calendar::Zone;
use crate::error::{Error, FaultKind, Result};
use crate::text::quoted;
use crate::warning::Warning;

pub(super) const MOST_COLUMNS: usize = 10_000;
/// The most bytes in a cell. Reading a cell as a number or a time takes many times its size.
pub(super) const LONGEST_CELL: usize = 1 << 20;
/// About how many operations it takes to cut out a cell, or to read one.
pub(super) const WORK_PER_CELL: usize = 200;

/// How many of the rows that were left out a warning shows, and how many cells of each.
const EXAMPLE_ROWS: usize = 5;
const EXAMPLE_CELLS: usize = 4;

/// One of a file's tables: a workbook's sheet, an archive's entry, or a JSON reply's series of one shape.
pub(super) struct Sheet {
    /// The name is empty in a format that has only one sheet.
    pub name: String,
    /// The cells, or the error in reading them. One bad sheet need not make the whole file unreadable.
    pub grid: Result<Grid>,
}

/// Cells as trimmed text, in one buffer. Empty rows are not kept, nor are the empty cells at a row's end.
#[derive(Default)]
pub(super) struct Grid {
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    /// Where each row ends in `cell_ends`.
    row_ends: Vec<u32>,
    lines: Vec<u32>,
    /// Key cells that begin many rows are stored once in `keys`, and `keys_of_row` has each row's index into them.
    keys: Vec<Vec<String>>,
    keys_of_row: Vec<u32>,
    hints: Hints,
}

/// What a format may know besides the cells.
#[derive(Clone, Default)]
pub(super) struct Hints {
    /// The columns' names, where they are not a row of the grid.
    pub column_names: Option<Vec<String>>,
    /// The delimiter between the cells, which is a clue to the decimal mark.
    pub delimiter: Option<u8>,
    /// The number of columns at the left that are known to be keys, which say which series a row belongs to.
    pub key_count: usize,
    /// Whether the first key column tells the series apart by itself.
    pub has_series_names: bool,
    /// Whether empty values at a series' end are only padding in a rectangular block, and not future steps to forecast.
    pub is_padded: bool,
    /// For each column from the left, the zone of its times.
    pub zones: Vec<Option<Zone>>,
    /// Whether times may miss the whole second by rounding errors.
    pub has_inexact_times: bool,
    pub warnings: Vec<Warning>,
}

impl Grid {
    pub(super) fn row_count(&self) -> usize {
        self.row_ends.len()
    }

    pub(super) fn cell_count(&self) -> usize {
        self.cell_ends.len() + self.hints.key_count * self.row_count()
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn width(&self, row: usize) -> usize {
        self.hints.key_count + extent(&self.row_ends, row).len()
    }

    /// A cell's text, which is empty beyond the row's end.
    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        let Some(column) = column.checked_sub(self.hints.key_count) else {
            return &self.keys[self.keys_of_row[row] as usize][column];
        };
        let cells = extent(&self.row_ends, row);
        if column >= cells.len() {
            return "";
        }
        &self.text[extent(&self.cell_ends, cells.start + column)]
    }

    pub(super) fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// Whether the row has more than punctuation, unlike a line of dashes.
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

    /// The warning that `rows` were left out, if there are any.
    pub(super) fn rows_ignored(&self, rows: &[usize]) -> Option<Warning> {
        let mut examples = Vec::new();
        for &row in rows.iter().take(EXAMPLE_ROWS) {
            let cells: Vec<&str> = self.cells(row).filter(|cell| !cell.is_empty()).take(EXAMPLE_CELLS).collect();
            examples.push(format!("row {} {}", self.line(row), quoted(&cells.join(" "))));
        }
        (!rows.is_empty()).then(|| Warning::RowsIgnored { count: rows.len(), examples: examples.join(", ") })
    }
}

/// Where an item lies, given the `ends` of items that lie one after another.
fn extent(ends: &[u32], index: usize) -> Range<usize> {
    let start = if index == 0 { 0 } else { ends[index - 1] };
    start as usize..ends[index] as usize
}

/// Fills a [`Grid`] row by row, and enforces the size limits.
pub(super) struct GridBuilder<'b> {
    grid: Grid,
    allowance: &'b Allowance<'b>,
}

impl<'b> GridBuilder<'b> {
    pub fn new(allowance: &'b Allowance<'b>) -> Self {
        Self { grid: Grid::default(), allowance }
    }

    /// The rows from here on begin with these cells, of which there are [`Hints::key_count`].
    pub fn set_keys(&mut self, keys: Vec<String>) -> Result<()> {
        let size = keys.iter().map(|key| size_of::<String>() + key.len()).sum();
        self.allowance.budget.spend(size)?;
        self.allowance.take(size_of::<Vec<String>>() + size)?;
        self.grid.keys.push(keys);
        Ok(())
    }

    /// Adds a row, unless all its cells are empty. `line` counts from 1.
    pub fn push_row<'a>(&mut self, line: usize, cells: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let row_start = self.grid.cell_ends.len();
        let mut row_end = row_start;
        for (column, cell) in cells.into_iter().enumerate() {
            self.allowance.budget.spend(WORK_PER_CELL + cell.len())?;
            let cell = cell.trim_matches(is_invisible);
            if cell.is_empty() {
                continue;
            }
            if cell.len() > LONGEST_CELL {
                return Err(too_long(cell, line, column));
            }
            let cell = &*in_ascii(cell);
            if column >= MOST_COLUMNS || self.grid.row_count() >= self.allowance.most_rows {
                return Err(too_large(self.allowance));
            }
            self.allowance.take(cell.len() + size_of::<u32>() * (row_start + column + 1 - row_end))?;
            // Empty cells are kept only once a full one follows.
            self.grid.cell_ends.resize(row_start + column, self.grid.text.len() as u32);
            self.make_room_for(cell);
            self.grid.text.push_str(cell);
            self.grid.cell_ends.push(self.grid.text.len() as u32);
            row_end = self.grid.cell_ends.len();
        }
        if row_end > row_start {
            self.allowance.take(3 * size_of::<u32>())?;
            self.grid.row_ends.push(row_end as u32);
            self.grid.lines.push(line as u32);
            self.grid.keys_of_row.extend(self.grid.keys.len().checked_sub(1).map(|latest| latest as u32));
        }
        Ok(())
    }

    /// Doubles the buffer, but not beyond what it may ever hold.
    fn make_room_for(&mut self, cell: &str) {
        let text = &mut self.grid.text;
        if text.capacity() - text.len() < cell.len() {
            text.reserve_exact(cell.len() + text.len().min(self.allowance.left()));
        }
    }

    pub fn finish(self, hints: Hints) -> Grid {
        Grid { hints, ..self.grid }
    }
}

/// The refusal of a table that is over the limits.
pub(super) fn too_large(allowance: &Allowance) -> Error {
    let detail =
        format!("The table is too large: it may have at most {} rows and {MOST_COLUMNS} columns.", allowance.most_rows);
    FaultKind::OverLimit.at("history", detail, "Send fewer rows or columns, or aggregate the rows first.")
}

fn too_long(cell: &str, line: usize, column: usize) -> Error {
    let detail = format!(
        "The cell in row {line}, column {} has {} bytes, but at most {LONGEST_CELL} are allowed.",
        column + 1,
        cell.len()
    );
    FaultKind::OverLimit.at("history", detail, "Leave that column out, or look for a misplaced quotation mark.")
}

/// White space, a byte-order mark, a zero-width space, or the end-of-file mark of DOS.
fn is_invisible(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}
