//! Forecast distributions: one lead's, and all leads' together.

use std::ops::Range;

use super::ensemble::Doubt;
use super::error_distribution::{ErrorDistribution, Widening};
use super::mostly_zeros;
use super::tails::Tails;
use super::zero_leads::ZeroLeads;
use crate::budget::Budget;
use crate::error::{Result, ensure_finite};
use crate::model::{Point, Support, Terms, Transform};

/// A central interval's probability, with its half-width in standard deviations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub percent: f64,
    pub quantile: f64,
}

impl Level {
    /// What a level may be.
    pub const PERCENTS: Range<f64> = 1.0..100.0;

    /// The chance in each of the two tails outside a level.
    pub fn tail_of(percent: f64) -> f64 {
        (100.0 - percent) / 200.0
    }

    fn new(percent: f64, tails: Tails) -> Self {
        Self { percent, quantile: tails.quantile(percent) }
    }

    pub fn all(percents: &[f64], tails: Tails) -> Vec<Self> {
        percents.iter().map(|&percent| Self::new(percent, tails)).collect()
    }
}

/// The distribution of one future value.
///
/// A method returns `None` where a Box–Cox transform with λ < 0 leaves the answer unbounded.
#[derive(Clone, Copy, Debug)]
pub struct Distribution {
    pub(crate) transform: Transform,
    /// The mean on the transformed scale.
    pub(crate) centre: f64,
    /// The variance on the transformed scale.
    pub(crate) variance: f64,
    /// The same before any widening of the intervals.
    pub(super) model_variance: f64,
    pub(super) tails: Tails,
    pub(super) support: Support,
    pub(super) doubt: Option<Doubt>,
    /// The point forecasts, where they do not follow from `variance`: in a blend, or under wider intervals.
    pub(super) points: Option<Points>,
}

/// On the data's scale. `None` is unbounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Points {
    pub mean: Option<f64>,
    pub median: Option<f64>,
    pub mode: Option<f64>,
}

impl Distribution {
    pub(crate) fn new(transform: Transform, centre: f64, variance: f64) -> Self {
        Self {
            transform,
            centre,
            variance,
            model_variance: variance,
            tails: Tails::GAUSSIAN,
            support: Support::ANY,
            doubt: None,
            points: None,
        }
    }

    /// With the transform and the support of a model.
    pub(super) fn under(terms: &Terms, centre: f64, variance: f64) -> Self {
        Self { support: terms.support, ..Self::new(terms.transform, centre, variance) }
    }

    /// That of a time which is always zero.
    pub(super) fn zero(transform: Transform) -> Self {
        let centre = transform.apply(0.0, 0).unwrap_or_default();
        Self { support: Support::ZERO, ..Self::new(transform, centre, 0.0) }
    }

    /// The point forecast, on the data's scale.
    pub fn value(&self, point: Point) -> Option<f64> {
        let value = match (point, self.points) {
            (Point::Mean, Some(fixed)) => fixed.mean,
            (Point::Median, Some(fixed)) => fixed.median,
            (Point::Mode, Some(fixed)) => fixed.mode,
            (Point::Median, None) => self.quantile(0.5, 0.0),
            (Point::Mode, None) if self.support.is_mostly_zeros => Some(mostly_zeros::mode(self.centre, self.variance)),
            (_, None) => self.transform.point(point, self.centre, self.variance),
        };
        // A mean that was fitted to values within the bounds is unbiased as it is.
        if point == Point::Mean { self.support.clamp(value) } else { self.support.nearest(value) }
    }

    /// How far a bound moves the centre, on the transformed scale.
    pub(super) fn shift_by_bounds(&self) -> f64 {
        let free = self.transform.invert(self.centre);
        let bound = self.support.clamp(free).filter(|&bound| Some(bound) != free);
        bound.and_then(|bound| self.transform.apply(bound, 0).ok()).map_or(0.0, |bound| bound - self.centre)
    }

    /// The standard error, on the data's scale.
    pub fn standard_error(&self) -> Option<f64> {
        if self.support == Support::ZERO && self.variance == 0.0 {
            return Some(0.0);
        }
        self.transform.standard_error(self.centre, self.variance, self.model_variance)
    }

    /// The lower and upper limits of the central interval of probability `percent`, such as 95.
    pub fn limits(&self, percent: f64) -> (Option<f64>, Option<f64>) {
        self.limits_at(self.level(percent))
    }

    pub(crate) fn level(&self, percent: f64) -> Level {
        Level::new(percent, self.tails)
    }

    /// Whether a [`Level`] of the one serves the other.
    pub(crate) fn has_tails_of(&self, other: &Self) -> bool {
        self.tails == other.tails
    }

    /// The same about another centre on the transformed scale, with the point forecasts that follow from that.
    pub(crate) fn moved_by(self, offset: f64) -> Self {
        Self { centre: self.centre + offset, points: None, ..self }
    }

    pub(crate) fn limits_at(&self, level: Level) -> (Option<f64>, Option<f64>) {
        let tail = Level::tail_of(level.percent);
        let half_width = level.quantile * self.variance.sqrt();
        // A band reaches over the other reading's too, if that is likelier than the tail which it leaves out.
        let other = self.doubt.filter(|doubt| doubt.probability > tail).map_or(0.0, |doubt| doubt.offset);
        let lower = self.quantile(tail, other.min(0.0) - half_width);
        let upper = self.quantile(1.0 - tail, other.max(0.0) + half_width);
        if self.support.is_mostly_zeros {
            // More variance puts more mass at 0, which could take a narrow band below the median.
            let median = self.value(Point::Median).unwrap_or_default();
            return (lower.map(|lower| lower.min(median)), upper.map(|upper| upper.max(median)));
        }
        (lower, upper)
    }

    /// The quantile of this `probability`, which for symmetric errors lies `error` from the centre.
    pub(super) fn quantile(&self, probability: f64, error: f64) -> Option<f64> {
        let mut value = None;
        if self.support.is_mostly_zeros {
            value = mostly_zeros::quantile(probability, self.centre, self.variance, self.support.is_whole);
        }
        self.support.nearest(value.or_else(|| self.transform.invert(self.centre + error)))
    }
}

/// The joint distribution of the next values.
#[derive(Clone, Debug)]
pub struct Forecast {
    first_t: i64,
    leads: Vec<Distribution>,
    /// Of the leads that are not always zero.
    pub(super) errors: ErrorDistribution,
    pub(super) zero_leads: ZeroLeads,
}

impl Forecast {
    pub(super) fn new(first_t: i64, centres: Vec<f64>, errors: ErrorDistribution, budget: &Budget) -> Result<Self> {
        let variances = errors.variances(centres.len(), budget)?;
        ensure_finite(&centres)?;
        ensure_finite(&variances)?;
        let mut leads = Vec::with_capacity(centres.len());
        for (centre, variance) in centres.into_iter().zip(variances) {
            leads.push(Distribution {
                support: errors.support,
                ..Distribution::new(errors.transform, centre, variance)
            });
        }
        Ok(Self { first_t, leads, errors, zero_leads: ZeroLeads::default() })
    }

    /// The same with leads that are always zero between its own.
    pub(super) fn with_zeros(self, zero_leads: ZeroLeads) -> Self {
        if !zero_leads.any() {
            return self;
        }
        let zero = Distribution::zero(self.errors.transform);
        Self { leads: zero_leads.spread(self.leads, |_| zero), zero_leads, ..self }
    }

    /// The same without such leads; `None` if it has none.
    pub(super) fn counted(&self) -> Option<Self> {
        let leads = self.zero_leads.any().then(|| self.zero_leads.gather(&self.leads))?;
        Some(Self { first_t: self.first_t, leads, errors: self.errors.clone(), zero_leads: ZeroLeads::default() })
    }

    /// The same errors, widened, around other `leads`.
    pub(super) fn revised(
        mut self,
        mut leads: Vec<Distribution>,
        widening: Option<Widening>,
        budget: &Budget,
    ) -> Result<Self> {
        self.errors.widening = widening;
        let variances = self.errors.variances(leads.len(), budget)?;
        ensure_finite(&variances)?;
        for (lead, variance) in leads.iter_mut().zip(variances) {
            lead.variance = variance;
        }
        Ok(Self { leads, ..self })
    }

    /// Whether there are several leads, and all have the same median as far as anyone could tell.
    pub(crate) fn is_flat(&self) -> bool {
        let [first, later @ ..] = self.leads.as_slice() else { return false };
        !later.is_empty() && later.iter().all(|lead| (lead.centre - first.centre).abs() <= 1e-3 * first.variance.sqrt())
    }

    /// The distributions at leads 1, 2, ….
    pub fn leads(&self) -> &[Distribution] {
        &self.leads
    }

    /// The t of lead 1.
    pub fn first_t(&self) -> i64 {
        self.first_t
    }

    /// The covariance of the errors between leads, on the transformed scale.
    ///
    /// # Errors
    /// The budget ends.
    pub fn covariance(&self, budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let Some(counted) = self.counted() else { return self.errors.covariance(self.leads.len(), budget) };
        let rows = counted.covariance(budget)?.into_iter().map(|row| self.zero_leads.spread(row, |_| 0.0));
        Ok(self.zero_leads.spread(rows, |_| vec![0.0; self.leads.len()]))
    }
}
