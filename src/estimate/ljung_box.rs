//! The Ljung–Box test for autocorrelation in the residuals.

use statrs::function::gamma::checked_gamma_ur;

use super::descriptive::centred;
use crate::model::real::long_dot;

/// More lags would only dilute the test, and cost length × lags.
const MOST_LAGS: usize = 200;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LjungBox {
    pub lag: usize,
    pub statistic: f64,
    pub degrees_of_freedom: usize,
    pub p_value: f64,
}

impl LjungBox {
    /// At two seasons or 10 lags, but no more than a fifth of the sample, and leaving 3 degrees of freedom.
    pub(super) fn test(residuals: &[f64], coefficients: usize, period: usize) -> Option<Self> {
        let n = residuals.len();
        let usual_lag = if period > 1 { 2 * period } else { 10 };
        let lag = usual_lag.min(n / 5).min(MOST_LAGS).max(coefficients + 3);
        let errors = centred(residuals);
        let total = long_dot(&errors, &errors);
        if total.is_nan() || total == 0.0 || lag >= n {
            return None;
        }
        let mut sum = 0.0;
        for k in 1..=lag {
            let autocorrelation = long_dot(&errors, &errors[k..]) / total;
            sum += autocorrelation.powi(2) / (n - k) as f64;
        }
        let statistic = n as f64 * (n as f64 + 2.0) * sum;
        let degrees_of_freedom = lag - coefficients;
        let p_value = checked_gamma_ur(degrees_of_freedom as f64 / 2.0, statistic / 2.0).ok()?;
        Some(Self { lag, statistic, degrees_of_freedom, p_value })
    }
}
