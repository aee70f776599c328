//! A request's body and query, read by their content into one set of fields.

use axum::body::Bytes;
use serde::de::IgnoredAny;

use super::fields::Fields;
use super::form::{Upload, read_form};
use super::gzip::{decompressed, is_gzip};
use super::json_errors::malformed;
use super::query::Query;
use crate::api::reply::Format;
use crate::api::{Context, Result};
use crate::input::{File, decode, holds_json_series, is_packed};

/// An object with one of these, or with its route's field for the data, is a request and no file.
const REQUEST_FIELDS: [&str; 7] = ["history", "model", "fit", "state", "series", "defaults", "horizon"];

/// A request whose body has arrived.
pub(crate) struct Incoming {
    pub body: Bytes,
    pub query: String,
    pub accept: Option<String>,
    pub charset: Option<String>,
}

/// The parameter of that name in a `Content-Type`.
pub(crate) fn charset_of(content_type: &str) -> Option<String> {
    let mut parameters = content_type.split(';').filter_map(|parameter| parameter.split_once('='));
    let (_, label) = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"))?;
    Some(label.trim().trim_matches('"').to_owned())
}

impl Incoming {
    /// Shows `answer` the request's fields and the format wanted, which is JSON or one of those `offered`.
    ///
    /// A body that is a file or a list becomes the field `data`.
    pub(in crate::api) fn read<T>(
        &self,
        data: &'static str,
        offered: &[Format],
        context: &Context,
        answer: impl FnOnce(Fields, Format) -> Result<T>,
    ) -> Result<T> {
        let body = decompressed(self.body.clone(), context)?;
        let Upload { file, charset, options } = match read_form(&body)? {
            Some(upload) => Upload { file: decompressed(upload.file, context)?, ..upload },
            None => Upload { file: body, charset: self.charset.clone(), options: Vec::new() },
        };
        let query = Query::parse(&self.query, options)?;
        let format = Format::choose(query.format.as_deref(), self.accept.as_deref(), offered)?;
        let text;
        let fields = if is_packed(&file) && !data.is_empty() {
            Fields::of_file(data, File::Packed(&file))
        } else {
            text = decode(&file, charset.as_deref());
            fields_of_text(&text, data, context)?
        };
        answer(fields.joined(query.fields())?, format)
    }

    /// The same for a route that takes no body, and answers in JSON.
    pub(in crate::api) fn read_query<T>(&self, answer: impl FnOnce(Fields) -> Result<T>) -> Result<T> {
        let query = Query::parse(&self.query, Vec::new())?;
        Format::choose(query.format.as_deref(), self.accept.as_deref(), &[])?;
        answer(Fields::from_json("{}")?.joined(query.fields())?)
    }

    pub fn is_gzip(&self) -> bool {
        is_gzip(&self.body)
    }
}

fn fields_of_text<'a>(text: &'a str, data: &'static str, context: &Context) -> Result<Fields<'a>> {
    let content = text.trim_start();
    if data.is_empty() || content.is_empty() {
        return Fields::from_json(text);
    }
    let as_json = if content.starts_with('{') {
        match Fields::from_json(text) {
            Ok(fields) if fields.has_any(&REQUEST_FIELDS) => return Ok(fields),
            other => other,
        }
    } else if is_json_list(content) {
        match serde_json::from_str(text) {
            Ok(IgnoredAny) => return Ok(Fields::of(data, text.trim_ascii())),
            Err(error) => Err(malformed(text, &error)),
        }
    } else {
        return Ok(Fields::of_file(data, File::Text(text)));
    };
    // JSON without a series is most likely a request with a misspelt field, and is refused as that.
    let is_file = holds_json_series(text, &[&REQUEST_FIELDS[..], &[data]].concat(), &context.allowance())?;
    if is_file { Ok(Fields::of_file(data, File::Text(text))) } else { as_json }
}

/// A table may begin with a bracket too, as in "[date],[sales]". JSON's own words are null, true and false, and
/// Python adds NaN and Infinity.
fn is_json_list(content: &str) -> bool {
    let Some(items) = content.strip_prefix('[') else { return false };
    !items.trim_start().starts_with(|first: char| first.is_alphabetic() && !"ntfNI".contains(first))
}
