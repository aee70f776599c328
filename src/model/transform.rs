//! The log and Box–Cox transforms, and the moments on the data's scale of a Gaussian on the transformed scale.

use super::censored_power::CensoredPower;
use crate::error::{Error, Result};

/// The Box–Cox approximations are used alone when b = λz + 1 is at least this many standard deviations above 0.
const APPROXIMATE_FROM: f64 = 6.0;
/// When b is at most this many standard deviations above 0, the exact moments are used alone.
const EXACT_UP_TO: f64 = 3.0;

/// The scale z = g(y) on which a model holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Transform {
    /// z = y.
    #[default]
    None,
    /// z = ln y.
    Log,
    /// z = (y^λ − 1)/λ, and the log when λ = 0.
    BoxCox(f64),
}

/// The kind of point forecast: the one number that stands for a forecast distribution. The kinds can differ under a
/// transform, and for counts or intermittent demand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Point {
    /// The mean, which minimises the expected squared error.
    #[default]
    Mean,
    /// The median, which minimises the expected absolute error.
    Median,
    /// The most likely value.
    Mode,
}

impl Transform {
    pub(crate) fn lambda(self) -> Option<f64> {
        match self {
            Self::None => None,
            Self::Log => Some(0.0),
            Self::BoxCox(lambda) => Some(lambda),
        }
    }

    /// g(y), for the value at `index` of a series.
    #[inline]
    pub(crate) fn apply(self, y: f64, index: usize) -> Result<f64> {
        let outside = |allowed| Err(Error::OutsideTransformDomain { index, value: y, allowed });
        if let Some(lambda) = self.lambda() {
            if lambda > 0.0 && y < 0.0 {
                return outside("at least 0");
            }
            if lambda <= 0.0 && y <= 0.0 {
                return outside("above 0");
            }
        }
        let z = match self.lambda() {
            None => y,
            Some(0.0) => y.ln(),
            Some(lambda) => (lambda * y.ln()).exp_m1() / lambda,
        };
        if z.is_finite() { Ok(z) } else { Err(Error::Overflow) }
    }

    /// g⁻¹(z). Beyond the transform's range that is 0 for λ > 0, and unbounded (`None`) for λ < 0.
    pub(crate) fn invert(self, z: f64) -> Option<f64> {
        match self.lambda() {
            None => Some(z),
            Some(0.0) => Some(z.exp()),
            Some(lambda) => box_cox(lambda, z, |median, _| Some(median)),
        }
    }

    /// The chosen summary of g⁻¹(Z), where Z is Gaussian with mean `z` and variance `v`.
    pub(crate) fn point(self, point: Point, z: f64, v: f64) -> Option<f64> {
        match (self.lambda(), point) {
            (None, _) | (_, Point::Median) => self.invert(z),
            (Some(0.0), Point::Mean) => Some((z + v / 2.0).exp()),
            (Some(0.0), Point::Mode) => Some((z - v).exp()),
            // The second-order expansion about the median.
            (Some(lambda), Point::Mean) => {
                let expansion = |median: f64, b: f64| Some(median * (1.0 + v * (1.0 - lambda) / (2.0 * b * b)));
                let share = share_of_approximation(lambda, z, v);
                Some(blended_with_exact(
                    box_cox(lambda, z, expansion)?,
                    share,
                    CensoredPower::box_cox(lambda, z, v),
                    CensoredPower::mean,
                ))
            }
            // ((b + √(b² + 4λ(λ − 1)v))/2)^(1/λ), arranged to stay precise as λ nears 0.
            (Some(lambda), Point::Mode) => box_cox(lambda, z, |median, b| {
                let x = 4.0 * lambda * (lambda - 1.0) * v / (b * b);
                (x >= -1.0).then(|| median * ((x / (2.0 + 2.0 * (1.0 + x).sqrt())).ln_1p() / lambda).exp())
            }),
        }
    }

    /// The standard deviation of g⁻¹(Z). It is exact for the log. For Box–Cox it comes from the delta method, except
    /// near the edge of the transform's range.
    ///
    /// Nearness to the edge is judged by `model_variance`, which is v before any widening of the intervals. The mean is
    /// judged by it too, so both switch to their exact values together.
    pub(crate) fn standard_error(self, z: f64, v: f64, model_variance: f64) -> Option<f64> {
        match self.lambda() {
            None => Some(v.sqrt()),
            Some(0.0) => Some((z + v / 2.0).exp() * v.exp_m1().sqrt()),
            Some(lambda) => {
                let by_delta_method = box_cox(lambda, z, |median, b| Some(v.sqrt() * median / b))?;
                let share = share_of_approximation(lambda, z, model_variance);
                let value = CensoredPower::box_cox(lambda, z, v);
                Some(blended_with_exact(by_delta_method, share, value, CensoredPower::standard_deviation))
            }
        }
    }
}

/// The weight of the approximation in a Box–Cox moment, which falls to 0 as b = λz + 1 nears 0.
fn share_of_approximation(lambda: f64, z: f64, v: f64) -> f64 {
    let distance = (lambda * z + 1.0) / (lambda * v.sqrt());
    if distance > EXACT_UP_TO { ((distance - EXACT_UP_TO) / (APPROXIMATE_FROM - EXACT_UP_TO)).min(1.0) } else { 0.0 }
}

/// The weighted average of a moment's `approximation`, with weight `share`, and the `exact` moment of max(0, b)^(1/λ).
fn blended_with_exact(approximation: f64, share: f64, value: CensoredPower, exact: fn(CensoredPower) -> f64) -> f64 {
    // For λ < 0 there is no exact moment, and for v = 0 nothing to approximate.
    if value.spread <= 0.0 || share == 1.0 {
        return approximation;
    }
    if share > 0.0 { share * approximation + (1.0 - share) * exact(value) } else { exact(value) }
}

/// Evaluates `formula`(median, b) with b = λz + 1, or gives the end of the range where there is no value.
fn box_cox(lambda: f64, z: f64, formula: impl Fn(f64, f64) -> Option<f64>) -> Option<f64> {
    let b = lambda * z + 1.0;
    let inside = if b <= 0.0 { None } else { formula(((lambda * z).ln_1p() / lambda).exp(), b) };
    let end_of_range = if lambda > 0.0 { Some(0.0) } else { None };
    inside.or(end_of_range)
}
