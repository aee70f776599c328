//! Rows as CSV.

use super::body::{CHUNK, Reply};
use super::table::{Block, Cell, Columns, key_names};
use crate::api::Result;
use crate::error::Error;

/// Writes the `blocks` as one CSV table. That of a batch begins with an `id` column, and ends with an `error` column
/// and a column for each key.
pub(super) fn write(blocks: &[Block], columns: &Columns, is_batch: bool) -> Result<Reply> {
    let mut table = CsvWriter { is_batch, writer: csv::Writer::from_writer(Vec::new()), chunks: Vec::new() };
    let keys = key_names(blocks)?;
    let headings = columns.0.iter().map(|name| as_text(name)).collect();
    table.write_line("id", headings, "error", &key_headings(&keys, columns))?;
    for block in blocks {
        let id = block.id().unwrap_or_default();
        let text_of = |name: &&str| as_text(block.label.as_ref().map_or("", |label| label.text_of(name)));
        let texts: Vec<String> = keys.iter().map(text_of).collect();
        block.for_each_row(columns, |cells| {
            table.write_line(id, cells.into_iter().map(written).collect(), "", &texts)
        })?;
        if let Err(reason) = &block.rows {
            table.write_line(id, vec![String::new(); columns.0.len()], reason, &texts)?;
        }
    }
    table.end_chunk();
    Ok(Reply::new("text/csv; charset=utf-8", table.chunks))
}

/// The headings of the key columns. A key that has the name of another column gets the prefix `key_`.
fn key_headings(keys: &[&str], columns: &Columns) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for &key in keys {
        let mut heading = key.to_owned();
        while ["id", "error"].contains(&heading.as_str()) || columns.0.contains(&heading) || headings.contains(&heading)
        {
            heading.insert_str(0, "key_");
        }
        headings.push(heading);
    }
    headings.iter().map(|heading| as_text(heading)).collect()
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
    fn write_line(&mut self, id: &str, mut cells: Vec<String>, error: &str, keys: &[String]) -> Result<()> {
        if self.is_batch {
            cells.insert(0, as_text(id));
            cells.push(as_text(error));
            cells.extend_from_slice(keys);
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

/// The characters at which a spreadsheet may begin a new cell. One that does not split on commas ignores our quotes
/// too.
const CELL_BREAKS: [char; 9] = [';', '\t', '\r', '\n', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];
/// The characters that begin a formula. East Asian spreadsheets accept the full-width forms too.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Guards against formula injection, by putting an apostrophe before any cell that begins like a formula.
fn as_text(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    if text.starts_with(['\t', '\r', '\n']) {
        safe.push('\'');
    }
    // The start of the current cell, while it holds only characters that a spreadsheet may strip.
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
