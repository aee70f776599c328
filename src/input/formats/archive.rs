//! Zip archives, which xlsx and ods workbooks are too.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::workbook::damaged;
use crate::error::{FaultKind, Result};
use crate::input::allowance::Allowance;

const MOST_ENTRIES: usize = 10_000;
const WORK_PER_BYTE: usize = 20;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    pub entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub name: String,
    /// The unpacked size in bytes. It is measured, since the size that an archive states may be false.
    pub size: usize,
}

impl<'a> Archive<'a> {
    /// Unpacks everything once without keeping it, to refuse an archive that is too large.
    pub fn open(bytes: &'a [u8], allowance: &Allowance) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged("zip", error))?;
        if zip.len() > MOST_ENTRIES {
            let detail = format!("The zip has {} entries, but at most {MOST_ENTRIES} are allowed.", zip.len());
            return Err(FaultKind::OverLimit.at("history", detail, "Send only the file that holds the table."));
        }
        let mut entries = Vec::new();
        let mut total = 0;
        for index in 0..zip.len() {
            let entry = zip.by_index(index).map_err(|error| damaged("zip", error))?;
            let name = entry.name().map_err(|error| damaged("zip", error))?.into_owned();
            allowance.ensure_unpacked_fits(usize::try_from(entry.size()).unwrap_or(usize::MAX))?;
            let size = count_bytes(entry, "zip", total, allowance)?;
            total += size;
            entries.push(Entry { name, size });
        }
        Ok(Self { zip, entries })
    }

    pub fn has(&self, name: &str) -> bool {
        self.entries.iter().any(|entry| entry.name == name)
    }

    /// The entries' names, without folders, empty files, and the hidden files that macOS adds.
    pub fn visible_names(&self) -> Vec<String> {
        let is_hidden = |name: &str| name.rsplit('/').next().is_some_and(|last| last.starts_with('.'));
        let visible = self.entries.iter().filter(|entry| entry.size > 0 && !is_hidden(&entry.name));
        visible.map(|entry| entry.name.clone()).collect()
    }

    pub fn read(&mut self, name: &str, allowance: &Allowance) -> Result<Vec<u8>> {
        let index = self.entries.iter().position(|entry| entry.name == name).unwrap_or_default();
        let size = self.entries.get(index).map_or(0, |entry| entry.size);
        allowance.take(size)?;
        let mut bytes = Vec::with_capacity(size);
        let mut entry = self.zip.by_index(index).map_err(|error| damaged("zip", error))?;
        entry.read_to_end(&mut bytes).map_err(|error| damaged("zip", error))?;
        Ok(bytes)
    }
}

/// Counts the bytes that `source` unpacks to. It fails if those and the bytes counted `before` exceed the limit.
pub(super) fn count_bytes(mut source: impl Read, format: &str, before: usize, allowance: &Allowance) -> Result<usize> {
    let mut piece = [0; 1 << 14];
    let mut total = 0;
    loop {
        let count = source.read(&mut piece).map_err(|error| damaged(format, error))?;
        if count == 0 {
            return Ok(total);
        }
        total += count;
        allowance.budget.spend(WORK_PER_BYTE * count)?;
        allowance.ensure_unpacked_fits(before + total)?;
    }
}
