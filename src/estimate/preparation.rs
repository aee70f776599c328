//! From a series to the sample that is fitted: on its chosen scale, and less its regression effects.
//!
//! Each choice needs the other. So the effects are selected on a likely scale, the transform is chosen without them,
//! and they are selected again if it is another.

use std::sync::Arc;

use super::decays;
use super::effects::{EffectSearch, SelectedColumns, make_readable};
use super::fit::Specification;
use super::period::Period;
use super::plan::Plan;
use super::regressor_term::RegressorTerm;
use super::sample::Sample;
use super::time_limit::TimeLimit;
use super::transform_choice::{self, TransformChoice};
use crate::budget::Budget;
use crate::error::Result;
use crate::forecast::Series;
use crate::model::Transform;

pub(super) struct Preparation<'a> {
    pub series: &'a Series<'a>,
    pub plan: &'a Plan,
    /// Those of the regressors, before any is selected.
    pub terms: &'a [RegressorTerm],
    /// The most steps in a sample.
    pub longest: usize,
    pub time_limit: &'a TimeLimit<'a>,
}

/// A sample less its effects, and their columns if the transform is still to be chosen.
pub(super) struct Adjusted {
    pub sample: Sample,
    columns: Option<SelectedColumns>,
}

impl Preparation<'_> {
    /// On the scale that is likely to be chosen.
    pub fn on_likely_scale(&self, period: Period) -> Result<Adjusted> {
        if transform_choice::is_open(self.series, self.plan) {
            return self.on(transform_choice::likely(self.series, self.plan), period, true);
        }
        self.on(self.plan.transform.unwrap_or_default(), period, false)
    }

    /// The sample on the scale that suits `pilot` best.
    pub fn on_best_scale(&self, first: Adjusted, period: Period, pilot: Specification) -> Result<Sample> {
        let Self { series, plan, longest, .. } = *self;
        let choice = TransformChoice { series, plan, period, pilot, longest, columns: first.columns.as_ref() };
        let transform = choice.best(&first.sample, self.time_limit)?;
        if transform == first.sample.transform {
            Ok(first.sample)
        } else {
            Ok(self.on(transform, period, false)?.sample)
        }
    }

    fn on(&self, transform: Transform, period: Period, keeps_columns: bool) -> Result<Adjusted> {
        let Self { series, plan, terms, .. } = *self;
        let mut plain = Sample::new(series, transform, self.longest)?.with_terms(series, terms.to_vec());
        if let Some(borrowed) = &plan.borrowed {
            borrowed.take_out_of(&mut plain, series.calendar, self.time_limit.budget)?;
        }
        let pilot = period.pilot(plan, &plain.regressor_columns());
        let plain = decays::under_pilot(plain, series, pilot, self.time_limit)?;
        let mut adjusted = None;
        if plan.is_a_search() || plan.seeks_outliers() || plan.seeks_calendar() || plan.holidays.is_named() {
            let search = |budget: &Budget| EffectSearch { series, plan, period, budget }.run(&plain, keeps_columns);
            adjusted = self.time_limit.attempt(search)?;
        }
        let (mut sample, columns) = adjusted.unwrap_or((plain, None));
        if let Some(borrowed) = &plan.borrowed {
            let mut effects = Arc::unwrap_or_clone(std::mem::take(&mut sample.effects));
            borrowed.add_to(&mut effects);
            make_readable(Arc::make_mut(&mut effects.calendar), &sample, 4 * period.whole);
            sample.effects = Arc::new(effects);
        }
        Ok(Adjusted { sample, columns })
    }
}
