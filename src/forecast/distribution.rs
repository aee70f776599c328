//! The distribution of one future value. Its point forecasts, limits, quantiles and chances all come from here.

use std::ops::Range;

use super::events::Events;
use super::marginal::{Marginal, Moments};
use super::tails::{Fractile, Tails};
use crate::model::{ExtrapolationLimit, Point, Support, Terms, Transform};

/// The upper tail of a 95% interval. For a model from the search, this limit and all higher ones are at least the mean.
const TAIL_THAT_COVERS_THE_MEAN: f64 = 0.025 + 1e-12;

/// The level of a central prediction interval, held as the fractile of its upper limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level(Fractile);

impl Level {
    /// The levels that are allowed, in percent.
    pub const PERCENTS: Range<f64> = 1.0..100.0;

    /// The chance in each of the two tails outside a level.
    pub fn tail_of(percent: f64) -> f64 {
        (100.0 - percent) / 200.0
    }

    pub(super) fn new(percent: f64, tails: Tails) -> Self {
        Self(Fractile { tail: Self::tail_of(percent), deviate: tails.quantile(percent) })
    }
}

/// The distribution of one future value.
///
/// A method returns `None` where a Box–Cox transform with λ < 0 leaves the answer unbounded.
#[derive(Clone, Copy, Debug)]
pub struct Distribution {
    pub(super) moments: Moments,
    /// The variance before any widening of the intervals.
    pub(super) model_variance: f64,
    /// The point forecasts, where they do not follow from the moments: in a blend, or under wider intervals.
    pub(super) points: Option<Points>,
}

/// The point forecasts on the data's scale. `None` is unbounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Points {
    pub mean: Option<f64>,
    pub median: Option<f64>,
    pub mode: Option<f64>,
}

impl Distribution {
    /// A Gaussian on the scale of the `transform`.
    pub(crate) fn new(transform: Transform, centre: f64, variance: f64) -> Self {
        let moments = Moments {
            transform,
            extrapolation_limit: ExtrapolationLimit::NONE,
            support: Support::ANY,
            centre,
            variance,
            tails: Tails::GAUSSIAN,
            events: Events::default(),
        };
        Self { moments, model_variance: variance, points: None }
    }

    /// The distribution of a model's forecast, whose variance is `variance_ratio` times that of one shock.
    pub(super) fn of_model(terms: &Terms, centre: f64, variance_ratio: f64) -> Self {
        let mut this = Self::new(terms.transform, centre, terms.shock_variance_at(centre) * variance_ratio);
        this.moments.support = terms.support;
        this.moments.extrapolation_limit = terms.extrapolation_limit;
        this
    }

    /// The distribution at a time that is always zero.
    pub(super) fn zero(transform: Transform) -> Self {
        let mut this = Self::new(transform, transform.apply(0.0, 0).unwrap_or_default(), 0.0);
        this.moments.support = Support::ZERO;
        this
    }

    pub(crate) fn transform(&self) -> Transform {
        self.moments.transform
    }

    /// The median on the transformed scale.
    pub(crate) fn centre(&self) -> f64 {
        self.moments.centre
    }

    /// The variance of the ordinary error, on the transformed scale.
    pub(crate) fn variance(&self) -> f64 {
        self.moments.variance
    }

    /// The variance of the ordinary error plus that of possible future events.
    pub(super) fn variance_with_events(&self) -> f64 {
        self.moments.variance + self.moments.events.variance()
    }

    /// This distribution with another centre and another variance.
    pub(super) fn at(mut self, centre: f64, variance: f64) -> Self {
        (self.moments.centre, self.moments.variance) = (centre, variance);
        self
    }

    /// This distribution shifted by `offset` on the transformed scale, with its point forecasts derived afresh.
    pub(crate) fn moved_by(self, offset: f64) -> Self {
        Self { points: None, ..self.at(self.centre() + offset, self.variance()) }
    }

    /// This distribution moved to another `mean`: by adding an amount, or under a transform by multiplying.
    pub(super) fn with_mean(self, mean: f64) -> Self {
        let Moments { transform, support, centre, variance, .. } = self.moments;
        let unclamped = self.points.map_or_else(|| self.marginal().point(Point::Mean), |points| points.mean);
        let Some(own) = unclamped.filter(|_| self.value(Point::Mean) != Some(mean)) else { return self };
        let moved_centre = match transform.invert(centre) {
            _ if transform == Transform::None => Some(centre + mean - own),
            Some(median) if median > 0.0 => transform.apply(median * mean / own, 0).ok(),
            _ => None,
        };
        let mut moved = Self { points: None, ..self.at(moved_centre.unwrap_or(centre), variance) };
        moved.moments.support = support.with_room_for(mean);
        let (median, mode) = (moved.value(Point::Median), moved.value(Point::Mode));
        Self { points: Some(Points { mean: Some(mean), median, mode }), ..moved }
    }

    #[inline(always)]
    pub(super) fn marginal(&self) -> Marginal<'_> {
        Marginal::of(&self.moments)
    }

    /// The point forecast, on the data's scale.
    pub fn value(&self, point: Point) -> Option<f64> {
        self.value_with(point, || self.marginal().point(point))
    }

    /// [`Self::value`], for a caller that has already built this distribution's `marginal`.
    pub(super) fn value_from(&self, marginal: &Marginal, point: Point) -> Option<f64> {
        self.value_with(point, || marginal.point(point))
    }

    fn value_with(&self, point: Point, of_the_marginal: impl FnOnce() -> Option<f64>) -> Option<f64> {
        let value = match (point, self.points) {
            (Point::Mean, Some(fixed)) => fixed.mean,
            (Point::Median, Some(fixed)) => fixed.median,
            (Point::Mode, Some(fixed)) => fixed.mode,
            (_, None) => of_the_marginal(),
        };
        // The mean is clamped but not rounded: it was fitted to values within the bounds, so it is unbiased as it is.
        if point == Point::Mean { self.moments.support.clamp(value) } else { self.moments.support.nearest(value) }
    }

    /// How far a bound moves the centre, on the transformed scale.
    pub(super) fn shift_by_bounds(&self) -> f64 {
        let Moments { transform, support, centre, .. } = self.moments;
        let free = transform.invert(centre);
        let bound = support.clamp(free).filter(|&bound| Some(bound) != free);
        bound.and_then(|bound| transform.apply(bound, 0).ok()).map_or(0.0, |bound| bound - centre)
    }

    /// The standard error, on the data's scale.
    pub fn standard_error(&self) -> Option<f64> {
        let Moments { transform, extrapolation_limit, support, centre, variance, .. } = self.moments;
        if support == Support::ZERO && variance == 0.0 {
            return Some(0.0);
        }
        extrapolation_limit.standard_error(transform, centre, self.variance_with_events(), self.model_variance)
    }

    /// The lower and upper limits of the central interval of probability `percent`, such as 95.
    pub fn limits(&self, percent: f64) -> (Option<f64>, Option<f64>) {
        self.probability_limits(self.level(percent))
    }

    pub(crate) fn level(&self, percent: f64) -> Level {
        Level::new(percent, self.moments.tails)
    }

    /// Whether the two have the same tails, so that a [`Level`] made for one is valid for the other.
    pub(crate) fn has_tails_of(&self, other: &Self) -> bool {
        self.moments.tails == other.moments.tails
    }

    /// Box and Jenkins' probability limits, transformed back to the data's scale.
    ///
    /// For Gaussian errors and a long history they are ẑ(l) ± u·σ·√(1 + ψ₁² + … + ψₗ₋₁²), where u is the standard
    /// normal quantile of the `level`. In general they are the quantiles that cut off its two tails.
    pub(crate) fn probability_limits(&self, level: Level) -> (Option<f64>, Option<f64>) {
        self.probability_limits_from(&self.marginal(), level)
    }

    /// [`Self::probability_limits`], for a caller that has already built this distribution's `marginal`.
    pub(super) fn probability_limits_from(
        &self,
        marginal: &Marginal,
        Level(upper): Level,
    ) -> (Option<f64>, Option<f64>) {
        (self.quantile_of(marginal, upper.opposite()), self.quantile_of(marginal, upper))
    }

    /// A quantile within the support, from this distribution's `marginal`.
    #[inline(always)]
    pub(super) fn quantile_of(&self, marginal: &Marginal, at: Fractile) -> Option<f64> {
        let Moments { support, extrapolation_limit, .. } = self.moments;
        let mut quantile = support.nearest(marginal.quantile(at))?;
        if marginal.is_skewed_by_its_variance() {
            // More variance puts more mass at 0, which could take a narrow band below the median.
            let median = self.value(Point::Median).unwrap_or_default();
            quantile = if at.deviate > 0.0 { quantile.max(median) } else { quantile.min(median) };
        }
        // A mean that rests on rare large values can lie beyond the quantile, and the limit then reaches up to it.
        if at.deviate > 0.0 && at.tail <= TAIL_THAT_COVERS_THE_MEAN && extrapolation_limit.is_set() && quantile != 0.0 {
            let mean = self.value(Point::Mean)?;
            quantile = quantile.max(support.nearest(Some(if support.is_whole { mean.ceil() } else { mean }))?);
        }
        Some(quantile)
    }

    /// P(Y > `threshold`), for the values that paths take: within the bounds, and whole if the series is.
    pub(super) fn chance_above(&self, threshold: f64) -> f64 {
        let support = self.moments.support.attainable();
        // A rounded value exceeds the threshold if its unrounded value exceeds ⌊threshold⌋ + ½.
        let edge = if support.is_whole { threshold.floor() + 0.5 } else { threshold };
        if edge < support.low {
            return 1.0;
        }
        if edge >= support.high {
            return 0.0;
        }
        if self.variance_with_events() == 0.0 && !self.moments.events.has_two_explanations() {
            return f64::from(self.value(Point::Median).is_none_or(|value| value > threshold));
        }
        self.marginal().chance_above(edge)
    }
}
