//! The state's covariance as a square root, for series with gaps and for ill-conditioned models.
//!
//! The state's error is Σ C_k(B)·ε_k with independent standard ε_k. A step costs O(r) per column, and can never make
//! a variance negative. Each gap adds a column, and observations wear the columns away until none is left.

use faer::{Mat, Side};

use super::chandrasekhar::{Chandrasekhar, NEGLIGIBLE};
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};
use crate::model::levinson;
use crate::model::polynomial::resized;
use crate::model::real::{add_scaled, dot};

/// Polynomials of length r + 1, whose last coefficient is 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct SquareRoot(pub Vec<Vec<f64>>);

/// Drops the first coefficient: division by B.
pub(super) fn shift(polynomial: &mut [f64]) {
    polynomial.copy_within(1.., 0);
    if let Some(last) = polynomial.last_mut() {
        *last = 0.0;
    }
}

/// One step with nothing learnt: C ← (C − C₀·`ar`)/B.
pub(super) fn propagate(column: &mut [f64], ar: &[f64]) {
    add_scaled(column, -column[0], ar);
    shift(column);
}

impl SquareRoot {
    /// The stationary distribution, without ever forming a covariance.
    ///
    /// With φ(B)v_t = a_t, the state is the Bezout matrix of θ and φ times v₀, v₋₁, …. The Levinson predictors turn
    /// those into independent terms.
    pub fn stationary(ar: &[f64], ma: &[f64], budget: &Budget) -> Result<Self> {
        let (size, mut order) = (ma.len() - 1, ar.len() - 1);
        budget.spend(3 * size * size)?;
        let phi = resized(ar, size + 1);
        let mut columns = vec![vec![0.0; size + 1]; size];
        for j in 0..size {
            for i in 0..size {
                let earlier = if j > 0 { columns[j - 1][i + 1] } else { 0.0 };
                columns[j][i] = earlier + ma[i + 1] * phi[j] - phi[i + 1] * ma[j];
            }
        }
        let (mut predictor, mut variance) = (ar.to_vec(), 1.0);
        for k in (0..size).rev() {
            if order > k {
                // Rounding may push a partial autocorrelation of a barely stationary model to 1.
                predictor[order] = predictor[order].clamp(f64::EPSILON - 1.0, 1.0 - f64::EPSILON);
                variance /= (1.0 - predictor[order]) * (1.0 + predictor[order]);
                levinson::step_down(&mut predictor[..=order]);
                order -= 1;
            }
            let (earlier, rest) = columns.split_at_mut(k);
            for lag in (1..=order).filter(|&lag| predictor[lag] != 0.0) {
                budget.spend(size)?;
                add_scaled(&mut earlier[k - lag], -predictor[lag], &rest[0]);
            }
            rest[0].iter_mut().for_each(|entry| *entry *= variance.sqrt());
        }
        Ok(Self(columns).without_negligible())
    }

    /// The covariance that the generators imply: Mᵢⱼ = Mᵢ₋₁,ⱼ₋₁ + F(KᵢKⱼ − LᵢLⱼ) − θᵢθⱼ, factored by eigenvalues.
    pub fn from_chandrasekhar(generators: &Chandrasekhar<f64>, ma: &[f64], budget: &Budget) -> Result<Self> {
        let Chandrasekhar { gain, change, variance } = generators;
        let size = ma.len() - 1;
        budget.spend(2 * size * size)?;
        let mut covariance = Mat::<f64>::zeros(size, size);
        for j in 0..size {
            for i in j..size {
                let earlier = if j > 0 { covariance[(i - 1, j - 1)] } else { 0.0 };
                covariance[(i, j)] = earlier + variance * (gain[i] * gain[j] - change[i] * change[j]) - ma[i] * ma[j];
            }
        }
        let rounding = 16.0 * f64::EPSILON * variance * dot(gain, gain);
        ensure_finite(&[rounding, covariance.norm_l1()])?;
        if (0..size).all(|i| covariance[(i, i)] <= rounding) {
            return Ok(Self::default());
        }
        budget.spend(10 * size.pow(3))?;
        let eigen = covariance.self_adjoint_eigen(Side::Lower).map_err(|_| Error::Overflow)?;
        let column = |k: usize| eigen.U().col(k).iter().map(|entry| entry * eigen.S()[k].sqrt()).chain([0.0]).collect();
        Ok(Self((0..size).filter(|&k| eigen.S()[k] > rounding).map(column).collect()))
    }

    /// The next innovation's variance over σ².
    pub fn variance(&self) -> f64 {
        1.0 + self.0.iter().map(|column| column[0] * column[0]).sum::<f64>()
    }

    /// Takes in one value, and writes the gain that goes with it.
    ///
    /// One Householder reflection gathers all that bears on this value, the new shock θ(B) included, into the gain.
    pub fn observe(&mut self, ma: &[f64], gain: &mut [f64]) {
        gain.copy_from_slice(ma);
        if self.0.is_empty() {
            return;
        }
        let variance = self.variance();
        for column in &self.0 {
            add_scaled(gain, column[0], column);
        }
        gain.iter_mut().for_each(|entry| *entry /= variance);
        let deviation = variance.sqrt();
        self.0.retain_mut(|column| {
            let share = column[0] / (1.0 + deviation);
            add_scaled(column, -share, ma);
            add_scaled(column, -share * deviation, gain);
            shift(column);
            !is_negligible(column)
        });
    }

    /// Moves on by a step that teaches nothing about these columns, while the state moves along `direction`.
    pub fn pass(&mut self, direction: &[f64], ma: &[f64], budget: &Budget) -> Result<()> {
        self.0.push(ma.to_vec());
        self.0.retain_mut(|column| {
            propagate(column, direction);
            !is_negligible(column)
        });
        // Waiting for spare columns spreads the O(r³) cost over many steps.
        if self.0.len() > ma.len() + ma.len() / 2 + 8 { self.compress(budget) } else { Ok(()) }
    }

    /// The same covariance in at most r columns, by a QR decomposition.
    pub fn compress(&mut self, budget: &Budget) -> Result<()> {
        let size = self.0.first().map_or(0, |column| column.len() - 1);
        if self.0.len() > size {
            budget.spend(2 * self.0.len() * size * size)?;
            self.0.iter().try_for_each(|column| ensure_finite(column))?;
            let qr = Mat::from_fn(self.0.len(), size, |k, i| self.0[k][i]).qr();
            let columns = qr.thin_R().row_iter().map(|row| row.iter().copied().chain([0.0]).collect());
            *self = Self(columns.collect()).without_negligible();
        }
        Ok(())
    }

    fn without_negligible(mut self) -> Self {
        self.0.retain(|column| !is_negligible(column));
        self
    }
}

fn is_negligible(column: &[f64]) -> bool {
    column.iter().all(|entry| entry * entry < NEGLIGIBLE)
}
