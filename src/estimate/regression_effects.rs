//! The effects that were selected for a sample and taken out of it. Every model of an ensemble has them.

use std::sync::Arc;

use crate::forecast::AlternativeExplanation;
use crate::model::{CalendarEffects, Column, Effect, Group, MeanFunction, Outlier, USUAL_FADING_RATE, is_harmonic_of};

#[derive(Clone)]
pub(super) struct RegressionEffects {
    /// In order of time.
    pub outliers: Vec<Outlier>,
    pub fading_rate: f64,
    /// The other reading of the last outlier, if it is too recent to be sure of.
    pub other_reading: Option<AlternativeExplanation>,
    /// Harmonics, and changes of slope.
    pub in_t: Vec<Effect>,
    /// Season effects and harmonics from other series, which cost this one no degrees of freedom.
    pub borrowed: Vec<Effect>,
    pub calendar: Arc<CalendarEffects>,
    /// About how many free coefficients the profile of the week is worth.
    pub profile_degrees_of_freedom: f64,
}

impl Default for RegressionEffects {
    fn default() -> Self {
        Self {
            outliers: Vec::new(),
            fading_rate: USUAL_FADING_RATE,
            other_reading: None,
            in_t: Vec::new(),
            borrowed: Vec::new(),
            calendar: Arc::default(),
            profile_degrees_of_freedom: 0.0,
        }
    }
}

impl RegressionEffects {
    pub fn is_empty(&self) -> bool {
        self.outliers.is_empty() && self.in_t.is_empty() && self.calendar.is_empty()
    }

    /// The sum of its harmonics at `length` steps from `start`.
    pub fn harmonics_along(&self, start: i64, length: usize) -> Vec<f64> {
        let mut sums = vec![0.0; length];
        for group in MeanFunction::of(&self.in_t).groups() {
            if let Group::Wave(wave) = group {
                wave.add_along(start, &mut sums);
            }
        }
        sums
    }

    /// Those of `in_t` that still matter after a seasonal difference of this `period`, if there is one.
    pub fn in_t_beside(&self, differenced_period: Option<usize>) -> Vec<Effect> {
        let is_removed = |effect: &Effect| match (effect.column, differenced_period) {
            (Column::Wave { period: length, .. }, Some(period)) => is_harmonic_of(period as f64, length),
            _ => false,
        };
        self.in_t.iter().copied().filter(|effect| !is_removed(effect)).collect()
    }
}
