//! Several models that forecast as one: a blend, or one model whose intervals allow for what it might have been.

use super::error_distribution::Widening;
use super::{Distribution, Forecast, Forecaster, Regressors, Series, Start, Step, Tails};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Model, Point};

/// What intervals cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intervals {
    Model,
    Parameter,
    Calibrated,
}

/// What a series' own errors say about its model's.
#[derive(Clone, Debug)]
pub(crate) struct Calibration {
    /// The factor on the variance at leads 1, 2, …. The last holds from there on.
    pub inflation: Vec<f64>,
    pub tails: Tails,
}

/// Models, or whatever is made from each of them. All have the same transform.
#[derive(Clone, Debug)]
pub(crate) struct Ensemble<T> {
    /// The one that is reported.
    pub principal: Member<T>,
    /// Other plausible models. With the principal's, their weights sum to 1.
    pub alternatives: Vec<Member<T>>,
    /// One for each source of error in the principal's estimates.
    pub perturbed: Vec<Perturbed<T>>,
    /// Whether the alternatives share in the point forecast, and not only in its uncertainty.
    pub is_blend: bool,
    pub intervals: Intervals,
    pub calibration: Option<Calibration>,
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

/// A model's mean and variance on the transformed scale, at each of several steps.
type Track = Vec<Option<(f64, f64)>>;

impl<T> Ensemble<T> {
    pub fn single(only: T) -> Self {
        Self {
            principal: Member { weight: 1.0, model: only },
            alternatives: Vec::new(),
            perturbed: Vec::new(),
            is_blend: false,
            intervals: Intervals::Model,
            calibration: None,
        }
    }

    pub fn members(&self) -> impl Iterator<Item = &Member<T>> + Clone {
        std::iter::once(&self.principal).chain(&self.alternatives)
    }

    pub fn size(&self) -> usize {
        1 + self.alternatives.len() + self.perturbed.len()
    }

    fn is_plain(&self) -> bool {
        self.size() == 1 && self.calibration.is_none()
    }

    /// Converts the principal, then each alternative, then each perturbed model.
    pub fn try_map<U, E>(
        &self,
        mut convert: impl FnMut(&T) -> std::result::Result<U, E>,
    ) -> std::result::Result<Ensemble<U>, E> {
        let principal = Member { weight: self.principal.weight, model: convert(&self.principal.model)? };
        let mut alternatives = Vec::new();
        for Member { weight, model } in &self.alternatives {
            alternatives.push(Member { weight: *weight, model: convert(model)? });
        }
        let mut perturbed = Vec::new();
        for Perturbed { size, model } in &self.perturbed {
            perturbed.push(Perturbed { size: *size, model: convert(model)? });
        }
        Ok(Ensemble {
            principal,
            alternatives,
            perturbed,
            is_blend: self.is_blend,
            intervals: self.intervals,
            calibration: self.calibration.clone(),
        })
    }

    /// Runs a filter for each item, and shows the steps of all of them together to `trace`.
    fn run(
        &self,
        mut trace: Option<&mut dyn FnMut(Step)>,
        filter: impl Fn(&T, Option<&mut dyn FnMut(Step)>) -> Result<Forecaster>,
    ) -> Result<Ensemble<Forecaster>> {
        let Some(trace) = trace.as_mut() else { return self.try_map(|item| filter(item, None)) };
        if self.is_plain() {
            return self.try_map(|item| filter(item, Some(trace)));
        }
        let (mut steps, mut tracks) = (Vec::new(), Vec::new());
        let forecasters = self.try_map(|item| {
            let mut track = Track::new();
            let mut keep = |step: Step| {
                track.push(step.forecast.map(|forecast| (forecast.centre, forecast.variance)));
                steps.extend(tracks.is_empty().then_some(step));
            };
            let forecaster = filter(item, Some(&mut keep));
            tracks.push(track);
            forecaster
        })?;
        let mut tracks = tracks.into_iter();
        let tracks = self.try_map(|_| Result::Ok(tracks.next().unwrap_or_default()))?;
        for (index, step) in steps.into_iter().enumerate() {
            let forecast = step.forecast.map(|own| {
                let (mut pooled, scale) = (tracks.pooled(own, index), tracks.scale(index, 0));
                let departures: f64 = tracks.departures(index, pooled.centre).map(|gap| gap * gap).sum();
                pooled.variance = own.variance * scale * scale + departures;
                pooled
            });
            let moved = step.forecast.zip(forecast).map_or(0.0, |(own, pooled)| pooled.centre - own.centre);
            trace(Step { forecast, innovation: step.innovation.map(|innovation| innovation - moved), ..step });
        }
        Ok(forecasters)
    }
}

impl Ensemble<Model> {
    /// Filters `history` through every model.
    pub fn filter(
        &self,
        history: &Series,
        start: &Start,
        budget: &Budget,
        trace: Option<&mut dyn FnMut(Step)>,
    ) -> Result<Ensemble<Forecaster>> {
        self.run(trace, |model, trace| match trace {
            Some(trace) => Forecaster::traced(model.clone(), history, start, budget, trace),
            None => Forecaster::new(model.clone(), history, start, budget),
        })
    }
}

impl Ensemble<Forecaster> {
    pub fn model(&self) -> &Model {
        self.principal.model.model()
    }

    /// Whether the numbers could have come from an estimation, for an ensemble that was read from outside.
    pub fn is_consistent(&self) -> bool {
        let is_alike = |weight: f64, forecaster: &Forecaster| {
            weight > 0.0 && weight <= 1.0 && forecaster.model().terms().transform == self.model().terms().transform
        };
        let mut factors = self.calibration.iter().flat_map(|calibration| &calibration.inflation);
        self.members().all(|member| is_alike(member.weight, &member.model))
            && self.perturbed.iter().all(|moved| is_alike(moved.size, &moved.model))
            && (self.members().map(|member| member.weight).sum::<f64>() - 1.0).abs() < 1e-9
            && factors.all(|factor| factor.is_finite() && *factor > 0.0)
            && self.calibration.is_some() == (self.intervals == Intervals::Calibrated)
    }

    pub fn updated(
        &self,
        values: &[Option<f64>],
        regressors: &Regressors,
        budget: &Budget,
        trace: Option<&mut dyn FnMut(Step)>,
    ) -> Result<Self> {
        self.run(trace, |forecaster, trace| {
            let mut forecaster = forecaster.clone();
            forecaster.update_traced(values, regressors, budget, trace.unwrap_or(&mut |_| ())).map(|()| forecaster)
        })
    }

    pub fn forecast(&self, horizon: usize, future: &Regressors, budget: &Budget) -> Result<Forecast> {
        let own = self.principal.model.forecast(horizon, future, budget)?;
        if self.is_plain() {
            return Ok(own);
        }
        let tracks = self.try_map(|forecaster| {
            let forecast = forecaster.forecast(horizon, future, budget)?;
            Result::Ok(forecast.leads().iter().map(|lead| Some((lead.centre, lead.variance))).collect::<Track>())
        })?;
        let leads: Vec<_> = own.leads().iter().enumerate().map(|(index, &lead)| tracks.pooled(lead, index)).collect();
        let widening = Widening {
            scales: (0..horizon).map(|index| tracks.scale(index, index)).collect(),
            departures: (0..horizon).map(|index| tracks.departures(index, leads[index].centre).collect()).collect(),
            tails: tracks.tails(),
        };
        own.revised(leads, (self.intervals != Intervals::Model).then_some(widening), budget)
    }
}

impl Ensemble<Track> {
    /// Each member's weight, mean and variance at `index`. One that knows nothing yet sides with the principal.
    fn at(&self, index: usize) -> impl Iterator<Item = (f64, f64, f64)> + Clone {
        let own = self.principal.model[index].unwrap_or_default();
        self.members().map(move |Member { weight, model: track }| {
            let (centre, variance) = track[index].unwrap_or(own);
            (*weight, centre, variance)
        })
    }

    fn tails(&self) -> Tails {
        self.calibration.as_ref().map_or(Tails::GAUSSIAN, |calibration| calibration.tails)
    }

    /// The principal's distribution `own`, with the point forecasts that no widening will change.
    fn pooled(&self, own: Distribution, index: usize) -> Distribution {
        let value = |point| match self.is_blend {
            true => self.at(index).map(|(weight, z, v)| Some(weight * own.transform.point(point, z, v)?)).sum(),
            false => own.value(point),
        };
        let mut centre = own.centre;
        if self.is_blend {
            let of_median = value(Point::Median).and_then(|median| own.transform.apply(median, 0).ok());
            centre = of_median.unwrap_or_else(|| self.at(index).map(|(weight, centre, _)| weight * centre).sum());
        }
        Distribution { centre, tails: self.tails(), mean_and_mode: Some([Point::Mean, Point::Mode].map(value)), ..own }
    }

    /// The factor on the principal's errors that gives them the members' average variance, inflated for the lead.
    fn scale(&self, index: usize, steps_ahead: usize) -> f64 {
        let own = self.principal.model[index].map(|(_, variance)| variance).filter(|&variance| variance > 0.0);
        own.zip(self.calibration.as_ref()).map_or(1.0, |(own, Calibration { inflation, .. })| {
            let average: f64 = self.at(index).map(|(weight, _, variance)| weight * variance).sum();
            (average * inflation.get(steps_ahead).or(inflation.last()).unwrap_or(&1.0) / own).sqrt()
        })
    }

    /// Further independent errors, one standard deviation of each: the members' distances from `centre`, and by the
    /// delta method what the estimates' errors do to the forecast.
    fn departures(&self, index: usize, centre: f64) -> impl Iterator<Item = f64> {
        let members = self.at(index).filter(|_| self.calibration.is_some());
        let moves = self.perturbed.iter().map(move |Perturbed { size, model: track }| {
            track[index].zip(self.principal.model[index]).map_or(0.0, |((moved, _), (own, _))| (moved - own) / size)
        });
        let spread = self.tails().variance_ratio().sqrt();
        members
            .map(move |(weight, other, _)| weight.sqrt() * (other - centre))
            .chain(moves)
            .map(move |gap| gap * spread)
    }
}
