//! `POST /v1/batch`.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::response::Response;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::forecast::{self, ForecastRequest};
use crate::api::call::Call;
use crate::api::data::{self, Values};
use crate::api::fields::{Fields, entries};
use crate::api::limits::ensure_within;
use crate::api::output::{ForecastReply, OutputFields};
use crate::api::render::{Block, Columns, Format, csv};
use crate::api::reply::to_json;
use crate::api::wire::batch::{BatchReply, BatchRequest};
use crate::api::wire::data::Timestamp;
use crate::api::wire::rows::ForecastRow;
use crate::api::wire::warning::WarningRow;
use crate::api::{Code, Context, Incoming, Job, Problem, Reply, Result};
use crate::input::{Choices, Part, Reader};

/// About how many operations a small automatic forecast takes.
const WORK_PER_SERIES: usize = 3_000_000;
/// A number's share of a reply: its name, its digits and the punctuation.
const BYTES_PER_NUMBER: usize = 24;

#[derive(Deserialize)]
struct BatchFields<'a> {
    #[serde(borrow)]
    defaults: Option<&'a RawValue>,
    #[serde(borrow)]
    series: Option<&'a RawValue>,
    series_column: Option<String>,
}

#[derive(Deserialize)]
struct IdField<'a> {
    /// Like a timestamp, an id may be written as a number.
    #[serde(borrow)]
    id: Option<Timestamp<'a>>,
}

#[derive(Serialize)]
struct Labelled<'a> {
    id: &'a str,
    #[serde(flatten)]
    reply: Option<&'a ForecastReply>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a Problem>,
}

/// One series of a batch.
enum Entry<'a> {
    Json(usize, &'a RawValue),
    Part(&'a Reader, Part),
}

struct Batch<'a> {
    defaults: Fields<'a>,
    entries: Vec<Entry<'a>>,
    /// The bytes of the results so far.
    size: AtomicUsize,
}

/// Forecast many series
///
/// Each entry is a forecast request whose top-level fields replace those of `defaults`. The body may also be a table:
/// a long one with a column of names, or a wide one with a column for each series. One bad series never fails the
/// others, and a batch that runs out of time returns those that are finished.
#[utoipa::path(
    post, path = "/v1/batch", tag = "forecasts",
    request_body(content = BatchRequest, example = json!({
        "defaults": {"horizon": 2},
        "series": [{"id": "north", "history": [5, 7, 6, 8, 9, 8, 10, 11]}, {"id": "south", "history": [50, 48, 51, 47, 49, 46]}]
    })),
    responses((status = 200, description = "A result or an error for each series, in order.", body = BatchReply))
)]
pub(super) async fn batch(call: Call) -> Response {
    call.host.answer(call.request, Job { run: answer, is_batch: true }).await
}

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("series", &[Format::Csv], context, |mut fields, format| {
        let BatchFields { defaults, series, series_column } = fields.take()?;
        let series = series
            .ok_or_else(|| Problem::missing("series", r#"Add a list, such as [{"id":"a","history":[3,5,4]}]."#))?;
        // Options beside `series`, as those of the query are, count as defaults.
        let defaults = defaults
            .map_or(Ok(Fields::default()), |text| Fields::from_field("defaults", text))?
            .joined(fields.into_given())?;
        let shared = ForecastRequest::take(defaults.clone().and_known(&["series", "defaults", "series_column"]))?;
        let (reader, most) =
            (table_reader(series, series_column.as_deref(), &shared, context)?, context.limits.batch_series);
        let entries: Vec<Entry> = match &reader {
            Some(reader) => reader.parts(most).into_iter().map(|part| Entry::Part(reader, part)).collect(),
            None => entries("series", series, most)?
                .into_iter()
                .enumerate()
                .map(|(index, text)| Entry::Json(index, text))
                .collect(),
        };
        ensure_within("series", "series", entries.len(), most)?;
        context.budget.expect(WORK_PER_SERIES.saturating_mul(entries.len()))?;
        let batch = Batch { defaults, entries, size: AtomicUsize::new(0) };
        batch.ensure_reply_fits(context)?;
        if format == Format::Csv { batch.as_csv(context) } else { batch.as_json(context) }
    })
}

/// `series` is a table unless it is a list of requests, or of nothing.
fn table_reader(
    series: &RawValue,
    series_column: Option<&str>,
    shared: &ForecastRequest,
    context: &Context,
) -> Result<Option<Reader>> {
    let text = series.get();
    let first = text
        .strip_prefix('[')
        .and_then(|items| serde_json::Deserializer::from_str(items).into_iter::<&RawValue>().next()?.ok());
    let is_row =
        |row: &RawValue| row.get().starts_with('[') || Fields::from_field("", row).is_ok_and(|row| row.is_a_row());
    if !text.starts_with('"')
        && (shared.history.history.is_some() || !first.is_some_and(is_row) || text.contains("\"history\""))
    {
        return Ok(None);
    }
    let wanted = shared.method.regressor_names();
    let choices = Choices { series_column, has_several_series: true, ..shared.series.choices(&wanted, None)? };
    let read = |table| Reader::new(table, &choices).map_err(Problem::from);
    data::table("series", series, context)
        .and_then(|table| table.map(read).transpose())
        .map_err(|problem| problem.renaming("history", "series"))
}

impl<'a> Batch<'a> {
    fn fields(&self, entry: &Entry<'a>) -> Result<Fields<'a>> {
        match entry {
            Entry::Json(_, text) => Ok(self.defaults.clone().replaced_by(Fields::from_field("", text)?)),
            Entry::Part(..) => Ok(self.defaults.clone()),
        }
    }

    /// Before any work, from what the entries ask for. The results' real size is watched as well.
    fn ensure_reply_fits(&self, &Context { limits, budget, .. }: &Context) -> Result<()> {
        let mut numbers: usize = 0;
        for entry in &self.entries {
            budget.spend(self.defaults.len() + 1000)?;
            let output = self.fields(entry).and_then(|mut fields| fields.take::<OutputFields>()?.read(limits));
            numbers += output
                .and_then(|output| Ok(output.numbers(0, output.leads(None, 1, limits)?)))
                .unwrap_or(0)
                .min(limits.reply_numbers);
        }
        ensure_within("series", "numbers in the reply", numbers, limits.batch_numbers)
    }

    /// Forecasts every series, and turns each result at once into what `keep` makes of it.
    fn run<T: Send>(
        &self,
        context: &Context,
        keep: impl Fn(&str, Result<ForecastReply>) -> (T, usize) + Sync,
    ) -> Result<Vec<T>> {
        let limits = context.limits;
        let results = context.budget.map(&self.entries, |entry, budget| {
            let mut fields = self.fields(entry);
            let given = fields.as_mut().map_or(Ok(None), |fields| fields.take::<IdField>().map(|field| field.id));
            let id: Cow<str> = match (entry, &given) {
                (Entry::Part(_, part), _) => part.name.as_str().into(),
                (_, Ok(Some(id))) => id.0.clone(),
                (Entry::Json(index, _), _) => index.to_string().into(),
            };
            let result = given.and(fields).and_then(|fields| {
                budget.check()?;
                ensure_within(
                    "series",
                    "numbers in the reply",
                    self.size.load(Ordering::Relaxed) / BYTES_PER_NUMBER,
                    limits.batch_numbers,
                )?;
                let part = if let Entry::Part(reader, part) = entry { Some(Values::Part(reader, part)) } else { None };
                let context = Context { limits, budget: &budget.within(limits.deadline) };
                forecast::reply(ForecastRequest::take(fields)?, part, &context).map(|(reply, _)| reply)
            });
            match result {
                Err(problem) if problem.code == Code::Overloaded => Err(problem),
                result => {
                    let (kept, size) = keep(&id, result);
                    self.size.fetch_add(size, Ordering::Relaxed);
                    Ok(kept)
                }
            }
        });
        results.into_iter().collect()
    }

    fn as_json(&self, context: &Context) -> Result<Reply> {
        let mut chunks = self.run(context, |id, result| {
            let write = |reply, error| to_json(&Labelled { id, reply, error });
            let json = result.as_ref().map_err(Problem::clone).and_then(|reply| write(Some(reply), None));
            let json = json
                .or_else(|problem| to_json(&Labelled { id, reply: None, error: Some(&problem) }))
                .unwrap_or_default();
            ([&json[..], b",\n"].concat(), json.len())
        })?;
        chunks.last_mut().into_iter().for_each(|last| last.truncate(last.len() - 2));
        chunks.insert(0, b"{\"results\":[\n".to_vec());
        chunks.push(b"\n]}\n".to_vec());
        Ok(Reply::new("application/json", chunks))
    }

    fn as_csv(&self, context: &Context) -> Result<Reply> {
        type Kept = (String, Result<(Vec<ForecastRow>, Vec<WarningRow>)>);
        let results: Vec<Kept> = self.run(context, |id, result| {
            let result = result
                .and_then(|reply| to_json(&reply.forecast).map(|json| (reply.forecast, reply.warnings, json.len())));
            // The rows and their text are both held at the end, and every row repeats the id.
            let size = result.as_ref().map_or(0, |(rows, _, size)| 2 * size + rows.len() * id.len());
            let result = result.and_then(|(rows, warnings, _)| {
                context
                    .limits
                    .ensure_reply_fits("id", rows.len() * id.len() / BYTES_PER_NUMBER)
                    .map(|()| (rows, warnings))
            });
            ((id.to_owned(), result), size)
        })?;
        let mut columns = Columns::default();
        for (rows, _) in results.iter().filter_map(|(_, result)| result.as_ref().ok()) {
            columns.include(rows);
            ensure_within("levels", "different levels in one table", columns.limits.len(), context.limits.levels)?;
        }
        let blocks = results
            .iter()
            .map(|(id, result)| Block { id: Some(id), rows: result.as_ref().map(|(rows, _)| rows.as_slice()) });
        Ok(csv(blocks, &columns, true)?
            .noting(results.iter().flat_map(|(_, result)| result.iter().flat_map(|(_, warnings)| warnings))))
    }
}
