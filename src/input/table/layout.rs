//! Where a table's header is, and what kind of thing each column holds.

use super::{Table, sample};
use crate::error::{FaultKind, Result};
use crate::input::number::{is_missing, is_number};
use crate::input::time::is_time;

/// Cells beyond a short row's end cost time and memory, but no bytes of the body.
const MOST_EMPTY_CELLS: usize = 10_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Empty,
    Time,
    Number,
    Text,
}

pub(super) struct Column {
    /// Empty where the table gives none.
    pub name: String,
    pub kind: Kind,
}

pub(super) struct Layout {
    pub columns: Vec<Column>,
    pub header: Option<usize>,
    pub first_row: usize,
}

fn kind(cell: &str) -> Kind {
    match cell {
        _ if is_missing(cell) => Kind::Empty,
        _ if is_number(cell) => Kind::Number,
        _ if is_time(cell) => Kind::Time,
        _ => Kind::Text,
    }
}

impl Layout {
    /// The columns as far as the last that has a name; all of them if none has.
    pub fn headings(&self) -> usize {
        self.columns.iter().rposition(|column| !column.name.is_empty()).map_or(self.columns.len(), |last| last + 1)
    }

    pub fn of(table: &Table) -> Result<Self> {
        let widest = (0..table.len()).map(|row| table.width(row)).max().unwrap_or(0);
        if widest * table.len() > MOST_EMPTY_CELLS + table.cell_ends.len() {
            let detail = format!(
                "{} rows of up to {widest} columns leave more than {MOST_EMPTY_CELLS} cells empty.",
                table.len()
            );
            return Err(FaultKind::OverLimit.at("history", detail, "Send a long table, with one row for each value."));
        }
        let has_datum = |&row: &usize| table.cells(row).any(|cell| matches!(kind(cell), Kind::Number | Kind::Time));
        let rows: Vec<usize> = sample(table.len()).filter(has_datum).collect();
        let width = rows.iter().map(|&row| table.width(row)).max().unwrap_or(0);
        let kinds: Vec<Kind> =
            (0..width).map(|column| usual_kind(rows.iter().map(|&row| table.cell(row, column)))).collect();
        let first_row = if table.names.is_some() { Some(0) } else { first_row(table, &kinds) };
        let Some(first_row) = first_row.filter(|_| width > 0) else {
            let hint = "Send a column of numbers, with or without a column of dates, one row to a line.";
            return Err(FaultKind::Malformed.at(
                "history",
                "From line 1, column 1 to the end, no row of the table has a number.",
                hint,
            ));
        };
        // Below the header there may be a rule, as databases draw one; or a row of units.
        let above =
            (0..first_row).rev().filter(|&row| table.cells(row).any(|cell| cell.contains(char::is_alphanumeric)));
        let named =
            |row: &usize| table.cells(*row).filter(|cell| cell.starts_with(|c: char| !"([".contains(c))).count();
        let header =
            above.take(2).reduce(|nearer, further| if named(&further) > named(&nearer) { further } else { nearer });
        let header = header.filter(|&row| table.width(row) > 1 || width <= 2);
        let mut names =
            table.names.clone().or(header.map(|row| table.cells(row).map(str::to_owned).collect())).unwrap_or_default();
        if header.is_some() && names.len() + 1 == width && has_row_names(table, first_row, &kinds) {
            names.insert(0, String::new());
        }
        names.resize(names.len().max(width), String::new());
        let column = |(index, name)| Column { name, kind: kinds.get(index).copied().unwrap_or(Kind::Empty) };
        Ok(Self { columns: names.into_iter().enumerate().map(column).collect(), header, first_row })
    }
}

/// A few words do not make a column text: they are faults in it, and are reported as such.
fn usual_kind<'a>(cells: impl Iterator<Item = &'a str>) -> Kind {
    let kinds: Vec<Kind> = cells.map(kind).filter(|&kind| kind != Kind::Empty).collect();
    let count = |wanted: &Kind| kinds.iter().filter(|&kind| kind == wanted).count();
    [Kind::Text, Kind::Number, Kind::Time]
        .into_iter()
        .filter(|kind| count(kind) > 0)
        .max_by_key(count)
        .unwrap_or(Kind::Empty)
}

/// The first row with a date in the column of dates; or without one, the first that begins a run of numbers.
fn first_row(table: &Table, kinds: &[Kind]) -> Option<usize> {
    if let Some(column) = kinds.iter().position(|&kind| kind == Kind::Time) {
        // A title such as "March 2024" or "2024-03-01,by Ann" has a date too, but a header follows it.
        let dated = |&row: &usize| is_time(table.cell(row, column));
        let first = (0..table.len()).find(dated)?;
        let is_header = |&row: &usize| {
            table.width(row) > 1 && table.cells(row).all(|cell| cell.is_empty() || kind(cell) == Kind::Text)
        };
        let has_number = table.cells(first).any(is_number) || (first > 0 && is_header(&(first - 1)));
        let header = (first + 1..table.len().min(first + 4)).find(is_header).filter(|_| !has_number);
        let first = header.and_then(|header| (header..table.len()).find(dated)).unwrap_or(first);
        // A first row with a mistyped date is still a row.
        let is_data = |&row: &usize| {
            table.cell(row, column).starts_with(|c: char| c.is_ascii_digit()) && table.cells(row).skip(1).any(is_number)
        };
        return Some((0..first).rev().take_while(is_data).last().unwrap_or(first));
    }
    let numeric = || (0..kinds.len()).filter(|&column| kinds[column] == Kind::Number);
    let fits =
        |&row: &usize| numeric().all(|column| matches!(kind(table.cell(row, column)), Kind::Number | Kind::Empty));
    let begins = |row: &usize| numeric().next().is_some_and(|column| is_number(table.cell(*row, column)));
    let first = (0..table.len()).find(begins)?;
    // Gaps may come first. pandas heads a series without a name with ",0".
    let is_gap = |row: &usize| {
        fits(row)
            && table.cells(*row).any(|cell| cell.contains(char::is_alphanumeric))
            && table.cells(*row).ne(["", "0"])
    };
    Some((0..first).rev().take_while(is_gap).last().unwrap_or(first))
}

/// R's `write.table` gives the column of row names no heading, not even an empty one.
fn has_row_names(table: &Table, first_row: usize, kinds: &[Kind]) -> bool {
    table.cell(first_row, 0) == "1" || kinds == [Kind::Time, Kind::Number] || kinds == [Kind::Number; 2]
}
