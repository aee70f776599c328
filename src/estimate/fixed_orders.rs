//! Estimation when the orders are given.

use super::arma::{Coordinates, Orders};
use super::fit::{Fit, Shape};
use super::plan::{Method, Plan};
use super::sample::{Column, Sample};
use super::time_limit::TimeLimit;
use super::{Selection, transform_choice};
use crate::error::Result;
use crate::forecast::Series;
use crate::warning::Warning;

pub(super) fn fit(series: &Series, order: [usize; 3], plan: &Plan, time_limit: &TimeLimit) -> Result<Selection> {
    let orders = Orders::new(order, plan.seasonal_order.unwrap_or_default(), plan.whole_period());
    let mut columns = Vec::new();
    columns.extend(plan.mean.unwrap_or(orders.d + orders.seasonal_d == 0).then_some(Column::Mean));
    columns.extend((plan.drift == Some(true)).then_some(Column::Drift));
    columns.extend(Column::seasons(orders.period).take_while(|_| plan.season_effects == Some(true)));
    columns.extend(plan.wave_columns());
    columns.extend((0..series.regressors.0.len()).map(Column::Regressor));
    let mut shape = Shape::new(orders, columns);
    let passes = 20 * (1 + orders.coefficients()).pow(2);
    time_limit
        .budget
        .expect(passes.saturating_mul(series.values.len() * (orders.state_length() + shape.columns.len() + 20)))?;

    let transform = transform_choice::choose(series, plan, &shape, time_limit)?;
    let sample = Sample::new(series, transform, usize::MAX)?;
    if plan.method == Method::ConditionalLeastSquares {
        shape.arma.coordinates = Coordinates::Plain;
    }
    let fit = Fit::highest(&sample, shape, time_limit)?;
    let has_season = fit.effects.iter().any(|(column, _)| matches!(column, Column::Season { .. }));
    let mut warnings = Vec::new();
    warnings.extend(
        (plan.drift == Some(true) && fit.effect(Column::Drift).is_none()).then_some(Warning::DriftWithoutEffect),
    );
    warnings.extend(
        (plan.season_effects == Some(true) && !has_season)
            .then_some(Warning::OptionWithoutEffect("fit.season_effects")),
    );
    Ok(Selection { sample, principal: (1.0, fit), alternatives: Vec::new(), candidates: Vec::new(), warnings })
}
