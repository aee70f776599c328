//! A series beside the columns of its mean function, in units that suit the optimiser.
//!
//! After differencing, the columns are made orthonormal and the series is replaced by its standardised least-squares
//! residual. So neither units nor a large level can change a fit, and a redundant column shows itself. Many
//! columns that are far from redundant, as harmonics are, are only scaled.

use super::arma::{Arma, Coordinates};
use super::basis::{Basis, REDUNDANT, ROUNDING, Variable};
use super::likelihood::{LONG_SERIES, Levels};
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Error, Result, ensure_finite};
use crate::model::real::{add_scaled, dot};
use crate::model::{Column, Effect};

/// A design is wide from so many columns on, if it has so many values for each, and is long.
const MANY_COLUMNS: usize = 8;
const VALUES_PER_COLUMN: usize = 5;

pub(super) struct Design {
    /// For each step, the columns' values and then the series'. Differenced, unless there is an `observed`.
    pub rows: Vec<f64>,
    observed: Option<Vec<bool>>,
    /// The values that count towards the likelihood: those observed, less d + sD.
    pub observations: usize,
    pub columns: Vec<Column>,
    /// The root mean square of the least-squares residual; 0 for a perfect fit.
    pub scale: f64,
    /// For each column as it is here, its weights on the original ones.
    basis: Vec<Vec<f64>>,
    least_squares: Vec<f64>,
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
        let mut variables = Vec::new();
        for &column in columns {
            budget.spend(20 * sample.len())?;
            let next = variable(sample.column(column))?;
            // The sine of a wave of period 2 is only rounding error, which scaling would blow up.
            if !(column.is_wave() && next.unit < REDUNDANT) {
                variables.push((column, next));
            }
        }
        let mut series = variable(sample.less(held))?;
        let (kept, basis) = Basis::new(variables, is_wide(columns.len(), observations), budget)?;
        series.weights = vec![0.0; kept.len()];
        basis.remove_from(&mut series);
        // The second pass removes what rounding left of a large level.
        basis.remove_from(&mut series);
        let least_squares: Vec<f64> = series.weights.iter().map(|weight| -weight * series.unit).collect();
        let scale = if series.size() > ROUNDING { series.size() * series.unit } else { 0.0 };
        series.rescale(series.size().max(ROUNDING).recip());
        ensure_finite(&least_squares)?;

        let mut lists: Vec<&[f64]> = Vec::new();
        for variable in basis.variables.iter().chain([&series]) {
            lists.push(if keeps_levels { &variable.levels } else { &variable.differenced });
        }
        Ok(Self {
            rows: interleaved(&lists),
            observed: keeps_levels.then(|| sample.observed.clone()),
            observations,
            columns: kept,
            scale,
            basis: basis.variables.into_iter().map(|variable| variable.weights).collect(),
            least_squares,
        })
    }

    pub fn width(&self) -> usize {
        self.columns.len() + 1
    }

    /// Whether its columns are best estimated in turns with the ARMA part, and not anew at every trial.
    pub fn is_wide(&self) -> bool {
        is_wide(self.columns.len(), self.observations)
    }

    /// The series alone, less the columns times these `corrections`.
    pub fn given(&self, corrections: &[f64]) -> Self {
        let residual = |row: &[f64]| row[self.columns.len()] - dot(corrections, row);
        Self {
            rows: self.rows.chunks_exact(self.width()).map(residual).collect(),
            observed: self.observed.clone(),
            columns: Vec::new(),
            basis: Vec::new(),
            least_squares: Vec::new(),
            ..*self
        }
    }

    pub fn levels(&self) -> Option<Levels<'_>> {
        self.observed.as_deref().map(|observed| Levels { rows: &self.rows, observed })
    }

    /// Coefficients of the columns here as coefficients of the original ones.
    pub fn unscaled(&self, coefficients: &[f64]) -> Vec<Effect> {
        let mut original = vec![0.0; self.columns.len()];
        for (coefficient, weights) in coefficients.iter().zip(&self.basis) {
            add_scaled(&mut original, coefficient * self.scale, weights);
        }
        self.columns.iter().zip(original).map(|(&column, coefficient)| Effect { column, coefficient }).collect()
    }

    /// The least-squares effects plus `corrections` to the coefficients of the columns here.
    pub fn effects(&self, corrections: &[f64]) -> Vec<Effect> {
        let mut effects = self.unscaled(corrections);
        for (effect, base) in effects.iter_mut().zip(&self.least_squares) {
            effect.coefficient += base;
        }
        effects
    }
}

fn is_wide(columns: usize, observations: usize) -> bool {
    columns >= MANY_COLUMNS && observations >= LONG_SERIES.max(VALUES_PER_COLUMN * columns)
}

/// Lists of one length as the columns of a table, row by row.
fn interleaved(lists: &[&[f64]]) -> Vec<f64> {
    // So many steps at a time, whose rows stay in the cache.
    const STEPS: usize = 64;
    let mut rows = vec![0.0; lists.len() * lists.first().map_or(0, |list| list.len())];
    for (block, first) in rows.chunks_mut(STEPS * lists.len()).zip((0..).step_by(STEPS)) {
        for (column, list) in lists.iter().enumerate() {
            for (row, &value) in block.chunks_exact_mut(lists.len()).zip(&list[first..]) {
                row[column] = value;
            }
        }
    }
    rows
}
