//! Makes the times of all rows comparable: in one zone, or all with an offset from UTC, or all without.

use super::rows::{Rows, Times};
use super::spacing::Spacing;
use crate::calendar::{Calendar, Expected, Moment, Style, Zone};
use crate::error::{Error, FaultKind, Result};
use crate::input::time::TimeFormat;

/// The zone of the times: the one that was given, else that of the calendar being continued, else the one that the file
/// names. Step numbers and bare dates have none.
pub(super) fn zone_of(times: &Times, spacing: &Spacing) -> Option<Zone> {
    let zone = match (&spacing.zone, &spacing.calendar, &times.zone) {
        (Some(zone), _, _) | (None, Some(Calendar { style: Style::Zoned(zone), .. }), _) => zone,
        (None, None, Some(zone)) => zone,
        _ => return None,
    };
    let are_clock_times = times.format != TimeFormat::Counter && times.moments.iter().any(|moment| moment.has_time);
    are_clock_times.then(|| zone.clone())
}

pub(super) fn put_in_zone(moments: &mut [Moment], zone: &Zone, spacing: &Spacing, rows: &Rows) -> Result<()> {
    let expected = match &spacing.calendar {
        Some(continued) => Expected::steps_of(continued, Some(spacing.start)),
        None => Expected::every(spacing.frequency),
    };
    let Err(row) = zone.adopt(moments, expected) else { return Ok(()) };
    let time = Moment { offset: None, ..moments[row] }.label();
    let detail = format!(
        "Clocks in {} never showed {time} ({}), so that local time does not exist.",
        zone.name(),
        rows.place(row)
    );
    let hint = "If the times are in UTC or another zone, end each with Z or its offset.";
    Err(FaultKind::Invalid.at("time_zone", detail, hint))
}

/// Refuses a mix of times with and without an offset from UTC. The calendar being continued, or else the first time,
/// sets the rule.
pub(super) fn ensure_offsets_are_alike(moments: &[Moment], continued: Option<&Calendar>, rows: &Rows) -> Result<()> {
    let expects_offset = match continued {
        Some(calendar) => matches!(calendar.style, Style::Offset(_) | Style::Zoned(_)),
        None => moments.first().is_some_and(|first| first.offset.is_some()),
    };
    for (row, moment) in moments.iter().enumerate() {
        if moment.offset.is_some() != expects_offset {
            let has = if expects_offset { "has no" } else { "has an" };
            let detail = format!(
                "{} ({}) {has} offset from UTC, unlike the times before it. Write all times with an offset or all \
                 without, or name the time zone of those without one.",
                moment.label(),
                rows.place(row)
            );
            return Err(Error::question("time_zone", detail, ["UTC"]));
        }
    }
    Ok(())
}
