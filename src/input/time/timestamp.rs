//! Reads one timestamp that is more than a bare number: a date, and perhaps a time of day and an offset.

use super::clock::{read_offset, read_time_of_day};
use super::date::{ParsedTime, read_date};
use super::east_asian::respelt;
use super::scanning::whole_number;

/// No timestamp has more bytes than this.
const LONGEST: usize = 100;
/// What may stand between the start and the end of a range.
const RANGE_SIGNS: [&str; 6] = [" - ", " – ", " to ", "–", "~", "/"];

/// Whether a cell is a date, and not merely a number.
pub(crate) fn is_time(cell: &str) -> bool {
    if cell.parse::<f64>().is_ok() {
        return false;
    }
    read_timestamp(cell, true).is_some() || read_timestamp(cell, false).is_some()
}

pub(super) fn read_timestamp(text: &str, day_first: bool) -> Option<ParsedTime> {
    let text = text.trim_start_matches('\'');
    if text.len() > LONGEST {
        return None;
    }
    let ascii = if text.is_ascii() { None } else { respelt(text) };
    let text = ascii.as_deref().unwrap_or(text);
    read_one(text, day_first).or_else(|| read_start_of_range(text, day_first))
}

/// Reads a range of times as its start. The end must be a period of the same length, or a time of day.
fn read_start_of_range(text: &str, day_first: bool) -> Option<ParsedTime> {
    let (start, end) = RANGE_SIGNS.iter().find_map(|sign| text.split_once(sign))?;
    let (start, end) = (read_one(start.trim(), day_first)?, end.trim());
    let is_end = match read_one(end, day_first) {
        Some(end) => end.moment.months == start.moment.months && end.moment.local >= start.moment.local,
        None => start.moment.has_time && read_time_of_day(end).is_some(),
    };
    is_end.then_some(start)
}

fn read_one(text: &str, day_first: bool) -> Option<ParsedTime> {
    if let Some(colon) = text.find(':') {
        let before_hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let (date, time) = text.split_at(before_hour.len());
        return read_date_and_time(without_final_t(date), time, day_first);
    }
    // ISO 8601's basic format, 20240105T120000Z.
    if let Some((date, time)) = text.split_once('T')
        && date.len() == 8
        && whole_number(date).is_some()
    {
        let with_colons = format!("{date} {}:{}:{}", time.get(..2)?, time.get(2..4)?, time.get(4..)?);
        return read_one(&with_colons, day_first);
    }
    // ISO 8601 with only the hour, 2024-01-05T12.
    if let Some((date, hour)) = text.split_once('T')
        && (date.len(), hour.len()) == (10, 2)
    {
        return read_date_and_time(date, &format!("{hour}:00"), day_first);
    }
    read_date(text, None, day_first)
}

/// Strips the T that ISO 8601 puts between a date's last digit and the time.
fn without_final_t(date: &str) -> &str {
    match date.strip_suffix(['T', 't']) {
        Some(rest) if rest.ends_with(|c: char| c.is_ascii_digit()) => rest,
        _ => date,
    }
}

fn read_date_and_time(date: &str, time: &str, day_first: bool) -> Option<ParsedTime> {
    let (time_of_day, rest) = read_time_of_day(time)?;
    let AfterTime { zone, year } = AfterTime::of(rest);
    let mut parsed = read_date(date, year, day_first)?;
    // Only a day has a time of day: a month or a quarter has none.
    if parsed.moment.months > 0 {
        return None;
    }
    parsed.moment.local += time_of_day;
    parsed.moment.has_time = true;
    if !zone.is_empty() {
        parsed.moment.offset = Some(read_offset(zone)?);
    }
    Some(parsed)
}

/// What follows the time of day.
struct AfterTime<'a> {
    /// Empty if there is none.
    zone: &'a str,
    year: Option<i64>,
}

impl<'a> AfterTime<'a> {
    fn of(text: &'a str) -> Self {
        // Text in brackets only repeats the zone. The C library's format puts the year last.
        let bracket = text.find(['[', '(']).unwrap_or(text.len());
        let text = text[..bracket].trim();
        let (before_last_word, last_word) = text.rsplit_once(' ').unwrap_or(("", text));
        match whole_number(last_word) {
            Some(year) if last_word.len() == 4 => Self { zone: before_last_word, year: Some(year) },
            _ => Self { zone: text, year: None },
        }
    }
}
