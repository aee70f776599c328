//! Anomalies as flat rows.

use serde::Serialize;
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

use super::number::Finite;
use crate::engine::{Anomaly, AnomalyKind, History};

/// Those of a table without any anomaly.
pub(super) const ANOMALY_COLUMNS: &[&str] = &[
    "t",
    "timestamp",
    "end",
    "end_timestamp",
    "kind",
    "actual",
    "expected",
    "lower",
    "upper",
    "probability",
    "description",
];

/// A run of odd values. Its numbers are those of its first step.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
#[schema(as = Anomaly)]
pub(in crate::api) struct AnomalyRow {
    /// The time index of its first step.
    t: i64,
    /// When the history has timestamps: that step's.
    timestamp: Option<String>,
    /// The time index of its last odd value.
    end: i64,
    /// When the history has timestamps: that step's.
    end_timestamp: Option<String>,
    /// What happened.
    kind: KindName,
    /// The value observed.
    actual: f64,
    /// What the model expected.
    #[schema(value_type = f64)]
    expected: Finite,
    /// The lowest value that would have raised no alarm by itself.
    #[schema(value_type = f64)]
    lower: Finite,
    /// The highest such value.
    #[schema(value_type = f64)]
    upper: Finite,
    /// The chance that an ordinary step is at least as surprising as the most surprising one of the run.
    #[schema(value_type = f64, minimum = 0, maximum = 1)]
    probability: Finite,
    /// All that in a sentence for people.
    description: String,
}

/// `spike`: it passes. `shift`: a new level. `stuck`: a series that varies stands still. `noise`: its spread grows. Later
/// releases may add kinds.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = AnomalyKind)]
enum KindName {
    Spike,
    Shift,
    Stuck,
    Noise,
}

pub(in crate::api) fn anomaly_rows(anomalies: &[Anomaly], history: &History) -> Vec<AnomalyRow> {
    let row = |anomaly: &Anomaly| AnomalyRow {
        t: anomaly.t,
        timestamp: history.label(anomaly.t),
        end: anomaly.end,
        end_timestamp: history.label(anomaly.end),
        kind: match anomaly.kind {
            AnomalyKind::Spike => KindName::Spike,
            AnomalyKind::Shift => KindName::Shift,
            AnomalyKind::Stuck => KindName::Stuck,
            AnomalyKind::Noise => KindName::Noise,
        },
        actual: anomaly.actual,
        expected: Finite(anomaly.expected),
        lower: Finite(anomaly.lower),
        upper: Finite(anomaly.upper),
        probability: Finite(anomaly.probability),
        description: anomaly.description(history),
    };
    anomalies.iter().map(row).collect()
}
