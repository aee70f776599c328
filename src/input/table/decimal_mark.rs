//! Decides whether a column's decimal mark is a point or a comma.

use super::layout::Table;
use super::roles::Roles;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::input::grid::Grid;
use crate::input::number::Decimal;
use crate::input::quantity::Quantity;
use crate::input::sampling::sample;
use crate::text::quoted;
use crate::warning::Warning;

/// The most columns that are looked at for the mark of the whole file.
const MOST_COLUMNS_CONSULTED: usize = 50;

/// What some cells say about their decimal mark.
enum Evidence<'a> {
    Shows(Decimal),
    /// No cell has a mark.
    NoMarks,
    /// Every cell that has a mark can be read both ways, as 1,234 can. This is the first of them.
    Ambiguous(&'a str),
}

/// A column's decimal mark, and how it is known.
#[derive(Clone, Copy, Default)]
pub(crate) struct DecimalMark {
    /// `None` if no cell has a mark.
    pub decimal: Option<Decimal>,
    /// Whether every cell would be a number under the other mark too.
    pub is_assumed: bool,
}

impl DecimalMark {
    pub(super) fn certain(decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), is_assumed: false }
    }

    fn assumed(decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), is_assumed: true }
    }
}

/// Decides by the column's own cells in `rows`, else by the other columns, else by the file's delimiter and its dates.
pub(super) fn decide_decimal_mark(
    table: &Table,
    roles: &Roles,
    rows: &[usize],
    column: usize,
    warnings: &mut Vec<Warning>,
    budget: &Budget,
) -> Result<DecimalMark> {
    let grid = &table.grid;
    let own = evidence_of(table.cells_within_budget(column, rows, budget));
    budget.check()?;
    let example = match own {
        Evidence::Shows(decimal) => return Ok(DecimalMark::certain(decimal)),
        Evidence::NoMarks => return Ok(DecimalMark::default()),
        Evidence::Ambiguous(cell) => cell,
    };
    // A file has one decimal mark, so another column may show it.
    let all_cells = sample(rows.len()).flat_map(|index| grid.cells(rows[index]).take(MOST_COLUMNS_CONSULTED));
    if let Evidence::Shows(decimal) = evidence_of(all_cells) {
        return Ok(DecimalMark::certain(decimal));
    }
    let has_comma = example.contains(',');
    let assumed = match grid.hints().delimiter {
        // Countries that write dates with dots use the decimal comma.
        Some(b';' | b'\t') if has_dotted_dates(grid, roles, rows) => Decimal::Comma,
        Some(b';') if has_comma => Decimal::Comma,
        Some(b';') => return Err(ambiguous_point(table, rows, column, example)),
        _ if has_comma => Decimal::Point,
        // A point is so usual that it needs no warning.
        _ => return Ok(DecimalMark::assumed(Decimal::Point)),
    };
    let reading = Quantity::of(example).and_then(|quantity| quantity.number.value(assumed));
    warnings.push(Warning::NumbersAssumed {
        column: quoted(&table.title(column)),
        example: quoted(example),
        reading: reading.unwrap_or_default(),
    });
    Ok(DecimalMark::assumed(assumed))
}

fn evidence_of<'a>(cells: impl Iterator<Item = &'a str>) -> Evidence<'a> {
    let mut need_point = 0_usize;
    let mut need_comma = 0_usize;
    let mut first_ambiguous = None;
    let mut least_ambiguous = f64::INFINITY;
    let mut largest_unmarked = 0.0_f64;
    for cell in cells {
        let Some(Quantity { number: parts, .. }) = Quantity::of(cell) else { continue };
        match (parts.value(Decimal::Point), parts.value(Decimal::Comma)) {
            (Some(with_point), Some(with_comma)) if with_point == with_comma => {
                largest_unmarked = largest_unmarked.max(with_point.abs());
            }
            (Some(with_point), Some(with_comma)) => {
                first_ambiguous = first_ambiguous.or(Some(cell));
                least_ambiguous = least_ambiguous.min(with_point.abs()).min(with_comma.abs());
            }
            (Some(_), None) => need_point += 1,
            (None, Some(_)) => need_comma += 1,
            (None, None) => {}
        }
    }
    if need_point + need_comma > 0 {
        return Evidence::Shows(if need_point >= need_comma { Decimal::Point } else { Decimal::Comma });
    }
    let Some(cell) = first_ambiguous else { return Evidence::NoMarks };
    // Next to a value like 950, the cell 1,234 means thousands: as a fraction it would be hundreds of times too small.
    if (500.0..1000.0).contains(&largest_unmarked) && least_ambiguous < 2.0 {
        return Evidence::Shows(if cell.contains(',') { Decimal::Point } else { Decimal::Comma });
    }
    Evidence::Ambiguous(cell)
}

/// Whether the first date is like 31.01.2024.
fn has_dotted_dates(grid: &Grid, roles: &Roles, rows: &[usize]) -> bool {
    let Some(&row) = rows.first() else { return false };
    let Some(part) = roles.time.first() else { return false };
    grid.cell(row, part.column).matches('.').count() == 2
}

fn ambiguous_point(table: &Table, rows: &[usize], column: usize, cell: &str) -> Error {
    let row = rows.iter().copied().find(|&row| table.grid.cell(row, column) == cell).unwrap_or(0);
    let detail = format!(
        "In {}, the point in {} could be a thousands separator or a decimal point.",
        table.place(row, column),
        quoted(cell)
    );
    Error::question("decimal", detail, ["comma", "point"])
}
