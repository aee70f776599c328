//! Cells that have a type, as text that can be read in only one way.

use crate::calendar::{DAY, Moment, SECOND};

pub(super) fn number_text(number: impl ToString) -> String {
    let text = number.to_string();
    // The point of 1.234 could mark thousands, but not that of 1.2340.
    if text.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) { text + "0" } else { text }
}

/// For microseconds from 1970, shown at an `offset` from UTC if they are an instant. A bare midnight is a date.
pub(super) fn time_text(microseconds: i64, offset: Option<i32>) -> String {
    let local = microseconds.saturating_add(i64::from(offset.unwrap_or(0)) * SECOND);
    Moment { local, offset, has_time: local % DAY != 0, months: 0 }.label()
}
