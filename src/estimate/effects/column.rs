//! A column of the regression, given by its changes xₜ − xₜ₋₁. Those of most effects are zero nearly everywhere.

use std::ops::Range;

use super::stretch::Stretch;
use crate::model::polynomial::accumulate;

/// The pilot model is differenced, so a column's level does not matter.
#[derive(Clone)]
pub(super) struct Changes {
    /// In order of time. Each occasion of an effect is one piece.
    pub pieces: Vec<Stretch>,
}

impl Changes {
    /// Of a column that has a value at every step.
    pub fn of_all(values: &[f64]) -> Self {
        Self { pieces: vec![Stretch::changes_of(values)] }
    }

    /// The `changes` from `first` on, within a sample of this `length`.
    pub fn starting_at(first: usize, changes: Vec<f64>, length: usize) -> Self {
        let whole = Stretch { first, values: changes };
        Self { pieces: vec![whole.over(first.max(1)..whole.places().end.min(length))] }
    }

    /// Of a column that has `values` from `first` on, and is 0 elsewhere.
    pub fn of_run(first: usize, values: &[f64], length: usize) -> Self {
        Self::starting_at(first, Stretch::changes_of(&[&[0.0], values, &[0.0]].concat()).values, length)
    }

    /// Of a column that is 0 outside some `runs` of values, which are in order and do not touch.
    pub fn of_runs(runs: &[Stretch], length: usize) -> Self {
        Self { pieces: runs.iter().flat_map(|run| Self::of_run(run.first, &run.values, length).pieces).collect() }
    }

    /// From its first change to its last.
    pub fn places(&self) -> Range<usize> {
        match (self.pieces.first(), self.pieces.last()) {
            (Some(first), Some(last)) => first.first..last.places().end,
            _ => 1..1,
        }
    }

    pub fn dot(&self, other: &Stretch) -> f64 {
        self.pieces.iter().map(|piece| piece.dot(other)).sum()
    }

    /// Adds `size` times these changes to `sum`.
    pub fn add_to(&self, sum: &mut Stretch, size: f64) {
        for piece in &self.pieces {
            sum.add(size, piece);
        }
    }
}

/// The sum of columns times their sizes at each of `length` steps, counted from 0 at the first.
pub(super) fn summed<'a>(terms: impl Iterator<Item = (&'a Changes, f64)>, length: usize) -> Vec<f64> {
    let mut sum = Stretch::zeros(0..length);
    for (column, size) in terms {
        column.add_to(&mut sum, size);
    }
    accumulate(&mut sum.values);
    sum.values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_occasion_is_one_piece() {
        let runs = [Stretch { first: 1, values: vec![2.0] }, Stretch { first: 4, values: vec![1.0; 3] }];
        let column = Changes::of_runs(&runs, 9);
        assert_eq!(column.pieces.iter().map(Stretch::places).collect::<Vec<_>>(), [1..3, 4..8]);
        assert_eq!(summed([(&column, 3.0)].into_iter(), 9), [0.0, 6.0, 0.0, 0.0, 3.0, 3.0, 3.0, 0.0, 0.0]);
    }
}
