//! A model's outliers and changes of slope as JSON.

use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::model::{Outlier, OutlierKind};

/// An outlier or a level shift. It applies only if the history has this `value` at this `t`, so it is ignored once you
/// correct the value.
#[skip_serializing_none]
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Outlier))]
pub(super) struct OutlierJson {
    /// The time index of the step at which it begins.
    pub t: i64,
    /// The timestamp of that step, for people to read. The service ignores it, and uses `t` and the model's `anchor`.
    /// Default: none.
    pub timestamp: Option<String>,
    /// The kind of outlier, which says how it affects later steps.
    kind: KindJson,
    /// The size of the jump, on the transformed scale. It is 0 for a `break` or a `partial` sum.
    size: f64,
    /// The value that was observed at `t`, on the data's scale.
    value: f64,
}

/// The kind of an outlier. A `spike` affects one value. A `shift` starts a new level, and counts as −`size` before `t`
/// and as 0 from then on. A `fading` outlier is a jump that shrinks by the model's `fading_rate` at each step. At a
/// `break` the series starts afresh, and earlier values are left out. A `partial` value is the sum of a step that the
/// rows covered only in part, and counts as missing.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(feature = "server", schema(as = OutlierKind))]
enum KindJson {
    Spike,
    Shift,
    Fading,
    Break,
    Partial,
}

/// A change in the slope of the trend at `t`. Before `t`, it adds `size` times the number of steps that remain until
/// `t`. From then on it adds nothing, so `drift` is the present slope.
#[skip_serializing_none]
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = SlopeChange))]
pub(super) struct SlopeChangeJson {
    /// The time index of the last step that has the old slope.
    pub t: i64,
    /// The timestamp of that step, for people to read. The service ignores it, and uses `t` and the model's `anchor`.
    /// Default: none.
    pub timestamp: Option<String>,
    /// The new slope minus the old one, per step and on the transformed scale.
    pub size: f64,
}

impl From<Outlier> for OutlierJson {
    fn from(Outlier { t, kind, size, value }: Outlier) -> Self {
        let kind = match kind {
            OutlierKind::Spike => KindJson::Spike,
            OutlierKind::Shift => KindJson::Shift,
            OutlierKind::Fading => KindJson::Fading,
            OutlierKind::Break => KindJson::Break,
            OutlierKind::Partial => KindJson::Partial,
        };
        Self { t, timestamp: None, kind, size, value }
    }
}

impl From<&OutlierJson> for Outlier {
    fn from(json: &OutlierJson) -> Self {
        let kind = match json.kind {
            KindJson::Spike => OutlierKind::Spike,
            KindJson::Shift => OutlierKind::Shift,
            KindJson::Fading => OutlierKind::Fading,
            KindJson::Break => OutlierKind::Break,
            KindJson::Partial => OutlierKind::Partial,
        };
        Self { t: json.t, kind, size: json.size, value: json.value }
    }
}
