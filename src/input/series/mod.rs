//! From rows in any order to one value for each step. `regular.rs` has the stages in order.

mod aggregate;
mod choose_calendar;
mod closed_times;
mod gaps;
mod month_edges;
mod partial_steps;
mod regular;
mod rows;
mod spacing;
mod spacing_change;
mod steps;
mod time_zone;
mod timeline;

pub(crate) use aggregate::Aggregate;
pub(crate) use regular::Regular;
pub(crate) use rows::Rows;
pub(super) use rows::Times;
pub(crate) use spacing::{GapMeaning, Spacing};
