//! Reads a model's `anchor`, the timestamp of its t = 1.

use std::slice;

use super::format::TimeFormat;
use crate::calendar::{Calendar, Expected, Moment, Style};
use crate::error::{Error, FaultKind, Result};
use crate::text::quoted;

/// `calendar`, numbered so that the timestamp `anchor` is t = 1.
pub(crate) fn anchored(calendar: &Calendar, anchor: &str) -> Result<Calendar> {
    let Some(mut moment) = read(anchor, calendar.day_first) else {
        return Err(invalid(anchor, "not a timestamp"));
    };
    // A model that was estimated without the zone wrote its anchor at the last value's offset, whether or not summer
    // time applied.
    let is_local_step = !calendar.is_absolute() && calendar.step_at(moment).is_some();
    if let Style::Zoned(zone) = &calendar.style
        && moment.has_time
        && !is_local_step
    {
        let expected = Expected::steps_of(calendar, None);
        zone.adopt(slice::from_mut(&mut moment), expected)
            .map_err(|_| invalid(anchor, "not a time that exists in this time zone"))?;
    }
    match calendar.anchored_at(moment) {
        Some(anchored) => Ok(anchored),
        None => Err(invalid(anchor, &format!("not on one of the series' steps of {}", calendar.frequency))),
    }
}

fn read(anchor: &str, day_first: Option<bool>) -> Option<Moment> {
    let format = TimeFormat::of_list(&[anchor], day_first, None).ok()?;
    format.read(anchor)
}

fn invalid(anchor: &str, fault: &str) -> Error {
    let hint = "Send timestamps like those that the model was fitted to, or leave `anchor` out and give `start`.";
    FaultKind::Invalid.at("model.anchor", format!("The anchor {} is {fault}.", quoted(anchor)), hint)
}
