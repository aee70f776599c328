//! What a regressor's cells hold: numbers, yes and no, or a few words. Tables and lists are judged alike.

use std::collections::HashMap;

use super::number::{is_missing, is_number, is_word_for_missing};
use crate::engine::{LONGEST_EFFECT_NAME, WordColumn, word_of};
use crate::error::{Error, FaultKind, Result};
use crate::text::quoted;

/// The most different words in a regressor. It is enough for the weeks of a year; a column with more is free text or
/// names.
const MOST_WORDS: usize = 60;
const YES: [&str; 3] = ["true", "yes", "y"];
const NO: [&str; 3] = ["false", "no", "n"];

/// What a given model expects a regressor's column to hold.
pub(crate) enum Expected {
    Anything,
    Numbers,
    Words(Vec<String>),
}

impl Expected {
    /// What a model with these `regressors` expects of `column`. A name like `column=word` stands for a word, unless
    /// the data has a regressor of that whole name (`is_given`).
    pub fn of(column: &str, regressors: &[&str], is_given: impl Fn(&str) -> bool) -> Self {
        let mut words = Vec::new();
        for &name in regressors {
            if name == column {
                return Self::Numbers;
            }
            if let Some(word) = word_of(name, column)
                && !is_given(name)
            {
                words.push(word.to_owned());
            }
        }
        if words.is_empty() { Self::Anything } else { Self::Words(words) }
    }
}

/// One regressor as it was written.
pub(crate) struct RegressorCells<'a> {
    pub name: &'a str,
    pub cells: &'a [&'a str],
    pub expected: &'a Expected,
    /// The request's field that the cells came from.
    pub field: &'a str,
    /// Where the user will find the cell with this index.
    pub place: &'a dyn Fn(usize) -> String,
}

pub(crate) enum Content {
    /// Numbers, which the caller parses by the rules of its own format.
    Numbers,
    /// 1 for yes and 0 for no.
    Flags(Vec<Option<f64>>),
    Words(Words),
}

pub(crate) struct Words {
    pub column: WordColumn,
    /// For each cell, the index of its word in `spellings`.
    indices: Vec<Option<usize>>,
    /// The different words, in the order in which they were met.
    spellings: Vec<String>,
}

impl Words {
    pub fn cell_count(&self) -> usize {
        self.indices.len()
    }

    /// 1 where `word` stands, and 0 where another does.
    pub fn values_of(&self, word: &str) -> Vec<Option<f64>> {
        let own = self.spellings.iter().position(|spelling| spelling == word);
        self.indices.iter().map(|index| index.map(|index| f64::from(Some(index) == own))).collect()
    }
}

impl RegressorCells<'_> {
    /// Decides what the cells hold. A single number makes the column numeric, so that a typing error in it is refused,
    /// and not given an effect as a word.
    pub fn content(&self) -> Result<Content> {
        if let Expected::Words(known) = self.expected {
            return Ok(Content::Words(self.words(known)?));
        }
        let is_text = |cell: &&str| !is_missing(cell) && !is_number(cell) && !is_word_for_missing(cell);
        let first_text = self.cells.iter().position(is_text);
        if first_text.is_some()
            && let Some(flags) = self.flags()
        {
            return Ok(Content::Flags(flags));
        }
        let first_number = self.cells.iter().position(|cell| is_number(cell));
        if let (Some(text), Some(number)) = (first_text, first_number) {
            return Err(self.mixed(text, number));
        }
        let has_only_words = first_number.is_none() && self.cells.iter().any(|cell| is_word(cell));
        if has_only_words && matches!(self.expected, Expected::Anything) {
            return Ok(Content::Words(self.words(&[])?));
        }
        Ok(Content::Numbers)
    }

    /// `None` unless every cell is yes, no or missing.
    fn flags(&self) -> Option<Vec<Option<f64>>> {
        let mut flags = Vec::with_capacity(self.cells.len());
        for &cell in self.cells {
            let is_among = |words: [&str; 3]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
            if cell == "1" || is_among(YES) {
                flags.push(Some(1.0));
            } else if cell == "0" || is_among(NO) {
                flags.push(Some(0.0));
            } else if is_missing(cell) {
                flags.push(None);
            } else {
                return None;
            }
        }
        Some(flags)
    }

    /// Reads the cells as words. Those that differ only in case are one word, spelt as the model has it, or else as it
    /// first appears.
    fn words(&self, known: &[String]) -> Result<Words> {
        let mut spellings = known.to_vec();
        let mut index_of: HashMap<String, usize> = HashMap::new();
        for (index, word) in known.iter().enumerate() {
            index_of.entry(word.to_lowercase()).or_insert(index);
        }
        let mut indices = Vec::with_capacity(self.cells.len());
        for (position, &cell) in self.cells.iter().enumerate() {
            if !is_word(cell) {
                indices.push(None);
                continue;
            }
            let index = *index_of.entry(cell.to_lowercase()).or_insert(spellings.len());
            if index == spellings.len() {
                self.ensure_room_for(position, spellings.len() - known.len())?;
                spellings.push(cell.to_owned());
            }
            indices.push(Some(index));
        }
        // Sorted, so that no result depends on the order of the rows.
        let mut words = spellings.clone();
        words.sort_by_cached_key(|word| word.to_lowercase());
        let column = WordColumn { name: self.name.to_owned(), words, unseen: Vec::new() };
        Ok(Words { column, indices, spellings })
    }

    /// Refuses the new word at `position` if it is one too many, or if its effect's name would be too long.
    fn ensure_room_for(&self, position: usize, words_so_far: usize) -> Result<()> {
        let cell = self.describe(position);
        let name = quoted(self.name);
        if words_so_far == MOST_WORDS {
            let detail = format!(
                "The regressor {name} has more than {MOST_WORDS} different words: {cell} is the first beyond that \
                 limit."
            );
            let hint = "Each word gets an effect of its own. Group the words into a few categories, or leave the \
                regressor out.";
            return Err(FaultKind::OverLimit.at(self.field, detail, hint));
        }
        if self.name.len() + "=".len() + self.cells[position].len() > LONGEST_EFFECT_NAME {
            let detail = format!(
                "Together, the regressor's name {name} and the word {cell} are over {LONGEST_EFFECT_NAME} bytes long."
            );
            return Err(FaultKind::OverLimit.at(self.field, detail, "Use a shorter name, or shorter words."));
        }
        Ok(())
    }

    fn mixed(&self, text: usize, number: usize) -> Error {
        let detail = format!("{} is not a number, but {} is one.", self.describe(text), self.describe(number));
        let hint =
            "A regressor must be all numbers or all words. Correct the value, or leave it empty if it is missing.";
        FaultKind::Invalid.at(self.field, detail, hint)
    }

    fn describe(&self, position: usize) -> String {
        format!("{} in {}", quoted(self.cells[position]), (self.place)(position))
    }
}

/// Whether a cell in a column of words is a word. "none" is a gap among numbers, but a word beside "tv" and "radio".
fn is_word(cell: &str) -> bool {
    !is_missing(cell) || cell.eq_ignore_ascii_case("none")
}
