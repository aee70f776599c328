//! Rewrites a grid so that it holds one table, with a row for each value. `layouts.rs` tries each layout.

mod heading;
mod layouts;
mod long_table;
mod parts_across;
mod stacked_tables;
mod steps_from_start;
mod times_across;

pub(super) use layouts::with_times_down;
pub(super) use stacked_tables::split_into_tables;
