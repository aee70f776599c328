//! Where a chart's ticks go, and what they say.

use std::ops::RangeInclusive;

use jiff::civil::{DateTime, Weekday};

use crate::calendar::Calendar;

const MOST_TIME_TICKS: usize = 9;

/// 1, 2 or 5 times a power of ten, and at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|factor| factor * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// Round values, from one at or below `low` to one at or above `high`. There are at least two.
pub(super) fn value_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let size = low.abs().max(high.abs());
    let margin = if high / 2.0 - low / 2.0 > 1e-12 * size && size > 1e-290 {
        0.0
    } else {
        (0.05 * size).max(f64::from(size <= 1e-290))
    };
    let (low, high) = (low - margin, high + margin);
    let step = round_step(high / 8.0 - low / 8.0);
    let (first, last) = ((low / step).floor() as i64, (high / step).ceil() as i64);
    (first..=last.clamp(first.saturating_add(1), first.saturating_add(12)))
        .map(|k| k as f64 * step)
        .map(|value| (value, value_label(value, step, size)))
        .collect()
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
pub(super) fn time_ticks(steps: RangeInclusive<i64>, calendar: Option<&Calendar>) -> Vec<(i64, String)> {
    let step = round_step((steps.end() - steps.start()).max(1) as f64 / 8.0).max(1.0) as i64;
    let numbered = steps.clone().filter(|t| t % step == 0).map(|t| (t, t.to_string()));
    calendar.and_then(|calendar| dated_ticks(steps, calendar)).unwrap_or_else(|| numbered.collect())
}

/// A unit of the calendar, as the count of those that have begun; its round multiples; and its labels' format.
type Unit = (fn(DateTime) -> i64, &'static [i64], &'static str);

fn day_number(time: DateTime) -> i64 {
    time.date().duration_since(jiff::civil::Date::MIN).as_hours() / 24
}

const UNITS: [Unit; 7] = [
    (
        |time| day_number(time) * 86_400 + time.time().duration_since(jiff::civil::Time::MIN).as_secs(),
        &[1, 5, 15, 30],
        "%H:%M:%S",
    ),
    (
        |time| day_number(time) * 1440 + 60 * i64::from(time.hour()) + i64::from(time.minute()),
        &[1, 5, 15, 30],
        "%-d %b %H:%M",
    ),
    (|time| day_number(time) * 24 + i64::from(time.hour()), &[1, 3, 6, 12], "%-d %b %H:%M"),
    (day_number, &[1, 2], "%-d %b %Y"),
    (|time| (day_number(time) - i64::from(time.weekday().since(Weekday::Monday))) / 7, &[1, 2], "%-d %b %Y"),
    (|time| 12 * i64::from(time.year()) + i64::from(time.month()) - 1, &[1, 2, 3, 6], "%b %Y"),
    (|time| time.year().into(), &[1, 2, 5, 10, 20, 50, 100, 500, 2000], "%Y"),
];

/// The steps with which a new unit begins, for the finest unit that gives few enough, but none finer than the steps.
fn dated_ticks(steps: RangeInclusive<i64>, calendar: &Calendar) -> Option<Vec<(i64, String)>> {
    let times: Vec<(i64, DateTime)> =
        (steps.start() - 1..=*steps.end()).filter_map(|t| Some((t, calendar.local_time(t)?))).collect();
    let choices = UNITS
        .into_iter()
        .flat_map(|(count, multiples, format)| multiples.iter().map(move |&multiple| (count, multiple, format)));
    choices.into_iter().find_map(|(count, multiple, format)| {
        let number = |index: usize| count(times[index].1) / multiple;
        let last = times.len().checked_sub(1)?;
        let begins = (1..=last).filter(|&index| number(index) != number(index - 1));
        let ticks = begins.map(|index| (times[index].0, times[index].1.strftime(format).to_string()));
        (number(last) - number(0) <= MOST_TIME_TICKS.min(last) as i64).then(|| ticks.collect())
    })
}
