//! A forecast's components as flat rows.

use serde::Serialize;
use utoipa::ToSchema;

use super::number::Finite;
use crate::engine::History;
use crate::engine::json::Named;
use crate::forecast::Component;

/// The components of the forecast at one lead, which add up to it on the transformed scale. `level` includes the trend.
/// There is also a key for each season, such as `season_12` or `season_week`, one for `calendar`, and one for each
/// regressor, such as `regressor_price`. `bounds` is present if a bound limits the forecast at any lead.
#[derive(Serialize, ToSchema)]
#[schema(as = Components)]
pub(super) struct ComponentRow {
    /// The number of steps after the last value of the history.
    #[schema(minimum = 1)]
    lead: usize,
    /// The time index of this step.
    t: i64,
    /// The timestamp of this step. It is present if the history has timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    timestamp: Option<String>,
    #[serde(flatten)]
    #[schema(value_type = HashMap<String, f64>)]
    parts: Named<Finite>,
}

/// One row for each lead after t = `origin`.
pub(super) fn component_rows(components: &[Component], origin: i64, history: &History) -> Vec<ComponentRow> {
    let mut rows = Vec::new();
    for index in 0..components.first().map_or(0, |level| level.values.len()) {
        let t = origin + 1 + index as i64;
        let parts = components.iter().map(|part| (part.name.clone(), Finite(part.values[index]))).collect();
        rows.push(ComponentRow { lead: index + 1, t, timestamp: history.label(t), parts: Named(parts) });
    }
    rows
}
