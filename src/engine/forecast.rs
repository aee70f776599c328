//! A history in, a forecast out.

use super::Engine;
use super::history::History;
use super::observed_sums::ObservedSums;
use super::options::ForecastOptions;
use super::report::{ForecastReport, OneStep};
use super::specification::Specification;
use super::state::State;
use crate::error::Result;
use crate::forecast::{Monitor, Step};
use crate::warning::Warning;

impl Engine<'_> {
    /// Estimates the model unless it is known, filters the history through it, and forecasts.
    pub fn forecast(
        self,
        history: &History,
        specification: &Specification,
        options: &ForecastOptions,
    ) -> Result<ForecastReport> {
        // What is too large is refused before a search is spent on it.
        let horizon = specification.horizon(history, options, self)?;
        let fit = self.models_for(history, specification, horizon, options.include.effects)?;

        let mut fitted = Vec::new();
        let mut keep = |step: Step| fitted.push(OneStep::new(&step, options.point));
        let mut trace: Option<&mut dyn FnMut(Step)> = None;
        if options.include.fitted {
            self.limits.ensure_reply_fits("include", fit.models.size() * history.values.len())?;
            trace = Some(&mut keep);
        }
        let forecasters = fit.models.filter(
            &history.series(),
            &specification.start,
            self.limits.filter_numbers(),
            self.budget,
            trace,
        )?;

        let needs_sums = options.include.state || !options.periods.is_empty();
        let state = State {
            forecasters,
            json: fit.json,
            calendar: history.calendar.clone(),
            monitor: Monitor::default(),
            last_value: history.last_value(),
            observed: if needs_sums { ObservedSums::of(history, None, self.budget)? } else { None },
        };
        let mut report = self.report_from_state(&state, history, options)?;
        report.fitted = options.include.fitted.then_some(fitted);
        report.estimation = fit.estimation;
        report.effects = fit.effects.or(report.effects);
        report.warnings.retain(|warning| !fit.warnings.contains(warning));
        report.warnings.splice(..0, fit.warnings);
        if report.estimation.is_some() && report.distribution.is_flat() {
            report.warnings.push(Warning::FlatForecast);
        }
        let (horizon, values) = (report.leads.len(), history.values.len());
        if specification.is_a_search() && horizon > values {
            report.warnings.push(Warning::LongHorizon { horizon, values });
        }
        report.explain_unbounded_numbers();
        Ok(report)
    }
}
