//! The rows of `effects`.

use serde::Serialize;
use utoipa::ToSchema;

use super::number::Finite;
use crate::engine::DescribedEffect;

/// The effect of one regressor, holiday or level shift on the series. The standard error, the confidence interval and
/// the p-value are null if you gave the model, in an update, and if the history cannot measure the effect.
#[derive(Serialize, ToSchema)]
#[schema(as = Effect)]
pub(in crate::api) struct EffectRow {
    /// The name of the regressor or the holiday. For a level shift, it is "shift at" followed by the time.
    name: String,
    /// The effect in a sentence, in the data's units or in percent. Any range in parentheses is its 95% confidence
    /// interval.
    description: String,
    /// The total long-run effect of one unit, on the transformed scale. For a curve, it is the slope at the regressor's
    /// latest value.
    #[schema(value_type = f64)]
    size: Finite,
    /// The standard error of `size`.
    #[schema(value_type = Option<f64>, required)]
    se: Option<Finite>,
    /// The lower end of the 95% confidence interval of `size`.
    #[schema(value_type = Option<f64>, required)]
    lower_95: Option<Finite>,
    /// The upper end of the 95% confidence interval of `size`.
    #[schema(value_type = Option<f64>, required)]
    upper_95: Option<Finite>,
    /// The probability of an estimate at least this large if there were no effect. It does not allow for the search
    /// having picked this effect from many.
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
