//! pandas' periods, which are stored as the number of days, months and so on from 1970.

use crate::calendar::{DAY, SECOND, start_of_month};
use crate::input::time::month_of;

/// A week is named after its last day.
const WEEK_ENDS: [&str; 7] = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
/// 1970 began on a Thursday.
const DAYS_SINCE_MONDAY: i64 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Period {
    /// Period 0 begins `origin` microseconds after 1970 does.
    Fixed {
        microseconds: i64,
        origin: i64,
    },
    Nanosecond,
    BusinessDay,
    /// Period 0 begins in the month `origin`, counted from January 1970.
    Months {
        months: i64,
        origin: i64,
    },
}

impl Period {
    /// From a `frequency` such as "D", "15min", "W-SUN" or "Q-MAR".
    pub fn named(frequency: &str) -> Option<Self> {
        // A multiple, such as the 15 of "15min", does not change the unit that periods are counted in.
        let frequency = frequency.trim_start_matches(|c: char| c.is_ascii_digit());
        let (unit, end) = frequency.split_once('-').unwrap_or((frequency, ""));
        let fixed = |microseconds| Self::Fixed { microseconds, origin: 0 };
        // A financial year goes by the calendar year in which it ends.
        let start_of_year = if end.is_empty() { Some(0) } else { month_of(end).map(|last| last - 12) };
        Some(match unit {
            "Y" | "A" => Self::Months { months: 12, origin: start_of_year? },
            "Q" => Self::Months { months: 3, origin: start_of_year? },
            "M" => Self::Months { months: 1, origin: 0 },
            "W" => {
                let days_after_sunday = WEEK_ENDS.iter().position(|&day| day == end || end.is_empty())? as i64;
                Self::Fixed { microseconds: 7 * DAY, origin: (days_after_sunday - DAYS_SINCE_MONDAY - 7) * DAY }
            }
            "B" => Self::BusinessDay,
            "D" => fixed(DAY),
            "h" | "H" => fixed(3600 * SECOND),
            "min" | "T" => fixed(60 * SECOND),
            "s" | "S" => fixed(SECOND),
            "ms" | "L" => fixed(1000),
            "us" | "U" => fixed(1),
            "ns" | "N" => Self::Nanosecond,
            _ => return None,
        })
    }

    /// The local time at which the period of this number begins.
    pub fn start(self, ordinal: i64) -> Option<i64> {
        match self {
            Self::Fixed { microseconds, origin } => ordinal.checked_mul(microseconds)?.checked_add(origin),
            Self::Nanosecond => Some(ordinal.div_euclid(1000)),
            Self::Months { months, origin } => start_of_month(ordinal.checked_mul(months)?.checked_add(origin)?),
            Self::BusinessDay => {
                let from_monday = ordinal.checked_add(DAYS_SINCE_MONDAY)?;
                let in_week = from_monday.rem_euclid(5) - DAYS_SINCE_MONDAY;
                from_monday.div_euclid(5).checked_mul(7)?.checked_add(in_week)?.checked_mul(DAY)
            }
        }
    }
}
