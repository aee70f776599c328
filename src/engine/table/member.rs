//! One series of a table, with its name and all that is asked about it.

use crate::engine::backtest::Windows;
use crate::engine::history::History;
use crate::engine::options::ForecastOptions;
use crate::engine::specification::Specification;
use crate::error::Result;

#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub id: String,
    /// Each key's name and text, such as region and North.
    pub keys: Vec<(String, String)>,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub history: History,
    pub specification: Specification,
    pub options: ForecastOptions,
    /// The windows, which only a backtest uses.
    pub windows: Windows,
}

/// The outcome for a total, or for a series that could be read.
pub(crate) struct Answer<Report, Note> {
    /// The series as the job saw it. With totals, it has been extended to the table's dates.
    pub member: Member,
    /// What the caller noted while it read the series. A total has none.
    pub note: Option<Note>,
    pub report: Result<Report>,
}

impl Label {
    /// The label whose id is its keys' texts, such as "North / tea".
    pub fn of_keys(keys: Vec<(String, String)>) -> Self {
        let texts: Vec<&str> = keys.iter().map(|(_, text)| text.as_str()).filter(|text| !text.is_empty()).collect();
        Self { id: texts.join(" / "), keys }
    }

    /// The text of this `key`, which is empty if the label lacks the key.
    pub fn text_of(&self, key: &str) -> &str {
        self.keys.iter().find(|(name, _)| name == key).map_or("", |(_, text)| text)
    }
}
