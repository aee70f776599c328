//! How a whole column of timestamps is to be read. It is decided once, so that no two cells are read differently.

use std::ops::Range;

use super::day_month_order::{BothOrders, DateOrder, OrderEvidence};
use super::numeric::{self, finite_number, without_point_zero};
use super::timestamp::read_timestamp;
use super::two_digit_years::TwoDigitYears;
use crate::calendar::{Frequency, Moment};
use crate::error::{Error, FaultKind, Result};
use crate::text::quoted;

// The units of Unix times, in microseconds.
const SECONDS: f64 = 1e6;
const MILLISECONDS: f64 = 1e3;
const MICROSECONDS: f64 = 1.0;
const NANOSECONDS: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeFormat {
    /// Dates as text, with the order of day and month where the column depends on it.
    Text(DateOrder),
    /// YYYY, YYYYMM, YYYYMMDD, and on to the second, by the number of digits.
    Digits(usize),
    /// 1948.01 to 1948.12.
    YearPointMonth,
    /// Fractional years: at the starts of months, as R's `time` writes them; at their middles; or on any day.
    MonthStarts,
    MonthMiddles,
    FractionalDays,
    /// Years that span two calendar years: 2009/10, 2010/11 and so on. Some of them would pass for months.
    SplitYears,
    SpreadsheetDays,
    /// Unix times, with the number of microseconds in their unit.
    Unix(f64),
    /// Numbered steps, with no calendar.
    Counter,
}

struct NumberCell<'a> {
    text: &'a str,
    value: f64,
}

impl TimeFormat {
    /// The format of a list of timestamps. In a list, a number that is not a date is read as seconds since 1970.
    pub fn of_list(cells: &[&str], day_first: Option<bool>, frequency: Option<Frequency>) -> Result<Self> {
        match Self::of_numbers(cells, false) {
            Some(Self::Counter) => Ok(Self::Unix(SECONDS)),
            Some(format) => Ok(format),
            None => Self::of_text(cells.iter().copied(), day_first, frequency, "timestamps", |index| {
                format!("entry {index}")
            }),
        }
    }

    /// The format of a column of plain numbers, if most of the `cells` are. Numbers too small for a date are counters.
    pub fn of_numbers(cells: &[&str], is_named_as_dates: bool) -> Option<Self> {
        if cells.len() > 1 && cells.iter().all(|cell| Self::SplitYears.read(cell).is_some()) {
            return Some(Self::SplitYears);
        }
        let mut numbers = Vec::new();
        for &text in cells {
            if let Some(value) = finite_number(text) {
                numbers.push(NumberCell { text, value });
            }
        }
        if 2 * numbers.len() <= cells.len() {
            return None;
        }
        let digits = Self::Digits(without_point_zero(numbers.first()?.text).len());
        if digits.reads_nearly_all(&numbers) {
            return Some(digits);
        }
        if are_all_within(&numbers, 1000.0..3000.0) {
            let formats = [Self::MonthStarts, Self::YearPointMonth, Self::MonthMiddles];
            let format = formats.into_iter().find(|format| format.reads_nearly_all(&numbers));
            if let Some(format) = format.or(is_named_as_dates.then_some(Self::FractionalDays)) {
                return Some(format);
            }
        }
        if is_named_as_dates && are_all_within(&numbers, 10_000.0..80_000.0) {
            return Some(Self::SpreadsheetDays);
        }
        let largest = numbers.iter().map(|number| number.value.abs()).fold(0.0, f64::max);
        Some(match largest {
            1e17.. => Self::Unix(NANOSECONDS),
            1e14.. => Self::Unix(MICROSECONDS),
            1e11.. => Self::Unix(MILLISECONDS),
            1e8.. => Self::Unix(SECONDS),
            _ => Self::Counter,
        })
    }

    /// Whether this format reads at least 90% of the `numbers`. One mistyped cell should be refused by itself, and not
    /// change the whole column's format.
    fn reads_nearly_all(self, numbers: &[NumberCell]) -> bool {
        let unread = numbers.iter().filter(|number| self.read(number.text).is_none()).count();
        10 * unread <= numbers.len()
    }

    /// The format of a column of spelt dates. For a message, `field` is where the column is in the request, and
    /// `place` says where the cell of some index is.
    pub fn of_text<'a>(
        cells: impl Iterator<Item = &'a str>,
        day_first: Option<bool>,
        frequency: Option<Frequency>,
        field: &str,
        place: impl Fn(usize) -> String,
    ) -> Result<Self> {
        let mut order = OrderEvidence::default();
        let mut two_digit_years = TwoDigitYears::default();
        for (index, cell) in cells.enumerate() {
            if begins_with_full_year(cell) {
                continue;
            }
            let readings = BothOrders::read(cell, day_first);
            order.add(index, cell, &readings);
            if let Some(parsed) = readings.day_first.or(readings.month_first)
                && parsed.has_two_digit_year
            {
                two_digit_years.add(cell, parsed.moment);
            }
        }
        let order = if day_first.is_none() { order.decide(frequency, place)? } else { DateOrder::certain(day_first) };
        two_digit_years.ensure_plausible(field)?;
        Ok(Self::Text(order))
    }

    pub fn date_order(self) -> DateOrder {
        if let Self::Text(order) = self { order } else { DateOrder::default() }
    }

    /// `None` if the cell is not in this format.
    pub fn read(self, cell: &str) -> Option<Moment> {
        match self {
            Self::Text(order) => Some(read_timestamp(cell, order.day_first.unwrap_or(true))?.moment),
            Self::Digits(count) => numeric::from_digits(cell, count),
            Self::YearPointMonth => numeric::from_year_point_month(finite_number(cell)?),
            Self::MonthStarts => numeric::from_start_of_month(finite_number(cell)?),
            Self::MonthMiddles => numeric::from_middle_of_month(finite_number(cell)?),
            Self::FractionalDays => numeric::from_day_of_year(finite_number(cell)?),
            Self::SplitYears => numeric::from_split_year(cell),
            Self::SpreadsheetDays => numeric::from_spreadsheet_days(finite_number(cell)?),
            Self::Unix(unit) => numeric::from_unix_microseconds(finite_number(cell)? * unit),
            Self::Counter => numeric::from_counter(finite_number(cell)?),
        }
    }
}

/// The refusal of a cell that is not in its column's format.
pub(crate) fn unreadable_time(cell: &str, place: &str, field: &'static str) -> Error {
    let detail = format!("{} in {place} is not a date or time, or is not written like the others.", quoted(cell));
    FaultKind::Invalid.at(field, detail, "Write it as 2024-01-31 or 2024-01-31T12:00:00Z, or leave the row out.")
}

fn are_all_within(numbers: &[NumberCell], range: Range<f64>) -> bool {
    numbers.iter().all(|number| range.contains(&number.value))
}

/// Whether a date begins with a year of four digits, in which case its order is not in doubt.
fn begins_with_full_year(cell: &str) -> bool {
    cell.len() >= 4 && cell.bytes().take(4).all(|byte| byte.is_ascii_digit())
}
