//! Timestamps as they are spelt.

mod anchor;
mod format;
mod names;
mod spelling;

pub(crate) use anchor::anchored;
pub(crate) use format::TimeFormat;
pub(super) use format::is_time;
pub(super) use names::month;
