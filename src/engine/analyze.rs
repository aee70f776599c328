//! What follows from a model alone: its roots, its moments, and how its forecast errors move together.

use num_complex::Complex64;

use super::Engine;
use super::limits::count_within;
use crate::error::Result;
use crate::model::moments::{ErrorMoments, Moments};
use crate::model::{Model, roots};
use crate::warning::Warning;

const DEFAULT_HORIZON: usize = 10;

pub(crate) struct Analysis {
    pub ar_roots: Vec<Complex64>,
    pub ma_roots: Vec<Complex64>,
    /// `None` unless the model is stationary.
    pub moments: Option<Moments>,
    pub errors: ErrorMoments,
    pub warnings: Vec<Warning>,
}

impl Engine<'_> {
    /// Up to lag and lead `horizon`.
    pub fn analyze(self, model: &Model, horizon: Option<usize>) -> Result<Analysis> {
        let horizon = horizon.unwrap_or(DEFAULT_HORIZON);
        count_within("horizon", "rows of a matrix", horizon, self.limits.matrix)?;
        self.expect_numbers(3 * horizon * horizon)?;
        Ok(Analysis {
            moments: model.moments(horizon, self.budget)?,
            errors: model.error_moments(horizon, self.budget)?,
            ar_roots: roots::of_factors(&model.terms().ar_factors(), self.budget)?,
            ma_roots: roots::of_factors(&model.terms().ma_factors(), self.budget)?,
            warnings: model.warnings(),
        })
    }
}
