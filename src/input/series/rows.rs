//! One series as it was given, in a table or in lists.

use crate::calendar::Moment;
use crate::error::Result;
use crate::input::time::{TimeFormat, unreadable_time};

/// `None` is a missing value.
pub(super) type Values = Vec<Option<f64>>;

/// Values in any order, perhaps with gaps and repeats among their times.
pub(crate) struct Rows {
    pub values: Values,
    /// By name. A column may run on past the rows, into the future.
    pub regressors: Vec<(String, Values)>,
    pub times: Option<Times>,
    /// The line of each row in its table. Empty if the rows came from lists.
    pub lines: Vec<u32>,
}

/// The time of each row, and how it was written.
pub(crate) struct Times {
    pub format: TimeFormat,
    pub moments: Vec<Moment>,
}

impl Rows {
    pub fn new(values: Values) -> Self {
        Self { values, regressors: Vec::new(), times: None, lines: Vec::new() }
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
        Ok(Self { times: Some(Times { format, moments }), ..self })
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
