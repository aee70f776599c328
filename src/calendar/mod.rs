//! From a step t to its time, and back: frequencies, time zones, and the calendar that some times follow.

mod adoption;
mod beginning;
mod frequency;
mod inference;
mod moment;
mod steps;
mod zone;

pub(crate) use adoption::Expected;
pub(crate) use frequency::Frequency;
pub(crate) use inference::{InferredCalendar, infer};
pub(crate) use moment::{DAY, Moment, SECOND, civil, date_time};
pub(crate) use steps::{Calendar, Style};
pub(crate) use zone::Zone;
