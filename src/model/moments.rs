//! Means, variances and correlations that a model implies.

use super::real::{Real, dot};
use super::{Model, levinson};
use crate::budget::Budget;
use crate::error::Result;

/// Computes autocovariances of ARMA processes in buffers that it reuses.
#[derive(Clone, Debug)]
pub(crate) struct Autocovariances<R> {
    predictor: Vec<R>,
    of_ar: Vec<R>,
    of_arma: Vec<R>,
}

impl<R: Real> Autocovariances<R> {
    pub fn new() -> Self {
        Self { predictor: Vec::new(), of_ar: Vec::new(), of_arma: Vec::new() }
    }

    /// γ₀ … of `count` − 1 for the stationary process `ar`(B)w_t = `ma`(B)a_t with unit shocks.
    ///
    /// They are the pure AR process's autocovariances convolved with the pure MA's, so no system is solved.
    #[inline(always)]
    pub fn compute(&mut self, ar: &[R], ma: &[R], count: usize) -> &[R] {
        self.of_arma.clear();
        if ar.len() == 1 {
            for lag in 0..count {
                self.of_arma.push(dot(ma, ma.get(lag..).unwrap_or_default()));
            }
            return &self.of_arma;
        }
        self.compute_pure_ar(ar, count + ma.len() - 1);
        self.of_arma.resize(count, R::ZERO);
        for shift in 0..ma.len() {
            let weight = dot(ma, &ma[shift..]);
            if weight.all(|weight| weight == 0.0) {
                continue;
            }
            for (lag, gamma) in self.of_arma.iter_mut().enumerate() {
                let mirrored = if shift == 0 { R::ZERO } else { self.of_ar[lag.abs_diff(shift)] };
                *gamma = *gamma + weight * (self.of_ar[lag + shift] + mirrored);
                R::end_turn();
            }
        }
        &self.of_arma
    }

    /// The Levinson–Durbin recursion run backwards, then the Yule–Walker equations one lag at a time.
    #[inline(always)]
    fn compute_pure_ar(&mut self, ar: &[R], count: usize) {
        let (a, gamma) = (&mut self.predictor, &mut self.of_ar);
        a.clear();
        a.extend_from_slice(ar);
        levinson::reflect(a);
        let mut unexplained = R::ONE;
        for &kappa in &a[1..] {
            unexplained = unexplained * (R::ONE - kappa) * (R::ONE + kappa);
        }
        gamma.clear();
        gamma.push(R::ONE / unexplained);
        for lag in 1..count {
            if lag < a.len() {
                levinson::step_up(&mut a[..=lag]);
            }
            let mut next = R::ZERO;
            for j in (1..=lag.min(a.len() - 1)).rev() {
                next = next - a[j] * gamma[lag - j];
                R::end_turn();
            }
            gamma.push(next);
        }
    }
}

/// The distribution of `mean` + u_t in a stationary model.
pub(crate) struct Moments {
    pub mean: f64,
    pub variance: f64,
    /// Lags 0, 1, ….
    pub acf: Vec<f64>,
    /// Lags 1, 2, ….
    pub pacf: Vec<f64>,
}

impl Model {
    /// `None` unless the model is stationary.
    pub(crate) fn moments(&self, last_lag: usize, budget: &Budget) -> Result<Option<Moments>> {
        if !self.is_stationary() {
            return Ok(None);
        }
        budget.spend((last_lag + self.full_ar.len() + self.full_ma.len()).pow(2))?;
        let mut autocovariances = Autocovariances::new();
        let gamma = autocovariances.compute(&self.full_ar, &self.full_ma, last_lag + 1);
        let acf: Vec<f64> = gamma.iter().map(|covariance| covariance / gamma[0]).collect();
        Ok(Some(Moments {
            mean: self.terms.mean + self.differenced_mean(),
            variance: self.terms.sigma2 * gamma[0],
            pacf: levinson::partial_autocorrelations(&acf),
            acf,
        }))
    }

    /// How forecast errors move together, given a long history.
    pub(crate) fn error_moments(&self, horizon: usize, budget: &Budget) -> Result<ErrorMoments> {
        let psi = self.psi_weights(horizon, budget)?;
        budget.spend(4 * horizon * horizon)?;
        // With unit shocks, Cov(e_l, e_m) = Cov(e_{l−1}, e_{m−1}) + ψ_{l−1}·ψ_{m−1}.
        let mut unit = vec![vec![0.0; horizon]; horizon];
        for l in 0..horizon {
            for m in 0..horizon {
                unit[l][m] = psi[l] * psi[m] + if l > 0 && m > 0 { unit[l - 1][m - 1] } else { 0.0 };
            }
        }
        let matrix = |entry: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
            (0..horizon).map(|l| (0..horizon).map(|m| entry(l, m)).collect()).collect()
        };
        Ok(ErrorMoments {
            covariance: matrix(&|l, m| self.terms.sigma2 * unit[l][m]),
            correlation: matrix(&|l, m| if l == m { 1.0 } else { unit[l][m] / unit[l][l].sqrt() / unit[m][m].sqrt() }),
            // Origins j apart share the shocks that leads l and l − j share from one origin.
            origin_correlation: matrix(&|l, j| if j <= l { unit[l][l - j] / unit[l][l] } else { 0.0 }),
        })
    }
}

/// Matrices whose rows are leads 1, 2, ….
pub(crate) struct ErrorMoments {
    pub covariance: Vec<Vec<f64>>,
    pub correlation: Vec<Vec<f64>>,
    /// Column j: between errors at that lead from origins j steps apart.
    pub origin_correlation: Vec<Vec<f64>>,
}
