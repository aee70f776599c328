//! A model's m_t along a stretch of time, with its regressors matched by name.

use std::collections::HashMap;

use super::series::Regressors;
use crate::error::{Error, Result};
use crate::model::{MeanFunction, Model};

pub(super) struct MeanPath<'a> {
    function: &'a MeanFunction,
    start: i64,
    /// In the model's order.
    regressors: Vec<Regressor<'a>>,
    /// About how many operations a step costs.
    pub cost: usize,
}

struct Regressor<'a> {
    name: &'a str,
    values: &'a [Option<f64>],
}

impl<'a> MeanPath<'a> {
    pub fn new(model: &'a Model, start: i64, given: &Regressors<'a>) -> Result<Self> {
        let by_name: HashMap<_, _> = given.iter().collect();
        let mut regressors = Vec::new();
        for (name, _) in &model.terms().regressors {
            let Some(values) = by_name.get(name.as_str()) else {
                return Err(Error::RegressorAbsent { name: name.clone() });
            };
            regressors.push(Regressor { name, values });
        }
        let function = model.mean_function();
        Ok(Self { function, start, regressors, cost: function.cost() })
    }

    /// m_t at `step` steps after the start.
    #[inline]
    pub fn at(&self, step: usize) -> Result<f64> {
        let t = self.start + step as i64;
        for regressor in &self.regressors {
            if !matches!(regressor.values.get(step), Some(Some(_))) {
                return Err(Error::RegressorValueMissing { name: regressor.name.to_owned(), t });
            }
        }
        Ok(self.function.at(t, |index| self.regressors[index].values[step].unwrap_or_default()))
    }
}
