//! The state's covariance as a square root, for series with a few gaps and for ill-conditioned models.
//!
//! The state's error is Σ C_k(B)·ε_k with independent standard ε_k. A step costs O(r) per column, and can never make a
//! variance negative. Each gap adds a column, and observations shrink the columns until they can be dropped.

use faer::{Mat, Side};

use super::chandrasekhar::NEGLIGIBLE;
use super::transition::{propagate, shift};
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};
use crate::model::levinson;
use crate::model::polynomial::resized;
use crate::model::real::add_scaled;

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

    /// Cholesky's method, with the largest variance first, until no variance above `rounding` is left.
    pub fn of(mut covariance: Vec<Vec<f64>>, rounding: f64, budget: &Budget) -> Result<Self> {
        let mut columns = Vec::new();
        let mut left: Vec<usize> = (0..covariance.len()).collect();
        for row in &covariance {
            ensure_finite(row)?;
        }
        loop {
            let variance = |place: usize| covariance[left[place]][left[place]];
            let largest = (0..left.len()).max_by(|&a, &b| variance(a).total_cmp(&variance(b)));
            let Some(place) = largest.filter(|&place| variance(place) > rounding) else { return Ok(Self { columns }) };
            budget.spend(left.len() * covariance.len())?;
            let deviation = variance(place).sqrt();
            let mut column = vec![0.0; covariance.len() + 1];
            for &i in &left {
                column[i] = covariance[left[place]][i] / deviation;
            }
            left.swap_remove(place);
            for &i in &left {
                add_scaled(&mut covariance[i], -column[i], &column);
            }
            columns.push(column);
        }
    }

    /// The principal axes whose variance is above `rounding`, smallest first.
    pub fn by_eigenvalues(covariance: &[Vec<f64>], rounding: f64, budget: &Budget) -> Result<Self> {
        let size = covariance.len();
        for row in covariance {
            ensure_finite(row)?;
        }
        if (0..size).all(|i| covariance[i][i] <= rounding) {
            return Ok(Self::default());
        }
        budget.spend(10 * size.pow(3))?;
        let matrix = Mat::from_fn(size, size, |i, j| covariance[i][j]);
        let eigen = matrix.self_adjoint_eigen(Side::Lower).map_err(|_| Error::Overflow)?;
        let mut columns = Vec::new();
        for k in (0..size).filter(|&k| eigen.S()[k] > rounding) {
            let deviation = eigen.S()[k].sqrt();
            columns.push(eigen.U().col(k).iter().map(|entry| entry * deviation).chain([0.0]).collect());
        }
        Ok(Self { columns })
    }

    /// The covariance itself, in `size` rows.
    pub fn matrix(&self, size: usize) -> Vec<Vec<f64>> {
        let mut rows = vec![vec![0.0; size]; size];
        for (i, row) in rows.iter_mut().enumerate() {
            for column in &self.columns {
                add_scaled(row, column[i], column);
            }
        }
        rows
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

    /// Advances by a step that gives no information on these columns, while the state moves along `direction`.
    pub fn advance_without_update(&mut self, direction: &[f64], ma: &[f64], budget: &Budget) -> Result<()> {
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
