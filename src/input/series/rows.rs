//! One series as it was given, in a table or in lists.

use crate::budget::Budget;
use crate::calendar::{Moment, Zone};
use crate::engine::{RowSpan, RowsOfSteps, WordColumn};
use crate::error::{FaultKind, Result};
use crate::input::regressor::Words;
use crate::input::time::{TimeFormat, unreadable_time};
use crate::text::quoted;

/// All regressors together, with gaps filled and words expanded, may have this many times as many values as the longest
/// history.
pub(super) const MOST_FULL_REGRESSORS: usize = 10;
/// About how many operations it takes to carry a word's value at one row into a history.
const WORK_PER_CELL: usize = 20;

/// `None` is a missing value.
pub(super) type Values = Vec<Option<f64>>;

/// Values in any order, perhaps with gaps and repeats among their times.
pub(crate) struct Rows {
    pub values: Values,
    /// Each regressor's name and values. A column may run on past the rows, into the future.
    pub regressors: Vec<(String, Values)>,
    /// Which of the `regressors` are the words of one column.
    pub word_columns: Vec<WordColumn>,
    pub times: Option<Times>,
    /// The line of each row in its table. Empty if the rows came from lists.
    pub lines: Vec<u32>,
}

/// The time of each row, and how it was written.
pub(crate) struct Times {
    pub format: TimeFormat,
    pub moments: Vec<Moment>,
    /// The zone that the file names for them.
    pub zone: Option<Zone>,
}

impl Rows {
    pub fn new(values: Values) -> Self {
        Self { values, regressors: Vec::new(), word_columns: Vec::new(), times: None, lines: Vec::new() }
    }

    /// Gives each value its timestamp.
    pub fn dated(self, cells: &[&str], format: TimeFormat) -> Result<Self> {
        let mut moments = Vec::with_capacity(cells.len());
        for (index, cell) in cells.iter().enumerate() {
            let Some(moment) = format.read(cell) else {
                return Err(unreadable_time(cell, &format!("entry {index}"), "timestamps"));
            };
            moments.push(moment);
        }
        Ok(Self { times: Some(Times { format, moments, zone: None }), ..self })
    }

    /// Drops the empty rows before the first value and after the last for which `is_filler` holds.
    pub(in crate::input) fn trim(&mut self, is_filler: impl Fn(usize) -> bool) {
        let Some(Times { moments, .. }) = &self.times else { return };
        let observed =
            moments.iter().zip(&self.values).filter(|(_, value)| value.is_some()).map(|(time, _)| time.instant());
        let (Some(first), Some(last)) = (observed.clone().min(), observed.max()) else { return };
        self.drop_empty_rows(|row, moment| !(first..=last).contains(&moment.instant()) && is_filler(row));
    }

    /// Drops the rows without a value for which `is_unwanted` holds. It acts only on a dated table without regressors.
    pub(super) fn drop_empty_rows(&mut self, is_unwanted: impl Fn(usize, Moment) -> bool) {
        let is_plain_table = self.regressors.is_empty() && !self.lines.is_empty();
        let Some(Times { moments, .. }) = self.times.as_mut().filter(|_| is_plain_table) else { return };
        let mut kept = 0;
        for row in 0..moments.len() {
            if self.values[row].is_some() || !is_unwanted(row, moments[row]) {
                (moments[kept], self.values[kept], self.lines[kept]) =
                    (moments[row], self.values[row], self.lines[row]);
                kept += 1;
            }
        }
        moments.truncate(kept);
        self.values.truncate(kept);
        self.lines.truncate(kept);
    }

    pub fn has_regressor(&self, name: &str) -> bool {
        self.regressors.iter().any(|(known, _)| known == name)
            || self.word_columns.iter().any(|column| column.name == name)
    }

    /// Adds a regressor for each word. They came from the request's `field`.
    pub fn add_words(&mut self, words: Words, field: &str, most_steps: usize, budget: &Budget) -> Result<()> {
        let new_cells = words.cell_count().saturating_mul(words.column.words.len());
        let cells = new_cells.saturating_add(self.values.len() * self.regressors.len());
        if cells > MOST_FULL_REGRESSORS.saturating_mul(most_steps) {
            let detail = format!(
                "Each different word in {} becomes a regressor. That makes {cells} regressor values, which is too \
                 many.",
                quoted(&words.column.name)
            );
            return Err(FaultKind::OverLimit.at(
                field,
                detail,
                "Group the words into fewer categories, or send fewer rows.",
            ));
        }
        budget.spend(WORK_PER_CELL * new_cells)?;
        for word in &words.column.words {
            let name = words.column.effect_name(word);
            if self.has_regressor(&name) {
                let detail = format!(
                    "{} is both the name of a regressor and the name given to the effect of a word in another \
                     regressor.",
                    quoted(&name)
                );
                return Err(FaultKind::Invalid.at(field, detail, "Rename one of the two, or leave it out."));
            }
            self.regressors.push((name, words.values_of(word)));
        }
        self.word_columns.push(words.column);
        Ok(())
    }

    /// Records which rows make up each step, for messages about regressors. The pairs of row and step come in order of
    /// step.
    pub(super) fn of_steps(&self, rows_and_steps: impl Iterator<Item = (usize, usize)>) -> RowsOfSteps {
        if self.regressors.is_empty() {
            return RowsOfSteps::default();
        }
        let mut spans: Vec<Option<RowSpan>> = Vec::new();
        for (row, step) in rows_and_steps {
            let number = self.lines.get(row).copied().unwrap_or(row as u32);
            spans.resize(step + 1, None);
            let span = spans[step].get_or_insert(RowSpan { first: number, last: number });
            span.first = span.first.min(number);
            span.last = span.last.max(number);
        }
        RowsOfSteps { spans, count: self.values.len(), is_table: !self.lines.is_empty() }
    }

    /// Where the user will find this row.
    pub(super) fn place(&self, row: usize) -> String {
        match self.lines.get(row) {
            Some(line) => format!("row {line}"),
            None => format!("entry {row}"),
        }
    }

    /// The request's field that the times came from.
    pub(super) fn field_of_times(&self) -> &'static str {
        if self.lines.is_empty() { "timestamps" } else { "history" }
    }
}
