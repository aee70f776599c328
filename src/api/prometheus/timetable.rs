//! The times that a caller asks for, and the steps of the models that answer.

use std::ops::{Range, RangeInclusive};

use super::notation::{DAY, HOUR, MINUTE, YEAR};

pub(super) const HISTORIES: RangeInclusive<i64> = 10 * MINUTE..=5 * YEAR;
/// Models are refitted once in this many steps. With steps of five minutes, that is at each whole hour.
const STEPS_BETWEEN_FITS: i64 = 12;

/// Evenly spaced times from `start` to `end`. An instant query has only one.
#[derive(Clone, Copy)]
pub(super) struct Times {
    pub start: i64,
    pub end: i64,
    pub step: i64,
}

impl Times {
    pub fn count(self) -> usize {
        ((self.end - self.start) / self.step) as usize + 1
    }

    pub fn iter(self) -> impl Iterator<Item = i64> {
        (0..self.count() as i64).map(move |index| self.start + index * self.step)
    }
}

/// A part of the history.
#[derive(Clone, Copy)]
pub(crate) enum Span {
    Whole,
    /// The steps since the fit, and enough before them to see whether the upstream has changed its past.
    Latest,
}

/// The times at which the history is sampled. Each is a multiple of the step, so that every replica takes the same
/// samples.
#[derive(Clone, Copy)]
pub(super) struct Timetable {
    pub step: i64,
    pub first: i64,
    /// The time of the last step that the models are fitted to.
    pub fitted: i64,
    pub last: i64,
    /// Whether the history ends now.
    pub is_live: bool,
}

impl Timetable {
    pub fn new(asked: Times, history: i64, now: i64) -> Self {
        let step = step_for(history);
        // A panel that zooms in on the recent past keeps the models that it had.
        let is_live = asked.end >= now || asked.start >= now - history / 2;
        let end = if is_live { now } else { asked.end };
        let fitted = end - end % (STEPS_BETWEEN_FITS * step);
        Self { step, first: fitted - history / step * step, fitted, last: end - end % step, is_live }
    }

    pub fn times(self, span: Span) -> Times {
        let start = match span {
            Span::Whole => self.first,
            Span::Latest => self.first.max(self.fitted - STEPS_BETWEEN_FITS * self.step),
        };
        Times { start, end: self.last, step: self.step }
    }

    pub fn recent_steps(self) -> usize {
        ((self.last - self.fitted) / self.step) as usize
    }

    /// The steps, counted from 0, between which all of `times` lie.
    pub fn steps_around(self, times: Times) -> Range<usize> {
        ((times.start - self.first).max(0) / self.step) as usize..self.steps_to(times.end)
    }

    /// The number of steps from the first up to the one at or after `time`.
    pub fn steps_to(self, time: i64) -> usize {
        usize::try_from(time - self.first).map_or(0, |span| span.div_ceil(self.step as usize) + 1)
    }
}

/// The step for a history of this length. It keeps every history within Prometheus's limit of 11,000 steps.
fn step_for(history: i64) -> i64 {
    match history {
        _ if history < DAY => MINUTE,
        _ if history <= 21 * DAY => 5 * MINUTE,
        _ if history <= 63 * DAY => 15 * MINUTE,
        _ if history <= YEAR => HOUR,
        _ => 6 * HOUR,
    }
}
