//! Reads the series in a file. Formats are decided once for whole columns, and every cell must then follow them.

use super::choices::Choices;
use super::decimal_mark::{DecimalMark, decide_decimal_mark};
use super::layout::Table;
use super::number_column::{NumberColumn, Numbers};
use super::observations::find_observations;
use super::roles::Roles;
use super::series_list::{SeriesRows, list_series};
use super::sheets::{NamedTable, choose_sheet};
use super::time_column::TimeColumn;
use crate::budget::Budget;
use crate::calendar::Moment;
use crate::error::{Result, ok_unless_interrupted};
use crate::input::allowance::Allowance;
use crate::input::formats::File;
use crate::input::number::is_missing;
use crate::input::regressor::{Content, Expected, RegressorCells};
use crate::input::series::Rows;
use crate::input::time::DateOrder;
use crate::warning::Warning;

/// Where series differ by their rows and by their columns too, this key holds the column's title.
const KEY_OF_COLUMNS: &str = "column";
/// A reply names at most so many columns that it did not use.
const MOST_OTHER_COLUMNS: usize = 200;

/// A table about which everything has been decided, so that any series in it can be read.
pub(crate) struct Reader {
    table: Table,
    sheet: Option<String>,
    /// The rows of each series. There is at least one.
    series: Vec<SeriesRows>,
    time: Option<TimeColumn>,
    /// The columns of values. There is at least one, and `None` means that rows are counted in place of a column.
    values: Vec<Option<NumberColumn>>,
    counts_rows: bool,
    regressors: Vec<RegressorColumn>,
    other_columns: Vec<String>,
    /// The table's last time with a value, and its line, if every series is to run until then.
    common_end: Option<(Moment, u32)>,
    warnings: Vec<Warning>,
}

struct RegressorColumn {
    /// How to read it, if it holds numbers.
    numbers: NumberColumn,
    expected: Expected,
}

/// One series' place in a table.
pub(crate) struct Part {
    pub name: String,
    pub keys: Vec<(String, String)>,
    values: Option<NumberColumn>,
    /// The index of its rows in [`Reader::series`].
    series: usize,
}

/// Where in a file a series was found, and what had to be assumed.
#[derive(Default)]
pub(crate) struct Origin {
    pub sheet: Option<String>,
    pub series_id: Option<String>,
    pub time_column: Option<String>,
    pub value_column: Option<String>,
    pub unit: Option<String>,
    pub decimal_mark: DecimalMark,
    pub date_order: DateOrder,
    /// The titles of the columns that could be regressors. A batch has none.
    pub other_columns: Vec<String>,
    pub warnings: Vec<Warning>,
}

impl Reader {
    pub fn open(file: File, choices: &Choices, allowance: &Allowance) -> Result<Self> {
        let budget = allowance.budget;
        let NamedTable { name, table } = choose_sheet(file.sheets(allowance)?, choices, allowance)?;
        let sheet = Some(name).filter(|name| !name.is_empty());
        let mut warnings = table.grid.hints().warnings.clone();
        if sheet.is_none() && choices.sheet.is_some() {
            warnings.push(Warning::OptionWithoutEffect("sheet"));
        }
        let roles = Roles::assign(&table, choices, &mut warnings, budget)?;
        let rows = find_observations(&table, &roles, &mut warnings, budget)?;
        let time = TimeColumn::new(&table, &roles.time, &rows, choices, budget)?;

        let mut values = Vec::new();
        let mut regressors = Vec::new();
        let mut number_column = |index: usize| -> Result<NumberColumn> {
            let mark = match choices.decimal {
                Some(decimal) => DecimalMark::certain(decimal),
                None => decide_decimal_mark(&table, &roles, &rows, index, &mut warnings, budget)?,
            };
            Ok(NumberColumn { index, mark })
        };
        for &index in &roles.values {
            values.push(Some(number_column(index)?));
        }
        if values.is_empty() {
            values.push(None);
        }
        for &index in &roles.regressors {
            let expected = Expected::of(&table.title(index), choices.wanted_regressors, |name| table.has_column(name));
            regressors.push(RegressorColumn { numbers: number_column(index)?, expected });
        }
        let mut common_end = None;
        if let Some(time) = time.as_ref().filter(|_| choices.sums_with_zeros && regressors.is_empty()) {
            common_end = last_observation(&table, time, &roles.values, &rows, budget)?;
        }
        let series = list_series(&table, &roles, rows, choices, budget)?;
        let other_columns =
            if choices.has_several_series { Vec::new() } else { varying_columns(&table, &roles.keys, &series[0].rows) };
        let counts_rows = choices.counts_rows;
        Ok(Self { table, sheet, series, time, values, counts_rows, regressors, other_columns, common_end, warnings })
    }

    /// Lists the series: one for each column of values in each group of rows. There is at least one, and at most `most`
    /// + 1.
    pub fn parts(&self, most: usize) -> Vec<Part> {
        let mut parts = Vec::new();
        for (series, SeriesRows { name, keys, .. }) in self.series.iter().enumerate() {
            for &values in &self.values {
                if parts.len() > most {
                    return parts;
                }
                let title = values.map_or_else(|| "count".to_owned(), |column| self.table.title(column.index));
                let mut keys = keys.clone();
                if name.is_some() && self.values.len() > 1 && keys.iter().all(|(own, _)| own != KEY_OF_COLUMNS) {
                    keys.push((KEY_OF_COLUMNS.to_owned(), title.clone()));
                }
                let name = match name {
                    None => title,
                    Some(name) if self.values.len() == 1 => name.clone(),
                    Some(name) => format!("{name} / {title}"),
                };
                parts.push(Part { name, keys, values, series });
            }
        }
        parts
    }

    pub fn read(&self, part: &Part, most_steps: usize, budget: &Budget) -> Result<(Rows, Origin)> {
        let (table, SeriesRows { name, rows, .. }) = (&self.table, &self.series[part.series]);
        let rows = match &self.time {
            Some(time) => time.of_one_frequency(table, rows, budget)?,
            None => rows.into(),
        };
        let times = self.time.as_ref().map(|time| time.read(table, &rows, budget)).transpose()?;
        let moments = times.as_ref().map(|times| &times.moments[..]);
        let Numbers { mut values, unit, mut warnings } = match part.values {
            Some(column) if self.counts_rows => column.presence(table, &rows),
            Some(column) => column.read(table, &rows, moments, budget)?,
            None => Numbers { values: vec![Some(1.0); rows.len()], unit: None, warnings: Vec::new() },
        };
        let lines: Vec<u32> = rows.iter().map(|&row| table.grid.line(row)).collect();
        if table.columns.len() == 1 && times.is_none() {
            values = with_empty_lines_as_gaps(&values, &lines);
        }
        let date_order = times.as_ref().map(|times| times.format.date_order()).unwrap_or_default();
        let mut series = Rows { times, lines, ..Rows::new(values) };
        for column in &self.regressors {
            let name = table.title(column.numbers.index);
            match self.content(column, &name, &rows)? {
                Content::Numbers => {
                    let numbers = column.numbers.read(table, &rows, None, budget)?;
                    series.regressors.push((name, numbers.values));
                    warnings.extend(numbers.warnings);
                }
                Content::Flags(flags) => series.regressors.push((name, flags)),
                Content::Words(words) => series.add_words(words, "history", most_steps, budget)?,
            }
        }
        // Empty rows after the last value are future steps to forecast, but missing-value codes and a block's padding
        // are not.
        let has_code = |row: usize| part.values.is_some_and(|column| !is_missing(table.grid.cell(row, column.index)));
        series.trim(|place| table.grid.hints().is_padded || has_code(rows[place]));
        if let (Some((end, line)), Some(times)) = (self.common_end, &mut series.times)
            && times.moments.iter().all(|moment| moment.instant() < end.instant())
        {
            times.moments.push(end);
            series.values.push(Some(0.0));
            series.lines.push(line);
        }
        let origin = Origin {
            sheet: self.sheet.clone(),
            series_id: name.clone(),
            time_column: self.time.as_ref().map(|time| time.title(table)),
            value_column: part.values.map(|column| table.title(column.index)),
            unit,
            decimal_mark: part.values.map(|column| column.mark).unwrap_or_default(),
            date_order,
            other_columns: self.other_columns.clone(),
            warnings: [self.warnings.clone(), warnings].concat(),
        };
        Ok((series, origin))
    }

    /// Decides what a regressor holds. Each series is judged by itself, so that one's errors and words do not affect
    /// another.
    fn content(&self, column: &RegressorColumn, name: &str, rows: &[usize]) -> Result<Content> {
        let index = column.numbers.index;
        let cells: Vec<&str> = rows.iter().map(|&row| self.table.grid.cell(row, index)).collect();
        let place = |position: usize| self.table.place(rows[position], index);
        RegressorCells { name, cells: &cells, expected: &column.expected, field: "history", place: &place }.content()
    }
}

/// The latest time at which one of the `columns` has a value, and the line of that row. There is none if a time cannot be
/// read, which is an error of that row's series alone.
fn last_observation(
    table: &Table,
    time: &TimeColumn,
    columns: &[usize],
    rows: &[usize],
    budget: &Budget,
) -> Result<Option<(Moment, u32)>> {
    let mut rows = rows.to_vec();
    rows.retain(|&row| columns.iter().any(|&column| !is_missing(table.grid.cell(row, column))));
    let Some(times) = ok_unless_interrupted(time.read(table, &rows, budget))? else { return Ok(None) };
    let latest = times.moments.into_iter().zip(rows).max_by_key(|(moment, _)| moment.instant());
    Ok(latest.map(|(moment, row)| (moment, table.grid.line(row))))
}

/// The titles of those `columns` that do not have the same cell in all the `rows`.
fn varying_columns(table: &Table, columns: &[usize], rows: &[usize]) -> Vec<String> {
    let mut titles = Vec::new();
    for &column in columns.iter().take(MOST_OTHER_COLUMNS) {
        if rows.iter().any(|&row| table.grid.cell(row, column) != table.grid.cell(rows[0], column)) {
            titles.push(table.title(column));
        }
    }
    titles
}

/// Inserts a missing value for each empty line of a single column, unless the whole file is double-spaced.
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
