//! Timestamps as they are spelt. A `TimeFormat` is decided from a whole column, and then reads each cell.

mod anchor;
mod clock;
mod date;
mod day_month_order;
mod east_asian;
mod format;
mod likeness;
mod names;
mod numeric;
mod scanning;
mod timestamp;
mod two_digit_years;

pub(crate) use anchor::anchored;
pub(super) use clock::read_offset;
pub(crate) use day_month_order::DateOrder;
pub(crate) use format::TimeFormat;
pub(super) use format::unreadable_time;
pub(super) use likeness::{
    DATE_NAMES, are_times, is_date_name, is_time_of_day, is_year, month_of, months_named, quarter_of,
};
pub(super) use numeric::without_point_zero;
pub(super) use timestamp::is_time;
