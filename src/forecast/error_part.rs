//! One independent source of forecast error, with its weight at each lead.

use std::ops::Range;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::accumulate;
use crate::model::real::{add_scaled, dot};

pub(super) struct ErrorPart {
    pub weights: Vec<f64>,
    /// The variance of the source. It is negative for the Chandrasekhar generator L, which takes variance away.
    pub variance: f64,
    /// Whether a new, independent copy of the part begins at every lead, as a shock does.
    pub recurs: bool,
}

impl ErrorPart {
    pub fn add_variances_to(mut self, variances: &mut [f64]) {
        if self.recurs {
            random_shock_variances(&mut self.weights, self.variance);
        } else {
            square_and_scale(&mut self.weights, self.variance);
        }
        add_scaled(variances, 1.0, &self.weights);
    }

    pub fn add_total_variances_to(mut self, variances: &mut [f64]) {
        accumulate(&mut self.weights);
        self.add_variances_to(variances);
    }

    /// The variance that this part adds to the total of a `run` of leads, whose errors are multiplied by `scales`.
    pub fn variance_of_total(&self, run: &Range<usize>, scales: &[f64], budget: &Budget) -> Result<f64> {
        let copies = if self.recurs { run.end } else { 1 };
        budget.spend(copies * (4 + run.len()))?;
        let mut squares = 0.0;
        for first in 0..copies {
            let from = run.start.max(first);
            squares += dot(&scales[from..run.end], &self.weights[from - first..run.end - first]).powi(2);
        }
        Ok(self.variance * squares)
    }

    pub fn add_covariances_to(&self, covariance: &mut [Vec<f64>], budget: &Budget) -> Result<()> {
        let Self { ref weights, variance, recurs } = *self;
        let horizon = covariance.len();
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
    }
}

/// Replaces the `psi` weights by Box and Jenkins' forecast error variances, V(l) = σ²·(ψ₀² + ψ₁² + … + ψₗ₋₁²).
///
/// They follow from the random-shock form of the error, e(l) = ψ₀·aₙ₊ₗ + ψ₁·aₙ₊ₗ₋₁ + … + ψₗ₋₁·aₙ₊₁. In the
/// Chandrasekhar form each generator has weights of its own, and those of K tend to an invertible model's ψ weights.
fn random_shock_variances(psi: &mut [f64], sigma2: f64) {
    square_and_scale(psi, sigma2);
    accumulate(psi);
}

fn square_and_scale(weights: &mut [f64], variance: f64) {
    for weight in weights {
        *weight = weight.powi(2) * variance;
    }
}
