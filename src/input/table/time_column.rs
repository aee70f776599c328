//! Decides the format of a table's times, and reads them. One column may mix frequencies, such as months followed by
//! years.

use std::borrow::Cow;

use super::choices::Choices;
use super::layout::Table;
use super::time_parts::{TimePart, Unit, cell_of, timestamp};
use crate::budget::Budget;
use crate::calendar::{Frequency, Moment, SECOND};
use crate::error::{Error, FaultKind, Result};
use crate::input::grid::WORK_PER_CELL;
use crate::input::number::is_missing;
use crate::input::sampling::{median, sample};
use crate::input::series::Times;
use crate::input::time::{DateOrder, TimeFormat, months_named, unreadable_time};

/// Besides the sample, this many rows at each end are checked, so that a short block of another frequency is not
/// missed.
const ROWS_AT_AN_END: usize = 5;
/// A fraction of a second is a rounding error if a step is at least this many times as long.
const STEP_TO_ERROR_RATIO: i64 = 20;

/// One column of times, or several that are read as one.
pub(super) struct TimeColumn {
    /// The columns that make up the time. There is at least one.
    parts: Vec<TimePart>,
    /// `None` if the column mixes frequencies, since each has its own format.
    format: Option<TimeFormat>,
    day_first: Option<bool>,
    frequency: Option<Frequency>,
    aggregates: bool,
}

impl TimeColumn {
    /// Decides the format from all the `rows`. `None` if there are no `parts`.
    pub fn new(
        table: &Table,
        parts: &[TimePart],
        rows: &[usize],
        choices: &Choices,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        if parts.is_empty() {
            return Ok(None);
        }
        let &Choices { day_first, frequency, aggregates, .. } = choices;
        let mut column = Self { parts: parts.to_vec(), format: None, day_first, frequency, aggregates };
        if column.frequencies(table, rows).len() < 2 {
            column.format = Some(column.decide_format(table, rows, budget)?);
        }
        Ok(Some(column))
    }

    fn sampled<'a>(&self, table: &'a Table, rows: impl Iterator<Item = usize>) -> Vec<Cow<'a, str>> {
        rows.map(|row| timestamp(table, &self.parts, row)).collect()
    }

    fn decide_format(&self, table: &Table, rows: &[usize], budget: &Budget) -> Result<TimeFormat> {
        let first = self.parts[0];
        let timestamps = self.sampled(table, sample(rows.len()).map(|index| rows[index]));
        let texts: Vec<&str> = timestamps.iter().map(|text| text.as_ref()).collect();
        if let Some(format) = TimeFormat::of_numbers(&texts, table.columns[first.column].has_date_name()) {
            return Ok(format);
        }
        if first.unit == Unit::Year {
            return Ok(TimeFormat::Text(DateOrder::certain(self.day_first)));
        }
        let timestamps = self.sampled(table, rows.iter().copied().take_while(|_| budget.spend(WORK_PER_CELL).is_ok()));
        let cells = timestamps.iter().map(|text| text.as_ref()).take_while(|_| budget.spend(WORK_PER_CELL).is_ok());
        let place = |index: usize| table.place(rows[index], first.column);
        let format = TimeFormat::of_text(cells, self.day_first, self.frequency, "history", place);
        budget.check()?;
        format
    }

    /// The frequencies that several of the `rows` have, shortest first. Each is a length in months, with 0 for a day or
    /// less.
    fn frequencies(&self, table: &Table, rows: &[usize]) -> Vec<u8> {
        let ends = (0..rows.len().min(ROWS_AT_AN_END)).flat_map(|index| [index, rows.len() - 1 - index]);
        let mut indices: Vec<usize> = sample(rows.len()).chain(ends).collect();
        indices.sort_unstable();
        indices.dedup();
        let timestamps = self.sampled(table, indices.iter().map(|&index| rows[index]));
        let texts: Vec<&str> = timestamps.iter().map(|text| text.as_ref()).collect();
        let mut lengths: Vec<u8> = texts.iter().filter_map(|text| months_named(text)).collect();
        if 10 * lengths.len() < 9 * texts.len() || TimeFormat::of_numbers(&texts, false) == Some(TimeFormat::SplitYears)
        {
            return Vec::new();
        }
        lengths.sort_unstable();
        lengths.chunk_by(|a, b| a == b).filter(|run| run.len() > 1).map(|run| run[0]).collect()
    }

    /// Those of one series' `rows` that have the frequency wanted.
    pub fn of_one_frequency<'r>(&self, table: &Table, rows: &'r [usize], budget: &Budget) -> Result<Cow<'r, [usize]>> {
        let frequencies = if self.format.is_none() { self.frequencies(table, rows) } else { Vec::new() };
        if frequencies.len() < 2 {
            return Ok(Cow::Borrowed(rows));
        }
        let wanted = match self.frequency {
            Some(Frequency::Months(months)) => u8::try_from(months).ok(),
            Some(_) => Some(0),
            None => None,
        };
        let finest = (self.aggregates && self.frequency.is_some()).then_some(frequencies[0]);
        let Some(wanted) = wanted.filter(|months| frequencies.contains(months)).or(finest) else {
            let name = |&months: &u8| if months == 0 { Frequency::Days(1) } else { Frequency::Months(months.into()) };
            let names: Vec<String> = frequencies.iter().map(|months| name(months).to_string()).collect();
            let detail = format!("The table has rows of several frequencies: {}.", names.join(", "));
            return Err(Error::question("frequency", detail, names));
        };
        let mut kept = Vec::new();
        for &row in rows {
            budget.spend(2 * WORK_PER_CELL)?;
            // A time that cannot be read stays, and is refused.
            if months_named(&timestamp(table, &self.parts, row)).is_none_or(|months| months == wanted) {
                kept.push(row);
            }
        }
        Ok(Cow::Owned(kept))
    }

    pub fn title(&self, table: &Table) -> String {
        let titles: Vec<String> = self.parts.iter().map(|part| table.title(part.column)).collect();
        titles.join(", ")
    }

    pub fn read(&self, table: &Table, rows: &[usize], budget: &Budget) -> Result<Times> {
        let format = match self.format {
            Some(format) => format,
            None => self.decide_format(table, rows, budget)?,
        };
        let mut moments = Vec::with_capacity(rows.len());
        for &row in rows {
            budget.spend(2 * WORK_PER_CELL)?;
            let text = timestamp(table, &self.parts, row);
            let Some(moment) = format.read(&text) else {
                return Err(self.refusal(table, row, &text));
            };
            moments.push(moment);
        }
        let hints = table.grid.hints();
        if hints.has_inexact_times {
            round_to_seconds(&mut moments);
        }
        Ok(Times { format, moments, zone: hints.zones.get(self.parts[0].column).cloned().flatten() })
    }

    /// The error for a row whose time cannot be read. A missing cell is not quoted, since its text may be a format's
    /// placeholder and not the user's.
    fn refusal(&self, table: &Table, row: usize, text: &str) -> Error {
        let Some(part) = self.parts.iter().find(|&&part| is_missing(cell_of(table, &self.parts, part, row))) else {
            return unreadable_time(text, &table.place(row, self.parts[0].column), "history");
        };
        let detail = format!("There is no date or time in {}.", table.place(row, part.column));
        FaultKind::Invalid.at("history", detail, "Give the row its time, or leave the row out.")
    }
}

/// Rounds the `moments` if their fractions of a second are all small beside the usual distance between them.
fn round_to_seconds(moments: &mut [Moment]) {
    let rounded = |local: i64| (local + SECOND / 2).div_euclid(SECOND) * SECOND;
    let Some(largest_error) = moments.iter().map(|moment| (moment.local - rounded(moment.local)).abs()).max() else {
        return;
    };
    let mut locals: Vec<i64> = moments.iter().map(|moment| moment.local).collect();
    locals.sort_unstable();
    locals.dedup();
    let distances: Vec<i64> = locals.array_windows().map(|[earlier, later]| later - earlier).collect();
    if median(&distances).is_none_or(|usual| largest_error <= usual / STEP_TO_ERROR_RATIO) {
        for moment in moments {
            moment.local = rounded(moment.local);
        }
    }
}
