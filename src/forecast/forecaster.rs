//! A model together with its filter's state after a history.

use std::f64::consts::TAU;
use std::ops::Range;

use super::damping::damp_trend;
use super::distribution::Distribution;
use super::error_distribution::{ErrorDistribution, InputErrors};
use super::joint::Forecast;
use super::kalman::{Filter, Gains};
use super::mean_path::MeanPath;
use super::outlier_effects::{OutlierEffects, last_break, without_partial_sums};
use super::series::{Regressors, Series};
use super::start::{self, Start};
use super::step::Step;
use super::zero_leads::ZeroLeads;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::real::add_scaled;
use crate::model::{Model, TransferMemory, faded};

/// A model with all that it needs to know of a history, in a size that does not grow with that history.
#[derive(Clone, Debug)]
pub struct Forecaster {
    pub(super) model: Model,
    pub(super) filter: Filter,
    pub(super) next_t: i64,
    /// The remaining effect of fading changes at `next_t`.
    pub(super) fading: f64,
    pub(super) last_value: Option<f64>,
    /// The memory of each driver's transfer function.
    pub(super) transfers: Vec<TransferMemory>,
    /// A forecaster for each of the model's inputs.
    pub(super) inputs: Vec<Self>,
}

impl Forecaster {
    /// Filters `history` through `model`.
    ///
    /// # Errors
    /// The history is too short for the model, lies outside its transform's domain, lacks a regressor, or does not
    /// suit `start`; or the budget ends.
    pub fn new(model: Model, history: &Series, start: &Start, budget: &Budget) -> Result<Self> {
        Self::traced(model, history, start, budget, &mut |_| ())
    }

    /// Like [`Self::new`], and passes each step to `trace`.
    pub(crate) fn traced(
        mut model: Model,
        history: &Series,
        start: &Start,
        budget: &Budget,
        trace: &mut (impl FnMut(Step) + ?Sized),
    ) -> Result<Self> {
        let values = &without_partial_sums(&model.terms().outliers, history.values, history.start);
        let history = &Series { values, ..history.clone() };
        model.admit(values);
        let first = last_break(&model.terms().outliers, history).unwrap_or(0);
        for (t, &actual) in (history.start..).zip(&history.values[..first]) {
            trace(Step { t, actual, forecast: None, innovation: None });
        }
        Self::filtered_from_start(model, &history.after(first), start, budget, trace)
            .map_err(|error| error.counted_from(first))
    }

    /// Filters a `history` that has no structural break after its first value.
    fn filtered_from_start(
        model: Model,
        history: &Series,
        start: &Start,
        budget: &Budget,
        trace: &mut (impl FnMut(Step) + ?Sized),
    ) -> Result<Self> {
        start.check(&model, history.values)?;
        let start_values = model.start_values();
        let gains = match start {
            Start::Exact => Gains::exact(&model, budget)?,
            _ => Gains::for_known_state(&model, start_values),
        };
        let outliers = OutlierEffects::new(model.terms(), history, 0.0);
        let mut this = Self {
            filter: Filter::new(&model, gains),
            transfers: vec![TransferMemory::default(); model.terms().drivers.len()],
            inputs: Vec::new(),
            model,
            next_t: history.start,
            fading: outliers.fading,
            last_value: history.last_value(),
        };
        if outliers.has_later_shift {
            this.filter.unit_response = vec![0.0; this.filter.state.len()];
        }
        let length = history.values.len();
        match start {
            Start::Exact | Start::Conditional => this.filter_values(history, &outliers, 0..length, budget, trace)?,
            Start::Backcast => {
                let presample =
                    start::backforecast(&this.model, &this.deviations(history, &outliers, budget)?, budget)?;
                let after_start_values = this.path(history, budget)?.open_steps().nth(start_values).unwrap_or(length);
                this.filter_values(history, &outliers, 0..after_start_values, budget, trace)?;
                add_scaled(&mut this.filter.state, 1.0, &presample);
                this.filter_values(history, &outliers, after_start_values..length, budget, trace)?;
            }
            Start::Shocks(shocks) => this.filter_with_known_shocks(history, &outliers, shocks, budget, trace)?,
        }
        this.update_regressors(history, budget)?;
        match this.filter.gains.unknown_start_values() {
            0 => Ok(this),
            unknown => Err(Error::StartUndetermined { unknown }),
        }
    }

    /// The exact Gaussian log-likelihood of the transformed, differenced `history` under `model`.
    ///
    /// # Errors
    /// As for [`Self::new`].
    pub fn log_likelihood(model: Model, history: &Series, budget: &Budget) -> Result<f64> {
        let mut total = 0.0;
        Self::traced(model, history, &Start::Exact, budget, &mut |step| {
            if let (Some(forecast), Some(innovation)) = (step.forecast, step.innovation) {
                total -= 0.5 * ((TAU * forecast.variance()).ln() + innovation * innovation / forecast.variance());
            }
        })?;
        if total.is_finite() { Ok(total) } else { Err(Error::Overflow) }
    }

    /// Takes in the values that follow those seen so far. The result equals a run over the whole history.
    ///
    /// # Errors
    /// A value is outside the transform's domain or lacks a regressor, or the budget ends. The values before it
    /// have then been taken in.
    pub fn update(&mut self, values: &[Option<f64>], regressors: &Regressors, budget: &Budget) -> Result<()> {
        self.update_traced(values, regressors, budget, &mut |_| ())
    }

    pub(crate) fn update_traced(
        &mut self,
        values: &[Option<f64>],
        regressors: &Regressors,
        budget: &Budget,
        trace: &mut (impl FnMut(Step) + ?Sized),
    ) -> Result<()> {
        let values = &without_partial_sums(&self.model.terms().outliers, values, self.next_t);
        let series = Series::new(values).starting_at(self.next_t).with_regressors(regressors.clone());
        if last_break(&self.model.terms().outliers, &series).is_some() {
            *self = Self::traced(self.model.clone(), &series, &Start::Exact, budget, trace)?;
            return Ok(());
        }
        self.model.admit(values);
        self.model.admit(&[self.last_value, values.iter().flatten().next().copied()]);
        self.last_value = series.last_value().or(self.last_value);
        let outliers = OutlierEffects::new(self.model.terms(), &series, self.fading);
        add_scaled(&mut self.filter.state, outliers.shift, &self.filter.unit_response);
        if !outliers.has_later_shift {
            self.filter.unit_response.clear();
        }
        self.fading = outliers.fading;
        let outcome = self.filter_values(&series, &outliers, 0..values.len(), budget, trace);
        let taken = &values[..(self.next_t - series.start) as usize];
        outcome.and(self.update_regressors(&Series { values: taken, ..series }, budget))
    }

    /// The distribution of the next `horizon` values, given the regressors' `future` values.
    ///
    /// # Errors
    /// A regressor's value is missing, a number overflows, or the budget ends.
    pub fn forecast(&self, horizon: usize, future: &Regressors, budget: &Budget) -> Result<Forecast> {
        let inputs = self.forecast_inputs(horizon, future, budget)?;
        let (forecast, zero_leads) =
            self.forecast_of_open_leads(horizon, &inputs.completing(future), &inputs.errors, budget)?;
        Ok(forecast.with_zeros(zero_leads))
    }

    /// The forecast of the leads that are not always zero, and the positions of those that are.
    pub(super) fn forecast_of_open_leads(
        &self,
        horizon: usize,
        future: &Regressors,
        input_errors: &[InputErrors],
        budget: &Budget,
    ) -> Result<(Forecast, ZeroLeads)> {
        let mut errors = ErrorDistribution::new(&self.model, self.filter.gains.current_covariance(budget)?);
        errors.inputs = input_errors.to_vec();
        let path = self.path_ahead(horizon, future, budget)?;
        let centres = self.centres_along(&path, budget)?;
        let forecast = Forecast::new(self.next_t, centres, errors, self.model.terms(), self.last_value, budget)?;
        Ok((forecast, path.zero_leads()))
    }

    /// The forecasts on the transformed scale, of the leads that are not always zero.
    pub(crate) fn centres(&self, horizon: usize, future: &Regressors, budget: &Budget) -> Result<Vec<f64>> {
        self.centres_along(&self.path_ahead(horizon, future, budget)?, budget)
    }

    fn centres_along(&self, path: &MeanPath, budget: &Budget) -> Result<Vec<f64>> {
        let terms = self.model.terms();
        let period = if terms.has_seasonal_factor() { terms.period } else { 1 };
        let further = if terms.extrapolation_limit.is_set() { period } else { 0 };
        let leads = path.open_steps().count();
        let mut centres = self.filter.difference_equation_forecast(&self.model, leads + further, budget)?;
        if further > 0 {
            damp_trend(&mut centres, period, terms);
        }
        let mut fading = self.fading;
        let mut faded_steps = 0;
        for (centre, step) in centres.iter_mut().zip(path.open_steps()) {
            while faded_steps < step {
                fading = faded(fading, self.model.terms().fading_rate);
                faded_steps += 1;
            }
            *centre += path.at(step)? + fading;
        }
        Ok(centres)
    }

    pub(super) fn path_ahead<'a>(
        &'a self,
        horizon: usize,
        future: &Regressors<'a>,
        budget: &Budget,
    ) -> Result<MeanPath<'a>> {
        MeanPath::new(&self.model, self.next_t, horizon, future, &self.transfers, budget)
    }

    pub(super) fn path<'a>(&'a self, series: &Series<'a>, budget: &Budget) -> Result<MeanPath<'a>> {
        MeanPath::new(&self.model, series.start, series.values.len(), &series.regressors, &self.transfers, budget)
    }

    /// The model that forecasts come from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The t of the next value.
    pub fn next_t(&self) -> i64 {
        self.next_t
    }

    /// Filters the values of `series` at `indices`.
    fn filter_values(
        &mut self,
        series: &Series,
        outliers: &OutlierEffects,
        indices: Range<usize>,
        budget: &Budget,
        trace: &mut (impl FnMut(Step) + ?Sized),
    ) -> Result<()> {
        let terms = self.model.terms();
        let path =
            MeanPath::new(&self.model, series.start, series.values.len(), &series.regressors, &self.transfers, budget)?;
        for index in indices {
            let actual = series.values[index];
            if path.is_zero(index) {
                trace(Step {
                    t: self.next_t,
                    actual,
                    forecast: Some(Distribution::zero(terms.transform)),
                    innovation: None,
                });
                self.next_t += 1;
                continue;
            }
            let (mean, u) = match actual {
                Some(y) => {
                    let z = terms.transformed(y, index)?;
                    let mean = path.at(index)? + outliers.at(index);
                    (Some(mean), z.map(|z| z - mean))
                }
                // A regressor may be missing at a gap, which then has no forecast.
                None => (path.at(index).ok().map(|mean| mean + outliers.at(index)), None),
            };
            let mut step = Step { t: self.next_t, actual, forecast: None, innovation: None };
            if let (Some(predicted), Some(mean)) = (self.filter.predict(&self.model), mean) {
                step.forecast = Some(Distribution::of_model(terms, mean + predicted.mean, predicted.variance));
                step.innovation = u.map(|u| u - predicted.mean);
            }
            self.filter.step(&self.model, u, budget)?;
            trace(step);
            self.next_t += 1;
        }
        self.filter.gains.apply_recent_updates(budget)
    }

    /// Sets the state from known shocks. A one-step forecast is known only where its shock is.
    fn filter_with_known_shocks(
        &mut self,
        history: &Series,
        outliers: &OutlierEffects,
        shocks: &[f64],
        budget: &Budget,
        trace: &mut (impl FnMut(Step) + ?Sized),
    ) -> Result<()> {
        budget.spend(self.filter.state.len().pow(2))?;
        self.filter = start::from_shocks(&self.model, &self.deviations(history, outliers, budget)?, shocks);
        if outliers.has_later_shift {
            self.filter.unit_response = start::from_shocks(&self.model, &vec![1.0; self.filter.state.len()], &[]).state;
        }
        let terms = self.model.terms();
        let mut innovations = vec![None; history.values.len()];
        let open: Vec<usize> = self.path(history, budget)?.open_steps().collect();
        for (&index, &shock) in open.iter().rev().zip(shocks.iter().rev()) {
            innovations[index] = Some(shock);
        }
        for (index, &y) in history.values.iter().flatten().enumerate() {
            let innovation = innovations[index];
            let z = terms.transform.apply(y, index)?;
            let forecast = innovation.map(|shock| Distribution::of_model(terms, z - shock, 1.0));
            trace(Step { t: self.next_t, actual: Some(y), forecast, innovation });
            self.next_t += 1;
        }
        Ok(())
    }

    /// u_t for a history without gaps.
    fn deviations(&self, history: &Series, outliers: &OutlierEffects, budget: &Budget) -> Result<Vec<f64>> {
        let terms = self.model.terms();
        let path = self.path(history, budget)?;
        let mut deviations = Vec::with_capacity(history.values.len());
        for (index, &y) in history.values.iter().flatten().enumerate().filter(|&(index, _)| !path.is_zero(index)) {
            deviations.push(terms.transform.apply(y, index)? - path.at(index)? - outliers.at(index));
        }
        Ok(deviations)
    }
}
