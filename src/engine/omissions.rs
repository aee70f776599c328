//! Marks as missing the values that a model cannot use: partial sums, and values whose regressors are unknown.

use std::borrow::Cow;
use std::collections::HashSet;

use super::history::History;
use super::provenance::occurs_at;
use crate::estimate::Plan;
use crate::text::quoted;
use crate::warning::Warning;

/// The fewest values that a search needs. With fewer whole steps than this, the partial ones are kept.
const FEWEST_WHOLE_STEPS: usize = 2;

/// What a history is read for.
pub(crate) enum Purpose<'a> {
    /// An estimate that seeks outliers.
    SeeksOutliers,
    /// An estimate that takes the values as they are.
    AsGiven,
    /// A known model that has these regressors, or a job that uses none.
    Known(Vec<&'a str>),
}

impl<'a> Purpose<'a> {
    pub fn of_estimate(plan: &Plan) -> Self {
        if plan.seeks_outliers() { Self::SeeksOutliers } else { Self::AsGiven }
    }

    /// `None` unless the model is known.
    pub fn model_regressors(&self) -> Option<&[&'a str]> {
        match self {
            Self::Known(names) => Some(names),
            Self::SeeksOutliers | Self::AsGiven => None,
        }
    }
}

impl History {
    /// Marks as missing the values that cannot be used for this `purpose`, and warns of each kind.
    pub(crate) fn omit_unusable_values(&mut self, purpose: &Purpose) {
        if let Purpose::SeeksOutliers = purpose {
            self.omit_partial_steps();
        }
        let used: Option<HashSet<&str>> = purpose.model_regressors().map(|names| names.iter().copied().collect());
        self.omit_regressor_gaps(used.as_ref());
        let known = match used {
            Some(names) => names.into_iter().map(str::to_owned).collect(),
            None => self.words_seen_in(self.values.len()),
        };
        self.set_aside_words_except(&known);
    }

    /// The history for a model that is estimated from its first `length` steps, and so knows only the words in those.
    pub(super) fn with_words_of_first(&self, length: usize) -> Cow<'_, Self> {
        let seen = self.words_seen_in(length);
        let words: usize = self.provenance.word_columns.iter().map(|column| column.words.len()).sum();
        if seen.len() == words {
            return Cow::Borrowed(self);
        }
        let mut history = self.clone();
        history.set_aside_words_except(&seen);
        Cow::Owned(history)
    }

    /// Marks partial sums as missing. Their steps remain, so that the forecast's dates are the same whether or not they
    /// are used.
    fn omit_partial_steps(&mut self) {
        let partial_steps = &self.provenance.partial_steps;
        if self.values.iter().flatten().count() < partial_steps.len() + FEWEST_WHOLE_STEPS {
            return;
        }
        for &step in partial_steps {
            if let Some(sum) = self.values.get_mut(step).and_then(Option::take) {
                self.provenance.sums_left_out.push((step, sum));
            }
        }
    }

    /// Marks a value as missing wherever a regressor is missing. If `used` is given, only those regressors count.
    fn omit_regressor_gaps(&mut self, used: Option<&HashSet<&str>>) {
        let mut omitted = vec![false; if self.regressors.is_empty() { 0 } else { self.values.len() }];
        let mut warnings = Vec::new();
        let mut columns_warned_of = HashSet::new();
        let mut regressors_with_gaps = Vec::new();
        for (name, values) in &self.regressors {
            if used.is_some_and(|used| !used.contains(name.as_str())) {
                continue;
            }
            let mut gaps = Vec::new();
            for (step, (value, regressor)) in self.values.iter().zip(values).enumerate() {
                if value.is_some() && regressor.is_none() {
                    omitted[step] = true;
                    gaps.push(step);
                }
            }
            let Some(&first) = gaps.first() else { continue };
            regressors_with_gaps.push(name.clone());
            let column = self.provenance.column_of(name);
            if columns_warned_of.insert(column) {
                let first = self.describe_step(first);
                warnings.push(Warning::RegressorGaps { column: quoted(column), count: gaps.len(), first });
            }
        }
        for (value, is_omitted) in self.values.iter_mut().zip(omitted) {
            if is_omitted {
                *value = None;
            }
        }
        self.provenance.regressors_with_gaps = regressors_with_gaps;
        self.warnings.extend(warnings);
    }

    /// The effect names of the words that occur at an observed step among the first `length`.
    fn words_seen_in(&self, length: usize) -> HashSet<String> {
        let mut seen = HashSet::new();
        for column in &self.provenance.word_columns {
            for word in &column.words {
                let name = column.effect_name(word);
                let values = self.values_of(&name).unwrap_or_default();
                if (0..length).any(|step| self.values[step].is_some() && occurs_at(values, step)) {
                    seen.insert(name);
                }
            }
        }
        seen
    }

    /// Treats each word that has no `known` effect as a gap in its column.
    fn set_aside_words_except(&mut self, known: &HashSet<String>) {
        for index in 0..self.provenance.word_columns.len() {
            let column = &self.provenance.word_columns[index];
            let mut unseen = column.words.clone();
            unseen.retain(|word| !known.contains(&column.effect_name(word)));
            // A model that knows none of the words does not use the column.
            if unseen.len() == column.words.len() {
                continue;
            }
            for word in unseen {
                self.set_aside_word(index, word);
            }
        }
    }

    fn set_aside_word(&mut self, column_index: usize, word: String) {
        let column = &mut self.provenance.word_columns[column_index];
        let effect_name = column.effect_name(&word);
        let Some(position) = self.regressors.iter().position(|(name, _)| *name == effect_name) else { return };
        let (_, own_values) = self.regressors.remove(position);
        let mut steps: Vec<usize> = (0..own_values.len()).filter(|&step| occurs_at(&own_values, step)).collect();
        column.words.retain(|other| *other != word);
        column.unseen.push((word.clone(), own_values));
        for (name, values) in &mut self.regressors {
            if column.has_effect(name) {
                for &step in &steps {
                    values[step] = None;
                }
            }
        }

        let column = quoted(&column.name);
        steps.retain(|&step| matches!(self.values.get(step), Some(Some(_))));
        for &step in &steps {
            self.values[step] = None;
        }
        if let Some(&first) = steps.first() {
            let first = self.describe_step(first);
            self.warnings.push(Warning::UnseenWord { column, word: quoted(&word), count: steps.len(), first });
        }
    }
}
