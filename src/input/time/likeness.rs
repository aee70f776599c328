//! What a name or a few cells look like, before any format is decided.

use super::format::TimeFormat;
use super::names::month;
use super::numeric::{from_digits, without_point_zero};
use super::scanning::whole_number;
use super::timestamp::{is_time, read_timestamp};

pub(crate) const DATE_NAMES: &str = "date ds day dates datetime timestamp timestamps time month quarter year week \
    period yyyy yyyymm yyyymmdd time_period datum zeit jahr monat tag fecha mois année año ano tarih 日期 时间 年份 年 年月 日付";

/// Whether any word of the name, as in "Order Date" or "created_at", speaks of time.
pub(crate) fn is_date_name(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut words = name.split(|c: char| !c.is_alphabetic());
    name.ends_with("_at") || words.any(|word| DATE_NAMES.split(' ').any(|known| known == word))
}

/// Whether the first few `cells` under this `name` are times. Plain numbers count only if they are in order or the name
/// suggests dates.
pub(crate) fn are_times(name: &str, cells: &[&str]) -> bool {
    if cells.iter().all(|cell| is_time(cell)) {
        return !cells.is_empty();
    }
    let numbers: Vec<f64> = cells.iter().filter_map(|cell| cell.parse().ok()).collect();
    let is_in_order = numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b);
    match TimeFormat::of_numbers(cells, false) {
        None | Some(TimeFormat::Counter) => false,
        Some(TimeFormat::Unix(_)) => is_in_order || is_date_name(name),
        Some(_) => (is_in_order && cells.len() > 1) || is_date_name(name),
    }
}

pub(crate) fn is_year(cell: &str) -> bool {
    let digits = without_point_zero(cell);
    digits.len() == 4 && whole_number(digits).is_some_and(|year| (1000..2300).contains(&year))
}

pub(crate) fn is_time_of_day(cell: &str) -> bool {
    matches!(cell.find(':'), Some(1 | 2)) && cell.starts_with(|first: char| first.is_ascii_digit())
}

/// The month that Jan, M01 or 1月 stands for.
pub(crate) fn month_of(cell: &str) -> Option<i64> {
    let number = cell.strip_prefix('M').or(cell.strip_suffix(['月', '월'])).and_then(whole_number);
    number.filter(|number| (1..=12).contains(number)).or_else(|| month(cell))
}

/// The quarter that Q1, Q01, Qtr 1, 1Q, T1 or I stands for.
pub(crate) fn quarter_of(cell: &str) -> Option<i64> {
    if let Some((number, _)) = (1..).zip(["I", "II", "III", "IV"]).find(|(_, numeral)| *numeral == cell) {
        return Some(number);
    }
    let lowered = cell.to_lowercase();
    let after_a_word = ["quarter", "qtr", "q", "t"].iter().find_map(|word| lowered.strip_prefix(word));
    whole_number(after_a_word.or(lowered.strip_suffix('q'))?.trim()).filter(|number| (1..=4).contains(number))
}

/// The length in months of the period that a timestamp names, or 0 for a day or less. `None` if the cell is not a
/// timestamp.
pub(crate) fn months_named(cell: &str) -> Option<u8> {
    if whole_number(cell).is_some() {
        return Some(from_digits(cell, cell.len())?.months);
    }
    Some(read_timestamp(cell, true).or_else(|| read_timestamp(cell, false))?.moment.months)
}
