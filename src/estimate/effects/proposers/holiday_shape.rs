//! How a holiday's effect depends on the weekday: it takes a day some of the way to a day of rest.

use std::collections::BTreeMap;

use super::day_grid::DayGrid;
use crate::calendar::weekday;
use crate::error::Result;
use crate::estimate::descriptive::{median, robust_scale};
use crate::estimate::effects::proposal::{Proposal, Term};
use crate::estimate::effects::scores::{Proposer, Scores};
use crate::estimate::evidence::penalty_if_expected;
use crate::estimate::sample::Sample;
use crate::model::StepTimes;

/// The day from Friday to Sunday that is furthest from an ordinary one.
pub(in crate::estimate::effects) struct DayOfRest {
    pub weekday: usize,
    /// How far each weekday has gone from an ordinary day to this one: from 0 to 1.
    restfulness: [f64; 7],
}

impl DayOfRest {
    /// For a sample of days. `None` unless it is further from an ordinary day than days are by chance.
    pub fn of(sample: &Sample, times: &StepTimes) -> Option<Self> {
        let mut changes: [Vec<f64>; 7] = Default::default();
        for step in (1..sample.len()).filter(|&step| sample.observed[step - 1] && sample.observed[step]) {
            changes[weekday(times.days[step].start)].push(sample.values[step] - sample.values[step - 1]);
        }
        let mut levels = [None; 7];
        let mut errors = Vec::new();
        let mut level = 0.0;
        for (day, changes) in changes.iter().enumerate().filter(|(_, changes)| !changes.is_empty()) {
            let usual = median(changes.clone());
            level += usual;
            levels[day] = Some(level);
            errors.extend(changes.iter().map(|change| (change - usual).abs()));
        }
        let ordinary = median(levels.iter().flatten().copied().collect());
        let distance = |day: usize| ordinary - levels[day].unwrap_or(ordinary);
        let weekday = (4..7).max_by(|&a, &b| distance(a).abs().total_cmp(&distance(b).abs()))?;
        let restfulness = std::array::from_fn(|day| (distance(day) / distance(weekday)).clamp(0.0, 1.0));
        (distance(weekday).abs() > robust_scale(errors) / 2_f64.sqrt()).then_some(Self { weekday, restfulness })
    }
}

/// Proposes that days of rest are spared a share of the selected feasts' effect.
pub(in crate::estimate::effects) struct HolidayShape<'a> {
    pub grid: &'a DayGrid,
    pub day_of_rest: &'a DayOfRest,
}

impl Proposer for HolidayShape<'_> {
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        let mut sizes: BTreeMap<i64, f64> = BTreeMap::new();
        for one in scores.selected {
            let Term::Dates(effects) = &one.proposal.term else { continue };
            for effect in effects.iter().filter(|effect| effect.is_holiday()) {
                for day in effect.days(&self.grid.months) {
                    *sizes.entry(day).or_default() += one.size;
                }
            }
        }
        let restfulness = self.day_of_rest.restfulness;
        let days: Vec<i64> = sizes.keys().copied().collect();
        let column = self.grid.column(&days, |day| -sizes[&day] * restfulness[weekday(day)]);
        let proposal = Proposal::new(Term::HolidayShape(restfulness), column, penalty_if_expected(1));
        // It only corrects the feasts' sizes, and must not stand in for them.
        Ok(if days.is_empty() { Vec::new() } else { vec![Proposal { sizes: 0.0..=2.0, ..proposal }] })
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::{Date, date};

    use crate::estimate::made_up::*;

    #[test]
    fn a_feast_changes_nothing_on_a_day_that_is_free_anyway() {
        let is_holiday = |day: Date| [(1, 1), (5, 1), (12, 25)].contains(&(day.month(), day.day()));
        let is_free = |day: Date| is_holiday(day) || day.weekday() == jiff::civil::Weekday::Sunday;
        let effects = MadeUp::days(date(2018, 1, 2), 2200, |day| -20.0 * f64::from(is_free(day))).effects();
        let shape = &effects.calendar.holiday_shape.as_ref().unwrap().0;
        assert_within(shape[2], 1.0, 0.05);
        assert_within(shape[6], 0.0, 0.15);
    }
}
