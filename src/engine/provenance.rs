//! What a history remembers of the rows and words that it was made from.

/// The longest `column=word`, in bytes. Every model of an ensemble has a copy of it.
pub(crate) const LONGEST_EFFECT_NAME: usize = 200;

#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    pub word_columns: Vec<WordColumn>,
    pub rows: RowsOfSteps,
    /// The first or last steps whose sums cover only a part of them.
    pub partial_steps: Vec<usize>,
    /// The partial steps that a search has left out, each with its sum.
    pub sums_left_out: Vec<(usize, f64)>,
    /// In an update, the steps that have a row although the state has already seen them.
    pub revised_steps: Vec<usize>,
    /// Whether a step without a row counts as 0.
    pub gaps_are_zeros: bool,
    /// The regressors whose gaps have made a value missing.
    pub regressors_with_gaps: Vec<String>,
}

impl Provenance {
    pub(super) fn word_column_of(&self, regressor: &str) -> Option<&WordColumn> {
        self.word_columns.iter().find(|column| column.has_effect(regressor))
    }

    /// The name that the user gave: `sky` for `sky=rain`.
    pub(super) fn column_of<'a>(&'a self, regressor: &'a str) -> &'a str {
        self.word_column_of(regressor).map_or(regressor, |column| &column.name)
    }
}

/// A regressor whose values are words. The history holds one indicator regressor for each word, which is 1 where that
/// word occurs and 0 elsewhere.
#[derive(Clone, Debug)]
pub(crate) struct WordColumn {
    pub name: String,
    pub words: Vec<String>,
    /// The words whose effect is unknown, with their values. They are no longer among the regressors.
    pub unseen: Vec<(String, Vec<Option<f64>>)>,
}

impl WordColumn {
    /// What a model calls the effect of `word`.
    pub fn effect_name(&self, word: &str) -> String {
        format!("{}={word}", self.name)
    }

    pub fn has_effect(&self, effect_name: &str) -> bool {
        word_of(effect_name, &self.name).is_some_and(|word| self.words.iter().any(|own| own == word))
    }

    pub(super) fn unseen_word_at(&self, step: usize) -> Option<&str> {
        let (word, _) = self.unseen.iter().find(|(_, values)| occurs_at(values, step))?;
        Some(word)
    }
}

/// The word in `effect_name`, if that has the form `column=word`.
pub(crate) fn word_of<'a>(effect_name: &'a str, column: &str) -> Option<&'a str> {
    effect_name.strip_prefix(column)?.strip_prefix('=')
}

/// Whether the word with these indicator `values` occurs at `step`, in at least some of its rows.
pub(super) fn occurs_at(values: &[Option<f64>], step: usize) -> bool {
    matches!(values.get(step), Some(Some(share)) if *share > 0.0)
}

/// The rows of the input that each step came from, for messages. Only a series with regressors keeps this.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowsOfSteps {
    /// The rows of each step, or `None` for a step that has none.
    pub spans: Vec<Option<RowSpan>>,
    /// The number of rows. The future entries in a regressor's list are numbered from here on.
    pub count: usize,
    /// Whether the input was a table, whose rows count from 1, rather than a list, whose entries count from 0.
    pub is_table: bool,
}

/// The lowest and highest number among the rows of one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RowSpan {
    pub first: u32,
    pub last: u32,
}

impl RowsOfSteps {
    pub(super) fn place(&self, step: usize) -> String {
        let (one, several) = if self.is_table { ("row", "rows") } else { ("entry", "entries") };
        match self.spans.get(step) {
            None => format!("entry {}", self.count + step - self.spans.len()),
            Some(None) => "a skipped step".to_owned(),
            Some(Some(RowSpan { first, last })) if first == last => format!("{one} {first}"),
            Some(Some(RowSpan { first, last })) => format!("{several} {first} to {last}"),
        }
    }
}
