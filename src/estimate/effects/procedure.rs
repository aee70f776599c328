//! Gives a sample the proposers that suit it, runs the selector, and takes the effects out.

use std::sync::Arc;

use super::by_the_clock::{Beforehand, ByTheClock, Dated, selected_profile};
use super::column::Changes;
use super::model_terms::{add_calendar_terms, add_terms_in_t, less_regressors, make_readable, regressor_terms};
use super::pilot::Pilot;
use super::proposal::{Selected, Term};
use super::proposers::{
    Cycles, DateProposers, Harmonics, OCTAVES, Outliers, RegressorProposer, Restarts, SlopeChanges,
};
use super::scores::Proposer;
use super::selected_columns::SelectedColumns;
use super::selector::Selector;
use super::{last_surprise, shifts};
use crate::budget::Budget;
use crate::calendar::Frequency;
use crate::error::Result;
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::regression_effects::RegressionEffects;
use crate::estimate::sample::Sample;
use crate::forecast::{AlternativeExplanation, Series};
use crate::model::real::add_scaled;
use crate::model::{CalendarEffects, StepTimes, summed_effects};

/// Noise below this share of the largest value is rounding.
const ROUNDING: f64 = 1e-11;
/// Dates are sought in no more days than this, which bounds the memory that their proposers need.
const MOST_DAYS: usize = 200_000;
/// The year around a week has no more than 31 harmonics, since dates describe what is sharper.
const OUTER_OCTAVES: u32 = 5;

pub(in crate::estimate) struct EffectSearch<'a> {
    pub series: &'a Series<'a>,
    pub plan: &'a Plan,
    pub period: Period,
    pub budget: &'a Budget,
}

impl EffectSearch<'_> {
    /// The `sample` less its effects, and their columns if it has any and `keeps_columns`.
    pub fn run(&self, sample: &Sample, keeps_columns: bool) -> Result<(Sample, Option<SelectedColumns>)> {
        let dated = self.dated(sample)?;
        let clock = ByTheClock {
            series: self.series,
            plan: self.plan,
            period: self.period,
            dated: dated.as_ref(),
            budget: self.budget,
        };
        let Beforehand { mut calendar, mut profile } =
            clock.effects(sample, dated.as_ref().is_some_and(|dated| self.seeks_dates(dated)))?;
        let mut effects = RegressionEffects::default();
        let rest = self.less(sample, &effects, &calendar, dated.as_ref())?;
        let regressors = RegressorProposer::new(sample, self.plan, self.period);
        let fixed = regressors.fixed.clone();
        let selects_regressors = !regressors.is_empty();
        if selects_regressors {
            // The regressors' columns lose their own profiles, so the series must lose the whole of its own.
            profile = clock.profile(&rest, &fixed)?;
        }

        let longer_steps =
            dated.as_ref().filter(|dated| !dated.steps.frequency.is_absolute() && self.seeks_dates(dated));
        let dates = longer_steps.map(|dated| DateProposers::new(&rest, &dated.times));
        let pilot_columns = [fixed.clone(), self.plan.wave_columns()].concat();
        let mut pilot = Pilot::new(&rest, self.period.of_airline_pilot(rest.len()), pilot_columns);
        let mut selected = Vec::new();
        if let (Some(profile), Some(dated)) = (&profile, &dated) {
            selected.push(selected_profile(profile, &dated.times, pilot.unit));
        }
        let mut proposers = self.proposers(&rest, dated.as_ref(), dates.as_ref());
        if selects_regressors {
            selected.extend(regressors.straight_effects());
            selected = pilot.resized(selected, self.budget)?;
            proposers.push(Box::new(regressors));
        }
        if !proposers.is_empty() || !selected.is_empty() {
            let least_variance = (sample.resolution(self.series) / pilot.unit).max(ROUNDING).powi(2);
            selected = Selector { proposers, least_variance, budget: self.budget }.select(&mut pilot, selected)?;
        }

        let mut columns = None;
        if keeps_columns && !(selected.is_empty() && calendar.is_empty()) {
            let mut all: Vec<Changes> = selected.iter().map(|one| one.proposal.column.clone()).collect();
            if let Some(Dated { steps, times }) = dated.as_ref().filter(|_| !calendar.is_empty()) {
                all.push(Changes::of_all(&calendar.of_dates(steps, times, self.budget)?));
            }
            columns = Some(SelectedColumns::new(pilot.fit(&selected, self.budget)?, all, self.budget)?);
        }
        (selected, effects.other_reading) = self.with_outliers_settled(selected, &mut pilot)?;
        selected.retain(|one| self.goes_into_the_model(&one.proposal.term));
        add_terms_in_t(&mut effects, &selected, pilot.unit, sample, self.series);
        add_calendar_terms(&mut calendar, &selected, pilot.unit);
        if selects_regressors && calendar.profile.is_some() {
            let values = less_regressors(&rest, self.series, &selected, pilot.unit);
            profile = clock.profile(&Sample { values, ..rest }, &fixed)?;
            calendar.profile = profile.as_ref().map(|profile| profile.week.clone());
        }
        if let Some(dated) = &dated {
            calendar.region = self.plan.holidays.region;
            make_readable(&mut calendar, sample, 4 * dated.steps.steps_in_a_week().unwrap_or(3));
        }
        if let Some(profile) = profile.filter(|_| calendar.profile.is_some()) {
            effects.profile_degrees_of_freedom = profile.degrees_of_freedom;
        }
        let mut adjusted = self.less(sample, &effects, &calendar, dated.as_ref())?;
        adjusted.effects = Arc::new(RegressionEffects { calendar: Arc::new(calendar), ..effects });
        // The regressors' effects stay in the values, since each model estimates them again.
        Ok((adjusted.with_terms(self.series, regressor_terms(sample, &fixed, &selected)), columns))
    }

    fn dated(&self, sample: &Sample) -> Result<Option<Dated<'_>>> {
        let is_wanted = self.plan.seeks_calendar() || self.plan.holidays.is_named();
        let Some(steps) = self.series.calendar.filter(|_| is_wanted) else { return Ok(None) };
        Ok(Some(Dated { steps, times: StepTimes::new(steps, sample.start, sample.len(), self.budget)? }))
    }

    /// A step of half a year or more holds nearly the same dates each time.
    fn seeks_dates(&self, dated: &Dated) -> bool {
        let is_wanted = self.plan.seeks_dates() || self.plan.holidays.is_named();
        is_wanted && dated.times.all_days().count() <= MOST_DAYS && dated.steps.frequency.usual_days() < 200.0
    }

    /// A new kind of effect is added here.
    fn proposers<'a>(
        &self,
        sample: &Sample,
        dated: Option<&'a Dated>,
        dates: Option<&'a DateProposers>,
    ) -> Vec<Box<dyn Proposer + 'a>> {
        let (plan, period) = (self.plan, self.period);
        let airline_period = period.of_airline_pilot(sample.len());
        let mut proposers: Vec<Box<dyn Proposer>> = Vec::new();
        // In intermittent demand, every order is far from a Gaussian forecast.
        if plan.seeks_outliers() && !plan.is_intermittent {
            proposers.push(Box::new(Outliers { period }));
            if plan.is_a_search() {
                proposers.push(Box::new(SlopeChanges));
            }
        }
        if let Some(Dated { steps, times }) = dated {
            let is_monthly = matches!(steps.frequency, Frequency::Months(_));
            if let Some(dates) = dates {
                proposers.extend(if is_monthly {
                    dates.in_months(plan, airline_period > 1)
                } else {
                    dates.in_days(plan)
                });
            }
            if plan.seeks_dates() && !is_monthly {
                proposers.push(Box::new(Restarts::new(steps, times, sample.transform)));
            }
        }
        if plan.harmonics.is_some() || (proposers.is_empty() && !plan.is_a_search()) {
            return proposers;
        }

        let mut known_periods = Vec::new();
        if airline_period == 1 && !period.is_profiled && period.has_come_round(sample.len()) {
            known_periods.push(period.exact);
            proposers.push(Box::new(Harmonics { period: period.exact, octaves: OCTAVES, other_period: 1.0 }));
        }
        if let Some(outer) = period.outer(sample.len()) {
            known_periods.push(outer);
            proposers.push(Box::new(Harmonics { period: outer, octaves: OUTER_OCTAVES, other_period: period.exact }));
        }
        if plan.seeks_cycles(self.series) {
            let week = period.week.filter(|_| period.is_profiled);
            known_periods.extend(week);
            let other_period = week.unwrap_or(period.exact);
            proposers.push(Box::new(Cycles { other_period, known_periods }));
        }
        proposers
    }

    /// The harmonics of a season that the model describes in another way served only to judge the other effects by.
    fn goes_into_the_model(&self, term: &Term) -> bool {
        let &Term::Harmonics { period, .. } = term else { return true };
        let has_other_terms = !self.period.is_long || self.plan.season_effects == Some(true);
        self.plan.is_a_search() && !(period == self.period.exact && has_other_terms)
    }

    /// The same with only lasting shifts, each run as spikes, and one reading of a surprise at the end.
    fn with_outliers_settled(
        &self,
        selected: Vec<Selected>,
        pilot: &mut Pilot,
    ) -> Result<(Vec<Selected>, Option<AlternativeExplanation>)> {
        if !selected.iter().any(Selected::is_set_aside) {
            return Ok((selected, None));
        }
        let selected = shifts::keep_new_levels(selected, pilot);
        let (selected, other_reading) = last_surprise::settle(selected, pilot, self.period.whole);
        let other_reading = other_reading
            .map(|other_reading| AlternativeExplanation { offset: other_reading.offset * pilot.unit, ..other_reading });
        Ok((pilot.resized(selected, self.budget)?, other_reading))
    }

    fn less(
        &self,
        sample: &Sample,
        effects: &RegressionEffects,
        calendar: &CalendarEffects,
        dated: Option<&Dated>,
    ) -> Result<Sample> {
        let mut values = sample.less(&effects.in_t);
        if !effects.outliers.is_empty() {
            let of_outliers = summed_effects(&effects.outliers, effects.fading_rate, sample.start, sample.len());
            add_scaled(&mut values, -1.0, &of_outliers);
        }
        if let Some(Dated { steps, times }) = dated.filter(|_| !calendar.is_empty()) {
            add_scaled(&mut values, -1.0, &calendar.along(steps, times, sample.transform, self.budget)?);
        }
        Ok(Sample { values, ..sample.clone() })
    }
}
