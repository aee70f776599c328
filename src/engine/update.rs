//! Updates a forecast with new values, either from a stored state or by the textbook rule.

use super::Engine;
use super::history::History;
use super::json::ModelJson;
use super::observed_sums::ObservedSums;
use super::options::{ForecastOptions, NUMBERS_IN_A_STEP};
use super::recent_values::{Merged, RecentValues};
use super::report::{ForecastReport, OneStep, Past};
use super::specification::ModelWithJson;
use super::state::State;
use super::updater::{NewValues, Treatment, Updater, Verdict};
use super::watch::SurpriseWatch;
use crate::error::{Error, FaultKind, Result};
use crate::forecast::{Monitor, Step, update_previous};
use crate::model::{Point, Transform};
use crate::text::sentence;
use crate::warning::Warning;

impl Engine<'_> {
    /// Filters on from `state`. The report equals a forecast of the whole history by its model, and has the next state.
    ///
    /// Without a `treatment`, a surprise is dealt with as it was when the model was estimated.
    pub fn update(
        self,
        mut state: State,
        observations: &History,
        treatment: Option<Treatment>,
        options: &ForecastOptions,
    ) -> Result<ForecastReport> {
        state.updater.forecasters.follow(observations.calendar.as_ref());
        let (start, first_new) = (state.updater.forecasters.principal.model.next_t(), state.next_t());
        let revisable = options.revisable.unwrap_or(state.recent.revisable);
        let treatment = treatment.unwrap_or(if state.seeks_outliers { Treatment::AsOutlier } else { Treatment::Take });
        let has_recent_values = !state.recent.values.is_empty();
        let Merged { mut history, treatments, revised } =
            std::mem::take(&mut state.recent).merged_with(start, observations, treatment);
        self.ensure_update_fits(&state, if has_recent_values { &history } else { observations }, options)?;

        let mut innovations = Vec::new();
        let mut watch = SurpriseWatch::new(Monitor::default());
        let mut held = Vec::new();
        let mut keep = |step: Step, verdict: Verdict| {
            held.extend((verdict == Verdict::Held).then_some((step.t - start) as usize));
            if step.t >= first_new || revised.contains(&step.t) {
                innovations.push(OneStep::new(&step, options.point));
                watch.note(&step, verdict);
            }
        };
        let model_before = state.updater.forecasters.model().clone();
        let new = NewValues { series: &history.series(), treatments: &treatments };
        let kept = if history.calendar.is_some() { revisable } else { 0 };
        let outcome = state.updater.take(new, kept, self, &mut keep);
        let (updater, checkpoint) =
            outcome.map_err(|error| error.counted_before((observations.start - start) as usize))?;

        let first_kept = checkpoint.as_ref().map_or(treatments.len(), |checkpoint| checkpoint.index);
        let recent = RecentValues::of(&history, &treatments, first_kept, kept);
        // A value that is held back counts as missing in the rest of the report and in the state's sums.
        let mut observations = observations.clone();
        for &place in &held {
            history.values[place] = None;
            let step = usize::try_from(start + place as i64 - observations.start).ok();
            if let Some(value) = step.and_then(|step| observations.values.get_mut(step)) {
                *value = None;
            }
        }
        let state_after = |updater: Updater, values: &History, recent: RecentValues| -> Result<State> {
            let model = updater.forecasters.model();
            let json = match model.terms().outliers == model_before.terms().outliers {
                true => state.json.shared_with_support(model.terms().support),
                false => ModelJson::of(model).dated(|t| values.label(t)).into(),
            };
            Ok(State {
                json,
                calendar: values.calendar.clone(),
                last_value: values.last_value().or(state.last_value),
                observed: ObservedSums::of(values, state.observed.as_ref(), self.budget)?,
                seeks_outliers: state.seeks_outliers,
                updater,
                recent,
            })
        };
        watch.monitor = updater.monitor;
        let present = state_after(updater, &history, RecentValues { revisable: kept, ..RecentValues::default() })?;
        let mut report = self.report_from_state(&present, &history, options)?;
        report.state = Some(match checkpoint {
            Some(checkpoint) => {
                state_after(checkpoint.updater, &history.stretch(0..first_kept), recent)?.encode(self)?
            }
            None => present.encode(self)?,
        });

        let mut warnings = observations.warnings_with(&model_before);
        warnings.extend(revised.first().map(|&t| Warning::Revised { count: revised.len(), first: history.when(t) }));
        warnings.extend(watch.warnings(&history));
        warnings.extend((kept < revisable).then_some(Warning::OptionWithoutEffect("revisable")));
        warnings.extend(options.include.anomalies.then_some(Warning::OptionWithoutEffect("anomalies")));
        report.warnings.splice(..0, warnings);
        report.fitted = options.include.fitted.then(|| innovations.clone());
        report.innovations = Some(innovations);
        report.explain_unbounded_numbers();
        Ok(report)
    }

    fn ensure_update_fits(self, state: &State, values: &History, options: &ForecastOptions) -> Result<()> {
        let forecasters = &state.updater.forecasters;
        let horizon = self.horizon_under(forecasters.model().terms(), values, options)?;
        let count = values.values.len();
        let numbers = options.numbers(count, horizon) + count * NUMBERS_IN_A_STEP.max(forecasters.size());
        self.limits.ensure_reply_fits("observations", numbers)?;
        self.limits.ensure_reply_fits("horizon", horizon * forecasters.size())?;
        self.expect_numbers(numbers)
    }

    /// Applies ẑₙ₊₁(l) = ẑₙ(l + 1) + ψₗ·(zₙ₊₁ − ẑₙ(1)) to the `previous` forecasts, once for each observation.
    pub fn update_previous(
        self,
        known: ModelWithJson,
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
            let detail = "An update from `previous` forecasts cannot have missing observations.";
            let hint = "Update from a `state`, which allows gaps.";
            return Err(FaultKind::Gap.at(format!("observations[{index}]"), detail, hint));
        }

        let (distribution, steps) =
            update_previous(model, centres, &observations.values, observations.start, self.budget)?;
        let mut watch = SurpriseWatch::new(Monitor::default());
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

/// The `previous` forecasts on the transformed scale. They must be medians, since only a median stays one under a
/// transform.
fn transformed_medians(previous: &[f64], transform: Transform, point: Point) -> Result<Vec<f64>> {
    if transform != Transform::None && point != Point::Median {
        let detail = "Under a transform, `previous` forecasts can be updated only if they are medians.";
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
