//! Version 4 of a state: version 3's parts, and then this one. The order and the types of these fields are the format.

use borsh::{BorshDeserialize, BorshSerialize};

use crate::forecast::{Ensemble, Events, Forecaster, RandomEvents};

#[derive(BorshDeserialize, BorshSerialize)]
pub(super) struct StoredEvents {
    /// The number that is expected in one step, and the mean square of their sizes.
    lasting: [f64; 2],
    passing: [f64; 2],
    /// Whether limits reach over both readings of a last surprise.
    spans_both_readings: bool,
}

impl StoredEvents {
    /// What an earlier version means.
    pub const EARLIER: Self = Self { lasting: [0.0; 2], passing: [0.0; 2], spans_both_readings: true };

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
