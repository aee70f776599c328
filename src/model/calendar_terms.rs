//! The terms of a model that depend on dates and the local clock, and not on t. See `docs/reference/calendars.md`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::date_effect::{Cycle, DateEffect, Occasion};
use super::real::add_scaled;
use super::restart::Restart;
use super::step_times::StepTimes;
use super::transform::Transform;
use super::week_profile::WeekProfile;
use crate::budget::Budget;
use crate::calendar::{Calendar, Region, WeekTimes};
use crate::error::{Error, Result};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CalendarTerms {
    /// The time of each t, once that is known.
    pub steps: Option<Calendar>,
    /// The models of an ensemble share these.
    pub effects: Arc<CalendarEffects>,
    pub zero_times: Option<ZeroTimes>,
}

/// What the calendar adds to the mean.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CalendarEffects {
    pub profile: Option<WeekProfile>,
    pub cycles: Vec<Cycle>,
    pub restart: Option<Restart>,
    pub region: Option<&'static Region>,
    pub dates: Vec<DateEffect>,
    /// A factor on the effect of a holiday at each time of the week, since a holiday changes little on a day off.
    pub holiday_shape: Option<WeekProfile>,
}

/// Times of the week whose value is always 0. The rest of the model counts only the other steps.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ZeroTimes {
    pub times: WeekTimes,
    /// The local time from which the other steps are numbered 1, 2, …. By default it is the time of t = 1.
    pub counted_from: Option<i64>,
}

impl CalendarTerms {
    /// Whether the terms change any forecast. If not, they only record the time of each step.
    pub fn has_effects(&self) -> bool {
        !self.effects.is_empty() || self.zero_times.is_some()
    }

    pub fn dated_steps(&self) -> Result<&Calendar> {
        let hint = "The model has calendar effects. Give timestamps, or `model.anchor` and `model.calendar.frequency`.";
        self.steps.as_ref().ok_or_else(|| Error::missing("timestamps", hint))
    }

    /// Adopts the `steps` of a history, but keeps the time zone that the model already has.
    pub fn follow(&mut self, steps: &Calendar) {
        self.steps = Some(match &self.steps {
            Some(known) => steps.on_clock_of(known),
            None => steps.clone(),
        });
    }
}

impl ZeroTimes {
    /// The calendar of the steps that the model counts: all those that are not always zero.
    pub fn counted(&self, steps: &Calendar) -> Result<Calendar> {
        let counted = || steps.skipping(&self.times, self.counted_from.or(steps.clock(1))?);
        let hint = "Times that are always zero need steps of one day, or of whole minutes that divide a day. \
                    At least one step must lie outside those times.";
        counted().ok_or_else(|| Error::conflict("model.calendar.zero", "frequency", hint))
    }
}

impl CalendarEffects {
    pub fn is_empty(&self) -> bool {
        self.profile.is_none() && self.cycles.is_empty() && self.restart.is_none() && self.dates.is_empty()
    }

    /// Adds an effect of this `size` on the days of `effect`, to any that it already has there.
    pub fn add_date(&mut self, effect: &DateEffect, size: f64) {
        match self.dates.iter_mut().find(|known| known.has_days_of(effect)) {
            Some(known) => known.size += size,
            None => self.dates.push(DateEffect { size, ..effect.clone() }),
        }
    }

    /// The sum of all effects at each step.
    pub fn along(
        &self,
        steps: &Calendar,
        times: &StepTimes,
        transform: Transform,
        budget: &Budget,
    ) -> Result<Vec<f64>> {
        let mut sums = self.of_dates(steps, times, budget)?;
        budget.spend(20 * sums.len() * (1 + self.cycles.len()))?;
        for ((sum, &local), days) in sums.iter_mut().zip(&times.clock).zip(&times.days) {
            *sum += self.profile.as_ref().map_or(0.0, |profile| profile.at(local));
            *sum += self.cycles.iter().map(|cycle| cycle.on(days.start)).sum::<f64>();
        }
        if let Some(restart) = self.restart {
            add_scaled(&mut sums, 1.0, &restart.along(steps, times, transform));
        }
        Ok(sums)
    }

    /// The sum of the effects of dates alone, at each step.
    pub fn of_dates(&self, steps: &Calendar, times: &StepTimes, budget: &Budget) -> Result<Vec<f64>> {
        let mut sums = vec![0.0; times.clock.len()];
        let Some(reach) = self.dates.iter().map(DateEffect::reach).max() else { return Ok(sums) };
        let months = times.months(reach);
        let mut add = |day: i64, size: f64, is_holiday: bool| {
            let shape = self.holiday_shape.as_ref().filter(|_| is_holiday);
            for step in times.steps_on(day) {
                sums[step] += size * shape.map_or(1.0, |shape| shape.at(times.clock[step]));
            }
        };
        // Where two holidays fall on one day, only the larger effect counts.
        let mut holidays: BTreeMap<i64, f64> = BTreeMap::new();
        let mut usual = 0.0;
        for effect in &self.dates {
            let DateEffect { occasion, size, .. } = effect;
            budget.spend(20 * months.days().count() + times.clock.len())?;
            for day in effect.days(&months) {
                if effect.is_holiday() && matches!(occasion, Occasion::Holiday(_)) {
                    let largest = holidays.entry(day).or_default();
                    *largest = if size.abs() > largest.abs() { *size } else { *largest };
                } else {
                    add(day, *size, effect.is_holiday());
                }
            }
            if let Occasion::Rule(rule) = occasion {
                usual += size * rule.usual_share() * steps.frequency.usual_days();
            }
        }
        for (day, size) in holidays {
            add(day, size, true);
        }
        Ok(sums.into_iter().map(|sum| sum - usual).collect())
    }
}
