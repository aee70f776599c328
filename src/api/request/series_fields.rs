//! The fields that carry a series, and that say how to read it.

use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::openapi::schema::{AdditionalProperties, AnyOfBuilder, ArrayBuilder, ObjectBuilder, SchemaType, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::fields::{Fields, Group, Payload};
use super::regressor_lists::RegressorValue;
use super::timestamp::Timestamp;
use crate::api::reply::DecimalName;
use crate::api::{Context, Problem, Result};
use crate::calendar::{Calendar, Frequency, Zone};
use crate::engine::json::{Named, Whole};
use crate::input::{Aggregate, Choices, Decimal, GapMeaning, Part, Reader, Spacing};
use crate::warning::Warning;

#[derive(ToSchema)]
pub(in crate::api) struct HistoryField<'a> {
    /// The past values of the series, oldest first, with `null` for a missing value. It may also be a table. It may
    /// have at most 1,000,000 steps.
    #[schema(value_type = Data)]
    pub history: Option<Payload<'a>>,
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct SeriesFields<'a> {
    /// The time index t of the first value. It matters for terms that depend on t, such as drift, season effects and
    /// harmonics. Default: 1.
    #[schema(value_type = Option<i64>, minimum = -1e15, maximum = 1e15)]
    pub start: Option<Whole<i64>>,
    /// Other series that help to explain this one, by name, each with an entry for every past and every future step.
    /// Entries are numbers, true and false, or a few different words, each of which gets its own effect. A `null` at a
    /// past step makes that step count as missing. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<HashMap<String, Vec<RegressorValue>>>)]
    pub regressors: Option<Named<&'a RawValue>>,
    /// The time of each value. The values are sorted by time, and a skipped step counts as a missing value. Default:
    /// none.
    #[serde(borrow)]
    #[schema(value_type = Option<Vec<Timestamp>>)]
    pub timestamps: Option<&'a RawValue>,
    /// The length of a step, as an ISO 8601 duration such as `PT1H`, `P1D`, `P1W`, `P1M`, `P3M` or `P1Y`, or as
    /// `weekdays`. Default: inferred from the timestamps.
    frequency: Option<String>,
    /// The time zone in which clock times are read and written, as an IANA name such as `Europe/Berlin`. Default: the
    /// UTC offset of the last timestamp.
    time_zone: Option<String>,
    /// How to combine several values that fall into the same step. Default: such values are refused.
    aggregate: Option<AggregateName>,
    /// What a step without a row means. Default: `zero` when rows are counted or a list of events is summed, and
    /// otherwise `missing`.
    gaps: Option<GapsName>,
    /// Whether dates have the day first, so that 01/02/2024 is the first of February. Default: decided from the whole
    /// column. The request is refused if that leaves it unclear.
    day_first: Option<bool>,
    /// The table's column of times, by name or by number (counting from 1). Default: found from the columns' names and
    /// contents.
    time_column: Option<String>,
    /// The table's column of values to forecast. Default: found from the columns' names and contents. The request is
    /// refused if that leaves it unclear.
    value_column: Option<String>,
    /// The table's columns to use as regressors. Default: those that `model` names, if you give one.
    regressor_columns: Option<Vec<String>>,
    /// The decimal mark of the table's numbers. Default: decided from the whole column.
    decimal: Option<DecimalName>,
    /// The series to use from a table that holds several, by its name or by its values in the key columns. In a query,
    /// repeat it for each key. Default: none, and a table of several series is refused.
    #[schema(value_type = Option<Vec<String>>)]
    series_id: Option<Texts>,
    /// The sheet of a workbook, or the file in a zip archive, by name or by number (counting from 1). Default: the only
    /// one that holds a series.
    sheet: Option<String>,
}

/// One text, or a list of them.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a text or a list of texts")]
pub(in crate::api) enum Texts {
    One(String),
    Several(Vec<String>),
}

impl Texts {
    pub fn all(given: Option<&Self>) -> &[String] {
        match given {
            Some(Self::One(text)) => std::slice::from_ref(text),
            Some(Self::Several(texts)) => texts,
            None => &[],
        }
    }
}

/// How the values in one step are combined. `count` counts the rows, and needs no values. If you do give or name
/// values, it counts only the rows that have one. Regressors are averaged, except with `last`.
#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Aggregate)]
enum AggregateName {
    Sum,
    Mean,
    Last,
    Count,
}

/// What a step without a row means. `zero` means that nothing happened in it, and `missing` that its value is unknown.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Gaps)]
enum GapsName {
    Zero,
    Missing,
}

/// Describes a series' data in the OpenAPI document. The field itself is kept as text, and read by its content.
pub(in crate::api) struct Data;

impl PartialSchema for Data {
    fn schema() -> RefOr<Schema> {
        let number = ObjectBuilder::new().schema_type(SchemaType::Array(vec![Type::Number, Type::Null]));
        let any_fields = AdditionalProperties::FreeForm(true);
        let row = ObjectBuilder::new().title(Some("Row")).additional_properties(Some(any_fields));
        let description = r#"A list of numbers, a list of rows such as {"date":"2024-01-01","sales":3}, or CSV text."#;
        AnyOfBuilder::new()
            .item(ArrayBuilder::new().items(number))
            .item(ArrayBuilder::new().items(row))
            .item(ObjectBuilder::new().schema_type(Type::String))
            .description(Some(description))
            .into()
    }
}

impl ToSchema for Data {}

/// Where a history's values are.
#[derive(Clone, Copy)]
pub(in crate::api) enum Values<'a> {
    /// A field of the request, which may be absent.
    Field { name: &'a str, payload: Option<Payload<'a>> },
    /// One series of a batch's table.
    Part { reader: &'a Reader, part: &'a Part },
}

impl<'a> Group<'a> for HistoryField<'a> {
    fn take(fields: &mut Fields<'a>) -> Result<Self> {
        Ok(Self { history: fields.take_payload(&["history"]) })
    }
}

impl<'a> HistoryField<'a> {
    /// Where the values are. `history` is required, unless the request only counts its `timestamps`.
    pub fn values(&self, series: &SeriesFields) -> Result<Values<'a>> {
        if self.history.is_none() && !(series.counts_rows() && series.timestamps.is_some()) {
            return Err(Problem::missing("history", "Add the values, oldest first: [3,5,4,6]."));
        }
        Ok(Values::Field { name: "history", payload: self.history })
    }
}

/// In these methods, `continued` is the calendar of the state that the values follow on from, if any.
impl SeriesFields<'_> {
    pub(super) fn frequency(&self) -> Result<Option<Frequency>> {
        Ok(self.frequency.as_deref().map(Frequency::parse).transpose()?)
    }

    pub(super) fn counts_rows(&self) -> bool {
        self.aggregate == Some(AggregateName::Count)
    }

    pub(super) fn day_first(&self, continued: Option<&Calendar>) -> Option<bool> {
        self.day_first.or(continued.and_then(|calendar| calendar.day_first))
    }

    /// What the request says about a table's columns.
    pub fn choices<'a>(
        &'a self,
        wanted_regressors: &'a [&'a str],
        continued: Option<&Calendar>,
        context: &Context,
    ) -> Result<Choices<'a>> {
        Ok(Choices {
            sheet: self.sheet.as_deref(),
            series_ids: Texts::all(self.series_id.as_ref()),
            most_series: context.limits.batch_series,
            aggregates: self.aggregate.is_some(),
            sums_with_zeros: continued.is_none()
                && matches!((self.aggregate, self.gaps), (Some(AggregateName::Sum), Some(GapsName::Zero))),
            counts_rows: self.counts_rows(),
            time_column: self.time_column.as_deref(),
            value_column: self.value_column.as_deref(),
            regressor_columns: self.regressor_columns.as_deref().unwrap_or_default(),
            wanted_regressors: if self.regressors.is_some() { &[] } else { wanted_regressors },
            day_first: self.day_first(continued),
            decimal: self.decimal.map(|name| match name {
                DecimalName::Point => Decimal::Point,
                DecimalName::Comma => Decimal::Comma,
            }),
            frequency: self.frequency()?,
            ..Choices::default()
        })
    }

    /// What the request says about the steps, of which the first is at t = `start`.
    pub(super) fn spacing(&self, start: i64, continued: Option<&Calendar>, most_steps: usize) -> Result<Spacing> {
        let frequency = self.frequency()?;
        if let (Some(calendar), Some(frequency)) = (continued, frequency)
            && calendar.frequency != frequency
        {
            return Err(Problem::conflict("frequency", "state", "Leave it out: the state has another frequency."));
        }
        let aggregate = self.aggregate.map(|name| match name {
            AggregateName::Sum => Aggregate::Sum,
            AggregateName::Mean => Aggregate::Mean,
            AggregateName::Last => Aggregate::Last,
            AggregateName::Count => Aggregate::Count,
        });
        let gaps = self.gaps.map(|name| match name {
            GapsName::Zero => GapMeaning::Zero,
            GapsName::Missing => GapMeaning::Missing,
        });
        let zone = self.time_zone.as_deref().map(Zone::named).transpose()?;
        let calendar = continued.cloned();
        Ok(Spacing {
            frequency,
            zone,
            aggregate,
            gaps,
            open: None,
            seeks_closed_times: false,
            keeps_weekends: false,
            calendar,
            start,
            revisable: 0,
            most_steps,
        })
    }

    /// Warns of each calendar option that was given for a series without timestamps.
    pub(super) fn unused_calendar_options(&self) -> Vec<Warning> {
        warn_of_unused(&[
            ("frequency", self.frequency.is_some()),
            ("time_zone", self.time_zone.is_some()),
            ("aggregate", self.aggregate.is_some()),
            ("gaps", self.gaps.is_some()),
        ])
    }

    /// Warns of each table option that was given for a series that is not a table.
    pub(super) fn unused_table_options(&self) -> Vec<Warning> {
        warn_of_unused(&[
            ("time_column", self.time_column.is_some()),
            ("value_column", self.value_column.is_some()),
            ("regressor_columns", self.regressor_columns.is_some()),
            ("series_id", self.series_id.is_some()),
            ("sheet", self.sheet.is_some()),
        ])
    }
}

fn warn_of_unused(options: &[(&'static str, bool)]) -> Vec<Warning> {
    options.iter().filter(|(_, is_given)| *is_given).map(|(name, _)| Warning::OptionWithoutEffect(name)).collect()
}
