//! The limit on how far a model extrapolates, on its transformed scale. The one limit keeps the trend, the mean and the
//! upper tail of a forecast from exploding.

use super::transform::{Point, Transform};

/// Under the log transform, the mean is at most e^½ times the median. A larger mean would reflect only the far tail.
const LARGEST_LOG_VARIANCE: f64 = 1.0;
/// Under a Box–Cox power, the standard error that enters the mean is at most this share of the limit. With the limit
/// that the search sets, the mean then lies at most about half the history's range above the median.
const SHARE_UNDER_A_ROOT: f64 = 0.2;
/// However far the forecast has risen, its errors keep this share of the limit.
const LEAST_SHARE_LEFT: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ExtrapolationLimit(pub f64);

impl ExtrapolationLimit {
    pub const NONE: Self = Self(f64::INFINITY);

    pub fn is_set(self) -> bool {
        self != Self::NONE
    }

    /// Damps the cumulative `rise` of a trend. It is unchanged up to half the limit, and then approaches the limit.
    pub fn damped(self, rise: f64) -> f64 {
        let half = self.0 / 2.0;
        if rise.abs() <= half { rise } else { (self.0 - half * (1.0 - rise.abs() / half).exp()).copysign(rise) }
    }

    /// The limit that remains for the errors at a lead whose forecast lies `rise` above that of lead 1.
    pub fn after(self, rise: f64) -> Self {
        Self((self.0 - rise.max(0.0)).max(self.0 * LEAST_SHARE_LEFT))
    }

    /// Transforms `centre` + `error` back to the data's scale. For an error beyond the limit, the inverse transform is
    /// continued along its tangent.
    pub fn value_at(self, transform: Transform, centre: f64, error: f64) -> Option<f64> {
        match self.tangent(transform, centre, error > self.0) {
            Some(Tangent { value, slope }) => Some(value + slope * (error - self.0)),
            None => transform.invert(centre + error),
        }
    }

    /// The inverse of [`Self::value_at`]: the error that gives `value`. `distance` is the transformed value less
    /// `centre`.
    pub fn error_at(self, transform: Transform, centre: f64, value: f64, distance: f64) -> f64 {
        match self.tangent(transform, centre, distance > self.0) {
            Some(tangent) => self.0 + (value - tangent.value) / tangent.slope,
            None => distance,
        }
    }

    fn tangent(self, transform: Transform, centre: f64, is_beyond: bool) -> Option<Tangent> {
        let lambda = transform.lambda().filter(|_| is_beyond)?;
        let value = transform.invert(centre + self.0).filter(|&value| value > 0.0)?;
        Some(Tangent { value, slope: value.powf(1.0 - lambda) })
    }

    /// The `point` forecast of a Gaussian on the scale of the `transform`.
    pub fn point(self, transform: Transform, point: Point, centre: f64, variance: f64) -> Option<f64> {
        transform.point(point, centre, self.capped_variance(transform, variance))
    }

    /// The standard error on the data's scale. Variance above the cap enters as if the transform were linear.
    pub fn standard_error(self, transform: Transform, centre: f64, variance: f64, model_variance: f64) -> Option<f64> {
        let capped = self.capped_variance(transform, variance);
        let error = transform.standard_error(centre, capped, self.capped_variance(transform, model_variance))?;
        Some(if capped < variance { error * (variance / capped).sqrt() } else { error })
    }

    /// The `variance`, capped at the most that the curvature of the `transform` may act on.
    fn capped_variance(self, transform: Transform, variance: f64) -> f64 {
        match transform.lambda().filter(|_| self.is_set()) {
            None => variance,
            Some(0.0) => variance.min(self.0 * self.0 / 4.0).min(LARGEST_LOG_VARIANCE),
            Some(_) => variance.min((SHARE_UNDER_A_ROOT * self.0).powi(2)),
        }
    }
}

struct Tangent {
    value: f64,
    slope: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trend_is_whole_up_to_half_the_limit_and_never_passes_it() {
        let limit = ExtrapolationLimit(10.0);
        assert_eq!([3.0, -5.0, 1e9, -1e9].map(|rise| limit.damped(rise)), [3.0, -5.0, 10.0, -10.0]);
        assert!((limit.damped(10.0) - (10.0 - 5.0 / std::f64::consts::E)).abs() < 1e-12);
        assert_eq!(ExtrapolationLimit::NONE.damped(1e9), 1e9);
    }

    #[test]
    fn beyond_the_limit_the_exponential_goes_on_along_its_tangent() {
        let limit = ExtrapolationLimit(4_f64.ln());
        let value = limit.value_at(Transform::Log, 0.0, limit.0 + 100.0).unwrap();
        assert!((value - 404.0).abs() < 1e-9);
        assert!((limit.error_at(Transform::Log, 0.0, value, value.ln()) - limit.0 - 100.0).abs() < 1e-9);
    }

    #[test]
    fn the_mean_under_the_log_stays_near_the_median() {
        let mean = |limit: ExtrapolationLimit| limit.point(Transform::Log, Point::Mean, 0.0, 80.0).unwrap();
        assert_eq!([mean(ExtrapolationLimit(9.0)), mean(ExtrapolationLimit::NONE)], [0.5_f64.exp(), 40_f64.exp()]);
    }

    #[test]
    fn so_does_the_mean_under_a_root() {
        // The median is 10,000, far from the floor of 0, and each unit of variance adds a quarter.
        let mean =
            |variance| ExtrapolationLimit(50.0).point(Transform::BoxCox(0.5), Point::Mean, 198.0, variance).unwrap();
        assert!((mean(40.0) - 10_010.0).abs() < 1e-9 && (mean(4000.0) - 10_025.0).abs() < 1e-9);
    }
}
