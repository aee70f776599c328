//! Which row above the data is the header, and what that and the other rows call each column.

use std::collections::{HashMap, HashSet};

use super::column::{Column, Kind};
use super::merged_headings::add_group_names;
use crate::input::grid::Grid;
use crate::input::time::is_date_name;

/// The most rows above the data that may describe its columns.
const MOST_HEADING_ROWS: usize = 20;
/// A row that begins with one of these has the columns' names.
const NAME_LABELS: [&str; 3] = ["title", "name", "series"];

/// Finds the header. Of the two rows of text nearest above the data, it is the one with more names, unless a row just
/// above that scores higher.
pub(super) fn find_header(grid: &Grid, first_data_row: usize, kinds: &[Kind]) -> Option<usize> {
    // Below the header there may be a line of dashes, as databases draw one, or a row of units.
    let rows_above = (0..first_data_row).rev().filter(|&row| grid.has_letters_or_digits(row));
    let rows_above: Vec<usize> = rows_above.take(MOST_HEADING_ROWS).collect();
    let mut header = match rows_above[..] {
        [nearer, further, ..] if count_names(grid, further) > count_names(grid, nearer) => further,
        _ => *rows_above.first()?,
    };
    if grid.width(header) == 1 && kinds.len() > 2 {
        return None;
    }
    let (first_guess, width) = (header, grid.width(header));
    let names_every_column = header_score(grid, header, kinds).names == width;
    for row in rows_above.into_iter().filter(|&row| row < first_guess).take_while(|&row| grid.width(row) == width) {
        let (own, best) = (header_score(grid, row, kinds), header_score(grid, header, kinds));
        if width > 1 && own > best && (!names_every_column || (own.names_the_times && !best.names_the_times)) {
            header = row;
        }
    }
    Some(header)
}

/// Counts a row's names. Cells in brackets are units, and do not count.
fn count_names(grid: &Grid, row: usize) -> usize {
    grid.cells(row).filter(|cell| !cell.is_empty() && !cell.starts_with(['(', '['])).count()
}

/// How well a row would serve as the header. The fields are compared in order, so the first matters most.
#[derive(PartialEq, PartialOrd)]
struct HeaderScore {
    names_the_times: bool,
    is_labelled_as_names: bool,
    /// The number of different names.
    names: usize,
}

fn header_score(grid: &Grid, row: usize, kinds: &[Kind]) -> HeaderScore {
    let time_column = kinds.iter().position(|&kind| kind == Kind::Time).unwrap_or(0);
    let label = grid.cell(row, time_column).to_lowercase();
    let names: HashSet<&str> = grid.cells(row).filter(|cell| cell.is_empty() || Kind::of(cell) == Kind::Text).collect();
    HeaderScore {
        names_the_times: is_date_name(&label) && !label.contains(' '),
        is_labelled_as_names: NAME_LABELS.contains(&label.as_str()),
        names: names.len(),
    }
}

/// The table's columns, named by the `header` or by the format. The other rows above the data give their aliases.
pub(super) fn named_columns(grid: &Grid, header: Option<usize>, first_data_row: usize, kinds: &[Kind]) -> Vec<Column> {
    let names = match header {
        Some(header) => names_in_header(grid, header, first_data_row, kinds),
        None => grid.hints().column_names.clone().unwrap_or_default(),
    };
    let others = (first_data_row.saturating_sub(MOST_HEADING_ROWS)..first_data_row).filter(|&row| Some(row) != header);
    let others: Vec<usize> = others.filter(|&row| (2..=names.len()).contains(&grid.width(row))).collect();
    let mut columns = Vec::new();
    for index in 0..names.len().max(kinds.len()) {
        let name = names.get(index).cloned().unwrap_or_default();
        let mut aliases: Vec<String> = others.iter().map(|&row| grid.cell(row, index).to_owned()).collect();
        match header {
            Some(header) => {
                aliases.extend(Some(grid.cell(header, 0).to_owned()).filter(|_| index == 0 && !name.is_empty()))
            }
            // The last key of a path such as quote.1.close.
            None => aliases.extend(name.rsplit_once('.').map(|(_, last)| last.trim().to_owned())),
        }
        columns.push(Column { name, aliases, kind: kinds.get(index).copied().unwrap_or(Kind::Empty) });
    }
    tell_apart(&mut columns, grid, &others);
    if let Some(header) = header {
        add_group_names(&mut columns, grid, header, first_data_row);
    }
    columns
}

/// The header's cells, each at the index of the column that it names.
fn names_in_header(grid: &Grid, header: usize, first_data_row: usize, kinds: &[Kind]) -> Vec<String> {
    let mut names: Vec<String> = grid.cells(header).map(str::to_owned).collect();
    // The header may be the last line of a comment.
    if names.len() == kinds.len() + 1 && names[0] == "#" {
        names.remove(0);
    } else if let Some(name) = names[0].strip_prefix("# ") {
        names[0] = name.trim().to_owned();
    }
    if names.len() + 1 == kinds.len() && has_row_names(grid, first_data_row, kinds) {
        names.insert(0, String::new());
    }
    names
}

/// Whether the first column has row names, to which R's `write.table` gives no heading, not even an empty one.
fn has_row_names(grid: &Grid, first_data_row: usize, kinds: &[Kind]) -> bool {
    grid.cell(first_data_row, 0) == "1" || matches!(kinds, [Kind::Time | Kind::Number, Kind::Number])
}

/// Tells columns of the same name apart by appending their cells in the other `rows` of the heading, where those
/// differ.
fn tell_apart(columns: &mut [Column], grid: &Grid, rows: &[usize]) {
    for &row in rows.iter().rev() {
        let mut namesakes: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, column) in columns.iter().enumerate().filter(|(_, column)| !column.name.is_empty()) {
            namesakes.entry(column.name.clone()).or_default().push(index);
        }
        for (name, indices) in namesakes {
            if indices.iter().all(|&index| grid.cell(row, index) == grid.cell(row, indices[0])) {
                continue;
            }
            for index in indices {
                columns[index].name = format!("{name} {}", grid.cell(row, index)).trim_end().to_owned();
                columns[index].aliases.push(name.clone());
            }
        }
    }
}
