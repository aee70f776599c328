//! A batch's series, from a list of requests or from a table.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::api::reply::{ForecastReply, Layout};
use crate::api::request::{Fields, ForecastFields, Payload, Timestamp, Values, lists, open_table};
use crate::api::routes::forecast::{self, ForecastRequest};
use crate::api::{Context, Result};
use crate::engine::ensure_within;
use crate::input::{Choices, Part, Reader, holds_json_series};

/// About how many operations a small automatic forecast takes.
const WORK_PER_SERIES: usize = 3_000_000;

pub(super) struct Batch<'a> {
    defaults: Fields<'a>,
    pub entries: Vec<Entry<'a>>,
}

/// One series of a batch.
pub(super) enum Entry<'a> {
    Request { index: usize, text: &'a RawValue },
    Part { reader: &'a Reader, part: Part },
}

/// An entry's name, and the rest of its fields with the defaults filled in.
pub(super) struct NamedRequest<'a> {
    pub id: String,
    pub fields: Result<Fields<'a>>,
}

#[derive(Deserialize)]
struct IdField<'a> {
    /// Like a timestamp, an id may be written as a number.
    #[serde(borrow)]
    id: Option<Timestamp<'a>>,
}

/// `None` if `series` is a list of requests, or of nothing.
pub(super) fn table_reader(
    series: Payload,
    series_column: Option<&str>,
    shared: &ForecastRequest,
    context: &Context,
) -> Result<Option<Reader>> {
    if let Some(text) = series.json().map(RawValue::get) {
        let has_rows = shared.history.history.is_none()
            && !text.contains("\"history\"")
            && (begins_with_a_row(text) || holds_json_series(text, &[], &context.allowance())?);
        if !text.starts_with('"') && !has_rows {
            return Ok(None);
        }
    }
    let wanted = shared.model.regressor_names();
    let choices = Choices { series_column, has_several_series: true, ..shared.series.choices(&wanted, None, context)? };
    open_table("series", series, &choices, context).map_err(|problem| problem.renaming("history", "series"))
}

fn begins_with_a_row(list: &str) -> bool {
    let Some(items) = list.strip_prefix('[') else { return false };
    let Some(Ok(first)) = serde_json::Deserializer::from_str(items).into_iter::<&RawValue>().next() else {
        return false;
    };
    first.get().starts_with('[') || Fields::from_field("", first).is_ok_and(|row| row.is_a_row())
}

impl<'a> Batch<'a> {
    /// The series of the `table` if there is one, else those of the list `series`.
    pub fn new(
        defaults: Fields<'a>,
        series: Payload<'a>,
        table: Option<&'a Reader>,
        context: &Context,
    ) -> Result<Self> {
        let most = context.limits.batch_series;
        let entries: Vec<Entry> = match table {
            Some(reader) => reader.parts(most).into_iter().map(|part| Entry::Part { reader, part }).collect(),
            None => {
                let texts = series.json().map_or(Ok(Vec::new()), |list| lists::entries("series", list, most))?;
                texts.into_iter().enumerate().map(|(index, text)| Entry::Request { index, text }).collect()
            }
        };
        ensure_within("series", "series", entries.len(), most)?;
        context.budget.expect(WORK_PER_SERIES.saturating_mul(entries.len()))?;
        let batch = Self { defaults, entries };
        batch.ensure_reply_fits(context)?;
        Ok(batch)
    }

    fn fields(&self, entry: &Entry<'a>) -> Result<Fields<'a>> {
        match entry {
            Entry::Request { text, .. } => Ok(self.defaults.clone().replaced_by(Fields::from_field("", text)?)),
            Entry::Part { .. } => Ok(self.defaults.clone()),
        }
    }

    /// Before any work, from what the entries ask for. The results' real size is watched as well.
    fn ensure_reply_fits(&self, context: &Context) -> Result<()> {
        let mut numbers = 0;
        for entry in &self.entries {
            context.budget.give_way();
            context.budget.spend(self.defaults.len() + 1000)?;
            // An entry that is at fault, or too large by itself, gets an error of its own.
            numbers += self.numbers_asked_for(entry, context).unwrap_or(0).min(context.limits.job.reply_numbers);
        }
        Ok(ensure_within("series", "numbers in the reply", numbers, context.limits.batch_numbers)?)
    }

    fn numbers_asked_for(&self, entry: &Entry<'a>, context: &Context) -> Result<usize> {
        let engine = context.engine();
        let options = self.fields(entry)?.take::<ForecastFields>()?.read(engine)?;
        Ok(options.numbers(0, options.leads(None, 1, engine.limits)?))
    }

    pub fn request(&self, entry: &Entry<'a>) -> NamedRequest<'a> {
        let mut given_id = None;
        let fields = self.fields(entry).and_then(|mut fields| {
            given_id = fields.take::<IdField>()?.id;
            Ok(fields)
        });
        let id = match (entry, given_id) {
            (Entry::Part { part, .. }, _) => part.name.clone(),
            (Entry::Request { .. }, Some(Timestamp(id))) => id.into_owned(),
            (Entry::Request { index, .. }, None) => index.to_string(),
        };
        NamedRequest { id, fields }
    }
}

impl Entry<'_> {
    /// As `/v1/forecast` would answer, and within its deadline.
    pub fn forecast(&self, fields: Fields, context: &Context) -> Result<(ForecastReply, Layout)> {
        let values = match self {
            Self::Part { reader, part } => Some(Values::Part { reader, part }),
            Self::Request { .. } => None,
        };
        let budget = context.budget.within(context.limits.deadline);
        let context = Context::new(context.limits, &budget);
        let (report, reading, layout) = forecast::run(ForecastRequest::take(fields)?, values, &context)?;
        Ok((ForecastReply::new(report, &reading.history, reading.input), layout))
    }
}
