//! The shape of a forecast error's distribution: Gaussian, or Student's t.

use std::f64::consts::{LN_2, SQRT_2};

use rand_distr::{ChiSquared, Distribution};
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::function::beta::{checked_beta_reg, ln_beta};
use statrs::function::erf::{erfc, erfc_inv};

/// A t distribution with ν degrees of freedom, times a scale.
///
/// One random factor scales all leads of a path, so their totals have the same shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tails {
    /// 1/ν, which is 0 for the Gaussian.
    heaviness: f64,
    /// In standard errors.
    scale: f64,
}

/// What σ² was estimated from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VarianceEstimate {
    pub observations: u64,
    /// The observations less the coefficients; at least 1.
    pub degrees_of_freedom: u64,
}

impl VarianceEstimate {
    /// The maximum-likelihood σ² is about σ²·χ²(ν)/n, so an error over its `se` is √(n/ν) times Student's t. For a
    /// regression in white noise that is exact.
    pub(super) fn tails(self) -> Tails {
        let nu = self.degrees_of_freedom as f64;
        let heaviness = if nu.recip() >= Tails::LIGHTEST { nu.recip() } else { 0.0 };
        Tails { heaviness, scale: (self.observations as f64 / nu).sqrt() }
    }
}

impl Tails {
    pub const GAUSSIAN: Self = Self { heaviness: 0.0, scale: 1.0 };
    /// ν stays above 3, well clear of an infinite variance.
    const HEAVIEST: f64 = 0.3;
    /// Beyond ν = 10,000 no limit differs from the Gaussian's by as much as 0.2%.
    const LIGHTEST: f64 = 1e-4;
    const MOST_NEWTON_STEPS: usize = 40;

    /// Scaled to a variance of 1.
    pub fn new(heaviness: f64) -> Self {
        if heaviness.is_nan() || heaviness < Self::LIGHTEST {
            return Self::GAUSSIAN;
        }
        let heaviness = heaviness.min(Self::HEAVIEST);
        Self { heaviness, scale: (1.0 - 2.0 * heaviness).sqrt() }
    }

    /// Whether the standard error is this distribution's standard deviation. The error in σ² widens only the limits.
    pub(super) fn has_unit_variance(self) -> bool {
        self == Self::new(self.heaviness)
    }

    pub fn heaviness(self) -> f64 {
        self.heaviness
    }

    /// ν/(ν − 2): the variance of the unscaled t, for tails from [`Self::new`].
    pub fn variance_ratio(self) -> f64 {
        1.0 / (1.0 - 2.0 * self.heaviness)
    }

    /// The half-width, in standard errors, of the central interval of probability `percent`.
    pub fn quantile(self, percent: f64) -> f64 {
        let outside = (100.0 - percent) / 100.0;
        let gaussian = SQRT_2 * erfc_inv(outside);
        if self.heaviness == 0.0 {
            return gaussian * self.scale;
        }
        // The tail's logarithm is concave in ln x, so Newton's method closes in on the quantile from above.
        let nu = self.heaviness.recip();
        let log_constant = LN_2 - nu.ln() / 2.0 - ln_beta(nu / 2.0, 0.5);
        let mut x = gaussian * (self.heaviness * (1.0 + gaussian * gaussian) / 4.0).exp();
        for _ in 0..Self::MOST_NEWTON_STEPS {
            let chance = self.chance_outside(x);
            let density = (log_constant - (nu + 1.0) / 2.0 * (x * x / nu).ln_1p()).exp();
            let step = (chance / outside).ln() * chance / (x * density);
            if !step.is_finite() {
                break;
            }
            x *= step.exp();
            if step.abs() < 1e-7 {
                break;
            }
        }
        x * self.scale
    }

    /// The chance of an error of more than so many standard errors.
    pub(super) fn chance_above(self, standard_errors: f64) -> f64 {
        let x = standard_errors / self.scale;
        if self.heaviness == 0.0 {
            return erfc(x / SQRT_2) / 2.0;
        }
        let one_tail = self.chance_outside(x) / 2.0;
        if x > 0.0 { one_tail } else { 1.0 - one_tail }
    }

    /// For the unscaled t: P(|t| > x) = I(ν/(ν + x²); ν/2, ½).
    fn chance_outside(self, x: f64) -> f64 {
        let nu = self.heaviness.recip();
        checked_beta_reg(nu / 2.0, 0.5, nu / (nu + x * x)).unwrap_or_default()
    }

    /// The factor that turns one Gaussian path into a draw with these tails.
    pub(super) fn draw_factor(self, random: &mut Xoshiro256PlusPlus) -> f64 {
        if self.heaviness == 0.0 {
            return self.scale;
        }
        let nu = self.heaviness.recip();
        let Ok(chi_squared) = ChiSquared::new(nu) else { return 1.0 };
        self.scale * (nu / chi_squared.sample(random)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_agree_with_r() {
        // qt(0.975, 5), qt(0.9, 30), qt(1 - 5e-9, 4)
        for (nu, percent, expected) in
            [(5.0, 95.0, 2.570581836), (30.0, 80.0, 1.310415025), (4.0, 99.999_999, 156.497808940)]
        {
            let tails = Tails::new(1.0 / nu);
            assert!((tails.quantile(percent) * tails.variance_ratio().sqrt() / expected - 1.0).abs() < 1e-7, "{nu}");
        }
    }
}
