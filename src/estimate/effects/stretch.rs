//! A long list of numbers that is zero outside one stretch.

use std::ops::Range;

use crate::model::real::{add_scaled, dot, long_dot};

#[derive(Clone)]
pub(super) struct Stretch {
    pub first: usize,
    pub values: Vec<f64>,
}

impl Stretch {
    /// xₜ − xₜ₋₁, from t = 1.
    pub fn changes_of(x: &[f64]) -> Self {
        Self { first: 1, values: x.windows(2).map(|pair| pair[1] - pair[0]).collect() }
    }

    pub fn zeros(places: Range<usize>) -> Self {
        Self { first: places.start, values: vec![0.0; places.len()] }
    }

    pub fn places(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    /// Its values from place `first` on, which is not before its own.
    fn from(&self, first: usize) -> &[f64] {
        self.values.get(first - self.first..).unwrap_or_default()
    }

    pub fn dot(&self, other: &Self) -> f64 {
        let first = self.first.max(other.first);
        let (own, others) = (self.from(first), other.from(first));
        // Most pieces of a column are two changes, for which the vector registers are not worth setting up.
        if own.len().min(others.len()) <= 2 { dot(own, others) } else { long_dot(own, others) }
    }

    /// Adds `scale` · `other`, within its own places.
    pub fn add(&mut self, scale: f64, other: &Self) {
        let first = self.first.max(other.first);
        if let Some(own) = self.values.get_mut(first - self.first..) {
            add_scaled(own, scale, other.from(first));
        }
    }

    /// The same with zeros added or values dropped.
    pub fn over(&self, places: Range<usize>) -> Self {
        let mut other = Self::zeros(places);
        other.add(1.0, self);
        other
    }
}
