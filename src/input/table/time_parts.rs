//! A timestamp that is spread over columns: year, month and day, or a date and an hour.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Write;

use super::column::Kind;
use super::free_columns::FreeColumns;
use super::layout::Table;
use crate::calendar::{DAY, Moment, civil};
use crate::input::quantity::without_marks;
use crate::input::time::{DATE_NAMES, is_time_of_day, month_of, quarter_of, without_point_zero};

/// How many of the first rows are checked for repeated times.
const ROWS_TRIED: usize = 200;
/// How far above a row its year is sought, since a year may be written only in its first row.
const MOST_ROWS_IN_A_YEAR: usize = 366;
/// The period codes that mark a year's total or mean among its months, quarters or halves.
const TOTALS: [&str; 3] = ["M13", "Q05", "S03"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    /// A whole timestamp, or at least its date.
    Whole,
    Year,
    Quarter,
    Month,
    Week,
    Day,
    DayOfYear,
    Clock,
    Hour,
    Minute,
}

#[derive(Clone, Copy)]
pub(super) struct TimePart {
    pub column: usize,
    pub unit: Unit,
}

impl Unit {
    /// The units that may follow this one in a timestamp, likeliest first.
    fn finer(self) -> &'static [Self] {
        match self {
            Self::Year => &[Self::Month, Self::Quarter, Self::DayOfYear, Self::Week],
            Self::Month => &[Self::Day],
            Self::Whole | Self::Day | Self::DayOfYear => &[Self::Clock, Self::Hour],
            Self::Hour => &[Self::Minute],
            Self::Quarter | Self::Week | Self::Clock | Self::Minute => &[],
        }
    }

    pub fn names(self) -> &'static str {
        match self {
            Self::Whole | Self::Clock => "",
            Self::Year => "year yr yy yyyy jahr année annee año ano anno jaar 年 年份 년",
            Self::Quarter => "quarter qtr q period quartal trimestre",
            Self::Month => "month mon mo mm period monat mois mes mês mese maand 月 月份 월",
            Self::Week => "week wk woche kw semaine semana",
            Self::Day => "day dy dd tag jour día dia giorno dag 日 일",
            Self::DayOfYear => "doy day dayofyear day_of_year yday jday ddd",
            Self::Hour => "hour hr hh he hour_ending stunde heure hora 時 时",
            Self::Minute => "minute min mn mm mi 分",
        }
    }

    /// The highest number that a cell of this unit can have.
    fn highest(self) -> i64 {
        match self {
            Self::Whole | Self::Clock | Self::Year => -1,
            Self::Quarter => 4,
            Self::Month => 12,
            Self::Week => 53,
            Self::Day => 31,
            Self::DayOfYear => 366,
            Self::Hour => 24,
            Self::Minute => 59,
        }
    }

    /// Whether the cell shows by its spelling that it is of this unit.
    fn is_named_by(self, cell: &str) -> bool {
        match self {
            Self::Quarter => quarter_of(cell).is_some(),
            Self::Month => month_of(cell).is_some(),
            Self::Clock => is_time_of_day(cell),
            _ => false,
        }
    }

    fn is_numbered_by(self, cell: &str) -> bool {
        let least = if matches!(self, Self::Hour | Self::Minute) { 0 } else { 1 };
        without_point_zero(cell).parse().is_ok_and(|number| (least..=self.highest()).contains(&number))
    }
}

/// `first`, and the finer parts that other columns add to it. Fewer parts are sought if the rows are to be aggregated.
pub(super) fn with_finer_parts(first: TimePart, free: &FreeColumns, aggregates: bool) -> Vec<TimePart> {
    let mut parts = vec![first];
    while let Some(next) = next_part(&parts, free, aggregates) {
        parts.push(next);
    }
    parts
}

fn next_part(parts: &[TimePart], free: &FreeColumns, aggregates: bool) -> Option<TimePart> {
    let (table, last) = (free.table, parts.last()?);
    let mut others = free.all().to_vec();
    others.retain(|column| parts.iter().all(|part| part.column != *column));
    let needs_more = others.len() > 1 && repeats(table, parts);
    for &unit in last.unit.finer() {
        // The other units are taken only if times repeat without them. Such a column may be a measurement, like the day
        // of the year on which a tree flowered.
        let is_usual = matches!(unit, Unit::Month | Unit::Quarter | Unit::Day | Unit::Clock);
        let is_fixed_minute = |column: usize| unit == Unit::Minute && others.len() > 1 && table.is_constant(column);
        for &column in
            others.iter().filter(|&&column| is_usual || (needs_more && !aggregates) || is_fixed_minute(column))
        {
            let is_named = table.columns[column].is_named(unit.names());
            let is_unnamed_neighbour = table.columns[column].name.is_empty() && column == last.column + 1;
            let is_spelt = table.columns[column].kind == Kind::Text
                && match unit {
                    Unit::Clock => is_time_of_day_column(table, parts, column, aggregates),
                    _ => is_named || (needs_more && has_all_spellings(table, column, unit)),
                }
                && table.most_cells(column, |cell| unit.is_named_by(cell));
            let is_counted = (is_named
                || (is_unnamed_neighbour && needs_more && covers_most_of_unit(table, column, unit)))
                && table.most_cells(column, |cell| unit.is_numbered_by(cell));
            if is_spelt || is_counted {
                return Some(TimePart { column, unit });
            }
        }
    }
    None
}

/// Whether cells such as 00:03:25 are times of day. If they vary beside dates that never repeat, the steps would be
/// irregular, so they are durations, unless the column is named as a time and the rows are to be aggregated.
fn is_time_of_day_column(table: &Table, dates: &[TimePart], column: usize, aggregates: bool) -> bool {
    !table.has_durations(column)
        || (aggregates && table.columns[column].is_named(DATE_NAMES))
        || table.is_constant(column)
        || distinct_times(table, dates) < first_rows(table).count()
}

/// Whether a column of quarters has at least four different cells. Two groups named I and II are not quarters.
fn has_all_spellings(table: &Table, column: usize, unit: Unit) -> bool {
    let cells: HashSet<&str> = first_rows(table).map(|row| table.grid.cell(row, column)).collect();
    unit != Unit::Quarter || cells.len() >= 4
}

/// Whether the first rows of a column go through most numbers of the `unit`, and no further.
fn covers_most_of_unit(table: &Table, column: usize, unit: Unit) -> bool {
    let numbers: HashSet<i64> = first_rows(table).filter_map(|row| table.grid.cell(row, column).parse().ok()).collect();
    let wanted = (unit.highest() as usize).min(ROWS_TRIED);
    2 * numbers.len() > wanted && numbers.iter().all(|&number| number <= unit.highest())
}

fn first_rows(table: &Table) -> impl Iterator<Item = usize> {
    (table.first_data_row..table.grid.row_count()).take(ROWS_TRIED)
}

/// Whether most of the first rows share their time with another.
fn repeats(table: &Table, parts: &[TimePart]) -> bool {
    3 * distinct_times(table, parts) <= 2 * first_rows(table).count()
}

/// The number of different times in the first rows.
fn distinct_times(table: &Table, parts: &[TimePart]) -> usize {
    first_rows(table).map(|row| timestamp(table, parts, row)).collect::<HashSet<_>>().len()
}

pub(super) fn is_total(table: &Table, parts: &[TimePart], row: usize) -> bool {
    parts.iter().any(|part| TOTALS.contains(&table.grid.cell(row, part.column)))
}

/// The row's cell of this part. An empty year is that of the row above.
pub(super) fn cell_of<'a>(table: &'a Table, parts: &[TimePart], part: TimePart, row: usize) -> &'a str {
    let has_finer_part = parts.get(1).is_some_and(|finer| !table.grid.cell(row, finer.column).is_empty());
    let reach = if part.unit == Unit::Year && has_finer_part { MOST_ROWS_IN_A_YEAR } else { 1 };
    let mut cells = (0..=row).rev().take(reach).map(|row| table.grid.cell(row, part.column));
    without_marks(cells.find(|cell| !cell.is_empty()).unwrap_or_default())
}

/// The row's `parts` as the text of one timestamp.
pub(super) fn timestamp<'a>(table: &'a Table, parts: &[TimePart], row: usize) -> Cow<'a, str> {
    if let &[only] = parts {
        return Cow::Borrowed(cell_of(table, parts, only, row));
    }
    let mut text = String::new();
    for &part in parts {
        let cell = without_point_zero(cell_of(table, parts, part, row));
        let spelt = |number: Option<i64>| number.map_or(cell.to_owned(), |number| number.to_string());
        let written = match part.unit {
            Unit::Whole | Unit::Year => write!(text, "{}", cell.trim_end_matches('年')),
            Unit::Quarter => write!(text, " Q{}", spelt(quarter_of(cell))),
            Unit::Month => write!(text, " {}", spelt(month_of(cell))),
            Unit::Week => write!(text, " W{cell}"),
            Unit::Day | Unit::Clock => write!(text, " {cell}"),
            Unit::DayOfYear => {
                text = date_of(&text, cell).unwrap_or_else(|| format!("{text} day {cell}"));
                Ok(())
            }
            Unit::Hour => write!(text, " {cell}:00"),
            Unit::Minute => {
                text.truncate(text.len() - "00".len());
                write!(text, "{cell}")
            }
        };
        written.unwrap_or_default();
    }
    Cow::Owned(text)
}

fn date_of(year: &str, day: &str) -> Option<String> {
    let new_year = civil(year.parse().ok()?, 1, 1)?;
    let day: i16 = day.parse().ok().filter(|day| (1..=new_year.days_in_year()).contains(day))?;
    let start = Moment::on(new_year, 0);
    Some(Moment { local: start.local + i64::from(day - 1) * DAY, ..start }.label())
}
