//! The anomalies of a history whose model has seen all of it: the outliers that its search selected, and whatever the
//! detector finds among the errors that are left.

use super::anomaly::{Anomaly, AnomalyKind, Sensitivity};
use super::detector::{Detector, ModelBasis, probability_of, two_sided};
use super::extremes::{MEMORY, PowerLawTail};
use super::one_step_error::OneStepError;
use crate::budget::Budget;
use crate::engine::history::History;
use crate::error::Result;
use crate::estimate::{events, median};
use crate::model::{Outlier, OutlierKind, Terms};

/// About how many operations it takes to judge one value.
pub(super) const WORK_PER_VALUE: usize = 2_000;
/// An outlier is compared with the errors before it. An early one is compared with this many first errors.
const LEAST_STEPS_OF_A_TAIL: usize = 480;
/// A level shift is estimated about as precisely as the mean of this many errors.
const STEPS_OF_A_SHIFT: f64 = 4.0;

/// The anomalies of `history`. The `errors` come from a model with these `terms`, so its outliers are already removed
/// from them.
pub(in crate::engine) fn with_hindsight(
    errors: &[OneStepError],
    terms: &Terms,
    history: &History,
    sensitivity: Sensitivity,
    budget: &Budget,
) -> Result<Vec<Anomaly>> {
    let mut outliers = terms.outliers.clone();
    outliers.retain(|outlier| outlier.index_in(&history.values, history.start).is_some());
    outliers.sort_by_key(|outlier| outlier.t);
    let mut detector = Detector::new(sensitivity, ModelBasis::Hindsight(errors.len()));
    for &error in errors {
        budget.spend(WORK_PER_VALUE)?;
        detector.take(error);
    }
    let mut anomalies = detector.anomalies();
    for anomaly in anomalies.iter_mut().filter(|anomaly| anomaly.kind == AnomalyKind::Stuck) {
        begin_with_the_run(anomaly, history);
    }

    let sizes: Vec<f64> = errors.iter().map(|error| error.size().abs()).collect();
    for run in events(&outliers) {
        budget.spend(WORK_PER_VALUE * run.len() + MEMORY)?;
        let place = errors.partition_point(|error| error.t < run[0].t);
        let end = place.max(LEAST_STEPS_OF_A_TAIL).min(sizes.len());
        let tail = PowerLawTail::of(&sizes[end.saturating_sub(MEMORY)..end]);
        anomalies.extend(of_outliers(run, errors, terms, sensitivity, tail));
    }
    let last_t = history.start + history.values.len() as i64 - 1;
    let mut anomalies = merged(anomalies);
    for anomaly in &mut anomalies {
        anomaly.is_open = anomaly.end >= last_t;
        anomaly.lower = anomaly.lower.max(terms.support.low);
        anomaly.upper = anomaly.upper.min(terms.support.high);
    }
    Ok(anomalies)
}

/// Moves the start of a `stuck` anomaly back to the first value that repeated the one before it.
fn begin_with_the_run(anomaly: &mut Anomaly, history: &History) {
    let before_the_end = &history.values[..(anomaly.end - history.start) as usize];
    let repeats =
        before_the_end.iter().rev().take_while(|value| value.is_none_or(|value| value == anomaly.actual)).count();
    anomaly.t = anomaly.t.min(anomaly.end + 1 - repeats as i64);
}

/// The anomaly for a single outlier or a `run` of spikes. It is `None` if it is not rare enough for the `sensitivity`.
fn of_outliers(
    run: &[Outlier],
    errors: &[OneStepError],
    terms: &Terms,
    sensitivity: Sensitivity,
    tail: Option<PowerLawTail>,
) -> Option<Anomaly> {
    let (first, last) = (run[0], run[run.len() - 1]);
    let kind = match first.kind {
        OutlierKind::Spike | OutlierKind::Fading => AnomalyKind::Spike,
        OutlierKind::Shift => AnomalyKind::Shift,
        OutlierKind::Break | OutlierKind::Partial => return None,
    };
    // The first few steps have no errors, because they start the filter. The first later error stands in for them.
    let error_near = |t: i64| errors.get(errors.partition_point(|error| error.t < t)).or(errors.last());
    let expected_at =
        |outlier: &Outlier| terms.transform.invert(terms.transform.apply(outlier.value, 0).ok()? - outlier.size);
    let largest = run.iter().max_by(|a, b| a.size.abs().total_cmp(&b.size.abs()))?;
    let (expected, deviation) = (expected_at(&first)?, error_near(first.t)?.deviation);
    // A shift or a run is known from several values, so it can be certain though each of them is only a little odd.
    let steps = if kind == AnomalyKind::Shift { STEPS_OF_A_SHIFT } else { run.len() as f64 };
    let usual_size = median(run.iter().map(|outlier| outlier.size.abs()).collect());
    let evidence = (usual_size * steps.sqrt() / largest.size.abs()).max(1.0);
    let size = (largest.value - expected_at(largest)?).abs() * evidence;
    let tails = ModelBasis::Hindsight(errors.len()).tails(0);
    let probability = probability_of(two_sided(largest.size * evidence / terms.sigma2.sqrt(), tails), size, tail);
    // A fading change is over once it is within two standard deviations.
    let fading_steps = (2.0 * terms.sigma2.sqrt() / first.size.abs()).log(terms.fading_rate).clamp(0.0, 100.0);
    let end = if first.kind == OutlierKind::Fading {
        (first.t + fading_steps as i64).min(errors.last()?.t).max(first.t)
    } else {
        last.t
    };
    let tolerance = sensitivity.tolerance(deviation, tails, tail);
    sensitivity.accepts(probability).then_some(Anomaly {
        t: first.t,
        end,
        kind,
        actual: first.value,
        expected,
        lower: expected - tolerance,
        upper: expected + tolerance,
        probability,
        peak: largest.value,
        is_open: false,
    })
}

/// Sorts the anomalies by time, and merges those that touch. A merged one takes the kind that best explains the others.
fn merged(mut anomalies: Vec<Anomaly>) -> Vec<Anomaly> {
    let rank = |kind: AnomalyKind| {
        [AnomalyKind::Spike, AnomalyKind::Shift, AnomalyKind::Noise, AnomalyKind::Stuck]
            .iter()
            .position(|&own| own == kind)
    };
    anomalies.sort_by_key(|anomaly| anomaly.t);
    let mut merged: Vec<Anomaly> = Vec::new();
    for anomaly in anomalies {
        let Some(earlier) = merged.last_mut().filter(|earlier| anomaly.t <= earlier.end + 1) else {
            merged.push(anomaly);
            continue;
        };
        earlier.end = earlier.end.max(anomaly.end);
        earlier.probability = earlier.probability.min(anomaly.probability);
        if anomaly.kind == AnomalyKind::Stuck && earlier.kind != AnomalyKind::Stuck {
            earlier.actual = anomaly.actual;
        }
        if rank(anomaly.kind) > rank(earlier.kind) {
            earlier.kind = anomaly.kind;
        }
    }
    merged
}
