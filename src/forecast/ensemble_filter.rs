//! Filtering, updating and forecasting with every model of an ensemble.

use super::ensemble::{Ensemble, Intervals};
use super::error_distribution::ErrorAdjustment;
use super::events::{AlternativeExplanation, Events};
use super::forecaster::Forecaster;
use super::joint::Forecast;
use super::pooling::{Gaussian, ModelForecasts};
use super::seasonal_spread::SeasonalSpread;
use super::series::{Regressors, Series};
use super::start::Start;
use super::step::Step;
use crate::budget::Budget;
use crate::calendar::Calendar;
use crate::error::{Error, FaultKind, Result};
use crate::model::Model;

impl<T> Ensemble<T> {
    /// Runs a filter for each item, and passes their pooled one-step forecasts to `trace`.
    ///
    /// Gaps can make each filter's covariance grow to r² numbers, so those are counted as the filters finish.
    fn run(
        self,
        most_numbers: usize,
        trace: Option<&mut dyn FnMut(Step)>,
        filter: impl Fn(T, Option<&mut dyn FnMut(Step)>) -> Result<Forecaster>,
    ) -> Result<Ensemble<Forecaster>> {
        let mut numbers = 0;
        let mut filter = |item: T, trace: Option<&mut dyn FnMut(Step)>| -> Result<Forecaster> {
            let forecaster = filter(item, trace)?;
            numbers += forecaster.filter.covariance_numbers();
            numbers += forecaster.inputs.iter().map(|input| input.filter.covariance_numbers()).sum::<usize>();
            if numbers > most_numbers {
                return Err(too_large(most_numbers));
            }
            Ok(forecaster)
        };
        let Some(trace) = trace else { return self.try_map(|item| filter(item, None)) };
        if self.is_plain() {
            return self.try_map(|item| filter(item, Some(&mut *trace)));
        }
        let mut principal_steps = Vec::new();
        let mut by_model = Vec::new();
        let forecasters = self.try_map(|item| {
            let is_principal = by_model.is_empty();
            let mut forecasts = ModelForecasts::new();
            let mut keep = |step: Step| {
                forecasts.push(step.forecast.as_ref().map(Gaussian::of));
                if is_principal {
                    principal_steps.push(step);
                }
            };
            let forecaster = filter(item, Some(&mut keep));
            by_model.push(forecasts);
            forecaster
        })?;
        // `try_map` always visits the models in the same order, so each one gets its own forecasts.
        let mut by_model = by_model.into_iter();
        let by_model = forecasters.as_ref().try_map(|_| Result::Ok(by_model.next().unwrap_or_default()))?;
        for (index, mut step) in principal_steps.into_iter().enumerate() {
            if let Some(own) = step.forecast {
                let pooled = by_model.pooled_one_step(own, index, forecasters.seasonal_scale(step.t));
                step.forecast = Some(pooled);
                step.innovation = step.innovation.map(|innovation| innovation - (pooled.centre() - own.centre()));
            }
            trace(step);
        }
        Ok(forecasters)
    }
}

fn too_large(most_numbers: usize) -> Error {
    let detail = format!("After these gaps the models' filters would hold more than {most_numbers} numbers.");
    let hint = r#"Fill the gaps, use a shorter season, or keep to one model: "intervals":"model", and no blend."#;
    FaultKind::OverLimit.at("history", detail, hint)
}

impl Ensemble<Model> {
    /// Filters `history` through every model. Their covariances may hold at most `most_numbers` numbers in all.
    pub fn filter(
        self,
        history: &Series,
        start: &Start,
        most_numbers: usize,
        budget: &Budget,
        trace: Option<&mut dyn FnMut(Step)>,
    ) -> Result<Ensemble<Forecaster>> {
        self.run(most_numbers, trace, |model, trace| match trace {
            Some(trace) => Forecaster::traced(model, history, start, budget, trace),
            None => Forecaster::new(model, history, start, budget),
        })
    }
}

impl Ensemble<Forecaster> {
    pub fn model(&self) -> &Model {
        self.principal.model.model()
    }

    /// About how much memory it takes. A model's polynomials are a few lists of the state's length.
    pub fn bytes(&self) -> usize {
        const FIXED: usize = 2048;
        let mut numbers = self.calibration.as_ref().map_or(0, |calibration| calibration.inflation.len());
        for Forecaster { filter, model, .. } in self.all() {
            let terms = model.terms();
            numbers += filter.covariance_numbers() + 12 * filter.state.len();
            numbers += 4 * (terms.outliers.len() + terms.slope_changes.len() + terms.harmonics.len())
                + terms.period_in_steps();
        }
        self.size() * FIXED + numbers * size_of::<f64>()
    }

    /// The factor on the errors at step `t` for its place in the season.
    fn seasonal_scale(&self, t: i64) -> f64 {
        self.seasonal_spread().map_or(1.0, |spread| spread.scale_at(t, self.model()))
    }

    /// The events that are expected in one step.
    pub fn events(&self) -> Events {
        self.calibration.as_ref().map_or_else(Events::default, |calibration| calibration.events)
    }

    fn other_reading(&self) -> Option<AlternativeExplanation> {
        self.events().other_reading
    }

    /// Gives every model the history's last value, which a restored forecaster lacks.
    pub fn recall(&mut self, last_value: Option<f64>) {
        for forecaster in self.all_mut() {
            forecaster.last_value = last_value;
        }
    }

    pub fn seasonal_spread(&self) -> Option<&SeasonalSpread> {
        self.calibration.as_ref()?.by_season.as_ref()
    }

    /// Gives every model's calendar terms the `steps` of the new values.
    pub fn follow(&mut self, steps: Option<&Calendar>) {
        for forecaster in self.all_mut() {
            forecaster.model.follow(steps);
            for input in &mut forecaster.inputs {
                input.model.follow(steps);
            }
        }
    }

    /// Gives every model the principal's calendar terms.
    pub fn share_calendar(&mut self) {
        let calendar = self.model().terms().calendar.clone();
        for forecaster in self.all_mut() {
            forecaster.model.set_calendar(calendar.clone());
        }
    }

    /// Whether the numbers could have come from an estimation, for an ensemble that was read from outside.
    pub fn is_consistent(&self) -> bool {
        let is_alike = |weight: f64, forecaster: &Forecaster| {
            weight > 0.0 && weight <= 1.0 && forecaster.model().terms().transform == self.model().terms().transform
        };
        let total_weight: f64 = self.members().map(|member| member.weight).sum();
        let mut factors = self.calibration.iter().flat_map(|calibration| &calibration.inflation);
        self.members().all(|member| is_alike(member.weight, &member.model))
            && self.perturbed.iter().all(|moved| is_alike(moved.size, &moved.model))
            && (total_weight - 1.0).abs() < 1e-9
            && self.seasonal_spread().is_none_or(SeasonalSpread::is_consistent)
            && self.events().is_consistent()
            && factors.all(|factor| factor.is_finite() && *factor > 0.0)
            && self
                .variance_estimate
                .is_none_or(|estimate| (1..=estimate.observations).contains(&estimate.degrees_of_freedom))
            && self.calibration.is_some() == (self.intervals == Intervals::Calibrated)
    }

    /// Takes in new values. The alternative explanation of the last surprise is dropped as soon as one value lies
    /// nearer to the chosen explanation.
    pub fn updated(
        self,
        values: &[Option<f64>],
        regressors: &Regressors,
        most_numbers: usize,
        budget: &Budget,
        mut trace: Option<&mut dyn FnMut(Step)>,
    ) -> Result<Self> {
        let Some(other_reading) = self.other_reading() else {
            return self.updated_with_fitted_values(values, regressors, most_numbers, budget, trace);
        };
        let mut is_settled = false;
        let mut watch = |step: Step| {
            is_settled |= step.innovation.is_some_and(|error| error.abs() < (error - other_reading.offset).abs());
            if let Some(trace) = &mut trace {
                trace(step);
            }
        };
        let mut updated =
            self.updated_with_fitted_values(values, regressors, most_numbers, budget, Some(&mut watch))?;
        if is_settled && let Some(calibration) = &mut updated.calibration {
            calibration.events.other_reading = None;
        }
        Ok(updated)
    }

    /// Like [`Self::updated`], but it always keeps the alternative explanation. It is for values that the models were
    /// estimated from, which are no new evidence.
    pub fn updated_with_fitted_values(
        self,
        values: &[Option<f64>],
        regressors: &Regressors,
        most_numbers: usize,
        budget: &Budget,
        trace: Option<&mut dyn FnMut(Step)>,
    ) -> Result<Self> {
        self.run(most_numbers, trace, |mut forecaster, trace| {
            match trace {
                Some(trace) => forecaster.update_traced(values, regressors, budget, trace)?,
                None => forecaster.update(values, regressors, budget)?,
            }
            Ok(forecaster)
        })
    }

    pub fn forecast(&self, horizon: usize, future: &Regressors, budget: &Budget) -> Result<Forecast> {
        let inputs = self.principal.model.forecast_inputs(horizon, future, budget)?;
        let future = &inputs.completing(future);
        let (own, zero_leads) = self.principal.model.forecast_of_open_leads(horizon, future, &inputs.errors, budget)?;
        if self.is_plain() {
            return Ok(own.with_zeros(zero_leads));
        }
        let by_model = self.as_ref().try_map(|forecaster| -> Result<ModelForecasts> {
            let (forecast, _) = forecaster.forecast_of_open_leads(horizon, future, &[], budget)?;
            Ok(forecast.leads().iter().map(|lead| Some(Gaussian::of(lead))).collect())
        })?;
        let mut leads = Vec::with_capacity(horizon);
        let mut adjustment = ErrorAdjustment {
            scales: Vec::new(),
            loadings: Vec::new(),
            tails: by_model.tails(),
            events: self.events(),
        };
        let times: Vec<i64> = (self.principal.model.next_t()..).take(horizon).collect();
        for (index, (&lead, t)) in own.leads().iter().zip(zero_leads.gather(&times)).enumerate() {
            let pooled = by_model.pooled(lead, index);
            adjustment.scales.push(by_model.scale(index, index) * self.seasonal_scale(t));
            adjustment.loadings.push(by_model.loadings(index, pooled.centre()));
            leads.push(pooled);
        }
        let adjustment = if self.intervals == Intervals::Model { None } else { Some(adjustment) };
        Ok(own.revised(leads, adjustment, budget)?.with_zeros(zero_leads))
    }
}
