//! The request fields that carry data, and how they are read into a history.

use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::fields::{self, Fields, Group, list, parse};
use super::history::{History, InputReport};
use super::limits::ensure_within;
use super::wire::data::{Data, Timestamp};
use super::wire::number::Whole;
use super::wire::object::Named;
use super::{Context, Limits, Problem, Result};
use crate::calendar::{Calendar, Frequency, Zone};
use crate::input::{
    Aggregate, Choices, Decimal, Grid, Part, Reader, Rows, Spacing, TimeFormat, read_delimited, read_json_rows,
};
use crate::warning::Warning;

/// About how many operations a byte of a table, or of timestamps, costs to read.
const WORK_PER_BYTE: usize = 100;

#[derive(ToSchema)]
pub(super) struct HistoryFields<'a> {
    /// The values, oldest first, with `null` for a missing one; or a table. At most 1,000,000 steps.
    #[schema(value_type = Data)]
    pub history: Option<&'a RawValue>,
}

#[derive(Deserialize, ToSchema)]
pub(super) struct SeriesFields<'a> {
    /// The t of the first value, which matters to drift, season effects and harmonics. Default: 1.
    #[schema(value_type = Option<i64>, minimum = -1e15, maximum = 1e15)]
    pub start: Option<Whole<i64>>,
    /// Explanatory series by name, each with one number for every value and every lead. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<HashMap<String, Vec<Option<f64>>>>)]
    pub regressors: Option<Named<&'a RawValue>>,
    /// One for each value. Values are sorted by them, and a skipped step is a missing value. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<Vec<Timestamp>>)]
    timestamps: Option<&'a RawValue>,
    /// An ISO 8601 duration, such as `PT1H`, `P1D`, `P1W`, `P1M`, `P3M` or `P1Y`; or `weekdays`. Default: inferred.
    frequency: Option<String>,
    /// An IANA name, for the clock times that are read and written. Default: the last value's offset.
    time_zone: Option<String>,
    /// How to combine values that fall into one step. Default: they are refused.
    aggregate: Option<AggregateName>,
    /// Whether 01/02/2024 is the first of February. Default: decided from the whole column, or refused.
    day_first: Option<bool>,
    /// A table's column of times, by name or by number from 1. Default: found by name and content.
    time_column: Option<String>,
    /// A table's column of values. Default: found by name and content, or refused.
    value_column: Option<String>,
    /// A table's columns of regressors. Default: those that a given `model` names.
    regressor_columns: Option<Vec<String>>,
    /// A table's decimal mark. Default: decided from the whole column.
    decimal: Option<DecimalName>,
}

/// Under `sum` and `mean`, regressors are averaged.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Aggregate)]
enum AggregateName {
    Sum,
    Mean,
    Last,
}

/// `point`: 1,234.5. `comma`: 1.234,5.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Decimal)]
enum DecimalName {
    Point,
    Comma,
}

/// Where a history's values are.
#[derive(Clone, Copy)]
pub(super) enum Values<'a> {
    /// The request's field of this name.
    Field(&'a str, Option<&'a RawValue>),
    /// One series of a batch's table.
    Part(&'a Reader, &'a Part),
}

/// What new values follow on from.
pub(super) struct Continuation<'a> {
    pub next_t: i64,
    pub calendar: Option<&'a Calendar>,
}

impl<'a> Group<'a> for HistoryFields<'a> {
    fn take(fields: &mut Fields<'a>) -> Result<Self> {
        Ok(Self { history: fields.take_text(&["history"]) })
    }
}

impl<'a> HistoryFields<'a> {
    pub fn values(&self) -> Result<Values<'a>> {
        let text =
            self.history.ok_or_else(|| Problem::missing("history", "Add the values, oldest first: [3,5,4,6]."))?;
        Ok(Values::Field("history", Some(text)))
    }
}

/// The table in `text`, unless that is a plain list of numbers.
pub(super) fn table(field: &str, text: &RawValue, context: &Context) -> Result<Option<Grid>> {
    let (json, most_rows) = (text.get(), context.limits.table_rows);
    let has_rows = json.strip_prefix('[').is_some_and(|items| items.trim_start().starts_with(['{', '[']));
    if !has_rows && !json.starts_with('"') {
        return Ok(None);
    }
    context.budget.spend(WORK_PER_BYTE * json.len())?;
    Ok(Some(if has_rows {
        read_json_rows(json, most_rows)?
    } else {
        read_delimited(&parse::<String>(field, text)?, most_rows)?
    }))
}

impl SeriesFields<'_> {
    /// `wanted` are the regressors of a known model, if there is one.
    pub fn read(
        &self,
        values: Values,
        wanted: &[&str],
        after: Option<Continuation>,
        context: &Context,
    ) -> Result<History> {
        let (limits, calendar) = (context.limits, after.as_ref().and_then(|after| after.calendar));
        let start = after.as_ref().map_or(self.start.map_or(1, |start| start.0), |after| after.next_t);
        let grid = self.grid(start, calendar, limits)?;
        let (field, text) = match values {
            Values::Part(reader, part) => return self.read_part(reader, part, grid, limits),
            Values::Field(field, text) => (field, text),
        };
        if let Some(table) = text.map(|text| table(field, text, context)).transpose()?.flatten() {
            let reader = Reader::new(table, &self.choices(wanted, calendar)?)?;
            return self.read_part(&reader, &reader.parts(1)[0], grid, limits);
        }
        let most = if self.aggregate.is_some() { limits.table_rows } else { limits.history };
        let mut rows = Rows::new(text.map_or(Ok(Vec::new()), |text| fields::values(field, text, most))?);
        if let Some(timestamps) = self.timestamps {
            context.budget.spend(WORK_PER_BYTE * timestamps.get().len())?;
            rows = self.dated(rows, timestamps, calendar, most)?;
        }
        let mut history = self.regular(rows, grid, limits)?;
        history.warnings.extend(self.idle_table_options());
        history.input = history.calendar.is_some().then(|| InputReport::new(&history, None, None));
        Ok(history)
    }

    fn frequency(&self) -> Result<Option<Frequency>> {
        Ok(self.frequency.as_deref().map(Frequency::parse).transpose()?)
    }

    fn day_first(&self, calendar: Option<&Calendar>) -> Option<bool> {
        self.day_first.or(calendar.and_then(|calendar| calendar.day_first))
    }

    pub fn choices<'a>(&'a self, wanted_regressors: &'a [&'a str], calendar: Option<&Calendar>) -> Result<Choices<'a>> {
        Ok(Choices {
            time_column: self.time_column.as_deref(),
            value_column: self.value_column.as_deref(),
            regressor_columns: self.regressor_columns.as_deref().unwrap_or_default(),
            wanted_regressors: if self.regressors.is_some() { &[] } else { wanted_regressors },
            day_first: self.day_first(calendar),
            decimal: self
                .decimal
                .map(|name| if let DecimalName::Point = name { Decimal::Point } else { Decimal::Comma }),
            frequency: self.frequency()?,
            ..Choices::default()
        })
    }

    fn grid(&self, start: i64, calendar: Option<&Calendar>, limits: &Limits) -> Result<Spacing> {
        let frequency = self.frequency()?;
        if calendar.zip(frequency).is_some_and(|(calendar, frequency)| calendar.frequency != frequency) {
            return Err(Problem::conflict("frequency", "state", "Leave it out: the state has another frequency."));
        }
        let aggregate = self.aggregate.map(|name| match name {
            AggregateName::Sum => Aggregate::Sum,
            AggregateName::Mean => Aggregate::Mean,
            AggregateName::Last => Aggregate::Last,
        });
        let zone = self.time_zone.as_deref().map(Zone::named).transpose()?;
        Ok(Spacing { frequency, zone, aggregate, calendar: calendar.cloned(), start, most_steps: limits.history })
    }

    fn dated(&self, rows: Rows, timestamps: &RawValue, calendar: Option<&Calendar>, most: usize) -> Result<Rows> {
        // A date may have a comma in it, which the quick count takes for another entry.
        let timestamps: Vec<Timestamp> = list("timestamps", timestamps, most.saturating_mul(3))?;
        if timestamps.len() != rows.values.len() {
            let detail = format!("There are {} timestamps for {} values.", timestamps.len(), rows.values.len());
            return Err(Problem::invalid("timestamps", detail, "Give one for each value, and none for the future."));
        }
        let cells: Vec<&str> = timestamps.iter().map(|timestamp| timestamp.0.trim()).collect();
        Ok(rows.dated(&cells, TimeFormat::of_list(&cells, self.day_first(calendar), self.frequency()?)?)?)
    }

    fn read_part(&self, reader: &Reader, part: &Part, grid: Spacing, limits: &Limits) -> Result<History> {
        if self.timestamps.is_some() {
            return Err(Problem::conflict("timestamps", "history", "A table has its times in a column."));
        }
        let mut history = self.regular(reader.read(part)?, grid, limits)?;
        history.split_off_future_rows();
        history.warnings.splice(..0, reader.warnings.iter().cloned());
        history.input = Some(InputReport::new(&history, reader.time_column(), Some(reader.value_column(part))));
        Ok(history)
    }

    fn regular(&self, mut rows: Rows, grid: Spacing, limits: &Limits) -> Result<History> {
        for (name, text) in self.regressors.iter().flat_map(|named| &named.0) {
            let field = format!("regressors.{name}");
            let column = fields::values(&field, text, rows.values.len() + limits.horizon)?;
            if column.len() < rows.values.len() || rows.regressors.iter().any(|(known, _)| known == name) {
                let detail = format!(
                    "The regressor has {} values for {} past ones, or is a column too.",
                    column.len(),
                    rows.values.len()
                );
                return Err(Problem::invalid(
                    field,
                    detail,
                    "Give it once, with a number for every value and for every lead.",
                ));
            }
            rows.regressors.push((name.clone(), column));
        }
        let start = grid.start;
        let mut history = History::new(rows.regular(grid)?, start);
        ensure_within("history", "steps", history.values.len(), limits.history)?;
        let options = [
            ("frequency", self.frequency.is_some()),
            ("time_zone", self.time_zone.is_some()),
            ("aggregate", self.aggregate.is_some()),
        ];
        history.warnings.extend(idle(options).filter(|_| history.calendar.is_none()));
        Ok(history)
    }

    fn idle_table_options(&self) -> impl Iterator<Item = Warning> {
        idle([
            ("time_column", self.time_column.is_some()),
            ("value_column", self.value_column.is_some()),
            ("regressor_columns", self.regressor_columns.is_some()),
        ])
    }
}

fn idle(options: [(&'static str, bool); 3]) -> impl Iterator<Item = Warning> {
    options.into_iter().filter(|(_, is_given)| *is_given).map(|(name, _)| Warning::OptionWithoutEffect(name))
}
