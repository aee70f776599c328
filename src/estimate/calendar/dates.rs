//! Chooses the effects of dates on days or weeks: holidays, the user's events, and whatever else stands out.

use std::collections::HashSet;

use super::evidence::{Errors, Evidence, shrunk_together};
use super::units::{Entries, Units};
use crate::budget::Budget;
use crate::calendar::{Months, NamedDays, Region, Rule, weekday};
use crate::error::Result;
use crate::estimate::plan::Plan;
use crate::model::{DateEffect, Occasion};

/// The fall in −2 ln L that earns a place: for what the user named, and for a neighbour of what has one.
const PRICE_IF_NAMED: f64 = 4.0;
const PRICE_OF_A_NEIGHBOUR: f64 = 9.0;
/// One of k rules pays 2 ln k for being picked, and this much more.
const MARGIN: f64 = 9.0;
/// The holidays of a region count once their gains are so many standard deviations above chance.
const ABOVE_CHANCE: f64 = 3.0;
/// A rule must have been seen so often.
const FEWEST_YEARS: usize = 2;
const FEWEST_MONTHS: usize = 3;
/// An effect may spread over so many units on each side of its occasion.
const FURTHEST_NEIGHBOUR: i64 = 7;
/// And over no more than so many days.
pub(super) const REACH: i64 = 60;
/// A holiday that the history lacks is listed if it comes within so many days.
const DAYS_AHEAD: i64 = 3660;
const MOST_EFFECTS: usize = 150;

pub(super) struct DateSearch<'a> {
    pub units: &'a Units,
    /// Those of the units, and a little more on each side.
    pub months: &'a Months,
    pub errors: Errors,
    /// By weekday, the factor on a feast's size.
    pub shape: [f64; 7],
    pub found: Vec<DateEffect>,
    pub budget: &'a Budget,
}

impl DateSearch<'_> {
    pub fn run(&mut self, plan: &Plan) -> Result<()> {
        for event in &plan.holidays.events {
            let occasion = Occasion::Event(event.clone());
            let days_after = self.alignment(std::slice::from_ref(&occasion));
            self.try_with_neighbours(&occasion, days_after, PRICE_IF_NAMED);
            self.budget.spend(1_000 * event.days.len())?;
        }
        if let Some(region) = plan.holidays.region {
            self.budget.spend(1_000 * self.units.days.len())?;
            self.add_holidays(region);
        }
        if plan.seeks_dates() {
            self.scan(Rule::monthly(), FEWEST_MONTHS)?;
            self.scan(Rule::yearly(), FEWEST_YEARS)?;
        }
        Ok(())
    }

    pub fn column(&self, occasion: &Occasion, days: &[i64]) -> Entries {
        self.units.column(days, |day| self.factor(occasion, day))
    }

    fn factor(&self, occasion: &Occasion, day: i64) -> f64 {
        if occasion.is_a_feast() { self.shape[weekday(day)] } else { 1.0 }
    }

    fn column_at(&self, occasion: &Occasion, days_after: i64) -> Entries {
        self.column(occasion, &occasion.days(self.months, days_after))
    }

    fn keep(&mut self, occasion: &Occasion, days_after: i64, column: &Entries, size: f64) {
        self.errors.take(column, size);
        self.found.push(DateEffect { occasion: occasion.clone(), days_after, size, change: None });
    }

    /// A week may be dated by its last day and not its first. Its occasions then seem to act 6 days late.
    fn alignment(&self, occasions: &[Occasion]) -> i64 {
        let late = self.units.length() - 1;
        let gain = |days_after: i64| -> f64 {
            occasions.iter().map(|occasion| self.errors.weigh(&self.column_at(occasion, days_after)).gain).sum()
        };
        if late > 0 && gain(late) > gain(0) { late } else { 0 }
    }

    /// Keeps an effect that is worth its `price`, less what chance would explain.
    fn try_one(&mut self, occasion: &Occasion, days_after: i64, price: f64) -> bool {
        let column = self.column_at(occasion, days_after);
        let Evidence { size, gain, .. } = self.errors.weigh(&column);
        let is_kept = gain > price && self.found.len() < MOST_EFFECTS;
        if is_kept {
            self.keep(occasion, days_after, &column, size * (1.0 - 1.0 / gain));
        }
        is_kept
    }

    /// Then goes outward on each side, for as long as there is an effect.
    fn try_with_neighbours(&mut self, occasion: &Occasion, days_after: i64, price: f64) {
        if !self.try_one(occasion, days_after, price) {
            return;
        }
        for side in [-1, 1] {
            for distance in 1..=FURTHEST_NEIGHBOUR {
                let days_after = days_after + side * distance * self.units.length();
                if days_after.abs() > REACH || !self.try_one(occasion, days_after, PRICE_OF_A_NEIGHBOUR) {
                    break;
                }
            }
        }
    }

    /// The holidays themselves, the units before them and those after them are three groups.
    fn add_holidays(&mut self, region: &Region) {
        let days = self.months.days();
        let count =
            |holiday: &NamedDays, end: i64| holiday.days.iter().filter(|day| (days.start..end).contains(day)).count();
        let mut holidays = region.holidays();
        holidays.retain(|holiday| count(holiday, days.end + DAYS_AHEAD) > 0);
        holidays.sort_by_cached_key(|holiday| std::cmp::Reverse(count(holiday, days.end)));
        let holidays: Vec<Occasion> = holidays.into_iter().map(Occasion::Holiday).collect();

        let days_after = self.alignment(&holidays);
        let mut taken = HashSet::new();
        for side in [0, -1, 1] {
            self.add_group(&holidays, days_after + side * self.units.length(), side == 0, &mut taken);
        }
    }

    /// A day that is `taken` has its holiday already. One never seen gets the common effect, if the group `is_open`.
    fn add_group(&mut self, holidays: &[Occasion], days_after: i64, is_open: bool, taken: &mut HashSet<i64>) {
        let mut columns = Vec::new();
        let mut evidence = Vec::new();
        for holiday in holidays {
            let mut days = holiday.days(self.months, days_after);
            days.retain(|&day| taken.insert(day));
            let column = self.column(holiday, &days);
            // Two holidays can share a week, so each is weighed without those before it.
            let own = self.errors.weigh(&column);
            self.errors.take(&column, own.size);
            evidence.push(own);
            columns.push(column);
        }
        for (column, own) in columns.iter().zip(&evidence) {
            self.errors.take(column, -own.size);
        }
        let seen = evidence.iter().filter(|own| own.variance.is_finite()).count() as f64;
        let gain: f64 = evidence.iter().map(|own| own.gain).sum();
        let stands_out = gain > seen + ABOVE_CHANCE * (2.0 * seen).sqrt();
        if !stands_out && self.errors.weigh(&columns.concat()).gain < PRICE_OF_A_NEIGHBOUR {
            return;
        }
        for ((holiday, column), size) in holidays.iter().zip(&columns).zip(shrunk_together(&evidence)) {
            if size != 0.0 && (is_open || !column.is_empty()) {
                self.keep(holiday, days_after, column, size);
            }
        }
    }

    /// A quick guess at an occasion's gain: by least squares on the errors' `deviates`, which go by day.
    fn rough_gain(&self, occasion: &Occasion, days: &[i64], deviates: &[Option<f64>]) -> f64 {
        let first = self.units.days.first().map_or(0, |days| days.start);
        let (mut products, mut squares) = (0.0, f64::MIN_POSITIVE);
        for &day in days {
            if let Some(Some(deviate)) = usize::try_from(day - first).ok().and_then(|place| deviates.get(place)) {
                let factor = self.factor(occasion, day);
                products += factor * deviate;
                squares += factor * factor;
            }
        }
        products * products / squares
    }

    /// Tries the `rules` that were seen `fewest` times, strongest first.
    fn scan(&mut self, rules: Vec<Rule>, fewest: usize) -> Result<()> {
        let price = 2.0 * (rules.len() as f64).ln() + MARGIN;
        let deviates = self.units.by_day(&self.errors.deviates());
        let mut candidates = Vec::new();
        for rule in rules {
            let occasion = Occasion::Rule(rule);
            // Easter matters from Good Friday to its Monday, and in some places not on its Sunday.
            let offsets: &[i64] = if rule == Rule::Easter { &[-2, 0, 1, 39, 50] } else { &[0] };
            for &days_after in offsets {
                let days = occasion.days(self.months, days_after);
                self.budget.spend(20 * days.len())?;
                if self.rough_gain(&occasion, &days, &deviates) < promising_share(days.len()) * price {
                    continue;
                }
                let column = self.column(&occasion, &days);
                let gain = if column.len() >= fewest { self.errors.weigh(&column).gain } else { 0.0 };
                if gain > price {
                    candidates.push((gain, occasion.clone(), days_after));
                }
            }
        }
        candidates.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
        for (_, occasion, days_after) in candidates {
            self.try_with_neighbours(&occasion, days_after, price);
        }
        Ok(())
    }
}

/// A rule is weighed only if a rough guess at its gain comes to this share of its price. Many days make a better guess.
fn promising_share(days: usize) -> f64 {
    if days < 20 { 0.2 } else { 0.5 }
}
