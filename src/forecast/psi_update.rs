//! Updating forecasts by the ψ weights, without a history: the textbook rule.

use super::distribution::{Distribution, Forecast};
use super::error_distribution::ErrorDistribution;
use super::forecaster::Step;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::real::add_scaled;

/// Applies ẑₙ₊₁(l) = ẑₙ(l + 1) + ψₗ·(zₙ₊₁ − ẑₙ(1)) once for each observation, the first of which is at `start`.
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
    let psi = model.psi_weights(previous.len(), budget)?;
    let mut steps = Vec::with_capacity(observations.len());
    for (index, &actual) in observations.iter().enumerate() {
        budget.spend(previous.len())?;
        let y = actual.ok_or(Error::MissingValue { index })?;
        let innovation = terms.transform.apply(y, index)? - previous[index];
        let forecast = Some(Distribution::under(terms, previous[index], terms.sigma2));
        steps.push(Step { t: start + index as i64, actual, forecast, innovation: Some(innovation) });
        add_scaled(&mut previous[index..], innovation, &psi);
    }
    let centres = previous.split_off(observations.len());
    let first_t = start + observations.len() as i64;
    let forecast = Forecast::new(first_t, centres, ErrorDistribution::of_future_shocks(model), budget)?;
    Ok((forecast, steps))
}
