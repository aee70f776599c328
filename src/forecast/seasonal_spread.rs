//! How the size of errors varies through a season: small at night, large at rush hour and before Christmas.

use crate::calendar::slot_of;
use crate::model::Model;

/// Factors on the error variance, one for each of several equal parts of a season.
#[derive(Clone, Debug)]
pub(crate) struct SeasonalSpread {
    pub season: Season,
    pub factors: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Season {
    /// A season of this many steps, which begins at t = 1.
    Steps(f64),
    /// A day on the local clock of the model's calendar.
    Day,
    Week,
}

impl Season {
    /// Which of the season's equal `parts` step `t` lies in; `None` if that needs a time which is not known.
    pub fn part_at(self, t: i64, parts: usize, model: &Model) -> Option<usize> {
        let clock = || model.terms().calendar.as_ref()?.steps.as_ref()?.clock(t);
        match self {
            Self::Steps(period) => Some(((t as f64 - 0.5).rem_euclid(period) / period * parts as f64) as usize % parts),
            Self::Day => Some(slot_of(clock()?, 7 * parts) % parts),
            Self::Week => Some(slot_of(clock()?, parts)),
        }
    }
}

impl SeasonalSpread {
    pub const MOST_PARTS: usize = 24;

    /// The factor on the standard deviation at step `t`.
    pub fn scale_at(&self, t: i64, model: &Model) -> f64 {
        self.season.part_at(t, self.factors.len(), model).map_or(1.0, |part| self.factors[part].sqrt())
    }

    /// Whether the numbers could have come from an estimation.
    pub(super) fn is_consistent(&self) -> bool {
        let is_positive = |number: &f64| number.is_finite() && *number > 0.0;
        let has_length = match self.season {
            Season::Steps(period) => is_positive(&period),
            Season::Day | Season::Week => true,
        };
        has_length && (1..=Self::MOST_PARTS).contains(&self.factors.len()) && self.factors.iter().all(is_positive)
    }
}
