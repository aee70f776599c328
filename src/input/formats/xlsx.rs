//! Excel's xlsx. It is read cell by cell, since the library stores a whole sheet densely, and one far cell would take
//! gigabytes.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::archive::Archive;
use super::workbook::{cell_text, damaged, hints};
use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, MOST_COLUMNS, Sheet, WORK_PER_CELL, too_large};

/// The parts that the library loads whole, each with the most bytes of memory that one of its bytes can take.
const KEPT_PARTS: [(&str, usize); 3] = [("sharedstrings", 5), ("styles", 32), ("workbook", 32)];

pub(super) fn read_xlsx(bytes: &[u8], archive: &Archive, allowance: &Allowance) -> Result<Vec<Sheet>> {
    for entry in &archive.entries {
        for (_, growth) in KEPT_PARTS.iter().filter(|(part, _)| entry.name.to_lowercase().contains(part)) {
            allowance.take(entry.size.saturating_mul(*growth))?;
        }
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged("workbook", error))?;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        allowance.budget.check()?;
        sheets.push(Sheet { grid: read_sheet(&mut workbook, &name, allowance), name });
    }
    Ok(sheets)
}

fn read_sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, allowance: &Allowance) -> Result<Grid> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(|error| damaged("sheet", error))?;
    let mut builder = GridBuilder::new(allowance);
    let mut line = 0;
    let mut cells: Vec<String> = Vec::new();
    let mut row_bytes = 0;
    while let Some(cell) = reader.next_cell().map_err(|error| damaged("sheet", error))? {
        allowance.budget.spend(WORK_PER_CELL)?;
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        let (row, column) = cell.get_position();
        let (row, column) = (row as usize + 1, column as usize);
        if row != line {
            builder.push_row(line, cells.iter().map(String::as_str))?;
            cells.clear();
            (line, row_bytes) = (row, 0);
        }
        if column >= MOST_COLUMNS {
            return Err(too_large(allowance));
        }
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = cell_text(&cell.get_value().clone().into());
        // Every cell of a row can refer to the same long text.
        row_bytes += cells[column].len();
        allowance.ensure_unpacked_fits(row_bytes)?;
    }
    builder.push_row(line, cells.iter().map(String::as_str))?;
    Ok(builder.finish(hints()))
}
