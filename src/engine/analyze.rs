//! What follows from a model alone: its roots, its moments, and the form and errors of its forecasts.

use num_complex::Complex64;

use super::Engine;
use super::limits::count_within;
use super::specification::ModelWithJson;
use crate::error::Result;
use crate::forecast::Eventual;
use crate::model::moments::{ErrorMoments, Moments};
use crate::model::roots;
use crate::warning::Warning;

const DEFAULT_HORIZON: usize = 10;

pub(crate) struct Analysis {
    /// φ*₁, φ*₂, … in the whole left side, 1 − φ*₁B − ….
    pub expanded_ar: Vec<f64>,
    /// The coefficients of the whole right side, in the sign convention that the model was written in.
    pub expanded_ma: Vec<f64>,
    pub ar_roots: Vec<Complex64>,
    pub ma_roots: Vec<Complex64>,
    /// `None` unless the model is stationary.
    pub moments: Option<Moments>,
    pub errors: ErrorMoments,
    /// The form of the eventual forecast function, without its coefficients, which depend on a history.
    pub eventual: Eventual,
    pub warnings: Vec<Warning>,
}

impl Engine<'_> {
    /// Analyses a model up to lag and lead `horizon`.
    pub fn analyze(self, written: &ModelWithJson, horizon: Option<usize>) -> Result<Analysis> {
        let model = &written.model;
        let horizon = horizon.unwrap_or(DEFAULT_HORIZON);
        count_within("horizon", "rows of a matrix", horizon, self.limits.matrix)?;
        self.expect_numbers(4 * horizon * horizon)?;
        Ok(Analysis {
            expanded_ar: model.full_ar()[1..].iter().map(|c| -c).collect(),
            expanded_ma: model.full_ma()[1..].iter().map(|c| written.json.ma_sign() * c).collect(),
            moments: model.moments(horizon, self.budget)?,
            errors: model.error_moments(horizon, self.budget)?,
            ar_roots: roots::of_factors(&model.terms().ar_factors(), self.budget)?,
            ma_roots: roots::of_factors(&model.terms().ma_factors(), self.budget)?,
            eventual: Eventual::form(model, self.budget)?,
            warnings: model.warnings(),
        })
    }
}
