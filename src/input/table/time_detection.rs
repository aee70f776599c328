//! Finds the columns that hold the times, when the caller has named none.

use super::column::Kind;
use super::free_columns::FreeColumns;
use super::layout::Table;
use super::time_parts::{TimePart, Unit, with_finer_parts};
use crate::error::Result;
use crate::input::time::{DATE_NAMES, TimeFormat, is_time_of_day, is_year, month_of, months_named, quarter_of};
use crate::text::quoted;
use crate::warning::Warning;

const STEP_NAMES: &str = "t step index idx row n no nr # obs x epoch ts unix hour minute decimal";
/// Among several columns of dates, the one with such a name is the time.
const MAIN_DATE_NAMES: &str = "date ds timestamp datetime time";
/// Of the two ends of a range, the start is the time.
const START_WORDS: [&str; 4] = ["start", "from", "begin", "von"];

/// What a column of numbers may hold in place of values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumericTimes {
    Dates,
    StepNumbers,
}

/// Finds the columns of the time. There are several if a timestamp is spread over columns, and none if the table has no
/// times.
pub(super) fn find_time_columns(free: &FreeColumns, has_value_column: bool, aggregates: bool) -> Result<Vec<TimePart>> {
    let table = free.table;
    let whole = |column: usize| {
        let part = TimePart { column, unit: Unit::Whole };
        let is_complete = table.most_cells(column, |cell| cell.contains(':') || !has_day(table, column, cell));
        if is_complete { vec![part] } else { with_finer_parts(part, free, aggregates) }
    };
    // A date that never changes says when the file was made, unless there is no other.
    let (constant, dates): (Vec<usize>, Vec<usize>) =
        free.of_kind(Kind::Time).into_iter().partition(|&column| table.is_constant(column));
    if !dates.is_empty() {
        return Ok(whole(main_date(free, &dates)?));
    }
    if let Some(parts) = year_and_its_parts(free, aggregates) {
        return Ok(parts);
    }
    let mut numbers = free.of_kind(Kind::Number);
    // If only one column has numbers, it is needed for the values.
    if numbers.len() == 1
        && !has_value_column
        && !free.of_kind(Kind::Text).iter().any(|&column| table.has_quantities(column))
    {
        numbers.clear();
    }
    if let Some(column) = first_holding(table, &numbers, NumericTimes::Dates) {
        return Ok(whole(column));
    }
    if !constant.is_empty() {
        return Ok(whole(main_date(free, &constant)?));
    }
    // Dates that cannot be read must not pass for labels, or rows in the wrong order would go unnoticed.
    let column = unreadable_dates(free).or_else(|| first_holding(table, &numbers, NumericTimes::StepNumbers));
    Ok(column.map(|column| TimePart { column, unit: Unit::Whole }).into_iter().collect())
}

/// Whether the cell can take a time of day. Of the dates in digits, only those like 20240131 can.
fn has_day(table: &Table, column: usize, cell: &str) -> bool {
    table.columns[column].kind == Kind::Time || cell.len() == 8
}

fn main_date(free: &FreeColumns, dates: &[usize]) -> Result<usize> {
    let is_start = |column: &&usize| {
        let name = free.table.columns[**column].name.to_lowercase();
        START_WORDS.iter().any(|word| name.contains(word))
    };
    let starts: Vec<&usize> = dates.iter().filter(is_start).collect();
    match (free.obvious_among(dates, MAIN_DATE_NAMES), &starts[..]) {
        (Some(column), _) | (None, &[&column]) => Ok(column),
        _ => Err(free.ambiguous("time_column", "times", dates)),
    }
}

/// Finds a column of years, and its finer parts. It must have a name such as "year", unless other columns have its
/// months or days.
fn year_and_its_parts(free: &FreeColumns, aggregates: bool) -> Option<Vec<TimePart>> {
    let table = free.table;
    let parts = |column| with_finer_parts(TimePart { column, unit: Unit::Year }, free, aggregates);
    let mut named = free.named(Unit::Year.names()).into_iter();
    if let Some(column) = named.find(|&column| table.most_cells(column, |cell| cell.len() == 4 || is_year(cell))) {
        return Some(parts(column));
    }
    let years = free.of_kind(Kind::Number).into_iter().find(|&column| table.most_cells(column, is_year))?;
    Some(parts(years)).filter(|parts| parts.len() > 1)
}

/// For a table without times: the warning that one of the `free` columns looks as if it had them.
pub(super) fn times_unread(free: &FreeColumns) -> Option<Warning> {
    let table = free.table;
    let is_like_a_time = |cell: &str| {
        let numbers: Vec<&str> =
            cell.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
        let names_a_month = cell.split(|c: char| !c.is_alphabetic()).any(|word| month_of(word).is_some());
        numbers.len() > 2
            || numbers.iter().any(|digits| is_year(digits))
            || names_a_month
            || is_time_of_day(cell)
            || quarter_of(cell).is_some()
    };
    let mut columns = free.all().iter().copied();
    let column = columns.find(|&column| match table.columns[column].kind {
        Kind::Text => {
            !table.is_constant(column) && !table.has_quantities(column) && table.most_cells(column, is_like_a_time)
        }
        _ => table.columns[column].is_named(DATE_NAMES) || is_like_dates_in_digits(table, column),
    })?;
    let example = quoted(table.sample_cells(column).first()?);
    Some(Warning::TimesUnread { column: quoted(&table.title(column)), example })
}

/// Whether the column rises steadily, through numbers that could be dates in digits or a spreadsheet's serials.
fn is_like_dates_in_digits(table: &Table, column: usize) -> bool {
    let cells = table.sample_cells(column);
    let numbers: Vec<f64> = cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    is_strictly_monotonic(&numbers)
        && TimeFormat::of_numbers(&cells, true).is_some_and(|format| format != TimeFormat::Counter)
}

/// Finds a column of text that has a name such as "date", and digits in its cells.
fn unreadable_dates(free: &FreeColumns) -> Option<usize> {
    let table = free.table;
    let texts = free.of_kind(Kind::Text);
    texts.into_iter().find(|&column| table.columns[column].has_date_name() && table.most_cells(column, has_digit))
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}

fn first_holding(table: &Table, columns: &[usize], wanted: NumericTimes) -> Option<usize> {
    columns.iter().copied().find(|&column| numeric_times(table, column) == Some(wanted))
}

/// Whether a column of numbers is one of dates, or else of numbered steps: by its name, or by rising steadily.
pub(super) fn numeric_times(table: &Table, index: usize) -> Option<NumericTimes> {
    let column = &table.columns[index];
    let cells = table.sample_cells(index);
    let format = TimeFormat::of_numbers(&cells, column.has_date_name())?;

    let numbers: Vec<f64> = cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    let is_sorted = is_strictly_monotonic(&numbers);
    let has_time_name = column.has_date_name() || column.is_named(STEP_NAMES);
    let is_first_and_unnamed =
        index == table.grid.hints().key_count && (table.header.is_none() || column.name.is_empty());

    // Dates may fall back now and then, where another frequency or series begins.
    let rises = numbers.array_windows().filter(|[a, b]| a < b).count();
    let are_stacked_dates =
        10 * rises > 9 * numbers.len() && cells.iter().filter_map(|cell| months_named(cell)).count() == numbers.len();
    if are_stacked_dates && (has_time_name || is_first_and_unnamed) {
        return Some(NumericTimes::Dates);
    }
    if format != TimeFormat::Counter {
        let is_clock = matches!(format, TimeFormat::Unix(_)) && ticks_evenly(&numbers);
        let are_dates =
            column.is_named(DATE_NAMES) || is_clock || (is_sorted && (has_time_name || is_first_and_unnamed));
        return if are_dates { Some(NumericTimes::Dates) } else { None };
    }
    let are_whole = numbers.iter().all(|number| number.fract() == 0.0);
    let is_row_index = is_first_and_unnamed && numbers.iter().any(|&number| number <= 1.0);
    let are_steps = column.is_named("ds t") || (is_sorted && (has_time_name || is_row_index));
    if are_whole && are_steps { Some(NumericTimes::StepNumbers) } else { None }
}

fn is_strictly_monotonic(numbers: &[f64]) -> bool {
    let rises = numbers.is_sorted_by(|a, b| a < b);
    let falls = numbers.is_sorted_by(|a, b| a > b);
    numbers.len() > 1 && (rises || falls)
}

/// Whether most numbers are the same distance from the one before, and begin like the Unix times of 2001 to 2033.
fn ticks_evenly(numbers: &[f64]) -> bool {
    let mut distances: Vec<f64> = numbers.array_windows().map(|[a, b]| b - a).collect();
    distances.sort_unstable_by(f64::total_cmp);
    let Some(&usual) = distances.get(distances.len() / 2) else { return false };
    let is_recent = |number: &f64| [1e9, 1e12, 1e15, 1e18].iter().any(|unit| (1.0..2.0).contains(&(number / unit)));
    let usual_count = distances.iter().filter(|&&distance| distance == usual).count();
    usual != 0.0 && usual_count > 1 && 2 * usual_count > distances.len() && numbers.iter().all(is_recent)
}
