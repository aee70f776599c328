//! How Prometheus writes times, durations, values and series. Times and durations are milliseconds here.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Serialize, Serializer};

pub(super) const SECOND: i64 = 1000;
pub(super) const MINUTE: i64 = 60 * SECOND;
pub(super) const HOUR: i64 = 60 * MINUTE;
pub(super) const DAY: i64 = 24 * HOUR;
pub(super) const YEAR: i64 = 365 * DAY;
const UNITS: [(&str, i64); 7] =
    [("y", YEAR), ("w", 7 * DAY), ("d", DAY), ("h", HOUR), ("m", MINUTE), ("s", SECOND), ("ms", 1)];
/// The latest time and the longest duration that are accepted, so that their sums stay within the calendar.
const GREATEST: i64 = 3000 * YEAR;

pub(crate) type Labels = BTreeMap<String, String>;

/// Reads a time that is written as seconds since 1970, or in RFC 3339.
pub(super) fn read_time(text: &str) -> Option<i64> {
    let time = read_seconds(text).or_else(|| Some(text.parse::<Timestamp>().ok()?.as_millisecond()))?;
    (0..=GREATEST).contains(&time).then_some(time)
}

/// Reads a duration that is written as seconds, or as whole numbers with units from the longest to the shortest, as in
/// `1h30m`.
pub(super) fn read_duration(text: &str) -> Option<i64> {
    let duration = read_seconds(text).or_else(|| read_units(text))?;
    (1..=GREATEST).contains(&duration).then_some(duration)
}

fn read_seconds(text: &str) -> Option<i64> {
    let seconds: f64 = text.parse().ok()?;
    seconds.is_finite().then(|| (seconds * SECOND as f64).round() as i64)
}

fn read_units(mut text: &str) -> Option<i64> {
    let mut total: i64 = 0;
    let mut units_left = UNITS.iter();
    while !text.is_empty() {
        let (count, rest) = text.split_at(text.find(|character: char| !character.is_ascii_digit())?);
        let (unit, rest) = rest.split_at(rest.find(|character: char| character.is_ascii_digit()).unwrap_or(rest.len()));
        let (_, length) = units_left.find(|(name, _)| *name == unit)?;
        total = total.checked_add(count.parse::<i64>().ok()?.checked_mul(*length)?)?;
        text = rest;
    }
    Some(total)
}

/// Writes a duration in the longest unit that divides it.
pub(super) fn duration_text(duration: i64) -> String {
    let (unit, length) = UNITS.into_iter().find(|(_, length)| duration % length == 0).unwrap_or(("ms", 1));
    format!("{}{unit}", duration / length)
}

pub(super) fn seconds_text(milliseconds: i64) -> String {
    (milliseconds as f64 / SECOND as f64).to_string()
}

pub(super) fn date_text(time: i64) -> String {
    Timestamp::from_millisecond(time).map(|time| time.to_string()).unwrap_or_default()
}

/// Writes a series' labels as a selector: `name{label="value"}`.
pub(super) fn series_name(labels: &Labels) -> String {
    let others = labels.iter().filter(|(name, _)| *name != "__name__");
    let pairs: Vec<String> = others.map(|(name, value)| format!("{name}={value:?}")).collect();
    format!("{}{{{}}}", labels.get("__name__").map_or("", String::as_str), pairs.join(", "))
}

/// A time and a value, which are written as `[seconds, "value"]`.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub time: i64,
    pub value: f64,
}

impl Serialize for Sample {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = Text(self.value);
        if self.time % SECOND == 0 {
            (self.time / SECOND, value).serialize(serializer)
        } else {
            (self.time as f64 / SECOND as f64, value).serialize(serializer)
        }
    }
}

struct Text(f64);

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            f64::INFINITY => serializer.serialize_str("+Inf"),
            f64::NEG_INFINITY => serializer.serialize_str("-Inf"),
            // Adding zero turns −0 into 0.
            number => serializer.collect_str(&(number + 0.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_and_times_are_read_as_prometheus_reads_them() {
        for (text, expected) in [("1h30m", 5_400_000), ("2w", 1_209_600_000), ("1m5ms", 60_005), ("0.25", 250)] {
            assert_eq!(read_duration(text), Some(expected), "{text}");
        }
        for text in ["", "0", "-5", "m", "5 m", "30m1h", "1.5h", "1h1h", "5é", "1h5", "NaN", "99999999999999999y"] {
            assert_eq!(read_duration(text), None, "{text}");
        }
        assert_eq!(read_time("2015-07-01T22:10:30.781+02:00"), Some(1_435_781_430_781));
        assert_eq!(read_time("1435781430.781"), Some(1_435_781_430_781));
        assert_eq!(["1e300", "-1", "now", "2015-07-01"].map(read_time), [None; 4]);
    }
}
