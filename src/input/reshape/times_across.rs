//! A series in each row, with its times across the top; or years across the top and months down the side.

use std::collections::HashSet;

use super::heading::Heading;
use super::long_table::{Block, RowTimes, TimedColumn, bare_time, columns_beside};
use crate::input::grid::Grid;
use crate::input::quantity::is_quantity;
use crate::input::time::{TimeFormat, is_time, is_year, month_of, quarter_of};

const FEWEST_TIMES: usize = 3;
/// Flag columns may stand between the values, so each time may take up to this many columns.
const COLUMNS_PER_TIME: usize = 3;
const ROWS_TRIED: usize = 16;

pub(super) fn find(grid: &Grid, heading: &Heading) -> Option<Block> {
    let mut first_row = heading.first_row_below();
    let columns = match years_above_their_parts(grid, heading) {
        Some(columns) => {
            first_row += 1;
            columns
        }
        None => whole_times(&heading.cells).filter(|columns| !is_a_row_of_data(grid, heading, columns))?,
    };
    let tried = first_row..grid.row_count().min(first_row + ROWS_TRIED);
    let mut below = tried.clone().flat_map(|row| columns.iter().map(move |column| grid.cell(row, column.index)));
    if !below.find(|cell| is_quantity(cell) || is_time(cell)).is_some_and(is_quantity) {
        return None;
    }
    let mut row_times = RowTimes::Nothing;
    for column in
        columns_beside(&columns, heading).into_iter().filter(|_| columns.iter().all(|column| is_year(&column.time)))
    {
        let write = numbered_part(heading.name(column));
        if tried.clone().filter(|&row| write(grid.cell(row, column)).is_some()).count() >= FEWEST_TIMES {
            row_times = RowTimes::End(column, write);
        }
    }
    let heading_rows = heading.row.unwrap_or(0)..first_row;
    Some(Block { heading_rows, rows: first_row..grid.row_count(), columns, row_times, warning: None })
}

fn part_of_year(cell: &str) -> Option<String> {
    month_of(cell).map(|month| format!("M{month}")).or_else(|| Some(format!("Q{}", quarter_of(cell)?)))
}

/// The function that reads a column with this `name` as months or quarters. Under a name such as "month", bare numbers
/// count too.
fn numbered_part(name: &str) -> fn(&str) -> Option<String> {
    match name.to_lowercase().as_str() {
        "month" | "monat" | "mois" => |cell| part_of_year(cell).or_else(|| part_of_year(&format!("M{cell}"))),
        "quarter" => |cell| part_of_year(cell).or_else(|| part_of_year(&format!("Q{cell}"))),
        _ => part_of_year,
    }
}

/// The cells that are whole times, if there are enough: distinct dates, or numbers that are years or months in order.
fn whole_times(cells: &[&str]) -> Option<Vec<TimedColumn>> {
    let mut columns = Vec::new();
    for (index, cell) in cells.iter().map(|cell| bare_time(cell)).enumerate() {
        if is_time(cell) || cell.parse().is_ok_and(|number: f64| number >= 1000.0) {
            columns.push(TimedColumn { index, time: cell.to_owned() });
        }
    }
    let times: Vec<&str> = columns.iter().map(|column| column.time.as_str()).collect();
    let are_distinct = times.iter().collect::<HashSet<_>>().len() == times.len();
    let are_dense = COLUMNS_PER_TIME * times.len() >= cells.len() - columns.first()?.index;
    let are_dates = 2 * times.iter().filter(|time| is_time(time)).count() > times.len() || are_dates_in_digits(&times);
    (times.len() >= FEWEST_TIMES && are_distinct && are_dense && are_dates).then_some(columns)
}

fn are_dates_in_digits(cells: &[&str]) -> bool {
    let Some(format @ (TimeFormat::Digits(_) | TimeFormat::YearPointMonth)) = TimeFormat::of_numbers(cells, false)
    else {
        return false;
    };
    let Some(days) = cells.iter().map(|cell| Some(format.read(cell)?.day())).collect::<Option<Vec<i64>>>() else {
        return false;
    };
    let steps: Vec<i64> = days.array_windows().map(|[a, b]| b - a).collect();
    // Steps may differ by a few days, since months and years differ in length.
    let is_like_last = |step: &&i64| steps.last().is_some_and(|last| (*step - last).abs() <= 3 && last.abs() < 4000);
    let is_in_order = steps.iter().all(|&step| step > 0) || steps.iter().all(|&step| step < 0);
    is_in_order && 2 * steps.iter().filter(is_like_last).count() > steps.len()
}

/// Whether the supposed `heading` is really data: it lies below other rows of data, or below a name for each of its
/// columns.
fn is_a_row_of_data(grid: &Grid, heading: &Heading, columns: &[TimedColumn]) -> bool {
    let Some(above) = heading.row.and_then(|row| row.checked_sub(1)) else { return false };
    let mut cells: HashSet<&str> = columns.iter().map(|column| grid.cell(above, column.index)).collect();
    cells.remove("");
    cells.len() == columns.len() || cells.iter().filter(|cell| is_quantity(cell) || is_time(cell)).count() > 1
}

/// Reads a heading of two rows: years, each written once or repeated, with months or quarters in the next row.
fn years_above_their_parts(grid: &Grid, heading: &Heading) -> Option<Vec<TimedColumn>> {
    let next_row = heading.row.map(|row| row + 1).filter(|&row| row < grid.row_count())?;
    let mut year = None;
    let mut columns = Vec::new();
    for (index, cell) in grid.cells(next_row).enumerate() {
        if !heading.name(index).is_empty() {
            year = Some(heading.name(index)).filter(|cell| is_year(cell));
        }
        if let Some(year) = year
            && let Some(part) = part_of_year(cell)
        {
            columns.push(TimedColumn { index, time: format!("{year} {part}") });
        }
    }
    (columns.len() >= FEWEST_TIMES).then_some(columns)
}
