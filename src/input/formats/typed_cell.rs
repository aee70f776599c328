//! Writes cells that have a type, such as a workbook's numbers and dates, as text that can be read in only one way.

use crate::calendar::{DAY, Moment, SECOND};

pub(super) fn number_text(number: impl ToString) -> String {
    let text = number.to_string();
    // The point of 1.234 could mark thousands, but not that of 1.2340.
    if text.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) { text + "0" } else { text }
}

/// Writes microseconds since 1970 as a timestamp, at an `offset` from UTC if one is given. Midnight without an offset
/// is written as a date.
pub(super) fn time_text(microseconds: i64, offset: Option<i32>) -> String {
    let local = microseconds.saturating_add(i64::from(offset.unwrap_or(0)) * SECOND);
    Moment { local, offset, has_time: local % DAY != 0, months: 0 }.label()
}
