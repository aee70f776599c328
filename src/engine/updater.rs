//! Feeds new values into a state's filters, and decides how to treat a surprise, which is a value extremely far from
//! its forecast.

use super::Engine;
use crate::error::Result;
use crate::estimate::chance_of_lasting;
use crate::forecast::{AlternativeExplanation, Ensemble, Forecaster, Monitor, Series, Step};
use crate::model::{Outlier, OutlierKind};

/// A value is a surprise if its error exceeds this many standard deviations of the recent errors. The search's
/// threshold for an outlier is similar.
const SURPRISE_DEVIATIONS: f64 = 5.0;
/// The number of steps after a surprise that decide whether it lasts. Until they have arrived, each update judges it
/// again.
pub(super) const STEPS_TO_SETTLE: usize = 4;
/// Values that may include a surprise are filtered in chunks of this size, since those after a surprise must be
/// filtered again.
const STEPS_AT_A_TIME: usize = 256;

/// What is to be done with a value if it is a surprise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    /// It was part of the history, and has been judged already.
    Fitted,
    Take,
    /// It counts as missing unless the next values confirm it.
    Hold,
    /// It becomes a spike or a level shift of the model, as in a search.
    AsOutlier,
}

/// What was done with a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Taken,
    Held,
    /// It was a surprise, and was taken because the next values are like it.
    Confirmed,
    Outlier(OutlierKind),
}

#[derive(Clone)]
pub(crate) struct Updater {
    pub forecasters: Ensemble<Forecaster>,
    /// Monitors the errors of the updates so far.
    pub monitor: Monitor,
    /// Whether a surprise has lasted, and every value since has been one too. Those are taken as they are.
    pub is_catching_up: bool,
}

/// The updater as it was before the value at `index`, from which the later values can be taken in again.
pub(super) struct Checkpoint {
    pub updater: Updater,
    pub index: usize,
}

/// Values, and the treatment of each.
#[derive(Clone, Copy)]
pub(super) struct NewValues<'a> {
    pub series: &'a Series<'a>,
    pub treatments: &'a [Treatment],
}

/// A callback that gets each value with its one-step forecast, and what was done with the value.
pub(super) type Trace<'a> = &'a mut dyn FnMut(Step, Verdict);

impl Updater {
    pub fn new(forecasters: Ensemble<Forecaster>) -> Self {
        Self { forecasters, monitor: Monitor::default(), is_catching_up: false }
    }

    /// Takes in all the values. It also returns a checkpoint from before the last `kept` values, and before any
    /// surprise that is still undecided. There is no checkpoint if there are no such values.
    pub(super) fn take(
        mut self,
        new: NewValues,
        kept: usize,
        engine: Engine,
        trace: Trace,
    ) -> Result<(Self, Option<Checkpoint>)> {
        let length = new.treatments.len();
        let first_kept = length.saturating_sub(kept);
        let mut checkpoint = None;
        let mut index = 0;
        while index < length {
            if index == first_kept {
                checkpoint.get_or_insert_with(|| Checkpoint { updater: self.clone(), index });
            }
            let treatment = new.treatments[index];
            let is_judged = matches!(treatment, Treatment::Hold | Treatment::AsOutlier);
            let last = if index < first_kept { first_kept } else { length };
            let most = if is_judged { STEPS_AT_A_TIME } else { length };
            let count = new.treatments[index..last].iter().take(most).take_while(|&&own| own == treatment).count();
            let surprise;
            (self, surprise) = self.until_a_surprise(new, index, count, engine, trace)?;
            let Some(step) = surprise else {
                index += count;
                continue;
            };
            index = (step.t - new.series.start) as usize;
            if index + STEPS_TO_SETTLE >= length {
                checkpoint.get_or_insert_with(|| Checkpoint { updater: self.clone(), index });
            }
            let verdict;
            (self, verdict) = self.take_surprise(new, index, &step, engine)?;
            trace(step, verdict);
            index += 1;
        }
        Ok((self, checkpoint))
    }

    /// Takes in `count` values of one treatment from `first` on, but stops before a surprise, and returns its step.
    fn until_a_surprise(
        self,
        new: NewValues,
        first: usize,
        count: usize,
        engine: Engine,
        trace: Trace,
    ) -> Result<(Self, Option<Step>)> {
        let values = &new.series.values[first..first + count];
        let (mut monitor, mut is_catching_up) = (self.monitor, self.is_catching_up);
        let treatment = new.treatments[first];
        let before = matches!(treatment, Treatment::Hold | Treatment::AsOutlier).then(|| self.clone());
        let mut surprise = None;
        let mut watch = |step: Step| {
            if surprise.is_some() {
                return;
            }
            if let Some(error) = step.surprise().filter(|_| treatment != Treatment::Fitted) {
                let is_wild = error.abs() > SURPRISE_DEVIATIONS * monitor.recent_spread() && step.innovation.is_some();
                is_catching_up &= is_wild;
                if is_wild && before.is_some() && !is_catching_up {
                    surprise = Some(step);
                    return;
                }
                monitor.take(error);
            }
            trace(step, Verdict::Taken);
        };
        let mut updater = self.filtered(values, new, first, engine, Some(&mut watch))?;
        if let (Some(step), Some(before)) = (surprise, before) {
            let ordinary = (step.t - new.series.start) as usize - first;
            updater = before.filtered(&values[..ordinary], new, first, engine, None)?;
        }
        Ok((Self { monitor, is_catching_up, ..updater }, surprise))
    }

    /// The updater after filtering `values`, which are at the indices from `first` on.
    fn filtered(
        self,
        values: &[Option<f64>],
        new: NewValues,
        first: usize,
        engine: Engine,
        trace: Option<&mut dyn FnMut(Step)>,
    ) -> Result<Self> {
        let (regressors, most_numbers) = (new.series.regressors.after(first), engine.limits.reply_numbers);
        let forecasters = match new.treatments[first] {
            Treatment::Fitted => {
                self.forecasters.updated_with_fitted_values(values, &regressors, most_numbers, engine.budget, trace)
            }
            _ => self.forecasters.updated(values, &regressors, most_numbers, engine.budget, trace),
        };
        Ok(Self { forecasters: forecasters.map_err(|error| error.counted_from(first))?, ..self })
    }

    /// Takes in the value at `index`, whose `step` is a surprise.
    fn take_surprise(mut self, new: NewValues, index: usize, step: &Step, engine: Engine) -> Result<(Self, Verdict)> {
        let size = step.innovation.unwrap_or_default();
        let later = self.later_deviations(new, index, engine)?;
        let could_last = later.iter().all(|deviation| deviation / size > 0.5);
        if new.treatments[index] == Treatment::Hold {
            if later.is_empty() || !could_last {
                return Ok((self.filtered(&[None], new, index, engine, None)?, Verdict::Held));
            }
            self.is_catching_up = true;
            self.monitor.take(step.surprise().unwrap_or_default());
            return Ok((self.filtered(&[step.actual], new, index, engine, None)?, Verdict::Confirmed));
        }

        let terms = self.forecasters.model().terms();
        let persistence = if terms.d > 0 { terms.persistence() } else { 0.0 };
        let earlier = &terms.outliers[..terms.outliers.partition_point(|outlier| outlier.t < step.t)];
        let chance = match later.len() {
            _ if !could_last => 0.0,
            STEPS_TO_SETTLE => 1.0,
            steps => chance_of_lasting(size, 1 + steps, earlier, persistence),
        };
        let kind = if chance > 0.5 { OutlierKind::Shift } else { OutlierKind::Spike };
        // More surprises straight after a shift mean that the trend has changed, which only the filter can learn.
        self.is_catching_up = kind == OutlierKind::Shift;
        self.forecasters.expect(Outlier { t: step.t, kind, size, value: step.actual.unwrap_or_default() })?;
        self.monitor.take(step.surprise().unwrap_or_default());
        self = self.filtered(&[step.actual], new, index, engine, None)?;
        if index + 1 == new.treatments.len() {
            let other = if chance > 0.5 {
                AlternativeExplanation::new(1.0 - chance, -size)
            } else {
                AlternativeExplanation::new(chance, size)
            };
            self.forecasters.allow_for(other);
        }
        Ok((self, Verdict::Outlier(kind)))
    }

    /// How far the few values after the one at `index` lie from what was forecast before it, on the transformed scale.
    fn later_deviations(&self, new: NewValues, index: usize, engine: Engine) -> Result<Vec<f64>> {
        let values = &new.series.values[index..new.treatments.len().min(index + 1 + STEPS_TO_SETTLE)];
        let mut unaware = self.forecasters.principal.model.clone();
        let mut forecasts = Vec::new();
        let (gaps, regressors) = (vec![None; values.len()], new.series.regressors.after(index));
        unaware.update_traced(&gaps, &regressors, engine.budget, &mut |step| forecasts.push(step.open_forecast()))?;
        let transform = unaware.model().terms().transform;
        let mut deviations = Vec::new();
        for (value, forecast) in values.iter().zip(forecasts).skip(1) {
            if let (Some(Ok(value)), Some(forecast)) = (value.map(|value| transform.apply(value, 0)), forecast) {
                deviations.push(value - forecast.centre());
            }
        }
        Ok(deviations)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::engine::Limits;
    use crate::forecast::{Regressors, Start};
    use crate::model::{Model, Terms};

    const HISTORY: [f64; 6] = [50.0, 51.0, 49.0, 50.0, 50.5, 50.0];

    /// The verdicts on the `values`, the place of the checkpoint, and the forecaster after them.
    fn taken(terms: &Terms, values: &[f64], treatment: Treatment) -> (Vec<Verdict>, Option<usize>, Forecaster) {
        let budget = Budget::default();
        let models = Ensemble::single(Model::new(terms.clone()).unwrap());
        let forecasters =
            models.filter(&Series::new(&HISTORY.map(Some)), &Start::Exact, usize::MAX, &budget, None).unwrap();
        let values: Vec<Option<f64>> = values.iter().copied().map(Some).collect();
        let new =
            NewValues { series: &Series::new(&values).starting_at(7), treatments: &vec![treatment; values.len()] };
        let mut verdicts = Vec::new();
        let engine = Engine { limits: &Limits::NONE, budget: &budget };
        let (updater, checkpoint) =
            Updater::new(forecasters).take(new, 0, engine, &mut |_, verdict| verdicts.push(verdict)).unwrap();
        (verdicts, checkpoint.map(|checkpoint| checkpoint.index), updater.forecasters.principal.model)
    }

    fn smoothing() -> Terms {
        Terms { d: 1, ma: vec![-0.7], ..Terms::default() }
    }

    fn autoregression() -> Terms {
        Terms { ar: vec![0.5], mean: 50.0, ..Terms::default() }
    }

    #[test]
    fn a_held_value_is_taken_in_only_if_the_next_ones_confirm_it() {
        use Verdict::{Confirmed, Held, Taken};
        for terms in [smoothing(), autoregression()] {
            let verdicts = |values: &[f64]| taken(&terms, values, Treatment::Hold).0;
            assert_eq!(verdicts(&[50.0, 500.0]), [Taken, Held]);
            assert_eq!(verdicts(&[500.0, 500.0, 50.0]), [Held, Held, Taken]);
            assert_eq!(verdicts(&[500.0, 501.0, 499.0]), [Confirmed, Taken, Taken]);
        }
    }

    #[test]
    fn a_surprise_stays_open_until_four_more_steps_have_come() {
        let checkpoint = |values: &[f64]| taken(&smoothing(), values, Treatment::Hold).1;
        assert_eq!(checkpoint(&[50.0, 500.0, 50.0, 50.0, 50.0]), Some(1));
        assert_eq!(checkpoint(&[50.0, 500.0, 50.0, 50.0, 50.0, 50.0]), None);
    }

    #[test]
    fn new_outliers_leave_the_filter_as_their_model_would_over_the_whole_history() {
        let values = [90.0, 50.0, 80.0, 81.0, 79.0, 80.0, 80.5, 80.0];
        for terms in [smoothing(), autoregression()] {
            let (_, _, updated) = taken(&terms, &values, Treatment::AsOutlier);
            let outliers: Vec<_> =
                updated.model().terms().outliers.iter().map(|outlier| (outlier.t, outlier.kind)).collect();
            assert_eq!(outliers, [(7, OutlierKind::Spike), (9, OutlierKind::Shift)]);
            let all: Vec<Option<f64>> = HISTORY.iter().chain(&values).copied().map(Some).collect();
            let whole = Forecaster::new(updated.model().clone(), &Series::new(&all), &Start::Exact, &Budget::default())
                .unwrap();
            let [updated, whole] =
                [updated, whole].map(|one| one.centres(3, &Regressors::default(), &Budget::default()).unwrap()[2]);
            assert!((updated - whole).abs() < 1e-9 && (updated - 80.0).abs() < 1.0, "{updated} {whole}");
        }
    }
}
