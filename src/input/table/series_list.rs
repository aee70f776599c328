//! The series among a table's rows, each with its name; and those of them that `series_id` asks for.

use std::collections::HashMap;

use super::choices::Choices;
use super::layout::Table;
use super::roles::Roles;
use super::series_keys::{describing_keys, further_keys};
use crate::budget::Budget;
use crate::engine::ensure_within;
use crate::error::{Error, FaultKind, Result};
use crate::input::grid::WORK_PER_CELL;
use crate::text::{listed, quoted, shortened};

/// Every series repeats the names of its keys, so a longer title is cut.
const LONGEST_KEY_NAME: usize = 200;

pub(super) struct SeriesRows {
    /// The series' key cells, joined by slashes. `None` in a table that needs no keys.
    pub name: Option<String>,
    /// In a batch, the title and the cell of each column that describes the series.
    pub keys: Vec<(String, String)>,
    pub rows: Vec<usize>,
}

/// Lists the series in the order in which they first appear. There is at least one, and several only if the `choices`
/// allow that.
pub(super) fn list_series(
    table: &Table,
    roles: &Roles,
    rows: Vec<usize>,
    choices: &Choices,
    budget: &Budget,
) -> Result<Vec<SeriesRows>> {
    let mut keys = roles.series.clone();
    if !choices.aggregates || table.grid.hints().key_count > 0 {
        keys.extend(further_keys(table, roles, &rows, budget)?);
    }
    let mut list = split(table, &keys, rows, choices.most_series, budget)?;
    for id in &roles.series_ids {
        budget.spend(20 * table.grid.row_count() * (1 + roles.keys.len()))?;
        list = narrowed(list, id, table, roles)?;
    }
    if choices.has_several_series {
        add_keys(&mut list, table, roles, &keys, budget)?;
    }
    if choices.has_several_series || list.len() == 1 {
        return Ok(list);
    }
    // An exact name wins: "France" means that series, and not also others that have France in a key cell.
    if let Some(exact) =
        list.iter().position(|series| roles.series_ids.iter().any(|id| series.name.as_ref() == Some(id)))
    {
        return Ok(vec![list.swap_remove(exact)]);
    }
    let names: Vec<String> = list.into_iter().filter_map(|series| series.name).collect();
    let detail = format!(
        "The table holds {} series: {}. Choose one, or forecast them all with /v1/batch.",
        names.len(),
        listed(&names)
    );
    Err(Error::question("series_id", detail, names))
}

fn add_keys(
    list: &mut [SeriesRows],
    table: &Table,
    roles: &Roles,
    identifying: &[usize],
    budget: &Budget,
) -> Result<()> {
    let rows: Vec<&[usize]> = list.iter().map(|series| series.rows.as_slice()).collect();
    let mut titles: Vec<String> = Vec::new();
    for column in describing_keys(table, roles, identifying, &rows, budget)? {
        // Of two columns with one title, the second goes by its number.
        let title = table.title(column);
        let title = if titles.contains(&title) { (column + 1).to_string() } else { title };
        for series in list.iter_mut() {
            let cell = series.rows.first().map_or("", |&row| table.grid.cell(row, column));
            budget.spend(title.len() + cell.len())?;
            series.keys.push((shortened(&title, LONGEST_KEY_NAME), cell.to_owned()));
        }
        titles.push(title);
    }
    Ok(())
}

fn split(table: &Table, keys: &[usize], rows: Vec<usize>, most: usize, budget: &Budget) -> Result<Vec<SeriesRows>> {
    if keys.is_empty() || rows.is_empty() {
        return Ok(vec![SeriesRows { name: None, keys: Vec::new(), rows }]);
    }
    let mut list: Vec<SeriesRows> = Vec::new();
    let mut index_of_cells: HashMap<Vec<&str>, usize> = HashMap::new();
    for row in rows {
        budget.spend(WORK_PER_CELL)?;
        let cells = keys.iter().map(|&column| table.grid.cell(row, column)).collect();
        let index = *index_of_cells.entry(cells).or_insert_with_key(|cells| {
            let filled: Vec<&str> = cells.iter().copied().filter(|cell| !cell.is_empty()).collect();
            list.push(SeriesRows { name: Some(filled.join(" / ")), keys: Vec::new(), rows: Vec::new() });
            list.len() - 1
        });
        list[index].rows.push(row);
        ensure_within("series", "series", list.len(), most)?;
    }
    Ok(list)
}

/// Keeps the series that are named `id` or have it in a key cell. An exact match is tried first, and then one in any
/// case.
fn narrowed(mut list: Vec<SeriesRows>, id: &str, table: &Table, roles: &Roles) -> Result<Vec<SeriesRows>> {
    let columns: Vec<usize> = roles.series.iter().chain(&roles.keys).copied().collect();
    let lowered = id.trim().to_lowercase();
    let tests: [&dyn Fn(&str) -> bool; 2] = [&|text| text == id, &|text| text.to_lowercase() == lowered];
    for is_id in tests {
        let is_named = |series: &SeriesRows| series.name.as_deref().is_some_and(is_id);
        let has_id = |row: &usize, column: usize| is_id(table.grid.cell(*row, column));
        // A column in which only some of a series' rows match is a flag or a measurement. It selects rows only if the
        // table has no other keys.
        let is_keyed =
            |series: &SeriesRows| columns.iter().any(|&column| series.rows.iter().all(|row| has_id(row, column)));
        if list.iter().any(|series| is_named(series) || is_keyed(series)) {
            list.retain(|series| is_named(series) || is_keyed(series));
            return Ok(list);
        }
        if let [only @ SeriesRows { name: None, .. }] = &mut list[..]
            && let Some(&column) = columns.iter().find(|&&column| only.rows.iter().any(|row| has_id(row, column)))
        {
            only.rows.retain(|row| has_id(row, column));
            return Ok(list);
        }
    }
    let names: Vec<String> = list.into_iter().filter_map(|series| series.name).collect();
    let hint = match names[..] {
        [] => "Leave `series_id` out: the table holds one series.".to_owned(),
        _ => format!("Choose among {}.", listed(names)),
    };
    Err(FaultKind::Invalid.at("series_id", format!("No series has the name or key {}.", quoted(id)), hint))
}
