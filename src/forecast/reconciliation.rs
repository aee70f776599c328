//! Makes the forecasts of parts and of their totals agree, by moving each as little as its uncertainty allows.
//!
//! This is MinT (Wickramasuriya, Athanasopoulos and Hyndman 2019) with a diagonal covariance. With A the matrix of 0s
//! and 1s that adds parts into totals, the parts' forecasts x̂ and the totals' ŷ, the parts become
//!
//! ```text
//! x̃ = x̂ + W Aᵀ λ        (V + A W Aᵀ) λ = ŷ − A x̂
//! ```
//!
//! The diagonals W and V hold standard errors, and not variances. That shrinks the variances halfway toward a common
//! one, on the log scale. Variances would treat the parts' errors as independent, though they are correlated.

use crate::budget::Budget;
use crate::error::Result;
use crate::model::real::{add_scaled, dot};

/// A total's weight is at least this share of its parts', so that there is a solution even if error-free totals
/// disagree.
const LEAST_SHARE_OF_THE_PARTS: f64 = 1e-6;
/// The relative residual at which the solver stops. The result adds up exactly anyway, since totals are sums of parts.
const TOLERANCE: f64 = 1e-10;
const MOST_ITERATIONS: usize = 300;

/// One series' forecast of one lead, before reconciliation.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BaseForecast {
    pub mean: f64,
    pub standard_error: f64,
    /// The lower and upper bounds on a part's reconciled mean.
    pub least: f64,
    pub most: f64,
}

pub(crate) struct TotalForecast<'a> {
    pub forecast: BaseForecast,
    /// The indices of its parts.
    pub parts: &'a [usize],
}

/// The reconciled means of the `parts`. Those of the totals are their sums.
pub(crate) fn reconcile(parts: &[BaseForecast], totals: &[TotalForecast], budget: &Budget) -> Result<Vec<f64>> {
    // In units of the largest standard error, no product overflows.
    let unit = parts.iter().map(|part| part.standard_error).fold(f64::MIN_POSITIVE, f64::max);
    let weights: Vec<f64> = parts.iter().map(|part| part.standard_error / unit).collect();
    let mut system = System { weights, constraints: Vec::new() };
    let mut disagreements = Vec::new();
    for total in totals {
        let of_parts: f64 = total.parts.iter().map(|&part| system.weights[part]).sum();
        if of_parts > 0.0 {
            let weight = (total.forecast.standard_error / unit).max(LEAST_SHARE_OF_THE_PARTS * of_parts);
            system.constraints.push(Constraint { parts: total.parts, weight, diagonal: weight + of_parts });
            let sum: f64 = total.parts.iter().map(|&part| parts[part].mean).sum();
            disagreements.push((total.forecast.mean - sum) / unit);
        }
    }
    let moves = system.moves(&system.solve(disagreements, budget)?);
    let mut means = Vec::with_capacity(parts.len());
    for (part, movement) in parts.iter().zip(moves) {
        let moved = part.mean + unit * movement;
        means.push(if moved.is_finite() { moved.max(part.least).min(part.most) } else { part.mean });
    }
    Ok(means)
}

/// The matrix V + A W Aᵀ, which is never written out.
struct System<'a> {
    weights: Vec<f64>,
    constraints: Vec<Constraint<'a>>,
}

struct Constraint<'a> {
    parts: &'a [usize],
    weight: f64,
    diagonal: f64,
}

impl System<'_> {
    /// W Aᵀ λ.
    fn moves(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut moves = vec![0.0; self.weights.len()];
        for (constraint, multiplier) in self.constraints.iter().zip(multipliers) {
            for &part in constraint.parts {
                moves[part] += self.weights[part] * multiplier;
            }
        }
        moves
    }

    fn times(&self, multipliers: &[f64]) -> Vec<f64> {
        let moves = self.moves(multipliers);
        let mut products = Vec::with_capacity(multipliers.len());
        for (constraint, multiplier) in self.constraints.iter().zip(multipliers) {
            products
                .push(constraint.weight * multiplier + constraint.parts.iter().map(|&part| moves[part]).sum::<f64>());
        }
        products
    }

    /// λ, by conjugate gradients with the diagonal as preconditioner (Hestenes and Stiefel 1952).
    fn solve(&self, mut residuals: Vec<f64>, budget: &Budget) -> Result<Vec<f64>> {
        let scaled = |residuals: &[f64]| -> Vec<f64> {
            residuals.iter().zip(&self.constraints).map(|(residual, total)| residual / total.diagonal).collect()
        };
        let memberships: usize = self.constraints.iter().map(|constraint| constraint.parts.len()).sum();
        let mut multipliers = vec![0.0; residuals.len()];
        let mut direction = scaled(&residuals);
        let mut size = dot(&residuals, &direction);
        let small_enough = TOLERANCE * TOLERANCE * size;
        for _ in 0..MOST_ITERATIONS {
            if size <= small_enough {
                break;
            }
            budget.spend(4 * memberships)?;
            let product = self.times(&direction);
            let step = size / dot(&direction, &product);
            add_scaled(&mut multipliers, step, &direction);
            add_scaled(&mut residuals, -step, &product);
            let mut next_direction = scaled(&residuals);
            let next_size = dot(&residuals, &next_direction);
            add_scaled(&mut next_direction, next_size / size, &direction);
            (direction, size) = (next_direction, next_size);
        }
        Ok(multipliers)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn free(mean: f64, standard_error: f64) -> BaseForecast {
        BaseForecast { mean, standard_error, least: f64::NEG_INFINITY, most: f64::INFINITY }
    }

    fn reconciled(parts: &[BaseForecast], totals: &[(BaseForecast, &[usize])]) -> Vec<f64> {
        let totals: Vec<_> = totals.iter().map(|&(forecast, parts)| TotalForecast { forecast, parts }).collect();
        reconcile(parts, &totals, &Budget::default()).unwrap()
    }

    #[test]
    fn a_disagreement_is_shared_in_proportion_to_the_standard_errors() {
        let means = reconciled(&[free(10.0, 1.0), free(20.0, 3.0)], &[(free(46.0, 4.0), &[0, 1])]);
        assert!((means[0] - 12.0).abs() < 1e-9 && (means[1] - 26.0).abs() < 1e-9, "{means:?}");
    }

    #[test]
    fn crossed_totals_satisfy_the_normal_equations_of_weighted_least_squares() {
        let parts = [free(10.0, 1.0), free(20.0, 2.0), free(30.0, 5.0), free(40.0, 3.0)];
        let totals: [(BaseForecast, &[usize]); 5] = [
            (free(33.0, 2.0), &[0, 1]),
            (free(61.0, 6.0), &[2, 3]),
            (free(45.0, 4.0), &[0, 2]),
            (free(58.0, 4.0), &[1, 3]),
            (free(107.0, 7.0), &[0, 1, 2, 3]),
        ];
        let means = reconciled(&parts, &totals);
        for (place, part) in parts.iter().enumerate() {
            let mut slope = (means[place] - part.mean) / part.standard_error;
            for (total, members) in totals.iter().filter(|(_, members)| members.contains(&place)) {
                slope += (members.iter().map(|&member| means[member]).sum::<f64>() - total.mean) / total.standard_error;
            }
            assert!(slope.abs() < 1e-8, "{place}: {slope}");
        }
    }

    #[test]
    fn a_certain_part_stays_and_no_part_leaves_its_range() {
        let parts = [free(10.0, 0.0), BaseForecast { least: 2.0, ..free(5.0, 1.0) }];
        assert_eq!(reconciled(&parts, &[(free(0.0, 0.0), &[0, 1]), (free(3.0, 0.0), &[0])]), [10.0, 2.0]);
    }
}
