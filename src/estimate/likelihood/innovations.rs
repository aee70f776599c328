//! Innovations for the cases that the kernel does not take: gaps, and conditional least squares.
//!
//! Both functions read undifferenced rows, and show `visit` each usable row's innovations and their variance over σ².

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::estimate::orders::Orders;
use crate::forecast::kalman::Gains;
use crate::model::Model;
use crate::model::polynomial::{lag_terms, multiply};
use crate::model::real::add_scaled;

/// Rows of equal length, and which of them were observed.
#[derive(Clone, Copy)]
pub(in crate::estimate) struct Levels<'a> {
    pub rows: &'a [f64],
    pub observed: &'a [bool],
}

impl Levels<'_> {
    fn width(&self) -> usize {
        self.rows.len() / self.observed.len()
    }

    /// By the exact filter. Values that only settle start values have no innovation.
    pub fn exact(&self, model: &Model, budget: &Budget, mut visit: impl FnMut(&[f64], f64)) -> Result<()> {
        let mut gains = Gains::exact(model, budget)?;
        let mut states = vec![vec![0.0; gains.length()]; self.width()];
        let mut innovations = vec![0.0; self.width()];
        for (row, &is_observed) in self.rows.chunks_exact(self.width()).zip(self.observed) {
            budget.spend(row.len() * (2 * gains.length() + row.len()))?;
            let variance = gains.variance();
            if is_observed {
                gains.observe(model, budget)?
            } else {
                gains.skip(model, budget)?
            }
            for ((state, innovation), &value) in states.iter_mut().zip(&mut innovations).zip(row) {
                let value = if is_observed { value } else { state[0] };
                *innovation = value - state[0];
                gains.correct(state, value, *innovation);
            }
            if is_observed && let Some(variance) = variance {
                visit(&innovations, variance);
            }
        }
        match gains.unknown_start_values() {
            0 => Ok(()),
            unknown => Err(Error::StartUndetermined { unknown }),
        }
    }

    /// By the difference equation, from the first step at which its whole left side is known. Shocks before that, and
    /// those whose left side meets a gap, count as 0.
    pub fn conditional(
        &self,
        orders: Orders,
        model: &Model,
        budget: &Budget,
        mut visit: impl FnMut(&[f64], f64),
    ) -> Result<()> {
        let width = self.width();
        let lags = left_side_lags(orders);
        let ma = lag_terms(model.full_ma());
        let mut shocks = vec![0.0; self.rows.len()];
        for t in model.full_ar().len() - 1..self.observed.len() {
            budget.spend(width * (2 * (lags.len() + ma.len()) + width))?;
            if !lags.iter().all(|lag| self.observed[t - lag]) {
                continue;
            }
            let (earlier, rest) = shocks.split_at_mut(t * width);
            let shock = &mut rest[..width];
            for &lag in &lags {
                add_scaled(shock, model.full_ar()[lag], &self.rows[(t - lag) * width..]);
            }
            for term in ma.iter().take_while(|term| term.lag <= t) {
                add_scaled(shock, -term.coefficient, &earlier[(t - term.lag) * width..]);
            }
            visit(shock, 1.0);
        }
        Ok(())
    }
}

/// The lags that the left side can reach, whatever its coefficients are.
fn left_side_lags(orders: Orders) -> Vec<usize> {
    let ordinary = vec![1.0; orders.p + orders.d + 1];
    let seasonal: Vec<f64> = (0..=(orders.seasonal_p + orders.seasonal_d) * orders.period)
        .map(|lag| f64::from(lag % orders.period == 0))
        .collect();
    let reach = multiply(&ordinary, &seasonal);
    (0..reach.len()).filter(|&lag| reach[lag] > 0.0).collect()
}
