//! Anomalies as flat rows.

use serde::Serialize;
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

use super::number::Finite;
use crate::engine::{Anomaly, AnomalyKind, History};

/// The columns to write when there are no anomalies to take them from.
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

/// One anomaly: a single unusual value, or a run of them. `actual`, `expected`, `lower` and `upper` describe its first
/// step.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
#[schema(as = Anomaly)]
pub(in crate::api) struct AnomalyRow {
    /// The time index of its first step.
    t: i64,
    /// The timestamp of its first step. It is present if the history has timestamps.
    timestamp: Option<String>,
    /// The time index of its last unusual value.
    end: i64,
    /// The timestamp of its last unusual value. It is present if the history has timestamps.
    end_timestamp: Option<String>,
    /// The kind of anomaly.
    kind: KindName,
    /// The value observed.
    actual: f64,
    /// The value that the model expected.
    #[schema(value_type = f64)]
    expected: Finite,
    /// The lower end of the normal range. A single value below it would raise an alarm.
    #[schema(value_type = f64)]
    lower: Finite,
    /// The upper end of the normal range.
    #[schema(value_type = f64)]
    upper: Finite,
    /// The probability that an ordinary step would be at least as surprising as this anomaly's most surprising step.
    #[schema(value_type = f64, minimum = 0, maximum = 1)]
    probability: Finite,
    /// The anomaly in a sentence, for people to read.
    description: String,
}

/// The kind of an anomaly. A `spike` is a temporary jump or dip, and a `shift` is a move to a new level. `stuck` means
/// that a series which usually varies stays at one value, and `noise` that it varies much more than usual. Later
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
