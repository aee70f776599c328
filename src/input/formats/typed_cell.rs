//! Cells that have a type, as text that can be read in only one way.

use crate::calendar::{DAY, Moment};

pub(super) fn number_text(number: impl ToString) -> String {
    let text = number.to_string();
    // The point of 1.234 could mark thousands, but not that of 1.2340.
    if text.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) { text + "0" } else { text }
}

/// For microseconds from 1970. A bare midnight is a date.
pub(super) fn time_text(local: i64, is_utc: bool) -> String {
    Moment { local, offset: is_utc.then_some(0), has_time: local % DAY != 0, months: 0 }.label()
}
