//! The rows of `effects`.

use serde::Serialize;
use utoipa::ToSchema;

use super::number::Finite;
use crate::engine::DescribedEffect;

/// What one regressor, holiday or level shift does. The standard error, the limits and the p-value are null for a given
/// model, in an update, and where the history cannot measure the effect.
#[derive(Serialize, ToSchema)]
#[schema(as = Effect)]
pub(in crate::api) struct EffectRow {
    /// The regressor's or the holiday's name, or "shift at" and a time.
    name: String,
    /// The effect in the data's own terms, for people.
    description: String,
    /// The whole long-run effect of one unit, on the transformed scale. Of a curve, that at the regressor's latest value.
    #[schema(value_type = f64)]
    size: Finite,
    /// The standard error of `size`.
    #[schema(value_type = Option<f64>, required)]
    se: Option<Finite>,
    /// The lower end of the 95% confidence interval of `size`.
    #[schema(value_type = Option<f64>, required)]
    lower_95: Option<Finite>,
    /// Its upper end.
    #[schema(value_type = Option<f64>, required)]
    upper_95: Option<Finite>,
    /// The chance of so large an estimate if there were no effect. It does not allow for a search's selection.
    #[schema(value_type = Option<f64>, required)]
    p_value: Option<Finite>,
}

pub(in crate::api) fn effect_rows(effects: Vec<DescribedEffect>) -> Vec<EffectRow> {
    let mut rows = Vec::new();
    for DescribedEffect { name, description, estimate } in effects {
        let limits = estimate.limits_95();
        rows.push(EffectRow {
            name,
            description,
            size: Finite(estimate.value),
            se: estimate.standard_error.map(Finite),
            lower_95: limits.map(|[lower, _]| Finite(lower)),
            upper_95: limits.map(|[_, upper]| Finite(upper)),
            p_value: estimate.p_value().map(Finite),
        });
    }
    rows
}
