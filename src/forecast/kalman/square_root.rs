//! The state's covariance as a square root, for series with gaps and for ill-conditioned models.
//!
//! The state's error is Σ C_k(B)·ε_k with independent standard ε_k. A step costs O(r) per column, and can never make
//! a variance negative. Each gap adds a column, and observations wear the columns away until none is left.

use faer::{Mat, Side};

use super::chandrasekhar::{Chandrasekhar, NEGLIGIBLE};
use super::transition::{propagate, shift};
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};
use crate::model::levinson;
use crate::model::polynomial::resized;
use crate::model::real::{add_scaled, dot};

#[derive(Clone, Debug, Default)]
pub(crate) struct SquareRoot {
    /// The polynomials C_k, of length r + 1, whose last coefficient is 0.
    pub columns: Vec<Vec<f64>>,
}

impl SquareRoot {
    /// The stationary distribution, without ever forming a covariance.
    ///
    /// With φ(B)v_t = a_t, the state is the Bezout matrix of θ and φ times v₀, v₋₁, …. The Levinson predictors turn
    /// those into independent terms.
    pub fn stationary(ar: &[f64], ma: &[f64], budget: &Budget) -> Result<Self> {
        let size = ma.len() - 1;
        budget.spend(3 * size * size)?;
        let phi = resized(ar, size + 1);
        let mut columns = vec![vec![0.0; size + 1]; size];
        for j in 0..size {
            for i in 0..size {
                let earlier = if j > 0 { columns[j - 1][i + 1] } else { 0.0 };
                columns[j][i] = earlier + ma[i + 1] * phi[j] - phi[i + 1] * ma[j];
            }
        }
        let mut order = ar.len() - 1;
        let mut predictor = ar.to_vec();
        let mut variance = 1.0;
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
            for entry in &mut rest[0] {
                *entry *= variance.sqrt();
            }
        }
        let mut root = Self { columns };
        root.drop_negligible();
        Ok(root)
    }

    /// The covariance that the recursions imply: Mᵢⱼ = Mᵢ₋₁,ⱼ₋₁ + F(KᵢKⱼ − LᵢLⱼ) − θᵢθⱼ, factored by eigenvalues.
    pub fn from_chandrasekhar(recursions: &Chandrasekhar<f64>, ma: &[f64], budget: &Budget) -> Result<Self> {
        let Chandrasekhar { gain, change, variance } = recursions;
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
        let mut columns = Vec::new();
        for k in 0..size {
            let eigenvalue = eigen.S()[k];
            if eigenvalue > rounding {
                let mut column: Vec<f64> = eigen.U().col(k).iter().map(|entry| entry * eigenvalue.sqrt()).collect();
                column.push(0.0);
                columns.push(column);
            }
        }
        Ok(Self { columns })
    }

    /// The next innovation's variance over σ².
    pub fn variance(&self) -> f64 {
        1.0 + self.columns.iter().map(|column| column[0] * column[0]).sum::<f64>()
    }

    /// Takes in one value, and writes the gain that goes with it.
    ///
    /// One Householder reflection gathers all that bears on this value, the new shock θ(B) included, into the gain.
    pub fn observe(&mut self, ma: &[f64], gain: &mut [f64]) {
        gain.copy_from_slice(ma);
        if self.columns.is_empty() {
            return;
        }
        let variance = self.variance();
        for column in &self.columns {
            add_scaled(gain, column[0], column);
        }
        for entry in gain.iter_mut() {
            *entry /= variance;
        }
        let deviation = variance.sqrt();
        for column in &mut self.columns {
            let share = column[0] / (1.0 + deviation);
            add_scaled(column, -share, ma);
            add_scaled(column, -share * deviation, gain);
            shift(column);
        }
        self.drop_negligible();
    }

    /// Moves on by a step that teaches nothing about these columns, while the state moves along `direction`.
    pub fn pass(&mut self, direction: &[f64], ma: &[f64], budget: &Budget) -> Result<()> {
        self.columns.push(ma.to_vec());
        for column in &mut self.columns {
            propagate(column, direction);
        }
        self.drop_negligible();
        // Waiting for spare columns spreads the O(r³) cost over many steps.
        if self.columns.len() > ma.len() + ma.len() / 2 + 8 { self.compress(budget) } else { Ok(()) }
    }

    /// The same covariance in at most r columns, by a QR decomposition.
    pub fn compress(&mut self, budget: &Budget) -> Result<()> {
        let size = self.columns.first().map_or(0, |column| column.len() - 1);
        if self.columns.len() <= size {
            return Ok(());
        }
        budget.spend(2 * self.columns.len() * size * size)?;
        for column in &self.columns {
            ensure_finite(column)?;
        }
        let qr = Mat::from_fn(self.columns.len(), size, |k, i| self.columns[k][i]).qr();
        self.columns.clear();
        for row in qr.thin_R().row_iter() {
            let mut column: Vec<f64> = row.iter().copied().collect();
            column.push(0.0);
            self.columns.push(column);
        }
        self.drop_negligible();
        Ok(())
    }

    fn drop_negligible(&mut self) {
        self.columns.retain(|column| !is_negligible(column));
    }
}

fn is_negligible(column: &[f64]) -> bool {
    column.iter().all(|entry| entry * entry < NEGLIGIBLE)
}
