//! Limits on the memory that reading a file may take. Bytes are counted before they are allocated.

use std::cell::Cell;

use crate::budget::Budget;
use crate::error::{Error, FaultKind, Result};

/// What a compressed file may unpack to, and the memory that its cells may take, as multiples of the largest body.
const UNPACKED: usize = 4;
const CELLS: usize = 5;
/// However small the largest body is, cells get this many bytes.
const LEAST_FOR_CELLS: usize = 64 << 20;

pub(crate) struct Allowance<'b> {
    pub(super) most_rows: usize,
    largest_body: usize,
    pub(super) most_for_cells: usize,
    taken_by_cells: Cell<usize>,
    pub(super) budget: &'b Budget,
}

impl<'b> Allowance<'b> {
    pub fn new(most_rows: usize, largest_body: usize, budget: &'b Budget) -> Self {
        // A grid keeps its positions in 32 bits.
        let most_for_cells = largest_body.saturating_mul(CELLS).clamp(LEAST_FOR_CELLS, u32::MAX as usize);
        Self { most_rows, largest_body, most_for_cells, taken_by_cells: Cell::new(0), budget }
    }

    /// Counts `bytes` that cells are about to take.
    pub(super) fn take(&self, bytes: usize) -> Result<()> {
        let taken = self.taken_by_cells.get().saturating_add(bytes);
        if taken > self.most_for_cells {
            return Err(self.too_many_cells());
        }
        self.taken_by_cells.set(taken);
        Ok(())
    }

    pub(super) fn left(&self) -> usize {
        self.most_for_cells - self.taken_by_cells.get()
    }

    pub(super) fn ensure_unpacked_fits(&self, bytes: usize) -> Result<()> {
        ensure_at_most(self.largest_body.saturating_mul(UNPACKED), bytes)
    }

    /// An archive's entry is read like a request's body, so it has the same size limit.
    pub(super) fn ensure_entry_fits(&self, bytes: usize) -> Result<()> {
        ensure_at_most(self.largest_body, bytes)
    }

    pub(super) fn too_many_cells(&self) -> Error {
        let detail = format!(
            "The file's cells would take more than the {} bytes of memory that are allowed.",
            self.most_for_cells
        );
        let hint = "Save only the rows and columns that you need, and delete any stray cell far from them.";
        FaultKind::OverLimit.at("history", detail, hint)
    }
}

fn ensure_at_most(most: usize, bytes: usize) -> Result<()> {
    if bytes <= most {
        return Ok(());
    }
    let detail = format!("The file unpacks to more than the {most} bytes that are allowed.");
    Err(FaultKind::OverLimit.at("history", detail, "Save only the sheet, the rows and the columns that you need."))
}
