//! The Levinson–Durbin recursion, in place on a polynomial 1 + a₁B + … + a_p·Bᵖ.
//!
//! Its reflection coefficients κ₁ … κ_p are minus the partial autocorrelations of the AR process that it defines.
//! All roots lie outside the unit circle exactly when every |κ| < 1.

use super::real::Real;

/// Steps the recursion down from order k to k − 1, where k is the last index. That entry is κ_k, and is left as it is.
#[inline(always)]
pub(crate) fn step_down<R: Real>(a: &mut [R]) {
    let k = a.len() - 1;
    let kappa = a[k];
    let scale = R::ONE / ((R::ONE - kappa) * (R::ONE + kappa));
    for j in 1..=k / 2 {
        (a[j], a[k - j]) = ((a[j] - kappa * a[k - j]) * scale, (a[k - j] - kappa * a[j]) * scale);
    }
}

/// The inverse of [`step_down`].
#[inline(always)]
pub(crate) fn step_up<R: Real>(a: &mut [R]) {
    let k = a.len() - 1;
    let kappa = a[k];
    for j in 1..=k / 2 {
        (a[j], a[k - j]) = (a[j] + kappa * a[k - j], a[k - j] + kappa * a[j]);
    }
}

/// Replaces a₁ … a_p by κ₁ … κ_p.
#[inline(always)]
pub(crate) fn reflect<R: Real>(a: &mut [R]) {
    for order in (2..a.len()).rev() {
        step_down(&mut a[..=order]);
    }
}

/// The variance of x_t in a(B)x_t = e_t over that of e_t, 1 / Π(1 − κ²); `None` unless x_t is stationary.
pub(crate) fn variance_ratio(polynomial: &[f64]) -> Option<f64> {
    let mut a = polynomial.to_vec();
    reflect(&mut a);
    let mut ratio = 1.0;
    for kappa in &a[1..] {
        if kappa.is_nan() || kappa.abs() >= 1.0 {
            return None;
        }
        ratio /= 1.0 - kappa * kappa;
    }
    Some(ratio)
}

/// Partial autocorrelations at lags 1, 2, …, from autocorrelations at lags 0, 1, ….
pub(crate) fn partial_autocorrelations<R: Real + Into<f64>>(acf: &[R]) -> Vec<f64> {
    let mut a = vec![R::ONE];
    let mut variance = R::ONE;
    let mut partials = Vec::new();
    for order in 1..acf.len() {
        let mut unexplained = R::ZERO;
        for (&a, &rho) in a.iter().zip(acf[..=order].iter().rev()) {
            unexplained = unexplained + a * rho;
        }
        // A partial autocorrelation of ±1 or beyond leaves no variance for later lags to explain.
        let partial = if variance.into() > 0.0 { unexplained / variance } else { R::ZERO };
        variance = variance * (R::ONE - partial * partial);
        a.push(R::ZERO - partial);
        step_up(&mut a);
        partials.push(partial.into().clamp(-1.0, 1.0));
    }
    partials
}
