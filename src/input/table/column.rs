//! What a column's name and its cells say about it.

use crate::input::number::{is_missing, is_number, is_word_for_missing};
use crate::input::time::{is_date_name, is_time};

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
        if is_missing(cell) || is_word_for_missing(cell) {
            Self::Empty
        } else if is_number(cell) {
            Self::Number
        } else if is_time(cell) {
            Self::Time
        } else {
            Self::Text
        }
    }

    /// The commonest kind among the `cells`. A few words do not make a column text: they are reported as errors in it.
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
    /// The name is empty if the table gives none.
    pub name: String,
    /// Other names for the column, such as its cells in the other rows of a heading.
    pub aliases: Vec<String>,
    pub kind: Kind,
}

impl Column {
    /// Whether the name, in any case, is one of the words in `names`.
    pub fn is_named(&self, names: &str) -> bool {
        let name = self.name.to_lowercase();
        let name = name.strip_prefix('#').filter(|rest| !rest.is_empty()).unwrap_or(&name);
        names.split(' ').any(|known| known == name)
    }

    pub fn has_date_name(&self) -> bool {
        is_date_name(&self.name)
    }

    /// Whether `text` is the column's name or one of its aliases, ignoring case and line breaks.
    pub fn answers_to(&self, text: &str) -> bool {
        let text = normalized(text);
        !text.is_empty() && self.aliases.iter().chain([&self.name]).any(|name| normalized(name) == text)
    }
}

/// A name in lower case, with one space for each run of spaces and line breaks.
pub(super) fn normalized(name: &str) -> String {
    name.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}
