//! The exact mean and standard deviation of max(0, X)ᵖ for a Gaussian X.

use std::f64::consts::TAU;

/// The trapezoid rule's step, in widths of the integrand's peak. It leaves a relative error of about 1e-11.
const STEP: f64 = 0.25;
/// The integrand falls off doubly exponentially on both sides, and so never needs all of these.
const MOST_STEPS_EACH_WAY: usize = 100;
/// The integration stops at a term this small, on a scale where the peak is 1.
const NEGLIGIBLE: f64 = 1e-14;
/// Left of the peak, the variable x is stretched by `STRETCH`·e^(−`STRETCH_RATE`·x).
const STRETCH: f64 = 0.05;
const STRETCH_RATE: f64 = 0.7;

/// max(0, X)^`power`, where X has mean `centre` and standard deviation `spread` > 0.
#[derive(Clone, Copy)]
pub(super) struct CensoredPower {
    pub centre: f64,
    pub spread: f64,
    pub power: f64,
}

impl CensoredPower {
    /// The Box–Cox back-transform of a Gaussian with mean `z` and variance `v`.
    pub fn box_cox(lambda: f64, z: f64, v: f64) -> Self {
        Self { centre: lambda * z + 1.0, spread: lambda * v.sqrt(), power: 1.0 / lambda }
    }

    pub fn mean(self) -> f64 {
        self.log_moment(self.power).exp()
    }

    pub fn standard_deviation(self) -> f64 {
        let log_square = self.log_moment(2.0 * self.power);
        if log_square == f64::NEG_INFINITY {
            return 0.0;
        }
        // Var Y = E Y²·(1 − (E Y)²/E Y²), in logs because E Y² may be out of range where its root is not.
        let share = -(2.0 * self.log_moment(self.power) - log_square).exp_m1();
        (log_square / 2.0).exp() * share.max(0.0).sqrt()
    }

    /// ln E max(0, X)ᵖ = ln(sᵖ ∫₀^∞ uᵖ·φ(u − k) du), with s the spread and k the centre over s.
    ///
    /// As a function of ln u the integrand is smooth, and has one peak, where u(u − k) = p + 1. At a distance d from
    /// there it has fallen by the factor exp((p + 1)(d − g) − (ug)²/2), with g = eᵈ − 1.
    fn log_moment(self, p: f64) -> f64 {
        let k = self.centre / self.spread;
        let order = p + 1.0;
        let root = k.hypot(2.0 * order.sqrt());
        let peak = if k > 0.0 { (k + root) / 2.0 } else { 2.0 * order / (root - k) };
        let width = 1.0 / (peak * peak + order).sqrt();

        // The left tail decays only exponentially in d. The stretch makes it doubly exponential, so the sum ends
        // sooner.
        let mut sum = 0.0;
        for (first, step) in [(0.0, STEP), (-STEP, -STEP)] {
            let mut x = first;
            let mut stretch = STRETCH * (-STRETCH_RATE * first).exp();
            let stretch_per_step = (-STRETCH_RATE * step).exp();
            for _ in 0..MOST_STEPS_EACH_WAY {
                let distance = width * (x + STRETCH - stretch);
                let growth = distance.exp_m1();
                let height = (order * (distance - growth) - (peak * growth).powi(2) / 2.0).exp();
                let term = height * (1.0 + STRETCH_RATE * stretch);
                sum += term;
                if term < NEGLIGIBLE {
                    break;
                }
                x += step;
                stretch *= stretch_per_step;
            }
        }
        let area = sum * STEP * width * peak / TAU.sqrt();
        p * (self.spread * peak).ln() - (peak - k).powi(2) / 2.0 + area.ln()
    }
}
