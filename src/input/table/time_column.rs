//! Decides the format of a table's times, and reads them.

use std::borrow::Cow;

use super::choices::Choices;
use super::layout::Table;
use crate::budget::Budget;
use crate::error::{Error, FaultKind, Result};
use crate::input::grid::WORK_PER_CELL;
use crate::input::number::is_missing;
use crate::input::sampling::sample;
use crate::input::series::Times;
use crate::input::time::{TimeFormat, unreadable_time};

/// One column of times, or several that are read as one.
pub(super) struct TimeColumn {
    /// At least one.
    columns: Vec<usize>,
    format: TimeFormat,
}

impl TimeColumn {
    /// Decides the format from all the `rows`. `None` if there are no `columns`.
    pub fn new(
        table: &Table,
        columns: &[usize],
        rows: &[usize],
        choices: &Choices,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let Some(&first) = columns.first() else { return Ok(None) };
        let timestamps: Vec<Cow<str>> =
            sample(rows.len()).map(|index| timestamp(table, columns, rows[index])).collect();
        let texts: Vec<&str> = timestamps.iter().map(|text| text.as_ref()).collect();
        let format = match TimeFormat::of_numbers(&texts, table.columns[first].has_date_name()) {
            Some(format) => format,
            None => {
                // The first of the columns holds any day and month that could be swapped.
                let cells = table.cells_while(first, rows, budget);
                let place = |index: usize| table.place(rows[index], first);
                let format = TimeFormat::of_text(cells, choices.day_first, choices.frequency, "history", place);
                budget.check()?;
                format?
            }
        };
        Ok(Some(Self { columns: columns.to_vec(), format }))
    }

    pub fn title(&self, table: &Table) -> String {
        let titles: Vec<String> = self.columns.iter().map(|&column| table.title(column)).collect();
        titles.join(", ")
    }

    pub fn read(&self, table: &Table, rows: &[usize], budget: &Budget) -> Result<Times> {
        let mut moments = Vec::with_capacity(rows.len());
        for &row in rows {
            budget.spend(2 * WORK_PER_CELL)?;
            let text = timestamp(table, &self.columns, row);
            let Some(moment) = self.format.read(&text) else {
                return Err(self.refusal(table, row, &text));
            };
            moments.push(moment);
        }
        Ok(Times { format: self.format, moments })
    }

    /// A missing cell is not quoted, since its text may be a format's placeholder and not the user's.
    fn refusal(&self, table: &Table, row: usize, text: &str) -> Error {
        let Some(&column) = self.columns.iter().find(|&&column| is_missing(table.grid.cell(row, column))) else {
            return unreadable_time(text, &table.place(row, self.columns[0]), "history");
        };
        let detail = format!("There is no date or time in {}.", table.place(row, column));
        FaultKind::Invalid.at("history", detail, "Give the row its time, or leave the row out.")
    }
}

/// The row's cells in `columns`, joined by spaces.
fn timestamp<'a>(table: &'a Table, columns: &[usize], row: usize) -> Cow<'a, str> {
    if let &[only] = columns {
        return Cow::Borrowed(table.grid.cell(row, only));
    }
    let mut joined = String::new();
    for (index, &column) in columns.iter().enumerate() {
        if index > 0 {
            joined.push(' ');
        }
        let cell = table.grid.cell(row, column);
        // Without its letter, a quarter would be read as a month.
        if cell.len() == 1 && table.columns[column].name.starts_with(['q', 'Q']) {
            joined.push('Q');
        }
        joined.push_str(cell);
    }
    Cow::Owned(joined)
}
