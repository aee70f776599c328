//! Finds the columns that tell a long table's series apart: the fewest under which no time is repeated.

use std::collections::HashMap;
use std::hash::Hash;

use super::column::Kind;
use super::layout::Table;
use super::roles::Roles;
use super::time_parts::timestamp;
use crate::budget::Budget;
use crate::error::Result;
use crate::input::grid::WORK_PER_CELL;

const MOST_TRIED: usize = 30;
/// If fewer than one row in this many repeats a time, the repeats are errors or a change of the clocks, and not other
/// series.
const ROWS_PER_STRAY_REPEAT: usize = 20;

/// A partition of some rows into groups, with the number of each row's group.
#[derive(Clone)]
struct RowGroups {
    of_row: Vec<u32>,
    count: usize,
}

impl RowGroups {
    fn by<K: Hash + Eq>(keys: impl Iterator<Item = K>, budget: &Budget) -> Result<Self> {
        let mut numbers = HashMap::new();
        let mut of_row = Vec::new();
        for key in keys {
            budget.spend(WORK_PER_CELL)?;
            let next = numbers.len() as u32;
            of_row.push(*numbers.entry(key).or_insert(next));
        }
        Ok(Self { of_row, count: numbers.len() })
    }

    fn split_by(mut self, columns: &[usize], table: &Table, rows: &[usize], budget: &Budget) -> Result<Self> {
        for &column in columns {
            let cells = rows.iter().map(|&row| table.grid.cell(row, column));
            self = Self::by(self.of_row.iter().zip(cells), budget)?;
        }
        Ok(self)
    }

    fn repeats(&self) -> usize {
        self.of_row.len() - self.count
    }

    fn largest(&self) -> usize {
        let mut sizes = vec![0; self.count];
        for &group in &self.of_row {
            sizes[group as usize] += 1;
        }
        sizes.into_iter().max().unwrap_or(0)
    }
}

/// The keys that are needed besides the column of names, from left to right.
pub(super) fn further_keys(table: &Table, roles: &Roles, rows: &[usize], budget: &Budget) -> Result<Vec<usize>> {
    let candidates = candidates(table, roles, rows);
    if candidates.is_empty() || roles.time.is_empty() {
        return Ok(Vec::new());
    }
    let by_time = RowGroups::by(rows.iter().map(|&row| timestamp(table, &roles.time, row)), budget)?;
    let unsplit = by_time.split_by(&roles.series, table, rows, budget)?;
    let is_known_to_be_long = table.grid.hints().key_count > 0;
    if unsplit.repeats() == 0 || (ROWS_PER_STRAY_REPEAT * unsplit.repeats() < rows.len() && !is_known_to_be_long) {
        return Ok(Vec::new());
    }
    let most_at_a_time = unsplit.largest();
    let mut keys = Vec::new();
    let mut groups = unsplit.clone();
    for column in candidates {
        // A measurement tells rows apart too, but has far more values than there are series.
        if table.columns[column].kind == Kind::Number
            && RowGroups::by(rows.iter().map(|&row| table.grid.cell(row, column)), budget)?.count > most_at_a_time
        {
            continue;
        }
        let finer = groups.clone().split_by(&[column], table, rows, budget)?;
        if finer.count > groups.count {
            keys.push(column);
            groups = finer;
        }
        if groups.repeats() == 0 {
            break;
        }
    }
    if ROWS_PER_STRAY_REPEAT * groups.repeats() > unsplit.repeats() {
        return Ok(Vec::new());
    }
    // A flag that came before the real key would cut a series in two.
    for column in keys.clone() {
        let others: Vec<usize> = keys.iter().copied().filter(|&key| key != column).collect();
        if unsplit.clone().split_by(&others, table, rows, budget)?.count == groups.count {
            keys = others;
        }
    }
    keys.sort_unstable();
    Ok(keys)
}

/// The columns that say what each series is, from left to right: the `identifying` ones, and others that never change
/// within a series, as a town's region does not.
pub(super) fn describing_keys(
    table: &Table,
    roles: &Roles,
    identifying: &[usize],
    series: &[&[usize]],
    budget: &Budget,
) -> Result<Vec<usize>> {
    let first_rows: Vec<usize> = series.iter().filter_map(|rows| rows.first().copied()).collect();
    let mut others = candidates(table, roles, &first_rows);
    others.extend(roles.of_totals.iter().filter(|column| roles.keys.contains(column)));
    let mut keys = identifying.to_vec();
    for column in others {
        budget.spend(10 * table.grid.row_count())?;
        let cell = |row: usize| table.grid.cell(row, column);
        if !keys.contains(&column) && series.iter().all(|rows| rows.iter().all(|&row| cell(row) == cell(rows[0]))) {
            keys.push(column);
        }
    }
    keys.sort_unstable();
    Ok(keys)
}

/// The columns that could be keys: those of words that vary, and then those of codes in digits.
fn candidates(table: &Table, roles: &Roles, rows: &[usize]) -> Vec<usize> {
    let mut columns = roles.keys.clone();
    columns.retain(|&column| match table.columns[column].kind {
        Kind::Text => !table.has_quantities(column) || table.most_cells(column, |cell| cell.len() <= 3),
        Kind::Number => table.most_cells(column, |cell| cell.bytes().all(|byte| byte.is_ascii_digit())),
        Kind::Time | Kind::Empty => false,
    });
    columns.truncate(10 * MOST_TRIED);
    columns
        .retain(|&column| rows.array_windows().any(|&[a, b]| table.grid.cell(a, column) != table.grid.cell(b, column)));
    columns.sort_by_key(|&column| table.most_cells(column, |cell| Kind::of(cell) == Kind::Number));
    columns.truncate(MOST_TRIED);
    columns
}
