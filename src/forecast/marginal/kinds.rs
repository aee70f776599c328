//! The distribution of one value on the data's scale, of whichever kind it is.

use std::f64::consts::SQRT_2;

use statrs::function::erf::{erfc, erfc_inv};

use super::geometric_poisson::GeometricPoisson;
use super::mixture::Mixture;
use super::mostly_zeros;
use crate::error::Error;
use crate::forecast::events::Events;
use crate::forecast::tails::{Fractile, Tails};
use crate::model::{ExtrapolationLimit, Point, Support, Transform};

/// About how many operations a mixture's quantile takes.
const COST_OF_A_MIXTURE: usize = 3_000;

/// The parameters of one value's distribution. The centre and the variance are on the transformed scale.
#[derive(Clone, Copy, Debug)]
pub(in crate::forecast) struct Moments {
    pub transform: Transform,
    pub extrapolation_limit: ExtrapolationLimit,
    pub support: Support,
    pub centre: f64,
    /// The variance of the ordinary error, without that of events.
    pub variance: f64,
    pub tails: Tails,
    pub events: Events,
}

/// The marginal distribution of one value, before it is clamped or rounded to the support.
pub(in crate::forecast) struct Marginal<'a> {
    moments: &'a Moments,
    kind: Kind,
}

enum Kind {
    /// The inverse transform of the centre plus an error.
    Transformed(Mixture),
    Intermittent(GeometricPoisson),
    /// The mixture is the fallback where the variance is too small for any mass at 0.
    MostlyZeros(Mixture),
}

impl<'a> Marginal<'a> {
    #[inline(always)]
    pub fn of(moments: &'a Moments) -> Self {
        let Moments { support, centre, variance, tails, ref events, .. } = *moments;
        let kind = match support.intermittent {
            Some(demand) => Kind::Intermittent(GeometricPoisson::new(centre, variance, demand.unit)),
            None if support.is_mostly_zeros => Kind::MostlyZeros(Mixture::new(variance, tails, events)),
            None => Kind::Transformed(Mixture::new(variance, tails, events)),
        };
        Self { moments, kind }
    }

    /// About how many operations a quantile takes.
    pub fn cost(&self) -> usize {
        match &self.kind {
            Kind::Intermittent(demand) => demand.cost(),
            Kind::Transformed(_) if self.moments.events.adds_no_variance() => 1,
            Kind::Transformed(_) | Kind::MostlyZeros(_) => COST_OF_A_MIXTURE,
        }
    }

    /// The point forecast; `None` if it is unbounded.
    pub fn point(&self, point: Point) -> Option<f64> {
        let Moments { transform, extrapolation_limit, centre, variance, .. } = *self.moments;
        match (&self.kind, point) {
            (_, Point::Median) => self.quantile(Fractile::MEDIAN),
            (Kind::Intermittent(_), Point::Mean) => Some(centre.max(0.0)),
            (Kind::Intermittent(demand), Point::Mode) => Some(demand.mode()),
            (Kind::MostlyZeros(_), Point::Mode) => Some(mostly_zeros::mode(centre, variance)),
            _ => extrapolation_limit.point(transform, point, centre, variance),
        }
    }

    /// The quantile; `None` if it is unbounded.
    #[inline(always)]
    pub fn quantile(&self, at: Fractile) -> Option<f64> {
        match &self.kind {
            Kind::Transformed(errors) => self.value_at_error(errors.quantile(at)),
            Kind::Intermittent(demand) => Some(demand.quantile(at.probability())),
            Kind::MostlyZeros(errors) => {
                self.mostly_zeros_quantile(at.probability()).or_else(|| self.value_at_error(errors.quantile(at)))
            }
        }
    }

    /// Whether its median depends on its variance, and so on how wide its intervals are.
    pub fn is_skewed_by_its_variance(&self) -> bool {
        matches!(self.kind, Kind::MostlyZeros(_))
    }

    pub fn chance_above(&self, value: f64) -> f64 {
        let Moments { transform, extrapolation_limit, support, centre, variance, .. } = *self.moments;
        let errors = match &self.kind {
            Kind::Intermittent(demand) => return demand.chance_above(value),
            Kind::Transformed(errors) => errors,
            Kind::MostlyZeros(errors) => match mostly_zeros::chance_above(value, centre, variance, support.is_whole) {
                Some(chance) => return chance,
                None => errors,
            },
        };
        match transform.apply(value, 0) {
            Ok(z) => errors.chance_above(extrapolation_limit.error_at(transform, centre, value, z - centre)),
            Err(Error::OutsideTransformDomain { .. }) => 1.0,
            // The transform overflows only at one of its two ends.
            Err(_) => f64::from(value < 1.0),
        }
    }

    /// The standard normal deviate with the same tail probability as `value`; `None` where the standardised error
    /// serves.
    pub fn surprise(&self, value: f64) -> Option<f64> {
        match &self.kind {
            Kind::Transformed(_) => None,
            Kind::MostlyZeros(_) => Some(mostly_zeros::surprise(value, self.moments.centre, self.moments.variance)),
            Kind::Intermittent(demand) => {
                // This is the mid-p value: half the probability of the value itself counts for each side.
                let above = (demand.chance_above(value) + demand.chance_above(value - demand.unit() / 2.0)) / 2.0;
                Some(SQRT_2 * erfc_inv(2.0 * above.clamp(f64::EPSILON, 1.0 - f64::EPSILON)))
            }
        }
    }

    /// A simulated value, from its drawn `error` and the `offset` of the explanation that its path follows.
    pub fn simulated_value(&self, error: f64, offset: f64) -> Option<f64> {
        match &self.kind {
            Kind::Transformed(errors) => self.value_at_error(errors.centre() + error + offset),
            Kind::MostlyZeros(_) => self
                .mostly_zeros_quantile(self.cumulative_probability(error))
                .or_else(|| self.value_at_error(error + offset)),
            Kind::Intermittent(demand) => Some(demand.quantile(self.cumulative_probability(error))),
        }
    }

    /// The cumulative probability of a Gaussian `error`. Taking quantiles at it keeps most of the dependence between
    /// leads (a Gaussian copula).
    fn cumulative_probability(&self, error: f64) -> f64 {
        let variance = self.moments.variance;
        if variance > 0.0 { (erfc(-error / variance.sqrt() / SQRT_2) / 2.0).min(1.0 - 1e-12) } else { 0.5 }
    }

    #[inline(always)]
    fn value_at_error(&self, error: f64) -> Option<f64> {
        self.moments.extrapolation_limit.value_at(self.moments.transform, self.moments.centre, error)
    }

    fn mostly_zeros_quantile(&self, probability: f64) -> Option<f64> {
        mostly_zeros::quantile(probability, self.moments.centre, self.moments.variance, self.moments.support.is_whole)
    }
}
