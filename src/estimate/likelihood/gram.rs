//! Sums of squares and products, from which least squares follows.

use crate::model::real::Real;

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
                R::end_turn();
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

impl Gram<f64> {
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
