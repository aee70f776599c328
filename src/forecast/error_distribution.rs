//! The joint distribution of forecast errors on the transformed scale.

use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::events::Events;
use super::kalman::{SquareRoot, StateCovariance};
use super::tails::Tails;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::{Divisor, accumulate, resized, trimmed};
use crate::model::real::{add_scaled, dot};
use crate::model::{Model, Support, Transform};

/// Forecast errors as a sum of independent parts, each a numerator over φ*(B).
#[derive(Clone, Debug)]
pub(super) struct ErrorDistribution {
    pub transform: Transform,
    pub support: Support,
    sigma2: f64,
    ar: Divisor,
    ma: Vec<f64>,
    state_covariance: StateCovariance,
    pub adjustment: Option<ErrorAdjustment>,
}

/// How errors differ from the model's own.
#[derive(Clone, Debug)]
pub(super) struct ErrorAdjustment {
    /// For each lead, the factor on the model's error.
    pub scales: Vec<f64>,
    /// For each lead, its weights on further independent errors of variance 1.
    pub departures: Vec<Vec<f64>>,
    pub tails: Tails,
    /// Of one step.
    pub events: Events,
}

/// One independent part of the errors, by lead.
struct Part {
    weights: Vec<f64>,
    /// Negative for the generator that takes variance away.
    variance: f64,
    /// Whether a new, independent copy of the part begins at every lead, as a shock does.
    recurs: bool,
}

impl Part {
    fn add_variances_to(mut self, variances: &mut [f64]) {
        for weight in &mut self.weights {
            *weight = weight.powi(2) * self.variance;
        }
        if self.recurs {
            accumulate(&mut self.weights);
        }
        add_scaled(variances, 1.0, &self.weights);
    }
}

impl ErrorAdjustment {
    fn further_errors(&self) -> usize {
        self.departures.first().map_or(0, Vec::len)
    }
}

impl ErrorDistribution {
    pub fn new(model: &Model, state_covariance: StateCovariance) -> Self {
        Self {
            transform: model.terms().transform,
            support: model.terms().support,
            sigma2: model.terms().sigma2,
            ar: Divisor::new(model.full_ar()),
            ma: resized(model.full_ma(), model.state_length()),
            state_covariance,
            adjustment: None,
        }
    }

    /// Errors that come from future shocks alone, through the ψ weights.
    pub fn of_future_shocks(model: &Model) -> Self {
        Self::new(model, StateCovariance::SquareRoot(SquareRoot::default()))
    }

    pub fn tails(&self) -> Tails {
        self.adjustment.as_ref().map_or(Tails::GAUSSIAN, |adjustment| adjustment.tails)
    }

    pub fn events(&self) -> Events {
        self.adjustment.as_ref().map_or_else(Events::default, |adjustment| adjustment.events)
    }

    /// Where the model's variance follows its mean, lets the errors follow these `centres` and nothing else.
    pub fn follow(&mut self, centres: &[f64]) {
        let Some(demand) = self.support.intermittent else { return };
        self.sigma2 = 1.0;
        self.adjustment = Some(ErrorAdjustment {
            scales: centres.iter().map(|&centre| demand.variance_at(centre).sqrt()).collect(),
            departures: vec![Vec::new(); centres.len()],
            tails: Tails::GAUSSIAN,
            events: Events::default(),
        });
    }

    pub fn psi_weights(&self, count: usize, budget: &Budget) -> Result<Vec<f64>> {
        self.ar.series(&self.ma, count, budget)
    }

    /// Makes the model's parts one at a time, since together they could be as large as r × horizon.
    fn for_each_part(&self, horizon: usize, budget: &Budget, mut visit: impl FnMut(Part) -> Result<()>) -> Result<()> {
        let mut emit = |numerator: &[f64], variance: f64, recurs: bool| {
            let weights = self.ar.series(numerator, horizon, budget)?;
            visit(Part { weights, variance: variance * self.sigma2, recurs })
        };
        match &self.state_covariance {
            StateCovariance::Chandrasekhar(recursions) => {
                emit(&recursions.gain, recursions.variance, true)?;
                emit(&recursions.change, -recursions.variance, true)
            }
            StateCovariance::SquareRoot(root) => {
                emit(&self.ma, 1.0, true)?;
                for column in &root.columns {
                    emit(column, 1.0, false)?;
                }
                Ok(())
            }
        }
    }

    /// The variance of the error at each lead.
    pub fn variances(&self, horizon: usize, budget: &Budget) -> Result<Vec<f64>> {
        let mut variances = vec![0.0; horizon];
        self.for_each_part(horizon, budget, |part| {
            part.add_variances_to(&mut variances);
            Ok(())
        })?;
        if let Some(ErrorAdjustment { scales, departures, .. }) = &self.adjustment {
            for ((variance, scale), departures) in variances.iter_mut().zip(scales).zip(departures) {
                *variance = *variance * scale * scale + dot(departures, departures);
            }
        }
        Ok(variances)
    }

    /// The variance of the errors' running total at each lead.
    pub fn total_variances(&self, horizon: usize, budget: &Budget) -> Result<Vec<f64>> {
        if let Some(adjustment) = &self.adjustment {
            return self.widened_total_variances(adjustment, budget);
        }
        let mut variances = vec![0.0; horizon];
        self.for_each_part(horizon, budget, |mut part| {
            accumulate(&mut part.weights);
            part.add_variances_to(&mut variances);
            Ok(())
        })?;
        Ok(variances)
    }

    /// With a factor on each lead, no two shocks have the same weights in the totals, so each is followed by itself.
    fn widened_total_variances(&self, adjustment: &ErrorAdjustment, budget: &Budget) -> Result<Vec<f64>> {
        let horizon = adjustment.scales.len();
        let mut totals = vec![0.0; adjustment.further_errors()];
        let mut variances = Vec::with_capacity(horizon);
        for departures in &adjustment.departures {
            add_scaled(&mut totals, 1.0, departures);
            variances.push(dot(&totals, &totals));
        }
        self.for_each_part(horizon, budget, |Part { weights, variance, recurs }| {
            let copies = if recurs { horizon } else { 1 };
            for first in 0..copies {
                budget.spend(4 * horizon)?;
                let mut total = 0.0;
                for lead in first..horizon {
                    total += adjustment.scales[lead] * weights[lead - first];
                    variances[lead] += variance * total * total;
                }
            }
            Ok(())
        })?;
        Ok(variances)
    }

    pub fn covariance(&self, horizon: usize, budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let mut covariance = vec![vec![0.0; horizon]; horizon];
        self.for_each_part(horizon, budget, |Part { weights, variance, recurs }| {
            budget.spend(horizon * horizon)?;
            for gap in 0..horizon {
                let mut sum = 0.0;
                for lead in gap..horizon {
                    sum = variance * weights[lead] * weights[lead - gap] + if recurs { sum } else { 0.0 };
                    covariance[lead][lead - gap] += sum;
                    covariance[lead - gap][lead] = covariance[lead][lead - gap];
                }
            }
            Ok(())
        })?;
        if let Some(ErrorAdjustment { scales, departures, events, .. }) = &self.adjustment {
            for (l, row) in covariance.iter_mut().enumerate() {
                budget.spend(horizon * (2 + departures[l].len()))?;
                for (m, entry) in row.iter_mut().enumerate() {
                    *entry = *entry * (scales[l] * scales[m]) + dot(&departures[l], &departures[m]);
                    *entry += events.lasting.variance() * (1 + l.min(m)) as f64
                        + events.passing.variance() * f64::from(l == m);
                }
            }
        }
        Ok(covariance)
    }

    /// A function that fills a slice with one draw of the errors, and returns the factor that gave them their tails.
    /// Whatever all leads share is drawn first, so that a longer horizon extends a path.
    pub fn sampler<'a>(
        &'a self,
        budget: &'a Budget,
    ) -> Result<impl Fn(&mut [f64], &mut Xoshiro256PlusPlus) -> Result<f64> + 'a> {
        let root = self.state_covariance.square_root(&self.ma, budget)?;
        let ma = trimmed(&self.ma);
        let sigma = self.sigma2.sqrt();
        let further = self.adjustment.as_ref().map_or(0, ErrorAdjustment::further_errors);
        Ok(move |errors: &mut [f64], random: &mut Xoshiro256PlusPlus| {
            budget.spend((errors.len() + root.columns.len()) * (20 + further + self.ma.len().min(errors.len())))?;
            // Mostly zeros get their tails from a distribution of their own.
            let factor = if self.support.is_mostly_zeros { 1.0 } else { self.tails().draw_factor(random) };
            let mut normal = || factor * Distribution::<f64>::sample(&StandardNormal, random);
            let shared: Vec<f64> = (0..further).map(|_| normal()).collect();
            errors.fill(0.0);
            for column in &root.columns {
                add_scaled(errors, sigma * normal(), column);
            }
            for lead in 0..errors.len() {
                add_scaled(&mut errors[lead..], sigma * normal(), ma);
            }
            self.ar.divide(errors, budget)?;
            if let Some(ErrorAdjustment { scales, departures, .. }) = &self.adjustment {
                for ((error, scale), departures) in errors.iter_mut().zip(scales).zip(departures) {
                    *error = *error * scale + dot(departures, &shared);
                }
            }
            Ok(factor)
        })
    }
}
