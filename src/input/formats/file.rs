//! Recognises a file's format by its content, and calls the reader for that format.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::archive::Archive;
use super::delimited::read_delimited;
use super::json_reply::read_json;
use super::ods::read_ods;
use super::parquet::read_parquet;
use super::workbook::damaged;
use super::xls::read_xls;
use super::xlsx::read_xlsx;
use crate::error::{FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::encoding::decode;
use crate::input::grid::Sheet;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
/// Parquet's magic bytes, and the first byte of the page header that follows them.
const PARQUET: &[u8] = b"PAR1\x15";
/// About how many operations it takes to read one byte of a file, and the least that it takes a library to open one.
const WORK_PER_BYTE: usize = 100;
const WORK_TO_OPEN: usize = 1_000_000;

#[derive(Clone, Copy)]
pub(crate) enum File<'a> {
    Text(&'a str),
    /// A workbook, an archive or Parquet.
    Packed(&'a [u8]),
}

pub(crate) fn is_packed(bytes: &[u8]) -> bool {
    [ZIP, COMPOUND_FILE, PARQUET].iter().any(|magic| bytes.starts_with(magic))
}

impl File<'_> {
    pub(in crate::input) fn sheets(self, allowance: &Allowance) -> Result<Vec<Sheet>> {
        match self {
            Self::Text(text) => read_text(text, allowance),
            // The libraries panic on some damaged files. Catching that is safe, since they keep no state beyond the
            // call.
            Self::Packed(bytes) => catch_unwind(AssertUnwindSafe(|| unpack(bytes, false, allowance)))
                .unwrap_or_else(|_| Err(damaged("file", "its contents could not be decoded"))),
        }
    }
}

fn read_text(text: &str, allowance: &Allowance) -> Result<Vec<Sheet>> {
    allowance.budget.expect(WORK_PER_BYTE.saturating_mul(text.len()))?;
    match read_json(text, allowance)? {
        Some(sheets) => Ok(sheets),
        None => Ok(vec![Sheet { name: String::new(), grid: Ok(read_delimited(text, allowance)?) }]),
    }
}

fn unpack(bytes: &[u8], is_in_archive: bool, allowance: &Allowance) -> Result<Vec<Sheet>> {
    allowance.budget.spend(WORK_TO_OPEN + WORK_PER_BYTE.saturating_mul(bytes.len()))?;
    if bytes.starts_with(PARQUET) {
        return Ok(vec![Sheet { name: String::new(), grid: Ok(read_parquet(bytes, allowance)?) }]);
    }
    if bytes.starts_with(COMPOUND_FILE) {
        return read_xls(bytes, allowance);
    }
    let mut archive = Archive::open(bytes, allowance)?;
    if archive.has("xl/workbook.xml") {
        read_xlsx(bytes, &archive, allowance)
    } else if archive.has("content.xml") {
        read_ods(bytes, &mut archive, allowance)
    } else if is_in_archive || archive.has("xl/workbook.bin") {
        let detail = "The file is an xlsb workbook, or a zip inside a zip, and neither is supported.";
        Err(FaultKind::Malformed.at("history", detail, "Save the table as xlsx or CSV."))
    } else {
        read_entries(&mut archive, allowance)
    }
}

/// Reads the sheets of every entry in an archive, and names them after their entry.
fn read_entries(archive: &mut Archive, allowance: &Allowance) -> Result<Vec<Sheet>> {
    for entry in &archive.entries {
        allowance.ensure_entry_fits(entry.size)?;
    }
    let mut sheets = Vec::new();
    for entry in archive.visible_names() {
        let bytes = archive.read(&entry, allowance)?;
        let outcome = if is_packed(&bytes) {
            unpack(&bytes, true, allowance)
        } else {
            read_text(&decode(&bytes, None), allowance)
        };
        match outcome {
            Ok(inner) => sheets.extend(inner.into_iter().map(|Sheet { name, grid }| Sheet {
                name: if name.is_empty() { entry.clone() } else { format!("{entry}/{name}") },
                grid,
            })),
            Err(error) => sheets.push(Sheet { name: entry, grid: Err(error) }),
        }
    }
    Ok(sheets)
}
