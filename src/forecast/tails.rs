//! The shape of a forecast error's distribution: Gaussian, or Student's t.

use std::f64::consts::SQRT_2;

use rand_distr::{ChiSquared, Distribution};
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::function::beta::checked_beta_reg;
use statrs::function::erf::erfc_inv;

/// 1/ν for a t distribution with ν degrees of freedom, scaled to unit variance. 0 is the Gaussian.
///
/// One random factor scales all leads of a path, so their totals have the same shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tails {
    heaviness: f64,
}

impl Tails {
    pub const GAUSSIAN: Self = Self { heaviness: 0.0 };
    /// ν stays above 3, well clear of an infinite variance.
    const HEAVIEST: f64 = 0.3;
    /// Beyond ν = 10,000 no limit differs from the Gaussian's by as much as 0.2%.
    const LIGHTEST: f64 = 1e-4;

    pub fn new(heaviness: f64) -> Self {
        if heaviness >= Self::LIGHTEST { Self { heaviness: heaviness.min(Self::HEAVIEST) } } else { Self::GAUSSIAN }
    }

    pub fn heaviness(self) -> f64 {
        self.heaviness
    }

    /// ν/(ν − 2): the variance of the unscaled t.
    pub fn variance_ratio(self) -> f64 {
        1.0 / (1.0 - 2.0 * self.heaviness)
    }

    /// The half-width, in standard deviations, of the central interval of probability `percent`.
    pub fn quantile(self, percent: f64) -> f64 {
        let outside = (100.0 - percent) / 100.0;
        let gaussian = SQRT_2 * erfc_inv(outside);
        if self == Self::GAUSSIAN {
            return gaussian;
        }
        // Bisection on the log scale, which cannot fail to end. P(|t| > x) = I(ν/(ν + x²); ν/2, ½).
        let nu = self.heaviness.recip();
        let mut low = gaussian;
        let mut high = gaussian * (self.heaviness * (1.0 + gaussian * gaussian)).exp();
        for _ in 0..40 {
            let middle = (low * high).sqrt();
            let is_too_low = checked_beta_reg(nu / 2.0, 0.5, nu / (nu + middle * middle)).is_ok_and(|p| p > outside);
            if is_too_low {
                low = middle;
            } else {
                high = middle;
            }
        }
        low / self.variance_ratio().sqrt()
    }

    /// The factor that turns one Gaussian path into a draw with these tails.
    pub(super) fn draw_factor(self, random: &mut Xoshiro256PlusPlus) -> f64 {
        if self == Self::GAUSSIAN {
            return 1.0;
        }
        let nu = self.heaviness.recip();
        let Ok(chi_squared) = ChiSquared::new(nu) else { return 1.0 };
        ((nu - 2.0) / chi_squared.sample(random)).sqrt()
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
