//! A regressor's own model, by which it is forecast and whitened.

use super::plan::Plan;
use super::time_limit::TimeLimit;
use super::{search, support_choice};
use crate::error::Result;
use crate::forecast::Series;
use crate::model::{Terms, Transform};

/// For the regressor's values `x`, with the season of this `period` if that is known.
///
/// It has no transform, so that its errors add up; and no outliers, since whatever the regressor has done is part of
/// what it may do.
pub(super) fn choose(x: &Series, period: Option<f64>, time_limit: &TimeLimit) -> Result<Terms> {
    let plan = Plan {
        period,
        transform: Some(Transform::None),
        outliers: Some(false),
        calendar: Some(false),
        ..Plan::default()
    };
    let chosen = search::choose(x, &plan, time_limit)?;
    let fit = &chosen.principal.fit;
    let extrapolation_limit = support_choice::extrapolation_limit(x, &plan, fit);
    Ok(Terms { extrapolation_limit, ..fit.terms_at(&fit.point, &chosen.sample) })
}

/// Gives the `principal` a model for each regressor of `series` that the `plan` wants one for, if it or one of the
/// `alternatives` uses that regressor. It forecasts them for the whole ensemble.
pub(super) fn add_inputs(
    principal: &mut Terms,
    alternatives: &[Terms],
    series: &Series,
    plan: &Plan,
    time_limit: &TimeLimit,
) -> Result<()> {
    for name in &plan.inputs {
        if !principal.has_regressor(name) {
            if !alternatives.iter().any(|other| other.has_regressor(name)) {
                continue;
            }
            principal.regressors.push((name.clone(), 0.0));
        }
        let x = series.regressors.values_of(name);
        let past = Series::new(&x[..x.len().min(series.values.len())]).starting_at(series.start);
        principal.inputs.push((name.clone(), choose(&past, plan.period, time_limit)?));
    }
    Ok(())
}
