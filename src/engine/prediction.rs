//! The library's way to a forecast: one call on a [`History`].

use std::fmt;

use super::Engine;
use super::effects::DescribedEffect;
use super::history::History;
use super::json::ModelJson;
use super::limits::Limits;
use super::options::ForecastOptions;
use super::report::ForecastReport;
use super::specification::{Specification, WrittenModel};
use crate::budget::Budget;
use crate::calendar::Calendar;
use crate::error::{FaultKind, Result};
use crate::estimate::Plan;
use crate::forecast::{Forecast, Start};
use crate::model::{Model, Point, rounded};

/// A forecast with its model, its timestamps and its caveats. Its `Display` is a table for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    forecast: Forecast,
    model: Model,
    calendar: Option<Calendar>,
    effects: Vec<DescribedEffect>,
    pub(super) warnings: Vec<String>,
}

impl History {
    /// Chooses a model, estimates it, and forecasts the next `horizon` values with calibrated intervals.
    ///
    /// # Errors
    /// There are fewer than two values, a number is not finite, a regressor is too long, or ends before the history does, `horizon` is 0, or
    /// the budget ends.
    pub fn forecast(&self, horizon: usize, budget: &Budget) -> Result<Prediction> {
        let engine = Engine { limits: &Limits::NONE, budget };
        let specification = Specification::estimated(Plan::default(), Start::Exact, None, self, engine)?;
        self.predict(&specification, horizon, engine)
    }

    /// Forecasts the next `horizon` values from a known model, exactly.
    ///
    /// # Errors
    /// As for [`Self::forecast`]; or the history is too short for the model, or outside its transform's domain.
    pub fn forecast_with(&self, model: &Model, horizon: usize, budget: &Budget) -> Result<Prediction> {
        let known = WrittenModel { model: model.clone(), json: ModelJson::of(model) };
        self.predict(
            &Specification::known(known, Start::Exact, self),
            horizon,
            Engine { limits: &Limits::NONE, budget },
        )
    }

    fn predict(&self, specification: &Specification, horizon: usize, engine: Engine) -> Result<Prediction> {
        self.ensure_finite()?;
        let report = engine.forecast(self, specification, &options_for(horizon, engine)?)?;
        Ok(Prediction::new(report, self))
    }

    pub(super) fn ensure_finite(&self) -> Result<()> {
        ensure_numbers("history", &self.values)?;
        for (name, values) in &self.regressors {
            ensure_numbers(&format!("regressors.{name}"), values)?;
        }
        Ok(())
    }
}

/// What a [`Prediction`] needs of a report.
pub(super) fn options_for(horizon: usize, engine: Engine) -> Result<ForecastOptions> {
    let mut options = ForecastOptions::new(Some(horizon), None, engine.limits)?;
    options.include.effects = true;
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

impl Prediction {
    pub(super) fn new(report: ForecastReport, history: &History) -> Self {
        Self {
            forecast: report.distribution,
            model: report.model.model,
            calendar: history.calendar.clone(),
            effects: report.effects.unwrap_or_default(),
            warnings: report.warnings.iter().map(ToString::to_string).collect(),
        }
    }

    /// The distribution of the next values: point forecasts, limits at any level, covariances and simulated paths.
    pub fn forecast(&self) -> &Forecast {
        &self.forecast
    }

    /// The model, whose t = 1 is the history's first value.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The time of `lead`, counted from 1, in ISO 8601. `None` if the history has no dates, or beyond the year 9999.
    pub fn timestamp(&self, lead: usize) -> Option<String> {
        let t = (self.forecast.first_t() - 1).checked_add(lead.try_into().ok()?)?;
        self.calendar.as_ref()?.label(t)
    }

    /// What each regressor, holiday and level shift does.
    pub fn effects(&self) -> &[DescribedEffect] {
        &self.effects
    }

    /// Caveats in plain words; usually none.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Prediction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |number: Option<f64>| number.map_or("unbounded".to_owned(), rounded);
        writeln!(out, "{}", self.model)?;
        let heading = if self.calendar.is_some() { "time" } else { "lead" };
        let width = self.timestamp(1).map_or(heading.len(), |first| first.len());
        write!(out, "{heading:width$} {:>10} {:>10} {:>10}", "mean", "lower 95", "upper 95")?;
        for (lead, distribution) in (1..).zip(self.forecast.leads()) {
            let time = self.timestamp(lead).unwrap_or_else(|| lead.to_string());
            let mean = shown(distribution.value(Point::Mean));
            let (lower, upper) = distribution.limits(95.0);
            write!(out, "\n{time:width$} {mean:>10} {:>10} {:>10}", shown(lower), shown(upper))?;
        }
        for warning in &self.warnings {
            write!(out, "\nWarning: {warning}")?;
        }
        Ok(())
    }
}
