//! Watches a series as a monitor would have: each value is forecast by a model that has seen only earlier ones.
//!
//! The model is refitted at fixed steps, and to a limited number of the latest values, so the work grows only in
//! proportion to the series.

use super::anomaly::{Anomaly, Sensitivity};
use super::detector::{Detector, ModelBasis};
use super::hindsight::WORK_PER_VALUE;
use super::one_step_error::OneStepError;
use crate::engine::Engine;
use crate::engine::history::History;
use crate::engine::specification::Specification;
use crate::engine::updater::{NewValues, Treatment, Updater, Verdict};
use crate::error::{Error, Result, ok_unless_interrupted};
use crate::forecast::{Ensemble, Intervals, Series, Start, Step};
use crate::model::{Model, Support};

/// The first model is fitted after this many steps. It is refitted whenever the series has grown by half, or by
/// `MOST_STEPS_BETWEEN_FITS` if that is less.
const FIRST_FIT: usize = 12;
const MOST_STEPS_BETWEEN_FITS: usize = 1_008;
/// A model is fitted to no more steps than this: two weeks, at five minutes each.
const LONGEST_STRETCH: usize = 4_032;

#[derive(Clone)]
pub(in crate::engine) struct LiveWatch {
    detector: Detector,
    /// The number of steps that it has seen.
    seen: usize,
    next_fit: usize,
    /// The current model's updater, and the index of the first value that it has not yet accepted as final.
    updater: Option<(Updater, usize)>,
    /// Why the last fit failed.
    failure: Option<Error>,
    support: Support,
}

impl LiveWatch {
    pub fn new(specification: &Specification, sensitivity: Sensitivity) -> Self {
        let is_known = specification.plan().is_none();
        Self {
            detector: Detector::new(sensitivity, if is_known { ModelBasis::Given } else { ModelBasis::EarlierValues }),
            seen: 0,
            next_fit: if is_known { 1 } else { FIRST_FIT },
            updater: None,
            failure: None,
            support: Support::ANY,
        }
    }

    /// Judges the steps of `history` that it has not yet seen.
    pub fn advance(&mut self, history: &History, specification: &Specification, engine: Engine) -> Result<()> {
        while self.seen < history.values.len() {
            engine.budget.spend(WORK_PER_VALUE)?;
            if self.seen == self.next_fit {
                self.fit(history, specification, engine)?;
            }
            self.seen += 1;
            if let Some((updater, first)) = self.updater.take() {
                let series = history.series().after(first);
                let series = Series { values: &series.values[..self.seen - first], ..series };
                let (updater, taken) =
                    self.step(updater, &series, engine).map_err(|error| error.counted_from(first))?;
                self.updater = Some((updater, first + taken));
            }
        }
        Ok(())
    }

    /// Refits the model. If that fails, the earlier model stays in use.
    fn fit(&mut self, history: &History, specification: &Specification, engine: Engine) -> Result<()> {
        let stretch = history.stretch(self.seen.saturating_sub(LONGEST_STRETCH)..self.seen);
        let filtered = |model: Model| {
            Ensemble::single(model).filter(
                &stretch.series(),
                &Start::Exact,
                engine.limits.filter_numbers(),
                engine.budget,
                None,
            )
        };
        let specification = Specification { intervals: Intervals::Model, ..specification.clone() };
        let outcome =
            engine.models_for(&stretch, &specification, 0, false).and_then(|fit| filtered(fit.models.principal.model));
        self.failure = outcome.as_ref().err().cloned();
        let growth = (self.seen / 2).clamp(1, MOST_STEPS_BETWEEN_FITS);
        self.next_fit = self.seen + growth;
        if let Some(forecasters) = ok_unless_interrupted(outcome)? {
            self.support = forecasters.model().terms().support;
            self.updater = Some((Updater::new(forecasters), self.seen));
            if specification.plan().is_none() {
                self.next_fit = usize::MAX;
            }
        }
        Ok(())
    }

    /// Judges the last value of `series`. Any earlier values in it are undecided surprises, or came after one. Returns
    /// the updater to continue from, and the number of values that it has accepted as final.
    fn step(&mut self, updater: Updater, series: &Series, engine: Engine) -> Result<(Updater, usize)> {
        // Surprises are held back, because a spike that entered the filter would cause a false error one season later.
        let treatments = vec![Treatment::Hold; series.values.len()];
        let last_t = series.start + series.values.len() as i64 - 1;
        let detector = &mut self.detector;
        let mut judge = |step: Step, verdict: Verdict| {
            if step.t == last_t
                && let Some(error) = OneStepError::of(&step)
            {
                detector.take(error);
            }
            if let Some(error) = detector.errors.iter_mut().rev().take(treatments.len()).find(|error| error.t == step.t)
            {
                error.begins_a_level = verdict == Verdict::Confirmed;
            }
        };
        let (after, checkpoint) = updater.take(NewValues { series, treatments: &treatments }, 0, engine, &mut judge)?;
        Ok(checkpoint.map_or((after, series.values.len()), |checkpoint| (checkpoint.updater, checkpoint.index)))
    }

    /// The number of values that could have raised an alarm; or why no model could be fitted.
    pub fn judged(&self) -> Result<usize> {
        match (&self.updater, &self.failure) {
            (None, Some(error)) => Err(error.clone()),
            _ => Ok(self.detector.judged),
        }
    }

    pub fn anomalies(&self) -> Vec<Anomaly> {
        let mut anomalies = self.detector.anomalies();
        for anomaly in &mut anomalies {
            anomaly.lower = anomaly.lower.max(self.support.low.min(anomaly.actual));
            anomaly.upper = anomaly.upper.min(self.support.high.max(anomaly.actual));
        }
        anomalies
    }

    /// The t of each value that was judged, and whether an anomaly was then open.
    pub fn alarm_states(&self) -> Vec<(i64, bool)> {
        let mut states: Vec<(i64, bool)> = self.detector.errors.iter().map(|error| (error.t, false)).collect();
        for place in self.detector.open_places().into_iter().flatten() {
            states[place].1 = true;
        }
        states.split_off(states.len() - self.detector.judged)
    }

    /// Roughly how many bytes of memory it takes.
    pub fn bytes(&self) -> usize {
        3 * size_of_val(self.detector.errors.as_slice())
            + self.updater.as_ref().map_or(0, |(updater, _)| updater.forecasters.bytes())
    }
}
