//! A number for each time of the week, on the local clock.

use crate::calendar::slot_of;

/// The values of Monday's slots, then Tuesday's, and so on. Every day has the same number of slots, at least one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WeekProfile(pub Vec<f64>);

impl WeekProfile {
    #[inline]
    pub fn at(&self, local: i64) -> f64 {
        self.0[slot_of(local, self.0.len())]
    }

    /// Its values at each of these local times.
    pub fn along(&self, clock: &[i64]) -> Vec<f64> {
        clock.iter().map(|&local| self.at(local)).collect()
    }

    pub fn days(&self) -> Vec<&[f64]> {
        self.0.chunks(self.0.len() / 7).collect()
    }
}
