//! A model's outliers and changes of slope as JSON.

use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::model::{Outlier, OutlierKind};

/// An outlier or a level shift. It applies only to a history that has this `value` at this `t`.
#[skip_serializing_none]
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = Outlier))]
pub(super) struct OutlierJson {
    /// The step at which it begins.
    pub t: i64,
    /// That step's time, for people. `t` and the model's `anchor` decide. Default: none.
    pub timestamp: Option<String>,
    /// How it goes on.
    kind: KindJson,
    /// On the transformed scale; 0 for a `break` or a `partial` sum.
    size: f64,
    /// The value at `t`, on the data's scale.
    value: f64,
}

/// `spike`: one value. `shift`: a new level, which counts as −`size` before `t` and 0 from then on. `fading`: a jump
/// that shrinks by the model's `fading_rate` each step. `break`: the series begins anew, and earlier values are left
/// out. `partial`: the sum of a step that was only partly covered, which counts as missing.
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

/// The trend's slope rose by `size` at `t`. It adds `size` times the steps that are still to go until `t`, and nothing
/// from then on, so `drift` is the slope of the present.
#[skip_serializing_none]
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "server", schema(as = SlopeChange))]
pub(super) struct SlopeChangeJson {
    /// The last step of the old slope.
    pub t: i64,
    /// That step's time, for people. `t` and the model's `anchor` decide. Default: none.
    pub timestamp: Option<String>,
    /// The new slope less the old one, per step and on the transformed scale.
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
