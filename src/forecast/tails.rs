//! The shape of a forecast error's distribution: Gaussian, or Student's t.

use std::f64::consts::{SQRT_2, TAU};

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
    /// The scale of the t distribution, in standard errors.
    scale: f64,
}

/// A probability at which a quantile is wanted, with the ordinary error's own quantile there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fractile {
    /// The tail probability beyond the quantile, on its own side of the median.
    pub tail: f64,
    /// The ordinary error's quantile, in standard errors.
    pub deviate: f64,
}

impl Fractile {
    pub const MEDIAN: Self = Self { tail: 0.5, deviate: 0.0 };

    pub fn probability(self) -> f64 {
        if self.deviate > 0.0 { 1.0 - self.tail } else { self.tail }
    }

    /// The fractile with the same tail probability on the other side of the median.
    pub fn opposite(self) -> Self {
        Self { deviate: -self.deviate, ..self }
    }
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

    /// The t distribution with 1/ν = `heaviness`, scaled to a variance of 1.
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
        self.half_width((100.0 - percent) / 100.0)
    }

    pub fn fractile(self, probability: f64) -> Fractile {
        let tail = probability.min(1.0 - probability);
        if tail == 0.5 {
            Fractile::MEDIAN
        } else {
            Fractile { tail, deviate: self.half_width(2.0 * tail).copysign(probability - 0.5) }
        }
    }

    /// The density, as a function of the error in standard errors.
    pub(super) fn density(self) -> impl Fn(f64) -> f64 {
        let nu = self.heaviness.recip();
        let log_constant = if nu.is_finite() { -nu.ln() / 2.0 - ln_beta(nu / 2.0, 0.5) } else { -TAU.ln() / 2.0 };
        move |error| {
            let square = (error / self.scale).powi(2);
            let log_kernel = if nu.is_finite() { -(nu + 1.0) / 2.0 * (square / nu).ln_1p() } else { -square / 2.0 };
            (log_constant + log_kernel).exp() / self.scale
        }
    }

    /// The mean absolute error, in standard errors.
    pub fn mean_size(self) -> f64 {
        // For the unscaled t it is 2ν/(ν − 1) times the density at 0.
        2.0 / (1.0 - self.heaviness) * self.scale * self.scale * self.density()(0.0)
    }

    /// The half-width of the central interval that has the probability `outside` beyond its two ends together.
    fn half_width(self, outside: f64) -> f64 {
        let gaussian = SQRT_2 * erfc_inv(outside);
        if self.heaviness == 0.0 {
            return gaussian * self.scale;
        }
        // The tail's logarithm is concave in ln x, so Newton's method closes in on the quantile from above.
        let density = Self { scale: 1.0, ..self }.density();
        let mut x = gaussian * (self.heaviness * (1.0 + gaussian * gaussian) / 4.0).exp();
        for _ in 0..Self::MOST_NEWTON_STEPS {
            let chance = self.chance_outside(x);
            let step = (chance / outside).ln() * chance / (2.0 * x * density(x));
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
    pub fn chance_above(self, standard_errors: f64) -> f64 {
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
    fn the_mean_size_is_the_textbooks() {
        // √(2/π); and E|t| = 1 on four degrees of freedom, whose variance is 2.
        assert!((Tails::GAUSSIAN.mean_size() - 0.797_884_560_803).abs() < 1e-11);
        assert!((Tails::new(0.25).mean_size() - 0.5_f64.sqrt()).abs() < 1e-11);
    }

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
