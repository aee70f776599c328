//! The shape of the day and of the week, for data that goes by the clock.

mod scales;
mod week;

pub(super) use week::{Profile, estimate};
