//! From a series to the sample that is fitted: on its chosen scale, and less its calendar effects and
//! outliers.
//!
//! Each choice needs the others. So those are sought on a likely scale, the transform is chosen without
//! them, and they are sought again if it is another.

use super::fit::Shape;
use super::period::Period;
use super::plan::Plan;
use super::sample::Sample;
use super::time_limit::TimeLimit;
use super::{calendar, outliers, transform_choice};
use crate::error::Result;
use crate::forecast::Series;
use crate::model::{Column, Transform};

pub(super) struct Preparation<'a> {
    pub series: &'a Series<'a>,
    pub plan: &'a Plan,
    pub regressors: &'a [Column],
    /// The most steps in a sample.
    pub longest: usize,
    pub time_limit: &'a TimeLimit<'a>,
}

impl Preparation<'_> {
    /// The sample on the scale that is likely to be chosen.
    pub fn first_look(&self, period: Period) -> Result<Sample> {
        let is_open =
            (self.plan.seeks_outliers() || self.seeks_calendar()) && transform_choice::is_open(self.series, self.plan);
        let given = self.plan.transform.unwrap_or_default();
        self.on(if is_open { transform_choice::likely(self.series, self.plan) } else { given }, period)
    }

    /// The sample on the scale that suits `pilot` best.
    pub fn settled(&self, first_look: Sample, period: Period, pilot: Shape) -> Result<Sample> {
        let transform = transform_choice::choose(self.series, &first_look, period, self.plan, pilot, self.time_limit)?;
        if transform == first_look.transform { Ok(first_look) } else { self.on(transform, period) }
    }

    fn seeks_calendar(&self) -> bool {
        self.series.calendar.is_some() && (self.plan.seeks_calendar() || self.plan.holidays.is_named())
    }

    fn on(&self, transform: Transform, period: Period) -> Result<Sample> {
        let mut sample = Sample::new(self.series, transform, self.longest)?;
        if self.seeks_calendar() {
            let find = |budget: &_| calendar::find(self.series, &sample, period, self.plan, self.regressors, budget);
            let findings = self.time_limit.attempt(find)?.unwrap_or_default();
            sample = sample.without_calendar(findings);
        }
        if !self.plan.seeks_outliers() {
            return Ok(sample);
        }
        let find = |budget: &_| outliers::find(self.series, &sample, period, self.plan, self.regressors, budget);
        let findings = self.time_limit.attempt(find)?.unwrap_or_default();
        Ok(sample.without(findings))
    }
}
