//! Inputs: regressors whose future values are not given. Each has its own forecaster, whose errors pass on to the
//! series.

use super::error_distribution::InputErrors;
use super::forecaster::Forecaster;
use super::joint::Forecast;
use super::series::{Regressors, Series};
use super::start::Start;
use crate::budget::Budget;
use crate::error::{Error, FaultKind, Result};
use crate::model::{Model, Point, Support, Terms};
use crate::text::{quoted, sentence};

/// The forecasts of the inputs, which complete the future values that were given.
#[derive(Default)]
pub(super) struct InputForecasts {
    /// Each input's name, and its values at every lead.
    columns: Vec<(String, Vec<Option<f64>>)>,
    pub errors: Vec<InputErrors>,
}

impl InputForecasts {
    /// The `given` future, with these forecasts where it has no values.
    pub fn completing<'a>(&'a self, given: &Regressors<'a>) -> Regressors<'a> {
        let others = given.iter().filter(|(name, _)| self.columns.iter().all(|(own, _)| own != name));
        self.columns.iter().map(|(name, values)| (name.as_str(), values.as_slice())).chain(others).collect()
    }
}

/// The model of an input, without its support: the forecast is passed on without bounds or rounding.
pub(super) fn model_of(input: &Terms) -> Result<Model> {
    Model::new(Terms { support: Support::ANY, ..input.clone() })
}

impl Forecaster {
    /// Takes in the regressors of a `series` whose values have just been filtered.
    pub(super) fn update_regressors(&mut self, series: &Series, budget: &Budget) -> Result<()> {
        let terms = self.model.terms();
        if terms.drivers.is_empty() && terms.inputs.is_empty() {
            return Ok(());
        }
        let path = self.path(series, budget)?;
        let start = path.open_steps().next().map_or(series.start, |step| path.t(step));
        let columns: Vec<_> = terms.inputs.iter().map(|(name, _)| path.open_values_of(name)).collect();
        self.transfers = path.memories;
        for (index, ((name, input), values)) in terms.inputs.iter().zip(columns).enumerate() {
            let outcome = match self.inputs.get_mut(index) {
                Some(forecaster) => forecaster.update(&values, &Regressors::default(), budget),
                None => Self::new(model_of(input)?, &Series::new(&values).starting_at(start), &Start::Exact, budget)
                    .map(|forecaster| self.inputs.push(forecaster)),
            };
            outcome.map_err(|error| about_input(name, error))?;
        }
        Ok(())
    }

    /// Forecasts each input from its last `given` value to the `horizon`.
    pub(super) fn forecast_inputs(
        &self,
        horizon: usize,
        given: &Regressors,
        budget: &Budget,
    ) -> Result<InputForecasts> {
        let mut forecasts = InputForecasts::default();
        if self.inputs.is_empty() {
            return Ok(forecasts);
        }
        let terms = self.model.terms();
        let path = self.path_ahead(horizon, given, budget)?;
        let times: Vec<i64> = path.open_steps().map(|step| path.t(step)).collect();
        for ((name, _), forecaster) in terms.inputs.iter().zip(&self.inputs) {
            let mut values = path.open_values_of(name);
            let known = values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
            if known == values.len() {
                continue;
            }
            let forecast = forecaster.forecast_after(&values[..known], values.len() - known, budget);
            let forecast = forecast.map_err(|error| about_input(name, error))?;

            // The slope of a curve or of a transform differs between leads, so its root mean square is used for all.
            let driver = terms.driver(name);
            let (mut slopes, mut squared_slopes, mut transformed_variance, mut data_variance) = (0.0, 0.0, 0.0, 0.0);
            for ((value, lead), &t) in values[known..].iter_mut().zip(forecast.leads()).zip(&times[known..]) {
                let x = lead.value(Point::Mean).ok_or(Error::Overflow)?;
                *value = Some(x);
                let slope = terms.coefficient_of(name) + driver.map_or(0.0, |driver| driver.immediate_slope(x, t));
                slopes += slope;
                squared_slopes += slope * slope;
                transformed_variance += lead.variance();
                data_variance += lead.standard_error().ok_or(Error::Overflow)?.powi(2);
            }
            forecasts.errors.push(InputErrors {
                known,
                scale: if transformed_variance > 0.0 { (data_variance / transformed_variance).sqrt() } else { 1.0 },
                slope: (squared_slopes / forecast.leads().len() as f64).sqrt().copysign(slopes),
                transfer: driver.and_then(|driver| driver.transfer.clone()),
                errors: forecast.errors,
            });
            forecasts.columns.push((name.clone(), path.zero_leads().spread(values, |_| None)));
        }
        Ok(forecasts)
    }

    /// The forecast of the `horizon` that follows some further `values`.
    fn forecast_after(&self, values: &[Option<f64>], horizon: usize, budget: &Budget) -> Result<Forecast> {
        let mut later = self.clone();
        later.update(values, &Regressors::default(), budget)?;
        later.forecast(horizon, &Regressors::default(), budget)
    }
}

fn about_input(name: &str, error: Error) -> Error {
    if error.is_interruption() {
        return error;
    }
    let detail = format!("The regressor {} cannot be forecast by its model. {}", quoted(name), sentence(&error));
    FaultKind::Invalid.at(format!("model.inputs.{name}"), detail, "Give the regressor a model that suits its values.")
}
