//! Proposes blocks of days that recur: a works holiday each August, a rush at each quarter's end, the month before a
//! feast that moves.
//!
//! A block's score is that of a shift at its first day, less that of a shift after its last. So the shifts' scores are
//! added up over all years, or all occasions, and the two places that differ most are a block's ends.

use super::dates::{FEWEST_MONTHS, FEWEST_YEARS};
use super::day_grid::{DayGrid, REACH};
use crate::calendar::{MonthDay, Rule};
use crate::error::Result;
use crate::estimate::effects::column::Changes;
use crate::estimate::effects::proposal::Proposal;
use crate::estimate::effects::scores::{Occasions, Proposer, Scores};
use crate::estimate::effects::shifts::MOST_UNDONE;
use crate::estimate::effects::stretch::Stretch;
use crate::estimate::evidence::penalty;
use crate::estimate::plan::Plan;
use crate::model::{DateEffect, Occasion};

/// Fewer days than this are a date and its neighbours, each with a size of its own.
const SHORTEST: usize = 5;
/// Holidays seldom come more than two in a row.
const AROUND_AN_END: isize = 2;
/// The strongest so many of each family are offered in one round.
const MOST_PROPOSALS: usize = 3;

pub(in crate::estimate::effects) struct Blocks<'a> {
    grid: &'a DayGrid,
    families: Vec<Family>,
}

/// The blocks that are placed relative to one occasion, or by their dates in the year.
struct Family {
    /// With the distance in days of the first boundary from it.
    occasion: Option<(Occasion, i64)>,
    /// For each boundary between two days: the steps that begin there, one for each time that it was seen.
    boundaries: Vec<Vec<usize>>,
    /// In days.
    longest: usize,
    /// The times that both ends of a block must have been seen.
    fewest: usize,
}

/// From the day after one boundary to the day before another.
struct Block {
    first: usize,
    end: usize,
    explained: f64,
    information_of_an_end: f64,
}

impl<'a> Blocks<'a> {
    pub fn new(grid: &'a DayGrid, plan: &Plan) -> Self {
        let mut families = Vec::new();
        let around = |occasion: Occasion, reach: i64, longest: i64, fewest: usize| {
            let first_days = occasion.first_days(&grid.months);
            let boundary = |distance: i64| steps_from(grid, first_days.iter().map(|day| day + distance));
            let boundaries = (-reach..=reach).map(boundary).collect();
            Family { occasion: Some((occasion, -reach)), boundaries, longest: longest as usize, fewest }
        };
        if plan.seeks_dates() {
            let days_of = |date: MonthDay| Rule::Date(date).days(&grid.months).into_iter();
            let year: Vec<Vec<usize>> =
                MonthDay::all().into_iter().map(|date| steps_from(grid, days_of(date))).collect();
            // A block of more than half a cycle is the opposite of a shorter one.
            let longest = year.len() / 2;
            let boundaries = [&year[..], &year[..longest]].concat();
            families.push(Family { occasion: None, boundaries, longest, fewest: FEWEST_YEARS });
            families.push(around(Occasion::Rule(Rule::LastDayOfMonth), 30, 15, FEWEST_MONTHS));
            families.push(around(Occasion::Rule(Rule::LastDayOfQuarter), REACH, 45, FEWEST_MONTHS));
            families.push(around(Occasion::Rule(Rule::Easter), REACH, REACH, FEWEST_YEARS));
        }
        let holidays = plan.holidays.region.iter().flat_map(|region| region.holidays()).map(Occasion::Holiday);
        for occasion in holidays.chain(plan.holidays.events.iter().cloned().map(Occasion::Event)) {
            families.push(around(occasion, REACH, REACH, FEWEST_YEARS));
        }
        Self { grid, families }
    }
}

/// For each of the `days` within the sample: its step, or the next step if it is a closed day.
fn steps_from(grid: &DayGrid, days: impl Iterator<Item = i64>) -> Vec<usize> {
    days.filter_map(|day| (day..day + 7).find_map(|open| grid.step_of(open))).filter(|&step| step > 0).collect()
}

impl Proposer for Blocks<'_> {
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        let mut proposals = Vec::new();
        for family in &self.families {
            let candidates = family.boundaries.len() * family.longest;
            scores.budget.spend(4 * candidates)?;
            let penalty = penalty(candidates);
            for block in family.strongest(self.grid.step_length, scores, scores.promising_squares(penalty)) {
                if scores.promise_of(family.ends_of(&block, scores), penalty) <= 0.0 {
                    continue;
                }
                let proposal = self.grid.single(family.effect_of(&block), penalty);
                if family.holds(&block, &proposal.column, scores)? {
                    proposals.push(proposal);
                }
            }
        }
        Ok(proposals)
    }
}

impl Family {
    /// The blocks that explain most, and more than `least`. No two end at the same boundary.
    fn strongest(&self, step_length: f64, scores: &Scores, least: f64) -> Vec<Block> {
        let of_shifts = &scores.pilot.weighted.values;
        let sums: Vec<f64> =
            self.boundaries.iter().map(|steps| steps.iter().map(|&step| of_shifts[step]).sum()).collect();
        let counts: Vec<f64> = self.boundaries.iter().map(|steps| steps.len() as f64).collect();
        let steps_in = |days: usize| ((days as f64 / step_length).round() as usize).max(1);
        let information: Vec<f64> =
            (0..=self.longest).map(|days| scores.pilot.precision.information_of_run(steps_in(days)) / 2.0).collect();
        let shortest = SHORTEST.max((2.0 * step_length).round() as usize);

        let mut blocks = Vec::new();
        let is_seen = |boundary: &usize| self.boundaries[*boundary].len() >= self.fewest;
        for first in (0..sums.len()).filter(is_seen) {
            let mut best = Block { first, end: first, explained: least, information_of_an_end: 0.0 };
            for end in first + shortest..sums.len().min(first + self.longest + 1) {
                let square = (sums[first] - sums[end]).powi(2);
                let information_of_an_end = information[end - first];
                let information = (counts[first] + counts[end]) * information_of_an_end;
                if square > best.explained * information && is_seen(&end) {
                    best = Block { first, end, explained: square / information, information_of_an_end };
                }
            }
            blocks.extend((best.end > first).then_some(best));
        }
        blocks.sort_by(|a, b| b.explained.total_cmp(&a.explained));
        let mut strongest: Vec<Block> = Vec::new();
        for block in blocks {
            if strongest.len() < MOST_PROPOSALS && strongest.iter().all(|other| other.end != block.end) {
                strongest.push(block);
            }
        }
        strongest
    }

    /// Each beginning of the `block` is one occasion, and so is each end.
    fn ends_of(&self, block: &Block, scores: &Scores) -> Occasions {
        let mut ends = Occasions::default();
        for (boundary, sign) in [(block.first, 1.0), (block.end, -1.0)] {
            for &step in &self.boundaries[boundary] {
                ends.add(sign * scores.pilot.weighted.values[step], block.information_of_an_end);
            }
        }
        ends
    }

    /// Whether the `block`, which has this `column`, keeps most of its size when the steps around its ends each get an
    /// effect of their own. The likelihood sees little more than the ends, and a holiday there can make one.
    fn holds(&self, block: &Block, column: &Changes, scores: &Scores) -> Result<bool> {
        let mut around_the_ends = Vec::new();
        for steps in [&self.boundaries[block.first], &self.boundaries[block.end]] {
            for offset in -AROUND_AN_END..AROUND_AN_END {
                let places = steps.iter().filter_map(|step| step.checked_add_signed(offset));
                let spikes: Vec<Stretch> = places.map(|first| Stretch { first, values: vec![1.0] }).collect();
                around_the_ends.push(Changes::of_runs(&spikes, scores.len()));
            }
        }
        let columns: Vec<&Changes> = std::iter::once(column).chain(&around_the_ends).collect();
        let mut table = scores.pilot.sums_of_products(&columns, &scores.pilot.weighted, scores.budget)?;
        let size = table.estimate(0);
        for variable in 0..columns.len() {
            table.enter(variable);
        }
        Ok(1.0 - table.coefficient(0) / size < MOST_UNDONE)
    }

    fn effect_of(&self, block: &Block) -> DateEffect {
        let Some((occasion, distance)) = &self.occasion else {
            let dates = MonthDay::all();
            let (first, last) = (dates[block.first % dates.len()], dates[(block.end - 1) % dates.len()]);
            return DateEffect::on(Occasion::Rule(Rule::Span { first, last }), 0);
        };
        let length = Some((block.end - block.first) as i64);
        DateEffect { length, ..DateEffect::on(occasion.clone(), distance + block.first as i64) }
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::{Date, date};

    use crate::estimate::made_up::*;

    #[track_caller]
    fn assert_one_block(series: &MadeUp, expected_name: &str) {
        let dates = series.dates();
        let [(name, size)] = &dates[..] else { panic!("{dates:?}") };
        assert_eq!(name, expected_name);
        assert_within(*size, -15.0, 0.5);
        assert_eq!(series.outliers(), []);
    }

    #[test]
    fn one_block_each_year_beats_eight_shifts() {
        let series = MadeUp::days(date(2020, 1, 1), 1500, |day| -15.0 * f64::from(day.month() == 8 && day.day() <= 21));
        assert_one_block(&series, "1 August to 21 August");
    }

    #[test]
    fn holidays_at_its_two_ends_make_no_block() {
        let is_free = |day: Date| [(1, 5), (1, 6), (5, 1), (5, 2)].contains(&(day.month(), day.day()));
        let mut series = MadeUp::days(date(2022, 1, 1), 900, |day| -25.0 * f64::from(is_free(day)));
        let mut level = 0.0;
        for (value, step) in series.values.iter_mut().flatten().zip(noise(2, 900)) {
            level += step;
            *value += level;
        }
        assert!(series.dates().iter().all(|(name, _)| !name.contains(" to ")), "{:?}", series.dates());
    }

    #[test]
    fn a_block_may_close_each_quarter() {
        let is_closing = |day: Date| day.month() % 3 == 0 && day.day() > day.days_in_month() - 10;
        let series = MadeUp::days(date(2022, 1, 15), 500, |day| -15.0 * f64::from(is_closing(day)));
        assert_one_block(&series, "from 9 days before to the day of last day of the quarter");
    }

    #[test]
    fn a_block_may_move_with_a_feast() {
        let easters = [date(2021, 4, 4), date(2022, 4, 17), date(2023, 4, 9), date(2024, 3, 31)];
        let is_lent = |day: Date| easters.iter().any(|&easter| (1..=46).contains(&(easter - day).get_days()));
        let series = MadeUp::days(date(2021, 1, 1), 1300, |day| -15.0 * f64::from(is_lent(day)));
        assert_one_block(&series, "from 46 days before to the day before Easter Sunday");
    }
}
