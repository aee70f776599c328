//! A model's mean function m_t over consecutive steps, with its regressors matched by name and its calendar effects
//! computed from the dates.

use std::collections::HashMap;

use super::series::Regressors;
use super::zero_leads::ZeroLeads;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::real::add_scaled;
use crate::model::{Model, StepTimes, TransferMemory};

pub(super) struct MeanPath<'a> {
    start: i64,
    length: usize,
    /// In the model's order.
    regressors: Vec<Regressor<'a>>,
    means: Vec<f64>,
    /// If some times are always zero, each step's t when those times are not counted, and `None` at those times.
    open_t: Vec<Option<i64>>,
    /// Each driver's part of the means, and what its transfer function remembers after the last step.
    pub of_drivers: Vec<Vec<f64>>,
    pub memories: Vec<TransferMemory>,
}

struct Regressor<'a> {
    name: &'a str,
    values: &'a [Option<f64>],
}

impl<'a> MeanPath<'a> {
    /// The means of `length` steps from `start`, at which the model's drivers have these `memories`.
    pub fn new(
        model: &'a Model,
        start: i64,
        length: usize,
        given: &Regressors<'a>,
        memories: &[TransferMemory],
        budget: &Budget,
    ) -> Result<Self> {
        let by_name: HashMap<_, _> = given.iter().collect();
        let mut regressors = Vec::new();
        for name in model.terms().regressor_names() {
            let values = match by_name.get(name) {
                Some(values) => values,
                None if length == 0 || model.terms().has_input(name) => &[][..],
                None => return Err(Error::RegressorAbsent { name: name.to_owned() }),
            };
            regressors.push(Regressor { name, values });
        }
        let mut calendar = Vec::new();
        let mut open_t = Vec::new();
        if let Some(terms) = model.terms().calendar.as_ref().filter(|terms| terms.has_effects()) {
            let steps = terms.dated_steps()?;
            let times = StepTimes::new(steps, start, length, budget)?;
            calendar = terms.effects.along(steps, &times, model.terms().transform, budget)?;
            if let Some(zero_times) = &terms.zero_times {
                let open = zero_times.counted(steps)?;
                open_t = times.clock.iter().map(|&local| open.open_step_at(local)).collect();
            }
        }
        let mut path = Self {
            start,
            length,
            regressors,
            means: Vec::new(),
            open_t,
            of_drivers: Vec::new(),
            memories: memories.to_vec(),
        };
        path.means = path.terms_in_t(model, budget)?;
        add_scaled(&mut path.means, 1.0, &calendar);
        path.add_drivers(model, budget)?;
        Ok(path)
    }

    /// Adds the drivers' effects. Their lags count only the steps that are not always zero.
    fn add_drivers(&mut self, model: &Model, budget: &Budget) -> Result<()> {
        let drivers = &model.terms().drivers;
        if drivers.is_empty() {
            return Ok(());
        }
        let times: Vec<i64> = self.open_steps().map(|step| self.t(step)).collect();
        let zero_leads = self.zero_leads();
        for (index, driver) in drivers.iter().enumerate() {
            budget.spend(driver.cost().saturating_mul(self.length))?;
            let effects = driver.along(&self.open_values_of(&driver.name), &times, &mut self.memories[index]);
            let effects = zero_leads.spread(effects, |_| 0.0);
            add_scaled(&mut self.means, 1.0, &effects);
            self.of_drivers.push(effects);
        }
        Ok(())
    }

    /// A regressor's value at each open step, where it has one.
    pub fn open_values_of(&self, name: &str) -> Vec<Option<f64>> {
        let regressor = self.regressors.iter().find(|regressor| regressor.name == name);
        self.open_steps().map(|step| *regressor?.values.get(step)?).collect()
    }

    /// m_t without the calendar effects and the drivers.
    fn terms_in_t(&self, model: &Model, budget: &Budget) -> Result<Vec<f64>> {
        let function = model.mean_function();
        budget.expect(function.cost().saturating_mul(self.length))?;
        let mut means = vec![0.0; self.length];
        for group in function.groups() {
            budget.spend(4 * self.length)?;
            if self.open_t.is_empty() {
                group.add_along(self.start, &mut means, |index, step| self.regressor(index, step));
                continue;
            }
            for step in self.open_steps() {
                means[step] += group.at(self.t(step), |index| self.regressor(index, step));
            }
        }
        Ok(means)
    }

    /// Whether the value is always zero at `step` steps after the start.
    #[inline]
    pub fn is_zero(&self, step: usize) -> bool {
        self.open_t.get(step) == Some(&None)
    }

    /// The steps that are not always zero.
    pub fn open_steps(&self) -> impl Iterator<Item = usize> {
        (0..self.length).filter(|&step| !self.is_zero(step))
    }

    pub fn zero_leads(&self) -> ZeroLeads {
        ZeroLeads((0..self.length).map(|step| self.is_zero(step)).collect())
    }

    /// The t at which the mean function is evaluated for `step`. It does not count times that are always zero.
    #[inline]
    pub fn t(&self, step: usize) -> i64 {
        self.open_t.get(step).copied().flatten().unwrap_or(self.start + step as i64)
    }

    /// The value of the model's regressor of this `index`, and 0 if it has none.
    #[inline]
    pub fn regressor(&self, index: usize, step: usize) -> f64 {
        self.regressors[index].values.get(step).copied().flatten().unwrap_or_default()
    }

    /// m_t at `step`.
    #[inline]
    pub fn at(&self, step: usize) -> Result<f64> {
        for regressor in &self.regressors {
            if !matches!(regressor.values.get(step), Some(Some(_))) {
                let t = self.start + step as i64;
                return Err(Error::RegressorValueMissing { name: regressor.name.to_owned(), t });
            }
        }
        Ok(self.means[step])
    }
}
