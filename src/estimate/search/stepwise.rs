//! The stepwise search over orders and the constant (Hyndman and Khandakar 2008), at fixed differencing.

use super::limits::SPARE_VALUES;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::arma::has_root_within;
use crate::estimate::candidate::{Candidate, Verdict};
use crate::estimate::criteria::criterion;
use crate::estimate::design::Design;
use crate::estimate::fit::{Fit, SCREENING, Specification};
use crate::estimate::likelihood::{Accuracy, LONG_SERIES, Likelihood};
use crate::estimate::optimiser::{Peak, climb};
use crate::estimate::orders::Orders;
use crate::estimate::plan::Criterion;
use crate::estimate::sample::Sample;
use crate::estimate::time_limit::TimeLimit;
use crate::model::polynomial::resized;

/// From this length × state size on, a fit takes long enough to be worth another thread.
const WORTH_A_THREAD: usize = 20_000;
const MOST_CANDIDATES: usize = 60;
/// Roots nearer to the unit circle than these make forecasts unstable, or notch a chance frequency out of the noise.
const NEAREST_AR_ROOT: f64 = 1.001;
const NEAREST_MA_ROOT: f64 = 1.01;

/// One model in a [`SearchSpace`].
#[derive(Clone, Copy, PartialEq)]
struct Position {
    /// p, q, P and Q.
    orders: [usize; 4],
    /// The index of the mean function.
    mean: usize,
}

/// The p, q, P and Q that are tried first.
const FIRST_ORDERS: [[usize; 4]; 4] = [[0, 0, 0, 0], [1, 0, 1, 0], [0, 1, 0, 1], [2, 1, 0, 1]];
/// Changes to p, q, P, Q and the index of the mean function. Simpler models come first. Changing two orders at once
/// tried a sixth more models, and found no better ones.
const MOVES: [[isize; 5]; 10] = [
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
];

/// The models to search among.
pub(super) struct SearchSpace {
    /// The mean functions, with and without the constant. Their orders give the differencing.
    pub specifications: Vec<Specification>,
    /// The least and the most of p, q, P and Q.
    pub least: [usize; 4],
    pub most: [usize; 4],
}

impl Position {
    /// `None` if the move would take an order or the index below 0.
    fn moved(mut self, [orders @ .., mean]: [isize; 5]) -> Option<Self> {
        for (order, change) in self.orders.iter_mut().zip(orders) {
            *order = order.checked_add_signed(change)?;
        }
        self.mean = self.mean.checked_add_signed(mean)?;
        Some(self)
    }
}

impl SearchSpace {
    fn contains(&self, position: Position) -> bool {
        let is_within = |i: usize| (self.least[i]..=self.most[i]).contains(&position.orders[i]);
        (0..4).all(is_within) && position.mean < self.specifications.len()
    }

    fn nearest_to(&self, orders: [usize; 4]) -> Position {
        Position { orders: std::array::from_fn(|i| orders[i].clamp(self.least[i], self.most[i])), mean: 0 }
    }

    fn specification(&self, position: Position) -> Specification {
        let [p, q, seasonal_p, seasonal_q] = position.orders;
        let mut specification = self.specifications[position.mean].clone();
        specification.arma.orders = Orders { p, q, seasonal_p, seasonal_q, ..specification.arma.orders };
        specification
    }
}

/// A model that was fitted and passed every check.
struct Scored {
    position: Position,
    peak: Peak,
    score: f64,
}

enum Trial {
    Scored(Scored),
    Rejected(Verdict),
}

struct StepwiseSearch<'a> {
    space: &'a SearchSpace,
    /// One for each mean function.
    designs: Vec<Design>,
    criterion: Criterion,
    tried: Vec<Position>,
    best: Option<Scored>,
}

/// The best model that the walk reaches in the time allowed.
pub(super) fn search(
    sample: &Sample,
    space: &SearchSpace,
    criterion: Criterion,
    log: &mut Vec<Candidate>,
    time_limit: &TimeLimit,
) -> Result<Option<Fit>> {
    let designs = space
        .specifications
        .iter()
        .map(|specification| specification.design(sample, time_limit.budget))
        .collect::<Result<_>>()?;
    let mut walk = StepwiseSearch { space, designs, criterion, tried: Vec::new(), best: None };
    time_limit.if_time_allows(|budget| walk.run(log, budget))?;
    let Some(best) = walk.best else { return Ok(None) };
    let specification = space.specification(best.position);
    let mut likelihood = Likelihood::new(specification.arma, &walk.designs[best.position.mean], Accuracy::Rough);
    Fit::at(sample, specification, &mut likelihood, best.peak, time_limit.budget).map(Some)
}

impl StepwiseSearch<'_> {
    fn run(&mut self, log: &mut Vec<Candidate>, budget: &Budget) -> Result<()> {
        for orders in FIRST_ORDERS {
            self.improve(vec![self.space.nearest_to(orders)], log, budget)?;
        }
        while self.tried.len() < MOST_CANDIDATES {
            let Some(best) = &self.best else { break };
            let neighbours = MOVES.into_iter().filter_map(|change| best.position.moved(change)).collect();
            if !self.improve(neighbours, log, budget)? {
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
        positions.retain(|position| self.space.contains(*position) && !self.tried.contains(position));
        let Some(&first) = positions.first() else { return Ok(false) };
        let size = self.designs[0].rows.len() * (self.space.specification(first).arma.orders.state_length() + 4);
        let together = if size >= WORTH_A_THREAD { budget.threads() } else { 1 };
        for group in positions.chunks(together) {
            let trials = budget.map(group, |&position, budget| self.fit(position, budget));
            for (&position, trial) in group.iter().zip(trials) {
                let trial = trial?;
                let specification = self.space.specification(position);
                self.tried.push(position);
                match trial {
                    Trial::Rejected(verdict) => log.push(Candidate::new(&specification, verdict)),
                    Trial::Scored(scored) => {
                        log.push(Candidate::new(&specification, Verdict::Scored(scored.score)));
                        if self.best.as_ref().is_none_or(|best| scored.score < best.score) {
                            self.best = Some(scored);
                            return Ok(true);
                        }
                    }
                }
            }
        }
        Ok(false)
    }

    fn fit(&self, position: Position, budget: &Budget) -> Result<Trial> {
        let specification = self.space.specification(position);
        let design = &self.designs[position.mean];
        let coefficients = specification.arma.dimension() + design.columns.len() + specification.held.len();
        if design.observations < coefficients + SPARE_VALUES || design.scale == 0.0 {
            return Ok(Trial::Rejected(Verdict::TOO_FEW_VALUES));
        }
        let mut likelihood = Likelihood::new(specification.arma, design, Accuracy::Rough);
        let tolerance = tolerance(specification.arma.orders, design.observations);
        let peak = climb(&mut likelihood, self.warm_start(position), tolerance, &[], budget)?;
        let log_likelihood = -peak.negative_log_likelihood - design.observations as f64 * design.scale.ln();
        if !log_likelihood.is_finite() {
            return Ok(Trial::Rejected(Verdict::NOT_FINITE));
        }
        if has_unstable_root(&specification, &peak.point) {
            return Ok(Trial::Rejected(Verdict::Rejected("a root is too near the unit circle")));
        }
        match criterion(self.criterion, log_likelihood, coefficients, design.observations) {
            Some(score) => Ok(Trial::Scored(Scored { position, peak, score })),
            None => Ok(Trial::Rejected(Verdict::TOO_FEW_VALUES)),
        }
    }

    /// The best model's coordinates, cut or padded with zeros, factor by factor.
    fn warm_start(&self, position: Position) -> Vec<f64> {
        let Some(best) = &self.best else { return vec![0.0; position.orders.iter().sum()] };
        let mut start = Vec::new();
        let mut known = best.peak.point.as_slice();
        for (old_order, new_order) in best.position.orders.into_iter().zip(position.orders) {
            let (factor, rest) = known.split_at(old_order);
            start.extend(resized(factor, new_order));
            known = rest;
        }
        start
    }
}

/// On a long series candidates differ by more, so their fits may be left further from their peaks. Seasonal ones may
/// not: they climb a long, flat ridge, on which an early stop spoils the forecasts.
fn tolerance(orders: Orders, observations: usize) -> f64 {
    let is_seasonal = orders.seasonal_p + orders.seasonal_d + orders.seasonal_q > 0;
    if is_seasonal { SCREENING } else { SCREENING * (observations as f64 / LONG_SERIES as f64).max(1.0) }
}

/// A seasonal MA root on the circle is only a fixed season, and a lone ordinary one only a fixed trend, so those pass.
fn has_unstable_root(specification: &Specification, point: &[f64]) -> bool {
    let orders = specification.arma.orders;
    let coefficients = specification.arma.coefficients(point);
    let [ar, ma, seasonal_ar, _] = orders.split(&coefficients);
    let is_near = |phi: &[f64]| has_root_within(&phi.iter().map(|phi| -phi).collect::<Vec<_>>(), NEAREST_AR_ROOT);
    is_near(ar) || is_near(seasonal_ar) || (orders.p + orders.q > 1 && has_root_within(ma, NEAREST_MA_ROOT))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::{assert_within, noise};
    use crate::model::Column;

    #[test]
    fn the_walk_reaches_orders_that_are_not_among_its_first() {
        let mut values = noise(3, 600);
        for t in 3..values.len() {
            values[t] += 0.6 * values[t - 3];
        }
        let white_noise = Specification::new(Orders::new([0; 3], [0; 3], 1), vec![Column::Mean]);
        let space = SearchSpace { specifications: vec![white_noise], least: [0; 4], most: [3, 3, 0, 0] };
        let budget = Budget::default();
        let time_limit = TimeLimit::new(&budget, None);
        let fit = search(&Sample::of_values(values), &space, Criterion::Bic, &mut Vec::new(), &time_limit);
        let fit = fit.unwrap().unwrap();
        let terms = fit.specification.arma.terms(&fit.point);
        assert_eq!([terms.ar.len(), terms.ma.len()], [3, 0]);
        assert_within(terms.ar[2], 0.6, 0.1);
    }

    #[test]
    fn only_a_lone_ma_root_may_lie_on_the_circle() {
        let of_order = |order| Specification::new(Orders::new(order, [0; 3], 1), Vec::new());
        assert!(!has_unstable_root(&of_order([0, 1, 1]), &[-1.0]));
        assert!(has_unstable_root(&of_order([1, 1, 1]), &[0.3, -1.0]));
    }
}
