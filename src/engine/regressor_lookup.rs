//! From a model's regressor back to the column and the row that the user wrote.

use super::history::History;
use crate::error::{Error, FaultKind, Result};
use crate::text::quoted;

/// The most words that a hint lists.
const MOST_LISTED: usize = 12;

impl History {
    pub(super) fn values_of(&self, regressor: &str) -> Option<&[Option<f64>]> {
        let (_, values) = self.regressors.iter().find(|(name, _)| name == regressor)?;
        Some(values)
    }

    /// Refuses a `field` that names something other than a regressor of numbers.
    pub(super) fn ensure_has_numbers(&self, regressor: &str, field: &str) -> Result<()> {
        let mut names: Vec<String> = self.regressors.iter().map(|(name, _)| name.clone()).collect();
        names.retain(|name| self.provenance.word_column_of(name).is_none());
        if names.iter().any(|name| name == regressor) {
            return Ok(());
        }
        let detail = format!("The request has no numeric regressor called {}.", quoted(regressor));
        let hint = if names.is_empty() {
            "Give its values in `regressors`, or name its column in `regressor_columns`.".to_owned()
        } else {
            format!("Use one of {}.", listed(&names))
        };
        Err(FaultKind::Invalid.at(field, detail, hint))
    }

    /// Names a step for a message, such as "row 5 (2024-01-04)".
    pub(super) fn describe_step(&self, step: usize) -> String {
        format!("{} ({})", self.provenance.rows.place(step), self.when(self.start + step as i64))
    }

    /// A job's `error`, with its row and its cause if it is about a regressor's value.
    pub(crate) fn locate(&self, error: Error) -> Error {
        let Error::RegressorValueMissing { name, t } = &error else { return error };
        let Ok(step) = usize::try_from(t - self.start) else { return error };
        let place = self.describe_step(step);
        let column = self.provenance.column_of(name);
        let field = format!("regressors.{column}");
        if let Some(word_column) = self.provenance.word_column_of(name)
            && let Some(word) = word_column.unseen_word_at(step)
        {
            let detail = format!(
                "The regressor {} is {} in {place}, but the model has not seen that word, so its effect is unknown.",
                quoted(column),
                quoted(word)
            );
            return FaultKind::Invalid.at(field, detail, format!("Use one of {}.", listed(&word_column.words)));
        }
        let detail = format!("The regressor {} has no value in {place}.", quoted(column));
        FaultKind::Gap.at(
            field,
            detail,
            "A regressor needs a value at each future step. Fill it in, or lower `horizon`.",
        )
    }
}

fn listed(words: &[String]) -> String {
    let mut listed: Vec<String> = words.iter().take(MOST_LISTED).map(|word| quoted(word)).collect();
    if words.len() > MOST_LISTED {
        listed.push("…".to_owned());
    }
    listed.join(", ")
}
