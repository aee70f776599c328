//! A model as weights on past shocks and on past values.

use super::Engine;
use super::limits::count_within;
use crate::error::Result;
use crate::model::Model;
use crate::warning::Warning;

const DEFAULT_COUNT: usize = 20;

pub(crate) struct Weights {
    pub psi: Vec<f64>,
    /// The π weights. Like `by_lead`, they are `None` if the model is not invertible.
    pub pi: Option<Vec<f64>>,
    pub by_lead: Option<Vec<Vec<f64>>>,
    pub smoothing_constant: Option<f64>,
    pub warnings: Vec<Warning>,
}

impl Engine<'_> {
    /// Computes `count` weights of each kind. If `leads` is given, a model that is not invertible is refused.
    pub fn weights(self, model: &Model, count: Option<usize>, leads: Option<usize>) -> Result<Weights> {
        let rows = count_within("leads", "rows of weights", leads.unwrap_or(1), self.limits.matrix)?;
        let most = if rows > 1 { self.limits.matrix } else { self.limits.horizon };
        let count = count_within("count", "weights", count.unwrap_or(DEFAULT_COUNT), most)?;
        self.expect_numbers((rows + 2) * count)?;

        let mut pi = None;
        let mut by_lead = None;
        if model.is_invertible() || leads.is_some() {
            by_lead = Some(model.lead_weights(rows, count, self.budget)?);
            pi = Some(model.pi_weights(count, self.budget)?);
        }
        Ok(Weights {
            psi: model.psi_weights(count, self.budget)?,
            pi,
            by_lead,
            smoothing_constant: model.smoothing_constant(),
            warnings: model.warnings(),
        })
    }
}
