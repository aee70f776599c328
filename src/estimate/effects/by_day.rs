//! Selects the effects of dates on hourly and finer data, from the mean of each day.
//!
//! Under a pilot for the hours, all the evidence for a holiday would lie in its two midnights, when it matters least.

use super::model_terms::add_calendar_terms;
use super::pilot::Pilot;
use super::proposers::{DateProposers, Outliers};
use super::selector::Selector;
use crate::budget::Budget;
use crate::calendar::{Calendar, DAY, weekday};
use crate::error::Result;
use crate::estimate::evidence::Evidence;
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::sample::Sample;
use crate::model::real::add_scaled;
use crate::model::{CalendarEffects, DateEffect, StepTimes, WeekProfile};

/// Fewer days have no second week to be compared with.
const FEWEST_DAYS: usize = 14;

pub(super) struct HourlySample<'a> {
    /// Less what its regressors explain.
    pub sample: &'a Sample,
    pub steps: &'a Calendar,
    pub times: &'a StepTimes,
    pub profile: Option<&'a WeekProfile>,
    /// That of rounding one value.
    pub least_variance: f64,
    pub has_outliers: bool,
}

impl HourlySample<'_> {
    pub fn select_dates(&self, plan: &Plan, budget: &Budget) -> Result<CalendarEffects> {
        let mut calendar = CalendarEffects::default();
        let mut departures = self.sample.values.clone();
        if let Some(profile) = self.profile {
            add_scaled(&mut departures, -1.0, &profile.along(&self.times.clock));
        }
        let (days, times) = self.daily_means(&departures);
        if days.observed_count() < FEWEST_DAYS {
            return Ok(calendar);
        }
        let open_weekdays = (0..7).filter(|&own| times.days.iter().any(|days| weekday(days.start) == own)).count();
        let period = Period::new(open_weekdays as f64, days.len());
        // The day of rest shows only with the profile left in.
        let dates = DateProposers::new(&self.daily_means(&self.sample.values).0, &times);
        let mut proposers = dates.in_days(plan);
        if self.has_outliers {
            proposers.push(Box::new(Outliers { period }));
        }
        let mut pilot =
            Pilot::new(&days, if self.profile.is_some() { 1 } else { period.of_airline_pilot(days.len()) }, Vec::new());
        let least_variance =
            self.least_variance / pilot.unit / pilot.unit * days.len() as f64 / departures.len() as f64;
        let selected = Selector { proposers, least_variance, budget }.select(&mut pilot, Vec::new())?;
        add_calendar_terms(&mut calendar, &selected, pilot.unit);
        if let (Some(profile), Some(day_of_rest)) = (self.profile, dates.day_of_rest()) {
            self.shape_the_day(&mut calendar, departures, contrast(profile, day_of_rest), budget)?;
        }
        Ok(calendar)
    }

    /// The mean of `values` on each day that has steps, from the first whole day to the last.
    fn daily_means(&self, values: &[f64]) -> (Sample, StepTimes) {
        let mut days = Sample::of_values(Vec::new());
        let mut times = StepTimes { clock: Vec::new(), days: Vec::new() };
        let mut first = 0;
        for steps in self.times.days.chunk_by(|a, b| a == b) {
            let places = first..first + steps.len();
            first = places.end;
            let seen: Vec<f64> = places.clone().filter(|&at| self.sample.observed[at]).map(|at| values[at]).collect();
            // The first day and the last are seldom whole, and a day that lacks half its values is no guide.
            let is_whole = places.start > 0 && places.end < values.len() && 2 * seen.len() >= steps.len();
            if is_whole || !days.values.is_empty() {
                days.values.push(seen.iter().sum::<f64>() / seen.len().max(1) as f64);
                days.observed.push(is_whole);
                times.clock.push(steps[0].start * DAY);
                times.days.push(steps[0].clone());
            }
        }
        let length = days.observed.iter().rposition(|&is_whole| is_whole).map_or(0, |last| last + 1);
        days.values.truncate(length);
        days.observed.truncate(length);
        times.clock.truncate(length);
        times.days.truncate(length);
        (days, times)
    }

    /// Adds to the feasts' shape by weekday as much of the `contrast` with a day of rest as the `departures` from the
    /// profile show on them. So a holiday takes away the rush hour.
    fn shape_the_day(
        &self,
        calendar: &mut CalendarEffects,
        departures: Vec<f64>,
        contrast: WeekProfile,
        budget: &Budget,
    ) -> Result<()> {
        let dates = calendar.dates.iter().filter(|effect| DateEffect::is_holiday(effect)).cloned().collect();
        let feasts = CalendarEffects { dates, holiday_shape: Some(contrast.clone()), ..CalendarEffects::default() };
        let column = feasts.of_dates(self.steps, self.times, budget)?;
        // The column adds up to 0 over each day, so a day's level does not matter.
        let (mut score, mut information, mut squares, mut days) = (0.0, 0.0, 0.0, 0.0);
        let mut first = 0;
        for steps in self.times.days.chunk_by(|a, b| a == b) {
            let places = first..first + steps.len();
            first = places.end;
            if column[places.clone()].iter().any(|&x| x != 0.0)
                && !self.sample.observed[places.clone()].contains(&false)
            {
                let mean = departures[places.clone()].iter().sum::<f64>() / steps.len() as f64;
                for at in places {
                    score += column[at] * (departures[at] - mean);
                    information += column[at] * column[at];
                    squares += (departures[at] - mean).powi(2);
                }
                days += 1.0;
            }
        }
        // The errors of one day move together, so each day counts as one.
        let explained = score * score / information;
        let share = Evidence::single(days * explained / (squares - explained)).shrinkage() * score / information;
        if share.is_normal() {
            let slots = contrast.0.len() / 7;
            let by_weekday = calendar.holiday_shape.take().unwrap_or(WeekProfile(vec![1.0; 7]));
            let shape = contrast.0.iter().enumerate().map(|(slot, own)| by_weekday.0[slot / slots] + share * own);
            calendar.holiday_shape = Some(WeekProfile(shape.collect()));
        }
        Ok(())
    }
}

/// How each time of the week differs from the same time on the `day_of_rest`, apart from the whole day's difference.
fn contrast(profile: &WeekProfile, day_of_rest: usize) -> WeekProfile {
    let days = profile.days();
    let mut contrast = Vec::new();
    for day in &days {
        let differences: Vec<f64> = day.iter().zip(days[day_of_rest]).map(|(own, rest)| own - rest).collect();
        let open = differences.iter().filter(|&&difference| difference != 0.0).count().max(1);
        let mean = differences.iter().sum::<f64>() / open as f64;
        contrast.extend(differences.iter().map(|&own| if own == 0.0 { 0.0 } else { own - mean }));
    }
    WeekProfile(contrast)
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;

    #[test]
    fn a_date_is_found_in_hourly_values() {
        // 2024 begins on a Monday, and these are the first days of its months, counted from 0.
        let is_a_first = |t: i64| [0, 31, 60, 91, 121, 152].contains(&((t - 1) / 24));
        let mean = |t: i64| 10.0 * f64::from(t % 24 > 8) + 5.0 * f64::from(is_a_first(t));
        let dates = MadeUp::noisy(24 * 170, 24.0, mean).dated("2024-01-01T00:00:00", "PT1H").dates();
        assert_eq!(dates[0].0, "day 1 of the month");
        assert_within(dates[0].1, 5.0, 0.4);
    }
}
