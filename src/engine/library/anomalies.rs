//! Anomalies as a Rust program gets them.

use crate::budget::Budget;
use crate::engine::Engine;
use crate::engine::anomalies::{AnomalyKind, Sensitivity};
use crate::engine::history::History;
use crate::engine::limits::Limits;
use crate::error::Result;
use crate::estimate::Plan;

/// A run of values that was not normal.
#[derive(Clone, Debug)]
pub struct DescribedAnomaly {
    kind: AnomalyKind,
    steps: std::ops::RangeInclusive<i64>,
    description: String,
}

impl History {
    /// Finds the anomalies of the whole history with hindsight, in order of time.
    ///
    /// `sensitivity` is the number of false alarms in 10,000 ordinary steps that you accept. The service's default is 2.
    ///
    /// # Errors
    /// As for [`Self::forecast`]; or `sensitivity` is not above 0 and at most 1,000.
    ///
    /// # Example
    /// ```
    /// use arimad::{AnomalyKind, Budget, History};
    ///
    /// let values = (1..=100).map(|t| if t == 70 { 80.0 } else { 50.0 + f64::from(t * t).sin() });
    /// let anomalies = History::new(values).anomalies(2.0, &Budget::default())?;
    /// assert_eq!(anomalies.len(), 1);
    /// assert_eq!((anomalies[0].kind(), anomalies[0].steps()), (AnomalyKind::Spike, 70..=70));
    /// # Ok::<(), arimad::Error>(())
    /// ```
    pub fn anomalies(&self, sensitivity: f64, budget: &Budget) -> Result<Vec<DescribedAnomaly>> {
        let engine = Engine { limits: &Limits::NONE, budget };
        let specification = self.specification_for(Plan::default(), engine)?;
        let report = engine.anomalies(self, &specification, Sensitivity::new(sensitivity)?, false)?;
        let mut described = Vec::new();
        for anomaly in report.anomalies {
            let description = anomaly.description(self);
            described.push(DescribedAnomaly { kind: anomaly.kind, steps: anomaly.t..=anomaly.end, description });
        }
        Ok(described)
    }
}

impl DescribedAnomaly {
    /// What happened.
    pub fn kind(&self) -> AnomalyKind {
        self.kind
    }

    /// The t of its first and its last unusual value. The history's first value is at t = 1.
    pub fn steps(&self) -> std::ops::RangeInclusive<i64> {
        self.steps.clone()
    }

    /// What happened, when, and what would have been normal, for people.
    pub fn description(&self) -> &str {
        &self.description
    }
}
