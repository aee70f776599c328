//! Forecasts a history.

use super::Engine;
use super::anomalies::{OneStepError, Sensitivity, with_hindsight};
use super::history::History;
use super::observed_sums::ObservedSums;
use super::options::ForecastOptions;
use super::recent_values::RecentValues;
use super::report::{ForecastReport, OneStep};
use super::specification::Specification;
use super::state::State;
use super::updater::{Treatment, Updater};
use crate::error::{Result, ok_unless_interrupted};
use crate::forecast::{Ensemble, Start, Step};
use crate::model::Model;
use crate::warning::Warning;

impl Engine<'_> {
    /// Estimates the model unless it is known, filters the history through it, and forecasts.
    pub fn forecast(
        self,
        history: &History,
        specification: &Specification,
        options: &ForecastOptions,
    ) -> Result<ForecastReport> {
        // A request that is too large is refused before any time is spent on a search.
        let horizon = specification.horizon(history, options, self)?;
        let fit = self.models_for(history, specification, horizon, options.include.effects)?;

        let revisable = options.revisable.filter(|_| options.include.state && history.calendar.is_some()).unwrap_or(0);
        let models_to_keep = (revisable > 0).then(|| fit.models.clone());
        let mut fitted = Vec::new();
        let mut errors = Vec::new();
        let mut keep = |step: Step| {
            fitted.extend(options.include.fitted.then(|| OneStep::new(&step, options.point)));
            errors.extend(OneStepError::of(&step).filter(|_| options.include.anomalies));
        };
        let mut trace: Option<&mut dyn FnMut(Step)> = None;
        if options.include.fitted || options.include.anomalies {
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

        let terms = forecasters.model().terms();
        // Updates add no outliers where the search would add none: to intermittent demand, or to a model with a
        // `constant`, which has no mean for a shift to move.
        let seeks_outliers = specification.plan().is_some_and(|plan| plan.seeks_outliers() && !plan.constant)
            && !terms.support.is_often_zero();
        let needs_sums = options.include.state || !options.periods.is_empty();
        let state = State {
            updater: Updater::new(forecasters),
            json: fit.json,
            calendar: history.calendar.clone(),
            last_value: history.last_value(),
            observed: if needs_sums { ObservedSums::of(history, None, self.budget)? } else { None },
            seeks_outliers,
            recent: RecentValues { revisable, ..RecentValues::default() },
        };
        let mut report = self.report_from_state(&state, history, options)?;
        if options.include.anomalies {
            let terms = state.updater.forecasters.model().terms();
            report.anomalies = Some(with_hindsight(&errors, terms, history, Sensitivity::USUAL, self.budget)?);
        }
        if let Some(models) = models_to_keep {
            report.state = Some(self.revisable_state(state, &models, history, specification)?.encode(self)?);
        } else if options.include.state {
            report.state = Some(state.encode(self)?);
        }
        if options.revisable.is_some_and(|wanted| wanted > revisable) {
            report.warnings.push(Warning::OptionWithoutEffect("revisable"));
        }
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

    /// The `state` after `history`, with filters that stop before the revisable values. A filter cannot stop before it
    /// has seen its start values, so the first few values of a series are never revisable.
    fn revisable_state(
        self,
        state: State,
        models: &Ensemble<Model>,
        history: &History,
        specification: &Specification,
    ) -> Result<State> {
        specification.ensure_exact_start("revisable")?;
        let (length, revisable) = (history.values.len(), state.recent.revisable);
        let mut first_kept = length.saturating_sub(revisable).max(models.principal.model.start_values());
        let mut further = 1;
        while first_kept < length {
            let earlier = history.stretch(0..first_kept);
            let filtered = models.clone().filter(
                &earlier.series(),
                &Start::Exact,
                self.limits.filter_numbers(),
                self.budget,
                None,
            );
            if let Some(forecasters) = ok_unless_interrupted(filtered)? {
                return Ok(State {
                    updater: Updater::new(forecasters),
                    last_value: earlier.last_value(),
                    observed: ObservedSums::of(&earlier, None, self.budget)?,
                    recent: RecentValues::of(history, &vec![Treatment::Fitted; length], first_kept, revisable),
                    ..state
                });
            }
            first_kept += further;
            further *= 2;
        }
        Ok(state)
    }
}
