//! Tables with times across the top, rewritten with a row for each value. `layouts.rs` tries each kind.

mod heading;
mod layouts;
mod long_table;
mod parts_across;
mod times_across;

pub(super) use layouts::with_times_down;
