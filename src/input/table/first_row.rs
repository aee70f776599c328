//! Finds the row at which a table's data begins.

use super::column::Kind;
use crate::input::grid::Grid;
use crate::input::number::is_number;
use crate::input::time::is_time;

/// How far below a title its header may be.
const MOST_ROWS_BELOW_TITLE: usize = 3;

/// The first row with a date in the column of dates. In a table without dates, it is the first row of the run of
/// numbers. `kinds` has the kind of each column.
pub(super) fn find_first_data_row(grid: &Grid, kinds: &[Kind]) -> Option<usize> {
    match kinds.iter().position(|&kind| kind == Kind::Time) {
        Some(date_column) => first_row_of_dates(grid, date_column),
        None => first_row_of_numbers(grid, kinds),
    }
}

fn first_row_of_dates(grid: &Grid, column: usize) -> Option<usize> {
    let next_date_from = |start: usize| (start..grid.row_count()).find(|&row| is_time(grid.cell(row, column)));
    let mut first = next_date_from(0)?;
    if let Some(header) = header_below_title(grid, first)
        && let Some(row) = next_date_from(header)
    {
        first = row;
    }
    // A first row with a mistyped date is still a row.
    while first > 0 && looks_like_dated_row(grid, first - 1, column) {
        first -= 1;
    }
    Some(first)
}

/// Finds the header below a dated row that is really a title, such as "March 2024" or "2024-03-01,by Ann".
fn header_below_title(grid: &Grid, dated_row: usize) -> Option<usize> {
    let has_number = grid.cells(dated_row).any(is_number);
    let follows_header = dated_row > 0 && looks_like_header(grid, dated_row - 1);
    if has_number || follows_header {
        return None;
    }
    let mut rows_below = (dated_row + 1..grid.row_count()).take(MOST_ROWS_BELOW_TITLE);
    rows_below.find(|&row| looks_like_header(grid, row))
}

fn looks_like_header(grid: &Grid, row: usize) -> bool {
    grid.width(row) > 1 && grid.cells(row).all(|cell| cell.is_empty() || Kind::of(cell) == Kind::Text)
}

fn looks_like_dated_row(grid: &Grid, row: usize, date_column: usize) -> bool {
    grid.cell(row, date_column).starts_with(|c: char| c.is_ascii_digit()) && grid.cells(row).skip(1).any(is_number)
}

fn first_row_of_numbers(grid: &Grid, kinds: &[Kind]) -> Option<usize> {
    let number_columns: Vec<usize> = (0..kinds.len()).filter(|&column| kinds[column] == Kind::Number).collect();
    let &leftmost = number_columns.first()?;
    let mut first = (0..grid.row_count()).find(|&row| is_number(grid.cell(row, leftmost)))?;
    // The series may begin with missing values.
    while first > 0 && looks_like_gap(grid, first - 1, &number_columns) {
        first -= 1;
    }
    Some(first)
}

fn looks_like_gap(grid: &Grid, row: usize, number_columns: &[usize]) -> bool {
    for &column in number_columns {
        if !matches!(Kind::of(grid.cell(row, column)), Kind::Number | Kind::Empty) {
            return false;
        }
    }
    // pandas heads a series without a name with ",0".
    let is_pandas_header = grid.cells(row).eq(["", "0"]);
    grid.has_letters_or_digits(row) && !is_pandas_header
}
