//! Generalised least squares on outliers' patterns, taken in one at a time. It knows what every other one would gain.

use super::precision::{Precision, carried};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::real::{add_scaled, dot};
use crate::model::{FADING, OutlierKind};

/// Each kind, with the share of it that is left a step later. A tie goes to the first.
const KINDS: [(OutlierKind, f64); 3] =
    [(OutlierKind::Spike, 0.0), (OutlierKind::Shift, 1.0), (OutlierKind::Fading, FADING)];
/// A column with no more than this share of new information repeats others.
const REDUNDANT: f64 = 1e-6;
/// After so many steps a fading change is below rounding.
const FADING_STEPS: usize = 104;

/// An outlier at a place in the sample.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found {
    pub index: usize,
    pub kind: OutlierKind,
    pub size: f64,
    /// The size over its standard error, once that is known.
    pub strength: f64,
}

impl Found {
    pub fn new(index: usize, kind: OutlierKind, size: f64) -> Self {
        Self { index, kind, size, strength: 0.0 }
    }

    fn column(&self, length: usize) -> Vec<f64> {
        let mut column = vec![0.0; length];
        if self.kind == OutlierKind::Shift {
            column[..self.index].fill(-1.0);
        } else {
            for (steps, value) in (0..).zip(column[self.index..].iter_mut().take(FADING_STEPS)) {
                *value = self.kind.effect_after(steps);
            }
        }
        column
    }
}

/// A combination x of the columns so far, with xᵀQx = 1, that is orthogonal to the earlier ones.
struct Direction {
    /// Q·x.
    weighted: Vec<f64>,
    /// Its weights on the outliers.
    weights: Vec<f64>,
}

pub(super) struct Regression {
    precision: Precision,
    pub found: Vec<Found>,
    /// The residuals' eᵀQe.
    pub squares: f64,
    /// Q·e.
    weighted_residuals: Vec<f64>,
    directions: Vec<Direction>,
    /// For each kind and place: xᵀQx of its pattern, and what the columns so far leave of that.
    information: [Vec<f64>; 3],
    information_left: [Vec<f64>; 3],
}

impl Regression {
    /// `values` are the series less the outliers that will be added with a size.
    pub fn new(precision: Precision, values: &[f64], budget: &Budget) -> Result<Self> {
        let weighted_residuals = precision.times(values, budget)?;
        let information = KINDS.map(|(_, kept)| precision.of_patterns(kept));
        Ok(Self {
            squares: values.iter().zip(&weighted_residuals).map(|(y, weighted)| (y - values[0]) * weighted).sum(),
            precision,
            found: Vec::new(),
            weighted_residuals,
            directions: Vec::new(),
            information_left: information.clone(),
            information,
        })
    }

    pub fn log_determinant(&self) -> f64 {
        self.precision.log_determinant
    }

    /// Takes in a column that is no outlier. All such come first.
    pub fn add_column(&mut self, column: &[f64], budget: &Budget) -> Result<()> {
        self.take(column, Vec::new(), budget).map(|_| ())
    }

    /// Takes in an outlier, and revises every size. Returns false if it says nothing new.
    pub fn add(&mut self, outlier: Found, budget: &Budget) -> Result<bool> {
        let mut weights = vec![0.0; self.found.len()];
        weights.push(1.0);
        self.found.push(outlier);
        let is_new = self.take(&outlier.column(self.weighted_residuals.len()), weights, budget)?;
        if !is_new {
            self.found.pop();
        }
        Ok(is_new)
    }

    /// Gram–Schmidt in the inner product that Q gives.
    fn take(&mut self, column: &[f64], weights: Vec<f64>, budget: &Budget) -> Result<bool> {
        budget.spend(column.len() * (20 + 2 * self.directions.len()))?;
        let mut new = Direction { weighted: self.precision.times(column, budget)?, weights };
        let first = column.iter().position(|&value| value != 0.0).unwrap_or(0);
        let end = column.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1);
        let product_with = |other: &[f64]| dot(&column[first..end], &other[first..end]);
        let whole = product_with(&new.weighted);
        for earlier in &self.directions {
            let share = product_with(&earlier.weighted);
            add_scaled(&mut new.weighted, -share, &earlier.weighted);
            add_scaled(&mut new.weights, -share, &earlier.weights);
        }
        let left = product_with(&new.weighted);
        if left.is_nan() || left <= REDUNDANT * whole || whole <= 0.0 {
            return Ok(false);
        }
        let scale = left.sqrt().recip();
        for entry in new.weighted.iter_mut().chain(&mut new.weights) {
            *entry *= scale;
        }

        let coefficient = product_with(&self.weighted_residuals) * scale;
        add_scaled(&mut self.weighted_residuals, -coefficient, &new.weighted);
        // What is left of a far larger sum is known no better than this.
        self.squares = (self.squares - coefficient * coefficient).max(1e-14 * self.squares);
        for (outlier, weight) in self.found.iter_mut().zip(&new.weights) {
            outlier.size += coefficient * weight;
        }
        for (information, (_, kept)) in self.information_left.iter_mut().zip(KINDS) {
            let mut product = 0.0;
            for (left, weighted) in information.iter_mut().zip(&new.weighted).rev() {
                product = carried(product, kept) + weighted;
                *left -= product * product;
            }
        }
        self.directions.push(new);
        Ok(true)
    }

    /// The outlier at an observed value that would take most off the squares, if that is above `least`.
    pub fn strongest(&self, observed: &[bool], least: f64) -> Option<Found> {
        let length = observed.len();
        let mut best = None;
        let mut best_gain = least;
        for (which, (kind, kept)) in KINDS.into_iter().enumerate() {
            // At the very ends every kind is a spike.
            let places = if kind == OutlierKind::Spike { 0..length } else { 2..length - 1 };
            let mut product = 0.0;
            for index in (0..length).rev() {
                product = carried(product, kept) + self.weighted_residuals[index];
                let left = self.information_left[which][index];
                let is_open =
                    observed[index] && places.contains(&index) && left > 1e-3 * self.information[which][index];
                if is_open && product * product > (1.0 + 1e-6) * best_gain * left {
                    best = Some(Found::new(index, kind, 0.0));
                    best_gain = product * product / left;
                }
            }
        }
        best
    }

    /// Each value's distance from what all the others say of it, in the units of one shock.
    pub fn interpolation_errors(&self) -> Vec<f64> {
        let [of_spikes, ..] = &self.information;
        let error = |(weighted, information): (&f64, &f64)| weighted.abs() / information.max(1e-12).sqrt();
        self.weighted_residuals.iter().zip(of_spikes).map(error).collect()
    }

    /// Drops the weakest outlier for as long as that adds less than the share `least` to the squares. The others come
    /// with their strengths, for so many degrees of `freedom`.
    pub fn significant(&self, least: f64, extra_squares: f64, freedom: f64) -> Vec<Found> {
        let mut found = self.found.clone();
        let mut squares = self.squares + extra_squares;
        let mut covariance = vec![vec![0.0; found.len()]; found.len()];
        for Direction { weights, .. } in &self.directions {
            for (row, &weight) in covariance.iter_mut().zip(weights) {
                add_scaled(row, weight, weights);
            }
        }
        let mut kept: Vec<usize> = (0..found.len()).collect();
        loop {
            let gain = |i: usize| found[i].size.powi(2) / covariance[i][i];
            let weakest = kept.iter().copied().min_by(|&a, &b| gain(a).total_cmp(&gain(b)));
            let Some(weakest) = weakest.filter(|&i| gain(i) < least * squares) else { break };
            squares += gain(weakest);
            kept.retain(|&i| i != weakest);
            let row = covariance[weakest].clone();
            for &i in &kept {
                let share = row[i] / row[weakest];
                found[i].size -= share * found[weakest].size;
                add_scaled(&mut covariance[i], -share, &row);
            }
        }
        let strength = |i: usize| found[i].size.abs() / (covariance[i][i] * squares / freedom).sqrt();
        kept.into_iter().map(|i| Found { strength: strength(i), ..found[i] }).collect()
    }
}
