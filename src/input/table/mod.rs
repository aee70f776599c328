//! Tables: their cells, what each column is for, and the series in them.

mod delimited;
mod json;
mod layout;
mod reader;
mod roles;

pub(crate) use reader::{Part, Reader};
pub(crate) use roles::Choices;

use crate::error::{Error, FaultKind, Result};

const MOST_COLUMNS: usize = 10_000;
/// Rows that are looked at to tell what kind of thing a column holds.
const SAMPLE: usize = 200;

/// Cells as trimmed text, in one buffer. Empty rows are not kept.
#[derive(Default)]
pub(crate) struct Table {
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    /// Where each row ends in `cell_ends`.
    row_ends: Vec<u32>,
    /// Each row's number, as an editor or a spreadsheet shows it.
    lines: Vec<u32>,
    /// The columns' names, where they are not a row of the table.
    names: Option<Vec<String>>,
    /// `None` for JSON, and for a single column.
    delimiter: Option<u8>,
}

impl Table {
    fn len(&self) -> usize {
        self.row_ends.len()
    }

    fn cell_range(&self, row: usize) -> std::ops::Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.row_ends[before] as usize)..self.row_ends[row] as usize
    }

    /// The cells up to the last that is not empty.
    fn width(&self, row: usize) -> usize {
        self.cell_range(row).len()
    }

    fn cell(&self, row: usize, column: usize) -> &str {
        self.cell_range(row).nth(column).map_or("", |index| {
            &self.text[index.checked_sub(1).map_or(0, |before| self.cell_ends[before] as usize)
                ..self.cell_ends[index] as usize]
        })
    }

    fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    fn too_large(most_rows: usize) -> Error {
        let detail = format!("A table may have at most {most_rows} rows and {MOST_COLUMNS} columns.");
        FaultKind::OverLimit.at("history", detail, "Send fewer, or aggregate them first.")
    }

    fn push_row<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>, most_rows: usize) -> Result<()> {
        let (first, mut end) = (self.cell_ends.len(), self.cell_ends.len());
        for (column, cell) in cells.enumerate() {
            let cell = cell.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}\u{1a}".contains(c));
            if column == MOST_COLUMNS
                || self.len() == most_rows
                || u32::try_from(self.text.len() + self.cell_ends.len() + cell.len()).is_err()
            {
                return Err(Self::too_large(most_rows));
            }
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len() as u32);
            end = if cell.is_empty() { end } else { self.cell_ends.len() };
        }
        self.cell_ends.truncate(end);
        if end > first {
            self.row_ends.push(end as u32);
            self.lines.push(line as u32);
        }
        Ok(())
    }
}

/// At most [`SAMPLE`] of `count` indices, evenly spread and in order.
fn sample(count: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).step_by(count.div_ceil(SAMPLE).max(1))
}
