//! What a search settles before it tries any model: the period, and whether there is any noise to model.

use super::limits::{HIGHEST_LAG, SPARE_VALUES};
use super::period::Period;
use super::{perfect_fit, period_detection};
use crate::budget::Budget;
use crate::error::{Error, Result, unless_it_fails};
use crate::estimate::candidate::{Candidate, Verdict};
use crate::estimate::fit::Shape;
use crate::estimate::orders::Orders;
use crate::estimate::plan::Plan;
use crate::estimate::sample::{LONGEST_SAMPLE, Sample};
use crate::estimate::selection::Selection;
use crate::forecast::Series;
use crate::model::{Column, Transform};

/// As many regressors as leave some values to spare.
pub(super) fn usable_regressors(sample: &Sample) -> Vec<Column> {
    let room = sample.observed_count().saturating_sub(SPARE_VALUES + 1);
    (0..sample.regressor_names.len().min(room)).map(Column::Regressor).collect()
}

/// The plan's period, or else the one that the values show.
pub(super) fn choose_period(sample: &Sample, plan: &Plan, regressors: &[Column], budget: &Budget) -> Result<Period> {
    let length = match plan.period {
        Some(length) => length,
        None => detect_period(sample, regressors, budget)? as f64,
    };
    let period = Period::new(length, sample.len());
    if plan.needs_period() && period.whole < 2 {
        return Err(Error::SeasonWithoutPeriod);
    }
    let lag = plan.highest_lag(period.whole);
    if plan.period.is_none() && lag > HIGHEST_LAG {
        return Err(Error::LagTooHigh { lag, limit: HIGHEST_LAG });
    }
    Ok(period)
}

/// The period of what the regressors leave unexplained.
fn detect_period(sample: &Sample, regressors: &[Column], budget: &Budget) -> Result<usize> {
    let filled = sample.filled(1);
    let walk = Shape::new(Orders::new([0, 1, 0], [0; 3], 1), regressors.to_vec());
    let Some(design) = unless_it_fails(walk.design(&filled, budget))? else { return Ok(1) };
    if design.scale == 0.0 {
        return Ok(1);
    }
    Ok(period_detection::detect(&filled.less(&design.effects(&[]))))
}

/// A model that fits the `plain` sample perfectly, or else its logs.
pub(super) fn without_noise(
    series: &Series,
    plain: Sample,
    period: Period,
    plan: &Plan,
    regressors: &[Column],
    budget: &Budget,
) -> Result<Option<Selection>> {
    let mut samples = vec![plain];
    if plan.transform.is_none() && series.values.iter().flatten().all(|&value| value > 0.0) {
        samples.push(Sample::new(series, Transform::Log, LONGEST_SAMPLE)?);
    }
    for sample in samples {
        if let Some(fit) = perfect_fit::fit(&sample, period.whole, plan, regressors, budget)? {
            let candidates = vec![Candidate::chosen(&fit.shape, Verdict::Perfect)];
            return Ok(Some(Selection { candidates, ..Selection::single(sample, fit) }));
        }
    }
    Ok(None)
}
