//! Chooses the effects of dates on months and quarters: their lengths, their working days, and moving holidays.
//!
//! The series and each column go through the pilot model's filter, which takes out the trend and the season.

use super::evidence::Errors;
use super::units::{Entries, Entry, Units};
use crate::budget::Budget;
use crate::calendar::{Months, Rule};
use crate::error::Result;
use crate::estimate::descriptive::centred;
use crate::estimate::interpolation::interpolate;
use crate::estimate::plan::Plan;
use crate::model::polynomial::{Divisor, Factor, apply, differences};
use crate::model::{DateEffect, Occasion, Terms};

/// The fall in −2 ln L that earns a place: for what the user named, and for anything else.
const PRICE_IF_NAMED: f64 = 7.0;
const PRICE: f64 = 12.0;
const FEWEST_ERRORS: usize = 12;
/// Beyond this, a filter that starts from nothing would take too long to settle.
const LARGEST_MA: f64 = 0.8;

struct Candidate {
    occasion: Occasion,
    price: f64,
    column: Entries,
}

struct Filter<'a> {
    units: &'a Units,
    differences: Vec<f64>,
    ma: Divisor,
    budget: &'a Budget,
}

impl Filter<'_> {
    /// `None` at gaps, and where the differences begin.
    fn errors(&self, values: &[f64]) -> Result<Vec<Option<f64>>> {
        let mut errors = apply(&self.differences, values);
        if self.differences.len() == 2 {
            errors = centred(&errors);
        }
        self.ma.divide(&mut errors, self.budget)?;
        let mut all = vec![None; values.len() - errors.len()];
        all.extend(errors.into_iter().map(Some));
        Ok(all.into_iter().zip(&self.units.values).map(|(error, value)| value.and(error)).collect())
    }

    fn column(&self, days: &[i64]) -> Result<Entries> {
        let mut counts = vec![0.0; self.units.days.len()];
        for unit in days.iter().filter_map(|&day| self.units.holding(day)) {
            counts[unit] += 1.0;
        }
        let errors = self.errors(&counts)?.into_iter().enumerate();
        Ok(errors.filter_map(|(unit, value)| Some(Entry { unit, value: value.filter(|x| x.abs() > 1e-9)? })).collect())
    }
}

/// `pilot` has one ordinary difference, and MA terms alone. The first and the last unit have a value.
pub(super) fn find(
    units: &Units,
    months: &Months,
    pilot: &Terms,
    plan: &Plan,
    least_scale: f64,
    budget: &Budget,
) -> Result<Vec<DateEffect>> {
    let differences = differences(1, pilot.seasonal_d, pilot.period);
    if units.values.iter().flatten().count() < differences.len() + FEWEST_ERRORS {
        return Ok(Vec::new());
    }
    let limited = |ma: &[f64]| ma.iter().map(|theta| theta.clamp(-LARGEST_MA, LARGEST_MA)).collect::<Vec<_>>();
    let ma = [Factor::ma(&limited(&pilot.ma), 1), Factor::ma(&limited(&pilot.seasonal_ma), pilot.period)];
    let filter = Filter { units, differences, ma: Divisor::new(&Factor::product(&ma)), budget };

    let observed: Vec<bool> = units.values.iter().map(Option::is_some).collect();
    let values: Vec<f64> = units.values.iter().map(|value| value.unwrap_or_default()).collect();
    let mut errors = Errors::new(filter.errors(&interpolate(&values, &observed, pilot.period))?, least_scale);
    let mut candidates = Vec::new();
    for (occasion, price) in occasions(plan, pilot.seasonal_d > 0) {
        budget.spend(200 * units.days.len())?;
        candidates.push(Candidate { column: filter.column(&occasion.days(months, 0))?, occasion, price });
    }

    let mut kept: Vec<(Candidate, f64)> = Vec::new();
    loop {
        let profits = candidates.iter().map(|candidate| errors.weigh(&candidate.column).gain - candidate.price);
        let best = profits.enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b));
        let Some((place, _)) = best.filter(|&(_, profit)| profit > 0.0) else { break };
        kept.push((candidates.swap_remove(place), 0.0));
        budget.spend(200 * units.days.len() * (candidates.len() + kept.len()))?;
        for (candidate, size) in kept.iter_mut().rev() {
            errors.take(&candidate.column, -*size);
            *size = errors.weigh(&candidate.column).size;
            errors.take(&candidate.column, *size);
        }
    }
    let effect =
        |(kept, size): (Candidate, f64)| DateEffect { occasion: kept.occasion, days_after: 0, size, change: None };
    Ok(kept.into_iter().map(effect).collect())
}

/// Each with its price. Without a `season` in the pilot, a holiday would stand in for its month.
fn occasions(plan: &Plan, has_season: bool) -> Vec<(Occasion, f64)> {
    let mut occasions = Vec::new();
    for event in &plan.holidays.events {
        occasions.push((Occasion::Event(event.clone()), PRICE_IF_NAMED));
    }
    if let Some(region) = plan.holidays.region.filter(|_| has_season) {
        occasions.push((Occasion::Holiday(region.holidays_on_working_days()), PRICE_IF_NAMED));
        // An observed day differs from year to year only by the weekdays, which are tried by themselves.
        let holidays = region.holidays().into_iter().filter(|holiday| !holiday.name.ends_with("(observed)"));
        occasions.extend(holidays.map(|holiday| (Occasion::Holiday(holiday), PRICE_IF_NAMED)));
    }
    if plan.seeks_dates() {
        occasions.extend([Rule::WorkingDays, Rule::EveryDay].map(|rule| (Occasion::Rule(rule), PRICE)));
        occasions.extend(has_season.then_some((Occasion::Rule(Rule::Easter), PRICE)));
    }
    occasions
}
