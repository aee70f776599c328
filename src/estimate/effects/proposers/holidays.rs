//! Proposes the dates that can be listed beforehand: the user's events, a region's holidays, and a month's days.
//!
//! A region's holidays are offered together, with one common effect, and each alone for what it has beyond that. So
//! each is shrunk toward the common effect, and one that the history lacks gets just that.

use std::collections::HashSet;

use super::day_grid::DayGrid;
use crate::calendar::{NamedDays, Region, Rule};
use crate::error::Result;
use crate::estimate::effects::proposal::Proposal;
use crate::estimate::effects::scores::{Proposer, Scores};
use crate::estimate::evidence::{FOR_HEAVY_TAILS, penalty, penalty_if_expected};
use crate::estimate::plan::Plan;
use crate::model::{DateEffect, Occasion};

/// A holiday that the history lacks is listed if it comes within ten years.
const DAYS_AHEAD: i64 = 3660;

pub(in crate::estimate::effects) struct Holidays {
    proposals: Vec<Proposal>,
}

impl Holidays {
    /// For steps of days or weeks.
    pub fn in_days(grid: &DayGrid, plan: &Plan) -> Self {
        let step = grid.step_length.round() as i64;
        // A week may be dated by its last day and not its first. Its occasions then seem to act 6 days late.
        let alignments: &[i64] = if step > 1 { &[0, step - 1] } else { &[0] };
        let mut this = Self { proposals: Vec::new() };
        for &days_after in alignments {
            for event in &plan.holidays.events {
                let effect = DateEffect::on(Occasion::Event(event.clone()), days_after);
                this.proposals.push(grid.single(effect, penalty_if_expected(alignments.len())));
            }
            if let Some(region) = plan.holidays.region {
                this.add_region(grid, region, [days_after, days_after - step, days_after + step]);
            }
        }
        this
    }

    /// The holidays themselves, the steps before them and those after them are three groups, at these `offsets`.
    fn add_region(&mut self, grid: &DayGrid, region: &Region, offsets: [i64; 3]) {
        let sample_days = grid.months.days();
        let count = |holiday: &NamedDays, end: i64| {
            holiday.days.iter().filter(|day| (sample_days.start..end).contains(day)).count()
        };
        let mut holidays = region.holidays();
        holidays.retain(|holiday| count(holiday, sample_days.end + DAYS_AHEAD) > 0);
        holidays.sort_by_cached_key(|holiday| std::cmp::Reverse(count(holiday, sample_days.end)));

        // A day is no more of a holiday for being two, so it counts for the commonest.
        let mut taken = HashSet::new();
        for days_after in offsets {
            let is_the_day_itself = days_after == offsets[0];
            let penalty_among = if is_the_day_itself { penalty_if_expected } else { penalty };
            let (mut group, mut group_days) = (Vec::new(), Vec::new());
            for holiday in &holidays {
                let effect = DateEffect::on(Occasion::Holiday(holiday.clone()), days_after);
                let mut days = effect.days(&grid.months);
                days.retain(|&day| taken.insert(day));
                let is_seen = !grid.observed_steps(&days).is_empty();
                if is_seen {
                    self.proposals.push(grid.proposal(vec![effect.clone()], &days, penalty_among(holidays.len())));
                }
                if is_seen || is_the_day_itself {
                    group.push(effect);
                    group_days.extend(days);
                }
            }
            group_days.sort_unstable();
            self.proposals.push(grid.proposal(group, &group_days, penalty_among(1)));
        }
    }

    /// For months and quarters. Unless the pilot `has_a_season`, a holiday would stand in for its month.
    pub fn in_months(grid: &DayGrid, plan: &Plan, has_a_season: bool) -> Self {
        let mut proposals = Vec::new();
        let mut add = |occasions: Vec<Occasion>, penalty_among: fn(usize) -> f64| {
            let penalty = penalty_among(occasions.len());
            proposals.extend(occasions.into_iter().map(|occasion| grid.single(DateEffect::on(occasion, 0), penalty)));
        };
        add(plan.holidays.events.iter().cloned().map(Occasion::Event).collect(), penalty_if_expected);
        if let Some(region) = plan.holidays.region.filter(|_| has_a_season) {
            // An observed day differs from year to year only by the weekdays, which are tried by themselves.
            let mut holidays = region.holidays();
            holidays.retain(|holiday| !holiday.name.ends_with("(observed)"));
            holidays.insert(0, region.holidays_on_working_days());
            add(holidays.into_iter().map(Occasion::Holiday).collect(), penalty_if_expected);
        }
        if plan.seeks_dates() {
            let rules = [Rule::WorkingDays, Rule::EveryDay].into_iter().chain(has_a_season.then_some(Rule::Easter));
            // Such a column has no separate occasions that would have to agree.
            add(rules.map(Occasion::Rule).collect(), |count| penalty(count) + FOR_HEAVY_TAILS);
        }
        Self { proposals }
    }
}

impl Proposer for Holidays {
    /// They are few, so none is screened out.
    fn propose(&self, _: &Scores) -> Result<Vec<Proposal>> {
        Ok(self.proposals.clone())
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::{Date, date};

    use crate::calendar::Region;
    use crate::estimate::made_up::*;

    #[test]
    fn a_holiday_that_the_history_lacks_gets_the_common_effect() {
        let days_off = [(1, 1), (4, 7), (4, 10), (5, 1), (5, 18), (5, 29)];
        let mean = |day: Date| -20.0 * f64::from(days_off.contains(&(day.month(), day.day())));
        let mut series = MadeUp::days(date(2023, 1, 1), 240, mean);
        series.plan.holidays.region = Region::coded("DE", "").ok();
        let (_, size) = series.dates().into_iter().find(|(name, _)| name == "Christmas Day").unwrap();
        assert_within(size, -20.0, 1.5);
    }
}
