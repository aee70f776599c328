//! Series without any noise: a constant, a line, a repeating pattern, or a perfect regression.
//!
//! Their likelihood is infinite, so they are recognised before any is compared.

use super::limits::HIGHEST_LAG;
use crate::budget::Budget;
use crate::error::{Result, ok_unless_interrupted};
use crate::estimate::fit::{Fit, Specification};
use crate::estimate::orders::Orders;
use crate::estimate::plan::Plan;
use crate::estimate::sample::Sample;
use crate::model::Column;
use crate::model::real::max_abs;

/// Values beyond those that define a pattern, before it is believed to be exact.
const CONFIRMATIONS: usize = 3;
/// This share of the largest value is far beyond rounding.
const PLAINLY_DIFFERENT: f64 = 1e-6;

struct Pattern {
    d: usize,
    seasonal_d: usize,
    has_drift: bool,
}

/// Simplest first: a constant, a line in two forms, a season without and with a slope, then a line and a
/// parabola by differences alone.
const PATTERNS: [Pattern; 7] = [
    Pattern { d: 0, seasonal_d: 0, has_drift: false },
    Pattern { d: 0, seasonal_d: 0, has_drift: true },
    Pattern { d: 1, seasonal_d: 0, has_drift: true },
    Pattern { d: 0, seasonal_d: 1, has_drift: false },
    Pattern { d: 0, seasonal_d: 1, has_drift: true },
    Pattern { d: 2, seasonal_d: 0, has_drift: false },
    Pattern { d: 3, seasonal_d: 0, has_drift: false },
];

/// The simplest model allowed by `plan` that leaves nothing unexplained.
pub(super) fn fit(
    sample: &Sample,
    period: usize,
    plan: &Plan,
    regressors: &[Column],
    budget: &Budget,
) -> Result<Option<Fit>> {
    // Across gaps a long season's design is slow, so it is spared where the values plainly do not repeat.
    let may_repeat = || !regressors.is_empty() || plan.harmonics.is_some() || changes_alike_each_season(sample, period);
    let takes_seasonal_difference = period > 1 && 2 * period <= sample.len() && period <= HIGHEST_LAG && may_repeat();
    for Pattern { d, seasonal_d, has_drift } in PATTERNS {
        let is_level = d + seasonal_d == 0;
        let seasonal_order = plan.seasonal_order.unwrap_or([0, seasonal_d, 0]);
        let mean_is_allowed = plan.mean.is_none_or(|mean| mean == is_level);
        let drift_is_allowed = match plan.drift {
            Some(drift) => drift == has_drift,
            None => !(is_level && has_drift),
        };
        // θ₀ stands for the mean and for the drift of a differenced series.
        let terms_are_allowed =
            if plan.constant { !(is_level && has_drift) } else { mean_is_allowed && drift_is_allowed };
        let season_is_allowed = seasonal_order[1] == seasonal_d && (seasonal_d == 0 || takes_seasonal_difference);
        if !(terms_are_allowed && season_is_allowed) {
            continue;
        }

        let orders = Orders::new([0, d, 0], seasonal_order, period);
        let mut columns = Vec::new();
        if plan.constant {
            columns.push(orders.constant_from(sample.start));
        } else if is_level {
            columns.push(Column::Mean);
        }
        columns.extend(regressors);
        if has_drift && !plan.constant {
            columns.push(Column::Drift);
        }
        columns.extend(plan.wave_columns());
        let specification = Specification::new(orders, columns);
        let Some(design) = ok_unless_interrupted(specification.design(sample, budget))? else { continue };
        let is_constant = is_level && design.columns == [Column::Mean];
        let is_confirmed = is_constant || design.observations >= design.columns.len() + CONFIRMATIONS;
        if design.scale == 0.0 && is_confirmed {
            let start = vec![0.0; specification.arma.dimension()];
            return Fit::near(sample, specification, start, budget).map(Some);
        }
    }
    Ok(None)
}

/// Whether the seasonal differences that were observed are all about the same.
fn changes_alike_each_season(sample: &Sample, period: usize) -> bool {
    let values = sample.with_gaps(sample.values.clone());
    let mut changes = values.iter().zip(values.iter().skip(period)).filter_map(|(old, new)| Some((*new)? - (*old)?));
    let Some(first) = changes.next() else { return true };
    let allowed = PLAINLY_DIFFERENT * max_abs(&sample.values);
    changes.all(|change| (change - first).abs() <= allowed)
}
