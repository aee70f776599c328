//! The autocovariances of a stationary ARMA process.

use super::levinson;
use super::real::{Real, dot};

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

    /// The first `count` autocovariances γ₀, γ₁, … of the stationary process `ar`(B)w_t = `ma`(B)a_t with σ² = 1.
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
                R::end_iteration();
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
                R::end_iteration();
            }
            gamma.push(next);
        }
    }
}
