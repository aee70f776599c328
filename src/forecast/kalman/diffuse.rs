//! Start values about which nothing is known yet: the exact diffuse filter of Durbin and Koopman (2012), chapter 5.

use super::square_root::propagate;
use crate::model::real::{add_scaled, largest_size};

/// An entry this small beside its direction's largest is what rounding left of a zero.
const ROUNDING: f64 = 1e-10;

/// Directions of infinite variance, each a numerator over the differencing polynomial δ(B).
///
/// They are eliminated one by one, so no large number ever stands in for infinity.
#[derive(Clone, Debug, Default)]
pub(super) struct Diffuse(Vec<Vec<f64>>);

impl Diffuse {
    /// Leaves the next `unknown` values free.
    pub fn new(unknown: usize, differences: &[f64]) -> Self {
        Self((0..unknown).map(|j| (0..differences.len()).map(|i| f64::from(i == j)).collect()).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether the next value's variance is infinite.
    pub fn affects_next(&self) -> bool {
        self.0.iter().any(|direction| direction[0] != 0.0)
    }

    /// Removes the direction that the next value settles, and returns it with a leading 1.
    pub fn resolve(&mut self) -> Option<Vec<f64>> {
        let (index, _) = (self.0.iter().map(|direction| direction[0].abs()).enumerate())
            .filter(|&(_, size)| size > 0.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        let mut pivot = self.0.swap_remove(index);
        let head = pivot[0];
        pivot.iter_mut().for_each(|entry| *entry /= head);
        for direction in &mut self.0 {
            let head = direction[0];
            add_scaled(direction, -head, &pivot);
        }
        Some(pivot)
    }

    /// Moves on one step. Only the directions matter, so each is rescaled to keep it in range.
    pub fn advance(&mut self, differences: &[f64]) {
        self.0.retain_mut(|direction| {
            propagate(direction, differences);
            let largest = largest_size(direction);
            // A power of two scales without rounding.
            let scale = (-largest.log2().round()).exp2();
            for entry in direction {
                *entry = if entry.abs() > ROUNDING * largest { *entry * scale } else { 0.0 };
            }
            largest > 0.0
        });
    }
}
