//! A forecast as a Rust program gets it.

use std::fmt;

use crate::calendar::Calendar;
use crate::engine::effects::DescribedEffect;
use crate::engine::history::History;
use crate::engine::report::ForecastReport;
use crate::estimate::Coefficient;
use crate::forecast::Forecast;
use crate::model::{Model, Point, rounded};

/// A forecast with its model, its timestamps and its caveats. Its `Display` is a table for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    forecast: Forecast,
    model: Model,
    calendar: Option<Calendar>,
    effects: Vec<DescribedEffect>,
    coefficients: Vec<Coefficient>,
    log_likelihood: Option<f64>,
    state: String,
    pub(in crate::engine) warnings: Vec<String>,
}

impl Prediction {
    pub(in crate::engine) fn new(report: ForecastReport, history: &History) -> Self {
        Self {
            forecast: report.distribution,
            model: report.model.model,
            calendar: history.calendar.clone(),
            effects: report.effects.unwrap_or_default(),
            log_likelihood: report.estimation.as_ref().and_then(|estimation| estimation.log_likelihood),
            coefficients: report.estimation.map(|estimation| estimation.coefficients).unwrap_or_default(),
            state: report.state.unwrap_or_default(),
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

    /// The coefficients that were estimated, with their standard errors. A known model and an update have none.
    pub fn coefficients(&self) -> &[Coefficient] {
        &self.coefficients
    }

    /// The exact log-likelihood of the transformed series. It is `None` if nothing was estimated, or the fit is perfect.
    pub fn log_likelihood(&self) -> Option<f64> {
        self.log_likelihood
    }

    /// A text to store, from which [`History::update`] or the service's `/v1/update` continues. Later releases open it too.
    pub fn state(&self) -> &str {
        &self.state
    }

    /// Caveats in plain words. Usually there are none.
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
