//! Reads a time of day, and an offset from UTC.

use super::names::zone_hours;
use super::scanning::{split_while, whole_number};
use crate::calendar::{DAY, SECOND};

/// Reads `h:mm[:ss[.fff]] [am|pm]` as microseconds from midnight, and returns what follows too.
pub(super) fn read_time_of_day(text: &str) -> Option<(i64, &str)> {
    let (clock, rest) = split_while(text, |c| c.is_ascii_digit() || ":.,".contains(c));
    let (whole, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let mut parts = whole.split(':');
    let mut hour = up_to_two_digits(parts.next()?)?;
    let minute = up_to_two_digits(parts.next()?)?;
    let second = up_to_two_digits(parts.next().unwrap_or("0"))?;
    if parts.next().is_some() || minute >= 60 || second >= 60 {
        return None;
    }
    let fraction = if fraction.is_empty() { "0" } else { fraction.get(..fraction.len().min(6))? };
    let microseconds = whole_number(fraction)? * 10_i64.pow(6 - fraction.len() as u32);

    let mut rest = rest.trim_start();
    if let Some(half) = am_or_pm(rest) {
        if !(1..=12).contains(&hour) {
            return None;
        }
        hour %= 12;
        if half.starts_with('p') {
            hour += 12;
        }
        rest = &rest[half.len()..];
    }
    let time = ((hour * 60 + minute) * 60 + second) * SECOND + microseconds;
    if time <= DAY { Some((time, rest)) } else { None }
}

fn up_to_two_digits(text: &str) -> Option<i64> {
    if text.len() <= 2 { whole_number(text) } else { None }
}

/// The half of the day that `text` begins with, in lower case.
fn am_or_pm(text: &str) -> Option<&'static str> {
    for half in ["am", "pm", "a.m.", "p.m."] {
        if let Some(start) = text.get(..half.len())
            && start.eq_ignore_ascii_case(half)
        {
            return Some(half);
        }
    }
    None
}

/// Reads `Z`, `UTC`, `+01`, `+0100`, `GMT+01:00` and the like as seconds ahead of UTC.
pub(crate) fn read_offset(text: &str) -> Option<i32> {
    let (name, rest) = split_while(text, char::is_alphabetic);
    let named_hours = zone_hours(name)?;
    let rest = rest.trim();
    if rest.is_empty() {
        return Some(named_hours * 3600);
    }
    // Only UTC may have a number added to it.
    if named_hours != 0 {
        return None;
    }
    let (sign, unsigned) = rest.split_at_checked(1)?;
    let (digits, _) = split_while(unsigned, |c| c != ' ');
    let seconds = unsigned_offset(digits)?;
    match sign {
        "+" => Some(seconds),
        "-" => Some(-seconds),
        _ => None,
    }
}

/// Reads `01`, `0100` or `01:00` as seconds.
fn unsigned_offset(digits: &str) -> Option<i32> {
    let (hours, minutes) = match digits.split_once(':') {
        Some(both) => both,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let hours = whole_number(hours)?;
    let minutes = whole_number(minutes)?;
    if hours >= 24 || minutes >= 60 {
        return None;
    }
    Some((hours * 60 + minutes) as i32 * 60)
}
