//! New values in, the next forecast out: from a stored state, or by the textbook rule.

use super::Engine;
use super::history::History;
use super::observed_sums::ObservedSums;
use super::options::{ForecastOptions, NUMBERS_IN_A_STEP};
use super::report::{ForecastReport, OneStep, Past};
use super::specification::WrittenModel;
use super::state::State;
use super::watch::Watch;
use crate::error::{Error, FaultKind, Result};
use crate::forecast::{Monitor, Step, update_previous};
use crate::model::{Point, Transform};
use crate::text::sentence;

impl Engine<'_> {
    /// Filters on from `state`. The report equals a forecast from the whole history, and has the next state.
    pub fn update(
        self,
        mut state: State,
        observations: &History,
        mut options: ForecastOptions,
    ) -> Result<ForecastReport> {
        options.include.state = true;
        state.forecasters.follow(observations.calendar.as_ref());
        let model = state.forecasters.model();
        let horizon = self.horizon_under(model.terms(), observations, &options)?;
        let count = observations.values.len();
        let numbers = options.numbers(count, horizon) + count * NUMBERS_IN_A_STEP.max(state.forecasters.size());
        self.limits.ensure_reply_fits("observations", numbers)?;
        self.limits.ensure_reply_fits("horizon", horizon * state.forecasters.size())?;
        self.expect_numbers(numbers)?;

        let mut warnings = observations.warnings_with(model);
        let mut innovations = Vec::new();
        let mut watch = Watch::new(state.monitor);
        let mut keep = |step: Step| {
            innovations.push(OneStep::new(&step, options.point));
            watch.take(&step);
        };
        let regressors = observations.regressors();
        let forecasters = state.forecasters.updated(
            &observations.values,
            &regressors,
            self.limits.reply_numbers,
            self.budget,
            Some(&mut keep),
        )?;

        warnings.extend(watch.warnings(observations));
        let json = state.json.with_support(forecasters.model().terms().support);
        let next = State {
            forecasters,
            json,
            calendar: observations.calendar.clone(),
            monitor: watch.monitor,
            last_value: observations.last_value().or(state.last_value),
            observed: ObservedSums::of(observations, state.observed.as_ref(), self.budget)?,
        };
        let mut report = self.report_from_state(&next, observations, &options)?;
        report.warnings.splice(..0, warnings);
        report.fitted = options.include.fitted.then(|| innovations.clone());
        report.innovations = Some(innovations);
        report.explain_unbounded_numbers();
        Ok(report)
    }

    /// Applies ẑₙ₊₁(l) = ẑₙ(l + 1) + ψₗ·(zₙ₊₁ − ẑₙ(1)) to the `previous` forecasts, once for each observation.
    pub fn update_previous(
        self,
        known: WrittenModel,
        previous: &[f64],
        observations: &History,
        options: &ForecastOptions,
    ) -> Result<ForecastReport> {
        let mut warnings = observations.warnings_with(&known.model);
        let known = known.admitting(&observations.values);
        let model = &known.model;
        let centres = transformed_medians(previous, model.terms().transform, options.point)?;
        observations.ensure_covers(centres.len().saturating_sub(observations.values.len()), |_| false)?;
        self.expect_numbers(centres.len() * options.numbers_in_a_row())?;
        if let Some(index) = observations.values.iter().position(Option::is_none) {
            let detail = "The textbook rule needs every observation.";
            let hint = "Update from a `state`, which takes gaps.";
            return Err(FaultKind::Gap.at(format!("observations[{index}]"), detail, hint));
        }

        let (distribution, steps) =
            update_previous(model, centres, &observations.values, observations.start, self.budget)?;
        let mut watch = Watch::new(Monitor::default());
        for step in &steps {
            watch.take(step);
        }
        warnings.extend(watch.warnings(observations));
        let observed = ObservedSums::of(observations, None, self.budget)?;
        let past = Past { history: observations, last_value: observations.last_value(), observed: observed.as_ref() };
        let mut report = self.report(distribution, known, past, options)?;
        report.warnings.splice(..0, warnings);
        report.innovations = Some(steps.iter().map(|step| OneStep::new(step, options.point)).collect());
        report.explain_unbounded_numbers();
        Ok(report)
    }
}

/// Only a median keeps its meaning through a transform.
fn transformed_medians(previous: &[f64], transform: Transform, point: Point) -> Result<Vec<f64>> {
    if transform != Transform::None && point != Point::Median {
        let detail = "Under a transform, only medians can be updated by this rule.";
        return Err(FaultKind::Invalid.at("point", detail, r#"Send medians as `previous`, and add "point":"median"."#));
    }
    let mut centres = Vec::with_capacity(previous.len());
    for (index, &median) in previous.iter().enumerate() {
        match transform.apply(median, index) {
            Err(error @ Error::OutsideTransformDomain { .. }) => {
                let hint = "Leave out the transform, or send null if the value is really missing.";
                return Err(FaultKind::OutsideDomain.at(format!("previous[{index}]"), sentence(&error), hint));
            }
            centre => centres.push(centre?),
        }
    }
    Ok(centres)
}
