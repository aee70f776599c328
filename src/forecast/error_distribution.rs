//! The joint distribution of forecast errors on the transformed scale.

use std::ops::Range;

use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::error_part::ErrorPart;
use super::events::Events;
use super::kalman::{SquareRoot, StateCovariance};
use super::tails::Tails;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::{Divisor, resized, trimmed};
use crate::model::real::{add_scaled, dot};
use crate::model::{Model, Support, Transfer, Transform};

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
    /// The errors of forecast regressors. They are independent of the model's own, and no adjustment changes them.
    pub inputs: Vec<InputErrors>,
}

/// The errors of a regressor's forecast, and how they reach the series.
#[derive(Clone, Debug)]
pub(super) struct InputErrors {
    /// The number of leads for which the regressor was given. Its `errors` begin after those.
    pub known: usize,
    pub errors: ErrorDistribution,
    /// The factor that converts an error from the regressor's transformed scale to the scale of its values.
    pub scale: f64,
    /// The immediate effect of an error of 1. Lagged effects go through `transfer`.
    pub slope: f64,
    pub transfer: Option<Transfer>,
}

impl InputErrors {
    /// The error that these `errors` of the regressor cause in the series, at each lead.
    fn passed_on(&self, errors: &[f64], budget: &Budget) -> Result<Vec<f64>> {
        let mut passed = vec![0.0; self.known + errors.len()];
        add_scaled(&mut passed[self.known..], self.scale * self.slope, errors);
        if let Some(transfer) = &self.transfer {
            budget.spend(transfer.span() + transfer.cost() * errors.len())?;
            add_scaled(&mut passed[self.known..], self.scale, &transfer.response_to(errors));
        }
        Ok(passed)
    }
}

/// How an ensemble's forecast errors differ from those of its principal model.
#[derive(Clone, Debug)]
pub(super) struct ErrorAdjustment {
    /// For each lead, the factor on the model's error.
    pub scales: Vec<f64>,
    /// For each lead, its loadings on extra independent errors of variance 1, which all leads share.
    pub loadings: Vec<Vec<f64>>,
    pub tails: Tails,
    /// The events that are expected in one step.
    pub events: Events,
}

impl ErrorAdjustment {
    /// An adjustment that leaves the errors of all `leads` as they are.
    pub fn none(leads: usize) -> Self {
        Self {
            scales: vec![1.0; leads],
            loadings: vec![Vec::new(); leads],
            tails: Tails::GAUSSIAN,
            events: Events::default(),
        }
    }

    /// Multiplies each lead's errors by its factor. Events have one size at all leads, and take the mean factor.
    pub fn scale_by(&mut self, factors: &[f64]) {
        for ((scale, loadings), factor) in self.scales.iter_mut().zip(&mut self.loadings).zip(factors) {
            for weight in loadings.iter_mut().chain([scale]) {
                *weight *= factor;
            }
        }
        let mean_factor = factors.iter().sum::<f64>() / factors.len() as f64;
        self.events.lasting.mean_square *= mean_factor * mean_factor;
        self.events.passing.mean_square *= mean_factor * mean_factor;
        if let Some(other) = &mut self.events.other_reading {
            other.offset *= mean_factor;
        }
    }

    fn extra_error_count(&self) -> usize {
        self.loadings.first().map_or(0, Vec::len)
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
            inputs: Vec::new(),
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

    /// For intermittent demand, whose variance is proportional to its mean, scales the errors by these `centres`. That
    /// replaces any other adjustment.
    pub fn scale_to_demand(&mut self, centres: &[f64]) {
        let Some(demand) = self.support.intermittent else { return };
        self.sigma2 = 1.0;
        let scales = centres.iter().map(|&centre| demand.variance_at(centre).sqrt()).collect();
        self.adjustment = Some(ErrorAdjustment { scales, ..ErrorAdjustment::none(centres.len()) });
    }

    pub fn psi_weights(&self, count: usize, budget: &Budget) -> Result<Vec<f64>> {
        self.ar.series(&self.ma, count, budget)
    }

    /// Visits the independent parts of the model's errors one at a time, since together they could hold r × horizon
    /// numbers.
    fn for_each_part(
        &self,
        horizon: usize,
        budget: &Budget,
        mut visit: impl FnMut(ErrorPart) -> Result<()>,
    ) -> Result<()> {
        let mut emit = |numerator: &[f64], variance: f64, recurs: bool| {
            let weights = self.ar.series(numerator, horizon, budget)?;
            visit(ErrorPart { weights, variance: variance * self.sigma2, recurs })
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

    fn for_each_part_of_inputs(
        &self,
        horizon: usize,
        budget: &Budget,
        mut visit: impl FnMut(ErrorPart) -> Result<()>,
    ) -> Result<()> {
        for input in &self.inputs {
            let pass_on =
                |part: ErrorPart| visit(ErrorPart { weights: input.passed_on(&part.weights, budget)?, ..part });
            input.errors.for_each_part(horizon - input.known, budget, pass_on)?;
        }
        Ok(())
    }

    /// The variance of the error at each lead.
    pub fn variances(&self, horizon: usize, budget: &Budget) -> Result<Vec<f64>> {
        let mut variances = vec![0.0; horizon];
        self.for_each_part(horizon, budget, |part| {
            part.add_variances_to(&mut variances);
            Ok(())
        })?;
        if let Some(ErrorAdjustment { scales, loadings, .. }) = &self.adjustment {
            for ((variance, scale), loadings) in variances.iter_mut().zip(scales).zip(loadings) {
                *variance = *variance * scale * scale + dot(loadings, loadings);
            }
        }
        self.for_each_part_of_inputs(horizon, budget, |part| {
            part.add_variances_to(&mut variances);
            Ok(())
        })?;
        Ok(variances)
    }

    /// The variance of the errors' total over each of these `runs` of leads.
    pub fn total_variances(&self, runs: &[Range<usize>], horizon: usize, budget: &Budget) -> Result<Vec<f64>> {
        if runs.iter().all(|run| run.start == 0) {
            let running = self.running_total_variances(horizon, budget)?;
            return Ok(runs.iter().map(|run| running[run.end - 1]).collect());
        }
        let mut variances = vec![0.0; runs.len()];
        let mut add = |part: ErrorPart, scales: &[f64]| -> Result<()> {
            for (variance, run) in variances.iter_mut().zip(runs) {
                *variance += part.variance_of_total(run, scales, budget)?;
            }
            Ok(())
        };
        let ones = vec![1.0; horizon];
        let scales = self.adjustment.as_ref().map_or(&ones, |adjustment| &adjustment.scales);
        self.for_each_part_of_inputs(horizon, budget, |part| add(part, &ones))?;
        self.for_each_part(horizon, budget, |part| add(part, scales))?;
        if let Some(adjustment) = &self.adjustment {
            for (variance, run) in variances.iter_mut().zip(runs) {
                let mut totals = vec![0.0; adjustment.extra_error_count()];
                for loadings in &adjustment.loadings[run.clone()] {
                    add_scaled(&mut totals, 1.0, loadings);
                }
                *variance += dot(&totals, &totals);
            }
        }
        // The parts of the Chandrasekhar recursions have both signs, and rounding can leave a little below 0.
        Ok(variances.into_iter().map(|variance| variance.max(0.0)).collect())
    }

    /// The variance of the running total at each lead, which takes far less work than totals over arbitrary runs.
    fn running_total_variances(&self, horizon: usize, budget: &Budget) -> Result<Vec<f64>> {
        let mut variances = vec![0.0; horizon];
        let mut add = |part: ErrorPart| {
            part.add_total_variances_to(&mut variances);
            Ok(())
        };
        self.for_each_part_of_inputs(horizon, budget, &mut add)?;
        match &self.adjustment {
            Some(adjustment) => add_scaled(&mut variances, 1.0, &self.adjusted_total_variances(adjustment, budget)?),
            None => self.for_each_part(horizon, budget, add)?,
        }
        Ok(variances)
    }

    /// The variances of the running totals when each lead has its own factor. No two shocks then have the same weights,
    /// so each is summed separately.
    fn adjusted_total_variances(&self, adjustment: &ErrorAdjustment, budget: &Budget) -> Result<Vec<f64>> {
        let horizon = adjustment.scales.len();
        let mut totals = vec![0.0; adjustment.extra_error_count()];
        let mut variances = Vec::with_capacity(horizon);
        for loadings in &adjustment.loadings {
            add_scaled(&mut totals, 1.0, loadings);
            variances.push(dot(&totals, &totals));
        }
        self.for_each_part(horizon, budget, |ErrorPart { weights, variance, recurs }| {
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
        self.for_each_part(horizon, budget, |part| part.add_covariances_to(&mut covariance, budget))?;
        if let Some(ErrorAdjustment { scales, loadings, events, .. }) = &self.adjustment {
            for (l, row) in covariance.iter_mut().enumerate() {
                budget.spend(horizon * (2 + loadings[l].len()))?;
                for (m, entry) in row.iter_mut().enumerate() {
                    *entry = *entry * (scales[l] * scales[m]) + dot(&loadings[l], &loadings[m]);
                    *entry += events.lasting.variance() * (1 + l.min(m)) as f64
                        + events.passing.variance() * f64::from(l == m);
                }
            }
        }
        self.for_each_part_of_inputs(horizon, budget, |part| part.add_covariances_to(&mut covariance, budget))?;
        Ok(covariance)
    }

    /// A function that fills a slice with one draw of the errors, and returns the random factor that gave them their
    /// tails.
    pub fn sampler<'a>(
        &'a self,
        budget: &'a Budget,
    ) -> Result<impl Fn(&mut [f64], &mut Xoshiro256PlusPlus) -> Result<f64> + 'a> {
        let draw_own = self.sampler_of_own_errors(budget)?;
        let mut draws_of_inputs = Vec::new();
        for input in &self.inputs {
            draws_of_inputs.push(input.errors.sampler_of_own_errors(budget)?);
        }
        Ok(move |errors: &mut [f64], random: &mut Xoshiro256PlusPlus| {
            // Each input has its own random stream, so its errors do not depend on how many others are drawn.
            let seeds: Vec<u64> = self.inputs.iter().map(|_| random.next_u64()).collect();
            let factor = draw_own(errors, random)?;
            for ((input, draw), seed) in self.inputs.iter().zip(&draws_of_inputs).zip(seeds) {
                let mut own = vec![0.0; errors.len() - input.known];
                draw(&mut own, &mut Xoshiro256PlusPlus::seed_from_u64(seed))?;
                add_scaled(errors, factor, &input.passed_on(&own, budget)?);
            }
            Ok(factor)
        })
    }

    /// Like [`Self::sampler`], without the inputs' errors. Whatever all leads share is drawn first, so that a longer
    /// horizon extends a path.
    fn sampler_of_own_errors<'a>(
        &'a self,
        budget: &'a Budget,
    ) -> Result<impl Fn(&mut [f64], &mut Xoshiro256PlusPlus) -> Result<f64> + 'a> {
        let root = self.state_covariance.square_root(&self.ma, budget)?;
        let ma = trimmed(&self.ma);
        let sigma = self.sigma2.sqrt();
        let further = self.adjustment.as_ref().map_or(0, ErrorAdjustment::extra_error_count);
        Ok(move |errors: &mut [f64], random: &mut Xoshiro256PlusPlus| {
            budget.spend((errors.len() + root.columns.len()) * (20 + further + self.ma.len().min(errors.len())))?;
            // A series of mostly zeros gets its tails from its own marginal distribution.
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
            if let Some(ErrorAdjustment { scales, loadings, .. }) = &self.adjustment {
                for ((error, scale), loadings) in errors.iter_mut().zip(scales).zip(loadings) {
                    *error = *error * scale + dot(loadings, &shared);
                }
            }
            Ok(factor)
        })
    }
}
