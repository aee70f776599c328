//! Collects the warnings about unusual values in an update.

use super::history::History;
use super::updater::Verdict;
use crate::forecast::{Monitor, Step};
use crate::model::OutlierKind;
use crate::warning::Warning;

/// A Gaussian error this many standard deviations out comes once in 16,000.
const SURPRISING: f64 = 4.0;

pub(super) struct SurpriseWatch {
    pub monitor: Monitor,
    surprises: usize,
    /// The t of the largest error, and its size in standard deviations.
    worst_t: i64,
    worst_size: f64,
    /// The surprises that were not taken as they are: the t of each, and what was done with it.
    set_aside: Vec<(i64, Verdict)>,
}

impl SurpriseWatch {
    pub fn new(monitor: Monitor) -> Self {
        Self { monitor, surprises: 0, worst_t: 0, worst_size: 0.0, set_aside: Vec::new() }
    }

    pub fn take(&mut self, step: &Step) {
        let Some(error) = step.surprise() else { return };
        self.monitor.take(error);
        // A value that the transform cannot take has a warning of its own.
        if step
            .open_forecast()
            .zip(step.actual)
            .is_some_and(|(forecast, actual)| forecast.transform().apply(actual, 0).is_err())
        {
            return;
        }
        if error.abs() > SURPRISING {
            self.surprises += 1;
        }
        if error.abs() > self.worst_size {
            self.worst_t = step.t;
            self.worst_size = error.abs();
        }
    }

    /// Records a value together with the `verdict` that an update gave it.
    pub fn note(&mut self, step: &Step, verdict: Verdict) {
        if matches!(verdict, Verdict::Taken | Verdict::Confirmed) {
            self.take(step)
        } else {
            self.set_aside.push((step.t, verdict))
        }
    }

    pub fn is_surprised(&self) -> bool {
        self.surprises > 0
    }

    pub fn warnings(&self, observations: &History) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if self.is_surprised() {
            let when = observations.when(self.worst_t);
            warnings.push(Warning::SurprisingUpdate { when, deviations: self.worst_size, others: self.surprises - 1 });
        }
        for (verdict, treatment) in [
            (Verdict::Held, "held back, as if it were missing"),
            (Verdict::Outlier(OutlierKind::Spike), "treated as a temporary spike, and is listed in `model.outliers`"),
            (
                Verdict::Outlier(OutlierKind::Shift),
                "treated as the start of a new level, and is listed in `model.outliers`",
            ),
        ] {
            let times: Vec<i64> = self.set_aside.iter().filter(|(_, own)| *own == verdict).map(|&(t, _)| t).collect();
            if let Some(&t) = times.last() {
                warnings.push(Warning::WildValue { when: observations.when(t), treatment, others: times.len() - 1 });
            }
        }
        warnings.extend(self.monitor.alarm().map(Warning::ModelOutdated));
        warnings
    }
}
