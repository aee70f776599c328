//! What a column's name and its cells say about it.

use crate::input::number::{is_missing, is_number};
use crate::input::time::is_time;

pub(super) const DATE_NAMES: &str = "date ds day dates datetime timestamp time month quarter year week period datum zeit jahr monat tag fecha mois année";

/// The kind of thing that a cell holds, or that most cells of a column do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Empty,
    Time,
    Number,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        if is_missing(cell) {
            Self::Empty
        } else if is_number(cell) {
            Self::Number
        } else if is_time(cell) {
            Self::Time
        } else {
            Self::Text
        }
    }

    /// A few words do not make a column text: they are faults in it, and are reported as such.
    pub fn commonest<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let kinds: Vec<Self> = cells.map(Self::of).collect();
        let mut commonest = Self::Empty;
        let mut highest_count = 0;
        // The earlier wins a tie.
        for candidate in [Self::Time, Self::Number, Self::Text] {
            let count = kinds.iter().filter(|&&kind| kind == candidate).count();
            if count > highest_count {
                commonest = candidate;
                highest_count = count;
            }
        }
        commonest
    }
}

pub(super) struct Column {
    /// Empty where the table gives none.
    pub name: String,
    pub kind: Kind,
}

impl Column {
    /// Whether the name, in any case, is one of the words in `names`.
    pub fn is_named(&self, names: &str) -> bool {
        is_among(&self.name.to_lowercase(), names)
    }

    /// Whether any word of the name, as in "Order Date" or "created_at", speaks of time.
    pub fn has_date_name(&self) -> bool {
        let name = self.name.to_lowercase();
        let mut words = name.split(|c: char| !c.is_alphabetic());
        name.ends_with("_at") || words.any(|word| is_among(word, DATE_NAMES))
    }
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}
