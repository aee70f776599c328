//! A calendar from its first time and its frequency.

use jiff::Timestamp;
use jiff::fmt::temporal::{Pieces, TimeZoneAnnotationKind};

use super::adoption::Expected;
use super::frequency::Frequency;
use super::inference::infer;
use super::moment::Moment;
use super::steps::{Calendar, Style};
use super::zone::Zone;
use crate::error::{FaultKind, Result};
use crate::text::quoted;

impl Calendar {
    /// A calendar whose steps last `step` microseconds, and whose t = 1 is the instant `first`. Its times are written
    /// in the `zone`, or else in UTC.
    pub fn of_instants(first: i64, step: i64, zone: Option<Zone>) -> Self {
        let moment = Moment { local: first, offset: Some(0), has_time: true, months: 0 };
        let calendar = Self::through(moment, Frequency::Microseconds(step), &[moment]);
        Self { origin_t: 1, style: zone.map_or(Style::Offset(0), Style::Zoned), ..calendar }
    }

    /// The steps of `frequency` whose t = 1 is `first`, a date or a time as RFC 9557 writes it.
    pub fn beginning(first: &str, frequency: Frequency) -> Result<Self> {
        let refuse =
            |fault: &str, hint: &str| FaultKind::Invalid.at("first", format!("{} is {fault}.", quoted(first)), hint);
        let unreadable =
            || refuse("not a date or a time", "Write it as 2024-01-31 or 2024-01-31T08:00[Europe/Berlin].");
        let pieces = Pieces::parse(first).map_err(|_| unreadable())?;
        let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        let mut moment = Moment {
            local: jiff::tz::Offset::UTC
                .to_timestamp(local)
                .map(Timestamp::as_microsecond)
                .map_err(|_| unreadable())?,
            offset: pieces.to_numeric_offset().map(|offset| offset.seconds()),
            has_time: pieces.time().is_some(),
            months: 0,
        };
        let zone = match pieces.time_zone_annotation().map(|annotation| annotation.kind()) {
            Some(TimeZoneAnnotationKind::Named(name)) => Some(Zone::named(name.as_str())?),
            Some(_) => return Err(unreadable()),
            None => None,
        };
        if let Some(zone) = &zone {
            let skipped =
                |_| refuse("a time that clocks there never showed", "Give a time before or after the clock change.");
            zone.adopt(std::slice::from_mut(&mut moment), Expected::every(Some(frequency))).map_err(skipped)?;
        }
        let out_of_step = |_| {
            refuse(&format!("no step of {frequency}"), "Give the time of the first value, on a step of that frequency.")
        };
        let mut calendar = infer(&[moment], Some(frequency)).map_err(out_of_step)?.calendar;
        calendar.origin_t += 1;
        if let Some(zone) = zone {
            calendar.style = Style::Zoned(zone);
        }
        Ok(calendar)
    }
}
