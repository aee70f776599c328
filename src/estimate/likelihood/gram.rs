//! Sums of squares and products, from which least squares follows.

use multiversion::multiversion;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::real::{Real, add_scaled, dot};

/// The rows that [`Gram::add_block`] takes at once.
pub(super) const BLOCK: usize = 8;

/// A symmetric matrix as its lower triangle, row by row; after [`Self::factor`], its L·D·Lᵀ decomposition.
#[derive(Clone, Debug)]
pub(in crate::estimate) struct Gram<R> {
    pub entries: Vec<R>,
    pub size: usize,
}

/// Where row `i` begins.
#[inline(always)]
fn row(i: usize) -> usize {
    i * (i + 1) / 2
}

impl<R: Real> Gram<R> {
    pub fn zeros(size: usize) -> Self {
        Self { entries: vec![R::ZERO; row(size)], size }
    }

    /// Adds `weight` · `values` · `values`ᵀ.
    #[inline(always)]
    pub fn add(&mut self, values: &[R], weight: R) {
        for (i, &value) in values.iter().enumerate() {
            let weighted = weight * value;
            for (entry, &other) in self.entries[row(i)..row(i + 1)].iter_mut().zip(values) {
                *entry = *entry + weighted * other;
                R::end_iteration();
            }
        }
    }

    /// Leaves D on the diagonal and L below it.
    #[inline(always)]
    pub fn factor(&mut self) {
        for i in 0..self.size {
            let (earlier, current) = self.entries.split_at_mut(row(i));
            for j in 0..i {
                for k in 0..j {
                    current[j] = current[j] - current[k] * earlier[row(j) + k];
                }
            }
            for j in 0..i {
                let multiplier = current[j] / earlier[row(j) + j];
                current[i] = current[i] - multiplier * current[j];
                current[j] = multiplier;
            }
        }
    }

    /// Dᵢ: the sum of squares that is left of variable `i` after regression on those before it.
    #[inline(always)]
    pub fn pivot(&self, i: usize) -> R {
        self.entries[row(i) + i]
    }
}

/// Each entry is read and written once for a whole block of rows.
#[multiversion(targets("x86_64+avx2"))]
fn add_block(entries: &mut [f64], size: usize, block: &[f64]) {
    for i in 0..size {
        let rows: [&[f64]; BLOCK] = std::array::from_fn(|step| &block[step * size..][..=i]);
        let own = rows.map(|row| row[i]);
        let entries = &mut entries[row(i)..][..=i];
        for j in 0..=i {
            let pair = |step: usize| own[step] * rows[step][j] + own[step + 1] * rows[step + 1][j];
            entries[j] += (pair(0) + pair(2)) + (pair(4) + pair(6));
        }
    }
}

impl Gram<f64> {
    /// Of variables that are given as lists of one length.
    pub fn of_lists(lists: &[&[f64]], budget: &Budget) -> Result<Self> {
        let mut gram = Self::zeros(lists.len());
        let mut block = vec![0.0; BLOCK * lists.len()];
        for first in (0..lists.first().map_or(0, |list| list.len())).step_by(BLOCK) {
            budget.spend(BLOCK * gram.entries.len())?;
            for (column, list) in lists.iter().enumerate() {
                for step in 0..BLOCK {
                    block[step * lists.len() + column] = list.get(first + step).copied().unwrap_or_default();
                }
            }
            gram.add_block(&block);
        }
        Ok(gram)
    }

    pub fn add_to_diagonal(&mut self, i: usize, amount: f64) {
        self.entries[row(i) + i] += amount;
    }

    /// Adds the products of [`BLOCK`] rows.
    pub(super) fn add_block(&mut self, block: &[f64]) {
        add_block(&mut self.entries, self.size, block);
    }

    /// The least-squares coefficients of something that has these `products` with the variables.
    pub fn solve(&self, mut products: Vec<f64>) -> Vec<f64> {
        for i in 0..self.size {
            products[i] -= dot(&self.entries[row(i)..row(i) + i], &products);
        }
        for (i, product) in products.iter_mut().enumerate() {
            *product /= self.pivot(i);
        }
        for i in (0..self.size).rev() {
            let coefficient = products[i];
            add_scaled(&mut products[..i], -coefficient, &self.entries[row(i)..]);
        }
        products
    }

    /// Row `i` of L⁻¹: the weights on variables 0 to `i` that make up the residual of variable `i`.
    pub fn residual_weights(&self, i: usize) -> Vec<f64> {
        let mut weights = vec![0.0; self.size];
        weights[i] = 1.0;
        for later in (1..=i).rev() {
            for j in 0..later {
                weights[j] -= weights[later] * self.entries[row(later) + j];
            }
        }
        weights
    }

    /// Column `i` of a square root of the matrix, L·√D.
    pub fn root(&self, i: usize) -> Vec<f64> {
        let scale = self.pivot(i).sqrt();
        let mut column = vec![0.0; self.size];
        column[i] = scale;
        for (later, entry) in column.iter_mut().enumerate().skip(i + 1) {
            *entry = self.entries[row(later) + i] * scale;
        }
        column
    }

    /// Whether a factored matrix is positive definite.
    pub fn is_positive(&self) -> bool {
        (0..self.size).all(|i| self.pivot(i) > 0.0 && self.pivot(i).is_finite())
    }

    /// Column `i` of a square root of the inverse matrix.
    pub fn inverse_root(&self, i: usize) -> Vec<f64> {
        let scale = self.pivot(i).sqrt().recip();
        self.residual_weights(i).into_iter().map(|weight| weight * scale).collect()
    }
}
