//! Chooses the sheet that holds the series.

use std::collections::HashSet;

use super::choices::Choices;
use super::column::Kind;
use super::free_columns::FreeColumns;
use super::layout::Table;
use super::time_detection::find_time_columns;
use super::time_parts::{TimePart, Unit, timestamp};
use crate::error::{Error, FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::duration::seconds_in;
use crate::input::grid::{Sheet, WORK_PER_CELL};
use crate::input::quantity::is_quantity;
use crate::input::reshape::{split_into_tables, with_times_down};
use crate::input::sampling::{SAMPLE_SIZE, sample};
use crate::text::{listed, quoted};

/// A sheet needs this many times to count as a series, since a table of contents also has a date or two beside a
/// number.
const FEWEST_TIMES: usize = 3;

pub(super) struct NamedTable {
    /// Empty in a format that has no sheets.
    pub name: String,
    pub table: Table,
}

pub(super) fn choose_sheet(
    mut whole_sheets: Vec<Sheet>,
    choices: &Choices,
    allowance: &Allowance,
) -> Result<NamedTable> {
    // `sheet` names a whole sheet, or else one of the tables that a sheet is split into.
    let whole = choices.sheet.and_then(|name| position_of(name, &whole_sheets).ok());
    let whole = whole.filter(|&position| !whole_sheets[position].name.is_empty());
    if let Some(position) = whole {
        whole_sheets = vec![whole_sheets.swap_remove(position)];
    }
    let mut sheets = Vec::new();
    for sheet in whole_sheets {
        sheets.extend(split_into_tables(sheet, allowance)?);
    }
    if let Some(name) = choices.sheet.filter(|_| whole.is_none() && sheets.iter().any(|sheet| !sheet.name.is_empty())) {
        sheets = vec![sheets.swap_remove(position_of(name, &sheets)?)];
    }
    let mut tables = Vec::new();
    let mut first_fault = None;
    for Sheet { name, grid } in sheets {
        let table = grid.and_then(|grid| {
            allowance.budget.spend(10 * WORK_PER_CELL * grid.cell_count().min(SAMPLE_SIZE * SAMPLE_SIZE))?;
            Table::new(with_times_down(grid, choices.value_column, allowance)?)
        });
        match table {
            Ok(table) => tables.push(NamedTable { name, table }),
            Err(error) if error.is_over_a_limit() => return Err(error),
            Err(error) => first_fault = first_fault.or(Some(error)),
        }
    }
    keep_if_any(&mut tables, holds_a_series);
    keep_if_any(&mut tables, |table| table.sample_size() >= FEWEST_TIMES);
    if let Some(name) = choices.value_column {
        keep_if_any(&mut tables, |table| table.columns.iter().any(|column| column.answers_to(name)));
    }
    if tables.len() > 1 {
        tables.sort_by_key(|sheet| std::cmp::Reverse(sheet.table.grid.cell_count()));
        let names: Vec<String> = tables.into_iter().map(|sheet| sheet.name).collect();
        return Err(Error::question(
            "sheet",
            format!("Several sheets or tables may hold the series: {}.", listed(&names)),
            names,
        ));
    }
    let empty =
        || FaultKind::Malformed.at("history", "The file holds no table.", "Send a table with a column of numbers.");
    tables.pop().ok_or_else(|| first_fault.unwrap_or_else(empty))
}

/// Finds a sheet by its exact name, else by its name in any case, else by its number from 1.
fn position_of(name: &str, sheets: &[Sheet]) -> Result<usize> {
    let exact = sheets.iter().position(|sheet| sheet.name == name);
    let in_any_case = || sheets.iter().position(|sheet| sheet.name.trim().to_lowercase() == name.trim().to_lowercase());
    let by_number = || (0..sheets.len()).find(|index| name.parse() == Ok(index + 1));
    exact.or_else(in_any_case).or_else(by_number).ok_or_else(|| {
        let hint = format!("Choose among {}.", listed(sheets.iter().map(|sheet| &sheet.name)));
        FaultKind::Invalid.at("sheet", format!("There is no sheet or table {}.", quoted(name)), hint)
    })
}

fn keep_if_any(tables: &mut Vec<NamedTable>, test: impl Fn(&Table) -> bool) {
    if tables.len() > 1 && tables.iter().any(|sheet| test(&sheet.table)) {
        tables.retain(|sheet| test(&sheet.table));
    }
}

fn holds_a_series(table: &Table) -> bool {
    let mut free = FreeColumns::all_of(table);
    free.remove_keys();
    let any_date = || free.of_kind(Kind::Time).first().map(|&column| TimePart { column, unit: Unit::Whole });
    let parts = find_time_columns(&free, false, false).unwrap_or_else(|_| Vec::from_iter(any_date()));
    free.remove(&parts.iter().map(|part| part.column).collect::<Vec<_>>());
    let rows = sample(table.grid.row_count() - table.first_data_row).map(|index| table.first_data_row + index);
    let is_value = |cell: &str| is_quantity(cell) || seconds_in(cell).is_some();
    let with_values = rows.filter(|&row| free.all().iter().any(|&column| is_value(table.grid.cell(row, column))));
    let times: HashSet<_> = with_values.map(|row| timestamp(table, &parts, row)).collect();
    times.len() >= FEWEST_TIMES
}
