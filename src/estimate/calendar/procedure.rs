//! The steps that find a sample's calendar effects, in order.

use std::sync::Arc;

use super::dates::{DateSearch, REACH};
use super::evidence::Errors;
use super::holiday_shape::{DayOfRest, share_of};
use super::profile::{self, Profile};
use super::surroundings::{self, less};
use super::units::Units;
use super::{cycles, months};
use crate::budget::Budget;
use crate::calendar::{Calendar, DAY, Frequency, Months};
use crate::error::Result;
use crate::estimate::descriptive::median;
use crate::estimate::fit::Fit;
use crate::estimate::period::{Period, takes_a_profile};
use crate::estimate::plan::Plan;
use crate::estimate::sample::{CalendarFindings, Sample};
use crate::forecast::Series;
use crate::model::real::largest_size;
use crate::model::{CalendarEffects, Column, DateEffect, Occasion, StepTimes, Transform, WeekProfile, rounded};
use crate::warning::Warning;

/// Fewer units than this have no surroundings to stand out from, and more than that are too thinly spread.
const FEWEST_UNITS: usize = 14;
const MOST_DAYS: usize = 200_000;
/// Noise below this share of the largest value is rounding.
const ROUNDING: f64 = 1e-6;

struct Search<'a> {
    steps: &'a Calendar,
    times: StepTimes,
    /// On the sample's scale, and less what its regressors explain.
    values: Vec<Option<f64>>,
    plan: &'a Plan,
    is_robust: bool,
    least_scale: f64,
    budget: &'a Budget,
}

/// The calendar effects of a `sample` that was taken from `series`.
pub(in crate::estimate) fn find(
    series: &Series,
    sample: &Sample,
    period: Period,
    plan: &Plan,
    regressors: &[Column],
    budget: &Budget,
) -> Result<CalendarFindings> {
    let mut effects = CalendarEffects { region: plan.holidays.region, ..CalendarEffects::default() };
    let mut freedom = 0.0;
    let Some(steps) = series.calendar else { return Ok(CalendarFindings::default()) };
    let fit_pilot = || {
        let shape = period.pilot(plan, regressors);
        Fit::near(&sample.filled(period.whole), shape.clone(), shape.arma.smoothing_start(), budget)
    };
    let is_monthly = matches!(steps.frequency, Frequency::Months(_));
    let pilot = if is_monthly || !regressors.is_empty() { Some(fit_pilot()?) } else { None };
    let mut explained = pilot.as_ref().map(|fit| fit.effects.clone()).unwrap_or_default();
    explained.retain(|effect| matches!(effect.column, Column::Regressor(_)));
    let search = Search {
        steps,
        times: StepTimes::new(steps, sample.start, sample.len(), budget)?,
        values: sample.with_gaps(sample.less(&explained)),
        plan,
        is_robust: !series.is_mostly_zeros(),
        least_scale: (ROUNDING * largest_size(&sample.values)).max(sample.resolution(series)),
        budget,
    };

    let mut profile = search.profile(&search.values)?;
    let seeks_dates = plan.seeks_dates() || plan.holidays.is_named();
    if seeks_dates && search.times.all_days().count() <= MOST_DAYS && steps.frequency.usual_days() < 200.0 {
        match pilot.filter(|_| is_monthly) {
            Some(pilot) => effects.dates = search.in_months(&pilot)?,
            None => search.in_days(profile.as_ref().map(|profile| &profile.week), &mut effects)?,
        }
    }
    if period.is_profiled && !effects.is_empty() {
        profile = search.profile(&less(&search.values, &effects.along(steps, &search.times, budget)?))?;
    }
    if let Some(profile) = profile.filter(|_| period.is_profiled) {
        effects.profile = Some(profile.week);
        freedom = profile.freedom;
    }
    search.make_readable(&mut effects, sample);
    let sums = effects.along(steps, &search.times, budget)?;
    let of_dates = effects.of_dates(steps, &search.times, budget)?;
    Ok(CalendarFindings { effects: Arc::new(effects), sums, of_dates, freedom })
}

/// The profile's part in each value of a `sample`.
pub(in crate::estimate) fn profile_part(series: &Series, sample: &Sample, budget: &Budget) -> Result<Vec<f64>> {
    let Some(steps) = series.calendar else { return Ok(Vec::new()) };
    let times = StepTimes::new(steps, sample.start, sample.len(), budget)?;
    let profile = profile_of(&sample.with_gaps(sample.values.clone()), steps, &times, true, budget)?;
    Ok(profile.map(|profile| times.clock.iter().map(|&local| profile.week.at(local)).collect()).unwrap_or_default())
}

fn profile_of(
    values: &[Option<f64>],
    steps: &Calendar,
    times: &StepTimes,
    is_robust: bool,
    budget: &Budget,
) -> Result<Option<Profile>> {
    let Some(length) = steps.frequency.slot_length().filter(|_| takes_a_profile(steps)) else { return Ok(None) };
    budget.spend(500 * values.len())?;
    if length < DAY {
        return Ok(profile::estimate(values, &times.clock, (DAY / length) as usize, is_robust));
    }
    let by_weekday = surroundings::weekday_effects(&Units::new(values, times, steps.frequency));
    let freedom = by_weekday.iter().flatten().count() as f64;
    Ok(Some(Profile { week: WeekProfile(by_weekday.map(Option::unwrap_or_default).to_vec()), freedom }))
}

/// Says so if what the user named has no effect in the model.
pub(in crate::estimate) fn describe(effects: &CalendarEffects, plan: &Plan) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let has = |is_it: &dyn Fn(&Occasion) -> bool| effects.dates.iter().any(|effect| is_it(&effect.occasion));
    if let Some(region) = plan.holidays.region
        && !has(&|occasion| matches!(occasion, Occasion::Holiday(_)))
    {
        warnings.push(Warning::DatesWithoutEffect(format!("the holidays of {}", region.code)));
    }
    for event in &plan.holidays.events {
        if !has(&|occasion| matches!(occasion, Occasion::Event(own) if own == event)) {
            warnings.push(Warning::DatesWithoutEffect(format!("the dates of {:?}", event.name)));
        }
    }
    warnings
}

impl Search<'_> {
    fn profile(&self, values: &[Option<f64>]) -> Result<Option<Profile>> {
        profile_of(values, self.steps, &self.times, self.is_robust, self.budget)
    }

    fn units(&self, values: &[Option<f64>]) -> Units {
        Units::new(values, &self.times, self.steps.frequency)
    }

    fn in_months(&self, pilot: &Fit) -> Result<Vec<DateEffect>> {
        let terms = pilot.shape.arma.terms(&pilot.point);
        months::find(&self.units(&self.values), &self.times.months(0), &terms, self.plan, self.least_scale, self.budget)
    }

    /// For steps of weeks and less. What is found in a first pass makes the surroundings clearer for a second.
    fn in_days(&self, profile: Option<&WeekProfile>, effects: &mut CalendarEffects) -> Result<()> {
        let usual: Vec<f64> =
            self.times.clock.iter().map(|&local| profile.map_or(0.0, |week| week.at(local))).collect();
        let values = less(&self.values, &usual);
        let units = self.units(&values);
        if units.values.iter().flatten().count() < FEWEST_UNITS {
            return Ok(());
        }
        let months = self.times.months(REACH);
        let first = self.search_dates(&units, &units, &months, [1.0; 7])?;
        effects.dates = first.found.clone();
        if self.plan.seeks_dates() {
            self.budget.spend(500 * units.days.len())?;
            effects.cycles.extend(cycles::find(&self.units(&self.less(&values, effects)?)));
        }
        if effects.is_empty() {
            return Ok(());
        }

        let has_feasts = effects.dates.iter().any(|effect| effect.occasion.is_a_feast()) && units.length() == 1;
        let by_weekday = surroundings::weekday_effects(&self.units(&self.values));
        let day_of_rest = DayOfRest::among(by_weekday, first.errors.scale()).filter(|_| has_feasts);
        let shape = day_of_rest.as_ref().map_or([1.0; 7], |rest| rest.by_weekday(&first));
        let cleaned = self.units(&self.less(&values, effects)?);
        effects.dates.clear();
        let without_cycles = self.units(&self.less(&values, effects)?);
        effects.dates = self.search_dates(&without_cycles, &cleaned, &months, shape)?.found;

        if shape != [1.0; 7] && effects.dates.iter().any(|effect| effect.occasion.is_a_feast()) {
            effects.holiday_shape = Some(WeekProfile(shape.to_vec()));
        }
        if let (Some(rest), Some(profile)) = (day_of_rest, profile) {
            self.shape_the_day(&values, rest.contrast(profile), shape, effects)?;
        }
        Ok(())
    }

    fn less(&self, values: &[Option<f64>], effects: &CalendarEffects) -> Result<Vec<Option<f64>>> {
        Ok(less(values, &effects.along(self.steps, &self.times, self.budget)?))
    }

    /// Compares the `units` with their surroundings in `cleaned`.
    fn search_dates<'a>(
        &'a self,
        units: &'a Units,
        cleaned: &Units,
        months: &'a Months,
        shape: [f64; 7],
    ) -> Result<DateSearch<'a>> {
        self.budget.spend(500 * units.days.len())?;
        let per_unit = (self.values.len() as f64 / units.days.len() as f64).max(1.0);
        let errors =
            Errors::new(less(&units.values, &surroundings::expected(cleaned)), self.least_scale / per_unit.sqrt());
        let mut search = DateSearch { units, months, errors, shape, found: Vec::new(), budget: self.budget };
        search.run(self.plan)?;
        Ok(search)
    }

    /// Adds to the feasts' shape by weekday as much of the `contrast` with a day of rest as they show.
    fn shape_the_day(
        &self,
        values: &[Option<f64>],
        contrast: WeekProfile,
        by_weekday: [f64; 7],
        effects: &mut CalendarEffects,
    ) -> Result<()> {
        let mut feasts = CalendarEffects { holiday_shape: Some(contrast.clone()), ..CalendarEffects::default() };
        feasts.dates.extend(effects.dates.iter().filter(|effect| effect.occasion.is_a_feast()).cloned());
        let mut errors = self.less(values, effects)?;
        let days = self.units(&errors);
        for (error, step) in errors.iter_mut().zip(&self.times.days) {
            *error = error.and_then(|error| Some(error - days.values[days.holding(step.start)?]?));
        }
        let share = share_of(&feasts.of_dates(self.steps, &self.times, self.budget)?, &errors);
        if share != 0.0 {
            let slots = contrast.0.len() / 7;
            let shape = contrast.0.iter().enumerate().map(|(slot, own)| by_weekday[slot / slots] + share * own);
            effects.holiday_shape = Some(WeekProfile(shape.collect()));
        }
        Ok(())
    }

    /// Drops digits that are far below the noise, and says what each effect does at the latest level.
    fn make_readable(&self, effects: &mut CalendarEffects, sample: &Sample) {
        let round = |values: &mut [f64]| {
            let scale = 10_f64.powf(5.0 - largest_size(values).log10().ceil());
            for value in values.iter_mut().filter(|_| scale.is_normal()) {
                *value = (*value * scale).round() / scale + 0.0;
            }
        };
        for profile in [&mut effects.profile, &mut effects.holiday_shape].into_iter().flatten() {
            round(&mut profile.0);
        }
        for cycle in &mut effects.cycles {
            round(&mut cycle.sizes);
        }
        let recent = sample.values.iter().zip(&sample.observed).rev().filter(|(_, is_observed)| **is_observed);
        let count = 4 * self.steps.steps_in_a_week().unwrap_or(3);
        let level = median(recent.take(count).map(|(value, _)| *value).collect());
        let is_positive = sample.transform != Transform::None || sample.values.iter().all(|&value| value >= 0.0);
        for effect in &mut effects.dates {
            round(std::slice::from_mut(&mut effect.size));
            effect.change = change(level, effect.size, sample.transform, is_positive);
        }
        effects.dates.sort_by(|a, b| b.size.abs().total_cmp(&a.size.abs()));
    }
}

/// Such as "-62%"; or in the series' own units, such as "+4.5", if that has no level to take a share of.
fn change(level: f64, size: f64, transform: Transform, is_positive: bool) -> Option<String> {
    let usual = transform.invert(level)?;
    let difference = transform.invert(level + size)? - usual;
    let sign = if difference < 0.0 { "-" } else { "+" };
    if !is_positive || usual <= 0.0 {
        return Some(format!("{sign}{}", rounded(difference.abs())));
    }
    let percent = 100.0 * (difference / usual).max(-1.0).abs();
    Some(format!("{sign}{percent:.*}%", usize::from(percent < 9.95)))
}
