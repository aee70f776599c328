//! Several models that give one forecast: either a blend of them, or one model whose intervals allow for the
//! uncertainty in its choice and its estimates.

use super::events::Events;
use super::seasonal_spread::SeasonalSpread;
use super::tails::{Tails, VarianceEstimate};

/// Which sources of uncertainty the prediction intervals allow for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intervals {
    /// The model's shocks, with its coefficients taken as known.
    Model,
    /// The shocks, and the errors in the estimated coefficients and σ².
    Parameter,
    /// The choice of model as well, with the width and the tails calibrated on the series' past errors.
    Calibrated,
}

/// Corrections to a model's error distribution, estimated from its errors on the series itself.
#[derive(Clone, Debug)]
pub(crate) struct Calibration {
    /// The factor on the variance at leads 1, 2, …. The last one also applies to all later leads.
    pub inflation: Vec<f64>,
    pub by_season: Option<SeasonalSpread>,
    pub tails: Tails,
    /// The events that are expected in one step.
    pub events: Events,
}

impl Default for Calibration {
    /// A calibration that leaves the model's errors as they are.
    fn default() -> Self {
        Self { inflation: Vec::new(), by_season: None, tails: Tails::GAUSSIAN, events: Events::default() }
    }
}

/// A set of models, or of something derived from each, such as its forecaster. All have the same transform.
#[derive(Clone, Debug)]
pub(crate) struct Ensemble<T> {
    /// The principal model, which is the one that is reported.
    pub principal: Member<T>,
    /// Other plausible models. With the principal's, their weights sum to 1.
    pub alternatives: Vec<Member<T>>,
    /// One perturbed copy of the principal for each source of error in its estimates.
    pub perturbed: Vec<Perturbed<T>>,
    /// Whether the alternatives share in the point forecast, and not only in its uncertainty.
    pub is_blend: bool,
    pub intervals: Intervals,
    pub calibration: Option<Calibration>,
    /// The sample behind σ², so that parameter intervals can allow for its error.
    pub variance_estimate: Option<VarianceEstimate>,
}

#[derive(Clone, Debug)]
pub(crate) struct Member<T> {
    pub weight: f64,
    pub model: T,
}

/// The principal with its coefficients moved along one source of estimation error.
#[derive(Clone, Debug)]
pub(crate) struct Perturbed<T> {
    /// The move, in standard deviations.
    pub size: f64,
    pub model: T,
}

impl<T> Ensemble<T> {
    pub fn single(only: T) -> Self {
        Self {
            principal: Member { weight: 1.0, model: only },
            alternatives: Vec::new(),
            perturbed: Vec::new(),
            is_blend: false,
            intervals: Intervals::Model,
            calibration: None,
            variance_estimate: None,
        }
    }

    pub fn members(&self) -> impl Iterator<Item = &Member<T>> + Clone {
        std::iter::once(&self.principal).chain(&self.alternatives)
    }

    /// The principal, the alternatives and the perturbed models.
    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.members().map(|member| &member.model).chain(self.perturbed.iter().map(|moved| &moved.model))
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut T> {
        let members = std::iter::once(&mut self.principal).chain(&mut self.alternatives);
        members.map(|member| &mut member.model).chain(self.perturbed.iter_mut().map(|moved| &mut moved.model))
    }

    pub fn size(&self) -> usize {
        1 + self.alternatives.len() + self.perturbed.len()
    }

    /// Whether it forecasts just as its principal does.
    pub(super) fn is_plain(&self) -> bool {
        self.size() == 1 && self.calibration.is_none() && self.variance_estimate.is_none()
    }

    pub(super) fn as_ref(&self) -> Ensemble<&T> {
        Ensemble {
            principal: Member { weight: self.principal.weight, model: &self.principal.model },
            alternatives: self
                .alternatives
                .iter()
                .map(|Member { weight, model }| Member { weight: *weight, model })
                .collect(),
            perturbed: self
                .perturbed
                .iter()
                .map(|Perturbed { size, model }| Perturbed { size: *size, model })
                .collect(),
            is_blend: self.is_blend,
            intervals: self.intervals,
            calibration: self.calibration.clone(),
            variance_estimate: self.variance_estimate,
        }
    }

    /// Converts the principal, then each alternative, then each perturbed model.
    pub(super) fn try_map<U, E>(self, mut convert: impl FnMut(T) -> Result<U, E>) -> Result<Ensemble<U>, E> {
        let principal = Member { weight: self.principal.weight, model: convert(self.principal.model)? };
        let mut alternatives = Vec::new();
        for Member { weight, model } in self.alternatives {
            alternatives.push(Member { weight, model: convert(model)? });
        }
        let mut perturbed = Vec::new();
        for Perturbed { size, model } in self.perturbed {
            perturbed.push(Perturbed { size, model: convert(model)? });
        }
        Ok(Ensemble {
            principal,
            alternatives,
            perturbed,
            is_blend: self.is_blend,
            intervals: self.intervals,
            calibration: self.calibration,
            variance_estimate: self.variance_estimate,
        })
    }
}
