//! The Kalman gain of a series without gaps, in O(r) a step.
//!
//! From a stationary start the state's covariance changes by rank one at each step, so two polynomials carry it:
//! the Chandrasekhar recursions (Morf, Sidhu and Kailath 1974), here in the mixed form of Schur's algorithm.

use crate::model::real::{Real, add_scaled, dot};

/// Once |L|² is below this, later steps change nothing that a 64-bit number holds.
pub(crate) const NEGLIGIBLE: f64 = 1e-20;

/// The two polynomials, known as the generators of the covariance, and the innovation variance.
#[derive(Clone, Debug)]
pub(crate) struct Chandrasekhar<R> {
    /// K(B), with K₀ = 1: how an innovation moves the state. It tends to the invertible form of θ(B).
    pub gain: Vec<R>,
    /// L(B), with L₀ = 0: the direction in which the covariance still changes. It tends to 0.
    pub change: Vec<R>,
    /// F, the next innovation's variance over σ².
    pub variance: R,
}

impl<R: Real> Chandrasekhar<R> {
    pub fn new() -> Self {
        Self { gain: Vec::new(), change: Vec::new(), variance: R::ONE }
    }

    /// Starts afresh from the stationary distribution: K = φ·ρ, L = K − φ and F = γ₀, where ρ(B) has the
    /// autocorrelations as coefficients. The polynomials get the length of `autocovariances`.
    #[inline(always)]
    pub fn restart(&mut self, ar: &[R], autocovariances: &[R]) {
        self.variance = autocovariances[0];
        self.gain.clear();
        self.gain.resize(autocovariances.len(), R::ZERO);
        let scale = R::ONE / self.variance;
        for (lag, &phi) in ar.iter().enumerate() {
            if !phi.all(|phi| phi == 0.0) {
                add_scaled(&mut self.gain[lag..], phi * scale, autocovariances);
            }
        }
        self.gain[0] = R::ONE;
        self.change.clone_from(&self.gain);
        for (change, &phi) in self.change.iter_mut().zip(ar) {
            *change = *change - phi;
        }
    }

    /// The partial autocorrelation that the next step removes.
    #[inline(always)]
    pub fn partial(&self) -> R {
        self.change.get(1).copied().unwrap_or(R::ZERO)
    }

    /// Moves on by one observed value: K ← (K − ρL/B)/(1 − ρ²), L ← L/B − ρK, F ← F(1 − ρ²).
    #[inline(always)]
    pub fn step(&mut self) {
        let rho = self.partial();
        let kept = R::ONE - rho * rho;
        let scale = R::ONE / kept;
        self.variance = self.variance * kept;
        let last = self.gain.len() - 1;
        let (gain, change) = (&mut self.gain[..=last], &mut self.change[..=last]);
        for j in 1..last {
            gain[j] = (gain[j] - rho * change[j + 1]) * scale;
            change[j] = change[j + 1] - rho * gain[j];
            R::end_iteration();
        }
        if last > 0 {
            gain[last] = gain[last] * scale;
            change[last] = R::ZERO - rho * gain[last];
        }
    }

    /// Whether |L|² has fallen below `tolerance`.
    #[inline(always)]
    pub fn has_settled(&self, tolerance: f64) -> bool {
        self.partial().all(|rho| rho * rho < tolerance) && dot(&self.change, &self.change).all(|size| size < tolerance)
    }
}

impl Chandrasekhar<f64> {
    /// The covariance that the recursions imply: Pᵢⱼ = Pᵢ₋₁,ⱼ₋₁ + F(KᵢKⱼ − LᵢLⱼ) − θᵢθⱼ.
    pub fn matrix(&self, ma: &[f64]) -> Vec<Vec<f64>> {
        let Self { gain, change, variance } = self;
        let size = ma.len() - 1;
        let mut rows = vec![vec![0.0; size]; size];
        for i in 0..size {
            for j in 0..size {
                let earlier = if i > 0 && j > 0 { rows[i - 1][j - 1] } else { 0.0 };
                rows[i][j] = earlier + variance * (gain[i] * gain[j] - change[i] * change[j]) - ma[i] * ma[j];
            }
        }
        rows
    }
}
