//! Estimates a model whose regressors may be words. Each word's effect is measured against a baseline word.
//!
//! A model that is posted back must work without any other information. So it lists, with a coefficient of 0, each
//! baseline word and each regressor whose gaps made values missing. Otherwise a baseline could not be told from an
//! unseen word.

use super::history::History;
use super::provenance::WordColumn;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::{Estimate, Plan, estimate};
use crate::forecast::{Intervals, Series};
use crate::model::{Model, Outlier, OutlierKind, Terms};

impl History {
    /// Estimates from the first `length` values.
    pub(super) fn estimate(
        &self,
        length: usize,
        plan: &Plan,
        intervals: Intervals,
        budget: &Budget,
    ) -> Result<Estimate> {
        let values = &self.values[..length];
        let mut baselines = Vec::new();
        for column in &self.provenance.word_columns {
            baselines.extend(self.baseline(column, values));
        }
        let mut regressors = Vec::new();
        for (name, column) in &self.regressors {
            if !baselines.contains(name) {
                regressors.push((name.as_str(), column.as_slice()));
            }
        }
        let series = Series { values, regressors: regressors.into_iter().collect(), ..self.series() };
        let mut estimate = estimate(&series, plan, intervals, budget)?;

        let names = self.regressors_to_list();
        let mut partial_sums = Vec::new();
        for &(step, value) in self.provenance.sums_left_out.iter().filter(|(step, _)| *step < length) {
            partial_sums.push(Outlier { t: self.start + step as i64, kind: OutlierKind::Partial, size: 0.0, value });
        }
        for model in estimate.ensemble.all_mut() {
            list_omissions(model, &names, &partial_sums, plan)?;
        }
        Ok(estimate)
    }

    /// The effect name of the word that occurs most often where `values` are observed. With that as the baseline, the
    /// other effects are most precise.
    fn baseline(&self, column: &WordColumn, values: &[Option<f64>]) -> Option<String> {
        let mut commonest = None;
        let mut highest_count = 0.0;
        for word in &column.words {
            let name = column.effect_name(word);
            let mut count = 0.0;
            for (value, share) in values.iter().zip(self.values_of(&name)?) {
                if value.is_some() {
                    count += share.unwrap_or(0.0);
                }
            }
            if count > highest_count {
                commonest = Some(name);
                highest_count = count;
            }
        }
        commonest
    }

    /// The regressors that a model must name, even if they have no effect.
    fn regressors_to_list(&self) -> Vec<String> {
        let mut names = Vec::new();
        for column in &self.provenance.word_columns {
            names.extend(column.words.iter().map(|word| column.effect_name(word)));
        }
        for name in &self.provenance.regressors_with_gaps {
            // A backtest's window may not know every word.
            if self.values_of(name).is_some() {
                names.push(name.clone());
            }
        }
        names
    }
}

/// Gives `model` a coefficient of 0 for each of the `names` that it lacks, and the `partial_sums` among its outliers.
fn list_omissions(model: &mut Model, names: &[String], partial_sums: &[Outlier], plan: &Plan) -> Result<()> {
    if names.is_empty() && partial_sums.is_empty() {
        return Ok(());
    }
    let mut terms = model.terms().clone();
    terms.outliers.extend(partial_sums);
    terms.outliers.sort_by_key(|outlier| outlier.t);
    for name in names {
        if !terms.has_regressor(name) {
            terms.regressors.push((name.clone(), 0.0));
            if plan.inputs.contains(name) {
                // Any forecast will do for a regressor without an effect.
                terms.inputs.push((name.clone(), Terms::default()));
            }
        }
    }
    *model = Model::new(terms)?;
    Ok(())
}
