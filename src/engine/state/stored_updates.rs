//! The part of version 4 that says how updates go on. The order and the types of these fields are the format.

use borsh::{BorshDeserialize, BorshSerialize};

use super::bounded_lists::{recent_list, regressor_list};
use super::envelope::damaged;
use crate::engine::Limits;
use crate::engine::recent_values::RecentValues;
use crate::engine::updater::{Treatment, Updater};
use crate::error::Result;
use crate::forecast::{Ensemble, Forecaster, Monitor};

/// The settings and the recent values for later updates. The defaults give the behaviour of an earlier version.
#[derive(BorshDeserialize, BorshSerialize, Default)]
pub(super) struct StoredUpdates {
    pub seeks_outliers: bool,
    is_catching_up: bool,
    /// This field and the next three are the parts of the monitor that version 2 does not store.
    ages: [u32; 3],
    cause: u8,
    steps_to_clear: u32,
    excess_size: f64,
    revisable: u16,
    #[borsh(deserialize_with = "recent_list")]
    values: Vec<(Option<f64>, StoredTreatment)>,
    #[borsh(deserialize_with = "regressor_list")]
    regressors: Vec<StoredRegressor>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredRegressor {
    name: String,
    #[borsh(deserialize_with = "recent_list")]
    values: Vec<Option<f64>>,
}

#[derive(BorshDeserialize, BorshSerialize)]
enum StoredTreatment {
    Fitted,
    Take,
    Hold,
    AsOutlier,
}

impl StoredUpdates {
    pub fn new(updater: &Updater, recent: &RecentValues, seeks_outliers: bool, limits: &Limits) -> Result<Self> {
        let Monitor { ages, cause, steps_to_clear, excess_size, .. } = updater.monitor;
        let mut values = Vec::new();
        for (&value, treatment) in recent.values.iter().zip(&recent.treatments) {
            let treatment = match treatment {
                Treatment::Fitted => StoredTreatment::Fitted,
                Treatment::Take => StoredTreatment::Take,
                Treatment::Hold => StoredTreatment::Hold,
                Treatment::AsOutlier => StoredTreatment::AsOutlier,
            };
            values.push((value, treatment));
        }
        // Another member of a blend may need a regressor that the principal does not.
        let mut regressors = Vec::new();
        for (name, values) in &recent.regressors {
            if updater.forecasters.all().any(|forecaster| forecaster.model().terms().has_regressor(name)) {
                regressors.push(StoredRegressor { name: name.clone(), values: values.clone() });
            }
        }
        limits.ensure_reply_fits("revisable", values.len() * (1 + regressors.len()))?;
        Ok(Self {
            seeks_outliers,
            is_catching_up: updater.is_catching_up,
            ages,
            cause: cause as u8,
            steps_to_clear,
            excess_size,
            revisable: recent.revisable as u16,
            values,
            regressors,
        })
    }

    /// Restores the updater and the recent values. The `forecasters` and the monitor's `sums` come from the parts that
    /// earlier versions already had.
    pub fn read(self, forecasters: Ensemble<Forecaster>, sums: [f64; 3]) -> Result<(Updater, RecentValues)> {
        let Self { is_catching_up, ages, cause, steps_to_clear, excess_size, .. } = self;
        let mut recent = RecentValues { revisable: self.revisable.into(), ..RecentValues::default() };
        for (value, treatment) in self.values {
            recent.values.push(value);
            recent.treatments.push(match treatment {
                StoredTreatment::Fitted => Treatment::Fitted,
                StoredTreatment::Take => Treatment::Take,
                StoredTreatment::Hold => Treatment::Hold,
                StoredTreatment::AsOutlier => Treatment::AsOutlier,
            });
        }
        recent.regressors =
            self.regressors.into_iter().map(|StoredRegressor { name, values }| (name, values)).collect();
        if !recent.is_sound() || !excess_size.is_finite() || usize::from(cause) >= sums.len() {
            return Err(damaged());
        }
        let monitor = Monitor { sums, ages, cause: cause.into(), steps_to_clear, excess_size };
        Ok((Updater { forecasters, monitor, is_catching_up }, recent))
    }
}
