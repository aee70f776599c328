//! A batch's series, from a list of requests or from a table.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::table_fields::TableFields;
use crate::api::request::{
    Fields, ForecastFields, HistoryField, ModelFields, Payload, SeriesFields, Texts, Timestamp, Values, lists,
    open_table,
};
use crate::api::{Code, Context, Problem, Result};
use crate::engine::json::Named;
use crate::engine::{Label, State, ensure_within};
use crate::input::{Choices, Part, Reader, holds_json_series};

/// About how many operations a small automatic forecast takes.
const WORK_PER_SERIES: usize = 3_000_000;
const MOST_KEYS: usize = 100;
const OWN_FIELDS: &[&str] = &["series", "defaults", "series_column", "totals", "share"];

/// A batch's request, before it is split into its series.
pub(super) struct BatchBody<'a> {
    pub defaults: Fields<'a>,
    pub table: TableFields,
    series: Payload<'a>,
    series_column: Option<Texts>,
}

#[derive(Deserialize)]
struct BatchBodyFields<'a> {
    #[serde(borrow)]
    defaults: Option<&'a RawValue>,
    series_column: Option<Texts>,
}

/// What the defaults say about how a table is read.
pub(super) struct TableHints<'a> {
    /// The field of an entry that holds its values.
    pub data: &'static str,
    /// Whether the defaults have that field.
    pub has_default_data: bool,
    pub series: &'a SeriesFields<'a>,
    pub regressors: Vec<&'a str>,
}

impl<'a> TableHints<'a> {
    /// For a route whose entries hold a `history`.
    pub fn of_histories(history: &HistoryField, series: &'a SeriesFields<'a>, model: &'a ModelFields) -> Self {
        Self {
            data: "history",
            has_default_data: history.history.is_some(),
            series,
            regressors: model.regressor_names(),
        }
    }
}

pub(super) struct Entries<'a> {
    defaults: Fields<'a>,
    source: Source<'a>,
    pub labels: Vec<Label>,
}

enum Source<'a> {
    Requests(Vec<&'a RawValue>),
    Table { reader: Box<Reader>, parts: Vec<Part> },
}

/// An entry's id. It is read as a `Timestamp`, because that accepts both a string and a number, as ids and keys do.
#[derive(Default, Deserialize)]
struct IdField<'a> {
    #[serde(borrow)]
    id: Option<Timestamp<'a>>,
}

#[derive(Default, Deserialize)]
struct KeysField<'a> {
    #[serde(borrow)]
    keys: Option<Named<Timestamp<'a>>>,
}

impl<'a> BatchBody<'a> {
    pub fn take(mut fields: Fields<'a>) -> Result<Self> {
        let BatchBodyFields { defaults, series_column } = fields.take()?;
        let table = fields.take()?;
        let Some(series) = fields.take_payload(&["series"]) else {
            return Err(Problem::missing("series", r#"Add a list, such as [{"id":"a","history":[3,5,4]}]."#));
        };
        let defaults = match defaults {
            Some(text) => Fields::from_field("defaults", text.get())?,
            None => Fields::default(),
        };
        if let Some(name) = OWN_FIELDS.iter().find(|name| defaults.has_any(&[name])) {
            let detail = format!("`{name}` is about the whole batch, so it cannot be one of the `defaults`.");
            return Err(Problem::new(Code::UnknownField, detail, "Put it beside `series`.").at(*name));
        }
        // Options beside `series`, including those of the query, count as defaults.
        let defaults = defaults.joined(fields.into_given())?;
        Ok(Self { defaults, table, series, series_column })
    }

    /// The defaults, to be read as a request of their own.
    pub fn shared(&self) -> Fields<'a> {
        self.defaults.clone().and_known(OWN_FIELDS)
    }

    pub fn entries(&self, hints: &TableHints, context: &Context) -> Result<Entries<'a>> {
        let most = context.limits.batch_series;
        let source = match self.table_reader(hints, context)? {
            Some(reader) => Source::Table { parts: reader.parts(most), reader: Box::new(reader) },
            None => Source::Requests(
                self.series.json().map_or(Ok(Vec::new()), |list| lists::entries("series", list, most))?,
            ),
        };
        let count = match &source {
            Source::Requests(texts) => texts.len(),
            Source::Table { parts, .. } => parts.len(),
        };
        ensure_within("series", "series", count, most)?;
        context.budget.expect(WORK_PER_SERIES.saturating_mul(count))?;

        // The reply's size is estimated from the entries before any work starts. Its real size is checked later too.
        let mut entries = Entries { defaults: self.defaults.clone(), source, labels: Vec::with_capacity(count) };
        let mut numbers = 0;
        for index in 0..count {
            context.budget.yield_to_waiting_work();
            context.budget.spend(self.defaults.len() + 1000)?;
            let mut fields = entries.given_fields(index).unwrap_or_default();
            let label = entries.label(index, &mut fields);
            // An entry that is at fault, or too large by itself, gets an error of its own.
            numbers += numbers_asked_for(fields, context).unwrap_or(0).min(context.limits.job.reply_numbers);
            entries.labels.push(label);
        }
        ensure_within("series", "numbers in the reply", numbers, context.limits.batch_numbers)?;
        Ok(entries)
    }

    /// A reader for `series` if it is a table, or `None` if it is a list of requests or an empty list.
    fn table_reader(&self, hints: &TableHints, context: &Context) -> Result<Option<Reader>> {
        if let Some(text) = self.series.json() {
            let has_rows = !hints.has_default_data
                && !text.contains(&format!("\"{}\"", hints.data))
                && !begins_with_a_state(text)
                && (begins_with_a_row(text) || holds_json_series(text, &[], &context.allowance())?);
            if !text.starts_with('"') && !has_rows {
                return Ok(None);
            }
        }
        let choices = Choices {
            series_columns: Texts::all(self.series_column.as_ref()),
            keys_of_totals: &self.table.key_names(),
            has_several_series: true,
            ..hints.series.choices(&hints.regressors, None, context)?
        };
        open_table("series", self.series, &choices, context).map_err(|problem| problem.renaming("history", "series"))
    }
}

fn first_item(list: &str) -> Option<&RawValue> {
    serde_json::Deserializer::from_str(list.strip_prefix('[')?).into_iter().next()?.ok()
}

fn begins_with_a_row(list: &str) -> bool {
    let is_a_row = |item: &RawValue| {
        item.get().starts_with('[') || Fields::from_field("", item.get()).is_ok_and(|row| row.is_a_row())
    };
    first_item(list).is_some_and(is_a_row)
}

/// Whether the first entry has a real state. The field's name is not enough: an update without new values looks like a
/// row, and a table may well have a column called "state".
fn begins_with_a_state(list: &str) -> bool {
    #[derive(Deserialize)]
    struct WithState {
        state: String,
    }
    let first = first_item(list).and_then(|item| serde_json::from_str(item.get()).ok());
    first.is_some_and(|WithState { state }| State::has_version(&state))
}

fn numbers_asked_for(mut fields: Fields, context: &Context) -> Result<usize> {
    let engine = context.engine();
    let options = fields.take::<ForecastFields>()?.read(engine)?;
    Ok(options.numbers(0, options.leads(None, 1, engine.limits)?))
}

fn take_keys(fields: &mut Fields) -> Result<Vec<(String, String)>> {
    let Named(keys) = fields.take::<KeysField>()?.keys.unwrap_or(Named(Vec::new()));
    ensure_within("keys", "keys", keys.len(), MOST_KEYS)?;
    Ok(keys.into_iter().map(|(name, Timestamp(text))| (name, text.into_owned())).collect())
}

impl<'a> Entries<'a> {
    fn given_fields(&self, index: usize) -> Result<Fields<'a>> {
        let Source::Requests(texts) = &self.source else { return Ok(self.defaults.clone()) };
        let text = texts[index].get();
        if !text.starts_with('{') {
            let field = format!("series[{index}]");
            let detail = format!("`{field}` must be an object, as every entry of a batch is.");
            return Err(Problem::invalid(field, detail, r#"Write it like {"id":"a","history":[3,5,4]}."#));
        }
        Ok(self.defaults.clone().replaced_by(Fields::from_field("", text)?))
    }

    /// The id and keys of an entry. A fault in them is ignored here, and reported when the entry is read.
    fn label(&self, index: usize, fields: &mut Fields) -> Label {
        if let Source::Table { parts, .. } = &self.source {
            return Label { id: parts[index].name.clone(), keys: parts[index].keys.clone() };
        }
        let label = Label::of_keys(take_keys(fields).unwrap_or_default());
        match fields.take::<IdField>().unwrap_or_default().id {
            Some(Timestamp(id)) => Label { id: id.into_owned(), ..label },
            None if label.id.is_empty() => Label { id: index.to_string(), ..label },
            None => label,
        }
    }

    /// An entry in the form that the route for one series takes: its fields with the defaults filled in, and its values
    /// if they come from a table.
    pub fn request(&self, index: usize) -> Result<(Fields<'a>, Option<Values<'_>>)> {
        let mut fields = self.given_fields(index)?;
        fields.take::<IdField>()?;
        take_keys(&mut fields)?;
        match &self.source {
            Source::Requests(_) => Ok((fields, None)),
            Source::Table { reader, parts } => Ok((fields, Some(Values::Part { reader, part: &parts[index] }))),
        }
    }
}
