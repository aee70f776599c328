//! Reads timestamps that are bare numbers.

use super::scanning::whole_number;
use crate::calendar::{DAY, Moment, SECOND, civil, date_time};

/// Days from a spreadsheet's day 0 to 1970.
const SPREADSHEET_EPOCH: f64 = 25_569.0;
/// How far a fractional year may be from the start of a month, in months. Two decimals are out by up to 0.06.
const START_TOLERANCE: f64 = 0.07;
/// How far a fractional year may be from the middle of a month, in months. The middle may be counted in twelfths or in
/// days.
const MIDDLE_TOLERANCE: f64 = 0.12;

pub(super) fn finite_number(cell: &str) -> Option<f64> {
    let number: f64 = cell.parse().ok()?;
    if number.is_finite() { Some(number) } else { None }
}

/// Strips a final ".0". A program that holds whole numbers as floating-point ones writes 202401 as 202401.0.
pub(crate) fn without_point_zero(cell: &str) -> &str {
    cell.strip_suffix(".0").unwrap_or(cell)
}

/// Reads the first `count` digits of the pattern YYYYMMDDhhmmss.
pub(super) fn from_digits(cell: &str, count: usize) -> Option<Moment> {
    let digits = without_point_zero(cell);
    if digits.len() != count {
        return None;
    }
    let months = match count {
        4 => 12,
        6 => 1,
        8 | 10 | 12 | 14 => 0,
        _ => return None,
    };
    let has_time = count > 8;
    let year = whole_number(digits.get(..4)?)?;
    // Ten digits and more are Unix times, unless they begin like a recent year.
    let plausible_years = if has_time { 1980..2100 } else { 1000..3000 };
    if !plausible_years.contains(&year) {
        return None;
    }
    let two_digits = |start: usize, default: i64| {
        if start < count { whole_number(digits.get(start..start + 2)?) } else { Some(default) }
    };
    let month = two_digits(4, 1)?;
    let day = two_digits(6, 1)?;
    let hour = two_digits(8, 0)?;
    let minute = two_digits(10, 0)?;
    let second = two_digits(12, 0)?;
    if hour >= 24 || minute >= 60 || second >= 60 {
        return None;
    }
    let midnight = Moment::on(civil(year, month, day)?, months);
    let time_of_day = ((hour * 60 + minute) * 60 + second) * SECOND;
    Some(Moment { local: midnight.local + time_of_day, has_time, ..midnight })
}

/// Reads a fractional year at the start of a month, such as 2024.25 for April.
pub(super) fn from_start_of_month(years: f64) -> Option<Moment> {
    nearest_month(years * 12.0, START_TOLERANCE)
}

/// Reads a fractional year at the middle of a month, such as 2024.292 for April.
pub(super) fn from_middle_of_month(years: f64) -> Option<Moment> {
    nearest_month(years * 12.0 - 0.5, MIDDLE_TOLERANCE)
}

/// Reads a year with its month after the point: 2024.04 is April, and so 2024.1 is October.
pub(super) fn from_year_point_month(number: f64) -> Option<Moment> {
    let month = number.fract() * 100.0;
    let date = civil(number as i64, month.round() as i64, 1).filter(|_| (month - month.round()).abs() < 1e-6)?;
    Some(Moment::on(date, 1))
}

/// The day that holds a fractional year, which may have been rounded down by a little.
pub(super) fn from_day_of_year(years: f64) -> Option<Moment> {
    let new_year = civil(years as i64, 1, 1)?;
    let days = (years.fract() * f64::from(new_year.days_in_year()) + 0.25) as i64;
    let start = Moment::on(new_year, 0);
    Some(Moment { local: start.local + days * DAY, ..start })
}

/// The first year of 2009/10 or 2009-2010.
pub(super) fn from_split_year(cell: &str) -> Option<Moment> {
    let (first, second) = cell.split_once(['/', '-'])?;
    let next = (whole_number(first)?.checked_add(1)?).to_string();
    if second.len() >= 2 && next.ends_with(second) { from_digits(first, 4) } else { None }
}

fn nearest_month(months: f64, tolerance: f64) -> Option<Moment> {
    if (months - months.round()).abs() >= tolerance {
        return None;
    }
    let months = months.round() as i64;
    let date = civil(months / 12, months % 12 + 1, 1)?;
    Some(Moment::on(date, 1))
}

pub(super) fn from_spreadsheet_days(days: f64) -> Option<Moment> {
    let seconds = ((days - SPREADSHEET_EPOCH) * 86_400.0).round() as i64;
    clock_time(seconds.checked_mul(SECOND)?, None)
}

pub(super) fn from_unix_microseconds(microseconds: f64) -> Option<Moment> {
    clock_time(microseconds.round() as i64, Some(0))
}

/// A step's number stands in for microseconds, so that counters are sorted and spaced as times are.
pub(super) fn from_counter(step: f64) -> Option<Moment> {
    if step.fract() != 0.0 || step.abs() >= 1e15 {
        return None;
    }
    Some(Moment { local: step as i64, offset: None, has_time: true, months: 0 })
}

fn clock_time(local: i64, offset: Option<i32>) -> Option<Moment> {
    // Only a time in the years 1 to 9999 has a date.
    date_time(local)?;
    Some(Moment { local, offset, has_time: true, months: 0 })
}
