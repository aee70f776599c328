//! OpenDocument spreadsheets. A row or a cell may say that it repeats a million times, so the sheets are sized first.

use std::io::Cursor;

use calamine::{Ods, Reader};
use quick_xml::events::{BytesStart, Event};

use super::archive::Archive;
use super::workbook::{all_sheets, damaged};
use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::grid::Sheet;

/// The bytes of memory for a cell, for which the library keeps both a value and a formula.
const BYTES_PER_CELL: usize = 56;
const WORK_PER_EVENT: usize = 300;

pub(super) fn read_ods(bytes: &[u8], archive: &mut Archive, allowance: &Allowance) -> Result<Vec<Sheet>> {
    count_cells(&archive.read("content.xml", allowance)?, allowance)?;
    let workbook = Ods::new(Cursor::new(bytes)).map_err(|error| damaged("workbook", error))?;
    Ok(all_sheets(workbook, allowance))
}

/// The current position in a sheet, and the height and width that its non-empty cells cover so far.
#[derive(Default)]
struct Extent {
    rows: usize,
    columns: usize,
    /// How often the present row and cell are repeated.
    row_copies: usize,
    cell_copies: usize,
    height: usize,
    width: usize,
}

pub(super) fn count_cells(xml: &[u8], allowance: &Allowance) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(xml);
    let mut extent = Extent::default();
    loop {
        allowance.budget.spend(WORK_PER_EVENT)?;
        match reader.read_event().map_err(|error| damaged("workbook", error))? {
            Event::Start(tag) | Event::Empty(tag) => extent.enter(&tag, allowance)?,
            Event::Text(text) if !text.trim().is_empty() => extent.add_text(text.len(), allowance)?,
            Event::CData(_) | Event::GeneralRef(_) => extent.add_text(4, allowance)?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

impl Extent {
    fn enter(&mut self, tag: &BytesStart, allowance: &Allowance) -> Result<()> {
        match tag.name().as_ref() {
            "table:table" => *self = Self::default(),
            "table:table-row" => {
                self.row_copies = count(tag, "table:number-rows-repeated");
                self.rows = self.rows.saturating_add(self.row_copies);
                self.columns = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.cell_copies = count(tag, "table:number-columns-repeated");
                self.columns = self.columns.saturating_add(self.cell_copies);
                if tag.contains("value") || tag.contains("formula") {
                    let area = self.height.saturating_mul(self.width);
                    (self.height, self.width) = (self.rows, self.width.max(self.columns));
                    let added = self.height.saturating_mul(self.width) - area;
                    allowance.take(added.saturating_mul(BYTES_PER_CELL))?;
                    // Only a formula or a text makes a tag this long.
                    self.add_text(tag.len().saturating_sub(200), allowance)?;
                }
            }
            "text:s" => self.add_text(count(tag, "text:c"), allowance)?,
            _ => {}
        }
        Ok(())
    }

    fn add_text(&self, length: usize, allowance: &Allowance) -> Result<()> {
        allowance.take(length.saturating_mul(self.row_copies).saturating_mul(self.cell_copies))
    }
}

fn count(tag: &BytesStart, name: &str) -> usize {
    let attribute = tag.try_get_attribute(name).ok().flatten();
    attribute.and_then(|attribute| attribute.value.parse().ok()).unwrap_or(1)
}
