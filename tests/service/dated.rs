//! Series with timestamps, for the tests of calendars.

use jiff::civil::{Date, DateTime, date};
use jiff::{ToSpan, ZonedDateTime};
use serde_json::{Value, json};

use crate::support::*;

/// Easter Sundays, from the tables of the Book of Common Prayer.
pub const EASTERS: [Date; 8] = [
    date(2018, 4, 1),
    date(2019, 4, 21),
    date(2020, 4, 12),
    date(2021, 4, 4),
    date(2022, 4, 17),
    date(2023, 4, 9),
    date(2024, 3, 31),
    date(2025, 4, 20),
];

pub struct Dated {
    pub timestamps: Vec<String>,
    pub values: Vec<f64>,
}

impl Dated {
    /// The `mean` of each time that has one, plus standard Gaussian noise unless it is 0.
    fn of<T>(times: Vec<T>, seed: u64, write: impl Fn(&T) -> String, mean: impl Fn(&T) -> Option<f64>) -> Self {
        let mut dated = Self { timestamps: Vec::new(), values: Vec::new() };
        for (time, error) in times.iter().zip(noise(seed, times.len())) {
            let Some(mean) = mean(time) else { continue };
            dated.timestamps.push(write(time));
            dated.values.push(if mean == 0.0 { 0.0 } else { mean + error });
        }
        dated
    }

    /// Every so many days from `first` to `last`.
    pub fn days(first: Date, last: Date, step: i64, seed: u64, mean: impl Fn(Date) -> Option<f64>) -> Self {
        let days = first.series(step.days()).take_while(|&day| day <= last).collect();
        Self::of(days, seed, Date::to_string, |&day| mean(day))
    }

    pub fn months(first: Date, count: usize, seed: u64, mean: impl Fn(Date) -> f64) -> Self {
        Self::of(first.series(1.month()).take(count).collect(), seed, Date::to_string, |&day| Some(mean(day)))
    }

    /// The hours of `zone` from `first` until the day `end` begins, written with their offsets.
    pub fn hours(first: Date, end: Date, zone: &str, seed: u64, mean: impl Fn(DateTime) -> Option<f64>) -> Self {
        let start = first.in_tz(zone).unwrap();
        let hours = (0..).map(|hour: i64| &start + hour.hours()).take_while(|time| time.date() < end).collect();
        let write = |time: &ZonedDateTime| time.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string();
        Self::of(hours, seed, write, |time| mean(time.datetime()))
    }

    pub fn request(&self, options: Value) -> Value {
        self.first(self.values.len(), options)
    }

    pub fn first(&self, count: usize, options: Value) -> Value {
        with(&options, json!({"history": self.values[..count], "timestamps": self.timestamps[..count]}))
    }
}

/// 0 for Monday.
pub fn weekday(day: Date) -> i8 {
    day.weekday().to_monday_zero_offset()
}

/// The forecast's row whose timestamp begins with `time`.
#[track_caller]
pub fn row_at<'a>(reply: &'a Value, time: &str) -> &'a Value {
    let rows = reply["forecast"].as_array().unwrap();
    rows.iter().find(|row| row["timestamp"].as_str().unwrap().starts_with(time)).unwrap()
}

#[track_caller]
pub fn assert_near(reply: &Value, time: &str, expected: f64, allowed: f64) {
    let got = number(&row_at(reply, time)["value"]);
    assert!((got - expected).abs() <= allowed, "{time}: {got}, not {expected}");
}

/// A shop whose Saturdays are busy, and which loses half its trade on the days that `is_holiday`.
pub fn shop(day: Date, is_holiday: bool) -> f64 {
    let usual = if weekday(day) == 5 { 130.0 } else { 100.0 };
    if is_holiday { usual - 50.0 } else { usual }
}

/// Germany's nine national holidays.
pub fn is_a_german_holiday(day: Date) -> bool {
    let after_easter = |days: i64| EASTERS.iter().any(|&easter| easter + days.days() == day);
    [(1, 1), (5, 1), (10, 3), (12, 25), (12, 26)].contains(&(day.month(), day.day()))
        || [-2, 1, 39, 50].into_iter().any(after_easter)
}

/// A road with a rush at 08:00 on working days, and at 14:00 on the others.
pub fn road(time: DateTime) -> f64 {
    let peak = if weekday(time.date()) < 5 { 8 } else { 14 };
    if time.hour() == peak { 160.0 } else { 100.0 }
}
