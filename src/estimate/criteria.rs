//! The information criteria: AIC, AICc and BIC.

use super::plan::Criterion;

/// An information criterion, or `None` where the sample is too small to define it. σ² counts as a parameter.
pub(super) fn criterion(criterion: Criterion, log_likelihood: f64, coefficients: usize, count: usize) -> Option<f64> {
    let k = coefficients as f64 + 1.0;
    let n = count as f64;
    let penalty = match criterion {
        Criterion::Aic => 2.0 * k,
        Criterion::Aicc => {
            if n <= k + 1.0 {
                return None;
            }
            2.0 * k * n / (n - k - 1.0)
        }
        Criterion::Bic => k * n.ln(),
    };
    Some(penalty - 2.0 * log_likelihood)
}
