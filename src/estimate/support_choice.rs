//! Chooses a model's bounds, and whether its values are whole or mostly zeros.

use super::plan::{Bounds, Plan};
use crate::forecast::Series;
use crate::model::{Support, Transform};

/// `recent` is the part of `series` that the model was estimated from.
pub(super) fn choose(series: &Series, recent: &Series, plan: &Plan, transform: Transform) -> Support {
    let mut support = Support::ANY;
    match plan.bounds.or(plan.is_a_search().then_some(Bounds::Auto)) {
        Some(Bounds::Given { low, high }) => support = Support { low, high, ..support },
        Some(Bounds::Auto) if series.is_never_negative() => support.low = 0.0,
        Some(Bounds::Auto) | None => {}
    }
    support.is_whole = plan.whole_numbers.unwrap_or(plan.is_a_search()) && series.is_whole();
    support.is_mostly_zeros =
        plan.is_a_search() && support.low == 0.0 && transform == Transform::None && recent.is_mostly_zeros();
    support
}
