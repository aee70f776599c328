//! Which columns hold the times, the values, the regressors and the series' names.

use super::layout::{Kind, Layout};
use super::{Table, sample};
use crate::calendar::Frequency;
use crate::error::{Error, FaultKind, Result};
use crate::input::Decimal;
use crate::input::time::{TimeFormat, month};
use crate::text::quoted;

const DATE_NAMES: &str = "date ds day dates datetime timestamp time month quarter year week period datum zeit jahr monat tag fecha mois année";
const STEP_NAMES: &str = "t step index idx row n no nr # obs x epoch ts unix hour minute";
const VALUE_NAMES: &str = "y value values target actual";
const SERIES_NAMES: &str = "unique_id id series series_id item_id key name";

/// What the caller has said about a table.
#[derive(Default)]
pub(crate) struct Choices<'a> {
    pub time_column: Option<&'a str>,
    pub value_column: Option<&'a str>,
    pub series_column: Option<&'a str>,
    pub regressor_columns: &'a [String],
    /// Regressors that a model needs, which are taken if a column has their name.
    pub wanted_regressors: &'a [&'a str],
    pub has_several_series: bool,
    pub day_first: Option<bool>,
    pub decimal: Option<Decimal>,
    pub frequency: Option<Frequency>,
}

pub(super) struct Roles {
    /// Several where a timestamp is spread over columns: year, month and day, or date and time of day.
    pub time: Vec<usize>,
    /// Several only in a batch with one column for each series.
    pub values: Vec<usize>,
    pub regressors: Vec<usize>,
    pub series: Option<usize>,
}

struct Casting<'a> {
    table: &'a Table,
    layout: &'a Layout,
    /// Columns that have no role yet.
    free: Vec<usize>,
}

impl Layout {
    /// A column's name, or its number from 1 where it has none.
    pub fn title(&self, column: usize) -> String {
        Some(self.columns[column].name.clone())
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| (column + 1).to_string())
    }

    fn is_named(&self, column: usize, names: &str) -> bool {
        let name = self.columns[column].name.to_lowercase();
        names.split(' ').any(|known| known == name)
    }

    /// Whether any word of the name, as in "Order Date" or "created_at", speaks of time.
    pub fn has_date_name(&self, column: usize) -> bool {
        let name = self.columns[column].name.to_lowercase();
        name.ends_with("_at")
            || name.split(|c: char| !c.is_alphabetic()).any(|word| DATE_NAMES.split(' ').any(|known| known == word))
    }

    fn list(&self, columns: &[usize]) -> String {
        let titles: Vec<String> = columns.iter().take(20).map(|&column| quoted(&self.title(column))).collect();
        titles.join(", ") + if columns.len() > 20 { ", …" } else { "" }
    }
}

impl Roles {
    pub fn new(table: &Table, layout: &Layout, choices: &Choices) -> Result<Self> {
        let mut casting = Casting { table, layout, free: (0..layout.headings()).collect() };
        let mut chosen = |field, name: Option<&str>| name.map(|name| casting.claim(field, name)).transpose();
        let (time, value) =
            (chosen("time_column", choices.time_column)?, chosen("value_column", choices.value_column)?);
        let series = chosen("series_column", choices.series_column)?;
        let mut regressors = choices
            .regressor_columns
            .iter()
            .map(|name| casting.claim("regressor_columns", name))
            .collect::<Result<Vec<_>>>()?;
        regressors.extend(
            casting
                .free
                .extract_if(.., |column| choices.wanted_regressors.contains(&layout.columns[*column].name.as_str())),
        );

        let time = time.map_or_else(|| casting.time(value.is_some()), |time| Ok(vec![time]))?;
        casting.free.retain(|column| !time.contains(column));
        let series = if choices.has_several_series && series.is_none() { casting.series()? } else { series };
        casting.free.retain(|&column| Some(column) != series);
        let values = value
            .map_or_else(|| casting.values(choices.has_several_series && series.is_none()), |value| Ok(vec![value]))?;
        Ok(Self { time, values, regressors, series })
    }
}

impl Casting<'_> {
    /// By its exact name, else in any case, else by its number.
    fn claim(&mut self, field: &'static str, name: &str) -> Result<usize> {
        let (layout, lowered) = (self.layout, name.trim().to_lowercase());
        let tests: [&dyn Fn(usize) -> bool; 3] = [
            &|column| layout.columns[column].name == name,
            &|column| layout.title(column).to_lowercase() == lowered,
            &|column| name.parse() == Ok(column + 1),
        ];
        let matches = tests.map(|test| self.free.iter().copied().filter(|&column| test(column)).collect::<Vec<_>>());
        match matches.iter().find(|columns| !columns.is_empty()).map(Vec::as_slice) {
            Some(&[column]) => {
                self.free.retain(|&other| other != column);
                Ok(column)
            }
            Some(_) => Err(FaultKind::Ambiguous.at(
                field,
                format!("Several columns are named {}.", quoted(name)),
                "Give the column's number, counting from 1.",
            )),
            None => Err(FaultKind::Invalid.at(
                field,
                format!("There is no free column {}.", quoted(name)),
                format!("Choose among {}.", layout.list(&self.free)),
            )),
        }
    }

    fn of_kind(&self, kind: Kind) -> Vec<usize> {
        self.free.iter().copied().filter(|&column| self.layout.columns[column].kind == kind).collect()
    }

    fn cells(&self, column: usize) -> Vec<&str> {
        let first = self.layout.first_row;
        sample(self.table.len() - first)
            .map(|row| self.table.cell(first + row, column))
            .filter(|cell| !cell.is_empty())
            .collect()
    }

    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let cells = self.cells(column);
        2 * cells.iter().filter(|cell| test(cell)).count() > cells.len()
    }

    fn ambiguous(&self, field: &'static str, what: &str, columns: &[usize]) -> Error {
        let detail = format!("The {what} could be in any of the columns {}.", self.layout.list(columns));
        let hint = format!("Set `{field}`, as in ?{field}={}.", self.layout.title(columns[0]));
        FaultKind::Ambiguous.at(field, detail, hint)
    }

    /// The only one of `columns`, or the only one with a telling name.
    fn single(&self, columns: &[usize], is_telling: impl Fn(usize) -> bool) -> Option<usize> {
        let telling: Vec<usize> =
            columns.iter().copied().filter(|&column| columns.len() == 1 || is_telling(column)).collect();
        telling.first().copied().filter(|_| telling.len() == 1)
    }

    fn named(&self, names: &str, test: impl Fn(&str) -> bool) -> Option<usize> {
        self.free.iter().copied().find(|&column| self.layout.is_named(column, names) && self.mostly(column, &test))
    }

    fn time(&self, has_value: bool) -> Result<Vec<usize>> {
        let (layout, dates) = (self.layout, self.of_kind(Kind::Time));
        let is_clock = |cell: &str| cell.find(':').is_some_and(|colon| (1..=2).contains(&colon));
        let clock = self.of_kind(Kind::Text).into_iter().find(|&column| self.mostly(column, is_clock));
        if !dates.is_empty() {
            let date = self.single(&dates, |column| layout.is_named(column, "date ds timestamp datetime time"));
            let date = date.ok_or_else(|| self.ambiguous("time_column", "times", &dates))?;
            return Ok([Some(date), clock.filter(|_| !self.mostly(date, |cell| cell.contains(':')))]
                .into_iter()
                .flatten()
                .collect());
        }
        let within = |highest: u32| move |cell: &str| cell.parse().is_ok_and(|number| (1..=highest).contains(&number));
        if let Some(year) = self.named("year yr jahr année año", |cell| cell.len() == 4) {
            let month = self.named("month mon period monat mois mes", |cell| {
                within(12)(cell.trim_start_matches('M')) || month(cell).is_some()
            });
            let quarter = self.named("quarter qtr q period", |cell| within(4)(cell.trim_start_matches(['Q', 'q'])));
            let day = month.and(self.named("day tag jour", within(31)));
            return Ok([Some(year), month.or(quarter), day, day.and(clock)].into_iter().flatten().collect());
        }
        // The last column of numbers is needed for the values.
        let numbers = self.of_kind(Kind::Number);
        let mut candidates = numbers.iter().copied().filter(|_| has_value || numbers.len() > 1);
        let dated = candidates.clone().find(|&column| self.holds_times(column, false));
        let found = dated.or_else(|| candidates.find(|&column| self.holds_times(column, true)));
        // Dates that cannot be read must not pass for labels, or rows in the wrong order would go unnoticed.
        let is_unread = |&column: &usize| {
            layout.has_date_name(column) && self.mostly(column, |cell| cell.contains(|c: char| c.is_ascii_digit()))
        };
        Ok(dated.or(self.of_kind(Kind::Text).into_iter().find(is_unread)).or(found).into_iter().collect())
    }

    /// Whether a column of numbers is one of dates, or else of numbered steps: by its name, or by rising steadily.
    fn holds_times(&self, column: usize, as_counter: bool) -> bool {
        let (layout, cells) = (self.layout, self.cells(column));
        let is_named = layout.has_date_name(column) || layout.is_named(column, STEP_NAMES);
        let numbers: Vec<f64> = cells.iter().filter_map(|cell| cell.parse().ok()).collect();
        let is_sorted = numbers.len() > 1 && (numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b));
        let is_first = column == 0 && (layout.header.is_none() || layout.columns[0].name.is_empty());
        let begins_at_one = numbers.iter().copied().fold(f64::INFINITY, f64::min) <= 1.0;
        match TimeFormat::of_numbers(&cells, layout.has_date_name(column)) {
            Some(TimeFormat::Counter) => {
                let are_whole = numbers.iter().all(|number| number.fract() == 0.0);
                as_counter
                    && are_whole
                    && (layout.is_named(column, "ds t") || (is_sorted && (is_named || (is_first && begins_at_one))))
            }
            Some(_) => layout.is_named(column, DATE_NAMES) || (is_sorted && (is_named || is_first)),
            None => false,
        }
    }

    fn series(&self) -> Result<Option<usize>> {
        let named = self.free.iter().copied().filter(|&column| self.layout.is_named(column, SERIES_NAMES));
        let columns = Some(named.collect::<Vec<_>>())
            .filter(|named| !named.is_empty())
            .unwrap_or_else(|| self.of_kind(Kind::Text));
        match self.single(&columns, |column| self.layout.is_named(column, "unique_id")) {
            None if !columns.is_empty() => Err(self.ambiguous("series_column", "series' names", &columns)),
            column => Ok(column),
        }
    }

    fn values(&self, takes_all: bool) -> Result<Vec<usize>> {
        let (layout, mut columns) = (self.layout, self.of_kind(Kind::Number));
        let is_label = |&column: &usize| {
            let name = layout.columns[column].name.to_lowercase();
            let is_index = column == 0 && layout.header.is_some() && (name.is_empty() || name.starts_with("unnamed"));
            is_index
                || name.ends_with("_id")
                || layout.is_named(column, "id index idx row #")
                || self.holds_times(column, true)
        };
        if !columns.iter().all(is_label) {
            columns.retain(|column| !is_label(column));
        }
        if columns.is_empty() {
            // Reading it will say which cell is no number.
            columns = self.of_kind(Kind::Text).into_iter().chain(self.of_kind(Kind::Empty)).take(1).collect();
        }
        match self.single(&columns, |column| layout.is_named(column, VALUE_NAMES)) {
            Some(column) => Ok(vec![column]),
            None if columns.is_empty() => Err(FaultKind::Missing.at(
                "value_column",
                "No column is left for the values.",
                "Add a column of numbers.",
            )),
            None if takes_all => Ok(columns),
            None => Err(self.ambiguous("value_column", "values", &columns)),
        }
    }
}
