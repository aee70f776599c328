//! The proposers of dates that a sample of days, weeks or months gets.

use super::blocks::Blocks;
use super::dates::Dates;
use super::day_grid::DayGrid;
use super::holiday_shape::{DayOfRest, HolidayShape};
use super::holidays::Holidays;
use crate::estimate::effects::scores::Proposer;
use crate::estimate::plan::Plan;
use crate::estimate::sample::Sample;
use crate::model::StepTimes;

pub(in crate::estimate::effects) struct DateProposers {
    grid: DayGrid,
    day_of_rest: Option<DayOfRest>,
}

impl DateProposers {
    pub fn new(sample: &Sample, times: &StepTimes) -> Self {
        let is_daily = times.days.first().is_some_and(|days| days.end - days.start == 1);
        let day_of_rest = if is_daily { DayOfRest::of(sample, times) } else { None };
        Self { grid: DayGrid::new(times, &sample.observed), day_of_rest }
    }

    pub fn day_of_rest(&self) -> Option<usize> {
        self.day_of_rest.as_ref().map(|day| day.weekday)
    }

    /// For steps of days or weeks.
    pub fn in_days(&self, plan: &Plan) -> Vec<Box<dyn Proposer + '_>> {
        let grid = &self.grid;
        let mut proposers: Vec<Box<dyn Proposer>> = vec![
            Box::new(Holidays::in_days(grid, plan)),
            Box::new(Dates::new(grid, plan.seeks_dates())),
            Box::new(Blocks::new(grid, plan)),
        ];
        if let Some(day_of_rest) = &self.day_of_rest {
            proposers.push(Box::new(HolidayShape { grid, day_of_rest }));
        }
        proposers
    }

    /// For months and quarters.
    pub fn in_months(&self, plan: &Plan, has_a_season: bool) -> Vec<Box<dyn Proposer + '_>> {
        vec![Box::new(Holidays::in_months(&self.grid, plan, has_a_season))]
    }
}
