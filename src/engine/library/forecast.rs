//! The four ways to a [`Prediction`]: from the history alone, from given orders, from a known model, and by an update.

use super::orders::Orders;
use super::prediction::Prediction;
use crate::budget::Budget;
use crate::engine::Engine;
use crate::engine::history::History;
use crate::engine::json::ModelJson;
use crate::engine::limits::Limits;
use crate::engine::options::ForecastOptions;
use crate::engine::specification::{ModelWithJson, Specification};
use crate::engine::state::State;
use crate::error::{FaultKind, Result};
use crate::estimate::Plan;
use crate::forecast::Start;
use crate::model::Model;

impl History {
    /// Chooses a model, estimates it, and forecasts the next `horizon` values with calibrated intervals.
    ///
    /// # Errors
    /// There are fewer than two values, a number is not finite, `horizon` is 0, or the budget ends. A regressor may be
    /// neither shorter than the history nor longer than the history and the horizon together.
    pub fn forecast(&self, horizon: usize, budget: &Budget) -> Result<Prediction> {
        let engine = Engine { limits: &Limits::NONE, budget };
        self.predict(&self.specification_for(Plan::default(), engine)?, horizon, engine)
    }

    /// Estimates a model of the given `orders` by exact maximum likelihood, and forecasts the next `horizon` values.
    ///
    /// The intervals take the estimated model as true, as those of R and statsmodels do. A model without differences
    /// has a mean, and each regressor gets one coefficient.
    ///
    /// # Errors
    /// As for [`Self::forecast`]; or the history is too short for the orders, or outside their transform's domain.
    ///
    /// # Example
    /// ```
    /// use arimad::{Budget, History, Orders};
    ///
    /// let history = History::new([10.0, 13.0, 14.0, 18.0, 19.0, 20.0]);
    /// let prediction = history.forecast_with_orders(&Orders::new(0, 1, 0).with_drift(), 3, &Budget::default())?;
    /// let drift = &prediction.coefficients()[0];
    /// assert_eq!(drift.name(), "drift");
    /// assert!((drift.value() - 2.0).abs() < 1e-9);
    /// # Ok::<(), arimad::Error>(())
    /// ```
    pub fn forecast_with_orders(&self, orders: &Orders, horizon: usize, budget: &Budget) -> Result<Prediction> {
        let engine = Engine { limits: &Limits::NONE, budget };
        self.predict(&self.specification_for(orders.plan()?, engine)?, horizon, engine)
    }

    /// Forecasts the next `horizon` values from a known model, exactly.
    ///
    /// # Errors
    /// As for [`Self::forecast`]; or the history is too short for the model, or outside its transform's domain.
    pub fn forecast_with(&self, model: &Model, horizon: usize, budget: &Budget) -> Result<Prediction> {
        let engine = Engine { limits: &Limits::NONE, budget };
        self.ensure_finite()?;
        let known = ModelWithJson { model: model.clone(), json: ModelJson::of(model).into() };
        self.predict(&Specification::known(known, Start::Exact, self), horizon, engine)
    }

    /// Takes these values as those that follow an earlier forecast's history, and forecasts the `horizon` values after them.
    ///
    /// `state` is that forecast's [`Prediction::state`], or a `state` from the HTTP service. The coefficients stay as
    /// they were, and the dates go on by themselves. Regressors begin at the first of the new values.
    ///
    /// # Errors
    /// As for [`Self::forecast_with`]; or `state` is damaged, or these values have dates that do not follow on from it.
    ///
    /// # Example
    /// ```
    /// use arimad::{Budget, History, Point};
    ///
    /// let budget = Budget::default();
    /// let first = History::new([10.0, 12.0, 14.0, 16.0, 18.0, 20.0]).dated("2024-01-01", "P1M")?.forecast(2, &budget)?;
    /// let next = History::new([22.0]).update(first.state(), 2, &budget)?;
    /// assert_eq!(next.timestamp(1).unwrap(), "2024-08-01");
    /// assert!((next.forecast().leads()[0].value(Point::Mean).unwrap() - 24.0).abs() < 1e-9);
    /// # Ok::<(), arimad::Error>(())
    /// ```
    pub fn update(&self, state: &str, horizon: usize, budget: &Budget) -> Result<Prediction> {
        self.ensure_finite()?;
        let engine = Engine { limits: &Limits::NONE, budget };
        let state = State::decode(state, engine)?;
        let continued = Self { start: state.next_t(), calendar: state.calendar.clone(), ..self.clone() };
        self.ensure_same_dates(&continued)?;
        let report = engine.update(state, &continued, None, &options_for(horizon, engine)?)?;
        Ok(Prediction::new(report, &continued))
    }

    /// Refuses dates of its own that differ from those of the same values as `continued` from a state.
    fn ensure_same_dates(&self, continued: &Self) -> Result<()> {
        for index in 0..self.values.len() as i64 {
            let Some(own) = self.label(self.start + index) else { break };
            let expected = continued.when(continued.start + index);
            if expected.timestamp.as_ref() != Some(&own) {
                let detail = format!("A new value is dated {own}, but the state expects it at {expected}.");
                let hint = "Leave the new values undated, and give `None` for each step that has no value.";
                return Err(FaultKind::Invalid.at("history", detail, hint));
            }
        }
        Ok(())
    }

    fn predict(&self, specification: &Specification, horizon: usize, engine: Engine) -> Result<Prediction> {
        let report = engine.forecast(self, specification, &options_for(horizon, engine)?)?;
        Ok(Prediction::new(report, self))
    }

    /// The estimation of what `plan` leaves open, with the usual start and intervals.
    pub(in crate::engine) fn specification_for(&self, plan: Plan, engine: Engine) -> Result<Specification> {
        self.ensure_finite()?;
        Specification::estimated(plan, Start::Exact, None, self, engine)
    }

    fn ensure_finite(&self) -> Result<()> {
        ensure_numbers("history", &self.values)?;
        for (name, values) in &self.regressors {
            ensure_numbers(&format!("regressors.{name}"), values)?;
        }
        Ok(())
    }
}

/// What a [`Prediction`] needs of a report.
pub(in crate::engine) fn options_for(horizon: usize, engine: Engine) -> Result<ForecastOptions> {
    let mut options = ForecastOptions::new(Some(horizon), None, engine.limits)?;
    options.include.effects = true;
    options.include.state = true;
    Ok(options)
}

/// JSON cannot hold NaN or an infinity, but a program's own numbers can.
fn ensure_numbers(field: &str, values: &[Option<f64>]) -> Result<()> {
    for (index, value) in values.iter().enumerate() {
        if let Some(value) = value
            && !value.is_finite()
        {
            let detail = format!("`{field}[{index}]` is {value}, but must be a finite number.");
            return Err(FaultKind::Invalid.at(field, detail, "Give `None` for a missing value."));
        }
    }
    Ok(())
}
