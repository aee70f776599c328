//! Pools the forecasts of an ensemble's models into one distribution.

use super::distribution::{Distribution, Points};
use super::ensemble::{Ensemble, Member};
use super::tails::Tails;
use crate::model::{Point, Transform};

/// One model's forecast of one value, on the transformed scale.
#[derive(Clone, Copy, Default)]
pub(super) struct Gaussian {
    centre: f64,
    variance: f64,
}

impl Gaussian {
    pub fn of(forecast: &Distribution) -> Self {
        Self { centre: forecast.centre(), variance: forecast.variance() }
    }
}

/// One model's forecasts at each of several steps; `None` where it has no forecast yet.
pub(super) type ModelForecasts = Vec<Option<Gaussian>>;

impl Ensemble<ModelForecasts> {
    pub(super) fn tails(&self) -> Tails {
        match (&self.calibration, self.variance_estimate) {
            (Some(calibration), _) => calibration.tails,
            (None, Some(estimate)) => estimate.tails(),
            (None, None) => Tails::GAUSSIAN,
        }
    }

    /// The principal's distribution `own`, with the ensemble's point forecasts fixed so that no widening changes them.
    pub(super) fn pooled(&self, own: Distribution, index: usize) -> Distribution {
        let value = |point| if self.is_blend { self.blended_value(own, point, index) } else { own.value(point) };
        let points = Points { mean: value(Point::Mean), median: value(Point::Median), mode: value(Point::Mode) };
        let mut pooled = Distribution { points: Some(points), ..own };
        pooled.moments.tails = self.tails();
        if self.is_blend {
            pooled.moments.centre = self.blended_centre(own.moments.transform, index);
        }
        pooled
    }

    /// Like [`Self::pooled`], for a one-step forecast within the history. It also widens the variance.
    pub(super) fn pooled_one_step(&self, own: Distribution, index: usize, seasonal_scale: f64) -> Distribution {
        let pooled = self.pooled(own, index);
        let scale = self.scale(index, 0) * seasonal_scale;
        let further: f64 = self.loadings(index, pooled.centre()).iter().map(|gap| gap * gap).sum();
        pooled.at(pooled.centre(), own.variance() * scale * scale + further)
    }

    /// The factor on the principal's errors that gives them the members' average variance, inflated for the lead.
    pub(super) fn scale(&self, index: usize, steps_ahead: usize) -> f64 {
        let Some(calibration) = &self.calibration else { return 1.0 };
        let Some(own) = self.principal.model[index].filter(|own| own.variance > 0.0) else { return 1.0 };
        let average: f64 = self.members().map(|member| member.weight * self.forecast_of(member, index).variance).sum();
        let inflation = calibration.inflation.get(steps_ahead).or(calibration.inflation.last()).unwrap_or(&1.0);
        (average * inflation / own.variance).sqrt()
    }

    /// The loadings on extra independent errors of variance 1. They are the members' weighted distances from `centre`,
    /// and the effects of estimation error on the forecast, by the delta method.
    pub(super) fn loadings(&self, index: usize, centre: f64) -> Vec<f64> {
        let spread = self.calibration.as_ref().map_or(1.0, |calibration| calibration.tails.variance_ratio().sqrt());
        let mut loadings = Vec::with_capacity(self.size());
        if self.calibration.is_some() {
            for member in self.members() {
                let distance = self.forecast_of(member, index).centre - centre;
                loadings.push(member.weight.sqrt() * distance * spread);
            }
        }
        for perturbed in &self.perturbed {
            let slope = match (perturbed.model[index], self.principal.model[index]) {
                (Some(moved), Some(own)) => (moved.centre - own.centre) / perturbed.size,
                _ => 0.0,
            };
            loadings.push(slope * spread);
        }
        loadings
    }

    /// A member's forecast, or the principal's if the member has none yet.
    fn forecast_of(&self, member: &Member<ModelForecasts>, index: usize) -> Gaussian {
        member.model[index].or(self.principal.model[index]).unwrap_or_default()
    }

    /// The weighted average of the members' point forecasts, on the data's scale; `None` if one is unbounded.
    fn blended_value(&self, own: Distribution, point: Point, index: usize) -> Option<f64> {
        let share = |member: &Member<ModelForecasts>| {
            let Gaussian { centre, variance } = self.forecast_of(member, index);
            Some(member.weight * own.at(centre, variance).value(point)?)
        };
        self.members().map(share).sum()
    }

    /// The blended median on the transformed scale; or the average of the centres, if that median cannot be
    /// transformed.
    fn blended_centre(&self, transform: Transform, index: usize) -> f64 {
        if let Some(median) = self.blended_value(Distribution::new(transform, 0.0, 0.0), Point::Median, index)
            && let Ok(centre) = transform.apply(median, 0)
        {
            return centre;
        }
        self.members().map(|member| member.weight * self.forecast_of(member, index).centre).sum()
    }
}
