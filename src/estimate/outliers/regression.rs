//! Generalised least squares on outliers' patterns, taken in one at a time. It knows what every other one would gain.

use std::ops::Range;

use super::precision::{FADING_STEPS, Precision, carried};
use super::stretch::Stretch;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::real::{add_scaled, long_dot};
use crate::model::{FADING, OutlierKind};

/// Each kind, with the share of it that is left a step later. A tie goes to the first.
const KINDS: [(OutlierKind, f64); 3] =
    [(OutlierKind::Spike, 0.0), (OutlierKind::Shift, 1.0), (OutlierKind::Fading, FADING)];
/// A column with no more than this share of new information repeats others.
const REDUNDANT: f64 = 1e-6;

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

    /// The changes of its pattern, in a sample of this `length`.
    fn changes(&self, length: usize) -> Stretch {
        let values = match self.kind {
            OutlierKind::Shift => vec![1.0],
            OutlierKind::Fading => {
                let falls = std::iter::successors(Some(FADING - 1.0), |fall| Some(fall * FADING));
                std::iter::once(1.0).chain(falls).take(FADING_STEPS).collect()
            }
            _ => vec![1.0, -1.0],
        };
        let changes = Stretch { first: self.index, values };
        changes.over(self.index.max(1)..changes.places().end.min(length))
    }
}

/// A variable that has been taken in. Like the series, it is known by its changes c.
struct Variable {
    /// P·c.
    weighted: Stretch,
    /// Its product with the series.
    product: f64,
    coefficient: f64,
    /// The weights on it and those before it that make a combination of size 1, orthogonal to the earlier ones.
    direction: Vec<f64>,
}

pub(super) struct Regression {
    precision: Precision,
    pub found: Vec<Found>,
    /// The residuals' eᵀQe.
    pub squares: f64,
    /// P·c of the series.
    weighted_series: Stretch,
    /// The columns, and then one for each outlier.
    variables: Vec<Variable>,
    /// For each kind and place: xᵀQx of its pattern, and what the first `allowed_for` variables leave of that.
    information: Vec<Information>,
    allowed_for: usize,
}

struct Information {
    whole: Vec<f64>,
    left: Vec<f64>,
}

impl Regression {
    /// `values` are the series less the outliers that will be added with a size.
    pub fn new(precision: Precision, values: &[f64], budget: &Budget) -> Result<Self> {
        let changes = Stretch::changes_of(values);
        let weighted_series = precision.times(&changes, budget)?.over(0..values.len());
        Ok(Self {
            squares: changes.dot(&weighted_series),
            precision,
            found: Vec::new(),
            weighted_series,
            variables: Vec::new(),
            information: Vec::new(),
            allowed_for: 0,
        })
    }

    pub fn log_determinant(&self) -> f64 {
        self.precision.log_determinant
    }

    /// Takes in a column that is no outlier. All such come first.
    pub fn add_column(&mut self, column: &[f64], budget: &Budget) -> Result<()> {
        self.take(&Stretch::changes_of(column), None, budget).map(|_| ())
    }

    /// Takes in an outlier, and revises every size. Returns false if it says nothing new.
    pub fn add(&mut self, outlier: Found, budget: &Budget) -> Result<bool> {
        self.take(&outlier.changes(self.weighted_series.values.len()), Some(outlier), budget)
    }

    /// Gram–Schmidt in the inner product that Q gives, on the variables' weights.
    fn take(&mut self, changes: &Stretch, outlier: Option<Found>, budget: &Budget) -> Result<bool> {
        budget.spend(self.variables.len() * (changes.values.len() + 2 * self.variables.len()))?;
        let weighted = self.precision.times(changes, budget)?;
        let whole = changes.dot(&weighted);
        let products: Vec<f64> = self.variables.iter().map(|earlier| changes.dot(&earlier.weighted)).collect();
        let mut direction = vec![0.0; self.variables.len()];
        direction.push(1.0);
        let mut left = whole;
        for earlier in &self.variables {
            let share = long_dot(&earlier.direction, &products);
            add_scaled(&mut direction, -share, &earlier.direction);
            left -= share * share;
        }
        if left.is_nan() || left <= REDUNDANT * whole || whole <= 0.0 {
            return Ok(false);
        }
        let scale = left.sqrt().recip();
        for weight in &mut direction {
            *weight *= scale;
        }

        let product = changes.dot(&self.weighted_series);
        self.variables.push(Variable { weighted, product, coefficient: 0.0, direction: direction.clone() });
        self.found.extend(outlier);
        let along: f64 =
            self.variables.iter().zip(&direction).map(|(variable, weight)| variable.product * weight).sum();
        // What is left of a far larger sum is known no better than this.
        self.squares = (self.squares - along * along).max(1e-14 * self.squares);
        for (variable, weight) in self.variables.iter_mut().zip(&direction) {
            variable.coefficient += along * weight;
        }
        for (outlier, weight) in self.found.iter_mut().rev().zip(direction.iter().rev()) {
            outlier.size += along * weight;
        }
        Ok(true)
    }

    /// P·c of the residuals.
    fn weighted_residuals(&self) -> Vec<f64> {
        let mut sums = self.weighted_series.clone();
        for variable in &self.variables {
            sums.add(-variable.coefficient, &variable.weighted);
        }
        sums.values
    }

    /// Takes the latest variables' share off the information, within their own reach. Beyond it they take next to none.
    fn update_information(&mut self) {
        if self.information.is_empty() {
            for (_, kept) in KINDS {
                let whole = self.precision.of_patterns(kept);
                self.information.push(Information { left: whole.clone(), whole });
            }
        }
        for variable in &self.variables[self.allowed_for..] {
            let Range { start, end } = variable.weighted.places();
            let mut sums = Stretch::zeros(start - 1..end);
            for (other, &weight) in self.variables.iter().zip(&variable.direction) {
                sums.add(weight, &other.weighted);
            }
            for (information, products) in self.information.iter_mut().zip(products_with_patterns(sums.values)) {
                for (left, product) in information.left[start - 1..].iter_mut().zip(products) {
                    *left -= product * product;
                }
            }
        }
        self.allowed_for = self.variables.len();
    }

    /// The outlier at an observed value that would take most off the squares, if that is above `least`.
    pub fn strongest(&mut self, observed: &[bool], least: f64) -> Option<Found> {
        self.update_information();
        let length = observed.len();
        let mut best = None;
        let mut to_beat = (1.0 + 1e-6) * least;
        for (which, products) in products_with_patterns(self.weighted_residuals()).iter().enumerate() {
            let (Information { whole, left }, (kind, _)) = (&self.information[which], KINDS[which]);
            // At the very ends every kind is a spike.
            let places = if kind == OutlierKind::Spike { 0..length } else { 2..length - 1 };
            for (index, (product, &left)) in products.iter().zip(left).enumerate().rev() {
                if product * product > to_beat * left
                    && observed[index]
                    && places.contains(&index)
                    && left > 1e-3 * whole[index]
                {
                    best = Some(Found::new(index, kind, 0.0));
                    to_beat = (1.0 + 1e-6) * product * product / left;
                }
            }
        }
        best
    }

    /// Each value's distance from what all the others say of it, in the units of one shock.
    pub fn interpolation_errors(&self) -> Vec<f64> {
        let mut errors = from_sums(&self.weighted_residuals());
        for (error, information) in errors.iter_mut().zip(self.precision.of_patterns(0.0)) {
            *error = error.abs() / information.max(1e-12).sqrt();
        }
        errors
    }

    /// Drops the weakest outlier for as long as that adds less than the share `least` to the squares. The others come
    /// with their strengths, for so many degrees of `freedom`.
    pub fn significant(&self, least: f64, extra_squares: f64, freedom: f64) -> Vec<Found> {
        let mut found = self.found.clone();
        let mut squares = self.squares + extra_squares;
        let mut covariance = vec![vec![0.0; found.len()]; found.len()];
        let columns = self.variables.len() - found.len();
        for variable in &self.variables[columns..] {
            let weights = &variable.direction[columns..];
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

/// From P·c to Q·x.
fn from_sums(sums: &[f64]) -> Vec<f64> {
    let mut weighted = sums.to_vec();
    add_scaled(&mut weighted, -1.0, sums.get(1..).unwrap_or_default());
    weighted
}

/// From P·c to the product of x with the pattern of each of the [`KINDS`] at each place.
fn products_with_patterns(sums: Vec<f64>) -> [Vec<f64>; 3] {
    let of_spikes = from_sums(&sums);
    let mut of_fading = of_spikes.clone();
    // Two steps at once halve the wait for the last result.
    add_scaled(&mut of_fading, FADING, of_spikes.get(1..).unwrap_or_default());
    let (mut next, mut after_next) = (0.0, 0.0);
    for product in of_fading.iter_mut().rev() {
        *product += carried(after_next, FADING * FADING);
        (next, after_next) = (*product, next);
    }
    [of_spikes, sums, of_fading]
}
