//! The model of a series that is too young for a search: exponential smoothing at its siblings' pace, with their drift.

use super::families::Families;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::fit::Fit;
use crate::model::{Column, Effect};

/// `None` unless the plan has borrowed such a level.
pub(super) fn fit(families: &Families, budget: &Budget) -> Result<Option<Fit>> {
    let Some(level) = families.plan.borrowed.as_ref().and_then(|borrowed| borrowed.level) else { return Ok(None) };
    let drift = (level.drift != 0.0).then_some(Effect { column: Column::Drift, coefficient: level.drift });
    let specification = families.specification([0, 1, 1], [0; 3], &[], drift.as_slice());
    Fit::shrunk(families.sample, specification, vec![level.smoothing - 1.0], budget).map(Some)
}
