//! The stepwise search over orders and the constant (Hyndman and Khandakar 2008), at fixed differencing.

use super::SPARE_VALUES;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::arma::{Orders, has_root_within};
use crate::estimate::design::Design;
use crate::estimate::fit::{Fit, SCREENING, Shape, criterion};
use crate::estimate::likelihood::Likelihood;
use crate::estimate::optimiser::{Peak, climb};
use crate::estimate::plan::Criterion;
use crate::estimate::report::{Candidate, Verdict};
use crate::estimate::sample::Sample;
use crate::estimate::time_limit::TimeLimit;

/// From this length × state size on, a fit takes long enough to be worth another thread.
const WORTH_A_THREAD: usize = 20_000;
const MOST_CANDIDATES: usize = 60;
/// Roots nearer to the unit circle than these make forecasts unstable, or notch a chance frequency out of the noise.
const NEAREST_AR_ROOT: f64 = 1.001;
const NEAREST_MA_ROOT: f64 = 1.01;

/// p, q, P, Q, and the index of the mean function.
type Position = [usize; 5];

const FIRST_POSITIONS: [Position; 4] = [[0, 0, 0, 0, 0], [1, 0, 1, 0, 0], [0, 1, 0, 1, 0], [2, 1, 0, 1, 0]];
/// Simpler models come first.
const MOVES: [[isize; 5]; 16] = [
    [0, 0, -1, 0, 0],
    [0, 0, 0, -1, 0],
    [-1, 0, 0, 0, 0],
    [0, -1, 0, 0, 0],
    [0, 0, 0, 0, 1],
    [0, 0, 0, 0, -1],
    [0, 0, 1, 0, 0],
    [0, 0, 0, 1, 0],
    [1, 0, 0, 0, 0],
    [0, 1, 0, 0, 0],
    [-1, -1, 0, 0, 0],
    [-1, 1, 0, 0, 0],
    [1, -1, 0, 0, 0],
    [1, 1, 0, 0, 0],
    [0, 0, 1, -1, 0],
    [0, 0, 1, 1, 0],
];

/// The models to search among.
pub(super) struct Space {
    /// The mean functions, with and without the constant. Their orders give the differencing.
    pub shapes: Vec<Shape>,
    /// The least and the most of p, q, P and Q.
    pub least: [usize; 4],
    pub most: [usize; 4],
}

struct Walk<'a> {
    space: &'a Space,
    designs: Vec<Design>,
    criterion: Criterion,
    tried: Vec<Position>,
    best: Option<(Position, Peak, f64)>,
}

/// The best model that the walk reaches in the time allowed.
pub(super) fn search(
    sample: &Sample,
    space: &Space,
    criterion: Criterion,
    log: &mut Vec<Candidate>,
    time_limit: &TimeLimit,
) -> Result<Option<Fit>> {
    let designs = space.shapes.iter().map(|shape| shape.design(sample, time_limit.budget)).collect::<Result<_>>()?;
    let mut walk = Walk { space, designs, criterion, tried: Vec::new(), best: None };
    time_limit.if_time_allows(|budget| walk.run(log, budget))?;
    let Some((position, peak, _)) = walk.best.take() else { return Ok(None) };
    let shape = walk.shape(position);
    let mut likelihood = Likelihood::new(shape.arma, &walk.designs[position[4]]);
    Fit::at(sample, shape, &mut likelihood, peak, time_limit.budget).map(Some)
}

impl Walk<'_> {
    fn run(&mut self, log: &mut Vec<Candidate>, budget: &Budget) -> Result<()> {
        for mut position in FIRST_POSITIONS {
            (0..4).for_each(|i| position[i] = position[i].clamp(self.space.least[i], self.space.most[i]));
            self.improve(vec![position], log, budget)?;
        }
        while let Some(&(from, ..)) = self.best.as_ref().filter(|_| self.tried.len() < MOST_CANDIDATES) {
            let neighbours = MOVES.map(|step| std::array::from_fn(|i| from[i].wrapping_add_signed(step[i])));
            if !self.improve(neighbours.to_vec(), log, budget)? {
                break;
            }
        }
        Ok(())
    }

    /// Tries new `positions` in order until one is the best so far, and returns whether one was.
    ///
    /// Spare threads fit the next ones ahead of their turn. What turns out not to be needed is thrown away, so the
    /// walk is the same on any number of threads.
    fn improve(&mut self, mut positions: Vec<Position>, log: &mut Vec<Candidate>, budget: &Budget) -> Result<bool> {
        positions.retain(|position| {
            let is_inside = (0..4).all(|i| (self.space.least[i]..=self.space.most[i]).contains(&position[i]));
            is_inside && position[4] < self.designs.len() && !self.tried.contains(position)
        });
        let size =
            |&position: &Position| self.designs[0].rows.len() * (self.shape(position).arma.orders.state_length() + 4);
        let together =
            if positions.first().is_some_and(|first| size(first) >= WORTH_A_THREAD) { budget.threads() } else { 1 };
        for group in positions.chunks(together) {
            for (&position, outcome) in
                group.iter().zip(budget.map(group, |&position, budget| self.fit(position, budget)))
            {
                let (verdict, peak) = outcome?;
                self.tried.push(position);
                log.push(Candidate::new(&self.shape(position), verdict));
                if let (Verdict::Scored(score), Some(peak)) = (verdict, peak)
                    && self.best.as_ref().is_none_or(|(.., best)| score < *best)
                {
                    self.best = Some((position, peak, score));
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn shape(&self, [p, q, seasonal_p, seasonal_q, mean]: Position) -> Shape {
        let mut shape = self.space.shapes[mean].clone();
        shape.arma.orders = Orders { p, q, seasonal_p, seasonal_q, ..shape.arma.orders };
        shape
    }

    fn fit(&self, position: Position, budget: &Budget) -> Result<(Verdict, Option<Peak>)> {
        let (shape, design) = (self.shape(position), &self.designs[position[4]]);
        let coefficients = shape.arma.dimension() + design.columns.len() + shape.held.len();
        if design.observations < coefficients + SPARE_VALUES || design.scale == 0.0 {
            return Ok((Verdict::TOO_FEW_VALUES, None));
        }
        let peak = climb(&mut Likelihood::new(shape.arma, design), self.warm_start(position), SCREENING, &[], budget)?;
        let log_likelihood = -peak.deviance - design.observations as f64 * design.scale.ln();
        let verdict = match criterion(self.criterion, log_likelihood, coefficients, design.observations) {
            _ if !log_likelihood.is_finite() => Verdict::NOT_FINITE,
            _ if has_unstable_root(&shape, &peak.point) => Verdict::Rejected("a root is too near the unit circle"),
            score => score.map_or(Verdict::TOO_FEW_VALUES, Verdict::Scored),
        };
        Ok((verdict, Some(peak)))
    }

    /// The best model's coordinates, cut or padded with zeros, factor by factor.
    fn warm_start(&self, position: Position) -> Vec<f64> {
        let mut start = Vec::new();
        let mut known = self.best.as_ref().map_or(&[][..], |(_, peak, _)| &peak.point);
        for factor in 0..4 {
            let (own, rest) = known.split_at(self.best.as_ref().map_or(0, |(best, ..)| best[factor]));
            start.extend(own.iter().chain(std::iter::repeat(&0.0)).take(position[factor]));
            known = rest;
        }
        start
    }
}

/// A seasonal MA root on the circle is only a fixed season, and a lone ordinary one only a fixed trend, so those pass.
fn has_unstable_root(shape: &Shape, point: &[f64]) -> bool {
    let (orders, coefficients) = (shape.arma.orders, shape.arma.coefficients(point));
    let [ar, ma, seasonal_ar, _] = orders.split(&coefficients);
    let is_near = |phi: &[f64]| has_root_within(&phi.iter().map(|phi| -phi).collect::<Vec<_>>(), NEAREST_AR_ROOT);
    is_near(ar) || is_near(seasonal_ar) || (orders.p + orders.q > 1 && has_root_within(ma, NEAREST_MA_ROOT))
}
