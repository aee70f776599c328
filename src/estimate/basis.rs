//! A design's columns after differencing, without those that are redundant, and ready for least squares.

use super::arma::{Arma, Coordinates};
use super::likelihood::{Gram, Levels};
use super::orders::Orders;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Result, ensure_finite};
use crate::model::polynomial::{apply, differences};
use crate::model::real::{add_scaled, long_dot, max_abs};
use crate::model::{Column, Model};

/// A column is redundant when no more than this share of it is new.
pub(super) const REDUNDANT: f64 = 1e-9;
/// What rounding can leave of a variable whose largest value is 1.
pub(super) const ROUNDING: f64 = 1e-14;
/// With this share of each column's squares new, the normal equations lose few digits.
const DISTINCT: f64 = 1e-3;

/// A linear combination of original variables.
pub(super) struct Variable {
    pub levels: Vec<f64>,
    pub differenced: Vec<f64>,
    pub weights: Vec<f64>,
    /// The largest original value, by which `levels` were divided.
    pub unit: f64,
}

pub(super) struct Basis {
    pub variables: Vec<Variable>,
    /// Their factored sums of products; `None` if they are orthonormal.
    gram: Option<Gram<f64>>,
}

impl Basis {
    /// The columns that are kept, and their basis. Gram–Schmidt is slow for a wide design, which is spared it if it can be.
    pub fn new(given: Vec<(Column, Variable)>, is_wide: bool, budget: &Budget) -> Result<(Vec<Column>, Self)> {
        let gram = if is_wide { products_if_distinct(&given, budget)? } else { None };
        let mut kept = Vec::new();
        let mut basis = Self { variables: Vec::new(), gram };
        for (column, mut next) in given {
            next.weights = vec![0.0; kept.len() + 1];
            next.weights[kept.len()] = next.unit.recip();
            if basis.gram.is_none() {
                budget.spend(4 * kept.len() * next.differenced.len())?;
                let whole = next.size();
                basis.remove_from(&mut next);
                let new = next.size();
                if new <= (REDUNDANT * whole).max(100.0 * ROUNDING) {
                    continue;
                }
                next.rescale(new.recip());
            }
            basis.variables.push(next);
            kept.push(column);
        }
        Ok((kept, basis))
    }

    /// Leaves the residual of least squares: by the normal equations, or by modified Gram–Schmidt.
    pub fn remove_from(&self, target: &mut Variable) {
        let Some(gram) = &self.gram else {
            for variable in &self.variables {
                target.subtract(target.product(variable), variable);
            }
            return;
        };
        let product = |variable: &Variable| long_dot(&variable.differenced, &target.differenced);
        let shares = gram.solve(self.variables.iter().map(product).collect());
        for (variable, share) in self.variables.iter().zip(shares) {
            target.subtract(share, variable);
        }
    }
}

/// The variables' factored sums of products, if each has much that those before it lack.
fn products_if_distinct(given: &[(Column, Variable)], budget: &Budget) -> Result<Option<Gram<f64>>> {
    let lists: Vec<&[f64]> = given.iter().map(|(_, variable)| &variable.differenced[..]).collect();
    let mut gram = Gram::of_lists(&lists, budget)?;
    gram.factor();
    // A variable that differencing all but removes is not distinct either.
    let least = |list: &[f64]| (DISTINCT * long_dot(list, list)).max(ROUNDING * list.len() as f64);
    Ok(lists.iter().enumerate().all(|(i, list)| gram.pivot(i) > least(list)).then_some(gram))
}

impl Variable {
    pub fn new(
        mut levels: Vec<f64>,
        sample: &Sample,
        orders: Orders,
        keeps_levels: bool,
        budget: &Budget,
    ) -> Result<Self> {
        for (value, &is_observed) in levels.iter_mut().zip(&sample.observed) {
            if !is_observed {
                *value = 0.0;
            }
        }
        let largest = max_abs(&levels);
        ensure_finite(&[largest])?;
        // A power of two scales without rounding.
        let unit = largest.log2().floor().exp2().max(f64::MIN_POSITIVE);
        let factor = unit.recip();
        for value in &mut levels {
            *value *= factor;
        }
        let mut differenced = Vec::new();
        if sample.has_gaps() {
            // Across gaps, the standardised innovations under differencing alone take the differences' place.
            let walk = Model::new(Arma { orders: orders.without_arma(), coordinates: Coordinates::Plain }.terms(&[]))?;
            let keep = |innovations: &[f64], variance: f64| differenced.push(innovations[0] / variance.sqrt());
            Levels { rows: &levels, observed: &sample.observed }.exact(&walk, budget, keep)?;
        } else {
            differenced = apply(&differences(orders.d, orders.seasonal_d, orders.period), &levels);
        }
        if !keeps_levels {
            levels.clear();
        }
        Ok(Self { levels, differenced, weights: Vec::new(), unit })
    }

    /// The root mean square after differencing.
    pub fn size(&self) -> f64 {
        self.product(self).sqrt()
    }

    /// The mean product after differencing.
    fn product(&self, other: &Self) -> f64 {
        long_dot(&self.differenced, &other.differenced) / self.differenced.len() as f64
    }

    fn subtract(&mut self, share: f64, other: &Self) {
        add_scaled(&mut self.levels, -share, &other.levels);
        add_scaled(&mut self.differenced, -share, &other.differenced);
        add_scaled(&mut self.weights, -share, &other.weights);
    }

    pub fn rescale(&mut self, factor: f64) {
        for list in [&mut self.levels, &mut self.differenced, &mut self.weights] {
            for entry in list {
                *entry *= factor;
            }
        }
    }
}
