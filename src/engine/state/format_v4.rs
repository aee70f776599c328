//! Version 4 of a state: version 3's parts, followed by these. The order and the types of these fields are the format.

use borsh::{BorshDeserialize, BorshSerialize};

use super::bounded_lists::{columns, short_list};
use super::envelope::damaged;
use super::stored_updates::StoredUpdates;
use crate::calendar::date_time;
use crate::engine::Engine;
use crate::engine::json::FURTHEST_T;
use crate::engine::observed_sums::{ObservedSum, ObservedSums};
use crate::error::Result;
use crate::forecast::{
    Ensemble, Events, FilterSnapshot, Forecaster, InputMemory, OutlierMemory, RandomEvents, RegressorMemory,
};
use crate::model::TransferMemory;

#[derive(BorshDeserialize, BorshSerialize)]
pub(super) struct Version4Fields {
    pub events: StoredEvents,
    pub regressors: StoredRegressors,
    pub observed: Option<StoredSums>,
    pub updates: StoredUpdates,
}

impl Version4Fields {
    pub fn of_earlier_version() -> Self {
        Self {
            events: StoredEvents::EARLIER,
            regressors: StoredRegressors::default(),
            observed: None,
            updates: StoredUpdates::default(),
        }
    }
}

#[derive(BorshDeserialize, BorshSerialize)]
pub(super) struct StoredEvents {
    /// For lasting and for passing events, the number expected in one step and the mean square of their sizes.
    lasting: [f64; 2],
    passing: [f64; 2],
    /// Whether the intervals cover both interpretations of a final surprise, as a spike and as a shift.
    spans_both_readings: bool,
}

impl StoredEvents {
    /// The values that give the behaviour of a state from before version 4.
    const EARLIER: Self = Self { lasting: [0.0; 2], passing: [0.0; 2], spans_both_readings: true };

    pub fn new(events: Events) -> Self {
        let stored = |kind: RandomEvents| [kind.expected, kind.mean_square];
        Self {
            lasting: stored(events.lasting),
            passing: stored(events.passing),
            spans_both_readings: events.other_reading.is_some_and(|other| other.spans_both),
        }
    }

    pub fn complete(&self, forecasters: &mut Ensemble<Forecaster>) {
        let Some(calibration) = &mut forecasters.calibration else { return };
        let restored = |[expected, mean_square]: [f64; 2]| RandomEvents { expected, mean_square };
        calibration.events.lasting = restored(self.lasting);
        calibration.events.passing = restored(self.passing);
        if let Some(other) = &mut calibration.events.other_reading {
            other.spans_both = self.spans_both_readings;
        }
    }
}

/// What the filters remember of their regressors. It is empty for earlier versions, whose models had no drivers.
#[derive(BorshDeserialize, BorshSerialize, Default)]
pub(super) struct StoredRegressors {
    /// One entry for each filter, in the order of the version 1 record.
    #[borsh(deserialize_with = "short_list")]
    memories: Vec<StoredMemory>,
}

#[derive(BorshDeserialize, BorshSerialize, Default)]
struct StoredMemory {
    #[borsh(deserialize_with = "short_list")]
    transfers: Vec<StoredTransfer>,
    #[borsh(deserialize_with = "short_list")]
    inputs: Vec<StoredInput>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredTransfer {
    inputs: Vec<f64>,
    outputs: Vec<f64>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredInput {
    next_t: i64,
    state: Vec<f64>,
    variance: Option<f64>,
    #[borsh(deserialize_with = "columns")]
    spread: Vec<Vec<f64>>,
    fading: f64,
    unit_response: Vec<f64>,
}

impl StoredRegressors {
    pub fn new(forecasters: &Ensemble<Forecaster>, engine: Engine) -> Result<Self> {
        let mut memories = Vec::new();
        let mut numbers = 0;
        for forecaster in forecasters.all() {
            let memory = forecaster.regressor_memory(engine.budget)?;
            let mut stored = StoredMemory::default();
            for TransferMemory { inputs, outputs } in memory.transfers {
                numbers += inputs.len() + outputs.len();
                stored.transfers.push(StoredTransfer { inputs, outputs });
            }
            for InputMemory { next_t, filter, outliers } in memory.inputs {
                let FilterSnapshot { state, variance, spread } = filter;
                let OutlierMemory { fading, unit_response } = outliers;
                numbers += state.len() * (1 + spread.len());
                stored.inputs.push(StoredInput { next_t, state, variance, spread, fading, unit_response });
            }
            engine.limits.ensure_reply_fits("include", numbers)?;
            memories.push(stored);
        }
        Ok(Self { memories })
    }

    pub fn complete(self, forecasters: &mut Ensemble<Forecaster>) -> Result<()> {
        let mut memories = self.memories.into_iter();
        for forecaster in forecasters.all_mut() {
            let stored = memories.next().unwrap_or_default();
            let mut memory = RegressorMemory { transfers: Vec::new(), inputs: Vec::new() };
            for StoredTransfer { inputs, outputs } in stored.transfers {
                memory.transfers.push(TransferMemory { inputs, outputs });
            }
            for StoredInput { next_t, state, variance, spread, fading, unit_response } in stored.inputs {
                let is_finite = unit_response.iter().chain([&fading]).all(|number| number.is_finite());
                if !is_finite || next_t.unsigned_abs() > 2 * FURTHEST_T.unsigned_abs() {
                    return Err(damaged());
                }
                let filter = FilterSnapshot { state, variance, spread };
                memory.inputs.push(InputMemory { next_t, filter, outliers: OutlierMemory { fading, unit_response } });
            }
            forecaster.restore_regressors(memory)?;
        }
        Ok(())
    }
}

#[derive(BorshDeserialize, BorshSerialize)]
pub(super) struct StoredSums {
    known_after: i64,
    #[borsh(deserialize_with = "short_list")]
    sums: Vec<StoredSum>,
}

#[derive(BorshDeserialize, BorshSerialize)]
struct StoredSum {
    start: i64,
    sum: f64,
    missing: u32,
}

impl StoredSums {
    pub fn new(observed: &ObservedSums) -> Self {
        let mut sums = Vec::new();
        for &ObservedSum { start, sum, missing } in &observed.sums {
            // A sum that has overflowed is refused only when it is asked for.
            let sum = if sum.is_nan() { f64::INFINITY } else { sum };
            sums.push(StoredSum { start, sum, missing: missing.try_into().unwrap_or(u32::MAX) });
        }
        Self { known_after: observed.known_after, sums }
    }

    pub fn read(self) -> Result<ObservedSums> {
        let mut sums = Vec::new();
        for StoredSum { start, sum, missing } in self.sums {
            date_time(start).ok_or_else(damaged)?;
            sums.push(ObservedSum { start, sum, missing: missing.into() });
        }
        Ok(ObservedSums { known_after: self.known_after, sums })
    }
}
