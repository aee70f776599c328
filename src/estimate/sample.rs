//! The stretch of a series that a model is estimated from, on the model's scale.

use std::ops::Range;
use std::sync::Arc;

use super::interpolation::interpolate;
use super::regression_effects::RegressionEffects;
use super::regressor_term::RegressorTerm;
use super::resolution::unit_of;
use crate::error::{Error, Result};
use crate::forecast::Series;
use crate::model::{Column, Effect, MeanFunction, Transform};

/// A search looks at no more than this many of the latest steps. More would cost time and settle nothing new.
pub(crate) const LONGEST_SAMPLE: usize = 20_000;

/// From the first observed value to the last. Entries at gaps are placeholders.
#[derive(Clone)]
pub(super) struct Sample {
    pub transform: Transform,
    pub values: Vec<f64>,
    pub observed: Vec<bool>,
    /// The t of the first value.
    pub start: i64,
    pub regressor_terms: Vec<RegressorTerm>,
    /// One list for each term.
    pub regressor_values: Vec<Vec<f64>>,
    /// These have been taken out of `values`.
    pub effects: Arc<RegressionEffects>,
}

impl Sample {
    /// At most the last `longest` steps of `series`.
    pub fn new(series: &Series, transform: Transform, longest: usize) -> Result<Self> {
        let end = series.values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let first = (end.saturating_sub(longest)..end).find(|&index| series.values[index].is_some()).unwrap_or(end);
        let mut values = Vec::with_capacity(end - first);
        for (index, &y) in series.values[..end].iter().enumerate() {
            // Earlier values are checked too, since the forecast will filter them.
            let z = match y {
                Some(y) => transform.apply(y, index)?,
                None => 0.0,
            };
            if index >= first {
                values.push(z);
            }
        }
        let mut terms = Vec::new();
        for (name, given) in series.regressors.iter() {
            ensure_given(first..end, name, given, series)?;
            terms.push(RegressorTerm::straight(name));
        }
        let observed = series.values[first..end].iter().map(Option::is_some).collect();
        let sample = Self { transform, observed, start: series.start + first as i64, ..Self::of_values(values) };
        Ok(sample.with_terms(series, terms))
    }

    /// The same with the columns of these `terms`, whose regressors are those of the `series` that it was taken from.
    pub fn with_terms(mut self, series: &Series, terms: Vec<RegressorTerm>) -> Self {
        if terms == self.regressor_terms {
            return self;
        }
        let first = (self.start - series.start) as usize;
        self.regressor_values.clear();
        for RegressorTerm { name, shape } in &terms {
            // Lags reach back before the sample.
            let given = series.regressors.values_of(name);
            let mut values = shape.along(&given[..given.len().min(first + self.len())], series.start);
            values.resize(first + self.len(), 0.0);
            self.regressor_values.push(values.split_off(first));
        }
        Self { regressor_terms: terms, ..self }
    }

    pub fn add_column(&mut self, term: RegressorTerm, values: Vec<f64>) -> Column {
        self.regressor_terms.push(term);
        self.regressor_values.push(values);
        Column::Regressor(self.regressor_terms.len() - 1)
    }

    pub fn regressor_columns(&self) -> Vec<Column> {
        (0..self.regressor_terms.len()).map(Column::Regressor).collect()
    }

    /// Untransformed values from t = 1, without gaps or regressors.
    pub fn of_values(values: Vec<f64>) -> Self {
        Self {
            transform: Transform::None,
            observed: vec![true; values.len()],
            values,
            start: 1,
            regressor_terms: Vec::new(),
            regressor_values: Vec::new(),
            effects: Arc::default(),
        }
    }

    /// The noise that the rounding of `series` makes on this scale. A step of one unit is never unusual.
    pub fn resolution(&self, series: &Series) -> f64 {
        let unit = unit_of(series);
        let mean = series.values.iter().flatten().sum::<f64>() / series.observed() as f64;
        match (self.transform.apply(mean, 0), self.transform.apply(mean + unit, 0)) {
            (Ok(low), Ok(high)) => (high - low) / 12_f64.sqrt(),
            _ => 0.0,
        }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn observed_count(&self) -> usize {
        self.observed.iter().filter(|&&is_observed| is_observed).count()
    }

    pub fn has_gaps(&self) -> bool {
        self.observed.contains(&false)
    }

    /// The values of `column` beside the sample's.
    pub fn column(&self, column: Column) -> Vec<f64> {
        column.values(self.start..self.start + self.len() as i64, &self.regressor_values)
    }

    /// The values less the given part of the mean function.
    pub fn less(&self, effects: &[Effect]) -> Vec<f64> {
        let mut values = vec![0.0; self.len()];
        for group in MeanFunction::of(effects).groups() {
            group.add_along(self.start, &mut values, |index, step| self.regressor_values[index][step]);
        }
        for (rest, value) in values.iter_mut().zip(&self.values) {
            *rest = value - *rest;
        }
        values
    }

    /// `values`, which lie beside the sample's, with `None` at its gaps.
    pub fn with_gaps(&self, values: Vec<f64>) -> Vec<Option<f64>> {
        values.into_iter().zip(&self.observed).map(|(value, is_observed)| is_observed.then_some(value)).collect()
    }

    /// The same with every gap interpolated, for rough work that needs a complete series.
    pub fn filled(&self, period: usize) -> Self {
        if !self.has_gaps() {
            return self.clone();
        }
        let period = if period < self.len() { period } else { 1 };
        let fill = |values: &[f64]| interpolate(values, &self.observed, period);
        Self {
            values: fill(&self.values),
            observed: vec![true; self.len()],
            regressor_terms: self.regressor_terms.clone(),
            regressor_values: self.regressor_values.iter().map(|values| fill(values)).collect(),
            effects: self.effects.clone(),
            ..*self
        }
    }
}

/// A regressor must have a value at those of the `indices` at which `series` has one.
fn ensure_given(indices: Range<usize>, name: &str, given: &[Option<f64>], series: &Series) -> Result<()> {
    for index in indices {
        if series.values[index].is_some() && !matches!(given.get(index), Some(Some(_))) {
            return Err(Error::RegressorValueMissing { name: name.to_owned(), t: series.start + index as i64 });
        }
    }
    Ok(())
}
