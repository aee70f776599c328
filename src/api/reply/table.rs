//! A reply's list of flat rows as one table, which CSV and aligned text both write.

use serde::Serialize;
use serde_json::value::RawValue;

use super::anomalies::ANOMALY_COLUMNS;
use super::input::InputReport;
use super::warning::WarningRow;
use crate::api::Result;
use crate::engine::json::Named;
use crate::engine::{Label, ensure_within};
use crate::error::Error;

/// The columns to write when no series has any rows to take them from.
const COLUMNS_WITHOUT_ROWS: &[&str] = &["lead", "t", "value", "se"];
const MOST_COLUMNS: usize = 400;

/// Which of a reply's lists is written as the table.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum List {
    #[default]
    Forecast,
    Cumulative,
    PeriodTotals,
    Fitted,
    Components,
    Effects,
    Anomalies,
}

/// How a reply is written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    /// `None` unless the caller chose one.
    pub list: Option<List>,
    pub digits: Option<usize>,
}

/// What a reply needs besides the engine's report.
pub(in crate::api) struct Presentation {
    pub input: Option<InputReport>,
    pub layout: Layout,
}

/// A reply that holds a list which can be written as a table.
pub(in crate::api) trait Tabular: Serialize {
    /// Takes the warnings out of the reply, so that the caller can write them elsewhere.
    fn take_warnings(&mut self) -> Vec<WarningRow>;

    /// The list that the `layout` picks, as JSON.
    fn rows(&mut self, layout: Layout) -> Result<Vec<u8>>;
}

/// One series' part of a table.
pub(crate) struct Block {
    /// The series' id and keys, if it is part of a batch.
    pub label: Option<Label>,
    /// A JSON list of flat objects, or why the series has none.
    pub rows: std::result::Result<Vec<u8>, String>,
    /// Whether its numbers have been rounded already.
    pub(super) is_rounded: bool,
    list: List,
}

#[derive(Clone)]
pub(super) enum Cell {
    /// The row lacks this column.
    Absent,
    Null,
    Text(String),
    Whole(i64),
    Number(f64),
}

/// The columns that any block has, in the order of a JSON row.
pub(super) struct Columns(pub Vec<String>);

impl Block {
    pub fn new(label: Option<Label>, rows: std::result::Result<Vec<u8>, String>, layout: Layout) -> Self {
        Self { label, rows, is_rounded: layout.digits.is_some(), list: layout.list.unwrap_or_default() }
    }

    pub(super) fn id(&self) -> Option<&str> {
        self.label.as_ref().map(|label| label.id.as_str())
    }

    fn row_texts(&self) -> Result<Vec<&RawValue>> {
        let Ok(json) = &self.rows else { return Ok(Vec::new()) };
        Ok(serde_json::from_slice(json).map_err(|_| Error::Overflow)?)
    }

    /// Calls `visit` with each row's cells, arranged in these `columns`.
    pub(super) fn for_each_row(&self, columns: &Columns, mut visit: impl FnMut(Vec<Cell>) -> Result<()>) -> Result<()> {
        // Every row of a list has the same keys.
        let mut places = Vec::new();
        for text in self.row_texts()? {
            let entries = entries_of(text)?;
            if places.is_empty() {
                places = entries.iter().map(|(key, _)| columns.0.iter().position(|name| name == key)).collect();
            }
            let mut cells = vec![Cell::Absent; columns.0.len()];
            for ((_, value), place) in entries.into_iter().zip(&places) {
                if let Some(place) = *place {
                    cells[place] = Cell::of(value.get());
                }
            }
            visit(cells)?;
        }
        Ok(())
    }
}

fn entries_of(row: &RawValue) -> Result<Vec<(String, &RawValue)>> {
    let Named(entries) = serde_json::from_str(row.get()).map_err(|_| Error::Overflow)?;
    Ok(entries)
}

/// The names of the keys that any block has, in the order in which they first come.
pub(super) fn key_names(blocks: &[Block]) -> Result<Vec<&str>> {
    let mut names = Vec::new();
    for (name, _) in blocks.iter().flat_map(|block| &block.label).flat_map(|label| &label.keys) {
        if !names.contains(&name.as_str()) {
            names.push(name.as_str());
            ensure_within("keys", "keys in one table", names.len(), MOST_COLUMNS)?;
        }
    }
    Ok(names)
}

impl Cell {
    fn of(json: &str) -> Self {
        if let Ok(whole) = json.parse() {
            return Self::Whole(whole);
        }
        match json.parse() {
            Ok(number) => Self::Number(number),
            Err(_) => serde_json::from_str(json).map_or(Self::Null, Self::Text),
        }
    }
}

impl Columns {
    pub fn of(blocks: &[Block]) -> Result<Self> {
        let mut names: Vec<String> = Vec::new();
        for block in blocks {
            let Some(&first) = block.row_texts()?.first() else { continue };
            // A new column is inserted before the next known column of its row.
            let mut place = names.len();
            for (key, _) in entries_of(first)?.into_iter().rev() {
                match names.iter().position(|name| *name == key) {
                    Some(known) => place = known,
                    None => names.insert(place, key),
                }
            }
            ensure_within("series", "columns in one table", names.len(), MOST_COLUMNS)?;
        }
        if names.is_empty() {
            let has_anomalies = blocks.iter().any(|block| block.list == List::Anomalies);
            let usual = if has_anomalies { ANOMALY_COLUMNS } else { COLUMNS_WITHOUT_ROWS };
            names = usual.iter().map(|&name| name.to_owned()).collect();
        }
        Ok(Self(names))
    }
}
