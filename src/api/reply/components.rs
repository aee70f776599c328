//! A forecast's components as flat rows.

use serde::Serialize;
use utoipa::ToSchema;

use super::number::Finite;
use crate::engine::History;
use crate::engine::json::Named;
use crate::forecast::Component;

/// The parts of one lead, which add up to its forecast on the transformed scale: `level`, with the trend; one for each
/// season, such as `season_12` or `season_week`; `calendar`; one for each regressor, such as `regressor_price`; and
/// `bounds`, if a bound holds the forecast back at some lead.
#[derive(Serialize, ToSchema)]
#[schema(as = Components)]
pub(super) struct ComponentRow {
    /// Steps after the last value.
    #[schema(minimum = 1)]
    lead: usize,
    /// The time index.
    t: i64,
    /// When the history has timestamps: this step's.
    #[serde(skip_serializing_if = "Option::is_none")]
    timestamp: Option<String>,
    #[serde(flatten)]
    #[schema(value_type = HashMap<String, f64>)]
    parts: Named<Finite>,
}

/// For the leads after t = `origin`.
pub(super) fn component_rows(components: &[Component], origin: i64, history: &History) -> Vec<ComponentRow> {
    let mut rows = Vec::new();
    for index in 0..components.first().map_or(0, |level| level.values.len()) {
        let t = origin + 1 + index as i64;
        let parts = components.iter().map(|part| (part.name.clone(), Finite(part.values[index]))).collect();
        rows.push(ComponentRow { lead: index + 1, t, timestamp: history.label(t), parts: Named(parts) });
    }
    rows
}
