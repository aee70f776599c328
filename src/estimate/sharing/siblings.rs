//! What all the lenders of a table know together, which series borrow from that, and what.

use super::coordinates::Coordinates;
use super::key_effects::{KeyEffects, Observation};
use super::lender::{LATEST_SEASONS, Lender};
use super::resemblance::{Belief, directions_of};
use super::sibling::{Life, Sibling, TableSteps};
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::borrowed::{Borrowed, LocalLevel, SeasonalPattern};
use crate::estimate::descriptive::{mean, median};
use crate::estimate::evidence::FEWEST_CYCLES;
use crate::estimate::plan::Plan;
use crate::model::real::add_scaled;
use crate::model::{Occasion, Transform};

/// The ways in which lenders differ are taken from so many of them, and so many ways are kept.
const MOST_LENDERS_COMPARED: usize = 500;
const MOST_DIRECTIONS: usize = 24;
/// One lender cannot show how much patterns differ in strength, so a series' may be stronger or weaker by about this
/// share. More lenders show it themselves, and the share falls with the root of their number.
const SPREAD_OF_STRENGTH: f64 = 0.3;
/// A series borrows its trend while it has fewer values than two seasons, but always up to the first of these numbers
/// and never from the second on.
const FEWEST_FOR_A_TREND: usize = 12;
const ENOUGH_FOR_A_TREND: usize = 24;
/// A series borrows until it has seen each holiday, and each longer cycle, so many times.
const FEWEST_LONGEST_CYCLES: f64 = 2.0;
/// It also borrows if its season effects have so many times the variance of a usual lender's.
const NOISIER: f64 = 2.0;

pub(crate) struct Siblings<'a> {
    pub steps: TableSteps<'a>,
    coordinates: Coordinates,
    by_keys: KeyEffects<'a>,
    /// How lenders differ from what their keys say.
    directions: Vec<Direction>,
    /// For each key, how its texts differ. A new product could differ in any of the ways that the known ones do.
    directions_by_key: Vec<Vec<Direction>>,
    /// Those of a usual lender.
    smoothing: f64,
    variance: f64,
    growth: f64,
    /// The variance over the number of values.
    variance_of_a_mean: f64,
    /// The number of lenders.
    count: usize,
}

/// One way in which the lenders' patterns differ.
struct Direction {
    numbers: Vec<f64>,
    /// At the steps that are compared.
    values: Vec<f64>,
}

impl Direction {
    /// The main ways in which these lists of numbers differ from 0.
    fn all_of(
        lists: Vec<Vec<f64>>,
        coordinates: &Coordinates,
        steps: TableSteps,
        budget: &Budget,
    ) -> Result<Vec<Self>> {
        let length = steps.compared();
        let mut directions = Vec::new();
        for numbers in directions_of(lists, MOST_DIRECTIONS, budget)? {
            let pattern = coordinates.pattern_of(&numbers);
            let values = pattern.along(steps.last + 1 - length as i64, length, steps.calendar, budget)?;
            directions.push(Self { numbers, values });
        }
        Ok(directions)
    }
}

impl<'a> Siblings<'a> {
    /// `None` if there are no `lenders`.
    pub fn new(lenders: &[&Lender<'a>], steps: TableSteps<'a>, budget: &Budget) -> Result<Option<Self>> {
        if lenders.is_empty() {
            return Ok(None);
        }
        let coordinates = Coordinates::of(&lenders.iter().map(|lender| &lender.pattern).collect::<Vec<_>>());
        let variance = median(lenders.iter().map(|lender| lender.variance).collect());
        // A noisy or short series counts for less, but no series counts for everything.
        let longest = lenders.iter().map(|lender| lender.length).max().unwrap_or(1) as f64;
        let weights: Vec<f64> =
            lenders.iter().map(|lender| lender.length as f64 / longest / (lender.variance + variance)).collect();
        let usual_weight = mean(&weights);
        let mut observations = Vec::new();
        let (mut log_smoothing, mut growth) = (0.0, 0.0);
        for (lender, weight) in lenders.iter().zip(weights) {
            let (numbers, weight) = (coordinates.numbers_of(&lender.pattern), weight / usual_weight);
            budget.spend(100 * numbers.len())?;
            observations.push(Observation { keys: lender.keys, weight, numbers });
            log_smoothing += lender.smoothing.ln() / lenders.len() as f64;
            growth += weight * lender.growth / lenders.len() as f64;
        }
        let by_keys = KeyEffects::fit(&mut observations, budget)?;

        let mut residuals = Vec::new();
        for one in observations.iter().step_by(lenders.len().div_ceil(MOST_LENDERS_COMPARED)) {
            residuals.push(one.numbers.iter().map(|number| number * one.weight.sqrt()).collect::<Vec<_>>());
        }
        let variance_of_a_mean = median(lenders.iter().map(|lender| lender.variance / lender.length as f64).collect());
        let directions = Direction::all_of(residuals, &coordinates, steps, budget)?;
        let mut directions_by_key = Vec::new();
        for effects in by_keys.effects_by_key(MOST_LENDERS_COMPARED) {
            directions_by_key.push(Direction::all_of(effects, &coordinates, steps, budget)?);
        }
        let (smoothing, count) = (log_smoothing.exp(), lenders.len());
        Ok(Some(Self {
            steps,
            coordinates,
            by_keys,
            directions,
            directions_by_key,
            smoothing,
            variance,
            growth,
            variance_of_a_mean,
            count,
        }))
    }

    /// What a series borrows, if it gains by that. It is itself this `lender`, if it is one.
    pub fn lend_to(&self, sibling: &Sibling, lender: Option<&Lender>, budget: &Budget) -> Result<Option<Borrowed>> {
        let (Some(plan), Some(life)) = (sibling.plan, sibling.life(self.steps)) else { return Ok(None) };
        let is_alone = lender.is_some() && self.count == 1;
        if is_alone
            || !leaves_the_season_open(plan)
            || sibling.terms.has_zero_times()
            || !self.would_gain(&life, lender)
        {
            return Ok(None);
        }
        let (pattern, belief) = self.pattern_for(sibling, plan, &life, budget)?;
        let is_young = life.observed() < self.steps.fewest_to_lend().clamp(FEWEST_FOR_A_TREND, ENOUGH_FOR_A_TREND);
        let takes_level = is_young && plan.drift.is_none() && plan.mean.is_none();
        if pattern.is_empty() && !takes_level {
            return Ok(None);
        }
        // Only on the log scale does a pattern grow with the series, as a new product's must.
        let takes_logs = takes_level && life.is_positive();
        let transform = plan.transform.unwrap_or(if takes_logs { Transform::Log } else { sibling.terms.transform });
        let slope = life.slope_of(transform);
        let level = LocalLevel {
            smoothing: belief.smoothing,
            drift: self.growth * slope,
            variance: life.is_positive().then_some(belief.variance * slope * slope),
        };
        let pattern = life.on_scale_of(pattern, transform).renumbered(-sibling.offset);
        Ok(Some(Borrowed { transform, pattern, level: takes_level.then_some(level) }))
    }

    /// Whether it has seen its cycles only a few times, or knows its season far less well than its siblings know theirs.
    fn would_gain(&self, life: &Life, lender: Option<&Lender>) -> bool {
        let Some(lender) = lender else { return true };
        let (values, period) = (life.observed() as f64, self.steps.period);
        let seasons = values / period;
        seasons < FEWEST_CYCLES as f64
            || values < FEWEST_LONGEST_CYCLES * self.coordinates.longest_cycle(self.steps.in_a_year())
            || (seasons < LATEST_SEASONS as f64 && lender.variance / values > NOISIER * self.variance_of_a_mean)
    }

    /// As log ratios, in the table's numbering.
    fn pattern_for(
        &self,
        sibling: &Sibling,
        plan: &Plan,
        life: &Life,
        budget: &Budget,
    ) -> Result<(SeasonalPattern, Belief)> {
        let mut numbers = self.by_keys.expected(sibling.keys);
        let first_compared = self.steps.last + 1 - self.steps.compared() as i64;
        let steps_compared = (life.start + life.values.len() as i64 - first_compared).max(0);
        let recent = life.latest(steps_compared as usize);
        let expected = allowed(self.coordinates.pattern_of(&numbers), plan);
        let expected = expected.along(recent.start, recent.values.len(), self.steps.calendar, budget)?;

        // A zero has no logarithm, and counts as a gap.
        let mut logs = vec![0.0; recent.values.len()];
        let mut indices = Vec::new();
        for (index, value) in recent.values.iter().enumerate() {
            if let Some(value) = value.filter(|&value| value > 0.0) {
                logs[index] = value.ln() - expected[index] - self.growth * index as f64;
                indices.push(index);
            }
        }
        let spread_of_strength = SPREAD_OF_STRENGTH / (self.count as f64).sqrt();
        let strength: Vec<f64> = expected.iter().map(|effect| spread_of_strength * effect).collect();
        let skipped = (recent.start - first_compared).max(0) as usize;
        let mut open: Vec<&Direction> = self.directions.iter().collect();
        for (of_key, is_new) in self.directions_by_key.iter().zip(self.by_keys.are_new(sibling.keys)) {
            open.extend(of_key.iter().filter(|_| is_new));
        }
        let mut directions: Vec<&[f64]> = vec![&strength];
        directions.extend(open.iter().map(|direction| &direction.values[skipped..]));
        let prior = Belief { smoothing: self.smoothing, variance: self.variance, amounts: vec![0.0; directions.len()] };
        let belief = prior.after(&logs, &indices, &directions, budget)?;

        for number in &mut numbers {
            *number *= 1.0 + spread_of_strength * belief.amounts[0];
        }
        for (direction, &amount) in open.iter().zip(&belief.amounts[1..]) {
            add_scaled(&mut numbers, amount, &direction.numbers);
        }
        Ok((allowed(self.coordinates.pattern_of(&numbers), plan), belief))
    }
}

/// Whether the caller has fixed nothing that a borrowed season would contradict.
fn leaves_the_season_open(plan: &Plan) -> bool {
    let has_own_terms = plan.seasonal_order.is_some() || plan.season_effects == Some(false) || plan.harmonics.is_some();
    plan.is_a_search() && !has_own_terms && !plan.constant
}

/// The `pattern` without the dates that the `plan` rules out, another country's holidays, and other series' events.
fn allowed(mut pattern: SeasonalPattern, plan: &Plan) -> SeasonalPattern {
    let calendar = &mut pattern.calendar;
    let has_same_region = plan.holidays.region.is_none() || plan.holidays.region == calendar.region;
    calendar.dates.retain(|effect| match &effect.occasion {
        Occasion::Holiday(_) => has_same_region && (plan.seeks_dates() || plan.holidays.region.is_some()),
        Occasion::Event(event) => plan.holidays.events.contains(event),
        Occasion::Rule(_) => has_same_region && plan.seeks_dates(),
    });
    calendar.profile = calendar.profile.take().filter(|_| plan.seeks_calendar());
    pattern
}
