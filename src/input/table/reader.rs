//! Reads the series in a grid. Formats are decided once from whole columns, and each cell is then held to them.

use std::collections::HashMap;

use super::choices::Choices;
use super::decimal_mark::decide_decimal_mark;
use super::layout::Table;
use super::number_column::NumberColumn;
use super::observations::find_observations;
use super::roles::Roles;
use super::time_column::TimeColumn;
use crate::budget::Budget;
use crate::error::Result;
use crate::input::grid::Grid;
use crate::input::regressor::{Content, Expected, RegressorCells};
use crate::input::series::Rows;
use crate::warning::Warning;

/// A table about which everything has been decided, so that any series in it can be read.
pub(crate) struct Reader {
    table: Table,
    /// The rows that are observations.
    rows: Vec<usize>,
    time: Option<TimeColumn>,
    /// At least one.
    values: Vec<NumberColumn>,
    regressors: Vec<RegressorColumn>,
    series_column: Option<usize>,
    pub warnings: Vec<Warning>,
}

struct RegressorColumn {
    /// How to read it, if it holds numbers.
    numbers: NumberColumn,
    expected: Expected,
}

/// One series' place in a table.
pub(crate) struct Part {
    pub name: String,
    values: NumberColumn,
    /// `None` for all of them.
    rows: Option<Vec<usize>>,
}

impl Reader {
    pub fn new(grid: Grid, choices: &Choices, budget: &Budget) -> Result<Self> {
        let mut warnings = Vec::new();
        let table = Table::new(grid)?;
        let roles = Roles::assign(&table, choices)?;
        let rows = find_observations(&table, &roles, &mut warnings, budget)?;
        let time = TimeColumn::new(&table, &roles.time, &rows, choices, budget)?;

        let mut values = Vec::new();
        let mut regressors = Vec::new();
        let mut number_column = |index: usize| -> Result<NumberColumn> {
            let decimal = match choices.decimal {
                Some(decimal) => decimal,
                None => decide_decimal_mark(&table, &roles, &rows, index, &mut warnings, budget)?,
            };
            Ok(NumberColumn { index, decimal })
        };
        for &index in &roles.values {
            values.push(number_column(index)?);
        }
        for &index in &roles.regressors {
            let expected = Expected::of(&table.title(index), choices.wanted_regressors, |name| table.has_column(name));
            regressors.push(RegressorColumn { numbers: number_column(index)?, expected });
        }
        Ok(Self { table, rows, time, values, regressors, series_column: roles.series, warnings })
    }

    /// The title of the column of times, if there is one.
    pub fn time_column(&self) -> Option<String> {
        let time = self.time.as_ref()?;
        Some(time.title(&self.table))
    }

    /// The title of the column that holds the part's values.
    pub fn value_column(&self, part: &Part) -> String {
        self.table.title(part.values.index)
    }

    /// The series, in the order in which they first appear. There is at least one, and at most `most` + 1.
    pub fn parts(&self, most: usize) -> Vec<Part> {
        match self.series_column {
            Some(column) if !self.rows.is_empty() => self.part_for_each_name(column, most),
            _ => self.part_for_each_column(),
        }
    }

    fn part_for_each_column(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        for &values in &self.values {
            parts.push(Part { name: self.table.title(values.index), values, rows: None });
        }
        parts
    }

    fn part_for_each_name(&self, series_column: usize, most: usize) -> Vec<Part> {
        let mut parts = Vec::new();
        let mut index_of_name = HashMap::new();
        for &row in &self.rows {
            let name = self.table.grid.cell(row, series_column);
            let index = *index_of_name.entry(name).or_insert(parts.len());
            let is_new = index == parts.len();
            if is_new {
                parts.push(Part { name: name.to_owned(), values: self.values[0], rows: None });
            }
            let rows_of_part = parts[index].rows.get_or_insert_default();
            rows_of_part.push(row);
            if parts.len() > most {
                break;
            }
        }
        parts
    }

    pub fn read(&self, part: &Part, most_steps: usize, budget: &Budget) -> Result<Rows> {
        let table = &self.table;
        let rows = part.rows.as_ref().unwrap_or(&self.rows);
        let times = match &self.time {
            Some(time) => Some(time.read(table, rows, budget)?),
            None => None,
        };
        let mut values = part.values.read(table, rows, budget)?;
        let lines: Vec<u32> = rows.iter().map(|&row| table.grid.line(row)).collect();
        if table.columns.len() == 1 {
            values = with_empty_lines_as_gaps(&values, &lines);
        }
        let mut series = Rows { times, lines, ..Rows::new(values) };
        for column in &self.regressors {
            let name = table.title(column.numbers.index);
            match self.content(column, &name, rows)? {
                Content::Numbers => series.regressors.push((name, column.numbers.read(table, rows, budget)?)),
                Content::Flags(flags) => series.regressors.push((name, flags)),
                Content::Words(words) => series.add_words(words, "history", most_steps, budget)?,
            }
        }
        Ok(series)
    }

    /// Judged for each series by itself, so that one's faults and words are not another's.
    fn content(&self, column: &RegressorColumn, name: &str, rows: &[usize]) -> Result<Content> {
        let index = column.numbers.index;
        let cells: Vec<&str> = rows.iter().map(|&row| self.table.grid.cell(row, index)).collect();
        let place = |position: usize| self.table.place(rows[position], index);
        RegressorCells { name, cells: &cells, expected: &column.expected, field: "history", place: &place }.content()
    }
}

/// In a single column an empty line is a missing value, unless one follows every line.
fn with_empty_lines_as_gaps(values: &[Option<f64>], lines: &[u32]) -> Vec<Option<f64>> {
    let distances = lines.array_windows().map(|[line, next]| next - line);
    let lines_per_value = distances.min().unwrap_or(1).max(1);
    let mut with_gaps = Vec::with_capacity(values.len());
    for (line, &value) in lines.iter().zip(values) {
        let position = (line - lines[0]) / lines_per_value;
        with_gaps.resize(position as usize, None);
        with_gaps.push(value);
    }
    with_gaps
}
