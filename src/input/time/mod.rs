//! Timestamps and calendars.

mod calendar;
mod clock;
mod format;
mod frequency;
mod inference;
mod names;
mod spelling;

pub(crate) use calendar::{Calendar, Style};
pub(super) use clock::Moment;
pub(crate) use clock::Zone;
pub(crate) use format::TimeFormat;
pub(super) use format::is_time;
pub(crate) use frequency::Frequency;
pub(super) use inference::{Fit, infer};
pub(super) use names::month;
