//! A series beside the columns of its mean function, in units that suit the optimiser.
//!
//! After differencing, the columns are made orthonormal and the series is replaced by its standardised least-squares
//! residual. So neither units nor a large level can change a fit, and a redundant column shows itself.

use super::arma::{Arma, Coordinates};
use super::likelihood::Levels;
use super::orders::Orders;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};
use crate::model::polynomial::{apply, differences};
use crate::model::real::{add_scaled, dot, largest_size};
use crate::model::{Column, Effect, Model};

/// A column is redundant when no more than this share of it is new.
const REDUNDANT: f64 = 1e-9;
/// What rounding can leave of a variable whose largest value is 1.
const ROUNDING: f64 = 1e-14;

pub(super) struct Design {
    /// For each step, the columns' values and then the series'. Differenced, unless there is an `observed`.
    pub rows: Vec<f64>,
    observed: Option<Vec<bool>>,
    /// The values that count towards the likelihood: those observed, less d + sD.
    pub observations: usize,
    pub columns: Vec<Column>,
    /// The root mean square of the least-squares residual; 0 for a perfect fit.
    pub scale: f64,
    /// For each orthonormal column, its weights on the original ones.
    basis: Vec<Vec<f64>>,
    least_squares: Vec<f64>,
}

/// A linear combination of original variables.
struct Variable {
    levels: Vec<f64>,
    differenced: Vec<f64>,
    weights: Vec<f64>,
    /// The largest original value, by which `levels` were divided.
    unit: f64,
}

impl Design {
    /// Of several columns that say the same, the first is kept. The `held` effects are taken as known.
    pub fn new(sample: &Sample, arma: Arma, columns: &[Column], held: &[Effect], budget: &Budget) -> Result<Self> {
        let orders = arma.orders;
        let observations = sample.observed_count().saturating_sub(orders.start_values());
        if observations == 0 {
            return Err(Error::HistoryTooShort { given: sample.observed_count(), needed: orders.start_values() + 1 });
        }
        let keeps_levels = sample.has_gaps() || arma.coordinates == Coordinates::Plain;
        let variable = |values| Variable::new(values, sample, orders, keeps_levels, budget);
        let mut kept = Vec::new();
        let mut basis = Vec::new();
        for &column in columns {
            budget.spend(sample.len() * (50 + 4 * basis.len()))?;
            let mut next = variable(sample.column(column))?;
            let size = next.size();
            next.weights = vec![0.0; basis.len() + 1];
            next.weights[basis.len()] = next.unit.recip();
            next.remove(&basis);
            // The sine of a wave of period 2 is only rounding error, which scaling would blow up.
            let is_void = column.is_wave() && next.unit < REDUNDANT;
            if !is_void && next.size() > (REDUNDANT * size).max(100.0 * ROUNDING) {
                next.rescale(next.size().recip());
                basis.push(next);
                kept.push(column);
            }
        }
        let mut series = variable(sample.less(held))?;
        series.weights = vec![0.0; basis.len()];
        series.remove(&basis);
        // The second pass removes what rounding left of a large level.
        series.remove(&basis);
        let least_squares: Vec<f64> = series.weights.iter().map(|weight| -weight * series.unit).collect();
        let scale = if series.size() > ROUNDING { series.size() * series.unit } else { 0.0 };
        series.rescale(series.size().max(ROUNDING).recip());
        ensure_finite(&least_squares)?;

        let mut lists: Vec<&[f64]> = Vec::new();
        for variable in basis.iter().chain([&series]) {
            lists.push(if keeps_levels { &variable.levels } else { &variable.differenced });
        }
        Ok(Self {
            rows: interleaved(&lists),
            observed: keeps_levels.then(|| sample.observed.clone()),
            observations,
            columns: kept,
            scale,
            basis: basis.into_iter().map(|variable| variable.weights).collect(),
            least_squares,
        })
    }

    pub fn width(&self) -> usize {
        self.columns.len() + 1
    }

    pub fn levels(&self) -> Option<Levels<'_>> {
        self.observed.as_deref().map(|observed| Levels { rows: &self.rows, observed })
    }

    /// Coefficients of the orthonormal columns as coefficients of the original ones.
    pub fn unscaled(&self, coefficients: &[f64]) -> Vec<Effect> {
        let mut original = vec![0.0; self.columns.len()];
        for (coefficient, weights) in coefficients.iter().zip(&self.basis) {
            add_scaled(&mut original, coefficient * self.scale, weights);
        }
        self.columns.iter().zip(original).map(|(&column, coefficient)| Effect { column, coefficient }).collect()
    }

    /// The least-squares effects plus `corrections` to the orthonormal columns' coefficients.
    pub fn effects(&self, corrections: &[f64]) -> Vec<Effect> {
        let mut effects = self.unscaled(corrections);
        for (effect, base) in effects.iter_mut().zip(&self.least_squares) {
            effect.coefficient += base;
        }
        effects
    }
}

/// Lists of one length as the columns of a table, row by row.
fn interleaved(lists: &[&[f64]]) -> Vec<f64> {
    let mut rows = vec![0.0; lists.len() * lists.first().map_or(0, |list| list.len())];
    for (column, list) in lists.iter().enumerate() {
        for (step, &value) in list.iter().enumerate() {
            rows[step * lists.len() + column] = value;
        }
    }
    rows
}

impl Variable {
    fn new(mut levels: Vec<f64>, sample: &Sample, orders: Orders, keeps_levels: bool, budget: &Budget) -> Result<Self> {
        for (value, &is_observed) in levels.iter_mut().zip(&sample.observed) {
            if !is_observed {
                *value = 0.0;
            }
        }
        let largest = largest_size(&levels);
        ensure_finite(&[largest])?;
        // A power of two scales without rounding.
        let unit = largest.log2().floor().exp2().max(f64::MIN_POSITIVE);
        for value in &mut levels {
            *value /= unit;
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
    fn size(&self) -> f64 {
        (dot(&self.differenced, &self.differenced) / self.differenced.len() as f64).sqrt()
    }

    /// Modified Gram–Schmidt.
    fn remove(&mut self, basis: &[Self]) {
        for other in basis {
            let share = dot(&self.differenced, &other.differenced) / self.differenced.len() as f64;
            add_scaled(&mut self.levels, -share, &other.levels);
            add_scaled(&mut self.differenced, -share, &other.differenced);
            add_scaled(&mut self.weights, -share, &other.weights);
        }
    }

    fn rescale(&mut self, factor: f64) {
        for list in [&mut self.levels, &mut self.differenced, &mut self.weights] {
            for entry in list {
                *entry *= factor;
            }
        }
    }
}
