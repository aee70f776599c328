//! The four ways to begin filtering.

use super::kalman::{Filter, advance};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::polynomial::{Divisor, apply, resized};
use crate::model::real::{add_scaled, max_abs};

/// Backforecasts have died out when they are this small relative to the largest.
const DIED_OUT: f64 = 1e-15;
/// The limit on backforecasts. It matters only when an AR root and an MA root both lie within about 1e-5 of the unit
/// circle.
const MOST_BACKFORECASTS: usize = 1 << 20;

/// What is assumed about the time before the history.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// Nothing: forecasts are conditional on exactly the values observed. Only this start takes gaps.
    #[default]
    Exact,
    /// The differenced series was at its mean, and the shocks were 0.
    Conditional,
    /// The differenced series equalled its backforecasts (Box and Jenkins).
    Backcast,
    /// These were the last shocks, oldest first, and earlier ones were 0.
    Shocks(Vec<f64>),
}

impl Start {
    /// Refuses a model or a history that this start cannot take.
    pub(super) fn check(&self, model: &Model, values: &[Option<f64>]) -> Result<()> {
        if matches!(self, Self::Conditional | Self::Backcast) {
            if !model.ar_is_stationary() {
                return Err(Error::NotStationary);
            }
            if !model.is_invertible() {
                return Err(Error::NotInvertible);
            }
        }
        if *self != Self::Exact
            && let Some(index) = values.iter().position(Option::is_none)
        {
            return Err(Error::MissingValue { index });
        }
        let needed = match self {
            Self::Shocks(_) => model.full_ar().len() - 1,
            Self::Exact | Self::Conditional | Self::Backcast => model.start_values(),
        };
        let given = values.iter().flatten().count();
        if given < needed { Err(Error::HistoryTooShort { given, needed }) } else { Ok(()) }
    }
}

/// Box and Jenkins' backforecasting. The differenced series less its mean, w, also follows the model in reverse time:
/// φ(F)·w_t = θ(F)·e_t, where F is the forward shift.
///
/// A backward pass gives the shocks e_t, and with them the backforecasts of w₀, w₋₁, …. A forward pass over those gives
/// the result, which is added to the conditional filter's state once it has seen the start values.
pub(super) fn backforecast(model: &Model, u: &[f64], budget: &Budget) -> Result<Vec<f64>> {
    let length = model.state_length();
    let ar = resized(model.stationary_ar(), length);
    let ma = resized(model.full_ma(), length);
    let conditional_pass = |values: &[f64]| -> Result<Vec<f64>> {
        let mut state = vec![0.0; length];
        for &w in values.iter().rev() {
            budget.spend(2 * length)?;
            let shock = w - state[0];
            advance(&mut state, &ma, shock, &ar, w);
        }
        Ok(state)
    };
    budget.spend(u.len() * length)?;
    let mean = model.differenced_mean();
    let w: Vec<f64> = apply(model.diffuse_ar(), u).iter().map(|w| w - mean).collect();
    let backward_state = conditional_pass(&w)?;

    let mut count = 4 * length;
    loop {
        let backforecasts = Divisor::new(&ar).series(&backward_state, count, budget)?;
        let has_died_out = max_abs(&backforecasts[count - length..]) <= DIED_OUT * max_abs(&backforecasts);
        if has_died_out || count >= MOST_BACKFORECASTS {
            return conditional_pass(&backforecasts);
        }
        count = (4 * count).min(MOST_BACKFORECASTS);
    }
}

/// The state after the difference equation has run on the last values of `u` and the known `shocks`.
pub(super) fn from_shocks(model: &Model, u: &[f64], shocks: &[f64]) -> Filter {
    let length = model.state_length();
    let mut state = vec![0.0; length];
    for (lag, &shock) in (1..model.full_ma().len()).zip(shocks.iter().rev()) {
        add_scaled(&mut state, shock, &model.full_ma()[lag..]);
    }
    for (lag, &value) in (1..model.full_ar().len()).zip(u.iter().rev()) {
        add_scaled(&mut state, -value, &model.full_ar()[lag..]);
    }
    Filter::known(model, state)
}
