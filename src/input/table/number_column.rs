//! Reads a column of numbers, holding every cell to one decimal mark and one unit.

use super::layout::Table;
use crate::budget::Budget;
use crate::error::{Error, FaultKind, Result};
use crate::input::grid::WORK_PER_CELL;
use crate::input::number::{Decimal, NumberParts, is_missing};
use crate::text::quoted;

#[derive(Clone, Copy)]
pub(super) struct NumberColumn {
    pub index: usize,
    pub decimal: Decimal,
}

impl NumberColumn {
    /// The value in each of the `rows`, with `None` for a missing one.
    pub fn read(self, table: &Table, rows: &[usize], budget: &Budget) -> Result<Vec<Option<f64>>> {
        let mut values = Vec::with_capacity(rows.len());
        let mut units: Vec<&str> = Vec::new();
        for &row in rows {
            budget.spend(WORK_PER_CELL)?;
            let cell = table.grid.cell(row, self.index);
            if is_missing(cell) {
                values.push(None);
                continue;
            }
            let parts = NumberParts::of(cell).ok_or_else(|| self.no_number(table, row))?;
            let value = parts.value(self.decimal).ok_or_else(|| self.no_number(table, row))?;
            // Zero is the same in every unit.
            if value != 0.0 && !units.contains(&parts.unit) {
                units.push(parts.unit);
                if !are_on_one_scale(&units) {
                    return Err(self.other_unit(table, row));
                }
            }
            values.push(Some(value));
        }
        Ok(values)
    }

    fn no_number(self, table: &Table, row: usize) -> Error {
        let detail = format!("{} is no number, or is not written like the others.", self.describe(table, row));
        FaultKind::Invalid.at("history", detail, "Correct it, or leave the cell empty if the value is missing.")
    }

    fn other_unit(self, table: &Table, row: usize) -> Error {
        let detail = format!("{} has another unit than the cells above it.", self.describe(table, row));
        FaultKind::Invalid.at("history", detail, "Write the whole column in one unit.")
    }

    fn describe(self, table: &Table, row: usize) -> String {
        format!("{} in {}", quoted(table.grid.cell(row, self.index)), table.place(row, self.index))
    }
}

/// 12% beside 0.12, or $ beside €, are not on one scale. A currency shown only once is.
fn are_on_one_scale(distinct_units: &[&str]) -> bool {
    match distinct_units {
        [] | [_] => true,
        ["", unit] | [unit, ""] => *unit != "%",
        _ => false,
    }
}
