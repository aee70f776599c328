//! Checks that a plan of estimation is consistent, suits the history, and is within the limits.

use super::history::History;
use super::limits::{Limits, count_within, ensure_within};
use crate::error::{Error, FaultKind, Result};
use crate::estimate::{Bounds, HarmonicSeries, LONGEST_SAMPLE, Method, Plan};

/// `plan`, with the period that the timestamps suggest if it had none.
pub(super) fn checked(mut plan: Plan, history: &History, limits: &Limits) -> Result<Plan> {
    for (index, &waves) in plan.harmonics.iter().flatten().enumerate() {
        ensure_waves_exist(index, waves, limits)?;
    }
    plan.period = settled_period(&plan, "fit.period", history, limits)?;
    ensure_consistent(&plan)?;
    if plan.holidays.is_named() && history.calendar.is_none() {
        return Err(Error::missing("timestamps", "`fit.holidays` needs dates: give one for each value."));
    }
    if let Some(Bounds::Given { low, high }) = plan.bounds {
        ensure_within_bounds(history, low, high)?;
    }
    for (name, _) in &plan.transfers {
        history.ensure_has_numbers(name, &format!("fit.transfers.{name}"))?;
    }
    ensure_size_within(&plan, history, limits)?;
    Ok(plan)
}

fn ensure_within_bounds(history: &History, low: f64, high: f64) -> Result<()> {
    if low > high {
        let detail = format!("The lower bound {low} is above the upper bound {high}.");
        return Err(FaultKind::Invalid.at("fit.bounds", detail, "Give the lower bound first, as in [0,100]."));
    }
    for (t, value) in (history.start..).zip(&history.values) {
        if let Some(value) = value.filter(|value| !(low..=high).contains(value)) {
            let (side, bound) = if value < low { ("below", low) } else { ("above", high) };
            let detail = format!("The value {value} at {} is {side} the bound of {bound}.", history.when(t));
            let hint = "Widen the bounds, or send null in place of a value that is wrong.";
            return Err(FaultKind::Invalid.at("fit.bounds", detail, hint));
        }
    }
    Ok(())
}

fn ensure_waves_exist(index: usize, HarmonicSeries { period, count }: HarmonicSeries, limits: &Limits) -> Result<()> {
    let field = format!("fit.harmonics[{index}].count");
    count_within(&field, "harmonics", count, limits.mean_terms / 2)?;
    if period < 2.0 * count as f64 {
        let most = (period / 2.0).floor().max(0.0);
        let detail = format!("`count` is {count}, but a period of {period} allows at most {most}.");
        let hint = "No wave can be shorter than 2 steps: lower `count`, or raise `period`.";
        return Err(FaultKind::Invalid.at(field, detail, hint));
    }
    Ok(())
}

/// The period to use: the plan's own, or else that of the timestamps. Errors name `field` as its source.
pub(super) fn settled_period(plan: &Plan, field: &str, history: &History, limits: &Limits) -> Result<Option<f64>> {
    let period = match plan.period {
        Some(given) => Some(checked_period(given, field, plan, limits)?),
        None if plan.needs_period() => history.period().map(f64::round),
        None => history.period(),
    };
    if plan.needs_period() && period.is_none() && plan.order.is_some() {
        return Err(Error::missing(field, "Seasonal terms need the season's length, such as 12 for months."));
    }
    if plan.needs_period() && period == Some(1.0) {
        let detail = "Seasonal terms need a period of at least 2.";
        return Err(FaultKind::Invalid.at(field, detail, "Give the season's length, such as 12 for months."));
    }
    Ok(period)
}

fn checked_period(period: f64, field: &str, plan: &Plan, limits: &Limits) -> Result<f64> {
    if period != 1.0 && period < 2.0 {
        let detail = format!("`{field}` is {period}, but must be 1 or at least 2.");
        return Err(FaultKind::Invalid.at(field, detail, "Use 1 for no season."));
    }
    if period.fract() != 0.0 && plan.needs_period() {
        let detail = format!("Seasonal orders and season effects need a whole period, but got {period}.");
        return Err(FaultKind::Invalid.at(field, detail, "Round it, or use `harmonics`."));
    }
    ensure_within(field, "steps in a season", period as usize, limits.history)?;
    Ok(period)
}

fn ensure_consistent(plan: &Plan) -> Result<()> {
    for (field, order) in [("fit.order", plan.order), ("fit.seasonal_order", plan.seasonal_order)] {
        let [_, differences, _] = order.unwrap_or_default();
        if differences > 0 && plan.mean == Some(true) {
            return Err(Error::conflict(
                "fit.mean",
                field,
                "Differencing removes a mean. For a trend, ask for `drift`.",
            ));
        }
    }
    for (field, is_asked_for) in [("fit.mean", plan.mean), ("fit.drift", plan.drift)] {
        if plan.constant && is_asked_for == Some(true) {
            let hint = "The constant is the mean or the drift in another form: leave one of them out.";
            return Err(Error::conflict("fit.constant", field, hint));
        }
    }
    if plan.method == Method::Moments {
        ensure_moments_apply(plan)?;
    }
    if plan.blend && plan.order.is_some() {
        return Err(Error::conflict(
            "fit.blend",
            "fit.order",
            "A blend needs the orders to be chosen automatically. Leave one of the two out.",
        ));
    }
    Ok(())
}

fn ensure_moments_apply(plan: &Plan) -> Result<()> {
    let Some([p, _, q]) = plan.order else {
        return Err(Error::missing("fit.order", "The method of moments needs orders, such as [2,0,0]."));
    };
    let [seasonal_p, _, seasonal_q] = plan.seasonal_order.unwrap_or_default();
    if seasonal_p > 0 || seasonal_q > 0 || q > 1 || (q == 1 && p > 1) {
        let detail = "The method of moments takes an AR(p), an MA(1) or an ARMA(1,1), after any differencing.";
        let hint = "Lower the orders, or leave `method` out for maximum likelihood.";
        return Err(FaultKind::Invalid.at("fit.method", detail, hint));
    }
    Ok(())
}

fn ensure_size_within(plan: &Plan, history: &History, limits: &Limits) -> Result<()> {
    ensure_within("fit", "steps of lag, differencing included", plan.highest_lag(plan.whole_period()), limits.lag)?;

    let [p, _, q] = plan.order.unwrap_or_default();
    let [seasonal_p, _, seasonal_q] = plan.seasonal_order.unwrap_or_default();
    let coefficients = p.saturating_add(q).saturating_add(seasonal_p).saturating_add(seasonal_q);
    ensure_within("fit", "ARMA coefficients", coefficients, limits.coefficients)?;

    let seasons = if plan.season_effects == Some(true) { plan.whole_period() } else { 0 };
    let waves: usize = plan.harmonics.iter().flatten().map(|waves| waves.count).sum();
    let mut terms = history.regressors.len() + seasons + 2 * waves;
    for (name, orders) in &plan.transfers {
        let field = format!("fit.transfers.{name}");
        ensure_within(&field, "steps of lag", orders.delay.saturating_add(orders.lags), limits.lag)?;
        ensure_within(&field, "coefficients in its denominator", orders.decay, limits.coefficients)?;
        let reach = orders.delay + orders.lags + orders.decay;
        if reach >= history.values.len().max(1) {
            let detail = format!(
                "The transfer function reaches back to lag {reach}, but the history is not long enough for that."
            );
            return Err(FaultKind::Invalid.at(field, detail, "Lower its orders, or send more values."));
        }
        terms += orders.lags + orders.decay;
    }
    ensure_within("fit", "regressors, season effects and harmonic coefficients", terms, limits.mean_terms)?;

    let steps = if plan.order.is_some() { history.values.len() } else { history.values.len().min(LONGEST_SAMPLE) };
    ensure_within("fit", "numbers in the regression (steps × terms)", steps * terms, limits.regression_numbers)
}
