//! Means, variances and correlations that a model implies.

use super::arima::Model;
use super::autocovariances::Autocovariances;
use super::double_double::{COST, DoubleDouble};
use super::levinson;
use super::polynomial::{Factor, trimmed};
use super::real::Real;
use crate::budget::Budget;
use crate::error::Result;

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
    /// The mean, the variance and the correlations up to `last_lag`; `None` unless the model is stationary.
    pub(crate) fn moments(&self, last_lag: usize, budget: &Budget) -> Result<Option<Moments>> {
        if !self.is_stationary() {
            return Ok(None);
        }
        budget.spend(COST * (last_lag + self.full_ar().len() + self.full_ma().len()).pow(2))?;
        // Near the unit circle, even the rounding of the factors' product would show in the moments.
        let terms = self.terms();
        let ar: Vec<DoubleDouble> = Factor::product(&terms.ar_factors());
        let ma: Vec<DoubleDouble> = Factor::product(&terms.ma_factors());
        let mut autocovariances = Autocovariances::new();
        let gamma = autocovariances.compute(&ar, &ma, last_lag + 1);
        let acf: Vec<DoubleDouble> = gamma.iter().map(|&covariance| covariance / gamma[0]).collect();
        let is_pure_ar = trimmed(self.full_ma()).len() == 1;
        let ar_at_one = ar.iter().fold(DoubleDouble::ZERO, |sum, &coefficient| sum + coefficient);
        Ok(Some(Moments {
            mean: terms.mean + terms.constant / f64::from(ar_at_one),
            variance: terms.sigma2 * f64::from(gamma[0]),
            pacf: if is_pure_ar { partials_of_ar(ar, last_lag) } else { levinson::partial_autocorrelations(&acf) },
            acf: acf.into_iter().map(f64::from).collect(),
        }))
    }

    /// The covariances and correlations of the forecast errors, given a long history.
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
        let mut covariance = vec![vec![0.0; horizon]; horizon];
        let mut correlation = covariance.clone();
        let mut origin_correlation = covariance.clone();
        let mut origin_covariance = covariance.clone();
        for l in 0..horizon {
            for m in 0..horizon {
                covariance[l][m] = self.terms().sigma2 * unit[l][m];
                correlation[l][m] = if l == m { 1.0 } else { unit[l][m] / unit[l][l].sqrt() / unit[m][m].sqrt() };
            }
            // Origins j apart share the shocks that leads l and l − j share from one origin.
            for j in 0..=l {
                origin_covariance[l][j] = covariance[l][l - j];
                origin_correlation[l][j] = unit[l][l - j] / unit[l][l];
            }
        }
        Ok(ErrorMoments { covariance, correlation, origin_covariance, origin_correlation })
    }
}

/// An autoregression's partial autocorrelations follow from its coefficients, and are exactly 0 beyond its order.
fn partials_of_ar(mut ar: Vec<DoubleDouble>, last_lag: usize) -> Vec<f64> {
    levinson::reflect(&mut ar);
    let mut partials: Vec<f64> = ar[1..].iter().map(|&kappa| -f64::from(kappa)).collect();
    partials.resize(last_lag, 0.0);
    partials
}

/// Covariances and correlations of forecast errors. The rows of each matrix are leads 1, 2, ….
pub(crate) struct ErrorMoments {
    pub covariance: Vec<Vec<f64>>,
    pub correlation: Vec<Vec<f64>>,
    /// Column j is the covariance between the errors at the row's lead from two origins j steps apart.
    pub origin_covariance: Vec<Vec<f64>>,
    pub origin_correlation: Vec<Vec<f64>>,
}
