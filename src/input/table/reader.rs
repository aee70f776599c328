//! Reads the series in a table. Formats are decided once from whole columns, and each cell is then held to them.

use std::borrow::Cow;
use std::collections::HashMap;

use super::layout::Layout;
use super::roles::{Choices, Roles};
use super::{Table, sample};
use crate::error::{FaultKind, Result};
use crate::input::number::{self, Evidence, Written, is_missing};
use crate::input::regular::unreadable_time;
use crate::input::time::{TimeFormat, is_time};
use crate::input::{Decimal, Rows};
use crate::text::quoted;
use crate::warning::Warning;

const SUMMARY_WORDS: [&str; 12] =
    ["total", "totals", "subtotal", "sum", "summe", "gesamt", "totaal", "totale", "average", "avg", "mean", "ergebnis"];

pub(crate) struct Reader {
    table: Table,
    layout: Layout,
    roles: Roles,
    /// The rows that are observations.
    rows: Vec<usize>,
    time_format: Option<TimeFormat>,
    decimals: HashMap<usize, Decimal>,
    pub warnings: Vec<Warning>,
}

/// One series' place in a table.
pub(crate) struct Part {
    pub name: String,
    value_column: usize,
    /// `None` for all of them.
    rows: Option<Vec<usize>>,
}

impl Reader {
    pub fn new(table: Table, choices: &Choices) -> Result<Self> {
        let layout = Layout::of(&table)?;
        let roles = Roles::new(&table, &layout, choices)?;
        let mut reader = Self {
            table,
            layout,
            roles,
            rows: Vec::new(),
            time_format: None,
            decimals: HashMap::new(),
            warnings: Vec::new(),
        };
        reader.find_rows()?;
        reader.time_format = (!reader.roles.time.is_empty()).then(|| reader.decide_time_format(choices)).transpose()?;
        for column in [reader.roles.values.clone(), reader.roles.regressors.clone()].concat() {
            let decimal = choices.decimal.map_or_else(|| reader.decide_decimal(column), Ok)?;
            reader.decimals.insert(column, decimal);
        }
        Ok(reader)
    }

    pub fn time_column(&self) -> Option<String> {
        let titles: Vec<String> = self.roles.time.iter().map(|&column| self.layout.title(column)).collect();
        (!titles.is_empty()).then(|| titles.join(", "))
    }

    pub fn value_column(&self, part: &Part) -> String {
        self.layout.title(part.value_column)
    }

    /// The series, in the order in which they first appear. There is at least one, and at most `most` + 1.
    pub fn parts(&self, most: usize) -> Vec<Part> {
        let whole = |&value_column: &usize| Part { name: self.layout.title(value_column), value_column, rows: None };
        let Some(column) = self.roles.series.filter(|_| !self.rows.is_empty()) else {
            return self.roles.values.iter().map(whole).collect();
        };
        let (mut parts, mut known) = (Vec::<Part>::new(), HashMap::new());
        for &row in self.rows.iter() {
            let name = self.table.cell(row, column);
            let index = *known.entry(name).or_insert(parts.len());
            if index == parts.len() {
                parts.push(Part { name: name.to_owned(), ..whole(&self.roles.values[0]) });
            }
            parts[index].rows.get_or_insert_default().push(row);
            if parts.len() > most {
                break;
            }
        }
        parts
    }

    pub fn read(&self, part: &Part) -> Result<Rows> {
        let rows = part.rows.as_ref().unwrap_or(&self.rows);
        let time = |format: TimeFormat, row: usize| {
            let cell = self.time_cell(row);
            format.read(&cell).ok_or_else(|| unreadable_time(&cell, &self.place(row, self.roles.time[0]), "history"))
        };
        let times = self
            .time_format
            .map(|format| Ok((format, rows.iter().map(|&row| time(format, row)).collect::<Result<_>>()?)));
        let regressor = |&column: &usize| Ok((self.layout.title(column), self.numbers(rows, column)?));
        let mut read = Rows {
            times: times.transpose()?,
            values: self.numbers(rows, part.value_column)?,
            regressors: self.roles.regressors.iter().map(regressor).collect::<Result<_>>()?,
            lines: rows.iter().map(|&row| self.table.lines[row]).collect(),
        };
        if self.layout.columns.len() == 1 {
            restore_empty_lines(&mut read);
        }
        Ok(read)
    }

    fn place(&self, row: usize, column: usize) -> String {
        format!("row {}, column {}", self.table.lines[row], quoted(&self.layout.title(column)))
    }

    fn time_cell(&self, row: usize) -> Cow<'_, str> {
        let part = |&column: &usize| match self.table.cell(row, column) {
            cell if cell.len() == 1 && self.layout.columns[column].name.starts_with(['q', 'Q']) => format!("Q{cell}"),
            cell => cell.to_owned(),
        };
        match self.roles.time.as_slice() {
            &[column] => Cow::Borrowed(self.table.cell(row, column)),
            columns => Cow::Owned(columns.iter().map(part).collect::<Vec<_>>().join(" ")),
        }
    }

    /// Tells observations from titles, totals, repeated headers and footnotes, and notes each of those.
    fn find_rows(&mut self) -> Result<()> {
        let (table, layout) = (&self.table, &self.layout);
        let key = self.roles.time.first().copied();
        // A cell that begins with a digit is meant as a time, and if it is none, that is a fault to report.
        let is_keyed = |row: usize| {
            key.is_some_and(|key| {
                table.cell(row, key).starts_with(|c: char| c.is_ascii_digit() || c == '-')
                    || is_time(table.cell(row, key))
            })
        };
        let has_value =
            |row: usize| self.roles.values.iter().any(|&column| Written::new(table.cell(row, column)).is_some());
        let is_gap = |row: usize| self.roles.values.iter().all(|&column| is_missing(table.cell(row, column)));
        let is_last = |&row: &usize| {
            if key.is_some() {
                is_keyed(row) && !is_row_count(table, row)
            } else {
                has_value(row) || is_gap(row) || table.width(row) > 1 || layout.columns.len() == 1
            }
        };
        let end = (layout.first_row..table.len()).rfind(is_last).map_or(table.len(), |last| last + 1);
        let is_aside = |row: usize| {
            let is_summary = |cell: &str| {
                cell.split(|c: char| !c.is_alphabetic())
                    .any(|word| SUMMARY_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)))
            };
            let is_summary = table
                .cells(row)
                .enumerate()
                .any(|(column, cell)| Some(column) != self.roles.series && is_summary(cell));
            is_summary
                || is_row_count(table, row)
                || layout.header.is_some_and(|header| table.cells(row).eq(table.cells(header)))
                || (table.cell(row, 0).starts_with('#')
                    && !is_missing(table.cell(row, 0))
                    && !table.cell(row, 0).ends_with(['!', '?']))
                || (key.is_some() && table.cells(row).all(is_missing))
        };
        let is_observation = |&row: &usize| (layout.first_row..end).contains(&row) && (is_keyed(row) || !is_aside(row));
        let (rows, mut ignored): (Vec<usize>, Vec<usize>) = (0..table.len()).partition(is_observation);
        ignored.retain(|&row| {
            Some(row) != layout.header && table.cells(row).any(|cell| cell.contains(char::is_alphanumeric))
        });
        let example = |&row: &usize| {
            format!("row {} {}", table.lines[row], quoted(&table.cells(row).take(4).collect::<Vec<_>>().join(" ")))
        };
        let examples = ignored.iter().take(5).map(example).collect::<Vec<_>>().join(", ");
        self.warnings.extend((!ignored.is_empty()).then_some(Warning::RowsIgnored { count: ignored.len(), examples }));
        self.rows = rows;
        self.ensure_rows_fit_header()
    }

    /// A cell beyond the last heading is usually the rest of a number that a comma has split.
    fn ensure_rows_fit_header(&self) -> Result<()> {
        let width = self.layout.headings();
        let is_split =
            |&&row: &&usize| self.table.width(row) > width && Written::new(self.table.cell(row, width)).is_some();
        self.rows.iter().find(is_split).map_or(Ok(()), |&row| {
            let (line, cell) = (self.table.lines[row], quoted(self.table.cell(row, width)));
            let detail = format!(
                "Row {line} has more cells than the table has headings: {cell} in column {} is left over.",
                width + 1
            );
            Err(FaultKind::Ambiguous.at(
                "history",
                detail,
                "Put numbers that contain the separator in quotation marks, or name every column.",
            ))
        })
    }

    fn decide_time_format(&self, choices: &Choices) -> Result<TimeFormat> {
        let column = self.roles.time[0];
        let some: Vec<Cow<str>> = sample(self.rows.len()).map(|index| self.time_cell(self.rows[index])).collect();
        if let Some(format) = TimeFormat::of_numbers(
            &some.iter().map(AsRef::as_ref).collect::<Vec<_>>(),
            self.layout.has_date_name(column),
        ) {
            return Ok(format);
        }
        // The first of the columns holds any day and month that could be swapped.
        let cells = self.rows.iter().map(|&row| self.table.cell(row, column));
        TimeFormat::of_text(cells, choices.day_first, choices.frequency, |index| self.place(self.rows[index], column))
    }

    fn decide_decimal(&mut self, column: usize) -> Result<Decimal> {
        let table = &self.table;
        let cell = match number::weigh(self.rows.iter().map(|&row| table.cell(row, column))) {
            Evidence::Shows(decimal) => return Ok(decimal),
            Evidence::Irrelevant => return Ok(Decimal::Point),
            Evidence::Doubtful(cell) => cell,
        };
        // A file has one decimal mark, so another column may show it. Dates with dots come from countries of the comma.
        let others = sample(self.rows.len()).flat_map(|index| table.cells(self.rows[index]).take(50));
        let has_dotted_dates =
            self.roles.time.first().is_some_and(|&time| table.cell(self.rows[0], time).matches('.').count() == 2);
        let decimal = match (number::weigh(others), table.delimiter, cell.contains(',')) {
            (Evidence::Shows(decimal), ..) => return Ok(decimal),
            (_, Some(b';' | b'\t'), _) if has_dotted_dates => Decimal::Comma,
            (_, Some(b';'), true) => Decimal::Comma,
            (_, Some(b';'), false) => {
                let row = self.rows.iter().copied().find(|&row| table.cell(row, column) == cell).unwrap_or(0);
                let detail = format!(
                    "In {}, the point in {} could mark thousands or decimals.",
                    self.place(row, column),
                    quoted(cell)
                );
                return Err(FaultKind::Ambiguous.at("decimal", detail, "Set `decimal` to point or comma."));
            }
            (_, _, false) => return Ok(Decimal::Point),
            (_, _, true) => Decimal::Point,
        };
        let reading = Written::new(cell).and_then(|written| written.value(decimal)).unwrap_or_default();
        self.warnings.push(Warning::NumbersAssumed {
            column: quoted(&self.layout.title(column)),
            example: quoted(cell),
            reading,
        });
        Ok(decimal)
    }

    fn numbers(&self, rows: &[usize], column: usize) -> Result<Vec<Option<f64>>> {
        let decimal = self.decimals.get(&column).copied().unwrap_or(Decimal::Point);
        let mut units: Vec<&str> = Vec::new();
        let read = |&row: &usize| {
            let cell = self.table.cell(row, column);
            let refuse = |fault: &str, hint: &str| {
                FaultKind::Invalid.at(
                    "history",
                    format!("{} in {} {fault}.", quoted(cell), self.place(row, column)),
                    hint,
                )
            };
            if is_missing(cell) {
                return Ok(None);
            }
            let written = Written::new(cell).and_then(|written| Some((written.value(decimal)?, written.unit)));
            let (value, unit) = written.ok_or_else(|| {
                refuse(
                    "is no number, or is not written like the others",
                    "Correct it, or leave the cell empty if the value is missing.",
                )
            })?;
            if value != 0.0 && !units.contains(&unit) {
                units.push(unit);
                // 12% beside 0.12, or $ beside €, are not on one scale. A currency shown only once is.
                if units.len() > 1 && (units.contains(&"%") || units.iter().filter(|unit| !unit.is_empty()).count() > 1)
                {
                    return Err(refuse(
                        "has another unit than the cells above it",
                        "Write the whole column in one unit.",
                    ));
                }
            }
            Ok(Some(value))
        };
        rows.iter().map(read).collect()
    }
}

/// A database's "(12 rows)".
fn is_row_count(table: &Table, row: usize) -> bool {
    table.width(row) == 1 && table.cell(row, 0).split([' ', '(', ')']).any(|word| word == "rows" || word == "row")
}

/// In a single column an empty line is a missing value, unless one follows every line.
fn restore_empty_lines(rows: &mut Rows) {
    let spacing = rows.lines.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(1).max(1);
    let mut values = Vec::with_capacity(rows.values.len());
    for (line, &value) in rows.lines.iter().zip(&rows.values) {
        values.resize(((line - rows.lines[0]) / spacing) as usize, None);
        values.push(value);
    }
    rows.values = values;
}
