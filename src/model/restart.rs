//! A running total that starts again with each month, quarter or year.

use std::ops::Range;

use super::step_times::StepTimes;
use super::transform::Transform;
use crate::calendar::{Calendar, DAY, Frequency, month_of, start_of_month};

/// The effect of a running total that is reset. It adds `size` · g(days since the last reset), where g is the model's
/// transform. A total that grows at a steady rate has exactly that shape on every Box–Cox scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Restart {
    /// The months from one start to the next: 1, 3 or 12.
    pub months: i64,
    /// A month in which it starts, where January is 1.
    pub first_month: i64,
    pub size: f64,
}

impl Restart {
    /// The local times from the start before `local` to the next one.
    pub fn span_holding(self, local: i64) -> Range<i64> {
        let month = month_of(local);
        let first = month - (month + 1 - self.first_month).rem_euclid(self.months);
        start_of_month(first).unwrap_or(local)..start_of_month(first + self.months).unwrap_or(i64::MAX)
    }

    /// The effect at each step. Days are counted to the end of the step, or to the end of its first day if it is
    /// longer.
    pub fn along(self, steps: &Calendar, times: &StepTimes, transform: Transform) -> Vec<f64> {
        let step = if let Frequency::Microseconds(length) = steps.frequency { length.min(DAY) } else { DAY };
        let mut span = 0..0;
        let mut values = Vec::with_capacity(times.clock.len());
        for &local in &times.clock {
            if !span.contains(&local) {
                span = self.span_holding(local);
            }
            let days = (local - span.start + step) as f64 / DAY as f64;
            values.push(self.size * transform.apply(days, 0).unwrap_or_default());
        }
        values
    }
}
