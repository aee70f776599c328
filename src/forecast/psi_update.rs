//! Updating forecasts by the ψ weights, without a history: the textbook rule.

use super::distribution::Distribution;
use super::error_distribution::ErrorDistribution;
use super::joint::Forecast;
use super::step::Step;
use super::zero_leads::ZeroLeads;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::real::add_scaled;

/// Box and Jenkins' updating rule: ẑₙ₊₁(l) = ẑₙ(l + 1) + ψₗ·aₙ₊₁, where the `shock` is aₙ₊₁ = zₙ₊₁ − ẑₙ(1).
///
/// `forecasts` holds ẑₙ(1), ẑₙ(2), … before the call, and zₙ₊₁, ẑₙ₊₁(1), … after it.
fn updating_rule(forecasts: &mut [f64], shock: f64, psi: &[f64]) {
    add_scaled(forecasts, shock, psi);
}

/// Applies the [`updating_rule`] once for each observation, the first of which is at `start`.
///
/// `previous` holds ẑ(1), ẑ(2), … on the transformed scale, and `observations` are on the data's.
pub(crate) fn update_previous(
    model: &Model,
    mut previous: Vec<f64>,
    observations: &[Option<f64>],
    start: i64,
    budget: &Budget,
) -> Result<(Forecast, Vec<Step>)> {
    if observations.len() >= previous.len() {
        return Err(Error::NothingLeftToUpdate { observations: observations.len(), previous: previous.len() });
    }
    let terms = model.terms();
    // There are no dates here, so a time that is always zero is recognised by its forecast of 0.
    let zero = Distribution::zero(terms.transform);
    let is_zero: Vec<bool> = previous.iter().map(|&centre| terms.has_zero_times() && centre == zero.centre()).collect();
    previous.retain(|&centre| !terms.has_zero_times() || centre != zero.centre());

    let psi = model.psi_weights(previous.len(), budget)?;
    let mut steps = Vec::with_capacity(observations.len());
    let mut used = 0;
    for (index, &actual) in observations.iter().enumerate() {
        budget.spend(previous.len())?;
        let t = start + index as i64;
        if is_zero[index] {
            steps.push(Step { t, actual, forecast: Some(zero), innovation: None });
            continue;
        }
        let y = actual.ok_or(Error::MissingValue { index })?;
        let innovation = terms.transform.apply(y, index)? - previous[used];
        let forecast = Some(Distribution::of_model(terms, previous[used], 1.0));
        steps.push(Step { t, actual, forecast, innovation: Some(innovation) });
        updating_rule(&mut previous[used..], innovation, &psi);
        used += 1;
    }
    let first_t = start + observations.len() as i64;
    let forecast = Forecast::new(
        first_t,
        previous.split_off(used),
        ErrorDistribution::of_future_shocks(model),
        terms,
        observations.last().copied().flatten(),
        budget,
    )?;
    Ok((forecast.with_zeros(ZeroLeads(is_zero[observations.len()..].to_vec())), steps))
}
