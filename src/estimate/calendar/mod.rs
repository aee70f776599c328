//! Finds what the calendar does to a series. `docs/calendars.md` is the manual.

mod cycles;
mod dates;
mod evidence;
mod holiday_shape;
mod months;
mod procedure;
mod profile;
mod scales;
mod surroundings;
mod units;
mod zero_times;

pub(super) use procedure::{describe, find, profile_part};
pub(super) use zero_times::Counted;
