//! A forecaster as plain numbers, from which it can be restored.

use super::forecaster::Forecaster;
use super::inputs::model_of;
use super::kalman::{Filter, FilterSnapshot};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::{Model, TransferMemory};

/// What a forecaster knows of outliers beyond its filter's state.
#[derive(Default)]
pub(crate) struct OutlierMemory {
    pub fading: f64,
    pub unit_response: Vec<f64>,
}

/// What a forecaster knows of its regressors' past, in the order of the model's drivers and inputs.
pub(crate) struct RegressorMemory {
    pub transfers: Vec<TransferMemory>,
    pub inputs: Vec<InputMemory>,
}

pub(crate) struct InputMemory {
    pub next_t: i64,
    pub filter: FilterSnapshot,
    pub outliers: OutlierMemory,
}

impl Forecaster {
    pub(crate) fn snapshot(&self, budget: &Budget) -> Result<FilterSnapshot> {
        self.filter.snapshot(budget)
    }

    pub(crate) fn outlier_memory(&self) -> OutlierMemory {
        OutlierMemory { fading: self.fading, unit_response: self.filter.unit_response.clone() }
    }

    pub(crate) fn regressor_memory(&self, budget: &Budget) -> Result<RegressorMemory> {
        let mut inputs = Vec::new();
        for input in &self.inputs {
            inputs.push(InputMemory {
                next_t: input.next_t,
                filter: input.snapshot(budget)?,
                outliers: input.outlier_memory(),
            });
        }
        Ok(RegressorMemory { transfers: self.transfers.clone(), inputs })
    }

    /// Rebuilds a forecaster from saved numbers. Its regressors' past is added by [`Self::restore_regressors`].
    pub(crate) fn restore(model: Model, next_t: i64, snapshot: FilterSnapshot, memory: OutlierMemory) -> Result<Self> {
        let mut filter = Filter::restore(&model, snapshot)?;
        if ![0, filter.state.len()].contains(&memory.unit_response.len()) {
            return Err(Error::InconsistentState);
        }
        filter.unit_response = memory.unit_response;
        Ok(Self {
            filter,
            model,
            next_t,
            fading: memory.fading,
            last_value: None,
            transfers: Vec::new(),
            inputs: Vec::new(),
        })
    }

    pub(crate) fn restore_regressors(&mut self, memory: RegressorMemory) -> Result<()> {
        let terms = self.model.terms();
        if memory.transfers.len() != terms.drivers.len() || memory.inputs.len() != terms.inputs.len() {
            return Err(Error::InconsistentState);
        }
        for (driver, own) in terms.drivers.iter().zip(&memory.transfers) {
            if driver.transfer.as_ref().is_some_and(|transfer| !transfer.fits(own)) {
                return Err(Error::InconsistentState);
            }
        }
        self.transfers = memory.transfers;
        for ((_, input), own) in terms.inputs.iter().zip(memory.inputs) {
            self.inputs.push(Self::restore(model_of(input)?, own.next_t, own.filter, own.outliers)?);
        }
        Ok(())
    }
}
