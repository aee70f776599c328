//! The chances that a series is beyond a threshold, and that it has reached it.

use super::distribution::Distribution;
use super::joint::Forecast;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Point;

/// The number of simulated paths. It keeps the standard error of [`Chances::reached`] at or below 0.0036.
const PATHS: usize = 20_000;
/// Long horizons get fewer paths, so that about this many values are drawn; but never fewer than `FEWEST_PATHS`.
const SIMULATED_VALUES: usize = 10_000_000;
const FEWEST_PATHS: usize = 2_000;
/// Fixed, so that the same request always gets the same chances.
const SEED: u64 = 0;

/// The direction from the last value to the threshold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Up,
    Down,
    /// The last value is the threshold, which is thus reached.
    None,
}

#[derive(Clone, Copy)]
pub(crate) struct Chances {
    /// The probability that this lead's value exceeds the threshold.
    pub above: f64,
    /// The probability that some value up to this lead is at the threshold or beyond it.
    pub reached: f64,
}

pub(crate) struct Crossing {
    pub threshold: f64,
    pub direction: Direction,
    /// One for each lead.
    pub chances: Vec<Chances>,
}

impl Crossing {
    /// The first lead by which the threshold is reached with this `probability`, if the horizon has one.
    pub fn lead_at(&self, probability: f64) -> Option<usize> {
        self.chances.iter().position(|chances| chances.reached >= probability).map(|index| index + 1)
    }
}

impl Distribution {
    /// The chance of a value at the threshold or beyond it.
    fn chance_beyond(&self, threshold: f64, direction: Direction) -> f64 {
        match direction {
            Direction::Up => self.chance_above(threshold.next_down()),
            Direction::Down => 1.0 - self.chance_above(threshold),
            Direction::None => 1.0,
        }
    }
}

impl Forecast {
    /// The probabilities of crossing `threshold`. If the `last_value` is not known, the first lead's median stands in
    /// for it.
    pub(crate) fn crossing(&self, threshold: f64, last_value: Option<f64>, budget: &Budget) -> Result<Crossing> {
        budget.spend(self.leads().iter().map(|lead| 400 + lead.marginal().cost()).sum())?;
        let first_median = self.leads().first().and_then(|lead| lead.value(Point::Median));
        let direction = match last_value.or(first_median) {
            Some(value) if value < threshold => Direction::Up,
            Some(value) if value == threshold => Direction::None,
            _ => Direction::Down,
        };
        let beyond: Vec<f64> = self.leads().iter().map(|lead| lead.chance_beyond(threshold, direction)).collect();
        // The chance of reaching lies between the largest of these and their sum. Paths matter only if those differ.
        let most = beyond.iter().sum::<f64>().min(1.0);
        let is_settled = beyond.first().is_none_or(|first| most - first < 0.01 / PATHS as f64);
        let simulated = if is_settled { Vec::new() } else { self.shares_reached(threshold, direction, budget)? };

        let mut chances = Vec::with_capacity(beyond.len());
        let mut reached = 0.0;
        let mut sum = 0.0;
        for (index, (lead, beyond)) in self.leads().iter().zip(beyond).enumerate() {
            sum += beyond;
            let share = simulated.get(index).copied().unwrap_or_default();
            reached = share.min(sum).max(beyond).max(reached);
            chances.push(Chances { above: lead.chance_above(threshold), reached });
        }
        Ok(Crossing { threshold, direction, chances })
    }

    /// For each lead, the share of simulated paths that have reached the threshold by then.
    fn shares_reached(&self, threshold: f64, direction: Direction, budget: &Budget) -> Result<Vec<f64>> {
        let horizon = self.leads().len();
        let paths = (SIMULATED_VALUES / horizon).clamp(FEWEST_PATHS, PATHS);
        budget.expect(20 * paths * horizon)?;
        let is_beyond = |value: &Option<f64>| {
            let value = value.unwrap_or(f64::INFINITY);
            if direction == Direction::Up { value >= threshold } else { value <= threshold }
        };
        let mut arrivals = vec![0_u32; horizon];
        self.simulate(paths, SEED, budget, |path| {
            if let Some(index) = path.iter().position(is_beyond) {
                arrivals[index] += 1;
            }
        })?;
        let mut shares = Vec::with_capacity(horizon);
        let mut arrived = 0;
        for count in arrivals {
            arrived += count;
            shares.push(f64::from(arrived) / paths as f64);
        }
        Ok(shares)
    }
}
