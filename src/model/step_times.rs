//! The local times and the days of consecutive steps, from which calendar effects are computed.

use std::ops::Range;

use super::date_effect::FURTHEST_DAYS;
use crate::budget::Budget;
use crate::calendar::{Calendar, Months};
use crate::error::{FaultKind, Result};

/// About how many operations it takes to find a step's time.
const WORK_PER_STEP: usize = 100;

pub(crate) struct StepTimes {
    /// Each step's local time.
    pub clock: Vec<i64>,
    /// Each step's days, from 1970.
    pub days: Vec<Range<i64>>,
}

impl StepTimes {
    pub fn new(calendar: &Calendar, start: i64, length: usize, budget: &Budget) -> Result<Self> {
        budget.spend(WORK_PER_STEP * length)?;
        let Some(clock) = (start..).take(length).map(|t| calendar.clock(t)).collect::<Option<Vec<i64>>>() else {
            let detail = "The model's calendar has no dates outside the years 1 to 9999.";
            return Err(FaultKind::OverLimit.at("model.calendar", detail, "Correct `start`, or lower `horizon`."));
        };
        Ok(Self { days: clock.iter().map(|&local| calendar.days_of_step(local)).collect(), clock })
    }

    pub fn all_days(&self) -> Range<i64> {
        match (self.days.first(), self.days.last()) {
            (Some(first), Some(last)) => first.start..last.end,
            _ => 0..0,
        }
    }

    /// The months in which an occasion can affect these steps, if its effect extends `reach` days.
    pub fn months(&self, reach: i64) -> Months {
        let Range { start, end } = self.all_days();
        let reach = reach.min(2 * FURTHEST_DAYS);
        Months::over(start - reach..end + reach)
    }

    /// The indices of the steps that overlap `day`.
    pub fn steps_on(&self, day: i64) -> Range<usize> {
        self.days.partition_point(|days| days.end <= day)..self.days.partition_point(|days| days.start <= day)
    }
}
