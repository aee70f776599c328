//! Estimation when the orders are given.

use super::arma::Coordinates;
use super::chosen_models::ChosenModels;
use super::fit::{Fit, Specification};
use super::orders::Orders;
use super::period::Period;
use super::plan::{Method, Plan};
use super::preparation::Preparation;
use super::time_limit::TimeLimit;
use super::{decays, moments};
use crate::error::Result;
use crate::forecast::Series;
use crate::model::Column;
use crate::warning::Warning;

pub(super) fn fit(series: &Series, order: [usize; 3], plan: &Plan, time_limit: &TimeLimit) -> Result<ChosenModels> {
    let orders = Orders::new(order, plan.seasonal_order.unwrap_or_default(), plan.whole_period());
    let terms = decays::first_terms(series, plan);
    let mut specification = Specification::new(orders, columns(plan, orders, series.start, terms.len()));
    let passes = 20 * (1 + orders.coefficients()).pow(2);
    let pass_cost = series.values.len() * (orders.state_length() + specification.columns.len() + 20);
    time_limit.budget.expect(passes.saturating_mul(pass_cost))?;

    let preparation = Preparation { series, plan, terms: &terms, longest: usize::MAX, time_limit };
    let period = Period::new(plan.period.unwrap_or(1.0), series.values.len()).dated(series, plan);
    let sample = preparation.on_best_scale(preparation.on_likely_scale(period)?, period, specification.clone())?;
    if plan.method == Method::ConditionalLeastSquares {
        specification.arma.coordinates = Coordinates::Plain;
    }
    let fit = match plan.method {
        Method::Moments => moments::fit(&sample, specification, time_limit.budget)?,
        Method::MaximumLikelihood | Method::ConditionalLeastSquares => {
            Fit::highest(&sample, specification, time_limit)?
        }
    };

    let mut warnings = Vec::new();
    if plan.drift == Some(true) && !fit.has_column(Column::Drift) {
        warnings.push(Warning::DriftWithoutEffect);
    }
    let has_season = fit.effects.iter().any(|effect| effect.column.is_season_effect());
    if plan.season_effects == Some(true) && !has_season {
        warnings.push(Warning::OptionWithoutEffect("fit.season_effects"));
    }
    Ok(ChosenModels { warnings, ..ChosenModels::single(sample, fit) })
}

/// The mean function that `plan` asks for. An undifferenced series has a mean by default.
fn columns(plan: &Plan, orders: Orders, start: i64, regressor_terms: usize) -> Vec<Column> {
    let mut columns = Vec::new();
    if plan.constant {
        columns.push(orders.constant_from(start));
    }
    if plan.mean.unwrap_or(orders.d + orders.seasonal_d == 0) {
        columns.push(Column::Mean);
    }
    if plan.drift == Some(true) {
        columns.push(Column::Drift);
    }
    if plan.season_effects == Some(true) {
        columns.extend(Column::season_contrasts(orders.period));
    }
    columns.extend(plan.wave_columns());
    columns.extend((0..regressor_terms).map(Column::Regressor));
    columns
}
