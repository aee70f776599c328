//! Reads a model's `anchor`, the timestamp of its t = 1.

use super::format::TimeFormat;
use crate::calendar::{Calendar, Style};
use crate::error::{FaultKind, Result};
use crate::text::quoted;

/// `calendar`, numbered so that the timestamp `anchor` is t = 1.
pub(crate) fn anchored(calendar: &Calendar, anchor: &str) -> Result<Calendar> {
    let refuse = |fault: &str| {
        let hint = "Post the model with timestamps like those it came from, or leave `anchor` out and give `start`.";
        FaultKind::Invalid.at("model.anchor", format!("The anchor {} is {fault}.", quoted(anchor)), hint)
    };
    let format = TimeFormat::of_list(&[anchor], calendar.day_first, None).map_err(|_| refuse("no timestamp"))?;
    let mut moment = format.read(anchor).ok_or_else(|| refuse("no timestamp"))?;
    if let Style::Zoned(zone) = &calendar.style
        && moment.has_time
    {
        zone.adopt(std::slice::from_mut(&mut moment)).map_err(|_| refuse("no time in this zone"))?;
    }
    calendar.anchored_at(moment).ok_or_else(|| refuse(&format!("not among these steps of {}", calendar.frequency)))
}
