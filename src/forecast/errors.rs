//! The joint distribution of forecast errors on the transformed scale.

use super::columns::Columns;
use super::gains::Spread;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::{Divisor, accumulate, resized, trimmed};
use crate::model::real::add_scaled;
use crate::model::{Model, Transform};

/// Forecast errors as a sum of independent parts, each a numerator over φ*(B).
#[derive(Clone, Debug)]
pub(super) struct Errors {
    pub transform: Transform,
    sigma2: f64,
    ar: Divisor,
    ma: Vec<f64>,
    spread: Spread,
}

/// One independent part of the errors, by lead.
struct Part {
    weights: Vec<f64>,
    /// Negative for the generator that takes variance away.
    variance: f64,
    /// Whether a new, independent copy of the part begins at every lead, as a shock does.
    recurs: bool,
}

impl Errors {
    pub fn new(model: &Model, spread: Spread) -> Self {
        let length = model.state_length();
        let (terms, ma) = (model.terms(), resized(model.full_ma(), length));
        Self { transform: terms.transform, sigma2: terms.sigma2, ar: Divisor::new(model.full_ar()), ma, spread }
    }

    /// Errors that come from future shocks alone, through the ψ weights.
    pub fn of_future_shocks(model: &Model) -> Self {
        Self::new(model, Spread::Columns(Columns::default()))
    }

    /// Makes the parts one at a time, since together they could be as large as r × horizon.
    fn for_each_part(&self, horizon: usize, budget: &Budget, mut visit: impl FnMut(Part) -> Result<()>) -> Result<()> {
        let mut emit = |numerator: &[f64], variance: f64, recurs: bool| {
            let weights = self.ar.series(numerator, horizon, budget)?;
            visit(Part { weights, variance: variance * self.sigma2, recurs })
        };
        match &self.spread {
            Spread::Generators(generators) => {
                emit(&generators.gain, generators.variance, true)?;
                emit(&generators.change, -generators.variance, true)
            }
            Spread::Columns(columns) => {
                emit(&self.ma, 1.0, true)?;
                columns.0.iter().try_for_each(|column| emit(column, 1.0, false))
            }
        }
    }

    /// The variance at each lead, of the error or of its running total.
    pub fn variances(&self, horizon: usize, of_totals: bool, budget: &Budget) -> Result<Vec<f64>> {
        let mut variances = vec![0.0; horizon];
        self.for_each_part(horizon, budget, |Part { mut weights, variance, recurs }| {
            if of_totals {
                accumulate(&mut weights);
            }
            weights.iter_mut().for_each(|weight| *weight *= *weight * variance);
            if recurs {
                accumulate(&mut weights);
            }
            add_scaled(&mut variances, 1.0, &weights);
            Ok(())
        })?;
        Ok(variances)
    }

    pub fn covariance(&self, horizon: usize, budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let mut covariance = vec![vec![0.0; horizon]; horizon];
        self.for_each_part(horizon, budget, |Part { weights, variance, recurs }| {
            budget.spend(horizon * horizon)?;
            for gap in 0..horizon {
                let mut sum = 0.0;
                for lead in gap..horizon {
                    sum = variance * weights[lead] * weights[lead - gap] + if recurs { sum } else { 0.0 };
                    covariance[lead][lead - gap] += sum;
                    covariance[lead - gap][lead] = covariance[lead][lead - gap];
                }
            }
            Ok(())
        })?;
        Ok(covariance)
    }

    /// A function that fills a slice with one draw of the errors, given a source of standard normal numbers.
    pub fn sampler<'a, N: FnMut() -> f64>(
        &'a self,
        budget: &'a Budget,
    ) -> Result<impl Fn(&mut [f64], &mut N) -> Result<()> + 'a> {
        let (columns, ma, sigma) = (self.spread.columns(&self.ma, budget)?, trimmed(&self.ma), self.sigma2.sqrt());
        Ok(move |errors: &mut [f64], normal: &mut N| {
            budget.spend((errors.len() + columns.0.len()) * (20 + self.ma.len().min(errors.len())))?;
            errors.fill(0.0);
            for column in &columns.0 {
                add_scaled(errors, sigma * normal(), column);
            }
            for lead in 0..errors.len() {
                add_scaled(&mut errors[lead..], sigma * normal(), ma);
            }
            self.ar.divide(errors, budget)
        })
    }
}
