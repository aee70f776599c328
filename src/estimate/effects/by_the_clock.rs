//! What data that goes by the clock gets before the selector runs: the effects of its dates if its steps are under a
//! day, and its profile of the week.

use super::by_day::HourlySample;
use super::column::Changes;
use super::proposal::{Proposal, Selected, Term};
use crate::budget::Budget;
use crate::calendar::Calendar;
use crate::error::Result;
use crate::estimate::evidence::{Evidence, penalty_if_expected};
use crate::estimate::fit::Fit;
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::profile::{self, Profile};
use crate::estimate::sample::Sample;
use crate::forecast::Series;
use crate::model::real::add_scaled;
use crate::model::{CalendarEffects, Column, StepTimes, WeekProfile};

/// The selector judges a profile by all weeks alike, though it is made for the latest ones. So it pays for only this
/// share of its coefficients: with all, real profiles were lost, and with none, those of three weeks' chance were kept.
const PROFILE_SHARE: f64 = 0.5;

/// A sample's steps on the calendar.
pub(super) struct Dated<'a> {
    pub steps: &'a Calendar,
    pub times: StepTimes,
}

#[derive(Default)]
pub(super) struct Beforehand {
    /// The effects of dates on data with steps under a day.
    pub calendar: CalendarEffects,
    pub profile: Option<Profile>,
}

pub(super) struct ByTheClock<'a> {
    pub series: &'a Series<'a>,
    pub plan: &'a Plan,
    pub period: Period,
    pub dated: Option<&'a Dated<'a>>,
    pub budget: &'a Budget,
}

impl ByTheClock<'_> {
    pub fn effects(&self, sample: &Sample, seeks_dates: bool) -> Result<Beforehand> {
        let dated = self.dated.filter(|dated| self.period.is_profiled || dated.steps.frequency.is_absolute());
        let Some(&Dated { steps, ref times }) = dated else { return Ok(Beforehand::default()) };
        let mut sample = self.less_roughly(sample, &sample.regressor_columns())?;
        let has_outliers = !self.plan.is_intermittent;
        let mut profile = profile::estimate(&sample, steps, times, has_outliers, self.budget)?;
        let mut calendar = CalendarEffects::default();
        if steps.frequency.is_absolute() && seeks_dates {
            let least_variance = sample.resolution(self.series).powi(2);
            let week = profile.as_ref().map(|profile| &profile.week);
            let hourly = HourlySample { sample: &sample, steps, times, profile: week, least_variance, has_outliers };
            calendar = hourly.select_dates(self.plan, self.budget)?;
        }
        if self.period.is_profiled && !calendar.is_empty() {
            add_scaled(&mut sample.values, -1.0, &calendar.of_dates(steps, times, self.budget)?);
            profile = profile::estimate(&sample, steps, times, has_outliers, self.budget)?;
        }
        Ok(Beforehand { calendar, profile: profile.filter(|_| self.period.is_profiled) })
    }

    /// The profile of what some `regressors` leave of the `sample`, if its period takes one.
    pub fn profile(&self, sample: &Sample, regressors: &[Column]) -> Result<Option<Profile>> {
        let Some(Dated { steps, times }) = self.dated.filter(|_| self.period.is_profiled) else { return Ok(None) };
        profile::estimate(
            &self.less_roughly(sample, regressors)?,
            steps,
            times,
            !self.plan.is_intermittent,
            self.budget,
        )
    }

    /// The `sample` less the part of some `regressors` under a pilot that knows no other effect.
    fn less_roughly(&self, sample: &Sample, regressors: &[Column]) -> Result<Sample> {
        if regressors.is_empty() {
            return Ok(sample.clone());
        }
        let specification = self.period.pilot(self.plan, regressors);
        let start = specification.arma.smoothing_start();
        let mut effects = Fit::near(&sample.filled(self.period.whole), specification, start, self.budget)?.effects;
        effects.retain(|effect| matches!(effect.column, Column::Regressor(_)));
        Ok(Sample { values: sample.less(&effects), ..sample.clone() })
    }
}

/// The profile, as an effect that the selector starts with and may drop.
pub(super) fn selected_profile(profile: &Profile, times: &StepTimes, unit: f64) -> Selected {
    let week = WeekProfile(profile.week.0.iter().map(|value| value / unit).collect());
    let values = week.along(&times.clock);
    let proposal = Proposal::new(Term::Profile(week), Changes::of_all(&values), penalty_if_expected(1));
    let degrees_of_freedom = (PROFILE_SHARE * profile.degrees_of_freedom).max(1.0);
    Selected {
        proposal: Proposal { degrees_of_freedom, ..proposal },
        size: 1.0,
        evidence: Evidence::single(f64::INFINITY),
    }
}
