//! Series without any noise: a constant, a line, a repeating pattern, or a perfect regression.
//!
//! Their likelihood is infinite, so they are recognised before any is compared.

use crate::budget::Budget;
use crate::error::{Result, unless_it_fails};
use crate::estimate::arma::Orders;
use crate::estimate::fit::{Fit, Shape};
use crate::estimate::plan::Plan;
use crate::estimate::sample::{Column, Sample};

/// Values beyond those that define a pattern, before it is believed to be exact.
const CONFIRMATIONS: usize = 3;

/// The simplest model allowed by `plan` that leaves nothing unexplained.
pub(super) fn fit(
    sample: &Sample,
    period: usize,
    plan: &Plan,
    regressors: &[Column],
    budget: &Budget,
) -> Result<Option<Fit>> {
    for (d, seasonal_d, has_drift) in
        [(0, 0, false), (0, 0, true), (1, 0, true), (0, 1, false), (0, 1, true), (2, 0, false), (3, 0, false)]
    {
        let is_level = d + seasonal_d == 0;
        let seasonal_order = plan.seasonal_order.unwrap_or([0, seasonal_d, 0]);
        let is_allowed = plan.mean.is_none_or(|mean| mean == is_level)
            && plan.drift.map_or(!(is_level && has_drift), |drift| drift == has_drift)
            && seasonal_order[1] == seasonal_d
            && (seasonal_d == 0 || (period > 1 && 2 * period <= sample.len() && period <= super::HIGHEST_LAG));
        if !is_allowed {
            continue;
        }
        let columns = is_level.then_some(Column::Mean).into_iter().chain(regressors.iter().copied());
        let columns = columns.chain(has_drift.then_some(Column::Drift)).chain(plan.wave_columns()).collect();
        let shape = Shape::new(Orders::new([0, d, 0], seasonal_order, period), columns);
        if let Some(design) = unless_it_fails(shape.design(sample, budget))?.filter(|design| design.scale == 0.0) {
            let is_constant = is_level && design.columns == [Column::Mean];
            if is_constant || design.observations >= design.columns.len() + CONFIRMATIONS {
                let start = vec![0.0; shape.arma.dimension()];
                return Fit::near(sample, shape, start, budget).map(Some);
            }
        }
    }
    Ok(None)
}
