//! Where a chart's ticks go, and what they say.

use std::ops::RangeInclusive;

use jiff::civil::{Date, DateTime, Time, Weekday};

use crate::calendar::Calendar;

const MOST_TIME_TICKS: usize = 9;
/// Below this size, a range of values is drawn as if all were 0.
const TINY: f64 = 1e-290;

pub(super) struct Tick<T> {
    pub at: T,
    pub label: String,
}

/// The smallest step of at least `least` that is 1, 2 or 5 times a power of ten.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|factor| factor * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// Round values, from one at or below `low` to one at or above `high`. There are at least two.
pub(super) fn value_ticks(low: f64, high: f64) -> Vec<Tick<f64>> {
    let size = low.abs().max(high.abs());
    let is_flat = high / 2.0 - low / 2.0 <= 1e-12 * size;
    let margin = if size <= TINY {
        1.0
    } else if is_flat {
        0.05 * size
    } else {
        0.0
    };
    let (low, high) = (low - margin, high + margin);
    let step = round_step(high / 8.0 - low / 8.0);
    let first = (low / step).floor() as i64;
    let last = ((high / step).ceil() as i64).clamp(first.saturating_add(1), first.saturating_add(12));
    let values = (first..=last).map(|multiple| multiple as f64 * step);
    values.map(|value| Tick { at: value, label: value_label(value, step, size) }).collect()
}

fn value_label(value: f64, step: f64, size: f64) -> String {
    let decimals = |step: f64| (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
    if value == 0.0 {
        return "0".to_owned();
    }
    if step < 1e-5 || size >= 1e15 {
        return format!("{value:.*e}", decimals(step / 10_f64.powf(size.log10().floor())).min(8));
    }
    let units = [(1e12_f64, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")];
    let (unit, suffix) =
        units.into_iter().find(|&(unit, _)| size >= unit.max(1e4) && step >= unit / 100.0).unwrap_or((1.0, ""));
    format!("{:.*}{suffix}", decimals(step / unit), value / unit)
}

/// Steps to mark, with their labels.
pub(super) fn time_ticks(steps: RangeInclusive<i64>, calendar: Option<&Calendar>) -> Vec<Tick<i64>> {
    if let Some(ticks) = calendar.and_then(|calendar| dated_ticks(&steps, calendar)) {
        return ticks;
    }
    let distance = round_step((steps.end() - steps.start()).max(1) as f64 / 8.0).max(1.0) as i64;
    steps.filter(|t| t % distance == 0).map(|t| Tick { at: t, label: t.to_string() }).collect()
}

/// A unit of the calendar.
struct Unit {
    /// Numbers the units, by giving the one that contains a time.
    count: fn(DateTime) -> i64,
    round_multiples: &'static [i64],
    label_format: &'static str,
}

const UNITS: [Unit; 7] = [
    Unit { count: seconds, round_multiples: &[1, 5, 15, 30], label_format: "%H:%M:%S" },
    Unit { count: |time| seconds(time) / 60, round_multiples: &[1, 5, 15, 30], label_format: "%-d %b %H:%M" },
    Unit { count: |time| seconds(time) / 3600, round_multiples: &[1, 3, 6, 12], label_format: "%-d %b %H:%M" },
    Unit { count: days, round_multiples: &[1, 2], label_format: "%-d %b %Y" },
    Unit { count: weeks, round_multiples: &[1, 2], label_format: "%-d %b %Y" },
    Unit { count: months, round_multiples: &[1, 2, 3, 6], label_format: "%b %Y" },
    Unit {
        count: |time| time.year().into(),
        round_multiples: &[1, 2, 5, 10, 20, 50, 100, 500, 2000],
        label_format: "%Y",
    },
];

fn seconds(time: DateTime) -> i64 {
    days(time) * 86_400 + time.time().duration_since(Time::MIN).as_secs()
}

fn days(time: DateTime) -> i64 {
    time.date().duration_since(Date::MIN).as_hours() / 24
}

fn weeks(time: DateTime) -> i64 {
    (days(time) - i64::from(time.weekday().since(Weekday::Monday))) / 7
}

fn months(time: DateTime) -> i64 {
    12 * i64::from(time.year()) + i64::from(time.month()) - 1
}

/// Ticks at the steps where a new calendar unit begins. The unit is the finest that gives few enough ticks, but is
/// never finer than the steps.
fn dated_ticks(steps: &RangeInclusive<i64>, calendar: &Calendar) -> Option<Vec<Tick<i64>>> {
    let times: Vec<(i64, DateTime)> =
        (steps.start() - 1..=*steps.end()).filter_map(|t| Some((t, calendar.local_time(t)?))).collect();
    let (&(_, first), later) = times.split_first()?;
    let &(_, last) = times.last()?;
    for unit in &UNITS {
        for multiple in unit.round_multiples {
            let number = |time: DateTime| (unit.count)(time) / multiple;
            if number(last) - number(first) > MOST_TIME_TICKS.min(later.len()) as i64 {
                continue;
            }
            let mut ticks = Vec::new();
            for (&(_, before), &(t, time)) in times.iter().zip(later) {
                if number(time) != number(before) {
                    ticks.push(Tick { at: t, label: time.strftime(unit.label_format).to_string() });
                }
            }
            return Some(ticks);
        }
    }
    None
}
