//! Rows as CSV.

use super::body::{CHUNK, Reply};
use super::table::{Block, Cell, Columns};
use crate::api::Result;
use crate::error::Error;

/// One table. A batch's has an `id` column first and an `error` column last.
pub(super) fn write(blocks: &[Block], columns: &Columns, is_batch: bool) -> Result<Reply> {
    let mut table = CsvWriter { is_batch, writer: csv::Writer::from_writer(Vec::new()), chunks: Vec::new() };
    table.write_line("id", columns.0.iter().map(|name| as_text(name)).collect(), "error")?;
    for block in blocks {
        let id = block.id.as_deref().unwrap_or_default();
        block.for_each_row(columns, |cells| table.write_line(id, cells.into_iter().map(written).collect(), ""))?;
        if let Err(reason) = &block.rows {
            table.write_line(id, vec![String::new(); columns.0.len()], reason)?;
        }
    }
    table.end_chunk();
    Ok(Reply::new("text/csv; charset=utf-8", table.chunks))
}

fn written(cell: Cell) -> String {
    match cell {
        Cell::Absent | Cell::Null => String::new(),
        Cell::Text(text) => as_text(&text),
        Cell::Whole(whole) => whole.to_string(),
        Cell::Number(number) => format!("{number:?}"),
    }
}

struct CsvWriter {
    is_batch: bool,
    writer: csv::Writer<Vec<u8>>,
    chunks: Vec<Vec<u8>>,
}

impl CsvWriter {
    fn write_line(&mut self, id: &str, mut cells: Vec<String>, error: &str) -> Result<()> {
        if self.is_batch {
            cells.insert(0, as_text(id));
            cells.push(as_text(error));
        }
        self.writer.write_record(&cells).map_err(|_| Error::Overflow)?;
        if self.writer.get_ref().len() > CHUNK {
            self.end_chunk();
        }
        Ok(())
    }

    fn end_chunk(&mut self) {
        let full = std::mem::replace(&mut self.writer, csv::Writer::from_writer(Vec::new()));
        // Flushing into memory cannot fail.
        self.chunks.push(full.into_inner().unwrap_or_default());
    }
}

/// Where a spreadsheet may begin a new cell. One that does not split on commas does not see our quotes either.
const CELL_BREAKS: [char; 9] = [';', '\t', '\r', '\n', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];
/// East Asian spreadsheets take the full-width signs too.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// A spreadsheet would run a cell that begins like a formula. After an apostrophe it does not.
fn as_text(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    if text.starts_with(['\t', '\r', '\n']) {
        safe.push('\'');
    }
    // Where the cell began, for as long as it holds only what a spreadsheet may strip.
    let mut blank_since = Some(safe.len());
    for character in text.chars() {
        if let Some(start) = blank_since
            && FORMULA_SIGNS.contains(&character)
        {
            safe.insert(start, '\'');
        }
        safe.push(character);
        if CELL_BREAKS.contains(&character) {
            blank_since = Some(safe.len());
        } else if !(character.is_whitespace() || character.is_control() || ['"', '\u{feff}'].contains(&character)) {
            blank_since = None;
        }
    }
    safe
}
