//! Start values about which nothing is known yet: the exact diffuse filter of Durbin and Koopman (2012), chapter 5.

use super::transition::propagate;
use crate::model::real::{add_scaled, max_abs};

/// An entry this small relative to the largest in its direction is rounding error, and is set to 0.
const ROUNDING: f64 = 1e-10;

/// Directions of infinite variance, each a numerator over the differencing polynomial δ(B).
///
/// They are eliminated one by one, so no large number ever stands in for infinity.
#[derive(Clone, Debug, Default)]
pub(super) struct Diffuse {
    directions: Vec<Vec<f64>>,
}

impl Diffuse {
    /// Gives each of the next `unknown` values an infinite variance.
    pub fn new(unknown: usize, differences: &[f64]) -> Self {
        let mut directions = vec![vec![0.0; differences.len()]; unknown];
        for (j, direction) in directions.iter_mut().enumerate() {
            direction[j] = 1.0;
        }
        Self { directions }
    }

    pub fn len(&self) -> usize {
        self.directions.len()
    }

    /// Whether the next value's variance is infinite.
    #[inline]
    pub fn affects_next(&self) -> bool {
        self.directions.iter().any(|direction| direction[0] != 0.0)
    }

    /// Removes the direction that the next value determines, and returns it with a leading 1.
    pub fn resolve(&mut self) -> Option<Vec<f64>> {
        let mut index = None;
        let mut largest = 0.0;
        for (candidate, direction) in self.directions.iter().enumerate() {
            let size = direction[0].abs();
            if size > 0.0 && size >= largest {
                index = Some(candidate);
                largest = size;
            }
        }
        let mut pivot = self.directions.swap_remove(index?);
        let head = pivot[0];
        for entry in &mut pivot {
            *entry /= head;
        }
        for direction in &mut self.directions {
            let head = direction[0];
            add_scaled(direction, -head, &pivot);
        }
        Some(pivot)
    }

    /// Moves on one step. Only the directions matter, so each is rescaled to keep it in range.
    #[inline]
    pub fn advance(&mut self, differences: &[f64]) {
        if self.directions.is_empty() {
            return;
        }
        self.directions.retain_mut(|direction| {
            propagate(direction, differences);
            let largest = max_abs(direction);
            // A power of two scales without rounding.
            let scale = (-largest.log2().round()).exp2();
            for entry in direction {
                *entry = if entry.abs() > ROUNDING * largest { *entry * scale } else { 0.0 };
            }
            largest > 0.0
        });
    }
}
