//! The Kalman gain of a series without gaps, in O(r) a step.
//!
//! From a stationary start the state's covariance changes by rank one at each step, so two polynomials carry it:
//! the Chandrasekhar recursions (Morf, Sidhu and Kailath 1974), here in the mixed form of Schur's algorithm.

use multiversion::multiversion;

use super::transition::advance;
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
        self.variance = self.variance * rotate(&mut self.gain, &mut self.change);
    }

    /// Whether |L|² has fallen below `tolerance`.
    #[inline(always)]
    pub fn has_settled(&self, tolerance: f64) -> bool {
        self.partial().all(|rho| rho * rho < tolerance) && dot(&self.change, &self.change).all(|size| size < tolerance)
    }
}

/// Takes K and L through [`Chandrasekhar::step`], and returns 1 − ρ².
#[inline(always)]
fn rotate<R: Real>(gain: &mut [R], change: &mut [R]) -> R {
    let rho = change.get(1).copied().unwrap_or(R::ZERO);
    let kept = R::ONE - rho * rho;
    let scale = R::ONE / kept;
    // K₀ stays 1, and L₀ stays 0.
    let gain = &mut gain[1..];
    let change = &mut change[1..][..gain.len()];
    let Some(last) = gain.len().checked_sub(1) else { return kept };
    for j in 0..last {
        gain[j] = (gain[j] - rho * change[j + 1]) * scale;
        change[j] = change[j + 1] - rho * gain[j];
        R::end_iteration();
    }
    gain[last] = gain[last] * scale;
    change[last] = R::ZERO - rho * gain[last];
    kept
}

/// Moves a `state` and then K and L past an observed `value`, and returns 1 − ρ². As arguments, the slices are known not
/// to overlap, so the loops are vectorised.
#[multiversion(targets("x86_64+avx2"))]
fn correct_and_rotate(
    state: &mut [f64],
    gain: &mut [f64],
    change: &mut [f64],
    ar: &[f64],
    value: f64,
    innovation: f64,
) -> f64 {
    advance(state, gain, innovation, ar, value);
    rotate(gain, change)
}

impl Chandrasekhar<f64> {
    /// Corrects a `state` by the current gain, and then takes a [`Self::step`].
    #[inline]
    pub fn correct_and_step(&mut self, state: &mut [f64], ar: &[f64], value: f64, innovation: f64) {
        self.variance *= correct_and_rotate(state, &mut self.gain, &mut self.change, ar, value, innovation);
    }

    /// Whether further steps would change nothing. |ρ| ≥ 1 can only be rounding, after very many steps with MA roots on
    /// the circle.
    #[inline]
    pub fn is_steady(&self) -> bool {
        self.has_settled(NEGLIGIBLE) || self.partial().abs() >= 1.0
    }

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
