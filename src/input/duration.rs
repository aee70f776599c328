//! Lengths of time that are written like a clock's time, such as 26:30:00.

use crate::calendar::SECOND;

/// As `H:MM:SS`, with any fraction of a second. Under a day, that also reads as a time of day.
pub(super) fn duration_text(microseconds: i64) -> String {
    let sign = if microseconds < 0 { "-" } else { "" };
    let seconds = microseconds.unsigned_abs() / SECOND as u64;
    let clock = format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match microseconds.unsigned_abs() % SECOND as u64 {
        0 => clock,
        fraction => format!("{clock}.{fraction:06}"),
    }
}

/// The seconds in `H:MM:SS`, or in pandas' `2 days 01:30:00`. `3:25` is not read, since it could be hours or minutes.
pub(super) fn seconds_in(cell: &str) -> Option<f64> {
    let (hours, rest) = cell.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':')?;
    let (days, hours) = hours.split_once(" days ").unwrap_or(("0", hours));
    let (sign, hours) = match hours.strip_prefix('-') {
        Some(hours) => (-1.0, hours),
        None => (1.0, hours),
    };
    let (days, hours, minutes): (i32, u32, u8) = (days.parse().ok()?, hours.parse().ok()?, minutes.parse().ok()?);
    let seconds: f64 = seconds.parse().ok().filter(|seconds| (0.0..60.0).contains(seconds) && minutes < 60)?;
    Some(86_400.0 * f64::from(days) + sign * (3600.0 * f64::from(hours) + 60.0 * f64::from(minutes) + seconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_written_and_read() {
        assert_eq!(duration_text(-95_400_250_000), "-26:30:00.250000");
        for (cell, seconds) in [("-26:30:00.25", -95_400.25), ("0:03:25", 205.0), ("-1 days +23:00:00", -3600.0)] {
            assert_eq!(seconds_in(cell), Some(seconds), "{cell}");
        }
        for cell in ["3:25", "1:60:00", "1:00:61", "2024-01-01 10:00:00", "1:00:NaN"] {
            assert_eq!(seconds_in(cell), None, "{cell}");
        }
    }
}
